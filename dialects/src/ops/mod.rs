//! Every op that we build or read, as an enum variant that holds its attributes.
//!
//! The IRDL files say which operands and results an op has. The variants here say what it means.

mod attribute;
mod declare;
mod flow;
mod kernel;
mod kind;
mod pixel;
pub mod plan;
mod plane;
mod prim;
mod probe;
mod rpn;
mod settings;

pub use flow::{Flow, Vector};
pub use kernel::{Image, ImageId, Input, Kernel, Place, Rate, Role, Schedule};
pub use kind::Kind;
pub use pixel::{Literal, Pixel, PropertyType, Reduction, Source, Symbol};
pub use plane::{Argument, Plane};
pub use prim::{FloatPredicate, IntPredicate, Prim};
pub use probe::{PROBED, PROBED_EXIT, Subject};
pub use rpn::{Rpn, StackEffect};
