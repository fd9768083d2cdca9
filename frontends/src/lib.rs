//! Postfix and infix text to IR.
