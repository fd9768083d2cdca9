//! Work that is done ahead of the pixels, and kept in tables.
//!
//! A table is a buffer of one row. An earlier function fills it by the very ops that it replaces, so the bits stay.

mod columns;
mod slice;
mod tabulate;

pub use columns::hoist_columns;
pub use tabulate::tabulate;
