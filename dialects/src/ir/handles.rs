//! Handles to ops, values and blocks.
//!
//! The `unsafe` here reaches the parts of MLIR's C API that melior leaves out,
//! and widens borrows of a handle to the life of the context. Each use relies
//! on the one rule of this layer: a handle names live IR.

use std::fmt;
use std::hash::{Hash, Hasher};

use melior::ir::operation::{OperationLike, OperationMutLike, OperationRefMut};
use melior::ir::{BlockLike, BlockRef, OperationRef, RegionLike, ValueLike};
use smallvec::SmallVec;

use super::{Location, Scalar, Type, text};
use crate::ops::{Flow, Kind, Prim, Schedule};

pub type Values<'c> = SmallVec<[Value<'c>; 4]>;

macro_rules! handle {
    ($(#[$doc:meta])* $name:ident($inner:ty)) => {
        $(#[$doc])*
        #[derive(Clone, Copy)]
        pub struct $name<'c>(pub(super) $inner);

        impl<'c> $name<'c> {
            /// For back ends, which go on into dialects that this crate does not know.
            pub fn mlir(self) -> $inner {
                self.0
            }
        }

        impl<'c> From<$inner> for $name<'c> {
            fn from(inner: $inner) -> Self {
                Self(inner)
            }
        }

        impl PartialEq for $name<'_> {
            fn eq(&self, other: &Self) -> bool {
                self.0.to_raw().ptr == other.0.to_raw().ptr
            }
        }

        impl Eq for $name<'_> {}

        impl Hash for $name<'_> {
            fn hash<H: Hasher>(&self, state: &mut H) {
                self.0.to_raw().ptr.hash(state);
            }
        }

        impl fmt::Debug for $name<'_> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Display::fmt(&self.0, f)
            }
        }
    };
}

handle!(
    /// An operation.
    Op(OperationRef<'c, 'c>)
);
handle!(
    /// An op's result or a block's argument.
    Value(melior::ir::Value<'c, 'c>)
);
handle!(
    /// A list of ops, which takes arguments.
    Block(BlockRef<'c, 'c>)
);

impl<'c> Op<'c> {
    pub(super) fn from_raw(raw: mlir_sys::MlirOperation) -> Self {
        // SAFETY: callers pass an op that MLIR has just returned.
        Self(unsafe { OperationRef::from_raw(raw) })
    }

    fn edit(self) -> OperationRefMut<'c, 'c> {
        // SAFETY: the op is live, and no Rust reference points into it.
        unsafe { OperationRefMut::from_raw(self.0.to_raw()) }
    }

    /// What the op is, with its attributes.
    pub fn kind(self) -> Kind {
        text::of_identifier(self.0.name()).and_then(|name| Kind::decode(name, self)).unwrap_or(Kind::Foreign)
    }

    pub fn name(self) -> String {
        text::of_identifier(self.0.name()).unwrap_or_default().to_owned()
    }

    /// When a `kernel` function runs. Anything else counts as running once a frame, on one pixel.
    pub fn schedule(self) -> Schedule {
        match self.kind() {
            Kind::Flow(Flow::Function { schedule: Some(schedule), .. }) => schedule,
            _ => Schedule::SINGLE,
        }
    }

    pub fn location(self) -> Location<'c> {
        Location(self.0.location())
    }

    pub fn attribute(self, name: &str) -> Option<melior::ir::Attribute<'c>> {
        let name = melior::StringRef::new(name).to_raw();
        // SAFETY: the op is live. melior's own method allocates an error for each attribute that is absent.
        unsafe {
            melior::ir::Attribute::from_option_raw(mlir_sys::mlirOperationGetAttributeByName(self.0.to_raw(), name))
        }
    }

    /// The attribute `name`, if that is a string.
    pub fn text(self, name: &str) -> Option<&'c str> {
        text::of_attribute(self.attribute(name)?)
    }

    pub fn set_attribute(self, name: &str, attribute: melior::ir::Attribute<'c>) {
        self.edit().set_attribute(name, attribute);
    }

    /// An error at this op, whose message goes on from the op's name.
    pub fn error(self, predicate: impl fmt::Display) -> crate::Diagnostic {
        crate::Diagnostic::error(format!("`{}` {predicate}", self.name())).at(self)
    }

    pub fn operand(self, index: usize) -> Value<'c> {
        Value(self.0.operand(index).expect("the op has this operand"))
    }

    pub fn operands(self) -> Values<'c> {
        self.0.operands().map(Value).collect()
    }

    pub fn set_operand(self, index: usize, value: Value<'c>) {
        self.edit().set_operand(index, value.0);
    }

    pub fn set_operands(self, values: &[Value<'c>]) {
        self.edit().set_operands(&values.iter().map(|value| value.0).collect::<Vec<_>>());
    }

    /// The first result.
    pub fn result(self) -> Value<'c> {
        Value(self.0.result(0).expect("the op has a result").into())
    }

    pub fn results(self) -> Values<'c> {
        self.0.results().map(|result| Value(result.into())).collect()
    }

    /// The blocks that a branch may go to.
    pub fn successors(self) -> Vec<Block<'c>> {
        self.0.successors().map(Block).collect()
    }

    /// Where a terminator may go, and the arguments that it hands to each block.
    pub fn edges(self) -> Vec<(Block<'c>, Values<'c>)> {
        let successors = self.successors();
        let conditions = usize::from(successors.len() == 2);
        let mut arguments = self.operands().into_iter().skip(conditions);
        let edge = |block: Block<'c>| (block, arguments.by_ref().take(block.0.argument_count()).collect());
        successors.into_iter().map(edge).collect()
    }

    /// The blocks of all the op's regions.
    pub fn blocks(self) -> Vec<Block<'c>> {
        let chain = |first| std::iter::successors(first, |block: &BlockRef<'c, 'c>| block.next_in_region());
        self.0.regions().flat_map(|region| chain(region.first_block())).map(Block).collect()
    }

    /// The first block of the op's first region.
    pub fn body(self) -> Block<'c> {
        Block(self.0.first_region().and_then(|region| region.first_block()).expect("the op has a body"))
    }

    /// The block that holds the op.
    pub fn block(self) -> Block<'c> {
        Block(self.0.block().expect("the op is in a block"))
    }

    pub fn next(self) -> Option<Self> {
        self.0.next_in_block().map(Self)
    }

    /// All ops inside this one, in program order, each before those that it holds.
    pub fn nested(self) -> Vec<Self> {
        let children = |op: Self| op.blocks().into_iter().flat_map(Block::ops).rev();
        let mut pending: Vec<_> = children(self).collect();
        let mut all = Vec::with_capacity(pending.len());
        while let Some(op) = pending.pop() {
            all.push(op);
            if op.0.region_count() > 0 {
                pending.extend(children(op));
            }
        }
        all
    }

    pub fn move_before(self, other: Self) {
        self.edit().move_before(other.0);
    }

    pub fn is_unused(self) -> bool {
        self.results().iter().all(|result| !result.is_used())
    }

    /// Removes an op whose results are unused, with all that it holds.
    pub fn erase(self) {
        assert!(self.is_unused(), "{} is erased while in use", self.name());
        // SAFETY: the op is live and nothing refers to its results.
        unsafe { mlir_sys::mlirOperationDestroy(self.0.to_raw()) }
    }

    /// Puts `values` in place of the results, and erases the op.
    pub fn replace(self, values: &[Value<'c>]) {
        for (result, &value) in self.results().into_iter().zip(values) {
            result.replace_with(value);
        }
        self.erase();
    }
}

impl<'c> Value<'c> {
    pub fn ty(self) -> Type {
        self.checked_type().expect("values have our types")
    }

    /// The type, unless it is none of ours.
    pub fn checked_type(self) -> Option<Type> {
        Type::from_mlir(self.0.r#type())
    }

    pub fn scalar(self) -> Scalar {
        self.ty().scalar
    }

    /// The op that gives the value, unless it is a block's argument.
    pub fn definition(self) -> Option<Op<'c>> {
        // SAFETY: the value is live, and is a result.
        self.0.is_operation_result().then(|| Op::from_raw(unsafe { mlir_sys::mlirOpResultGetOwner(self.0.to_raw()) }))
    }

    /// Which of its op's results the value is, unless it is a block's argument.
    pub fn result_index(self) -> Option<usize> {
        melior::ir::operation::OperationResult::try_from(self.0).ok().map(|result| result.result_number())
    }

    /// The block in which the value comes to be.
    pub fn block(self) -> Block<'c> {
        match self.definition() {
            Some(op) => op.block(),
            // SAFETY: the value is live, and is an argument.
            None => Block(unsafe { BlockRef::from_raw(mlir_sys::mlirBlockArgumentGetOwner(self.0.to_raw())) }),
        }
    }

    /// The primitive that gives the value, and its operands.
    pub fn as_prim(self) -> Option<(Prim, Values<'c>)> {
        let op = self.definition()?;
        match op.kind() {
            Kind::Prim(prim) => Some((prim, op.operands())),
            _ => None,
        }
    }

    /// The bit pattern of a constant, or of each lane of a constant vector.
    pub fn as_constant(self) -> Option<u64> {
        match self.definition()?.kind() {
            Kind::Constant(bits) => Some(bits),
            _ => None,
        }
    }

    pub fn is_poison(self) -> bool {
        self.definition().is_some_and(|op| op.kind() == Flow::Poison.into())
    }

    /// The signed value of an integer constant.
    pub fn as_integer(self) -> Option<i64> {
        let scalar = Some(self.scalar()).filter(|scalar| !scalar.is_float())?;
        Some(scalar.signed(self.as_constant()?))
    }

    pub fn as_float(self) -> Option<f64> {
        let scalar = Some(self.scalar()).filter(|scalar| scalar.is_float())?;
        Some(scalar.decode(self.as_constant()?))
    }

    /// Each use, as the op and the index of its operand.
    pub fn uses(self) -> impl Iterator<Item = (Op<'c>, usize)> {
        // SAFETY: the value is live.
        let mut next = unsafe { mlir_sys::mlirValueGetFirstUse(self.0.to_raw()) };
        std::iter::from_fn(move || {
            let current = Some(next).filter(|operand| !operand.ptr.is_null())?;
            // SAFETY: `current` is a use in the list of a live value.
            unsafe {
                next = mlir_sys::mlirOpOperandGetNextUse(current);
                let index = mlir_sys::mlirOpOperandGetOperandNumber(current) as usize;
                Some((Op::from_raw(mlir_sys::mlirOpOperandGetOwner(current)), index))
            }
        })
    }

    pub fn is_used(self) -> bool {
        self.uses().next().is_some()
    }

    pub fn has_one_use(self) -> bool {
        self.uses().take(2).count() == 1
    }

    /// Makes every use of this value a use of `other`.
    pub fn replace_with(self, other: Self) {
        if self != other {
            // SAFETY: both values are live.
            unsafe { mlir_sys::mlirValueReplaceAllUsesOfWith(self.0.to_raw(), other.0.to_raw()) }
        }
    }
}

impl<'c> Block<'c> {
    /// A snapshot of the ops, so the block may change while they are visited.
    pub fn ops(self) -> Vec<Op<'c>> {
        std::iter::successors(self.first(), |op| op.next()).collect()
    }

    /// The same without the terminator.
    pub fn contents(self) -> Vec<Op<'c>> {
        let mut ops = self.ops();
        ops.pop();
        ops
    }

    pub fn first(self) -> Option<Op<'c>> {
        self.0.first_operation().map(Op)
    }

    pub fn terminator(self) -> Op<'c> {
        Op(self.0.terminator().expect("the block is finished"))
    }

    pub fn arguments(self) -> Values<'c> {
        let argument = |index| self.0.argument(index).ok().map(|argument| Value(argument.into()));
        (0..self.0.argument_count()).filter_map(argument).collect()
    }

    /// The op whose region holds the block.
    pub fn parent(self) -> Option<Op<'c>> {
        self.0.parent_operation().map(Op)
    }

    /// Removes blocks that nothing else refers to, though they may refer to each other.
    pub fn erase_all(blocks: &[Self]) {
        // A region drops all references between its blocks before it frees any.
        let graveyard = melior::ir::Region::new();
        for block in blocks {
            // SAFETY: the block is live, and is handed straight to a new owner.
            if let Some(owned) = unsafe { block.0.detach() } {
                graveyard.append_block(owned);
            }
        }
    }
}
