//! The passes that remove work from one pixel's program.

mod cheapen_floats;
mod clean_up;
mod move_thresholds;
mod promote_arrays;
mod simplify;
pub mod simplify_control;
mod unroll;

pub use cheapen_floats::cheapen_floats;
pub use clean_up::clean_up;
pub use move_thresholds::move_thresholds;
pub use promote_arrays::promote_arrays;
pub use simplify::simplify;
pub use simplify_control::simplify_control;
pub use unroll::unroll;
