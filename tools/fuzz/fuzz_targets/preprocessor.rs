#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| mlirexpr_fuzz::preprocess(bytes));
