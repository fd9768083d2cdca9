//! Expands what no machine has an instruction for.

mod fma;
mod machine;
mod math;
mod ranks;
mod remainder;
mod sort_loop;

pub use math::expand_math;
pub use ranks::expand_ranks;
