//! What makes handles safe: erased IR is kept until the end of an epoch, and no handle outlasts its epoch.
//!
//! Erasing moves IR to a region that belongs to no module, once it is certain that nothing outside refers to it.
//! A handle can therefore always look where its IR is, and refuse if that is the region. Ending the epoch frees the
//! region, and every handle of the epoch then refuses without looking.

use std::cell::Cell;
use std::ptr;
use std::rc::Rc;

use mlir_sys::{MlirBlock, MlirOperation, MlirRegion, MlirValue};

use super::memo::Memos;

/// The life of a context, from one time that IR is freed to the next.
pub(super) struct Epoch {
    /// Holds the erased blocks, the first of which holds the ops that were erased alone. Absent once the epoch ends.
    erased: Cell<Option<MlirRegion>>,
    /// Whether the epoch goes on and has erased nothing, so that a handle need not look.
    is_pristine: Cell<bool>,
    /// The context's, which handles reach through here.
    pub memos: Rc<Memos>,
}

impl Epoch {
    pub fn new(memos: Rc<Memos>) -> Self {
        // SAFETY: the new region takes the new block.
        unsafe {
            let region = mlir_sys::mlirRegionCreate();
            mlir_sys::mlirRegionAppendOwnedBlock(region, mlir_sys::mlirBlockCreate(0, ptr::null(), ptr::null()));
            Self { erased: Cell::new(Some(region)), is_pristine: Cell::new(true), memos }
        }
    }

    /// Frees the erased IR. Its context must still exist.
    pub fn end(&self) {
        self.is_pristine.set(false);
        if let Some(region) = self.erased.take() {
            // SAFETY: the epoch owns the region. No other IR refers into it, and no handle will look at it again.
            unsafe { mlir_sys::mlirRegionDestroy(region) }
        }
    }

    #[inline]
    pub fn is_pristine(&self) -> bool {
        self.is_pristine.get()
    }

    #[track_caller]
    fn erased(&self) -> MlirRegion {
        self.erased.get().expect("a handle is used after its context has freed IR")
    }

    /// # Safety
    /// The block was live during this epoch. The next two ask the same of an op and of a value.
    #[track_caller]
    pub unsafe fn has_erased_block(&self, block: MlirBlock) -> bool {
        let erased = self.erased();
        // SAFETY: the epoch has not ended, so the block has not been freed.
        unsafe { mlir_sys::mlirBlockGetParentRegion(block).ptr == erased.ptr }
    }

    #[track_caller]
    pub unsafe fn has_erased_op(&self, op: MlirOperation) -> bool {
        self.erased();
        // SAFETY: the epoch has not ended, so the op has not been freed. A module is in no block.
        unsafe {
            let block = mlir_sys::mlirOperationGetBlock(op);
            !block.ptr.is_null() && self.has_erased_block(block)
        }
    }

    #[track_caller]
    pub unsafe fn has_erased_value(&self, value: MlirValue) -> bool {
        self.erased();
        // SAFETY: the epoch has not ended, so the value has not been freed.
        unsafe {
            if mlir_sys::mlirValueIsAOpResult(value) {
                self.has_erased_op(mlir_sys::mlirOpResultGetOwner(value))
            } else {
                self.has_erased_block(mlir_sys::mlirBlockArgumentGetOwner(value))
            }
        }
    }

    /// Erases an op with all that it holds, unless any of that is used from outside. Says whether it did.
    ///
    /// # Safety
    /// The op is live and has no used result. Its block owns it, or else the caller gives it up.
    #[must_use]
    pub unsafe fn erase_op(&self, op: MlirOperation) -> bool {
        // SAFETY: the op is live, and goes straight from one owner to the next.
        unsafe {
            let mut inner = Vec::new();
            self.unlink(op, &mut inner);
            if !self.erase_blocks(inner) {
                return false;
            }
            if !mlir_sys::mlirOperationGetBlock(op).ptr.is_null() {
                mlir_sys::mlirOperationRemoveFromParent(op);
            }
            mlir_sys::mlirBlockAppendOwnedOperation(mlir_sys::mlirRegionGetFirstBlock(self.erased()), op);
            true
        }
    }

    /// The same for blocks. If it refuses, their ops stay where they were, but without operands.
    ///
    /// # Safety
    /// The blocks are live, and their regions own them.
    #[must_use]
    pub unsafe fn erase_blocks(&self, mut blocks: Vec<MlirBlock>) -> bool {
        self.is_pristine.set(false);
        // SAFETY: all that is reached from a live block is live, and each block goes straight to its next owner.
        unsafe {
            let mut done = 0;
            while let Some(&block) = blocks.get(done) {
                ops(block).for_each(|op| self.unlink(op, &mut blocks));
                done += 1;
            }
            if blocks.iter().any(|&block| is_used(block)) {
                return false;
            }
            // Each one, however deep it was, so that a handle need not climb.
            for block in blocks {
                mlir_sys::mlirBlockDetach(block);
                mlir_sys::mlirRegionAppendOwnedBlock(self.erased(), block);
            }
            true
        }
    }

    /// Makes a live op refer to no value and to no live block, and adds its own blocks to `inner`.
    unsafe fn unlink(&self, op: MlirOperation, inner: &mut Vec<MlirBlock>) {
        self.memos.ops.forget(op.ptr);
        // SAFETY: the op is live, and each index is below its count.
        unsafe {
            mlir_sys::mlirOperationSetOperands(op, 0, ptr::null());
            for index in 0..mlir_sys::mlirOperationGetNumSuccessors(op) {
                mlir_sys::mlirOperationSetSuccessor(op, index, mlir_sys::mlirRegionGetFirstBlock(self.erased()));
            }
            for index in 0..mlir_sys::mlirOperationGetNumRegions(op) {
                let mut block = mlir_sys::mlirRegionGetFirstBlock(mlir_sys::mlirOperationGetRegion(op, index));
                while !block.ptr.is_null() {
                    inner.push(block);
                    block = mlir_sys::mlirBlockGetNextInRegion(block);
                }
            }
        }
    }
}

/// Whether anything jumps to a live block, or uses a value that comes to be in it.
unsafe fn is_used(block: MlirBlock) -> bool {
    // SAFETY: the block is live, and each index is below its count.
    unsafe {
        let has_use = |value| !mlir_sys::mlirValueGetFirstUse(value).ptr.is_null();
        let argument = |index| mlir_sys::mlirBlockGetArgument(block, index);
        let results = |op| {
            (0..mlir_sys::mlirOperationGetNumResults(op)).map(move |index| mlir_sys::mlirOperationGetResult(op, index))
        };
        let mut values =
            (0..mlir_sys::mlirBlockGetNumArguments(block)).map(argument).chain(ops(block).flat_map(results));
        mlir_sys::mlirBlockGetNumPredecessors(block) > 0 || values.any(has_use)
    }
}

/// The ops of a block, which is live and keeps its ops for as long as this is used.
unsafe fn ops(block: MlirBlock) -> impl Iterator<Item = MlirOperation> {
    let present = |op: MlirOperation| (!op.ptr.is_null()).then_some(op);
    // SAFETY: the caller vouches for the block, and so for its ops.
    unsafe {
        let first = present(mlir_sys::mlirBlockGetFirstOperation(block));
        std::iter::successors(first, move |&op| present(mlir_sys::mlirOperationGetNextInBlock(op)))
    }
}
