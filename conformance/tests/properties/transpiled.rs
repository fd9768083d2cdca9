//! A program and the postfix that it is printed as give the same bits.

use std::path::Path;

use mlirexpr_conformance::random::{Flavour, Program};
use mlirexpr_conformance::{Case, Engine, FilterKind, Frames, OneOrMany, Placement};
use mlirexpr_runtime::{Transpilation, transpile};

fn check(case: &Case) -> Result<(), String> {
    let (syntax, single) = (case.options()?.syntax, case.filter == FilterKind::SingleExpr);
    let print = |text: &String| match text.trim() {
        "" => Ok(String::new()),
        _ => Ok(transpile(text, &Transpilation { syntax, single, ..Transpilation::default() })?.0),
    };
    let texts = case.expr.items().iter().map(print).collect::<Result<_, mlirexpr_runtime::Report>>();
    let printed =
        Case { expr: OneOrMany::Many(texts.map_err(|report| report.to_string())?), syntax: None, ..case.clone() };
    let frames = Frames::of(case, Placement::Padded)?;
    let outcome = Engine::INTERPRETER.run(&printed, &frames)?;
    outcome
        .agrees_as_translation(&Engine::INTERPRETER.run(case, &frames)?)
        .map_err(|error| format!("{error}\n{:?}", printed.expr))
}

#[test]
fn random_programs() {
    for flavour in [Flavour::Arithmetic, Flavour::Control, Flavour::Frame, Flavour::Planes, Flavour::Totals] {
        for seed in 0..200 {
            // The text is for the default typing, and its blocks may be in another order, with other backward jumps.
            let case = Case { compat: None, opt: None, loop_limit: None, ..Program::new(flavour, seed).case() };
            check(&case).unwrap_or_else(|error| panic!("{error}\n\n{}", case.to_toml()));
        }
    }
}

#[test]
fn the_cases() {
    let entries = |folder: &Path| folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let mut checked = 0;
    for path in entries(Path::new("cases")).flat_map(|folder| entries(&folder)) {
        let case = Case::from_toml(&std::fs::read_to_string(&path).unwrap()).unwrap();
        // The predefined macros, and the library that reads them, describe clips, which a translation does not know.
        let needs_clips = case.expr.items().iter().any(|text| text.contains("__") || text.contains("@requires std"));
        let has_defaults = case.compat.is_none() && case.opt.is_none() && case.loop_limit.is_none();
        let runs = case.expect.error.is_none() && matches!(case.filter, FilterKind::Expr | FilterKind::SingleExpr);
        if runs && has_defaults && !needs_clips {
            check(&case).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
            checked += 1;
        }
    }
    assert!(checked > 250, "only {checked} cases were found");
}
