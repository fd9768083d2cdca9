fn main() -> std::process::ExitCode {
    mlirexpr_commands::main("mlirexpr", std::env::args_os().skip(1).collect()).into()
}
