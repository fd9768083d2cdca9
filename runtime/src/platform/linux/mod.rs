//! Linux, with glibc.

mod atomic_file;
mod descriptor;
mod memory;
mod process;
mod replacements;

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

pub use atomic_file::AtomicFile;
pub use descriptor::Descriptor;
pub(crate) use memory::check_executable_memory;
pub use process::keep_library_loaded;

/// A path or an argument that has come through a C interface.
pub fn os_string(bytes: &[u8]) -> OsString {
    OsStr::from_bytes(bytes).to_owned()
}

/// Where a user's programs keep files that they can make again, by the XDG Base Directory Specification.
pub fn cache_folder() -> Option<PathBuf> {
    let chosen = std::env::var_os("XDG_CACHE_HOME").map(PathBuf::from).filter(|folder| folder.is_absolute());
    chosen.or_else(|| std::path::absolute(std::env::home_dir()?.join(".cache")).ok())
}
