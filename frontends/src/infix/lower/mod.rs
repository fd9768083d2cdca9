//! A checked tree to `pixel` IR, with every call inlined.
//!
//! The ops are those that hand-written postfix would have: a comparison is used as a condition as it is, a parameter
//! that is never assigned is no variable, and a `while` tests at its end.

mod builtin;
mod expression;
mod flow;
mod probe;
mod statement;
mod variable;

use std::cell::RefCell;

use flow::{Flow, Label};
use mlirexpr_dialects::Diagnostic;
use mlirexpr_dialects::ir::{Builder, Cursor, Location, Module, Op, Value};
use mlirexpr_dialects::operator::Operator;
use mlirexpr_dialects::ops::{self, Literal, Pixel, PropertyType, Source, Subject, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::Program;
use super::check::{Analysis, RESULT, VariableId};
use super::session::{Origin, Reported, Session};
use super::token::Text;

/// What an expression gives. Literals and clips become ops only where they are used as values.
#[derive(Clone)]
enum Operand<'c> {
    Value(Value<'c>),
    /// A value that is 0 or 1, so that postfix and infix agree on its truth.
    Flag(Value<'c>),
    Literal(Literal),
    Clip(Source),
    Array(Symbol),
    PropertyName(Text),
    Nothing,
}

/// What a variable of the tree is, in one inlined copy of its function.
#[derive(Clone)]
enum Binding<'c> {
    Variable(Symbol),
    Fixed(Operand<'c>),
}

/// One inlined call, or the main program.
#[derive(Default)]
struct Frame<'c> {
    bindings: FxHashMap<VariableId, Binding<'c>>,
    labels: FxHashMap<Text, Label>,
    /// Where an early `return` goes, and the variable that takes its value.
    early_return: Option<(Label, Symbol)>,
    /// The call, with those around it.
    site: Option<Location<'c>>,
    macro_uses: RefCell<FxHashMap<Origin, Location<'c>>>,
    depth: usize,
    in_library: bool,
}

struct Lowering<'a, 's, 'c> {
    session: &'a mut Session<'s>,
    program: &'a Program,
    analysis: &'a Analysis,
    builder: &'a Builder<'c>,
    flow: Flow<'a, 'c>,
    frame: Frame<'c>,
    /// The top-level variables that have been assigned so far.
    globals: FxHashMap<Text, Binding<'c>>,
    /// The last scope that a symbol was given.
    scopes: u32,
    /// Each `pixel.allocate`, and the arrays that turn out to be dynamic after all.
    allocations: Vec<(Op<'c>, Symbol, Literal)>,
    allocated: FxHashSet<Symbol>,
    dynamic: FxHashSet<Symbol>,
    /// How each property is first written.
    written: FxHashMap<Text, (PropertyType, Location<'c>)>,
}

/// Appends the function of one stage to the module.
pub fn stage(
    session: &mut Session<'_>,
    module: &Module<'_>,
    program: &Program,
    analysis: &Analysis,
    index: usize,
) -> Result<(), Reported> {
    let failures = session.failures();
    let builder = &module.builder();
    builder.locate(Location::new(module.context(), session.span(program.end)));
    let function = builder.function(&format!("stage{index}"), None, &[], &[]);
    let flow = Flow::new(builder, function);
    let (frame, globals, allocations, allocated, dynamic, written) = Default::default();
    let mut lowering = Lowering {
        session: &mut *session,
        program,
        analysis,
        builder,
        flow,
        frame,
        globals,
        scopes: 0,
        allocations,
        allocated,
        dynamic,
        written,
    };
    lowering.statements(&program.main);
    lowering.make_arrays_dynamic();
    lowering.finish(function);
    session.succeeded_since(failures)
}

/// Set by `exit()` as a statement.
fn exited() -> Symbol {
    Symbol::hidden("exit()")
}

impl<'c> Lowering<'_, '_, 'c> {
    fn location(&self, origin: Origin) -> Location<'c> {
        let place = Location::new(self.builder.context(), self.session.span(origin));
        let site = self.session.chain(origin).nth(1).map(|site| self.macro_use(site)).or(self.frame.site);
        site.map_or(place, |site| place.expanded_from(site))
    }

    /// The same for the use of a macro, which all the ops of its expansion share.
    fn macro_use(&self, site: Origin) -> Location<'c> {
        if let Some(&known) = self.frame.macro_uses.borrow().get(&site) {
            return known;
        }
        let location = self.location(site);
        self.frame.macro_uses.borrow_mut().insert(site, location);
        location
    }

    fn locate(&self, origin: Origin) {
        self.builder.locate(self.location(origin));
    }

    fn report(&mut self, origin: Origin, error: Diagnostic) {
        self.session.push(error.at(self.location(origin)));
    }

    fn finish(mut self, function: Op<'c>) {
        let builder = self.builder;
        let has_result = !self.session.is_per_frame();
        self.locate(self.program.end);
        for error in self.flow.check_result(has_result) {
            self.session.push(error);
        }
        let (is_endless, calls_exit) = (self.flow.open_endless_loops(), self.flow.calls_exit());
        if has_result {
            // Both add paths on which `RESULT` is read but not used.
            if is_endless || calls_exit {
                builder.at(Cursor::start_of(function.body()), || {
                    builder.effect(Pixel::Set { variable: Symbol::new(RESULT) }, &[builder.number(0)]);
                    builder.effect(Pixel::Set { variable: exited() }, &[builder.number(0)]);
                });
            }
            let mut result = builder.pixel(Pixel::Get { variable: Symbol::new(RESULT) }, &[]);
            if calls_exit {
                let exited = builder.pixel(Pixel::Get { variable: exited() }, &[]);
                result = builder.apply(Operator::Select, &[exited, builder.pixel(Pixel::Exit, &[]), result]);
            }
            self.probe(Subject::Result, self.program.end, "", &[result]);
            builder.effect(Pixel::Result, &[result]);
        }
        builder.effect(ops::Flow::Return, &[]);
        self.flow.finish();
    }
}
