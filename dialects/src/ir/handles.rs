//! Handles to ops, values and blocks.
//!
//! The `unsafe` here reaches the parts of MLIR's C API that melior leaves out. Each use takes its pointers from
//! `live`, which panics unless the handle names IR that exists and has not been erased.

use std::fmt;
use std::hash::{Hash, Hasher};

use melior::StringRef;
use melior::ir::operation::OperationLike;
use melior::ir::{Attribute, AttributeLike, BlockLike, BlockRef, OperationRef, RegionLike, TypeLike, ValueLike};
use smallvec::SmallVec;

use super::epoch::Epoch;
use super::{Location, Scalar, Type, text};
use crate::Diagnostic;
use crate::diagnostic::Place;
use crate::source::Span;

pub type Values<'c> = SmallVec<[Value<'c>; 4]>;

macro_rules! handle {
    ($(#[$doc:meta])* $name:ident($inner:ty), $is_erased:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy)]
        pub struct $name<'c> {
            inner: $inner,
            pub(super) epoch: &'c Epoch,
        }

        impl<'c> $name<'c> {
            /// `inner` was reached from IR that is live in `epoch`.
            pub(super) fn new(inner: $inner, epoch: &'c Epoch) -> Self {
                Self { inner, epoch }
            }

            /// The only way to the IR. What it gives must not be kept.
            #[inline]
            #[track_caller]
            pub(super) fn live(self) -> $inner {
                // SAFETY: the handle was made in this epoch, and nothing is freed until that ends.
                let is_erased = !self.epoch.is_pristine() && unsafe { self.epoch.$is_erased(self.inner.to_raw()) };
                assert!(!is_erased, concat!("an erased `", stringify!($name), "` is used"));
                self.inner
            }

            /// The same, for IR that is about to be joined to other IR of `epoch`, and so must be of one context.
            #[track_caller]
            pub(super) fn live_in(self, epoch: &Epoch) -> $inner {
                let inner = self.live();
                assert!(std::ptr::eq(self.epoch, epoch), "IR of two contexts or epochs is mixed");
                inner
            }
        }

        impl PartialEq for $name<'_> {
            fn eq(&self, other: &Self) -> bool {
                self.inner.to_raw().ptr == other.inner.to_raw().ptr
            }
        }

        impl Eq for $name<'_> {}

        impl Hash for $name<'_> {
            fn hash<H: Hasher>(&self, state: &mut H) {
                self.inner.to_raw().ptr.hash(state);
            }
        }

        impl fmt::Debug for $name<'_> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Display::fmt(&self.live(), f)
            }
        }
    };
}

handle!(
    /// An operation.
    Op(OperationRef<'c, 'c>),
    has_erased_op
);
handle!(
    /// An op's result or a block's argument.
    Value(melior::ir::Value<'c, 'c>),
    has_erased_value
);
handle!(
    /// A list of ops, which takes arguments.
    Block(BlockRef<'c, 'c>),
    has_erased_block
);

impl<'c> Op<'c> {
    /// For MLIR's C API.
    ///
    /// The pointer is good until the op is erased or its context frees IR.
    pub fn to_raw(self) -> mlir_sys::MlirOperation {
        self.live().to_raw()
    }

    pub fn name(self) -> String {
        text::of_identifier(self.live().name()).unwrap_or_default().to_owned()
    }

    pub fn location(self) -> Location<'c> {
        Location(self.live().location())
    }

    pub fn attribute(self, name: &str) -> Option<Attribute<'c>> {
        let name = StringRef::new(name).to_raw();
        // SAFETY: the op is live. melior's own method allocates an error for each attribute that is absent.
        unsafe { Attribute::from_option_raw(mlir_sys::mlirOperationGetAttributeByName(self.to_raw(), name)) }
    }

    /// The attribute `name`, if that is a string.
    pub fn text(self, name: &str) -> Option<&'c str> {
        text::of_attribute(self.attribute(name)?)
    }

    pub fn set_attribute(self, name: &str, attribute: Attribute<'c>) {
        self.epoch.memos.ops.forget(self.to_raw().ptr);
        let name = StringRef::new(name).to_raw();
        // SAFETY: the op is live, and the name is copied.
        unsafe { mlir_sys::mlirOperationSetAttributeByName(self.to_raw(), name, attribute.to_raw()) }
    }

    /// An error at this op, whose message goes on from the op's name.
    pub fn error(self, predicate: impl fmt::Display) -> Diagnostic {
        Diagnostic::error(format!("`{}` {predicate}", self.name())).at(self)
    }

    pub fn operand(self, index: usize) -> Value<'c> {
        Value::new(self.live().operand(index).expect("the op has this operand"), self.epoch)
    }

    pub fn operands(self) -> Values<'c> {
        self.live().operands().map(|operand| Value::new(operand, self.epoch)).collect()
    }

    pub fn set_operand(self, index: usize, value: Value<'c>) {
        assert!(index < self.live().operand_count(), "the op has this operand");
        // SAFETY: both are live, and the index is in range.
        unsafe { mlir_sys::mlirOperationSetOperand(self.to_raw(), index as isize, value.live_in(self.epoch).to_raw()) }
    }

    pub fn set_operands(self, values: &[Value<'c>]) {
        let values: Vec<_> = values.iter().map(|value| value.live_in(self.epoch).to_raw()).collect();
        // SAFETY: all are live, and the list is copied.
        unsafe { mlir_sys::mlirOperationSetOperands(self.to_raw(), values.len() as isize, values.as_ptr()) }
    }

    /// The first result.
    pub fn result(self) -> Value<'c> {
        Value::new(self.live().result(0).expect("the op has a result").into(), self.epoch)
    }

    pub fn results(self) -> Values<'c> {
        self.live().results().map(|result| Value::new(result.into(), self.epoch)).collect()
    }

    /// The blocks that a branch may go to.
    pub fn successors(self) -> Vec<Block<'c>> {
        self.live().successors().map(|block| Block::new(block, self.epoch)).collect()
    }

    /// Where a terminator may go, and the arguments that it hands to each block.
    pub fn edges(self) -> Vec<(Block<'c>, Values<'c>)> {
        let successors = self.successors();
        let conditions = usize::from(successors.len() == 2);
        let mut arguments = self.operands().into_iter().skip(conditions);
        let edge = |block: Block<'c>| (block, arguments.by_ref().take(block.live().argument_count()).collect());
        successors.into_iter().map(edge).collect()
    }

    /// The blocks of all the op's regions.
    pub fn blocks(self) -> Vec<Block<'c>> {
        let chain = |first| std::iter::successors(first, |block: &BlockRef<'c, 'c>| block.next_in_region());
        let op = self.live();
        op.regions().flat_map(|region| chain(region.first_block())).map(|block| Block::new(block, self.epoch)).collect()
    }

    /// The first block of the op's first region.
    pub fn body(self) -> Block<'c> {
        let body = self.live().first_region().and_then(|region| region.first_block());
        Block::new(body.expect("the op has a body"), self.epoch)
    }

    /// The block that holds the op.
    pub fn block(self) -> Block<'c> {
        Block::new(self.live().block().expect("the op is in a block"), self.epoch)
    }

    pub fn next(self) -> Option<Self> {
        // A module is in no block, and MLIR would not check.
        let op = self.live();
        op.block()?;
        op.next_in_block().map(|next| Self::new(next, self.epoch))
    }

    /// All ops inside this one, in program order, each before those that it holds.
    pub fn nested(self) -> Vec<Self> {
        let children = |op: Self| op.blocks().into_iter().flat_map(Block::ops).rev();
        let mut pending: Vec<_> = children(self).collect();
        let mut all = Vec::with_capacity(pending.len());
        while let Some(op) = pending.pop() {
            all.push(op);
            if op.live().region_count() > 0 {
                pending.extend(children(op));
            }
        }
        all
    }

    pub fn move_before(self, other: Self) {
        self.check_move(other.block());
        if self != other {
            // SAFETY: both are live, and in blocks.
            unsafe { mlir_sys::mlirOperationMoveBefore(self.to_raw(), other.to_raw()) }
        }
    }

    pub(super) fn move_to_end(self, block: Block<'c>) {
        self.check_move(block);
        let (op, block) = (self.to_raw(), block.live().to_raw());
        // SAFETY: both are live, and the op is handed straight to its new owner.
        unsafe {
            mlir_sys::mlirOperationRemoveFromParent(op);
            mlir_sys::mlirBlockAppendOwnedOperation(block, op);
        }
    }

    /// A module has an owner of its own, and an op inside itself would have none.
    fn check_move(self, destination: Block<'c>) {
        self.block();
        let holder = destination.live_in(self.epoch).parent_operation();
        if self.live().region_count() > 0 {
            let mut holders = std::iter::successors(holder, |op| op.parent_operation());
            assert!(holders.all(|holder| Self::new(holder, self.epoch) != self), "an op is moved into itself");
        }
    }

    pub fn is_unused(self) -> bool {
        self.results().iter().all(|result| !result.is_used())
    }

    /// Removes an op whose results are unused, with all that it holds. Their handles can then only be compared.
    pub fn erase(self) {
        self.block();
        assert!(self.is_unused(), "{} is erased while in use", self.name());
        // SAFETY: the op is live, and its block owns it.
        let was_unused = unsafe { self.epoch.erase_op(self.to_raw()) };
        assert!(was_unused, "something inside {} is erased while in use", self.name());
    }

    /// Puts `values` in place of the results, and erases the op.
    pub fn replace(self, values: &[Value<'c>]) {
        for (result, &value) in self.results().into_iter().zip(values) {
            result.replace_with(value);
        }
        self.erase();
    }
}

impl Place for Op<'_> {
    fn spans(&self) -> Vec<Span> {
        self.location().spans()
    }
}

impl<'c> Value<'c> {
    pub fn ty(self) -> Type {
        self.checked_type().expect("values have our types")
    }

    /// The type, unless it is none of ours.
    pub fn checked_type(self) -> Option<Type> {
        let ty = self.mlir_type();
        self.epoch.memos.types.get(ty.to_raw().ptr, || Type::from_mlir(ty))
    }

    /// For back ends, which go on into dialects that this crate does not know.
    pub fn mlir_type(self) -> melior::ir::Type<'c> {
        self.live().r#type()
    }

    pub fn scalar(self) -> Scalar {
        self.ty().scalar
    }

    /// The op that gives the value, unless it is a block's argument.
    pub fn definition(self) -> Option<Op<'c>> {
        let value = self.live();
        if !value.is_operation_result() {
            return None;
        }
        // SAFETY: the value is live, and is a result.
        Some(Op::new(unsafe { OperationRef::from_raw(mlir_sys::mlirOpResultGetOwner(value.to_raw())) }, self.epoch))
    }

    /// Which of its op's results the value is, unless it is a block's argument.
    pub fn result_index(self) -> Option<usize> {
        melior::ir::operation::OperationResult::try_from(self.live()).ok().map(|result| result.result_number())
    }

    /// The block in which the value comes to be.
    pub fn block(self) -> Block<'c> {
        if let Some(op) = self.definition() {
            return op.block();
        }
        // SAFETY: the value is live, and is an argument.
        Block::new(unsafe { BlockRef::from_raw(mlir_sys::mlirBlockArgumentGetOwner(self.live().to_raw())) }, self.epoch)
    }

    /// A snapshot of the uses, each as the op and the index of its operand.
    pub fn uses(self) -> impl Iterator<Item = (Op<'c>, usize)> {
        self.walk_uses().collect::<SmallVec<[_; 4]>>().into_iter()
    }

    pub fn is_used(self) -> bool {
        self.walk_uses().next().is_some()
    }

    pub fn has_one_use(self) -> bool {
        self.walk_uses().take(2).count() == 1
    }

    /// It points into the IR, so it is private, and its callers change nothing while they hold it.
    fn walk_uses(self) -> impl Iterator<Item = (Op<'c>, usize)> {
        // SAFETY: the value is live.
        let mut next = unsafe { mlir_sys::mlirValueGetFirstUse(self.live().to_raw()) };
        std::iter::from_fn(move || {
            let current = next;
            if current.ptr.is_null() {
                return None;
            }
            // SAFETY: `current` is a use in the list of a live value.
            unsafe {
                next = mlir_sys::mlirOpOperandGetNextUse(current);
                let index = mlir_sys::mlirOpOperandGetOperandNumber(current) as usize;
                Some((Op::new(OperationRef::from_raw(mlir_sys::mlirOpOperandGetOwner(current)), self.epoch), index))
            }
        })
    }

    /// Makes every use of this value a use of `other`.
    pub fn replace_with(self, other: Self) {
        if self != other {
            // SAFETY: both values are live.
            unsafe { mlir_sys::mlirValueReplaceAllUsesOfWith(self.live().to_raw(), other.live_in(self.epoch).to_raw()) }
        }
    }
}

impl<'c> Block<'c> {
    /// A snapshot of the ops, so the block may change while they are visited.
    pub fn ops(self) -> Vec<Op<'c>> {
        let ops = std::iter::successors(self.live().first_operation(), |op| op.next_in_block());
        ops.map(|op| Op::new(op, self.epoch)).collect()
    }

    /// The same without the terminator.
    pub fn contents(self) -> Vec<Op<'c>> {
        let mut ops = self.ops();
        ops.pop();
        ops
    }

    pub fn first(self) -> Option<Op<'c>> {
        self.live().first_operation().map(|op| Op::new(op, self.epoch))
    }

    pub fn terminator(self) -> Op<'c> {
        Op::new(self.live().terminator().expect("the block is finished"), self.epoch)
    }

    pub fn arguments(self) -> Values<'c> {
        let block = self.live();
        let argument = |index| block.argument(index).ok().map(|argument| Value::new(argument.into(), self.epoch));
        (0..block.argument_count()).filter_map(argument).collect()
    }

    /// The op whose region holds the block.
    pub fn parent(self) -> Option<Op<'c>> {
        self.live().parent_operation().map(|op| Op::new(op, self.epoch))
    }

    /// Removes blocks that nothing else refers to, though they may refer to each other.
    pub fn erase_all(blocks: &[Self]) {
        let Some(epoch) = blocks.first().map(|block| block.epoch) else { return };
        // MLIR takes it for granted that a module has a body.
        let is_in_function = |block: &Self| block.parent().is_some_and(|parent| parent.live().block().is_some());
        assert!(blocks.iter().all(is_in_function), "a module's body is erased");
        // SAFETY: the blocks are live, and their regions own them.
        let were_unused =
            unsafe { epoch.erase_blocks(blocks.iter().map(|block| block.live_in(epoch).to_raw()).collect()) };
        assert!(were_unused, "a block, or one of its values, is erased while in use");
    }
}
