//! Passes over the language's own terms.

mod check_size;
mod definite_assignment;
mod path;
mod rpn_to_pixel;
mod shadow_properties;
mod stack_balance;
mod to_ssa;

pub use check_size::check_size;
pub use definite_assignment::definite_assignment;
pub use rpn_to_pixel::rpn_to_pixel;
pub use shadow_properties::shadow_properties;
pub use stack_balance::stack_balance;
pub use to_ssa::to_ssa;
