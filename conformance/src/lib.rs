//! Cases and property tests that every back end must pass.
