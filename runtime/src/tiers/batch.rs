//! The programs of a chain. They skip the first tier, because their filters can run apart until all are compiled.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, OnceLock, Weak};

use mlirexpr_backends::frame::Call;

use super::background::{self, Job};
use super::kernel::Kernel;
use crate::options::{Backend, Options};
use crate::platform::with_ieee_floats;
use crate::report::Report;
use crate::unit::Unit;

pub(crate) struct Batch {
    units: Vec<Unit>,
    options: Options,
    kernels: OnceLock<Result<Vec<Arc<Kernel>>, Report>>,
    is_queued: AtomicBool,
}

impl Batch {
    pub fn new(units: Vec<Unit>, options: Options) -> Self {
        let backend = if options.backend == Backend::Auto { Backend::Llvm } else { options.backend };
        Self { units, options: Options { backend, ..options }, kernels: OnceLock::new(), is_queued: false.into() }
    }

    /// Threads that come at the same moment wait for one compilation.
    pub fn compile(&self) -> Result<&[Arc<Kernel>], Report> {
        let compile = || self.units.iter().map(|unit| Kernel::compiled(unit.clone(), &self.options)).collect();
        self.kernels.get_or_init(compile).as_deref().map_err(Report::clone)
    }

    pub fn compile_in_background(self: &Arc<Self>) {
        if !self.is_queued.swap(true, Relaxed) {
            background::submit(Arc::downgrade(self));
        }
    }

    pub fn is_compiled(&self) -> bool {
        matches!(self.kernels.get(), Some(Ok(_)))
    }

    pub fn has_failed(&self) -> bool {
        matches!(self.kernels.get(), Some(Err(_)))
    }

    pub fn run(&self, program: usize, call: &mut Call<'_, '_>) -> Result<(), Report> {
        let kernel = &self.compile()?[program];
        with_ieee_floats(|| kernel.run(call, None))
    }
}

impl Job for Weak<Batch> {
    fn is_wanted(&self) -> bool {
        self.strong_count() > 0
    }

    fn carry_out(&self) {
        if let Some(batch) = self.upgrade() {
            // A failure is kept, and the filters then stay apart.
            _ = batch.compile();
        }
    }
}
