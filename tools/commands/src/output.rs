//! Output that replaces a file only once it is whole.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::Context;

use crate::console::Outcome;
use crate::draft::Draft;

/// Whether a path stands for standard input or output.
pub fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Where a command's product goes. Dropping it without [`Output::finish`] leaves an existing file as it was.
pub enum Output<'a> {
    Standard(&'a mut (dyn Write + Send)),
    /// A device or a named pipe, which must be written to and not replaced.
    Stream(File),
    Replacement {
        draft: Draft,
        path: PathBuf,
    },
}

impl<'a> Output<'a> {
    /// No path, like `-`, means `standard`.
    pub fn open(path: Option<&Path>, standard: &'a mut (dyn Write + Send)) -> Outcome<Self> {
        match path.filter(|path| !is_standard(path)) {
            Some(path) => Self::create(path).with_context(|| format!("cannot write {}", path.display())),
            None => Ok(Self::Standard(standard)),
        }
    }

    fn create(path: &Path) -> io::Result<Self> {
        let existing = fs::metadata(path).ok();
        if let Some(existing) = &existing {
            // Opening it also refuses a folder and a read-only file, which a rename would not.
            let file = File::options().write(true).open(path)?;
            if !existing.is_file() {
                return Ok(Self::Stream(file));
            }
        }
        // A link stays a link, and the draft is on the same file system as what it replaces.
        let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let folder = path.parent().unwrap_or(&path);
        fs::metadata(folder)?;
        let draft = Draft::new(folder)?;
        if let Some(existing) = existing {
            draft.file.set_permissions(existing.permissions())?;
        }
        Ok(Self::Replacement { draft, path })
    }

    pub fn finish(mut self) -> Outcome {
        self.flush()?;
        if let Self::Replacement { draft, path } = self {
            draft.put_at(&path).with_context(|| format!("cannot write {}", path.display()))?;
        }
        Ok(())
    }

    /// Writes the whole product at once.
    pub fn deliver(mut self, product: &[u8]) -> Outcome {
        self.write_all(product).context("cannot write the output")?;
        self.finish()
    }

    fn writer(&mut self) -> &mut dyn Write {
        match self {
            Self::Standard(stream) => stream,
            Self::Stream(file) => file,
            Self::Replacement { draft, .. } => &mut draft.file,
        }
    }
}

impl Write for Output<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer().flush()
    }
}
