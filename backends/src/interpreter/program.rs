//! A module as steps over numbered registers.

use std::fmt;
use std::sync::Arc;

use mlirexpr_dialects::format::Edge;
use mlirexpr_dialects::ir::Scalar;
use mlirexpr_dialects::ops::{Image, ImageId, Literal, Prim, PropertyType, Reduction, Rpn, Schedule, Subject};
use mlirexpr_dialects::source::Span;

use crate::frame::Fault;

/// A program that can run frames, on any number of threads at once.
pub struct Interpreter {
    pub(super) images: Vec<Image>,
    /// See [`mlirexpr_dialects::ir::Module::sweeps`].
    pub(super) sweeps: Vec<Vec<Stage>>,
    /// Each register's value at the start: the constants, and zeros.
    pub(super) registers: Vec<u64>,
    /// The clip and name of each property that is read.
    pub(super) properties: Vec<(usize, String)>,
    /// The name of each property that is written or deleted.
    pub(super) written: Vec<Arc<str>>,
    pub(super) totals: Vec<(Arc<str>, Reduction)>,
    pub(super) probes: Vec<Probe>,
}

/// The attributes and the location of a `kernel.probe`.
pub struct Probe {
    pub subject: Subject,
    pub depth: u32,
    pub text: String,
    /// Its place, and then each macro use and call that led there.
    pub spans: Vec<Span>,
}

/// A value that a probe has seen, or a sample.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reading {
    /// A float32, or an integer of 32 bits.
    Number(f64),
    Exit,
}

impl Reading {
    /// What arithmetic would take it for.
    pub fn value(self) -> f64 {
        match self {
            Self::Number(value) => value,
            Self::Exit => f64::NAN,
        }
    }
}

/// What may be an integer has all its digits. Any other number has as many as tell it from the next float32.
impl fmt::Display for Reading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Number(value) if value.fract() == 0.0 && value.abs() <= u32::MAX.into() => value.fmt(f),
            Self::Number(value) => Rpn::from(Literal::from(value as f32)).fmt(f),
            Self::Exit => Rpn::Exit.fmt(f),
        }
    }
}

pub struct Stage {
    pub schedule: Schedule,
    pub steps: Vec<Step>,
    /// The step at which each label stands.
    pub labels: Vec<usize>,
}

pub type Register = usize;
pub type Label = usize;

/// An op, with registers for its values and numbers for its names. A result comes first.
pub enum Step {
    Prim { to: Register, prim: Prim, operands: [Register; 3], from_type: Scalar, to_type: Scalar },
    Column(Register),
    Row(Register),
    Frame(Register),
    Tap { to: Register, image: ImageId, dx: i32, dy: i32, edge: Edge },
    Load { to: Register, image: ImageId, x: Register, y: Register, edge: Edge },
    Store { value: Register, image: ImageId },
    Scatter { value: Register, image: ImageId, x: Register, y: Register },
    Sort { to: Vec<Register>, operands: Vec<Register>, ty: Scalar, indices: bool },
    Property { to: Register, property: usize },
    HasProperty { to: Register, property: usize },
    SetProperty { value: Register, property: usize, stored_as: PropertyType },
    DeleteProperty { property: usize },
    Reduce { value: Register, ty: Scalar, total: usize },
    Total { to: Register, total: usize },
    Allocate { array: usize, size: u32 },
    Resize { to: Register, array: usize, size: Register },
    Length { to: Register, array: usize },
    Element { to: Register, array: Array, index: Register },
    SetElement { value: Register, array: Array, index: Register },
    FailIf { condition: Register, detail: Register, fault: Box<Fault> },
    Probe { index: usize, operands: Vec<Register> },
    Jump(Transfer),
    Branch { condition: Register, targets: Box<[Transfer; 2]> },
    Return,
}

#[derive(Clone, Copy)]
pub enum Array {
    Static(usize),
    Dynamic(usize),
}

/// Goes to a label, and sets registers all at once, each pair's first from its second.
pub struct Transfer {
    pub label: Label,
    pub moves: Vec<(Register, Register)>,
}
