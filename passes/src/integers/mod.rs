//! Integer lanes: the passes that move exact work out of float32, and into as few bits as it needs.

mod integerize;
mod narrow;
mod regroup_sums;
mod round_in_integers;
mod saturate;

pub use integerize::integerize;
pub use narrow::narrow;
pub use regroup_sums::regroup_sums;
pub use round_in_integers::round_in_integers;
pub use saturate::saturate;
