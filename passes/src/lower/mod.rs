//! The passes that replace a construct by simpler ones. No back end can do without them.

mod bind;
mod expand_math;
mod expand_ranks;
mod shadow_properties;
mod structurize;
mod to_ssa;

pub use bind::{PASSED_ON, bind};
pub use expand_math::{expand_math, needs_expansion};
pub use expand_ranks::{expand_ranks, is_sort};
pub use shadow_properties::shadow_properties;
pub use structurize::structurize;
pub use to_ssa::to_ssa;
