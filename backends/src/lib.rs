//! Ways to run or print the IR.
//!
//! Each back end takes a verified module at the level that it names. This crate knows no syntax, no pass and no host.

mod arrays;
mod cpu;
pub mod cranelift;
pub mod frame;
pub mod interpreter;
pub mod llvm;
pub mod native;
mod platform;
pub mod postfix;
pub mod spirv;

pub use cpu::Cpu;
