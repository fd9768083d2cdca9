//! Functions of glibc and libstdc++ that this library supplies itself.
//!
//! The symbols are hidden, so they serve only the code that is linked into the same library or program as this crate:
//! LLVM, MLIR and SPIRV-Tools.

use std::ffi::{c_int, c_void};
use std::hash::{BuildHasher, RandomState};

use crate::platform::isa::jump;

macro_rules! replace {
    ($($symbol:literal => $function:ident,)*) => {
        std::arch::global_asm!(
            ".globl mlirexpr_replacements",
            ".hidden mlirexpr_replacements",
            "mlirexpr_replacements:",
            $(
                concat!(".globl ", $symbol),
                concat!(".hidden ", $symbol),
                concat!(".type ", $symbol, ", %function"),
                concat!($symbol, ": ", jump!(), " {}"),
            )*
            $(sym $function,)*
        );
    };
}

replace! {
    "__cxa_atexit" => ignore_destructor,
    "arc4random" => random_word,
    "_ZNSt18condition_variable4waitERSt11unique_lockISt5mutexE" => wait_for_condition,
}

/// An address inside this library. Using it is also what makes the linker take the replacements.
pub(super) fn address() -> *const c_void {
    unsafe extern "C" {
        fn mlirexpr_replacements();
    }
    mlirexpr_replacements as *const c_void
}

/// C++ registers the destructor of each static object this way. A compiler thread may use those to the very end.
extern "C" fn ignore_destructor(_destructor: *mut c_void, _object: *mut c_void, _library: *mut c_void) -> c_int {
    0
}

/// LLVM names temporary files with `arc4random`, which alone would make the wheel need glibc 2.36.
extern "C" fn random_word() -> u32 {
    RandomState::new().hash_one(()) as u32
}

/// `std::condition_variable::wait(std::unique_lock<std::mutex> &)`, which alone would need the libstdc++ of GCC 12.
///
/// # Safety
///
/// The thread holds the lock.
unsafe extern "C" fn wait_for_condition(condition: *mut libc::pthread_cond_t, lock: &*mut libc::pthread_mutex_t) {
    // SAFETY: in libstdc++'s ABI both classes wrap the POSIX type, and a `unique_lock` starts with its mutex's address.
    unsafe { libc::pthread_cond_wait(condition, *lock) };
}
