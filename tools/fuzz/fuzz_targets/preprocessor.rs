#![no_main]

// This import comes first so that the linker takes `main` from libFuzzer, and not from one of MLIR's libraries.
use mlirexpr_fuzz::preprocess;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| preprocess(bytes));
