//! What an infix program is compiled for.

use mlirexpr_dialects::settings::Mode;
use mlirexpr_dialects::video::Format;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Syntax {
    Infix,
    /// The older, smaller language, with no preprocessor and no control flow.
    Classic,
}

/// All that decides, with the text, what [`super::parse`] gives.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Options {
    pub syntax: Syntax,
    pub mode: Mode,
    /// Whether `__GPU__` is defined.
    pub gpu: bool,
    /// The value of `__PLANE_NO__`.
    pub plane: Option<usize>,
    /// What the other predefined macros tell. Without it they are not defined.
    pub video: Option<Video>,
    /// The name and the body of each macro that is defined ahead of the program.
    pub defines: Vec<(String, String)>,
    /// Whether each statement gets a `pixel.probe`, for a trace.
    pub probed: bool,
}

impl Options {
    pub fn new(syntax: Syntax, mode: Mode) -> Self {
        Self { syntax, mode, gpu: false, plane: None, video: None, defines: Vec::new(), probed: false }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Video {
    pub inputs: Vec<ClipInfo>,
    pub output: ClipInfo,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ClipInfo {
    pub format: Format,
    /// Of plane 0.
    pub width: u32,
    pub height: u32,
}
