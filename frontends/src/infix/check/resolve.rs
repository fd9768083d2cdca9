//! Variables, labels and where they can be seen.
//!
//! A variable lives from its first assignment to the end of that block, and no `goto` may enter that stretch from
//! outside. So the first assignment dominates every use, and no flow analysis is needed.

use mlirexpr_dialects::ops::Source;
use mlirexpr_dialects::source::FileId;

use super::Checker;
use super::scope::{RESULT, Storage, Variable, VariableId};
use crate::infix::ast::{Name, Type};
use crate::infix::session::Fault;
use crate::{foreign, suffix};

impl Checker<'_, '_> {
    /// Makes a variable that can be seen until the end of the body.
    pub(super) fn introduce(&mut self, name: &Name, ty: Type, storage: Storage) -> VariableId {
        let id = self.analysis.variables.len();
        let variable = Variable {
            name: name.clone(),
            ty,
            storage,
            is_assigned: false,
            is_read: false,
            successors_end: usize::MAX,
        };
        self.analysis.variables.push(variable);
        self.scope.visible.insert(name.text.clone(), id);
        id
    }

    /// Lets the current function see the top-level variable of this name.
    pub(super) fn import(&mut self, name: &Name) -> VariableId {
        if *name.text == *RESULT {
            return self.introduce(name, Type::Value, Storage::Result);
        }
        let ty = self.top_level.get(&name.text).map_or(Type::Unknown, |&global| {
            self.analysis.variables[global].is_read = true;
            self.analysis.variables[global].ty
        });
        self.introduce(name, ty, Storage::Global)
    }

    pub(super) fn is_visible(&self, name: &str) -> bool {
        self.scope.visible.contains_key(name)
    }

    fn is_shared_result(&self, name: &Name) -> bool {
        *name.text == *RESULT && (self.scope.function.is_none() || self.scope.sees_all_globals())
    }

    /// The variable that reading `name` refers to.
    pub(super) fn read(&mut self, name: &Name) -> Option<VariableId> {
        let is_global = self.scope.sees_all_globals() && self.top_level.contains_key(&name.text);
        let id = match self.scope.visible.get(&name.text) {
            Some(&id) => id,
            None if is_global || self.is_shared_result(name) => self.import(name),
            None => return None,
        };
        self.analysis.variables[id].is_read = true;
        Some(id)
    }

    /// The variable that assigning to `name` refers to. If there is none, one of type `ty` is declared.
    pub(super) fn written(&mut self, name: &Name, ty: Type) -> VariableId {
        if let Some(&id) = self.scope.visible.get(&name.text) {
            return id;
        } else if self.is_shared_result(name) {
            return self.import(name);
        }
        let has_global = self.top_level.get(&name.text).is_some_and(|&global| self.analysis.variables[global].ty == ty);
        let storage = match self.scope.function {
            None if self.scope.depth == 0 => Storage::TopLevel,
            _ if has_global && self.scope.sees_all_globals() => Storage::GlobalOrLocal,
            _ => Storage::Local,
        };
        let id = self.introduce(name, ty, storage);
        if storage == Storage::TopLevel {
            self.top_level.insert(name.text.clone(), id);
        }
        self.scope.alive.push((id, if storage == Storage::GlobalOrLocal { self.scope.newest() } else { Some(id) }));
        id
    }

    /// Runs `inside`, and then ends the life of each variable that it declared.
    pub(super) fn in_block(&mut self, inside: impl FnOnce(&mut Self)) {
        let outer = self.scope.alive.len();
        self.scope.depth += 1;
        inside(self);
        self.scope.depth -= 1;
        let count = self.analysis.variables.len();
        for (id, _) in self.scope.alive.drain(outer..) {
            let variable = &mut self.analysis.variables[id];
            variable.successors_end = count;
            self.scope.visible.remove(&variable.name.text);
            self.scope.ended.insert(variable.name.text.clone(), variable.name.origin);
        }
    }

    pub(super) fn label(&mut self, name: &Name) {
        if let Some((first, _)) = self.scope.labels.insert(name.text.clone(), (name.origin, self.scope.newest())) {
            let fault = Fault::new(name.origin, format!("the label `{}` is defined twice", name.text));
            self.report(fault.label(first, "first defined here"));
        }
    }

    pub(super) fn jump(&mut self, label: &Name) {
        self.scope.jumps.push((label.clone(), self.scope.newest()));
    }

    pub(super) fn check_jumps(&mut self) {
        for (name, newest) in std::mem::take(&mut self.scope.jumps) {
            let fault = match self.scope.labels.get(&name.text) {
                _ if self.session.has_given_up() => break,
                None => Fault::new(name.origin, format!("there is no label `{}` here", name.text))
                    .suggest(&name.text, self.scope.labels.keys())
                    .note("a jump can neither enter nor leave a function"),
                Some(&(target, Some(needed))) => {
                    let variable = &self.analysis.variables[needed];
                    if newest.is_some_and(|newest| (needed..variable.successors_end).contains(&newest)) {
                        continue;
                    }
                    let skipped = &variable.name;
                    Fault::new(name.origin, format!("this jump skips the first assignment of `{}`", skipped.text))
                        .label(skipped.origin, "declared here")
                        .label(target, "and still in scope here")
                        .help(format!("assign `{}` before the jump, or keep it in a block of its own", skipped.text))
                }
                Some(_) => continue,
            };
            self.report(fault);
        }
    }

    /// The error for reading a name that is no variable.
    pub(super) fn undefined(&self, name: &Name) -> Fault {
        let text = &*name.text;
        let fault = Fault::new(name.origin, format!("`{text}` is not defined"));
        let is_constant = text.parse::<Source>().is_ok()
            || suffix::constant(text).is_some()
            || ["pi", "N", "X", "Y", "width", "height"].contains(&text);
        if let Some(&declared) = self.scope.ended.get(text) {
            fault.label(declared, "this one ended with its block").help(format!("assign `{text}` before that block"))
        } else if let Some(&global) = self.top_level.get(text) {
            fault
                .label(self.analysis.variables[global].name.origin, "the function cannot see this global")
                .help(format!("put `<global<{text}>>` before the function"))
        } else if let Some(caller) = self.scope.caller {
            fault.label(caller, "this call needs it").help("where there are no clips, define it with `-D`")
        } else if text.starts_with("__") && text.ends_with("__") {
            fault.note("a predefined macro exists only for the filters and the clips that it describes")
        } else if is_constant {
            fault.help(format!("a clip or a constant starts with `$`: did you mean `${text}`?"))
        } else if ["lt", "gt", "amp", "nbsp"].contains(&text) {
            fault.help(format!("if `&{text};` came from a web page, write the character that it stands for"))
        } else if ["break", "continue"].contains(&text) {
            fault.help("leave a loop with `goto` or `return`")
        } else if let Some(advice) = foreign::constant(text) {
            fault.suggest(text, self.scope.visible.keys()).help(advice.infix)
        } else {
            fault.suggest(text, self.scope.visible.keys())
        }
    }

    pub(super) fn warn_of_unused(&mut self) {
        for Variable { name, storage, is_read, .. } in &self.analysis.variables {
            let is_own = name.origin.file == FileId::PROGRAM && matches!(storage, Storage::Local | Storage::TopLevel);
            if is_own && !is_read && !name.text.starts_with('_') {
                let warning = Fault::warning(name.origin, format!("unused variable `{}`", name.text));
                // Its reader may be in lines that an `@if` has skipped.
                let warning = self.session.given_these_clips(warning);
                self.session.report(warning.help("to discard a value on purpose, assign it to `_`"));
            }
        }
    }
}
