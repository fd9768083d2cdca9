//! What a compilation needs, whichever thread it is on: an MLIR context, a deep stack, and a net for panics.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use mlirexpr_dialects::Diagnostic;
use mlirexpr_dialects::ir::Context;

use crate::float_mode::with_ieee_floats;

/// Passes and back ends recurse once for each level of nesting. Only the pages that they touch cost memory.
const STACK_BYTES: usize = 64 << 20;

/// Enough for a short text without macros. Most threads have this much, and mapping a new stack takes time.
const SHORT_STACK_BYTES: usize = 2 << 20;

/// A context frees nothing that was made in it, so it is retired after this much work.
const WORKING_LIFE: Duration = Duration::from_millis(250);
const MOST_IDLE: usize = 8;

/// Contexts that no thread is using, each with the time that it has worked.
static IDLE: Mutex<Vec<(Context, Duration)>> = Mutex::new(Vec::new());

/// Runs `work` on a stack that is deep enough for any program within the limits.
pub fn on_large_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(STACK_BYTES / 2, STACK_BYTES, work)
}

/// Lends `work` a context. A panic becomes an error, and its context is not used again.
pub(crate) fn with_context<T>(is_short: bool, work: impl FnOnce(&Context) -> T) -> Result<T, Diagnostic> {
    let attempt = || {
        let idle = lock(&IDLE).pop();
        let (context, worked) = idle.unwrap_or_default();
        let start = Instant::now();
        let result = work(&context);
        let worked = worked + start.elapsed();
        let mut idle = lock(&IDLE);
        if worked < WORKING_LIFE && idle.len() < MOST_IDLE {
            idle.push((context, worked));
        }
        result
    };
    let needed = if is_short { SHORT_STACK_BYTES } else { STACK_BYTES / 2 };
    catch_unwind(AssertUnwindSafe(|| stacker::maybe_grow(needed, STACK_BYTES, || with_ieee_floats(attempt)))).map_err(
        |panic| {
            let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            Diagnostic::error(format!("internal error: {}", cause.unwrap_or("the compiler panicked")))
        },
    )
}

/// Locks data that no panic can leave half changed.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
