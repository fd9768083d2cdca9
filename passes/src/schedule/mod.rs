//! The passes that decide where and how often each value is computed.

mod hoist_columns;
mod jam_rows;
mod share_taps;
mod skip_arms;
mod tables;
mod tabulate;

pub use hoist_columns::hoist_columns;
pub use jam_rows::jam_rows;
pub use share_taps::share_taps;
pub use skip_arms::skip_arms;
pub use tabulate::tabulate;
