//! Builds the `kernel` function of one stage, block for block.

use mlirexpr_dialects::cfg::Cfg;
use mlirexpr_dialects::format::Shape;
use mlirexpr_dialects::ir::{Block, Cursor, Location, Op, Scalar, Value, Values};
use mlirexpr_dialects::ops::{Flow, Kind, Pixel, Schedule};
use mlirexpr_dialects::settings::{Mode, Typing};
use mlirexpr_dialects::{Diagnostic, Settings};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::arrays::Arrays;
use super::images::{self, Images, Picture};
use super::loops::Counter;
use super::number::{Emitter, Number};
use super::std_expr::StdRules;
use super::totals::Totals;
use super::typing::Types;

/// Puts a bound copy of `old` in front of it.
pub fn bind<'c>(
    old: Op<'c>,
    index: usize,
    is_last: bool,
    images: &mut Images<'_, 'c>,
    totals: &Totals,
    settings: &Settings,
) -> Result<(), Diagnostic> {
    let cfg = Cfg::new(old);
    let order = cfg.reverse_postorder();
    let blocks: Vec<_> = order.iter().map(|&node| cfg.graph[node].ops()).collect();
    let ops: Vec<_> = blocks.iter().flatten().map(|&op| (op, op.kind())).collect();
    let types = Types::infer(&ops, settings);

    let target = match settings.mode {
        Mode::Pixel if totals.only_measures(index) => None,
        Mode::Pixel if is_last => Some(images.output(0)?),
        Mode::Pixel => Some(images.buffer()?),
        Mode::Frame | Mode::Properties => None,
    };
    let shape = (settings.mode == Mode::Pixel).then(|| images.output_shape(0)).transpose()?;
    let is_prefilled = !totals.only_measures(index) && prefill(old, &ops, &types, target, images)?;

    let e = Emitter::new(images.builder());
    e.before(old);
    let Kind::Flow(Flow::Function { sym_name, .. }) = old.kind() else { unreachable!("a stage is a function") };
    let schedule = shape.map_or(Schedule::SINGLE, images::schedule);
    let mut stage = Stage {
        function: e.function(&sym_name, Some(schedule), &[], &[]),
        arrays: Arrays::declared_in(&ops, settings.mode)?,
        counter: Counter::new(&ops, &cfg, settings),
        std_rules: (settings.typing == Typing::Std).then(|| StdRules::of(&ops)),
        numbers: FxHashMap::default(),
        exits: FxHashMap::default(),
        blocks: FxHashMap::default(),
        endings: Vec::new(),
        e,
        settings,
        images,
        index,
        totals,
        types,
        shape,
        target,
        is_prefilled,
    };
    let mut ops = ops.into_iter();
    for (&node, block) in order.iter().zip(&blocks) {
        stage.enter(cfg.graph[node], cfg.predecessors(node).count());
        for (op, kind) in ops.by_ref().take(block.len()) {
            stage.e.locate(op.location());
            stage.op(op, kind).map_err(|error| error.at(op))?;
        }
    }
    stage.add_jumps();
    if !is_last {
        images.publish(target);
    }
    Ok(())
}

/// Fills in advance each plane in which the stage may leave a pixel unwritten, and says whether `target` is one.
fn prefill<'c>(
    function: Op<'c>,
    ops: &[(Op<'c>, Kind)],
    types: &Types<'c>,
    target: Option<Picture>,
    images: &mut Images<'_, 'c>,
) -> Result<bool, Diagnostic> {
    let writes = |plane| ops.iter().any(|(_, kind)| *kind == Pixel::Write { plane }.into());
    if let Some(target) = target {
        // With no other write, a pixel that exits can simply store the background itself.
        let exits = ops.iter().any(|(op, kind)| *kind == Pixel::Result.into() && types.may_exit(op.operand(0)));
        return if exits && writes(None) { images.prefill(function, target, 0).map(|()| true) } else { Ok(false) };
    }
    for plane in 0.. {
        let Ok(shape) = images.output_shape(plane) else { break };
        if writes(Some(plane)) || shape != images.input_shape(0, plane)? {
            let output = images.output(plane)?;
            images.prefill(function, output, plane)?;
        }
    }
    Ok(false)
}

pub struct Stage<'s, 'm, 'c> {
    pub e: Emitter<'c>,
    pub function: Op<'c>,
    pub settings: &'s Settings,
    pub images: &'s mut Images<'m, 'c>,
    /// How many stages come before it.
    pub index: usize,
    pub totals: &'s Totals,
    /// The plane that an `Expr` computes.
    pub shape: Option<Shape>,
    /// Where its pixels go, unless it only measures.
    pub target: Option<Picture>,
    pub is_prefilled: bool,
    pub types: Types<'c>,
    pub std_rules: Option<StdRules<'c>>,
    pub arrays: Arrays,
    pub counter: Counter<'c>,
    /// What stands for each old value.
    pub numbers: FxHashMap<Value<'c>, Number<'c>>,
    /// The flag beside each old value that may be `^exit^`.
    pub exits: FxHashMap<Value<'c>, Value<'c>>,
    blocks: FxHashMap<Block<'c>, Block<'c>>,
    endings: Vec<Ending<'c>>,
}

/// A jump or branch, which waits until its targets exist and their arguments are settled.
struct Ending<'c> {
    cursor: Cursor<'c>,
    location: Location<'c>,
    condition: Option<Value<'c>>,
    /// Each old target, its new arguments, and the loop counter.
    edges: Vec<(Block<'c>, Values<'c>, Option<Value<'c>>)>,
}

impl<'c> Stage<'_, '_, 'c> {
    fn enter(&mut self, old: Block<'c>, edges: usize) {
        let e = &self.e;
        let new = if self.blocks.is_empty() { self.function.body() } else { e.block(self.function) };
        self.blocks.insert(old, new);
        e.enter(new);
        for argument in old.arguments() {
            let add = |scalar: Scalar| e.add_argument(new, scalar.into());
            let number = match self.form_of(argument) {
                Scalar::Bool => Number::Truth(add(Scalar::Bool)),
                Scalar::I32 => Number::Integer(add(Scalar::I32)),
                _ => Number::Float(add(Scalar::F32)),
            };
            self.numbers.insert(argument, number);
            if self.types.may_exit(argument) {
                self.exits.insert(argument, add(Scalar::Bool));
            }
        }
        self.counter.enter(e, old, new, edges);
    }

    /// The type of the argument that stands for an old block's.
    fn form_of(&self, argument: Value<'c>) -> Scalar {
        match argument.scalar() {
            Scalar::F32 if self.types.is_integer(argument) => Scalar::I32,
            scalar => scalar,
        }
    }

    fn leave(&mut self, terminator: Op<'c>, condition: Option<Number<'c>>) {
        let e = &self.e;
        let mut edges = Vec::new();
        for (index, (target, values)) in terminator.edges().into_iter().enumerate() {
            let mut arguments = Values::new();
            for (value, argument) in values.into_iter().zip(target.arguments()) {
                let number = self.numbers[&value];
                arguments.push(match self.form_of(argument) {
                    Scalar::Bool => e.is_true(number),
                    Scalar::I32 => e.as_integer(number),
                    _ => e.to_float(number),
                });
                arguments.extend(self.types.may_exit(argument).then(|| self.exit_flag(value)));
            }
            edges.push((target, arguments, self.counter.leave(e, terminator.block(), index, target)));
        }
        let condition = condition.map(|condition| e.is_true(condition));
        self.endings.push(Ending { cursor: e.cursor(), location: e.location(), condition, edges });
    }

    fn add_jumps(&mut self) {
        for Ending { cursor, location, condition, mut edges } in std::mem::take(&mut self.endings) {
            for (target, arguments, left) in &mut edges {
                arguments.extend(left.filter(|_| self.counter.is_argument_of(*target)));
            }
            let edge = |index: usize| (self.blocks[&edges[index].0], &edges[index].1[..]);
            self.e.move_to(cursor);
            self.e.locate(location);
            match condition {
                Some(condition) => self.e.branch(condition, [edge(0), edge(1)]),
                None => self.e.jump(edge(0).0, edge(0).1),
            }
        }
    }

    fn op(&mut self, op: Op<'c>, kind: Kind) -> Result<(), Diagnostic> {
        let unexpected = || Diagnostic::error(format!("`bind` takes `pixel` IR in SSA form, and not `{}`", op.name()));
        let operands = op.operands().iter().map(|value| self.numbers.get(value).copied()).collect::<Option<_>>();
        let operands: SmallVec<[_; 4]> = operands.ok_or_else(unexpected)?;
        match kind {
            Kind::Flow(Flow::Jump | Flow::Branch) => self.leave(op, (kind == Flow::Branch.into()).then(|| operands[0])),
            Kind::Flow(Flow::Return) => self.e.effect(Flow::Return, &[]),
            Kind::Flow(Flow::Poison) => _ = self.numbers.insert(op.result(), Number::IntegerLiteral(0)),
            Kind::Pixel(Pixel::Get { .. } | Pixel::Set { .. }) => return Err(unexpected()),
            Kind::Pixel(pixel @ (Pixel::Sort | Pixel::ArgSort)) => self.sort(op, &pixel, &operands),
            Kind::Pixel(pixel) if op.results().is_empty() => self.effect(op, pixel, &operands)?,
            Kind::Pixel(pixel) => {
                let number = self.value(op, pixel, &operands)?;
                self.numbers.insert(op.result(), number);
            }
            _ => return Err(unexpected()),
        }
        Ok(())
    }

    pub fn exit_flag(&self, value: Value<'c>) -> Value<'c> {
        self.exits.get(&value).copied().unwrap_or_else(|| self.e.flag(false))
    }
}
