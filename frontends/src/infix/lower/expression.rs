//! Expressions.

use mlirexpr_dialects::ir::Value;
use mlirexpr_dialects::operator::Operator;
use mlirexpr_dialects::ops::{Literal, Pixel, Source, Subject, Symbol};
use mlirexpr_dialects::{Diagnostic, Function};

use super::{Lowering, Operand};
use crate::infix::ast::{ExprId, ExprKind};
use crate::infix::check::Meaning;
use crate::infix::operator::{Binary, Unary};
use crate::infix::stack::grow_stack;

impl<'c> Lowering<'_, '_, 'c> {
    pub(super) fn value(&mut self, id: ExprId) -> Value<'c> {
        let operand = self.operand(id);
        self.to_value(operand)
    }

    /// A value that is above zero if the expression is true.
    pub(super) fn flag(&mut self, id: ExprId) -> Value<'c> {
        let operand = self.operand(id);
        self.to_flag(operand)
    }

    pub(super) fn to_value(&self, operand: Operand<'c>) -> Value<'c> {
        match operand {
            Operand::Value(value) | Operand::Flag(value) => value,
            Operand::Literal(literal) => self.builder.number(literal),
            Operand::Clip(source) => self.create(Pixel::Sample { source, dx: 0, dy: 0, dt: None, edge: None }, &[]),
            _ => unreachable!("the checker found a value"),
        }
    }

    fn to_flag(&self, operand: Operand<'c>) -> Value<'c> {
        match operand {
            Operand::Flag(flag) => flag,
            _ if self.session.is_classic() => self.to_value(operand),
            _ => self.builder.apply(Operator::Not, &[self.is_false(operand)]),
        }
    }

    fn is_false(&self, operand: Operand<'c>) -> Value<'c> {
        if self.session.is_classic() || matches!(operand, Operand::Flag(_)) {
            self.builder.apply(Operator::Not, &[self.to_value(operand)])
        } else {
            self.builder.apply(Operator::Equal, &[self.to_value(operand), self.builder.number(0)])
        }
    }

    pub(super) fn clip(&mut self, id: ExprId) -> Source {
        let Operand::Clip(source) = self.operand(id) else { unreachable!("the checker found a clip") };
        source
    }

    /// The number of the clip whose property is read.
    pub(super) fn property_clip(&mut self, id: ExprId) -> usize {
        self.clip(id).clip().unwrap_or_else(|| {
            self.report(self.program[id].origin, Diagnostic::error("a stage's buffer has no properties"));
            0
        })
    }

    pub(super) fn array(&mut self, id: ExprId) -> Symbol {
        let Operand::Array(array) = self.operand(id) else { unreachable!("the checker found an array") };
        array
    }

    /// The value of a literal that, being `what`, must be a whole number in `range`.
    pub(super) fn whole(&mut self, id: ExprId, what: &str, range: std::ops::RangeInclusive<i32>) -> i32 {
        let Operand::Literal(Literal { value, integer }) = self.operand(id) else {
            unreachable!("the checker found a literal")
        };
        // `integer` wraps above 2^31, as akarin's literals do.
        let whole = integer.filter(|&integer| integer as f32 == value && range.contains(&integer));
        whole.unwrap_or_else(|| {
            let message =
                format!("{what} must be a whole number from {} to {}, not {value}", range.start(), range.end());
            self.report(self.program[id].origin, Diagnostic::error(message));
            0
        })
    }

    pub(super) fn plane(&mut self, id: ExprId) -> Option<usize> {
        Some(self.whole(id, "a plane", 0..=2) as usize)
    }

    /// Lowers an expression, and leaves the builder located at it.
    pub(super) fn operand(&mut self, id: ExprId) -> Operand<'c> {
        grow_stack(|| self.lower(id))
    }

    /// Creates the op of an expression whose parts have been lowered.
    pub(super) fn emit(&self, id: ExprId, op: Pixel, operands: &[Value<'c>]) -> Operand<'c> {
        self.locate(self.program[id].origin);
        Operand::Value(self.create(op, operands))
    }

    fn create(&self, op: Pixel, operands: &[Value<'c>]) -> Value<'c> {
        let value = self.builder.pixel(op.clone(), operands);
        self.probe_read(&op, operands, value);
        value
    }

    fn lower(&mut self, id: ExprId) -> Operand<'c> {
        let origin = self.program[id].origin;
        match &self.program[id].kind {
            &ExprKind::Number(literal) => {
                self.locate(origin);
                Operand::Literal(literal)
            }
            ExprKind::Name(_) | ExprKind::Constant(_) | ExprKind::Call(..) => self.reference(id),
            &ExprKind::Unary(operator, operand) => {
                let operand = self.operand(operand);
                self.locate(origin);
                self.unary(operator, operand)
            }
            ExprKind::Chain(first, links) => {
                let first = self.operand(*first);
                links.iter().fold(self.settle(first), |left, link| {
                    let right = self.operand(link.operand);
                    let right = if link.operator == Binary::Power { right } else { self.settle(right) };
                    self.locate(link.origin);
                    self.binary(link.operator, left, right)
                })
            }
            &ExprKind::Conditional([condition, then, otherwise]) => {
                let holds = self.flag(condition);
                self.probe(Subject::Choice, self.program[condition].origin, "", &[holds]);
                let operands = [holds, self.value(then), self.value(otherwise)];
                self.emit(id, Pixel::Apply { operator: Operator::Select }, &operands)
            }
            &ExprKind::Element { array, index } => {
                let (array, index) = (self.array(array), self.value(index));
                self.emit(id, Pixel::Element { array }, &[index])
            }
            &ExprKind::Neighbour { clip, offsets, dt, edge } => {
                let source = self.clip(clip);
                let [dx, dy] = offsets.map(|offset| self.whole(offset, "an offset", i32::MIN..=i32::MAX));
                let dt = dt.map(|dt| self.whole(dt, "an offset", i32::MIN..=i32::MAX)).filter(|&dt| dt != 0);
                self.emit(id, Pixel::Sample { source, dx, dy, dt, edge }, &[])
            }
            ExprKind::Property { clip, name } => {
                let clip = self.property_clip(*clip);
                self.emit(id, Pixel::Property { clip, name: name.to_string() }, &[])
            }
            &ExprKind::PlaneSize { axis, plane } => {
                let plane = self.plane(plane);
                self.emit(id, Pixel::Size { axis, clip: None, plane }, &[])
            }
            ExprKind::Mistake => unreachable!("a program with a syntax error is not lowered"),
        }
    }

    /// Makes a literal or a clip a value now, while the builder is located at it.
    pub(super) fn settle(&self, operand: Operand<'c>) -> Operand<'c> {
        if let Operand::Flag(_) = operand { operand } else { Operand::Value(self.to_value(operand)) }
    }

    fn reference(&mut self, id: ExprId) -> Operand<'c> {
        let origin = self.program[id].origin;
        self.locate(origin);
        let arguments = if let ExprKind::Call(_, arguments) = &self.program[id].kind { &arguments[..] } else { &[] };
        match &self.analysis.meanings[&id] {
            &Meaning::Variable(variable) => {
                let (name, operand) = (&self.analysis.variables[variable].name.text, self.read(variable));
                self.probe_operand(Subject::Operand, origin, format_args!("{name} = {{}}"), &operand);
                operand
            }
            Meaning::Discard => Operand::Nothing,
            &Meaning::Literal(literal) => Operand::Literal(literal),
            &Meaning::Clip(source) => Operand::Clip(source),
            Meaning::Query(op) => self.emit(id, op.clone(), &[]),
            Meaning::PropertyName(name) => Operand::PropertyName(name.clone()),
            &Meaning::Builtin(builtin) => self.builtin(id, builtin, arguments),
            &Meaning::Function(function) => {
                let (name, result) =
                    (&self.program.functions[function].name.text, self.inline(id, function, arguments));
                self.probe_operand(Subject::Operand, origin, format_args!("{name}(…) = {{}}"), &result);
                result
            }
        }
    }

    fn unary(&self, operator: Unary, operand: Operand<'c>) -> Operand<'c> {
        match (operator, operand) {
            (Unary::Negate, Operand::Literal(Literal { value, integer })) => {
                let integer = integer.map(i32::wrapping_neg).filter(|&integer| integer as f32 == -value);
                Operand::Literal(Literal { value: -value, integer })
            }
            (Unary::Negate, operand) => Operand::Value(self.builder.apply(Operator::Negate, &[self.to_value(operand)])),
            (Unary::Complement, operand) => {
                Operand::Value(self.builder.apply(Operator::BitNot, &[self.to_value(operand)]))
            }
            (Unary::Not, operand) => Operand::Flag(self.is_false(operand)),
        }
    }

    pub(super) fn binary(&self, operator: Binary, left: Operand<'c>, right: Operand<'c>) -> Operand<'c> {
        if let (Binary::Power, &Operand::Literal(exponent)) = (operator, &right) {
            return Operand::Value(self.builder.literal_power(self.to_value(left), exponent));
        }
        let convert = if matches!(operator, Binary::And | Binary::Or) { Self::to_flag } else { Self::to_value };
        let operands = [convert(self, left), convert(self, right)];
        let value = |operator| Operand::Value(self.builder.apply(operator, &operands));
        let flag = |operator| Operand::Flag(self.builder.apply(operator, &operands));
        match operator {
            Binary::Power => value(Operator::Math(Function::Pow)),
            Binary::Multiply => value(Operator::Multiply),
            Binary::Divide => value(Operator::Divide),
            Binary::Remainder => value(Operator::Remainder),
            Binary::Add => value(Operator::Add),
            Binary::Subtract => value(Operator::Subtract),
            Binary::BitAnd => value(Operator::BitAnd),
            Binary::BitXor => value(Operator::BitXor),
            Binary::BitOr => value(Operator::BitOr),
            Binary::LessOrEqual => flag(Operator::LessOrEqual),
            Binary::GreaterOrEqual => flag(Operator::GreaterOrEqual),
            Binary::Less => flag(Operator::Less),
            Binary::Greater => flag(Operator::Greater),
            Binary::Equal => flag(Operator::Equal),
            Binary::NotEqual => Operand::Flag(self.is_false(flag(Operator::Equal))),
            Binary::And => flag(Operator::And),
            Binary::Or => flag(Operator::Or),
        }
    }
}
