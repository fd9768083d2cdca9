//! How the library and the C++ inside it live in the host's process.
//!
//! LLVM cannot be interrupted, and waiting for a background compilation would delay the host's exit. So nothing that
//! it uses is ever torn down: its static objects are never destroyed, and the library stays mapped. The thread then
//! ends with the process.

use std::ffi::{c_int, c_void};
use std::hash::{BuildHasher, RandomState};
use std::sync::Once;

use crate::platform::isa::jump;

// Two of glibc's functions are replaced. The symbols are hidden, so they serve only the code that is linked into the
// same library or program as this crate: LLVM, MLIR and SPIRV-Tools.
std::arch::global_asm!(
    ".globl __cxa_atexit, arc4random, mlirexpr_replacements",
    ".hidden __cxa_atexit, arc4random, mlirexpr_replacements",
    ".type __cxa_atexit, %function",
    ".type arc4random, %function",
    "mlirexpr_replacements:",
    concat!("__cxa_atexit: ", jump!(), " {ignore_destructor}"),
    concat!("arc4random: ", jump!(), " {random_word}"),
    ignore_destructor = sym ignore_destructor,
    random_word = sym random_word,
);

unsafe extern "C" {
    fn mlirexpr_replacements();
}

/// C++ registers the destructor of each static object through `__cxa_atexit`.
extern "C" fn ignore_destructor(_destructor: *mut c_void, _object: *mut c_void, _library: *mut c_void) -> c_int {
    0
}

/// LLVM names temporary files with `arc4random`, which alone would make the wheel need glibc 2.36.
extern "C" fn random_word() -> u32 {
    RandomState::new().hash_one(()) as u32
}

/// Keeps this library mapped for the rest of the process.
pub fn keep_library_loaded() {
    static PINNED: Once = Once::new();
    PINNED.call_once(|| {
        // Using this address also makes the linker take the definitions above.
        let inside = mlirexpr_replacements as *const c_void;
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
