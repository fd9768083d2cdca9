//! Passes over control flow.

mod arrays;
mod branches;
mod conditions;
mod layout;
mod loops;
mod prune;
mod regions;
mod simplify;
mod structurize;
mod unroll;

pub use arrays::promote_arrays;
pub use simplify::simplify_control;
pub use structurize::structurize;
pub use unroll::unroll;
