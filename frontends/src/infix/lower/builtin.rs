//! Calls of built-in functions.

use mlirexpr_dialects::format::Edge;
use mlirexpr_dialects::ir::Value;
use mlirexpr_dialects::operator::Operator;
use mlirexpr_dialects::ops::{Pixel, PropertyType, Source};
use mlirexpr_dialects::{Diagnostic, Function};

use super::{Lowering, Operand};
use crate::infix::ast::ExprId;
use crate::infix::builtin::Builtin;
use crate::infix::operator::Binary;
use crate::infix::token::Text;

impl<'c> Lowering<'_, '_, 'c> {
    pub(super) fn builtin(&mut self, id: ExprId, builtin: Builtin, arguments: &[ExprId]) -> Operand<'c> {
        let origin = self.program[id].origin;
        match (builtin, arguments) {
            (Builtin::Operator(Operator::Math(Function::Pow)), &[base, exponent]) => {
                let (base, exponent) = (self.value(base), self.operand(exponent));
                self.locate(origin);
                self.binary(Binary::Power, Operand::Value(base), exponent)
            }
            (Builtin::Operator(operator), _) => {
                let operands = self.values(arguments);
                self.emit(id, Pixel::Apply { operator }, &operands)
            }
            (Builtin::Nth(rank), _) => {
                let operands = self.values(arguments);
                self.locate(origin);
                Operand::Value(if let [only] = operands[..] {
                    only
                } else {
                    self.builder.rank(Pixel::Sort, &operands)[rank - 1]
                })
            }
            (Builtin::Dyn, &[clip, x, y, ref last @ ..]) => {
                let (source, coordinates) = (self.clip(clip), self.values(&[x, y]));
                let (plane, edge) = match *last {
                    [plane] if self.session.is_per_frame() => (self.plane(plane), None),
                    [mode] => (
                        None,
                        [None, Some(Edge::Mirror), Some(Edge::Clamp)]
                            [self.whole(mode, "a boundary mode", 0..=2) as usize],
                    ),
                    _ => (None, Some(Edge::Clamp)),
                };
                self.emit(id, Pixel::Fetch { source, plane, edge }, &coordinates)
            }
            (Builtin::Store, &[x, y, ref plane @ .., value]) => {
                let (x, y) = (self.value(x), self.value(y));
                let plane = plane.first().and_then(|&plane| self.plane(plane));
                let value = self.value(value);
                self.perform(id, Pixel::Write { plane }, &[value, x, y])
            }
            (Builtin::Exit, _) => self.emit(id, Pixel::Exit, &[]),
            (Builtin::HasProperty, &[clip, name]) => {
                let (clip, name) = (self.property_clip(clip), self.property_name(name).to_string());
                Operand::Flag(self.to_value(self.emit(id, Pixel::HasProperty { clip, name }, &[])))
            }
            (Builtin::SetProperty(stored_as), &[name, value]) => {
                let (name, value) = (self.property_name(name), self.value(value));
                self.check_property_type(id, &name, stored_as);
                self.perform(id, Pixel::SetProperty { name: name.to_string(), stored_as }, &[value])
            }
            (Builtin::RemoveProperty, &[name]) => {
                let name = self.property_name(name).to_string();
                self.perform(id, Pixel::DeleteProperty { name }, &[])
            }
            (Builtin::Plane, &[clip, plane]) => Operand::Clip(self.named_plane(id, clip, plane)),
            (Builtin::Scale8(clip), _) => {
                let operands = self.values(arguments);
                self.emit(id, Pixel::Scale8 { clip }, &operands)
            }
            (Builtin::Reduce(reduction), &[name, value]) => {
                let (name, value) = (self.property_name(name).to_string(), self.value(value));
                self.perform(id, Pixel::Reduce { name, reduction }, &[value])
            }
            _ => unreachable!("the checker counted the arguments, and allows `new` and `resize` only in assignments"),
        }
    }

    /// `plane(clip, plane)`, which is itself a clip of one plane.
    fn named_plane(&mut self, id: ExprId, clip: ExprId, plane: ExprId) -> Source {
        let (source, plane) = (self.clip(clip), self.whole(plane, "a plane", 0..=2) as usize);
        let origin = self.program[id].origin;
        self.locate(origin);
        let refusal = match source {
            Source::Clip(clip) => return Source::Plane { clip, plane },
            Source::Plane { .. } if plane == 0 => return source,
            Source::Plane { .. } => format!("this clip is a single plane, and has no plane {plane}"),
            Source::Stage(_) => "a stage's buffer has no other planes".to_owned(),
        };
        self.report(origin, Diagnostic::error(refusal));
        source
    }

    fn values(&mut self, ids: &[ExprId]) -> Vec<Value<'c>> {
        ids.iter().map(|&id| self.value(id)).collect()
    }

    /// Creates the op of a call that gives nothing.
    fn perform(&self, id: ExprId, op: Pixel, operands: &[Value<'c>]) -> Operand<'c> {
        self.locate(self.program[id].origin);
        self.probe_effect(self.program[id].origin, &op, operands);
        self.builder.effect(op, operands);
        Operand::Nothing
    }

    fn property_name(&mut self, id: ExprId) -> Text {
        let Operand::PropertyName(name) = self.operand(id) else { unreachable!("the checker found a name") };
        name
    }

    fn check_property_type(&mut self, id: ExprId, name: &Text, stored_as: PropertyType) {
        let location = self.location(self.program[id].origin);
        let (first_type, first) = *self.written.entry(name.clone()).or_insert((stored_as, location));
        if first_type != stored_as {
            let error = Diagnostic::error(format!("the property `{name}` is written with two types"));
            let error = error.label(location, format!("as by `set_prop{stored_as}` here"));
            self.session.push(error.label(first, format!("as by `set_prop{first_type}` here")));
        }
    }
}
