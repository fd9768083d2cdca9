//! Each file in `cases/` is one test, on every back end.

use datatest_stable::Utf8Path;
use mlirexpr_conformance::{Case, check};

fn case(_: &Utf8Path, text: String) -> datatest_stable::Result<()> {
    // The harness prints an error with `Debug`, which would escape the lines of a diagnostic.
    if let Err(error) = Case::from_toml(&text).and_then(|case| check(&case)) {
        panic!("{error}");
    }
    Ok(())
}

datatest_stable::harness! {
    { test = case, root = "cases", pattern = r"\.toml$" },
}
