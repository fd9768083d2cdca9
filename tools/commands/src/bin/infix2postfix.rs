fn main() -> std::process::ExitCode {
    mlirexpr_commands::main("infix2postfix", std::env::args_os().skip(1).collect()).into()
}
