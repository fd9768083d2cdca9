//! The questions that both languages answer.

use std::ops::Range;

use mlirexpr_dialects::settings::Mode;

/// More completions than this would not be read.
const MOST_COMPLETIONS: usize = 300;

pub trait Assistant {
    /// The filter that the program seems to be written for.
    fn mode(&self) -> Mode;
    fn hover(&self, offset: usize) -> Option<Hover>;
    /// There may be several, as of a function with overloads.
    fn definitions(&self, offset: usize) -> Vec<Target>;
    fn completions(&self, offset: usize) -> Completions;
}

/// The description of a word.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    pub role: Role,
    /// How it is written or where it is defined, as code. Only this may quote the program.
    pub code: String,
    /// In Markdown. It may be empty.
    pub description: String,
}

impl Entry {
    pub(super) fn new(role: Role, code: impl Into<String>, description: impl Into<String>) -> Self {
        Self { role, code: code.into(), description: description.into() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Function,
    Constant,
    Variable,
    Label,
    Keyword,
    Library,
}

pub struct Hover {
    pub word: Range<usize>,
    pub entries: Vec<Entry>,
    /// For postfix, a line for each value on the stack after the word, from the top down.
    pub stack: Option<Vec<String>>,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Target {
    /// The name and the text of the library that it is in, unless it is in the program.
    pub library: Option<(&'static str, &'static str)>,
    pub bytes: Range<usize>,
}

pub struct Completions {
    /// What has been typed of the word, which each candidate replaces.
    pub typed: Range<usize>,
    pub candidates: Vec<(String, Entry)>,
}

impl Completions {
    /// Keeps the first candidate of each spelling that holds what is typed, in either case.
    pub(super) fn choose<T>(
        text: &str,
        typed: Range<usize>,
        candidates: impl IntoIterator<Item = (String, T)>,
        describe: impl Fn(&str, T) -> Option<Entry>,
    ) -> Self {
        let (wanted, mut seen) = (text[typed.clone()].to_lowercase(), rustc_hash::FxHashSet::default());
        let candidates = candidates
            .into_iter()
            .filter(|(word, _)| word.to_lowercase().contains(&wanted) && seen.insert(word.clone()))
            .filter_map(|(word, item)| describe(&word, item).map(|entry| (word, entry)));
        Self { typed, candidates: candidates.take(MOST_COMPLETIONS).collect() }
    }
}
