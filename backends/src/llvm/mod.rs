//! Machine code through LLVM.

// PLACEHOLDER
mod cpu;

pub use cpu::Cpu;
