//! What the fuzz targets require of each input.

mod program;

use mlirexpr_conformance::{Case, ClipSpec, Engine, Fill, FilterKind, Frames, OneOrMany, Outcome, Placement};
use mlirexpr_runtime::{Listing, Reader, Syntax, Transpilation, decode, transpile};

pub use program::case;

/// Any bytes give a message or a frame, and the postfix that a program is printed as gives the same frame.
pub fn read_and_run(bytes: &[u8], syntax: Syntax) {
    let Ok(text) = decode(bytes) else { return };
    for filter in [FilterKind::Expr, FilterKind::SingleExpr] {
        let case = Case {
            expr: OneOrMany::One(text.clone()),
            filter,
            syntax: Some(syntax.to_string()),
            loop_limit: Some(100),
            clips: vec![ClipSpec::new("GRAYS", 2, 2, Fill::Extremes), ClipSpec::new("GRAY8", 2, 2, Fill::Noise)],
            ..Case::default()
        };
        let frames = Frames::of(&case, Placement::Padded).unwrap();
        let outcome = Engine::INTERPRETER.run(&case, &frames).unwrap();
        blames_the_program(&outcome.to_string(), &text);
        // A translation knows no clips, so the predefined macros differ.
        if !matches!(outcome, Outcome::Done(_)) || text.contains("__") || text.contains("@requires") {
            continue;
        }
        for reader in [Reader::Mlirexpr, Reader::Akarin, Reader::Std] {
            let single = filter == FilterKind::SingleExpr;
            match transpile(&text, &Transpilation { syntax, single, reader, ..Transpilation::default() }) {
                Ok((postfix, _)) => {
                    let printed =
                        Case { expr: OneOrMany::One(postfix), syntax: None, loop_limit: None, ..case.clone() };
                    match Engine::INTERPRETER.run(&printed, &frames).unwrap() {
                        Outcome::Refused(message) => assert!(message.contains("past the limit"), "{message}"),
                        again if reader == Reader::Mlirexpr => again.agrees_with(&outcome).unwrap(),
                        _ => {}
                    }
                }
                Err(report) => blames_the_program(&report.to_string(), &text),
            }
        }
    }
}

/// Any bytes give a message or their expansion.
pub fn preprocess(bytes: &[u8]) {
    let Ok(text) = decode(bytes) else { return };
    if let Err(report) = transpile(&text, &Transpilation { listing: Some(Listing::Preprocessed), ..Default::default() })
    {
        blames_the_program(&report.to_string(), &text);
    }
}

/// Messages quote the text, which may hold any words.
fn blames_the_program(message: &str, text: &str) {
    assert!(!message.contains("internal error") || text.contains("internal"), "{message}");
    assert!(!message.contains('\u{1b}'), "{message:?} would drive a terminal");
}
