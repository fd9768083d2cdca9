//! Statements.

use super::{Checker, Cost, Meaning, Storage};
use crate::infix::ast::{ExprId, ExprKind, Name, Statement, Type};
use crate::infix::builtin::Builtin;
use crate::infix::session::{Fault, Origin};
use crate::infix::stack::grow_stack;

impl Checker<'_, '_> {
    /// Checks the statements of a function or of the main program.
    pub(super) fn body(&mut self, statements: &[Statement]) -> Cost {
        statements.iter().for_each(|statement| self.statement(statement));
        self.check_jumps();
        std::mem::take(&mut self.cost)
    }

    fn block(&mut self, statements: &[Statement]) {
        self.in_block(|this| grow_stack(|| statements.iter().for_each(|statement| this.statement(statement))));
    }

    fn statement(&mut self, statement: &Statement) {
        self.cost.operations += 1;
        match statement {
            &Statement::Assign { target, value } => self.assign(target, value),
            &Statement::Evaluate(id) => {
                let ty = self.expression(id);
                let is_for_effect = matches!(self.analysis.meanings.get(&id), Some(Meaning::Builtin(Builtin::Exit)));
                // A literal is what `static_assert` leaves behind.
                if !is_for_effect && matches!(ty, Type::Value | Type::Clip | Type::Array) {
                    let warning = Fault::warning(self.program[id].origin, "this value is not used");
                    self.report(warning.help("to discard a value on purpose, assign it to `_`"));
                }
            }
            Statement::If { branches, otherwise } => {
                for (condition, body) in branches {
                    self.expect(*condition, Type::Value);
                    self.block(body);
                }
                self.block(otherwise);
            }
            Statement::While { condition, body } => {
                // The condition is lowered twice: before the loop, and at its end.
                let (operations, calls) = (self.cost.operations, self.cost.calls.len());
                self.expect(*condition, Type::Value);
                self.cost.operations += self.cost.operations - operations;
                self.cost.calls.extend_from_within(calls..);
                self.block(body);
            }
            Statement::Block(body) => self.block(body),
            Statement::Label(name) => self.label(name),
            Statement::Goto(label) => self.jump(label),
            Statement::Return { value: Some(value), .. } => self.expect(*value, Type::Value),
            &Statement::Return { value: None, origin } => self.bare_return(origin),
        }
    }

    fn bare_return(&mut self, origin: Origin) {
        if let Some(function) = self.scope.function.filter(|function| function.gives_value) {
            let message = format!("this `return` gives no value, but another in `{}` does", function.name.text);
            self.report(Fault::new(origin, message));
        }
    }

    fn assign(&mut self, target: ExprId, value: ExprId) {
        let ExprKind::Name(text) = &self.program[target].kind else {
            self.expression(target);
            return self.expect(value, Type::Value);
        };
        let name = Name { text: text.clone(), origin: self.program[target].origin };
        let ty = self.assigned_type(&name, value);
        if &**text == "_" && !self.session.is_classic() {
            self.require(value, ty, Type::Value);
            return self.mean(target, Meaning::Discard);
        }
        let id = self.written(&name, ty);
        self.mean(target, Meaning::Variable(id));
        let variable = &mut self.analysis.variables[id];
        let was_assigned = std::mem::replace(&mut variable.is_assigned, true);
        self.has_outcome |= variable.storage == Storage::Result;
        let message = match (variable.ty, ty) {
            _ if variable.storage == Storage::Parameter && self.session.is_classic() => {
                format!("the parameter `{text}` cannot be assigned in classic infix")
            }
            (Type::Unknown, _) | (_, Type::Unknown) | (Type::Value, Type::Value) => return,
            (Type::Array, Type::Array) => {
                let is_new = !was_assigned && variable.name.origin == name.origin;
                if is_new || self.session.is_per_frame() {
                    return;
                }
                format!("the array `{text}` is allocated twice")
            }
            (Type::Literal | Type::Clip, _) => {
                format!("`{text}` is {}, and cannot be assigned", variable.ty.describe())
            }
            _ => format!("`{text}` is {}, and cannot be assigned {}", variable.ty.describe(), ty.describe()),
        };
        let declared = variable.name.origin;
        let fault = Fault::new(name.origin, message);
        self.report(if declared == name.origin { fault } else { fault.label(declared, "declared here") });
    }

    /// Checks the right side of an assignment to `name`, which gives an array only by `new` or `resize`.
    fn assigned_type(&mut self, name: &Name, value: ExprId) -> Type {
        if let ExprKind::Call(callee, arguments) = &self.program[value].kind
            && let Some(builtin @ (Builtin::New | Builtin::Resize)) = self.builtin_named(callee)
        {
            if let Err(fault) = self.call_builtin(value, builtin, callee, arguments) {
                self.report(fault);
                return Type::Unknown;
            }
            if builtin == Builtin::Resize && self.read(name).is_none() {
                let fault = Fault::new(name.origin, format!("`{}` is resized before it is allocated", name.text));
                self.report(fault.help("allocate it with `new` first"));
            }
            return Type::Array;
        }
        match self.expression(value) {
            Type::Unknown => Type::Unknown,
            found => {
                self.require(value, found, Type::Value);
                if found == Type::Array { Type::Unknown } else { Type::Value }
            }
        }
    }
}
