//! Runs `VkExpr` on a Vulkan device.
//!
//! Each filter has its pipelines. On a device that we open, all filters share the streams, each of which carries one
//! frame at a time. So memory grows with the frames in flight, and not with the number of filters.
//!
//! A host that keeps frames on a device of its own lends that instead. The same commands are then recorded for the
//! host to submit, with buffers from its budget, and the planes are bound where they lie.

mod buffer;
mod commands;
mod device;
mod error;
mod executor;
mod host;
mod instance;
mod memory;
mod object;
mod own;
mod physical;
mod pipelines;
mod pool;
mod shared;
mod stream;
mod transfers;

pub(crate) use executor::{CheckedPlane, Executor, Placement};
pub use host::{HostBuffer, HostDevice, HostHandles, ResidentFrame, Retained};
pub use transfers::Transfers;
