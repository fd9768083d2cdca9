//! Lets a background compilation be caught by the host's exit, or by the plugin's unloading, without harm or delay.
//!
//! LLVM cannot be interrupted, and waiting for it would delay the host. So nothing that it uses is ever torn down:
//! its static objects are never destroyed, and the library stays mapped. The thread then ends with the process.

use std::ffi::{c_int, c_void};
use std::sync::Once;

// C++ registers each static object's destructor through `__cxa_atexit`. This one registers nothing. It is hidden,
// so it serves only the code that is linked into the same library or program as this crate: LLVM, MLIR and SPIRV-Tools.
std::arch::global_asm!(
    ".globl __cxa_atexit, mlirexpr_ignore_destructor",
    ".hidden __cxa_atexit, mlirexpr_ignore_destructor",
    ".type __cxa_atexit, @function",
    "__cxa_atexit:",
    "mlirexpr_ignore_destructor:",
    "xor eax, eax",
    "ret",
);

unsafe extern "C" {
    fn mlirexpr_ignore_destructor() -> c_int;
}

/// Keeps this library mapped for the rest of the process.
pub(super) fn outlive_host() {
    static PINNED: Once = Once::new();
    PINNED.call_once(|| {
        // Using this address also makes the linker take the definition above.
        let inside = mlirexpr_ignore_destructor as *const c_void;
        // SAFETY: `dladdr` fills in plain data, and `dlopen` is given the name that it found. With `RTLD_NOLOAD`
        // nothing new is loaded. The handle is never closed. In a program, which cannot be unloaded, either may fail.
        unsafe {
            let mut found: libc::Dl_info = std::mem::zeroed();
            if libc::dladdr(inside, &mut found) != 0 {
                libc::dlopen(found.dli_fname, libc::RTLD_LAZY | libc::RTLD_NOLOAD | libc::RTLD_NODELETE);
            }
        }
    });
}
