//! Variables and arrays.

use mlirexpr_dialects::Diagnostic;
use mlirexpr_dialects::ir::Value;
use mlirexpr_dialects::ops::{Pixel, Symbol};

use super::{Binding, Lowering, Operand};
use crate::infix::ast::{ExprId, Name, Type};
use crate::infix::builtin::Builtin;
use crate::infix::check::{RESULT, Storage, VariableId};

impl<'c> Lowering<'_, '_, 'c> {
    /// A symbol that no other variable has.
    pub(super) fn fresh(&mut self, name: &str) -> Symbol {
        self.scopes += 1;
        Symbol { name: name.to_owned(), scope: self.scopes }
    }

    /// What the variable is in the current frame. Its first use there decides.
    fn binding(&mut self, id: VariableId) -> Binding<'c> {
        if let Some(binding) = self.frame.bindings.get(&id) {
            return binding.clone();
        }
        let variable = &self.analysis.variables[id];
        let name = &variable.name.text;
        let global =
            self.globals.get(name).filter(|_| matches!(variable.storage, Storage::Global | Storage::GlobalOrLocal));
        let binding = global.cloned().unwrap_or_else(|| {
            let symbol = match variable.storage {
                Storage::TopLevel | Storage::Result => Symbol::new(&**name),
                _ => self.fresh(name),
            };
            if variable.ty == Type::Array { Binding::Fixed(Operand::Array(symbol)) } else { Binding::Variable(symbol) }
        });
        match variable.storage {
            Storage::TopLevel => drop(self.globals.insert(name.clone(), binding.clone())),
            Storage::Global => self.require_global(&variable.name),
            _ => {}
        }
        self.frame.bindings.insert(id, binding.clone());
        binding
    }

    pub(super) fn require_global(&mut self, name: &Name) {
        if *name.text != *RESULT && !self.globals.contains_key(&name.text) {
            let error =
                Diagnostic::error(format!("the global `{}` is not defined when this function is called", name.text));
            self.report(name.origin, error.help("assign it outside all blocks, before the call"));
        }
    }

    pub(super) fn read(&mut self, id: VariableId) -> Operand<'c> {
        if self.analysis.variables[id].storage == Storage::Result {
            self.flow.note_result_read();
        }
        match self.binding(id) {
            Binding::Variable(variable) => Operand::Value(self.builder.pixel(Pixel::Get { variable }, &[])),
            Binding::Fixed(operand) => operand,
        }
    }

    pub(super) fn write(&mut self, id: VariableId, value: Value<'c>) {
        if self.analysis.variables[id].storage == Storage::Result {
            self.flow.note_result_assigned();
        }
        if let Binding::Variable(variable) = self.binding(id) {
            self.builder.effect(Pixel::Set { variable }, &[value]);
        }
    }

    /// `array = new(size)` or `array = resize(size)`.
    pub(super) fn allocate(&mut self, id: VariableId, builtin: Builtin, size: ExprId) {
        let (origin, location) = (self.program[size].origin, self.builder.location());
        let size = self.operand(size);
        self.builder.locate(location);
        let Operand::Array(array) = self.read(id) else { return };
        let is_first = self.allocated.insert(array.clone());
        match size {
            Operand::Literal(size)
                if size.value.is_nan() || size.value <= -1.0 || size.value < 1.0 && !self.session.is_per_frame() =>
            {
                self.report(origin, Diagnostic::error(format!("an array cannot have {} elements", size.value)));
            }
            Operand::Literal(size) if builtin == Builtin::New && is_first && size.value >= 1.0 => {
                let exact = size.integer.filter(|&integer| integer > 0).map_or(size.value as i64, i64::from);
                let op = self.builder.create(Pixel::Allocate { array: array.clone(), size: exact }, &[], &[]);
                self.allocations.push((op, array, size));
            }
            size => {
                self.resize(&array, self.to_value(size), builtin == Builtin::New);
                self.dynamic.insert(array);
            }
        }
    }

    fn resize(&self, array: &Symbol, size: Value<'c>, clears: bool) {
        let resize = |size| self.builder.effect(Pixel::Resize { array: array.clone() }, &[size]);
        if clears {
            resize(self.builder.number(0));
        }
        resize(size);
    }

    /// An array that is ever resized is dynamic from its `new` on, which may be long before, in another function.
    pub(super) fn make_arrays_dynamic(&mut self) {
        let end = self.builder.cursor();
        for (op, array, size) in self.allocations.iter().filter(|(_, array, _)| self.dynamic.contains(array)) {
            self.builder.before(*op);
            self.resize(array, self.builder.number(*size), true);
            op.erase();
        }
        self.builder.move_to(end);
    }
}
