//! How large a program may be. Every refusal goes through these, so `docs/reference/limits.md` is one table.

use crate::Diagnostic;

/// The most of something that a program may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limit {
    pub most: usize,
    /// What is counted, as a plural.
    pub what: &'static str,
}

impl Limit {
    /// Refuses a count that is past the limit. The caller adds the place.
    pub fn check(self, count: usize) -> Result<(), Diagnostic> {
        if count <= self.most { Ok(()) } else { Err(self.exceeded()) }
    }

    pub fn exceeded(self) -> Diagnostic {
        Diagnostic::error(format!("this is past the limit of {} {}", self.most, self.what))
    }
}

macro_rules! limits {
    ($($(#[$doc:meta])* $name:ident = $most:expr, $what:literal;)*) => {
        $($(#[$doc])* pub const $name: Limit = Limit { most: $most, what: $what };)*

        pub const ALL: &[Limit] = &[$($name),*];
    };
}

limits! {
    SOURCE_BYTES = 1 << 22, "bytes of source";
    /// Postfix tokens, and the ops that an infix program lowers to once its calls are inlined.
    OPERATIONS = 1 << 18, "operations";
    /// Infix tokens, both as written and as macros produce them.
    TOKENS = 1 << 20, "infix tokens";
    /// Infix names and numbers, also as macros paste them.
    WORD_BYTES = 1 << 10, "bytes in one infix token";
    /// Each token counts whenever the preprocessor copies or examines it.
    MACRO_WORK = 1 << 23, "steps of macro expansion";
    /// Infix blocks inside one another, and macro uses inside one another.
    NESTING = 1 << 10, "levels of nesting";
    /// The operands of infix operators, brackets and calls inside one another.
    BRACKETS = 1 << 16, "levels of brackets and operators";
    OVERLOADS = 1 << 8, "functions of one name";
    /// Stretches of a stage between labels and jumps.
    BLOCKS = 1 << 14, "basic blocks";
    /// Each variable counts once for every place where paths meet with different values of it.
    MERGES = 1 << 18, "merges of variables";
    /// The pairs of a block and a place where paths that avoid it meet paths through it.
    CROSSINGS = 1 << 22, "crossings of jumps";
    SORT_WIDTH = 1 << 10, "values in one sort";
    SORTED_VALUES = 1 << 14, "sorted values in all";
    /// Each transcendental function, power and remainder becomes tens of instructions for each operand.
    MATHS_OPERANDS = 1 << 15, "operands of maths functions";
    /// The static arrays of one stage of an `Expr`, together.
    PIXEL_ELEMENTS = 1 << 20, "array elements for each pixel";
    /// The static arrays of a `SingleExpr` together, and each dynamic one.
    FRAME_ELEMENTS = 1 << 28, "array elements for each frame";
    /// A host may have to hold every frame in between.
    FRAME_OFFSET = 1 << 7, "frames before or after the current one";
    CLIPS = 1 << 10, "clips";
    STAGES = 1 << 6, "stages";
}
