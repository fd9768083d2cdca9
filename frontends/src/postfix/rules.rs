//! The rules that a program of well-formed tokens can still break.

use mlirexpr_dialects::ops::{Rpn, Source};
use mlirexpr_dialects::settings::Mode;
use mlirexpr_dialects::{Diagnostic, spelling};
use rustc_hash::{FxHashMap, FxHashSet};

use super::stage::{Stage, Token};

/// No more errors than this are reported, and no more warnings.
pub const MOST_REPORTS: usize = 10;

/// Refuses an op that means nothing in this mode.
pub fn allow(op: &Rpn, word: &str, mode: Mode) -> Result<(), Diagnostic> {
    let (own_mode, elsewhere) = match op {
        Rpn::Position { .. } | Rpn::Exit => (Mode::Pixel, "`SingleExpr` runs once for a frame, with no current pixel"),
        Rpn::Sample { .. } | Rpn::Fetch { plane: None, .. } => {
            (Mode::Pixel, "give the place and the plane, as in `10 20 x^0[]`")
        }
        Rpn::Write { plane: None } => (Mode::Pixel, "give the plane, as in `@[]^0`"),
        Rpn::Reduce { .. } => (Mode::Pixel, "`SingleExpr` runs once for a frame, and writes a property with `Name$`"),
        Rpn::Constant { .. } | Rpn::Scale8 { .. } if mode != Mode::Properties => return Ok(()),
        Rpn::Constant { .. } | Rpn::Scale8 { .. } => (Mode::Pixel, ""),
        Rpn::Write { .. } => (Mode::Frame, "`Expr` writes the plane that it computes, with `@[]`"),
        Rpn::Size { clip: None, plane: None, .. } => return Ok(()),
        Rpn::Size { .. } => (Mode::Frame, "in `Expr`, `width` and `height` are those of the plane being computed"),
        Rpn::Resize { .. } => (Mode::Frame, "give the array a fixed size, as in `name{}^16`"),
        Rpn::SetProperty { .. } | Rpn::DeleteProperty { .. } => {
            (Mode::Frame, "compute the property with `SingleExpr` and read it here, or reduce, as in `Name$sum`")
        }
        _ => return Ok(()),
    };
    let help = match mode {
        _ if mode == own_mode => return Ok(()),
        Mode::Properties => "these compute one number from `N`, `width`, `height` and properties",
        _ => elsewhere,
    };
    Err(Diagnostic::error(format!("`{word}` is not available in {}", functions(mode))).help(help))
}

pub fn allow_stages(mode: Mode) -> Result<(), Diagnostic> {
    match mode {
        Mode::Pixel => Ok(()),
        _ => Err(Diagnostic::error(format!("stages are not available in {}", functions(mode)))),
    }
}

fn functions(mode: Mode) -> &'static str {
    match mode {
        Mode::Pixel => "`Expr`",
        Mode::Frame => "`SingleExpr`",
        Mode::Properties => "`Select` and `PropExpr`",
    }
}

/// Checks how the tokens of each stage fit together.
pub fn check(stages: &[Stage]) -> Vec<Diagnostic> {
    let mut errors = Vec::new();
    for (index, Stage { tokens, .. }) in stages.iter().enumerate() {
        check_labels(tokens, &mut errors);
        errors.extend(repeats(tokens, allocated).filter_map(reallocation));
        errors.extend(repeats(tokens, written).filter_map(change_of_type));
        errors.extend(tokens.iter().filter_map(|token| late_stage(token, index)));
    }
    errors
}

fn defined(op: &Rpn) -> Option<&str> {
    if let Rpn::Label { name } = op { Some(name) } else { None }
}

fn allocated(op: &Rpn) -> Option<&str> {
    if let Rpn::Allocate { array, .. } | Rpn::Resize { array } = op { Some(array) } else { None }
}

fn written(op: &Rpn) -> Option<&str> {
    if let Rpn::SetProperty { name, .. } = op { Some(name) } else { None }
}

/// A name, the first token that has it, and a later one.
type Repeat<'a> = (&'a str, &'a Token, &'a Token);

fn repeats(tokens: &[Token], name: fn(&Rpn) -> Option<&str>) -> impl Iterator<Item = Repeat<'_>> {
    let mut firsts = FxHashMap::default();
    tokens.iter().filter_map(move |token| {
        let name = name(&token.op)?;
        let first = *firsts.entry(name).or_insert(token);
        if first.span == token.span { None } else { Some((name, first, token)) }
    })
}

fn check_labels(tokens: &[Token], errors: &mut Vec<Diagnostic>) {
    errors.extend(repeats(tokens, defined).map(|(name, first, again)| {
        let error = Diagnostic::error(format!("the label `{name}` is defined twice"));
        error.at(again.span).label(first.span, "first defined here")
    }));
    let labels: FxHashSet<_> = tokens.iter().filter_map(|token| defined(&token.op)).collect();
    let missing = tokens.iter().filter_map(|token| match &token.op {
        Rpn::Test { label } if !labels.contains(label.as_str()) => Some((label, token.span)),
        _ => None,
    });
    errors.extend(missing.take(MOST_REPORTS).map(|(label, span)| {
        let help = match spelling::nearest(label, &labels) {
            Some(near) => format!("did you mean `{near}#`?"),
            None => format!("put `#{label}` where the jump should land, in the same stage"),
        };
        Diagnostic::error(format!("the label `{label}` is not defined")).at(span).help(help)
    }));
}

/// Every jump may fall through, so some path runs both of any two tokens.
fn reallocation((array, first, again): Repeat<'_>) -> Option<Diagnostic> {
    if ![first, again].iter().any(|token| matches!(token.op, Rpn::Allocate { .. })) {
        return None;
    }
    let error = Diagnostic::error(format!("the static array `{array}` cannot be allocated twice"));
    Some(error.at(again.span).label(first.span, "first allocated here"))
}

fn change_of_type((name, first, again): Repeat<'_>) -> Option<Diagnostic> {
    if first.op == again.op {
        return None;
    }
    let error = Diagnostic::error(format!("the property `{name}` is written with two different types"));
    Some(error.at(again.span).label(first.span, "first written here").help("give every write the same suffix"))
}

fn late_stage(token: &Token, current: usize) -> Option<Diagnostic> {
    let (Rpn::Sample { source: Source::Stage(stage), .. } | Rpn::Fetch { source: Source::Stage(stage), .. }) = token.op
    else {
        return None;
    };
    if stage < current {
        return None;
    }
    let error = Diagnostic::error(format!("`buf{stage}` is not computed before stage {current}"));
    Some(error.at(token.span).help("a stage reads the results of earlier ones, which count from 0 and end in `##`"))
}
