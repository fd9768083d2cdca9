//! Loads object files with ORC.

use std::ffi::CStr;
use std::ptr;

use llvm_sys::error::LLVMConsumeError;
use llvm_sys::orc2::lljit::*;
use mlirexpr_dialects::Diagnostic;

use super::machine::{Buffer, check, function_names};
use crate::native::Function;

/// The two `plane` functions of an object file, and what keeps them in memory.
pub fn load(object: Buffer) -> Result<([Function; 2], Jit), Diagnostic> {
    let jit = Jit::new()?;
    // SAFETY: the JIT is live, and takes the buffer over.
    unsafe {
        let library = LLVMOrcLLJITGetMainJITDylib(jit.0);
        check(LLVMOrcLLJITAddObjectFile(jit.0, library, object.into_raw()), "load the code")?;
    }
    let [setup, frame] = function_names().map(|name| jit.entry(&name));
    Ok(([setup?, frame?], jit))
}

/// Each program has a JIT of its own, so programs share no names and no lock, and leave nothing behind.
pub struct Jit(LLVMOrcLLJITRef);

// SAFETY: an ORC session has no affinity to a thread.
unsafe impl Send for Jit {}
// SAFETY: an ORC session guards its state with a lock.
unsafe impl Sync for Jit {}

impl Jit {
    fn new() -> Result<Self, Diagnostic> {
        let mut jit = ptr::null_mut();
        // SAFETY: a null builder asks for the defaults. Making an object file has registered the target.
        unsafe { check(LLVMOrcCreateLLJIT(&mut jit, ptr::null_mut()), "start its JIT")? };
        Ok(Self(jit))
    }

    fn entry(&self, name: &CStr) -> Result<Function, Diagnostic> {
        let mut address = 0;
        // SAFETY: the JIT is live, and both functions of a `plane` module have the signature of `Function`.
        unsafe {
            check(LLVMOrcLLJITLookup(self.0, &mut address, name.as_ptr()), "link the code")?;
            Ok(std::mem::transmute::<u64, Function>(address))
        }
    }
}

impl Drop for Jit {
    fn drop(&mut self) {
        // SAFETY: the JIT is ours alone. Nothing can be done about a failure to unmap its memory.
        unsafe {
            let error = LLVMOrcDisposeLLJIT(self.0);
            if !error.is_null() {
                LLVMConsumeError(error);
            }
        }
    }
}
