//! Finds what each name means, and checks types, scopes, jumps and calls.
//!
//! Each function is checked once, whether or not it is called. What depends on the call, which is the value of a
//! `Literal` and whether a global exists yet, is left to the lowering.

mod call;
mod expression;
mod function;
mod resolve;
mod scope;
mod statement;

use mlirexpr_dialects::ops::{Literal, Pixel, Source};
use rustc_hash::FxHashMap;
use scope::Scope;
pub use scope::{RESULT, Storage, Variable, VariableId};

use super::ast::{ExprId, Program};
use super::builtin::Builtin;
use super::session::{Fault, Origin, Reported, Session};
use super::token::Text;

/// What a name, a constant or a call refers to.
#[derive(Clone, Debug)]
pub enum Meaning {
    Variable(VariableId),
    /// `_`.
    Discard,
    Literal(Literal),
    Clip(Source),
    /// A constant that this op reads.
    Query(Pixel),
    PropertyName(Text),
    Builtin(Builtin),
    /// An index into [`Program::functions`].
    Function(usize),
}

/// What the lowering needs to know, beside the tree.
#[derive(Default)]
pub struct Analysis {
    pub meanings: FxHashMap<ExprId, Meaning>,
    pub variables: Vec<Variable>,
    /// Those of each function that was checked.
    pub parameters: FxHashMap<usize, Vec<VariableId>>,
}

/// What inlining a body takes.
#[derive(Default)]
struct Cost {
    operations: usize,
    /// Each function that it calls, once for each copy of the call.
    calls: Vec<(usize, Origin)>,
}

struct Checker<'a, 's> {
    session: &'a mut Session<'s>,
    program: &'a Program,
    stage: usize,
    analysis: Analysis,
    /// The functions of each name.
    overloads: FxHashMap<Text, Vec<usize>>,
    top_level: FxHashMap<Text, VariableId>,
    /// The functions that are yet to be checked, each with the call that asked for it if it is a library's.
    pending: Vec<(usize, Option<Origin>)>,
    /// Whether anything assigns `RESULT` or calls `exit`.
    has_outcome: bool,
    scope: Scope<'a>,
    cost: Cost,
}

/// Checks a stage, and adds what it will lower to to the program's count of `operations`.
pub fn program(
    session: &mut Session<'_>,
    program: &Program,
    stage: usize,
    operations: &mut usize,
) -> Result<Analysis, Reported> {
    let own = program.functions.iter().enumerate().filter(|(_, function)| !function.in_library);
    let pending = own.map(|(index, _)| (index, None)).rev().collect();
    let (analysis, overloads, top_level, scope, cost) = Default::default();
    let mut checker =
        Checker { session, program, stage, analysis, overloads, top_level, pending, has_outcome: false, scope, cost };
    checker.declare_functions();
    // First, because it tells which globals there are.
    let main = checker.body(&program.main);
    let costs = checker.functions();
    checker.check_outcome();
    checker.check_inlining(&main, &costs, operations);
    checker.warn_of_unused();
    // The parser's errors count too.
    checker.session.succeeded_since(0).map(|()| checker.analysis)
}

impl Checker<'_, '_> {
    fn report(&mut self, fault: Fault) {
        self.session.report(fault);
    }

    fn mean(&mut self, id: ExprId, meaning: Meaning) {
        self.analysis.meanings.insert(id, meaning);
    }

    /// Refuses `what` unless the program is a `SingleExpr`, or unless it is an `Expr`.
    fn only(&self, per_frame: bool, origin: Origin, what: &str) -> Result<(), Fault> {
        if self.session.is_per_frame() == per_frame {
            return Ok(());
        }
        let filter = if per_frame { "SingleExpr" } else { "Expr" };
        Err(Fault::new(origin, format!("{what} is only available in `{filter}`")))
    }

    fn check_outcome(&mut self) {
        if self.has_outcome || self.session.is_per_frame() {
            return;
        }
        let is_like = |variable: &&Variable| {
            variable.storage != Storage::Result && variable.name.text.eq_ignore_ascii_case(RESULT)
        };
        let fault = Fault::new(self.program.end, "the program never assigns `RESULT`");
        self.report(match self.analysis.variables.iter().find(is_like) {
            Some(like) if *like.name.text == *RESULT => {
                fault.label(like.name.origin, "this one is local to its function")
            }
            Some(like) => fault.label(like.name.origin, "did you mean `RESULT` here?"),
            None => fault.help("give the pixel its value with `RESULT = …`"),
        });
    }
}
