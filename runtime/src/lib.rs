//! The engine: compiles programs and runs them on borrowed planes.
