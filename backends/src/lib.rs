//! Ways to run or print the IR.
