//! Gives checked units their code on the CPU: at once from Cranelift, and later from LLVM.

mod background;
mod batch;
mod cache;
mod code;
pub(crate) mod fallback;
mod kernel;

pub(crate) use batch::Batch;
pub(crate) use kernel::{Client, Kernel};
