//! The probes of a program that is to be traced. A library's functions get none, so a call of one is a single step.

use mlirexpr_dialects::ir::Value;
use mlirexpr_dialects::ops::{Pixel, Rpn, Source, Subject};

use super::{Lowering, Operand};
use crate::infix::ast::Function;
use crate::infix::session::Origin;

impl<'c> Lowering<'_, '_, 'c> {
    fn is_probed(&self) -> bool {
        self.session.options.probed && !self.frame.in_library
    }

    /// Adds a probe where the builder is located.
    fn probe_here(&self, subject: Subject, text: String, values: &[Value<'c>]) {
        self.builder.effect(Pixel::Probe { subject, depth: self.frame.depth as u32, text }, values);
    }

    pub(super) fn probe(&self, subject: Subject, origin: Origin, text: impl ToString, values: &[Value<'c>]) {
        if self.is_probed() {
            let location = self.builder.location();
            self.locate(origin);
            self.probe_here(subject, text.to_string(), values);
            self.builder.locate(location);
        }
    }

    /// The same for an operand that may be a number. A literal and a clip need none, as the text shows what they are.
    pub(super) fn probe_operand(&self, subject: Subject, origin: Origin, text: impl ToString, operand: &Operand<'c>) {
        if let Operand::Value(value) | Operand::Flag(value) = *operand {
            self.probe(subject, origin, text, &[value]);
        }
    }

    /// Reports the `value` of an op, if that is one which reads something.
    pub(super) fn probe_read(&self, op: &Pixel, operands: &[Value<'c>], value: Value<'c>) {
        if self.is_probed()
            && let Some(read) = spell_read(op)
        {
            self.probe_here(Subject::Operand, read + " = {}", &[operands, &[value]].concat());
        }
    }

    /// Reports the op of a call that gives nothing.
    pub(super) fn probe_effect(&self, origin: Origin, op: &Pixel, operands: &[Value<'c>]) {
        let text = match op {
            Pixel::Write { .. } => "writes {} at {},{}".to_owned(),
            Pixel::SetProperty { name, .. } => format!("sets {name} to {{}}"),
            Pixel::DeleteProperty { name } => format!("deletes {name}"),
            Pixel::Reduce { name, .. } => format!("takes {{}} into {name}"),
            _ => return,
        };
        self.probe(Subject::Statement, origin, text, operands);
    }

    pub(super) fn probe_return(&self, origin: Origin, value: Option<Value<'c>>) {
        self.probe(
            Subject::Statement,
            origin,
            if value.is_some() { "returns {}" } else { "returns" },
            value.as_slice(),
        );
    }

    /// Reports what each parameter of a function is given.
    pub(super) fn probe_call(&self, origin: Origin, function: &Function, arguments: &[Operand<'c>]) {
        if !self.is_probed() || function.in_library && function.gives_value {
            return;
        }
        let (mut parts, mut values) = (Vec::new(), Vec::new());
        for (parameter, argument) in function.parameters.iter().zip(arguments) {
            let shown = match argument {
                Operand::Clip(source) => spell_clip(*source),
                Operand::Array(array) => array.to_string(),
                number => {
                    values.push(self.to_value(number.clone()));
                    "{}".to_owned()
                }
            };
            parts.push(format!("{} = {shown}", parameter.name.text));
        }
        let subject = if function.gives_value { Subject::Call } else { Subject::Statement };
        self.probe(subject, origin, format!("calls {}({})", function.name.text, parts.join(", ")), &values);
    }
}

/// An op that reads, in infix, with a `{}` for each operand.
fn spell_read(op: &Pixel) -> Option<String> {
    Some(match *op {
        Pixel::Sample { source, dx: 0, dy: 0, dt: None, .. } => spell_clip(source),
        Pixel::Sample { source, dx, dy, dt: None, .. } => format!("{}[{dx}, {dy}]", spell_clip(source)),
        Pixel::Sample { source, dx, dy, dt: Some(dt), .. } => format!("{}[{dx}, {dy}, {dt}]", spell_clip(source)),
        Pixel::Fetch { source, plane: None, .. } => format!("dyn({}, {{}}, {{}})", spell_clip(source)),
        Pixel::Fetch { source, plane: Some(plane), .. } => format!("dyn({}, {{}}, {{}}, {plane})", spell_clip(source)),
        Pixel::Element { ref array } => format!("{array}[{{}}]"),
        Pixel::HasProperty { clip, ref name } => format!("is_prop_exist({}, {name})", spell_clip(Source::Clip(clip))),
        Pixel::Property { .. }
        | Pixel::Position { .. }
        | Pixel::Frame
        | Pixel::Size { .. }
        | Pixel::Constant { .. } => {
            format!("${}", Rpn::from_pixel(op.clone(), |symbol| symbol.name)?)
        }
        _ => return None,
    })
}

fn spell_clip(source: Source) -> String {
    match source {
        Source::Plane { clip, plane } => format!("plane({}, {plane})", spell_clip(Source::Clip(clip))),
        _ => format!("${}", Rpn::Sample { source, dx: 0, dy: 0, dt: None, edge: None }),
    }
}
