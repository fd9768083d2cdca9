//! Statements, and the inlining of calls.

use mlirexpr_dialects::ir::Value;
use mlirexpr_dialects::ops::{Pixel, Subject};

use super::flow::Label;
use super::{Binding, Frame, Lowering, Operand, exited};
use crate::infix::ast::{ExprId, ExprKind, Globals, Name, Statement, Type};
use crate::infix::builtin::Builtin;
use crate::infix::check::Meaning;
use crate::infix::session::{LONGEST_CHAIN, Origin};
use crate::infix::stack::grow_stack;

impl<'c> Lowering<'_, '_, 'c> {
    pub(super) fn statements(&mut self, statements: &[Statement]) {
        grow_stack(|| statements.iter().for_each(|statement| self.statement(statement)));
    }

    fn statement(&mut self, statement: &Statement) {
        match statement {
            &Statement::Assign { target, value } => self.assign(target, value),
            &Statement::Evaluate(id) if let Some(Meaning::Builtin(Builtin::Exit)) = self.analysis.meanings.get(&id) => {
                self.locate(self.program[id].origin);
                self.builder.effect(Pixel::Set { variable: exited() }, &[self.builder.number(1)]);
                self.flow.note_exit();
                self.probe(Subject::Statement, self.program[id].origin, "leaves out the pixel's own store", &[]);
            }
            &Statement::Evaluate(id) => self.discard(self.program[id].origin, id),
            Statement::If { branches, otherwise } => self.conditional(branches, otherwise),
            Statement::While { condition, body } => self.repeat(*condition, body),
            Statement::Block(body) => self.statements(body),
            Statement::Label(name) => {
                let label = self.label(name);
                self.flow.place(label);
            }
            Statement::Goto(name) => {
                let label = self.label(name);
                self.probe(Subject::Goto, name.origin, "", &[]);
                self.flow.jump(label);
            }
            &Statement::Return { value, origin } => {
                let whole = self.whole_return(origin, value);
                let value = value.map(|value| self.value(value));
                self.probe_return(whole, value);
                self.locate(origin);
                let end = self.leave(value);
                self.flow.jump(end);
            }
        }
    }

    fn assign(&mut self, target: ExprId, value: ExprId) {
        let origin = self.program[target].origin;
        let whole = self.session.join(origin, self.program[value].origin);
        if let ExprKind::Element { array, index } = self.program[target].kind {
            let (array, index, value) = (self.array(array), self.value(index), self.value(value));
            self.locate(origin);
            self.probe(Subject::Statement, whole, format_args!("{array}[{{}}] = {{}}"), &[index, value]);
            return self.builder.effect(Pixel::SetElement { array }, &[value, index]);
        }
        let Meaning::Variable(variable) = self.analysis.meanings[&target] else { return self.discard(whole, value) };
        let name = &self.analysis.variables[variable].name.text;
        match (self.analysis.meanings.get(&value), &self.program[value].kind) {
            (Some(&Meaning::Builtin(builtin @ (Builtin::New | Builtin::Resize))), ExprKind::Call(_, arguments)) => {
                self.locate(self.program[value].origin);
                self.allocate(variable, builtin, arguments[0]);
                self.probe(Subject::Statement, whole, format_args!("allocates {name}"), &[]);
            }
            _ => {
                let value = self.value(value);
                self.locate(origin);
                self.write(variable, value);
                self.probe(Subject::Statement, whole, format_args!("{name} = {{}}"), &[value]);
            }
        }
    }

    fn discard(&mut self, statement: Origin, id: ExprId) {
        let operand = self.operand(id);
        self.probe_operand(Subject::Statement, statement, "discards {}", &operand);
    }

    /// The place of a `return` with its value.
    fn whole_return(&self, keyword: Origin, value: Option<ExprId>) -> Origin {
        value.map_or(keyword, |value| self.session.join(keyword, self.program[value].origin))
    }

    /// The label of this name, with the builder located at the name.
    fn label(&mut self, name: &Name) -> Label {
        self.locate(name.origin);
        *self.frame.labels.entry(name.text.clone()).or_insert_with(|| self.flow.label())
    }

    fn condition(&mut self, keyword: &str, id: ExprId) -> Value<'c> {
        let flag = self.flag(id);
        self.probe(Subject::Condition, self.program[id].origin, keyword, &[flag]);
        self.locate(self.program[id].origin);
        self.builder.truth(flag)
    }

    fn conditional(&mut self, branches: &[(ExprId, Vec<Statement>)], otherwise: &[Statement]) {
        if let ([(condition, body)], []) = (branches, otherwise)
            && let [Statement::Goto(name)] = &body[..]
        {
            let (target, condition) = (self.label(name), self.condition("if", *condition));
            return self.flow.jump_if(condition, target);
        }
        let end = self.flow.label();
        for (index, (condition, body)) in branches.iter().enumerate() {
            let is_last = index + 1 == branches.len() && otherwise.is_empty();
            let next = if is_last { end } else { self.flow.label() };
            let condition = self.condition("if", *condition);
            self.flow.jump_unless(condition, next);
            self.statements(body);
            if !is_last {
                self.flow.jump(end);
                self.flow.place(next);
            }
        }
        self.statements(otherwise);
        self.flow.place(end);
    }

    fn repeat(&mut self, condition: ExprId, body: &[Statement]) {
        let (top, end) = (self.flow.label(), self.flow.label());
        let is_endless = self.program.always_holds(condition);
        if !is_endless {
            let enters = self.condition("while", condition);
            self.flow.jump_unless(enters, end);
        }
        self.flow.place(top);
        self.statements(body);
        if is_endless {
            self.locate(self.program[condition].origin);
            self.flow.jump(top);
        } else {
            let repeats = self.condition("while", condition);
            self.flow.jump_if(repeats, top);
        }
        self.flow.place(end);
    }

    /// Keeps the value of a `return`, and gives the place where the current call ends.
    fn leave(&mut self, value: Option<Value<'c>>) -> Label {
        let (end, variable) =
            self.frame.early_return.take().unwrap_or_else(|| (self.flow.label(), self.fresh("return")));
        if let Some(value) = value {
            self.builder.effect(Pixel::Set { variable: variable.clone() }, &[value]);
        }
        self.frame.early_return = Some((end, variable));
        end
    }

    pub(super) fn inline(&mut self, call: ExprId, index: usize, arguments: &[ExprId]) -> Operand<'c> {
        let function = &self.program.functions[index];
        let mut frame = Frame { depth: self.frame.depth + 1, in_library: function.in_library, ..Frame::default() };
        let mut given = Vec::new();
        for (&parameter, &argument) in self.analysis.parameters[&index].iter().zip(arguments) {
            let variable = &self.analysis.variables[parameter];
            let operand = self.operand(argument);
            let operand = if variable.ty == Type::Value { self.settle(operand) } else { operand };
            given.push(operand.clone());
            let binding = match variable.ty {
                Type::Value if variable.is_assigned => {
                    let copy = self.fresh(&variable.name.text);
                    self.builder.effect(Pixel::Set { variable: copy.clone() }, &[self.to_value(operand)]);
                    Binding::Variable(copy)
                }
                _ => Binding::Fixed(operand),
            };
            frame.bindings.insert(parameter, binding);
        }
        self.probe_call(self.program[call].origin, function, &given);
        let site = self.location(self.program[call].origin);
        frame.site = if frame.depth > LONGEST_CHAIN { self.frame.site } else { Some(site) };
        let caller = std::mem::replace(&mut self.frame, frame);
        if let Globals::Listed(names) = &function.globals {
            names.iter().for_each(|name| self.require_global(name));
        }

        // A last `return` needs no jump, and if it is the only one, no variable.
        let (body, last) = match &function.body[..] {
            [body @ .., Statement::Return { value, origin }] => (body, value.map(|value| (value, *origin))),
            body => (body, None),
        };
        self.statements(body);
        let mut result = last.map(|(value, keyword)| {
            let operand = self.operand(value);
            let operand = self.settle(operand);
            self.probe_return(self.whole_return(keyword, Some(value)), Some(self.to_value(operand.clone())));
            operand
        });
        if let Some((end, variable)) = self.frame.early_return.clone() {
            self.leave(result.map(|result| self.to_value(result)));
            self.flow.place(end);
            result = match function.gives_value {
                true => Some(Operand::Value(self.builder.pixel(Pixel::Get { variable }, &[]))),
                false => None,
            };
        }
        self.frame = caller;
        self.builder.locate(site);
        result.unwrap_or(Operand::Nothing)
    }
}
