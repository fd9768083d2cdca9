//! Integer lanes: the passes that move exact work out of float32, and into as few bits as it needs.

mod arithmetic;
mod curve;
mod floats;
mod integerize;

mod narrow;
mod rounding;
mod saturate;
mod sums;
mod zeros;

pub use floats::cheapen_floats;
pub use integerize::integerize;
pub use narrow::narrow;
pub use rounding::round_in_integers;
pub use saturate::saturate;
pub use sums::regroup_sums;
