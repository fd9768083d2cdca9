//! Lets a background compilation be caught by the host's exit, or by the plugin's unloading, without harm or delay.
//!
//! LLVM cannot be interrupted, and waiting for a background compilation would delay the host's exit. So nothing that
//! it uses is ever torn down: `replacements` keeps its static objects from being destroyed, and the library stays
//! mapped. The thread then ends with the process.

use std::sync::Once;

use super::replacements;

/// Keeps this library mapped for the rest of the process.
pub fn keep_library_loaded() {
    static PINNED: Once = Once::new();
    PINNED.call_once(|| {
        // SAFETY: `dladdr` fills in plain data, and `dlopen` is given the name that it found. With `RTLD_NOLOAD`
        // nothing new is loaded. The handle is never closed. In a program, which cannot be unloaded, either may fail.
        unsafe {
            let mut found: libc::Dl_info = std::mem::zeroed();
            if libc::dladdr(replacements::address(), &mut found) != 0 {
                libc::dlopen(found.dli_fname, libc::RTLD_LAZY | libc::RTLD_NOLOAD | libc::RTLD_NODELETE);
            }
        }
    });
}
