//! The libraries that are written in the infix languages themselves.

/// The name and the text of each library that `@requires` knows.
pub const LIBRARIES: [(&str, &str); 3] = [
    ("algorithms", include_str!("../libraries/algorithms.expr")),
    ("meta", include_str!("../libraries/meta.expr")),
    ("std", include_str!("../libraries/std.expr")),
];

/// More maths functions for classic infix, to be put in front of a program.
pub const CLASSIC_MATH: &str = include_str!("../libraries/classic-math.expr");
