//! Everything beside the program's text that decides what it compiles to.

use crate::Accuracy;
use crate::format::{Edge, Shape};
use crate::target::Target;
use crate::video::Family;

/// Equal programs with equal settings compile to equal code. A module carries its settings as attributes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Settings {
    pub mode: Mode,
    /// The planes of each clip. In [`Mode::Pixel`] a clip has at most one: the plane being computed.
    pub inputs: Vec<Vec<Shape>>,
    /// All the planes of each clip, for the reads that name one.
    pub planes: Vec<Vec<Shape>>,
    pub families: Vec<Family>,
    /// Whether plane 1 or 2 of a YUV clip is being computed.
    pub is_chroma: bool,
    /// The planes of the result: one in [`Mode::Pixel`], and none in [`Mode::Properties`].
    pub outputs: Vec<Shape>,
    /// Every frame number is less than this.
    pub frames: u32,
    pub boundary: Edge,
    pub accuracy: Accuracy,
    pub typing: Typing,
    /// The backward jumps that one run of the program may take.
    pub loop_limit: Option<u64>,
    /// Whether the optional passes run.
    pub optimise: bool,
    pub target: Target,
}

/// No clips and no optional work, which is enough for the passes over `rpn` and `pixel` IR.
impl Default for Settings {
    fn default() -> Self {
        Self {
            mode: Mode::Pixel,
            inputs: Vec::new(),
            planes: Vec::new(),
            families: Vec::new(),
            is_chroma: false,
            outputs: Vec::new(),
            frames: 1,
            boundary: Edge::Clamp,
            accuracy: Accuracy::Fast,
            typing: Typing::Float,
            loop_limit: None,
            optimise: false,
            target: Target::Portable,
        }
    }
}

/// What one run of a program computes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::Display, strum::EnumString)]
#[strum(serialize_all = "kebab-case")]
pub enum Mode {
    /// One pixel: `Expr` and `VkExpr`.
    Pixel,
    /// One frame: `SingleExpr`.
    Frame,
    /// One number, from properties alone: `Select` and `PropExpr`.
    Properties,
}

/// Whose rules the arithmetic follows, and so which values are int32 and not float32.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::Display, strum::EnumString)]
#[strum(serialize_all = "kebab-case")]
pub enum Typing {
    /// None.
    Float,
    /// `compat="std"`: none either, and std.Expr's results at the edges of each function's domain.
    Std,
    /// `compat="akarin"`.
    Akarin,
    /// `opt=1`: integer samples too.
    AkarinIntegers,
}

impl Typing {
    pub fn is_akarin(self) -> bool {
        matches!(self, Self::Akarin | Self::AkarinIntegers)
    }
}
