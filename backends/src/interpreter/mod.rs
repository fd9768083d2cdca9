//! Runs `kernel` IR one pixel and one op at a time. It is the reference for every other back end.
//!
//! It takes a module at any point from `bind` to `vectorize`, so a pass can be checked by running its input and
//! its output. MLIR's handles cannot cross threads, so the ops are first listed as [`Step`]s over numbered registers.

mod decode;
mod machine;

use std::sync::Arc;

use mlirexpr_dialects::Diagnostic;
use mlirexpr_dialects::format::Edge;
use mlirexpr_dialects::ir::{Module, Scalar};
use mlirexpr_dialects::ops::{Image, ImageId, Prim, PropertyType, Schedule};

use crate::frame::{Call, Fault};
use machine::Machine;

/// A program that can run frames, on any number of threads at once.
pub struct Interpreter {
    images: Vec<Image>,
    /// See [`Module::sweeps`].
    sweeps: Vec<Vec<Stage>>,
    /// Each register's value at the start: the constants, and zeros.
    registers: Vec<u64>,
    /// The clip and name of each property that is read.
    properties: Vec<(usize, String)>,
    /// The name of each property that is written or deleted.
    written: Vec<Arc<str>>,
}

struct Stage {
    schedule: Schedule,
    steps: Vec<Step>,
    /// The step at which each label stands.
    labels: Vec<usize>,
}

type Register = usize;
type Label = usize;

/// An op, with registers for its values and numbers for its names. A result comes first.
enum Step {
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
    Allocate { array: usize, size: u32 },
    Resize { to: Register, array: usize, size: Register },
    Length { to: Register, array: usize },
    Element { to: Register, array: Array, index: Register },
    SetElement { value: Register, array: Array, index: Register },
    FailIf { condition: Register, detail: Register, fault: Box<Fault> },
    Jump(Transfer),
    Branch { condition: Register, targets: Box<[Transfer; 2]> },
    Return,
}

#[derive(Clone, Copy)]
enum Array {
    Static(usize),
    Dynamic(usize),
}

/// Goes to a label, and sets registers all at once, each pair's first from its second.
struct Transfer {
    label: Label,
    moves: Vec<(Register, Register)>,
}

impl Interpreter {
    pub fn new(module: &Module<'_>) -> Result<Self, Diagnostic> {
        decode::decode(module)
    }

    pub fn run(&self, call: &mut Call<'_, '_>) -> Result<(), Diagnostic> {
        let mut machine = Machine::new(self, call)?;
        for sweep in &self.sweeps {
            for y in 0..sweep.last().map_or(0, |last| last.schedule.height) {
                for stage in sweep {
                    (0..stage.schedule.width).try_for_each(|x| machine.run(stage, x, y))?;
                }
            }
        }
        machine.finish(self, call)
    }

    /// Whether any pixel has a fault that `is_wanted`, where [`Interpreter::run`] would stop at the first that fails.
    pub fn can_fail_with(
        &self,
        call: &Call<'_, '_>,
        is_wanted: impl Fn(&Diagnostic) -> bool,
    ) -> Result<bool, Diagnostic> {
        let mut machine = Machine::new(self, call)?;
        for sweep in &self.sweeps {
            let mut has_failed = false;
            for y in 0..sweep.last().map_or(0, |last| last.schedule.height) {
                for stage in sweep {
                    for fault in (0..stage.schedule.width).filter_map(|x| machine.run(stage, x, y).err()) {
                        if is_wanted(&fault) {
                            return Ok(true);
                        }
                        has_failed = true;
                    }
                }
            }
            // No back end goes on to the next.
            if has_failed {
                break;
            }
        }
        Ok(false)
    }
}
