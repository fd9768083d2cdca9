//! A checked unit, and the code that runs it on the CPU.

use std::sync::{Arc, OnceLock};

use mlirexpr_backends::frame::Call;
use mlirexpr_backends::interpreter::Interpreter;

use crate::unit::Summary;
use crate::{Options, Report, Unit};

pub(crate) struct Kernel {
    unit: Unit,
    pub summary: Summary,
    code: OnceLock<Result<Interpreter, Report>>,
}

impl Kernel {
    pub fn new(unit: Unit, _: &Options) -> Result<Arc<Self>, Report> {
        Ok(Arc::new(Self { summary: unit.check()?, unit, code: OnceLock::new() }))
    }

    // PLACEHOLDER
    pub fn run(&self, call: &mut Call<'_, '_>) -> Result<(), Report> {
        let code = self.code.get_or_init(|| self.unit.compile(&[], |module, _| Interpreter::new(module)));
        code.as_ref().map_err(Report::clone)?.run(call).map_err(|error| Report::new(vec![error], &self.summary.sources))
    }
}
