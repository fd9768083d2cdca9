//! Builds the `kernel` function of one stage, block for block.

use mlirexpr_dialects::format::{Axis, SampleFormat};
use mlirexpr_dialects::ir::{Block, Cursor, Location, Op, Scalar, Type, Value, Values};
use mlirexpr_dialects::operator::Operator;
use mlirexpr_dialects::ops::{FloatPredicate, Flow, Kernel, Kind, Pixel, Prim, PropertyType, Rate, Schedule, Source};
use mlirexpr_dialects::settings::{Mode, Typing};
use mlirexpr_dialects::{Diagnostic, Settings};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::arrays::Arrays;
use super::images::{Images, Picture};
use super::loops::Counter;
use super::number::{EXACT, Emitter, Number, Rounding};
use super::operators::{self, Integers};
use super::typing::Types;
use crate::analysis::cfg::Cfg;

/// Puts a bound copy of `old` in front of it.
pub fn bind<'c>(
    old: Op<'c>,
    is_last: bool,
    images: &mut Images<'_, 'c>,
    settings: &Settings,
) -> Result<(), Diagnostic> {
    let cfg = Cfg::new(old);
    let order = cfg.reverse_postorder();
    let blocks: Vec<_> = order.iter().map(|&node| cfg.graph[node].ops()).collect();
    let ops: Vec<_> = blocks.iter().flatten().map(|&op| (op, op.kind())).collect();
    let types = Types::infer(&ops, settings);

    let target = match settings.mode {
        Mode::Pixel if is_last => Some(images.output(0)?),
        Mode::Pixel => Some(images.buffer()?),
        Mode::Frame | Mode::Properties => None,
    };
    let is_prefilled = prefill(old, &ops, &types, target, images)?;

    let e = Emitter::new(images.builder());
    e.before(old);
    let Kind::Flow(Flow::Function { sym_name, .. }) = old.kind() else { unreachable!("a stage is a function") };
    let schedule = target.map_or(Schedule { rate: Rate::Frame, width: 1, height: 1 }, Picture::schedule);
    let mut stage = Stage {
        function: e.function(&sym_name, Some(schedule), &[], &[]),
        arrays: Arrays::declared_in(&ops, settings.mode)?,
        counter: Counter::new(&ops, &cfg, settings),
        numbers: FxHashMap::default(),
        exits: FxHashMap::default(),
        blocks: FxHashMap::default(),
        endings: Vec::new(),
        e,
        settings,
        images,
        types,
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
    if let Some(buffer) = target.filter(|_| !is_last) {
        images.publish(buffer);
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

struct Stage<'s, 'm, 'c> {
    e: Emitter<'c>,
    function: Op<'c>,
    settings: &'s Settings,
    images: &'s mut Images<'m, 'c>,
    /// Where the pixels of an `Expr` go.
    target: Option<Picture>,
    is_prefilled: bool,
    types: Types<'c>,
    arrays: Arrays,
    counter: Counter<'c>,
    /// What stands for each old value.
    numbers: FxHashMap<Value<'c>, Number<'c>>,
    /// The flag beside each old value that may be `^exit^`.
    exits: FxHashMap<Value<'c>, Value<'c>>,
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

    fn value(&mut self, op: Op<'c>, pixel: Pixel, operands: &[Number<'c>]) -> Result<Number<'c>, Diagnostic> {
        let (e, settings) = (&self.e, self.settings);
        let is_integer = self.types.is_integer(op.result());
        let floats = || operands.iter().map(|&operand| e.to_float(operand)).collect::<Values<'c>>();
        // A count below `limit`, as the language types it.
        let count = |kernel: Kernel, limit: u32| {
            let number = Number::Integer(e.value(kernel, &[], Scalar::I32));
            if is_integer || limit <= EXACT { number } else { Number::Float(e.to_float(number)) }
        };
        Ok(match pixel {
            Pixel::Number { integer: Some(integer), .. } if is_integer => Number::IntegerLiteral(integer),
            Pixel::Number { value, .. } => Number::literal(value),
            Pixel::Apply { operator } => {
                if operator == Operator::Select && self.types.may_exit(op.result()) {
                    let [then, otherwise] = [1, 2].map(|arm| self.exit_flag(op.operand(arm)));
                    self.exits.insert(op.result(), e.select(e.is_true(operands[0]), then, otherwise));
                }
                let all_integers = op.operands().into_iter().all(|operand| self.types.is_integer(operand));
                operators::apply(
                    e,
                    operator,
                    operands,
                    Integers { operands: all_integers, result: is_integer },
                    settings,
                )
            }
            Pixel::AsFloat => match operands[0] {
                truth @ Number::Truth(_) => truth,
                other => Number::Float(e.to_float(other)),
            },
            Pixel::Truth => Number::Truth(e.is_true(operands[0])),
            Pixel::ArgMin | Pixel::ArgMax if operands.is_empty() => {
                return Err(Diagnostic::error("there is no value to choose from"));
            }
            Pixel::ArgMin => operators::index_of_best(e, &floats(), FloatPredicate::Less, Prim::MinF),
            Pixel::ArgMax => operators::index_of_best(e, &floats(), FloatPredicate::Greater, Prim::MaxF),
            Pixel::Exit => {
                self.exits.insert(op.result(), e.flag(true));
                Number::literal(f32::NAN)
            }

            Pixel::Position { axis } => {
                let extent = self.own_plane()?.shape.extent(axis);
                count(if axis == Axis::X { Kernel::Column } else { Kernel::Row }, extent)
            }
            Pixel::Frame => count(Kernel::Frame { limit: settings.frames }, settings.frames),
            Pixel::Size { axis, clip, plane } => {
                let plane = plane.unwrap_or(0);
                let shape = match clip {
                    None if settings.mode != Mode::Properties => self.images.output_shape(plane),
                    _ => self.images.input_shape(clip.unwrap_or(0), plane),
                };
                let extent = shape?.extent(axis);
                if is_integer { Number::IntegerLiteral(extent as i32) } else { Number::literal(extent as f32) }
            }

            Pixel::Sample { source, dx, dy, edge } => {
                let own = self.own_plane()?;
                let picture = self.images.source(source, 0)?;
                same_size(source, picture, own)?;
                picture.number(e, picture.tap(e, dx, dy, edge.unwrap_or(settings.boundary)), is_integer)
            }
            Pixel::Fetch { .. } if settings.mode == Mode::Properties => return Err(no_pixels()),
            Pixel::Fetch { source, plane, edge } => {
                let picture = self.images.source(source, plane.unwrap_or(0))?;
                let place = [0, 1].map(|index| e.to_integer(operands[index], Rounding::HalvesToEven));
                let load = Kernel::Load { image: picture.id, edge: edge.unwrap_or(settings.boundary) };
                picture.number(e, e.value(load, &place, picture.shape.format.loaded_as()), is_integer)
            }

            Pixel::Property { clip, name } => {
                self.images.clip(clip)?;
                let value = e.value(Kernel::Property { clip, name: name.clone() }, &[], Scalar::F32);
                Number::Float(match settings.mode {
                    Mode::Properties => {
                        e.select(e.value(Kernel::HasProperty { clip, name }, &[], Scalar::Bool), value, e.f32(0.0))
                    }
                    Mode::Pixel | Mode::Frame => value,
                })
            }
            Pixel::HasProperty { clip, name } => {
                self.images.clip(clip)?;
                Number::Truth(e.value(Kernel::HasProperty { clip, name }, &[], Scalar::Bool))
            }
            Pixel::Element { array } => self.arrays.read(e, array, operands[0])?,
            other => unreachable!("{other:?} does not give one value"),
        })
    }

    fn sort(&mut self, op: Op<'c>, pixel: &Pixel, operands: &[Number<'c>]) {
        let (kernel, scalar, number): (_, _, fn(_) -> _) = match pixel {
            Pixel::Sort => (Kernel::Sort, Scalar::F32, Number::Float),
            _ => (Kernel::ArgSort, Scalar::I32, Number::Integer),
        };
        if !operands.is_empty() {
            let e = &self.e;
            // akarin, which has `argsort` only in `Select` and `PropExpr`, ranks the later of two equals as the less.
            let backwards = *pixel == Pixel::ArgSort && self.settings.mode == Mode::Properties;
            let mut floats: Values<'c> = operands.iter().map(|&operand| e.to_float(operand)).collect();
            if backwards {
                floats.reverse();
            }
            let sorted = e.create(kernel, &floats, &vec![Type::from(scalar); floats.len()]).results().into_iter();
            let mirrored = |index| e.prim(Prim::SubI, &[e.int(Scalar::I32, floats.len() as i64 - 1), index]);
            let sorted = sorted.map(|value| number(if backwards { mirrored(value) } else { value }));
            self.numbers.extend(op.results().into_iter().zip(sorted));
        }
    }

    fn effect(&mut self, op: Op<'c>, pixel: Pixel, operands: &[Number<'c>]) -> Result<(), Diagnostic> {
        let e = &self.e;
        match pixel {
            Pixel::Write { plane } => {
                let (target, rounding) = match plane {
                    Some(plane) => (self.images.output(plane)?, Rounding::HalvesToEven),
                    None => (self.own_plane()?, Rounding::TowardsZero),
                };
                let [x, y] = [1, 2].map(|index| e.to_integer(operands[index], rounding));
                e.effect(Kernel::Scatter { image: target.id }, &[self.sample(op.operand(0), target), x, y]);
            }
            Pixel::Result if self.settings.mode == Mode::Properties => {
                let result = Kernel::SetProperty { name: "result".to_owned(), stored_as: PropertyType::Float };
                e.effect(result, &[e.to_float(operands[0])]);
            }
            Pixel::Result => self.store(op.operand(0))?,
            Pixel::SetProperty { name, stored_as } => {
                e.effect(Kernel::SetProperty { name, stored_as }, &[e.to_float(operands[0])]);
            }
            Pixel::DeleteProperty { name } => e.effect(Kernel::DeleteProperty { name }, &[]),
            Pixel::Allocate { array, size } => e.effect(Kernel::Allocate { array, size: size as u32 }, &[]),
            Pixel::Resize { array } => self.arrays.resize(e, array, operands[0]),
            Pixel::SetElement { array } => self.arrays.write(e, array, operands[0], operands[1])?,
            Pixel::JumpBack => self.counter.jump_back(e, op, e.is_true(operands[0])),
            other => unreachable!("{other:?} gives a value"),
        }
        Ok(())
    }

    /// Writes the pixel's own result, unless it is `^exit^`.
    fn store(&mut self, result: Value<'c>) -> Result<(), Diagnostic> {
        let (e, target) = (&self.e, self.own_plane()?);
        let store = |sample| e.effect(Kernel::Store { image: target.id }, &[sample]);
        match self.exits.get(&result).copied() {
            None => store(self.sample(result, target)),
            Some(exits) if !self.is_prefilled => {
                let background = self.images.background(e, target, 0)?;
                store(e.select(exits, background, self.sample(result, target)));
            }
            Some(exits) if exits.as_constant() == Some(1) => {}
            Some(exits) => {
                let [writing, done] = [(); 2].map(|()| e.block(self.function));
                e.branch(exits, [(done, &[]), (writing, &[])]);
                e.enter(writing);
                store(self.sample(result, target));
                e.jump(done, &[]);
                e.enter(done);
            }
        }
        Ok(())
    }

    /// An old value as a sample of `target`.
    fn sample(&self, value: Value<'c>, target: Picture) -> Value<'c> {
        let (number, format) = (self.numbers[&value], target.shape.format);
        let keeps_bits = self.settings.typing == Typing::AkarinIntegers && format == SampleFormat::Integer(32);
        if keeps_bits && self.types.is_integer(value) {
            self.e.as_integer(number)
        } else {
            self.e.to_sample(number, format)
        }
    }

    fn exit_flag(&self, value: Value<'c>) -> Value<'c> {
        self.exits.get(&value).copied().unwrap_or_else(|| self.e.flag(false))
    }

    fn own_plane(&self) -> Result<Picture, Diagnostic> {
        self.target.ok_or_else(|| match self.settings.mode {
            Mode::Properties => no_pixels(),
            _ => Diagnostic::error("SingleExpr has no current pixel"),
        })
    }
}

fn no_pixels() -> Diagnostic {
    Diagnostic::error("Select and PropExpr read properties, and not pixels")
}

fn same_size(source: Source, picture: Picture, own: Picture) -> Result<(), Diagnostic> {
    let [theirs, ours] = [picture, own].map(|each| (each.shape.width, each.shape.height));
    match source {
        Source::Clip(clip) if theirs != ours => {
            let sizes = format!("{}x{} in clip {clip}, and {}x{} in clip 0", theirs.0, theirs.1, ours.0, ours.1);
            Err(Diagnostic::error(format!("the clips differ in size: this plane is {sizes}"))
                .help("a clip of another size can be read only at absolute coordinates, as in `X Y y[]`"))
        }
        _ => Ok(()),
    }
}
