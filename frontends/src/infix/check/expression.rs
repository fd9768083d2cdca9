//! The types of expressions.

use mlirexpr_dialects::constant::Constant;
use mlirexpr_dialects::format::Axis;
use mlirexpr_dialects::ops::{Pixel, Source};

use super::{Checker, Meaning};
use crate::infix::ast::{ExprId, ExprKind, Name, Type};
use crate::infix::operator::Unary;
use crate::infix::session::{Fault, Origin};
use crate::infix::stack::grow_stack;
use crate::{foreign, suffix};

impl Type {
    pub(super) fn describe(self) -> &'static str {
        match self {
            Self::Value | Self::Unknown => "a value",
            Self::Literal => "a literal",
            Self::Clip => "a clip",
            Self::Array => "an array",
            Self::PropertyName => "a property's name",
            Self::Nothing => "a call that gives no value",
        }
    }
}

impl Checker<'_, '_> {
    /// Checks an expression that must give `wanted`.
    pub(super) fn expect(&mut self, id: ExprId, wanted: Type) {
        let found = match &self.program[id].kind {
            ExprKind::Name(name) if wanted == Type::PropertyName => {
                return self.mean(id, Meaning::PropertyName(name.clone()));
            }
            _ => self.expression(id),
        };
        self.require(id, found, wanted);
    }

    /// Whether one type can stand for another. A clip stands for its sample, if there is a current pixel.
    pub(super) fn converts(&self, from: Type, to: Type) -> bool {
        match (from, to) {
            (Type::Unknown, _) | (Type::Literal, Type::Value) => true,
            (Type::Clip, Type::Value) => !self.session.is_per_frame(),
            _ => from == to,
        }
    }

    pub(super) fn require(&mut self, id: ExprId, found: Type, wanted: Type) {
        if self.converts(found, wanted) {
            return;
        }
        let origin = self.program[id].origin;
        let fault = Fault::new(origin, format!("expected {}, found {}", wanted.describe(), found.describe()));
        self.report(match (found, wanted) {
            (Type::Clip, Type::Value) => {
                Fault::new(origin, "`SingleExpr` has no current pixel, so a clip is not a value")
                    .help("read a pixel with `dyn(clip, x, y, plane)`")
            }
            (Type::Clip, Type::Array) => fault.help("a pixel has two offsets, as in `$x[1, 0]`"),
            (Type::Array, Type::Value) => fault.help("read an element, as in `a[0]`"),
            (_, Type::Literal) if !self.session.is_classic() => {
                fault.help("write a number, a `Literal` parameter, or `consteval(…)` around arithmetic on macros")
            }
            (Type::Value, Type::Clip) => fault.note("a variable or a `Value` parameter holds only a number"),
            _ => fault,
        });
    }

    pub(super) fn expression(&mut self, id: ExprId) -> Type {
        if self.session.has_given_up() {
            return Type::Unknown;
        }
        self.cost.operations += 1;
        grow_stack(|| self.infer(id)).unwrap_or_else(|fault| {
            self.report(fault);
            Type::Unknown
        })
    }

    fn infer(&mut self, id: ExprId) -> Result<Type, Fault> {
        let origin = self.program[id].origin;
        match &self.program[id].kind {
            ExprKind::Mistake => return Ok(Type::Unknown),
            ExprKind::Number(_) => return Ok(Type::Literal),
            ExprKind::Name(text) => return self.name(id, &Name { text: text.clone(), origin }),
            ExprKind::Constant(name) => return self.constant(id, name),
            ExprKind::Call(name, arguments) => return self.call(id, name, arguments),
            &ExprKind::Unary(operator, operand) => match self.expression(operand) {
                ty @ (Type::Literal | Type::Unknown) if operator == Unary::Negate => return Ok(ty),
                ty => self.require(operand, ty, Type::Value),
            },
            ExprKind::Chain(first, links) => {
                self.cost.operations += links.len() - 1;
                self.expect(*first, Type::Value);
                links.iter().for_each(|link| self.expect(link.operand, Type::Value));
            }
            ExprKind::Conditional(parts) => parts.iter().for_each(|&part| self.expect(part, Type::Value)),
            &ExprKind::Element { array, index } => {
                self.expect(array, Type::Array);
                self.expect(index, Type::Value);
            }
            &ExprKind::Neighbour { clip, offsets, dt, .. } => {
                self.only(false, origin, "a pixel at an offset")
                    .map_err(|fault| fault.help("use `dyn(clip, x, y, plane)`"))?;
                // The clip and the offsets are part of the one op.
                let operations = self.cost.operations;
                self.expect(clip, Type::Clip);
                offsets.into_iter().chain(dt).for_each(|offset| self.expect(offset, Type::Literal));
                self.cost.operations = operations;
            }
            &ExprKind::Property { clip, .. } => match &self.program[clip].kind {
                ExprKind::Name(name) if self.session.is_classic() && name.parse::<Source>().is_ok() => {
                    self.constant(clip, name)?;
                }
                _ => self.expect(clip, Type::Clip),
            },
            &ExprKind::PlaneSize { axis, plane } => {
                self.only(true, origin, &format!("`frame.{}`", extent(axis)))?;
                self.expect(plane, Type::Literal);
                self.deprecate(origin, "frame.", axis);
            }
        }
        Ok(Type::Value)
    }

    fn name(&mut self, id: ExprId, name: &Name) -> Result<Type, Fault> {
        if &*name.text == "_" && !self.session.is_classic() {
            return Err(Fault::new(name.origin, "`_` discards a value, and cannot be read"));
        }
        let (meaning, ty) = match (self.read(name), &*name.text) {
            (Some(variable), _) => (Meaning::Variable(variable), self.analysis.variables[variable].ty),
            (None, "inf") => (Meaning::Literal(f32::INFINITY.into()), Type::Literal),
            (None, "nan") => (Meaning::Literal(f32::NAN.into()), Type::Literal),
            (None, _) => return Err(self.undefined(name)),
        };
        self.mean(id, meaning);
        Ok(ty)
    }

    fn constant(&mut self, id: ExprId, name: &str) -> Result<Type, Fault> {
        let origin = self.program[id].origin;
        let axis = if matches!(name, "X" | "width") { Axis::X } else { Axis::Y };
        let (meaning, ty) = match name {
            "pi" => (Meaning::Literal(std::f32::consts::PI.into()), Type::Literal),
            "N" => (Meaning::Query(Pixel::Frame), Type::Value),
            "X" | "Y" => {
                self.only(false, origin, &format!("`${name}`"))?;
                (Meaning::Query(Pixel::Position { axis }), Type::Value)
            }
            "width" | "height" => {
                self.deprecate(origin, "$", axis);
                (Meaning::Query(Pixel::Size { axis, clip: None, plane: None }), Type::Value)
            }
            _ if let Some((constant, clip)) = suffix::constant(name) => {
                (Meaning::Query(Pixel::Constant { constant, clip }), Type::Value)
            }
            _ => match name.parse() {
                Ok(Source::Stage(stage)) if stage >= self.stage => {
                    self.only(false, origin, &format!("`${name}`"))?;
                    let fault = Fault::new(origin, format!("`${name}` is not the buffer of an earlier stage"));
                    return Err(fault.note(format!("stages are counted from 0, and this is stage {}", self.stage)));
                }
                Ok(source) => (Meaning::Clip(source), Type::Clip),
                Err(()) => {
                    let known = ["pi", "N", "width", "height", "src0", "buf0"].iter().chain(Constant::NAMES);
                    let known = known.map(|name| format!("${name}"));
                    let fault = Fault::new(origin, format!("unknown constant `${name}`"));
                    return Err(match self.is_visible(name) {
                        true => fault.help(format!("a variable has no `$`: did you mean `{name}`?")),
                        false if let Some(advice) = foreign::constant(name) => fault.help(advice.infix),
                        false => fault.suggest(&format!("${name}"), known),
                    });
                }
            },
        };
        self.mean(id, meaning);
        Ok(ty)
    }

    fn deprecate(&mut self, origin: Origin, prefix: &str, axis: Axis) {
        if !self.session.is_classic() {
            let arguments = if self.session.is_per_frame() { "clip, plane" } else { "__PLANE_NO__" };
            let warning = Fault::warning(origin, format!("`{prefix}{}` is deprecated", extent(axis)));
            self.report(warning.help(format!("use `get_{}({arguments})` after `@requires std`", extent(axis))));
        }
    }
}

fn extent(axis: Axis) -> &'static str {
    match axis {
        Axis::X => "width",
        Axis::Y => "height",
    }
}
