#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| mlirexpr_fuzz::read_and_run(bytes, mlirexpr_runtime::Syntax::Postfix));
