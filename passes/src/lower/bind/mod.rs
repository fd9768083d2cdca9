//! Binds a program to formats and sizes, and spells out what the language leaves implicit.
//!
//! Requires: `pixel` IR in SSA form, with `cf` and no variables.
//! Ensures: `kernel` IR in typed arithmetic, in which every conversion, array check and loop limit is an op. Only
//! images that are used are declared, so a plane that `SingleExpr` can pass on has none, nor has one that an
//! `Expr` only measures. No later pass refuses anything.
//! Leaves: integer work that only value ranges can justify, to `integerize`.
//! Order: last before the interpreter, so this pass and [`Prim::evaluate`] define what a program means.
//!
//! [`Prim::evaluate`]: mlirexpr_dialects::ops::Prim::evaluate

mod arrays;
mod constants;
mod images;
mod loops;
mod number;
mod operators;
mod pixel;
mod stage;
mod std_expr;
mod totals;
mod typing;

use mlirexpr_dialects::ir::Module;
use mlirexpr_dialects::ops::{Flow, Kind};
use mlirexpr_dialects::{Diagnostic, Settings};

use images::Images;
pub use totals::PASSED_ON;
use totals::Totals;

pub fn bind(module: &mut Module<'_>, settings: &Settings) -> Result<(), Diagnostic> {
    let mut functions = module.functions();
    functions.retain(|function| matches!(function.kind(), Kind::Flow(Flow::Function { schedule: None, .. })));
    let totals = Totals::declare(module, &functions, settings)?;
    let mut images = Images::new(module, settings);
    for (index, &function) in functions.iter().enumerate() {
        stage::bind(function, index, index + 1 == functions.len(), &mut images, &totals, settings)?;
        function.erase();
    }
    Ok(())
}
