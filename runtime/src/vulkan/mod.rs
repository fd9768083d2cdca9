//! Runs `VkExpr` on a Vulkan device.
//!
//! Each filter has its pipelines. All filters share the device and its streams, each of which carries one frame at a
//! time. So memory grows with the frames in flight, and not with the number of filters.

mod buffer;
mod commands;
mod device;
mod error;
mod executor;
mod instance;
mod object;
mod physical;
mod pipelines;
mod pool;
mod shared;
mod stream;

pub(crate) use executor::Executor;
