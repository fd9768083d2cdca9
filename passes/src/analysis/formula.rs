//! A function of one value, decoded once so that it can be tried on every value that matters.

use mlirexpr_dialects::ir::{Op, Scalar, Value};
use mlirexpr_dialects::ops::{Kind, Prim};
use rustc_hash::FxHashMap;

pub struct Formula {
    steps: Vec<Step>,
    /// The bits of the argument, and then of each constant and each step's result.
    registers: Vec<u64>,
    /// Whether nothing but the argument and constants goes into it. Any other operand is guessed to be 1.
    pub is_closed: bool,
}

/// A primitive, on the numbers of registers.
struct Step {
    prim: Prim,
    operands: [usize; 3],
    result: usize,
    from: Scalar,
    to: Scalar,
}

impl Formula {
    /// What the last of `ops` makes of `argument`. Each op comes after its operands.
    pub fn new<'c>(argument: Value<'c>, ops: &[Op<'c>]) -> Self {
        let mut formula = Self { steps: Vec::new(), registers: vec![0], is_closed: true };
        let mut numbers = FxHashMap::from_iter([(argument, 0)]);
        for op in ops {
            let Kind::Prim(prim) = op.kind() else { continue };
            let mut operands = [0; 3];
            for (number, value) in operands.iter_mut().zip(op.operands()) {
                *number = *numbers.entry(value).or_insert_with(|| formula.hold(value));
            }
            let (result, from, to) = (formula.add_register(0), op.operand(0).scalar(), op.result().scalar());
            numbers.insert(op.result(), result);
            formula.steps.push(Step { prim, operands, result, from, to });
        }
        formula
    }

    /// The result's bits, from the argument's.
    pub fn at(&mut self, argument: u64) -> u64 {
        let registers = &mut self.registers;
        registers[0] = argument;
        for &Step { prim, operands, result, from, to } in &self.steps {
            registers[result] = prim.evaluate(operands.map(|number| registers[number]), from, to);
        }
        registers[registers.len() - 1]
    }

    /// A register for an operand that comes from outside.
    fn hold(&mut self, value: Value<'_>) -> usize {
        let (ty, constant) = (value.scalar(), value.as_constant());
        self.is_closed &= constant.is_some();
        self.add_register(constant.unwrap_or_else(|| if ty.is_float() { ty.encode(1.0) } else { 1 }))
    }

    fn add_register(&mut self, bits: u64) -> usize {
        self.registers.push(bits);
        self.registers.len() - 1
    }
}
