//! Creates ops, blocks and functions.

use std::cell::Cell;
use std::mem::ManuallyDrop;

use melior::ir::attribute::{DenseI32ArrayAttribute, TypeAttribute};
use melior::ir::operation::{OperationBuilder, OperationLike};
use melior::ir::r#type::FunctionType;
use melior::ir::{Attribute, BlockLike, Identifier, Operation, Region, RegionLike, ValueLike};
use smallvec::SmallVec;

use super::epoch::Epoch;
use super::{Block, Context, Location, Op, Type, Value};
use crate::ops::{Flow, Kind, Schedule};

/// Where the next op goes.
#[derive(Clone, Copy, Debug)]
pub enum Cursor<'c> {
    End(Block<'c>),
    Before(Op<'c>),
}

impl<'c> Cursor<'c> {
    pub fn start_of(block: Block<'c>) -> Self {
        block.first().map_or(Self::End(block), Self::Before)
    }
}

/// Inserts ops at a cursor, and gives each the current location.
///
/// Its methods take `&self`, so that calls can nest as the expressions do.
pub struct Builder<'c> {
    context: &'c Context,
    epoch: &'c Epoch,
    cursor: Cell<Cursor<'c>>,
    location: Cell<Location<'c>>,
}

impl<'c> Builder<'c> {
    pub(super) fn new(context: &'c Context, block: Block<'c>) -> Self {
        let (cursor, location) = (Cell::new(Cursor::End(block)), Cell::new(Location::unknown(context)));
        Self { context, epoch: context.epoch(), cursor, location }
    }

    pub fn context(&self) -> &'c Context {
        self.context
    }

    pub fn cursor(&self) -> Cursor<'c> {
        self.cursor.get()
    }

    pub fn move_to(&self, cursor: Cursor<'c>) {
        self.cursor.set(cursor);
    }

    /// Goes on in front of `op`, with its location.
    pub fn before(&self, op: Op<'c>) {
        self.move_to(Cursor::Before(op));
        self.locate(op.location());
    }

    pub fn at_end(&self, block: Block<'c>) {
        self.move_to(Cursor::End(block));
    }

    pub fn at_start(&self, block: Block<'c>) {
        self.move_to(Cursor::start_of(block));
    }

    /// Builds elsewhere, and comes back.
    pub fn at<T>(&self, cursor: Cursor<'c>, build: impl FnOnce() -> T) -> T {
        let saved = self.cursor.replace(cursor);
        let built = build();
        self.move_to(saved);
        built
    }

    pub fn location(&self) -> Location<'c> {
        self.location.get()
    }

    pub fn locate(&self, location: Location<'c>) {
        self.location.set(location);
    }

    pub fn create(&self, kind: impl Into<Kind>, operands: &[Value<'c>], results: &[Type]) -> Op<'c> {
        self.insert(self.start(&kind.into(), operands, results))
    }

    /// Creates an op with one result.
    pub fn value(&self, kind: impl Into<Kind>, operands: &[Value<'c>], ty: impl Into<Type>) -> Value<'c> {
        self.create(kind, operands, &[ty.into()]).result()
    }

    /// Creates an op with no result.
    pub fn effect(&self, kind: impl Into<Kind>, operands: &[Value<'c>]) {
        self.create(kind, operands, &[]);
    }

    pub(super) fn insert(&self, op: OperationBuilder<'c>) -> Op<'c> {
        self.place(op.build().expect("an op with explicit types can be built"))
    }

    /// Inserts a deep copy of `op`, which uses the same outer values.
    pub fn copy(&self, op: Op<'c>) -> Op<'c> {
        self.place(Operation::clone(&op.live_in(self.epoch)))
    }

    /// Moves `op` to the cursor, with all that it holds. Handles to it stay good.
    pub fn adopt(&self, op: Op<'c>) {
        match self.cursor() {
            Cursor::Before(next) => op.move_before(next),
            Cursor::End(block) => op.move_to_end(block),
        }
    }

    /// Creates a function with one empty block. `pixel` functions have no schedule yet.
    pub fn function(&self, name: &str, schedule: Option<Schedule>, arguments: &[Type], results: &[Type]) -> Op<'c> {
        let signature = FunctionType::new(self.context.mlir(), &self.mlir_types(arguments), &self.mlir_types(results));
        let kind = Flow::Function { sym_name: name.to_owned(), schedule }.into();
        let op = self
            .start(&kind, &[], &[])
            .add_attributes(&[self.named("function_type", TypeAttribute::new(signature.into()))]);
        self.insert(op.add_regions([ManuallyDrop::into_inner(self.region(arguments).0)]))
    }

    /// Appends an empty block to a function.
    pub fn block(&self, function: Op<'c>) -> Block<'c> {
        let region = function.live_in(self.epoch).first_region().expect("a function has a region");
        Block::new(region.append_block(melior::ir::Block::new(&[])), self.epoch)
    }

    pub fn add_argument(&self, block: Block<'c>, ty: Type) -> Value<'c> {
        Value::new(block.live_in(self.epoch).add_argument(ty.to_mlir(self.context), self.location().0), self.epoch)
    }

    /// Changes a value's type in place. The caller updates its definition and uses.
    pub fn retype(&self, value: Value<'c>, ty: Type) {
        value.live_in(self.epoch).set_type(ty.to_mlir(self.context));
    }

    /// Gives `op` the attributes of `kind`, which is an op of the same name.
    pub fn set_attributes(&self, op: Op<'c>, kind: impl Into<Kind>) {
        let types: SmallVec<[_; 1]> = op.results().iter().map(|result| result.ty()).collect();
        let name = kind.into().encode(self.context, &types, &mut |name, attribute| op.set_attribute(name, attribute));
        assert_eq!(name, op.name());
    }

    pub fn jump(&self, target: Block<'c>, arguments: &[Value<'c>]) {
        self.insert(self.terminator(Flow::Jump, arguments, &[target]));
    }

    /// Goes to the first target if `condition` holds, and else to the second, each with its arguments.
    pub fn branch(&self, condition: Value<'c>, targets: [(Block<'c>, &[Value<'c>]); 2]) {
        let [(taken, taken_arguments), (other, other_arguments)] = targets;
        let operands = [&[condition], taken_arguments, other_arguments].concat();
        let sizes = [1, taken_arguments.len() as i32, other_arguments.len() as i32];
        let sizes = self.named("operandSegmentSizes", DenseI32ArrayAttribute::new(self.context.mlir(), &sizes));
        self.insert(self.terminator(Flow::Branch, &operands, &[taken, other]).add_attributes(&[sizes]));
    }

    pub(super) fn start(&self, kind: &Kind, operands: &[Value<'c>], results: &[Type]) -> OperationBuilder<'c> {
        let mut attributes = SmallVec::<[_; 6]>::new();
        let name =
            kind.encode(self.context, results, &mut |name, attribute| attributes.push(self.named(name, attribute)));
        self.state(name, operands, &[]).add_results(&self.mlir_types(results)).add_attributes(&attributes)
    }

    fn terminator(&self, flow: Flow, operands: &[Value<'c>], successors: &[Block<'c>]) -> OperationBuilder<'c> {
        self.state(Kind::from(flow).encode(self.context, &[], &mut |_, _| ()), operands, successors)
    }

    /// What it gives points into the IR, so it goes straight to [`Builder::insert`].
    pub(super) fn state(&self, name: &str, operands: &[Value<'c>], successors: &[Block<'c>]) -> OperationBuilder<'c> {
        let operands: SmallVec<[_; 4]> = operands.iter().map(|value| value.live_in(self.epoch)).collect();
        let state = OperationBuilder::new(name, self.location().0).add_operands(&operands);
        successors.iter().fold(state, |state, block| state.add_successors(&[&block.live_in(self.epoch)]))
    }

    /// A region of one empty block, which the caller gives to an op. On a panic it leaks, as handles may point into it.
    pub(super) fn region(&self, arguments: &[Type]) -> (ManuallyDrop<Region<'c>>, Block<'c>) {
        let arguments: Vec<_> = self.mlir_types(arguments).into_iter().map(|ty| (ty, self.location().0)).collect();
        let region = Region::new();
        let block = Block::new(region.append_block(melior::ir::Block::new(&arguments)), self.epoch);
        (ManuallyDrop::new(region), block)
    }

    fn place(&self, op: Operation<'c>) -> Op<'c> {
        // If the cursor is refused, the op leaks, as handles may point into its regions.
        let op = ManuallyDrop::new(op);
        let placed = match self.cursor() {
            Cursor::End(block) => block.live_in(self.epoch).append_operation(ManuallyDrop::into_inner(op)),
            Cursor::Before(next) => {
                next.block().live_in(self.epoch).insert_operation_before(next.live(), ManuallyDrop::into_inner(op))
            }
        };
        Op::new(placed, self.epoch)
    }

    fn mlir_types(&self, types: &[Type]) -> SmallVec<[melior::ir::Type<'c>; 2]> {
        types.iter().map(|ty| ty.to_mlir(self.context)).collect()
    }

    pub(super) fn named(&self, name: &str, attribute: impl Into<Attribute<'c>>) -> (Identifier<'c>, Attribute<'c>) {
        (Identifier::new(self.context.mlir(), name), attribute.into())
    }
}
