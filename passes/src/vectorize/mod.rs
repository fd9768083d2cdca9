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
use mlirexpr_dialects::ops::{Flow, Kernel, Kind, Plane, Prim, Rate};
use mlirexpr_dialects::{Diagnostic, Settings};

use crate::analysis::range::Ranges;
use crate::analysis::variance::Contents;
use emit::emitter::Rows;
use emit::host::Host;
use emit::memory::Memory;
pub use plan::vectorize_plan;

pub fn vectorize(module: &mut Module<'_>, settings: &Settings) -> Result<(), Diagnostic> {
    let kernels = module.functions();
    let (contents, ranges) = (Contents::of(module), Ranges::all(module));
    let plans = plan::plans(module, &contents, settings.target)?;
    let mut memory = Memory::new(module, &contents);
    let builder = module.builder();

    let (once, each_frame): (Vec<_>, Vec<_>) =
        module.sweeps().into_iter().partition(|sweep| sweep[0].schedule().rate == Rate::Once);
    for (name, sweeps) in Plane::FUNCTIONS.into_iter().zip([once, each_frame]) {
        builder.at_end(module.body());
        let function = builder.function(name, None, &[Scalar::I64.into()], &[Scalar::I32.into()]);
        builder.at_end(function.body());
        let mut host = Host::new(&builder, function.body(), &contents, &ranges, &plans, &mut memory, settings.target);
        sweeps.iter().for_each(|sweep| sweep_rows(&mut host, sweep));
        if host.has_streamed {
            builder.effect(Plane::Fence, &[]);
        }
        builder.effect(Flow::Return, &[builder.int(Scalar::I32, 0)]);
    }

    kernels.into_iter().for_each(Op::erase);
    memory.declare(module);
    Ok(())
}

/// Runs `stage` on each row of its last function. The others prepare that row.
fn sweep_rows<'c>(host: &mut Host<'_, 'c>, stage: &[Op<'c>]) {
    let (builder, last) = (host.builder, stage[stage.len() - 1]);
    let (height, step) = (last.schedule().height, rows_at_once(last));
    let rows = Rows { last: height.saturating_sub(step), step };
    let mut sweep = |row| {
        // As with columns, the last turn overlaps the one before.
        let row = if height % step == 0 { row } else { builder.with_int(Prim::MinSI, row, rows.last.into()) };
        stage.iter().for_each(|&kernel| emit::row(host, kernel, row, rows));
    };
    let first = builder.int(Scalar::I32, 0);
    match rows.last {
        0 => sweep(first),
        _ => builder.for_each(first, builder.int(Scalar::I32, height.into()), step.into(), sweep),
    }
}

fn rows_at_once(kernel: Op<'_>) -> u32 {
    let rows = |op: Op<'_>| if let Kind::Kernel(Kernel::StoreBelow { dy, .. }) = op.kind() { dy + 1 } else { 1 };
    kernel.body().ops().into_iter().map(rows).max().unwrap_or(1)
}
