//! The files that `mlirexpr run` reads and writes.

mod encoder;
mod frame;
mod pipes;
mod png;
mod png_metadata;
mod source;
mod y4m;

pub use encoder::Encoder;
pub use frame::Frame;
pub use source::Source;
