//! Builds the loops over a plane, in vectors.
//!
//! Requires: structured `kernel` functions of plain arithmetic, with no sort and no maths function left.
//! Ensures: the `plane` functions `setup` and `frame`, which give the same bits and touch no memory outside
//! their planes. Work that depends on the frame or the row alone is done once for each.
//!
//! A lane stands for one pixel of a row, in the manner of ISPC. A value that is the same in all lanes
//! stays scalar, and where the pixels of a vector take different paths, the paths run under masks.
//!
//! [`plan`] makes every choice, and [`emit`] follows it. A function that shows no plan is planned here, which spares
//! the first tier the time of writing one into the IR and reading it back.

mod emit;
mod plan;

use mlirexpr_dialects::ir::{Module, Op, Scalar};
use mlirexpr_dialects::ops::{Flow, Plane, Rate};
use mlirexpr_dialects::{Diagnostic, Settings};

use crate::analysis::range::Ranges;
use crate::analysis::variance::Contents;
use emit::function::PlaneFunction;
use emit::memory::Memory;
use plan::nests;
pub use plan::vectorize_plan;

pub fn vectorize(module: &mut Module<'_>, settings: &Settings) -> Result<(), Diagnostic> {
    let kernels = module.functions();
    let (contents, ranges) = (Contents::of(module), Ranges::all(module));
    let (nests, rings) = nests::plan(module);
    let plans = plan::plans(module, &contents, &rings, settings.target)?;
    let mut memory = Memory::new(module, &contents, &rings);
    let builder = module.builder();

    let (once, each_frame): (Vec<_>, Vec<_>) = nests.into_iter().partition(|nest| nest.schedule.rate == Rate::Once);
    for (name, nests) in Plane::FUNCTIONS.into_iter().zip([once, each_frame]) {
        builder.at_end(module.body());
        let entry = builder.function(name, None, &[Scalar::I64.into()], &[Scalar::I32.into()]).body();
        builder.at_end(entry);
        let mut function =
            PlaneFunction::new(&builder, entry, &contents, &ranges, &plans, &mut memory, settings.target);
        if name == Plane::FUNCTIONS[1] {
            function.clear_totals();
        }
        for nest in &nests {
            let kernels = nest.sweeps.iter().flat_map(|sweep| sweep.functions.iter().copied());
            function.with_totals(kernels, |function| emit::rows::build_nest(function, nest));
        }
        if function.has_streamed {
            builder.effect(Plane::Fence, &[]);
        }
        builder.effect(Flow::Return, &[builder.int(Scalar::I32, 0)]);
    }

    kernels.into_iter().for_each(Op::erase);
    memory.declare(module);
    Ok(())
}
