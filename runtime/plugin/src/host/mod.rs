//! A safe layer over vapoursynth4-rs, in the engine's terms.

pub mod arguments;
mod callbacks;
mod error;
mod frames;
mod function;
pub mod gpu;
mod request;

pub use callbacks::{Registry, warn};
pub use error::{Error, Result};
pub use frames::{
    Frames, Input, assemble, dependency, describe_format, describe_frame, planes_mut, read_plane, read_property,
    video_format, write_property,
};
pub use function::{Function, Source};
pub use request::Request;
