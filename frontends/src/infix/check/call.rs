//! Calls, and the choice among overloads.

use mlirexpr_dialects::limits;
use mlirexpr_stdlib::libraries::{CLASSIC_MATH, LIBRARIES};

use super::{Checker, Meaning};
use crate::foreign;
use crate::infix::ast::{ExprId, Function, Name, Type};
use crate::infix::builtin::Builtin;
use crate::infix::session::{Fault, Origin};

impl Checker<'_, '_> {
    pub(super) fn call(&mut self, id: ExprId, name: &Name, arguments: &[ExprId]) -> Result<Type, Fault> {
        match self.builtin_named(name) {
            Some(Builtin::New | Builtin::Resize) => {
                let fault = Fault::new(name.origin, format!("`{}` must be assigned straight to a variable", name.text));
                Err(fault.help(format!("write `a = {}(size)`", name.text)))
            }
            Some(builtin) => self.call_builtin(id, builtin, name, arguments),
            None => self.call_function(id, name, arguments),
        }
    }

    pub(super) fn builtin_named(&self, name: &Name) -> Option<Builtin> {
        let classic = self.session.is_classic();
        let is_hidden = !Builtin::reserves(&name.text, classic) && !self.candidates(name).is_empty();
        Builtin::named(&name.text, classic).filter(|_| !is_hidden)
    }

    /// The functions of this name that can be seen. A library does not see the program's.
    fn candidates(&self, name: &Name) -> Vec<usize> {
        let in_library = self.scope.function.is_some_and(|function| function.in_library);
        let all = self.overloads.get(&name.text).into_iter().flatten().copied();
        all.filter(|&index| !in_library || self.program.functions[index].in_library).collect()
    }

    pub(super) fn call_builtin(
        &mut self,
        id: ExprId,
        builtin: Builtin,
        name: &Name,
        arguments: &[ExprId],
    ) -> Result<Type, Fault> {
        let (origin, given) = (self.program[id].origin, arguments.len());
        self.has_outcome |= builtin == Builtin::Exit;
        if let Some(per_frame) = builtin.only_per_frame() {
            self.only(per_frame, name.origin, &format!("`{}`", name.text))?;
        }
        let parameters = builtin.parameters(given, self.session);
        match builtin {
            Builtin::Nth(0) => return Err(Fault::new(name.origin, "ranks start at 1: `nth_1` is the smallest")),
            Builtin::Nth(rank) if rank > given => {
                return Err(Fault::arity(
                    origin,
                    &name.text,
                    &format!("at least {}", &name.text["nth_".len()..]),
                    given,
                ));
            }
            Builtin::Nth(_) => Fault::check(limits::SORT_WIDTH, given, name.origin)?,
            _ if parameters.len() == given => {}
            _ => {
                let has_option = builtin == Builtin::Dyn && !self.session.is_per_frame() && !self.session.is_classic();
                let wanted = if has_option { "3 or 4".to_owned() } else { parameters.len().to_string() };
                let fault = Fault::arity(origin, &name.text, &wanted, given);
                return Err(match builtin {
                    Builtin::Dyn | Builtin::Store if self.session.is_per_frame() => {
                        fault.note("`SingleExpr` also needs the plane")
                    }
                    _ => fault,
                });
            }
        }
        arguments.iter().zip(parameters).for_each(|(&argument, wanted)| self.expect(argument, wanted));
        self.mean(id, Meaning::Builtin(builtin));
        Ok(builtin.result())
    }

    fn call_function(&mut self, id: ExprId, name: &Name, arguments: &[ExprId]) -> Result<Type, Fault> {
        let origin = self.program[id].origin;
        let candidates = self.candidates(name);
        if candidates.is_empty() {
            self.report(self.unknown_function(name));
            return Ok(Type::Unknown);
        }
        let types: Vec<_> = arguments.iter().map(|&argument| self.expression(argument)).collect();
        let chosen = match candidates[..] {
            [only] => only,
            _ if types.contains(&Type::Unknown) => return Ok(Type::Unknown),
            _ => self.best_overload(origin, name, &candidates, &types)?,
        };
        let function = &self.program.functions[chosen];
        if function.parameters.len() != arguments.len() {
            let fault = Fault::arity(origin, &name.text, &function.parameters.len().to_string(), arguments.len());
            return Err(fault.label(function.name.origin, "defined here"));
        }
        for ((&argument, found), parameter) in arguments.iter().zip(types).zip(&function.parameters) {
            self.require(argument, found, parameter.ty);
        }
        if function.in_library {
            self.pending.push((chosen, self.scope.caller.or(Some(origin))));
        }
        self.cost.calls.push((chosen, origin));
        self.mean(id, Meaning::Function(chosen));
        Ok(if function.gives_value { Type::Value } else { Type::Nothing })
    }

    /// The fewest conversions win, then the latest first conversion, then the program's own over a library's.
    fn best_overload(&self, origin: Origin, name: &Name, candidates: &[usize], types: &[Type]) -> Result<usize, Fault> {
        let rank = |&index: &usize| {
            let Function { parameters, in_library, .. } = &self.program.functions[index];
            let pairs = || types.iter().zip(parameters).map(|(&found, parameter)| (found, parameter.ty));
            if parameters.len() != types.len() || !pairs().all(|(found, wanted)| self.converts(found, wanted)) {
                return None;
            }
            let conversions = pairs().filter(|(found, wanted)| found != wanted).count();
            let first = pairs().position(|(found, wanted)| found != wanted);
            Some(((conversions, std::cmp::Reverse(first), *in_library), index))
        };
        let mut ranked: Vec<_> = candidates.iter().filter_map(rank).collect();
        ranked.sort_unstable();
        let call =
            || format!("{}({})", name.text, types.iter().map(|ty| format!("{ty:?}")).collect::<Vec<_>>().join(", "));
        let (message, shown) = match ranked[..] {
            [] => (format!("no overload fits the call `{}`", call()), candidates.to_vec()),
            [(best, first), (next, second), ..] if best == next => {
                (format!("the call `{}` is ambiguous", call()), vec![first, second])
            }
            [(_, best), ..] => return Ok(best),
        };
        let show = |fault: Fault, index: usize| fault.label(self.program.functions[index].name.origin, "a candidate");
        Err(shown.into_iter().take(5).fold(Fault::new(origin, message), show))
    }

    fn unknown_function(&self, name: &Name) -> Fault {
        let text = &*name.text;
        let fault = Fault::new(name.origin, format!("unknown function `{text}`"));
        let defines =
            |library: &str| ["function", "@define"].iter().any(|word| library.contains(&format!("{word} {text}(")));
        let classic = self.session.is_classic();
        if classic && Builtin::named(text, false).is_some() {
            fault.help("classic infix lacks it; the newer language has it: use `syntax=\"infix\"`")
        } else if classic && defines(CLASSIC_MATH) {
            fault.help("it is in the maths library: put `mlirexpr.math_functions` before the program")
        } else if !classic && let Some((library, _)) = LIBRARIES.iter().find(|(_, library)| defines(library)) {
            fault.help(format!("add `@requires {library}` above"))
        } else if let Some(advice) = foreign::function(text) {
            fault.help(advice.infix)
        } else {
            fault.suggest(
                text,
                self.overloads.keys().map(|name| &**name).chain(Builtin::names().map(|name| -> &str { name })),
            )
        }
    }
}
