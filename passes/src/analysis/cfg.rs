//! The control-flow graph of a function.
