//! What the fuzz targets require of each input.

#![forbid(unsafe_code)]

mod program;

use mlirexpr_conformance::{Case, ClipSpec, Engine, Failure, Fill, FilterKind, Frames, OneOrMany, Outcome, Placement};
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
        if let Outcome::Refused(failure) | Outcome::Failed(failure) = &outcome {
            blames_the_program(failure);
        }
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
                        again if reader == Reader::Mlirexpr => again.agrees_as_translation(&outcome).unwrap(),
                        _ => {}
                    }
                }
                Err(report) => blames_the_program(&report.into()),
            }
        }
    }
}

/// Any bytes give a message or their expansion.
pub fn preprocess(bytes: &[u8]) {
    let Ok(text) = decode(bytes) else { return };
    if let Err(report) = transpile(&text, &Transpilation { listing: Some(Listing::Preprocessed), ..Default::default() })
    {
        blames_the_program(&report.into());
    }
}

fn blames_the_program(failure: &Failure) {
    assert!(!failure.is_internal(), "{failure}");
    assert!(!failure.contains('\u{1b}'), "{:?} would drive a terminal", &**failure);
}
