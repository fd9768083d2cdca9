//! Linux, with glibc.

mod atomic_file;
mod descriptor;
mod memory;
mod process;
mod replacements;

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;

pub use atomic_file::AtomicFile;
pub use descriptor::Descriptor;
pub(crate) use memory::check_executable_memory;
pub use process::keep_library_loaded;

/// A path or an argument that has come through a C interface.
pub fn os_string(bytes: &[u8]) -> OsString {
    OsStr::from_bytes(bytes).to_owned()
}
