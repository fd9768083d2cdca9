//! The answers for postfix.

mod stack;

use std::ops::Range;

use mlirexpr_dialects::constant::Constant;
use mlirexpr_dialects::limits;
use mlirexpr_dialects::operator::Operator;
use mlirexpr_dialects::ops::Rpn;
use mlirexpr_dialects::settings::Mode;

use super::answer::{Assistant, Completions, Hover, Target};
use super::vocabulary;
use crate::postfix::{rules, token, words};
use crate::suffix;

pub struct Program<'t> {
    text: &'t str,
    words: Vec<Word<'t>>,
}

struct Word<'t> {
    text: &'t str,
    bytes: Range<usize>,
    /// Absent for a mistake, and between stages.
    op: Option<Rpn>,
}

impl<'t> Program<'t> {
    pub fn read(text: &'t str) -> Option<Self> {
        let word = |bytes: Range<usize>| {
            let text = &text[bytes.clone()];
            Word { text, bytes, op: if words::ends_stage(text) { None } else { op_of(text) } }
        };
        let words: Vec<_> = words::split(text).take(limits::OPERATIONS.most + 1).map(word).collect();
        limits::OPERATIONS.check(words.len()).ok().map(|()| Self { text, words })
    }

    /// The words of the stage that `offset` is in, and how many of them start at or before it.
    fn stage_at(&self, offset: usize) -> (&[Word<'t>], usize) {
        let next = self.words.partition_point(|word| word.bytes.start <= offset);
        let is_break = |word: &Word<'_>| words::ends_stage(word.text);
        let start = self.words[..next].iter().rposition(is_break).map_or(0, |index| index + 1);
        let end = self.words[next..].iter().position(is_break).map_or(self.words.len(), |index| next + index);
        (&self.words[start..end], next - start)
    }

    /// The word that touches `offset`.
    fn word_at(&self, offset: usize) -> Option<&Word<'t>> {
        let (stage, begun) = self.stage_at(offset);
        stage[..begun].last().filter(|word| offset <= word.bytes.end)
    }
}

impl Assistant for Program<'_> {
    /// A `SingleExpr` does nothing unless it writes, and `Expr` has none of its ways to write.
    fn mode(&self) -> Mode {
        let is_per_frame = |word: &Word<'_>| {
            let allows = |mode| word.op.as_ref().is_some_and(|op| rules::allow(op, word.text, mode).is_ok());
            allows(Mode::Frame) && !allows(Mode::Pixel)
        };
        if self.words.iter().any(is_per_frame) { Mode::Frame } else { Mode::Pixel }
    }

    fn hover(&self, offset: usize) -> Option<Hover> {
        let (word, (stage, begun)) = (self.word_at(offset)?, self.stage_at(offset));
        let entries = vec![vocabulary::token(word.text, word.op.as_ref()?)];
        let stack = stack::after(stage[..begun].iter().map(|word| (word.text, word.op.as_ref())));
        Some(Hover { word: word.bytes.clone(), entries, stack })
    }

    fn definitions(&self, offset: usize) -> Vec<Target> {
        let Some(used) = self.word_at(offset).and_then(|word| word.op.as_ref()) else { return Vec::new() };
        let first = self.stage_at(offset).0.iter().find(|word| word.op.as_ref().is_some_and(|op| defines(op, used)));
        first.map(|word| Target { library: None, bytes: word.bytes.clone() }).into_iter().collect()
    }

    fn completions(&self, offset: usize) -> Completions {
        let start = self.text[..offset].trim_end_matches(|character| !words::is_space(character)).len();
        let others = self.stage_at(offset).0.iter().filter(|word| word.bytes.start != start);
        let own = others.filter_map(|word| word.op.as_ref()).flat_map(uses).map(|op| (op.to_string(), op));
        let stems = token::COUNTED.iter().map(|(stem, make)| (stem.to_string(), make(1)));
        let fixed = fixed_words().filter_map(|word| Some((word.to_owned(), op_of(word)?)));
        let candidates = own.chain(fixed).chain(stems);
        Completions::choose(self.text, start..offset, candidates, |word, op| Some(vocabulary::token(word, &op)))
    }
}

fn op_of(word: &str) -> Option<Rpn> {
    token::read(word)?.ok()
}

fn fixed_words() -> impl Iterator<Item = &'static str> {
    let keywords = token::KEYWORDS.iter().map(|&(word, _)| word);
    let others = ["x", "y", "z", "width", "height", suffix::SCALE8, "@[]"];
    Operator::all().flat_map(Operator::spellings).chain(keywords).chain(Constant::NAMES.iter().copied()).chain(others)
}

/// The tokens that can use what `op` defines.
fn uses(op: &Rpn) -> Vec<Rpn> {
    match op {
        Rpn::Set { variable } => vec![Rpn::Get { variable: variable.clone() }, op.clone()],
        Rpn::Allocate { array, .. } | Rpn::Resize { array } => {
            vec![Rpn::Element { array: array.clone() }, Rpn::SetElement { array: array.clone() }]
        }
        Rpn::Label { name } => vec![Rpn::Test { label: name.clone() }],
        _ => Vec::new(),
    }
}

fn defines(op: &Rpn, used: &Rpn) -> bool {
    let uses = uses(op);
    uses.contains(used) || !uses.is_empty() && op == used
}
