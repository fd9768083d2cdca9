//! The passes that refuse a malformed program, in the terms of its own language.

mod check_size;
mod definite_assignment;
mod path;
mod rpn_to_pixel;
mod stack_balance;

pub use check_size::check_size;
pub use definite_assignment::definite_assignment;
pub use rpn_to_pixel::rpn_to_pixel;
pub use stack_balance::stack_balance;
