//! A file that has no name until it is whole, so that a process which is killed leaves nothing behind.

use std::fs::{self, File};
use std::io::{self, Write};
use std::os::fd::AsRawFd;
use std::path::{Path, PathBuf};

use rustix::fs::{AtFlags, CWD, Mode, OFlags};
use tempfile::{NamedTempFile, TempPath};

/// The next contents of a path. Dropping it without [`AtomicFile::commit`] leaves the path as it was.
pub struct AtomicFile {
    file: File,
    destination: PathBuf,
    /// A hidden name, on a file system that has no files without one. Dropping it removes the file.
    temporary: Option<TempPath>,
}

impl AtomicFile {
    /// The permissions of an existing file are kept, and a symbolic link to it stays a link.
    pub fn create(path: &Path) -> io::Result<Self> {
        let destination = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        // Otherwise the error for a missing folder would name the hidden file.
        fs::metadata(folder(&destination))?;
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let (file, temporary) = match rustix::fs::open(folder(&destination), flags, Mode::from_raw_mode(0o666)) {
            Ok(file) if proc_link(&file).is_symlink() => (file.into(), None),
            _ => {
                let (file, name) = beside(&destination, |name| File::create_new(name))?.into_parts();
                (file, Some(name))
            }
        };
        if let Ok(existing) = fs::metadata(&destination) {
            file.set_permissions(existing.permissions())?;
        }
        Ok(Self { file, destination, temporary })
    }

    /// Replaces the destination in one step.
    pub fn commit(self) -> io::Result<()> {
        // A link cannot replace a file, and a rename needs a name to start from.
        let unnamed = proc_link(&self.file);
        let link = |name: &Path| Ok(rustix::fs::linkat(CWD, &unnamed, CWD, name, AtFlags::SYMLINK_FOLLOW)?);
        let temporary = match self.temporary {
            Some(temporary) => temporary,
            None => beside(&self.destination, link)?.into_temp_path(),
        };
        Ok(temporary.persist(&self.destination)?)
    }
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

fn folder(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

/// The only path to a file that has no name.
fn proc_link(file: &impl AsRawFd) -> PathBuf {
    format!("/proc/self/fd/{}", file.as_raw_fd()).into()
}

/// Makes a file with a hidden name, on the same file system as `path`.
fn beside<T>(path: &Path, make: impl FnMut(&Path) -> io::Result<T>) -> io::Result<NamedTempFile<T>> {
    tempfile::Builder::new().prefix(".mlirexpr-").make_in(folder(path), make)
}
