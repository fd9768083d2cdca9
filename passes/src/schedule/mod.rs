//! The passes that decide where and how often each value is computed.

mod hoist_columns;
mod hoist_invariants;
mod inline_stages;
mod jam_rows;
mod link;
mod place_stages;
mod share_taps;
mod skip_arms;
mod tables;
mod tabulate;

pub use hoist_columns::hoist_columns;
pub use hoist_invariants::hoist_invariants;
pub use inline_stages::inline_stages;
pub use jam_rows::jam_rows;
pub use link::{Binding, Linker, Origin};
pub use place_stages::place_stages;
pub use share_taps::share_taps;
pub use skip_arms::skip_arms;
pub use tabulate::tabulate;
