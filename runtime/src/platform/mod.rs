//! All that differs by operating system or instruction set, outside the passes and the back ends.
//!
//! A port adds a sibling of `linux` or of `x86_64` that offers the same names. The commands and the plugin use this
//! module too, so nothing else asks where it runs.

#[cfg(target_arch = "x86_64")]
#[path = "x86_64.rs"]
mod isa;
#[cfg(target_os = "linux")]
#[path = "linux/mod.rs"]
mod os;

pub(crate) use isa::with_ieee_floats;
pub(crate) use os::check_executable_memory;
pub use os::{AtomicFile, Descriptor, cache_folder, keep_library_loaded, os_string};

use std::fs::{File, OpenOptions};
use std::io;
use std::path::Path;

/// Opens a path for writing. If it names an open descriptor, `options` do not apply: what is written follows what the
/// descriptor's owner has written, as it would after a shell's redirection.
pub(crate) fn open_for_writing(path: &Path, options: &OpenOptions) -> io::Result<File> {
    match Descriptor::named_by(path) {
        Some(descriptor) => descriptor.open(),
        None => options.open(path),
    }
}

/// [`File::create`], by the rule of [`open_for_writing`].
pub(crate) fn create(path: &Path) -> io::Result<File> {
    open_for_writing(path, File::options().write(true).create(true).truncate(true))
}
