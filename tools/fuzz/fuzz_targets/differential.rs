//! Every CPU back end gives the interpreter's bits, on planes that end at a guard page.

#![no_main]

use mlirexpr_conformance::{Engine, Placement, check_against_interpreter};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some(case) = mlirexpr_fuzz::case(bytes) else { return };
    let placements = [Placement::BeforeGuard, Placement::AfterGuard];
    if let Err(error) = check_against_interpreter(&case, &Engine::compilers(), &placements) {
        panic!("{error}\n\n{}", case.to_toml());
    }
});
