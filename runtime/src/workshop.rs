//! What a compilation needs, whichever thread it is on: an MLIR context, a deep stack, and a net for panics.

use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use mlirexpr_dialects::Diagnostic;
use mlirexpr_dialects::ir::{Context, Module};

use crate::float_mode::with_ieee_floats;
use crate::sync::lock;

/// Passes and back ends recurse once for each level of nesting. Only the pages that they touch cost memory.
const STACK_BYTES: usize = 64 << 20;
/// Enough for a short text without macros. Most threads have this much, and mapping a new stack takes time.
const SHORT_STACK_BYTES: usize = 2 << 20;

/// A context frees nothing that was made in it, so it is retired after this much work.
const WORKING_LIFE: Duration = Duration::from_millis(250);
const MOST_IDLE: usize = 8;

/// Those that no thread is using.
static IDLE: Mutex<Vec<Workshop>> = Mutex::new(Vec::new());

/// A context, with the modules that wait in it between a filter's creation and its first frame.
#[derive(Default)]
struct Workshop {
    /// These borrow the context, so they are declared, and thus dropped, before it.
    shelf: HashMap<Ticket, Module<'static>>,
    /// Behind a pointer, so that it stays in place when the workshop moves.
    context: Rc<Context>,
    worked: Duration,
}

// SAFETY: the modules go from thread to thread only together with their context, which nothing else points to.
unsafe impl Send for Workshop {}

/// Names a shelved module. It is a hint: the module's context may have been retired, or be in use.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Ticket(u64);

/// A workshop on loan.
pub(crate) struct Bench<'c> {
    pub context: &'c Context,
    shelf: &'c mut HashMap<Ticket, Module<'static>>,
}

impl<'c> Bench<'c> {
    pub fn shelve(&mut self, module: Module<'c>) -> Ticket {
        static ISSUED: AtomicU64 = AtomicU64::new(0);
        assert!(std::ptr::eq(module.context(), self.context));
        let ticket = Ticket(ISSUED.fetch_add(1, Relaxed));
        // SAFETY: the shelf is dropped before the context, and lends its modules only as long as it lends that.
        self.shelf.insert(ticket, unsafe { std::mem::transmute::<Module<'c>, Module<'static>>(module) });
        ticket
    }

    pub fn take(&mut self, ticket: Ticket) -> Option<Module<'c>> {
        self.shelf.remove(&ticket)
    }
}

/// What a piece of work would like of its workshop.
#[derive(Clone, Copy, Default)]
pub(crate) struct Needs {
    /// Whether it is known to nest only a little.
    pub is_shallow: bool,
    pub ticket: Option<Ticket>,
}

/// Runs `work` on a stack that is deep enough for any program within the limits.
pub(crate) fn on_large_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(STACK_BYTES / 2, STACK_BYTES, work)
}

/// Lends `work` a workshop. A panic becomes an error, and its workshop is not used again.
pub(crate) fn with_bench<T>(needs: Needs, work: impl FnOnce(Bench<'_>) -> T) -> Result<T, Diagnostic> {
    let attempt = || {
        let mut workshop = take_idle(needs.ticket).unwrap_or_default();
        let start = Instant::now();
        let result = work(Bench { context: &workshop.context, shelf: &mut workshop.shelf });
        workshop.worked += start.elapsed();
        let mut idle = lock(&IDLE);
        if workshop.worked < WORKING_LIFE && idle.len() < MOST_IDLE {
            idle.push(workshop);
        }
        result
    };
    let needed = if needs.is_shallow { SHORT_STACK_BYTES } else { STACK_BYTES / 2 };
    catch_unwind(AssertUnwindSafe(|| stacker::maybe_grow(needed, STACK_BYTES, || with_ieee_floats(attempt)))).map_err(
        |panic| {
            let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            Diagnostic::error(format!("internal error: {}", cause.unwrap_or("the compiler panicked")))
        },
    )
}

fn take_idle(ticket: Option<Ticket>) -> Option<Workshop> {
    let mut idle = lock(&IDLE);
    let holder = ticket.and_then(|ticket| idle.iter().position(|workshop| workshop.shelf.contains_key(&ticket)));
    let index = holder.or(idle.len().checked_sub(1))?;
    Some(idle.remove(index))
}
