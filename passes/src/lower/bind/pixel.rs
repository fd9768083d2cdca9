//! What each `pixel` op becomes.

use mlirexpr_dialects::Diagnostic;
use mlirexpr_dialects::format::{Axis, SampleFormat, Shape};
use mlirexpr_dialects::ir::{Op, Scalar, Type, Value, Values};
use mlirexpr_dialects::operator::Operator;
use mlirexpr_dialects::ops::{FloatPredicate, Kernel, PROBED_EXIT, Pixel, Prim, PropertyType, Source};
use mlirexpr_dialects::settings::{Mode, Typing};

use super::images::Picture;
use super::number::{EXACT, Number, Rounding};
use super::operators::{self, Integers};
use super::stage::Stage;
use super::std_expr;

impl<'c> Stage<'_, '_, 'c> {
    pub fn value(&mut self, op: Op<'c>, pixel: Pixel, operands: &[Number<'c>]) -> Result<Number<'c>, Diagnostic> {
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
                let rules = self.std_rules.as_ref();
                if let Some(number) = rules.and_then(|rules| rules.apply(e, op, operator, operands, settings)) {
                    return Ok(number);
                }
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
                let extent = self.own_shape()?.extent(axis);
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
            Pixel::Constant { constant, clip } => self.images.described(clip)?.constant(e, constant),
            Pixel::Scale8 { clip } => self.images.described(clip)?.scale8(e, operands[0]),

            Pixel::Sample { source, dx, dy, dt, edge } => {
                let own = self.own_shape()?;
                let picture = self.images.source(source, 0, dt.unwrap_or(0))?;
                match source {
                    Source::Clip(clip) => same_size("this plane", clip, picture.shape, own)?,
                    Source::Plane { clip, .. } => {
                        same_size("a frame", clip, self.images.named_shape(clip, 0)?, self.images.named_shape(0, 0)?)?;
                    }
                    Source::Stage(_) => {}
                }
                picture.number(e, picture.covering(e, own, [dx, dy], edge.unwrap_or(settings.boundary))?, is_integer)
            }
            Pixel::Fetch { .. } if settings.mode == Mode::Properties => return Err(no_pixels()),
            Pixel::Fetch { source, plane, edge } => {
                let picture = self.images.source(source, plane.unwrap_or(0), 0)?;
                let place = [0, 1].map(|index| e.to_integer(operands[index], Rounding::HalvesToEven));
                let load = Kernel::Load { image: picture.id, edge: edge.unwrap_or(settings.boundary) };
                picture.number(e, e.value(load, &place, picture.shape.format.loaded_as()), is_integer)
            }

            Pixel::Property { clip, name } if self.totals.hides(clip, &name, self.index) => {
                Number::Float(e.value(Kernel::Total { name }, &[], Scalar::F32))
            }
            Pixel::HasProperty { clip, name } if self.totals.hides(clip, &name, self.index) => {
                Number::Truth(e.flag(true))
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

    pub fn sort(&mut self, op: Op<'c>, pixel: &Pixel, operands: &[Number<'c>]) {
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

    pub fn effect(&mut self, op: Op<'c>, pixel: Pixel, operands: &[Number<'c>]) -> Result<(), Diagnostic> {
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
            Pixel::Result if self.totals.only_measures(self.index) => {}
            Pixel::Result => self.store(op.operand(0))?,
            Pixel::SetProperty { name, stored_as } => {
                e.effect(Kernel::SetProperty { name, stored_as }, &[e.to_float(operands[0])]);
            }
            Pixel::DeleteProperty { name } => e.effect(Kernel::DeleteProperty { name }, &[]),
            Pixel::Reduce { name, .. } => e.effect(Kernel::Reduce { name }, &[e.to_float(operands[0])]),
            Pixel::Allocate { array, size } => e.effect(Kernel::Allocate { array, size: size as u32 }, &[]),
            Pixel::Resize { array } => self.arrays.resize(e, array, operands[0]),
            Pixel::SetElement { array } => self.arrays.write(e, array, operands[0], operands[1])?,
            Pixel::JumpBack => self.counter.jump_back(e, op, e.is_true(operands[0])),
            Pixel::Probe { subject, depth, text } => {
                let values: Values<'c> = op.operands().into_iter().map(|value| self.probed(value)).collect();
                e.effect(Kernel::Probe { subject, depth, text }, &values);
            }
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

    /// An old value as a probe takes it.
    fn probed(&self, value: Value<'c>) -> Value<'c> {
        let (e, number) = (&self.e, self.numbers[&value]);
        let wide = match self.types.is_integer(value) {
            true => e.cast(Prim::SIToFP, e.as_integer(number), Scalar::F64),
            false => e.cast(Prim::ExtF, e.to_float(number), Scalar::F64),
        };
        self.exits.get(&value).map_or(wide, |&exits| e.select(exits, e.float(Scalar::F64, PROBED_EXIT), wide))
    }

    /// An old value as a sample of `target`.
    fn sample(&self, value: Value<'c>, target: Picture) -> Value<'c> {
        let (number, format) = (self.numbers[&value], target.shape.format);
        let keeps_bits = self.settings.typing == Typing::AkarinIntegers && format == SampleFormat::Integer(32);
        if keeps_bits && self.types.is_integer(value) {
            self.e.as_integer(number)
        } else if self.std_rules.is_some() {
            std_expr::to_sample(&self.e, number, format)
        } else {
            self.e.to_sample(number, format)
        }
    }

    fn own_plane(&self) -> Result<Picture, Diagnostic> {
        self.target.ok_or_else(|| self.no_own_pixel())
    }

    fn own_shape(&self) -> Result<Shape, Diagnostic> {
        self.shape.ok_or_else(|| self.no_own_pixel())
    }

    fn no_own_pixel(&self) -> Diagnostic {
        match self.settings.mode {
            Mode::Properties => no_pixels(),
            _ => Diagnostic::error("SingleExpr has no current pixel"),
        }
    }
}

fn no_pixels() -> Diagnostic {
    Diagnostic::error("Select and PropExpr read properties, and not pixels")
}

/// Refuses a clip in which `what` has another size than in clip 0.
fn same_size(what: &str, clip: usize, theirs: Shape, ours: Shape) -> Result<(), Diagnostic> {
    let [theirs, ours] = [theirs, ours].map(|each| (each.width, each.height));
    if theirs == ours {
        return Ok(());
    }
    let sizes = format!("{}x{} in clip {clip}, and {}x{} in clip 0", theirs.0, theirs.1, ours.0, ours.1);
    Err(Diagnostic::error(format!("the clips differ in size: {what} is {sizes}"))
        .about_clip(clip)
        .help("a clip of another size can be read only at absolute coordinates, as in `X Y y[]`"))
}
