//! Reads MLIR's strings.
//!
//! melior's own readers drop a final NUL, and panic on a string that is empty or is not UTF-8. A user's names may be
//! any of those, so `clippy.toml` forbids them.

use melior::ir::{Attribute, AttributeLike, Identifier};
use mlir_sys::MlirStringRef;

pub(crate) fn of_attribute(attribute: Attribute<'_>) -> Option<&str> {
    if !attribute.is_string() {
        return None;
    }
    // SAFETY: the attribute is a string, and its context keeps the bytes.
    unsafe { read(mlir_sys::mlirStringAttrGetValue(attribute.to_raw())) }
}

pub(super) fn of_identifier(identifier: Identifier<'_>) -> Option<&str> {
    // SAFETY: its context keeps the bytes.
    unsafe { read(mlir_sys::mlirIdentifierStr(identifier.to_raw())) }
}

/// # Safety
/// The bytes live for `'c`.
unsafe fn read<'c>(raw: MlirStringRef) -> Option<&'c str> {
    if raw.length == 0 {
        return Some("");
    }
    // SAFETY: only an empty string has no address. The caller vouches for the rest.
    str::from_utf8(unsafe { std::slice::from_raw_parts(raw.data.cast(), raw.length) }).ok()
}
