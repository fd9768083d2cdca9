//! The code of a chain's programs, for the CPU or for a device.

use std::sync::{Arc, OnceLock};

use mlirexpr_backends::frame::{Call, Inputs};

use crate::options::Options;
use crate::platform::with_ieee_floats;
use crate::report::Report;
use crate::tiers::Batch;
use crate::unit::Unit;
use crate::vulkan::{CheckedPlane, Executor, Placement, ResidentFrame};

pub enum Code {
    /// With the plane of each program.
    Cpu(Arc<Batch>, Vec<usize>),
    Gpu(Shaders),
}

pub struct Shaders {
    units: Vec<(usize, Unit)>,
    placement: Placement,
    executor: OnceLock<Result<Executor, Report>>,
}

impl Code {
    /// Takes each program with the plane that it computes or measures.
    pub fn new(units: Vec<(usize, Unit)>, options: Options, placement: Option<&Placement>) -> Self {
        if let Some(placement) = placement {
            return Self::Gpu(Shaders { units, placement: placement.clone(), executor: OnceLock::new() });
        }
        let (planes, units) = units.into_iter().unzip();
        Self::Cpu(Arc::new(Batch::new(units, options)), planes)
    }

    /// A failure is kept, and the filters then stay apart.
    pub fn compile(&self) -> Result<(), Report> {
        match self {
            Self::Cpu(batch, _) => batch.compile().map(drop),
            Self::Gpu(shaders) => shaders.compile().map(drop),
        }
    }

    pub fn is_compiled(&self) -> bool {
        match self {
            Self::Cpu(batch, _) => batch.is_compiled(),
            Self::Gpu(shaders) => matches!(shaders.executor.get(), Some(Ok(_))),
        }
    }

    pub fn has_failed(&self) -> bool {
        match self {
            Self::Cpu(batch, _) => batch.has_failed(),
            Self::Gpu(shaders) => matches!(shaders.executor.get(), Some(Err(_))),
        }
    }

    /// Runs each program on its own `inputs`.
    pub fn run<'a>(
        &self,
        call: &mut Call<'a, '_>,
        inputs: &[&'a dyn Inputs],
        resident: Option<&dyn ResidentFrame>,
    ) -> Result<(), Report> {
        let (name, outcome) = match self {
            Self::Cpu(batch, planes) => {
                let run = |(index, &plane)| {
                    (call.first_plane, call.inputs) = (plane, inputs[index]);
                    batch.run(index, call).map_err(|report| report.in_plane(plane))
                };
                ("Expr", planes.iter().enumerate().try_for_each(run))
            }
            Self::Gpu(shaders) => ("VkExpr", with_ieee_floats(|| shaders.compile()?.run(call, inputs, resident))),
        };
        outcome.map_err(|report| report.about(format_args!("{name}: frame {}", call.number)))
    }
}

impl Shaders {
    /// Threads that come at the same moment wait for one compilation.
    fn compile(&self) -> Result<&Executor, Report> {
        let compile = || {
            let planes = self.units.iter().map(|(plane, unit)| CheckedPlane::new(*plane, unit.clone()));
            Executor::new(planes.collect::<Result<_, _>>()?, self.placement.clone())
        };
        self.executor.get_or_init(compile).as_ref().map_err(Report::clone)
    }
}
