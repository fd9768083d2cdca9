//! Clips whose frames stay on the core's GPU, which VapourSynth has since R80.

mod device;
mod frame;
mod residency;
mod tables;

pub use device::CoreDevice;
pub use frame::ExecPool;
pub use residency::{Residency, has_resident_clips};
