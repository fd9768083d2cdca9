//! The files that `mlirexpr run` reads and writes.

mod png;
mod y4m;

use std::fs::File;
use std::io::{self, BufRead, BufReader, Write};
use std::path::Path;

use anyhow::{Context, bail};
use mlirexpr_runtime::Clip;

use crate::console::Outcome;
use crate::output::is_standard;

/// One picture. Rows have no padding, and samples are little-endian.
#[derive(Clone)]
pub struct Frame {
    pub planes: Vec<Vec<u8>>,
    /// As large as plane 0, and with the samples of the file that it was read from.
    pub alpha: Option<Vec<u8>>,
    /// What followed `FRAME` in a y4m file.
    pub tags: Vec<u8>,
}

/// What a file says of itself, beyond its format and size.
#[derive(Clone)]
enum Metadata {
    Y4m(Vec<Vec<u8>>),
    Png(Box<::png::Info<'static>>),
}

/// An input, with its header read.
pub struct Source {
    pub name: String,
    /// `frames` is only an upper bound.
    pub clip: Clip,
    /// The number of frames, unless the input is a pipe.
    pub length: Option<u32>,
    has_alpha: bool,
    metadata: Metadata,
    stream: Box<dyn BufRead + Send>,
    /// A PNG's one frame, until it is read.
    picture: Option<Frame>,
}

impl Source {
    pub fn open(path: &Path) -> Outcome<Self> {
        let name = if is_standard(path) { "standard input".to_owned() } else { path.display().to_string() };
        Self::start(path, name.clone()).with_context(|| format!("cannot read {name}"))
    }

    fn start(path: &Path, name: String) -> Outcome<Self> {
        let (mut stream, bytes): (Box<dyn BufRead + Send>, _) = if is_standard(path) {
            (Box::new(BufReader::new(io::stdin())), None)
        } else {
            let file = File::open(path)?;
            let bytes = Some(file.metadata()?).filter(|metadata| metadata.is_file()).map(|metadata| metadata.len());
            (Box::new(BufReader::new(file)), bytes)
        };
        match stream.fill_buf()?.first() {
            None => bail!("it is empty"),
            Some(0x89) => {
                let (clip, picture, info) = png::read(&mut stream)?;
                let (has_alpha, metadata) = (picture.alpha.is_some(), Metadata::Png(Box::new(info)));
                Ok(Self { name, clip, length: Some(1), has_alpha, metadata, stream, picture: Some(picture) })
            }
            Some(_) => {
                let y4m::Header { clip, has_alpha, tags, length } = y4m::read_header(&mut stream, bytes)?;
                Ok(Self { name, clip, length, has_alpha, metadata: Metadata::Y4m(tags), stream, picture: None })
            }
        }
    }

    /// Frame `number`, which is the next, or `None` at the end.
    pub fn read(&mut self, number: u32) -> Outcome<Option<Frame>> {
        let frame = match self.metadata {
            Metadata::Png(_) => Ok(self.picture.take()),
            Metadata::Y4m(_) => y4m::read_frame(&mut self.stream, self.clip, self.has_alpha),
        };
        frame.with_context(|| format!("cannot read frame {number} of {}", self.name))
    }
}

/// Writes frames in the container that an output's name asks for, with the first input's metadata and alpha.
pub enum Encoder {
    /// The header, until it is written.
    Y4m(Vec<u8>),
    /// The same.
    Png(Option<Box<::png::Info<'static>>>),
}

impl Encoder {
    /// Refuses at once what the container cannot hold.
    pub fn new(path: Option<&Path>, source: &Source, result: Clip) -> Outcome<Self> {
        let extension = path.and_then(Path::extension).map(|extension| extension.to_string_lossy().to_lowercase());
        let is_png = match extension.as_deref() {
            Some("png") => true,
            Some("y4m") => false,
            Some(other) => {
                bail!("cannot write a .{other} file; name the output .y4m or .png, or pipe `-o -` to an encoder")
            }
            None => path.is_some_and(|path| !is_standard(path)) && matches!(source.metadata, Metadata::Png(_)),
        };
        Ok(match (is_png, &source.metadata) {
            (true, Metadata::Png(info)) => {
                Self::Png(Some(Box::new(png::header(result, source.has_alpha, Some(info))?)))
            }
            (true, Metadata::Y4m(_)) => Self::Png(Some(Box::new(png::header(result, source.has_alpha, None)?))),
            (false, Metadata::Y4m(tags)) => Self::Y4m(y4m::header(result, source, Some(tags))?),
            (false, Metadata::Png(_)) => Self::Y4m(y4m::header(result, source, None)?),
        })
    }

    pub fn write(&mut self, frame: &Frame, out: &mut dyn Write) -> Outcome {
        match self {
            Self::Y4m(header) => {
                out.write_all(&std::mem::take(header))?;
                Ok(y4m::write_frame(frame, out)?)
            }
            Self::Png(header) => png::write(*header.take().context("a PNG file holds only one frame")?, frame, out),
        }
    }
}

/// An empty buffer of this capacity, or an error where a header asks for more than there is.
fn room(bytes: usize) -> Outcome<Vec<u8>> {
    let mut room = Vec::new();
    room.try_reserve_exact(bytes).ok().with_context(|| format!("there is no memory for {bytes} bytes"))?;
    Ok(room)
}
