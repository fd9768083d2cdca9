//! A file that has no name until it is whole, so that a command which is killed leaves nothing behind.

use std::fs::{self, File};
use std::io;
use std::os::fd::AsRawFd;
use std::path::{Path, PathBuf};

use rustix::fs::{AtFlags, CWD, Mode, OFlags};
use tempfile::{NamedTempFile, TempPath};

pub struct Draft {
    pub file: File,
    /// A hidden name, on a file system that has no files without one. Dropping it removes the file.
    name: Option<TempPath>,
}

impl Draft {
    pub fn new(folder: &Path) -> io::Result<Self> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let unnamed = rustix::fs::open(folder, flags, Mode::from_raw_mode(0o666)).map(File::from);
        if let Some(file) = unnamed.ok().filter(|file| fs::symlink_metadata(handle(file)).is_ok()) {
            return Ok(Self { file, name: None });
        }
        let (file, name) = hidden(folder, |name| File::create_new(name))?.into_parts();
        Ok(Self { file, name: Some(name) })
    }

    /// Replaces `path`, which is in the draft's folder, in one step.
    pub fn put_at(self, path: &Path) -> io::Result<()> {
        // A link cannot replace a file, and a rename needs a name to start from.
        let link = |name: &Path| Ok(rustix::fs::linkat(CWD, handle(&self.file), CWD, name, AtFlags::SYMLINK_FOLLOW)?);
        let name = match self.name {
            Some(name) => name,
            None => hidden(path.parent().unwrap_or(path), link)?.into_temp_path(),
        };
        Ok(name.persist(path)?)
    }
}

/// The only path to a file that has no name.
fn handle(file: &File) -> PathBuf {
    format!("/proc/self/fd/{}", file.as_raw_fd()).into()
}

fn hidden<T>(folder: &Path, make: impl FnMut(&Path) -> io::Result<T>) -> io::Result<NamedTempFile<T>> {
    tempfile::Builder::new().prefix(".mlirexpr-").make_in(folder, make)
}
