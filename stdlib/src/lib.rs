//! The maths functions and the infix libraries.
