//! `libmlirexpr.so`, the one binary in the wheel, so that LLVM is in there once.
//!
//! It exports the plugin's entry point for VapourSynth, and the functions below for the Python package, which
//! calls them through ctypes. The two always ship together, so these functions are no public interface.

use std::ffi::{CStr, OsStr, c_char};
use std::os::unix::ffi::OsStrExt;
use std::slice;

/// A string that ends with a NUL, and lives until the call that it was passed to returns.
#[derive(Clone, Copy)]
#[repr(transparent)]
struct Text(*const c_char);

impl Text {
    fn bytes(&self) -> &[u8] {
        // SAFETY: only the C caller makes these, and it promises as much.
        unsafe { CStr::from_ptr(self.0) }.to_bytes()
    }

    fn as_str(&self) -> &str {
        str::from_utf8(self.bytes()).unwrap_or_default()
    }
}

/// Runs one of the commands, and gives its exit status.
///
/// # Safety
///
/// `arguments` must point at `count` strings.
#[unsafe(no_mangle)]
unsafe extern "C" fn mlirexpr_main(program: Text, arguments: *const Text, count: usize) -> i32 {
    // SAFETY: the caller's promise.
    let arguments = unsafe { slice::from_raw_parts(arguments, count) };
    let arguments = arguments.iter().map(|word| OsStr::from_bytes(word.bytes()).to_owned()).collect();
    mlirexpr_commands::main(program.as_str(), arguments).into()
}

/// Names the plugin whose functions this one offers when this thread loads it.
#[unsafe(no_mangle)]
extern "C" fn mlirexpr_load_as(role: Text) {
    mlirexpr_plugin::load_as(role.as_str().parse().unwrap_or_default());
}
