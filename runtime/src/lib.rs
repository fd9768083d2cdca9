//! The engine: compiles programs, caches them, and runs them on borrowed planes.
//!
//! A host describes its [`Clip`]s, creates a [`Filter`], and calls [`Filter::run`] for each frame, from any
//! threads and in any order. Creation reports every mistake that can be known by then. This crate knows no host.

mod arguments;
pub mod chain;
mod clip;
mod context_pool;
mod dump;
mod filter;
mod options;
pub mod platform;
mod property_expr;
mod report;
mod summary;
mod sync;
mod tiers;
mod trace;
mod transpile;
mod unit;
mod varying;
mod vulkan;

pub use arguments::{Compat, LanguageArguments};
pub use clip::{Clip, MOST_FRAME_OFFSET};
pub use filter::Filter;
pub use mlirexpr_backends::Cpu;
pub use mlirexpr_backends::frame::{Inputs, Number, Plane, PlaneMut, Property, PropertyWrite, ResidentPlane};
pub use mlirexpr_backends::postfix::Reader;
pub use mlirexpr_backends::spirv::Capabilities;
pub use mlirexpr_dialects::Accuracy;
pub use mlirexpr_dialects::format::{Edge, SampleFormat, Shape};
pub use mlirexpr_dialects::settings::{Mode, Typing};
pub use mlirexpr_dialects::video::{Family, Format};
pub use options::{Backend, GpuOptions, Options, Syntax};
pub use property_expr::PropertyExpr;
pub use report::Report;
pub use trace::Tracer;
pub use transpile::{Listing, Transpilation, transpile};
pub use unit::{CPU_ATTRIBUTE, Unit, decode};
pub use varying::{Varying, VaryingClip};
pub use vulkan::{HostBuffer, HostDevice, HostHandles, ResidentFrame, Retained, Transfers};
