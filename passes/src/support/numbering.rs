//! Value numbering: equal computations get equal numbers.

use std::hash::Hash;
use std::ops::Index;

use mlirexpr_dialects::ir::Type;
use mlirexpr_dialects::ops::Kind;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// All that tells one computation from another. Its operands are numbers too, unless `T` says otherwise.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Expression<T = usize> {
    pub kind: Kind,
    pub operands: SmallVec<[T; 3]>,
    /// Which of the op's results is meant, and its type. An op with no result has no type.
    pub result: usize,
    pub ty: Option<Type>,
}

impl<T> Expression<T> {
    /// The op's first result.
    pub fn new(kind: impl Into<Kind>, operands: impl IntoIterator<Item = T>, ty: Option<Type>) -> Self {
        Self { kind: kind.into(), operands: operands.into_iter().collect(), result: 0, ty }
    }
}

/// Numbers expressions from 0 in the order that they are first seen, and keeps the `Origin` of that first sight.
pub struct Numbering<Origin, T = usize> {
    numbers: FxHashMap<Expression<T>, usize>,
    entries: Vec<(Expression<T>, Origin)>,
}

impl<Origin, T> Default for Numbering<Origin, T> {
    fn default() -> Self {
        Self { numbers: FxHashMap::default(), entries: Vec::new() }
    }
}

impl<Origin, T: Clone + Eq + Hash> Numbering<Origin, T> {
    pub fn number(&mut self, expression: Expression<T>, origin: Origin) -> usize {
        *self.numbers.entry(expression).or_insert_with_key(|expression| {
            self.entries.push((expression.clone(), origin));
            self.entries.len() - 1
        })
    }

    pub fn origin(&self, number: usize) -> &Origin {
        &self.entries[number].1
    }

    pub fn iter(&self) -> impl Iterator<Item = &(Expression<T>, Origin)> {
        self.entries.iter()
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Forgets all but the first `len`, as on leaving a scope.
    pub fn truncate(&mut self, len: usize) {
        for (expression, _) in self.entries.drain(len..) {
            self.numbers.remove(&expression);
        }
    }
}

impl<Origin, T> Index<usize> for Numbering<Origin, T> {
    type Output = Expression<T>;

    fn index(&self, number: usize) -> &Expression<T> {
        &self.entries[number].0
    }
}
