//! The IR that front ends, passes and back ends meet in.
//!
//! A program is an MLIR module that descends through four dialects of ours,
//! each declared in `irdl/` and mirrored by an enum in [`ops`]:
//!
//! | Dialect | Level |
//! |---|---|
//! | `rpn` | The stack machine as written. |
//! | `pixel` | One pixel's program in the language's own terms. It knows no format. |
//! | `kernel` | The same program bound to formats and sizes, in typed arithmetic. |
//! | `plane` | The loops over a plane: vectors and addresses. |
//!
//! This crate knows no language syntax, no optimisation and no host.

pub mod cfg;
pub mod constant;
pub mod diagnostic;
mod evaluate;
pub mod format;
pub mod ir;
mod level;
pub mod limits;
pub mod operator;
pub mod ops;
pub mod settings;
pub mod source;
pub mod spelling;
pub mod target;
pub mod video;

pub use diagnostic::Diagnostic;
pub use level::{Level, Step};
pub use mlirexpr_stdlib::math::{Accuracy, Function};
pub use settings::Settings;
