//! What a compilation needs, whichever thread it is on: an MLIR context, a deep stack, and panics caught.

use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use mlirexpr_dialects::Diagnostic;
use mlirexpr_dialects::ir::{Context, Module};

use crate::platform::with_ieee_floats;
use crate::sync::lock;

/// Passes and back ends recurse once for each level of nesting. Only the pages that they touch cost memory.
const STACK_BYTES: usize = 64 << 20;
/// Enough for a short text without macros. Most threads have this much, and mapping a new stack takes time.
const SHORT_STACK_BYTES: usize = 2 << 20;

/// A context frees nothing that was made in it, so it is retired after this much work.
const WORKING_LIFE: Duration = Duration::from_millis(250);
const MOST_IDLE: usize = 8;

/// The contexts that no thread is using.
static IDLE: Mutex<Vec<PooledContext>> = Mutex::new(Vec::new());

/// A context, with the modules that wait in it between a filter's creation and its first frame.
#[derive(Default)]
struct PooledContext {
    /// These borrow the context, so they are declared, and thus dropped, before it.
    modules: HashMap<ModuleKey, Module<'static>>,
    /// Behind a pointer, so that it stays in place when this moves.
    context: Rc<Context>,
    worked: Duration,
}

// SAFETY: the modules go from thread to thread only together with their context, which nothing else points to.
unsafe impl Send for PooledContext {}

/// Names a stored module. It is a hint: the module's context may have been retired, or be in use.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct ModuleKey(u64);

/// A context that one thread has borrowed from the pool.
pub(crate) struct Lease<'c> {
    pub context: &'c Context,
    modules: &'c mut HashMap<ModuleKey, Module<'static>>,
}

impl<'c> Lease<'c> {
    pub fn store(&mut self, module: Module<'c>) -> ModuleKey {
        static ISSUED: AtomicU64 = AtomicU64::new(0);
        assert!(std::ptr::eq(module.context(), self.context));
        let key = ModuleKey(ISSUED.fetch_add(1, Relaxed));
        // SAFETY: the map is dropped before the context, and is borrowed only for as long as that is.
        self.modules.insert(key, unsafe { std::mem::transmute::<Module<'c>, Module<'static>>(module) });
        key
    }

    pub fn take(&mut self, key: ModuleKey) -> Option<Module<'c>> {
        self.modules.remove(&key)
    }
}

/// What a piece of work would like of its context.
#[derive(Clone, Copy, Default)]
pub(crate) struct Needs {
    /// Whether it is known to nest only a little.
    pub is_shallow: bool,
    pub key: Option<ModuleKey>,
}

/// Runs `work` on a stack that is deep enough for any program within the limits.
pub(crate) fn on_large_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(STACK_BYTES / 2, STACK_BYTES, work)
}

/// Lends `work` a context. A panic becomes an error, and its context is not used again.
pub(crate) fn with_context<T>(needs: Needs, work: impl FnOnce(Lease<'_>) -> T) -> Result<T, Diagnostic> {
    let attempt = || {
        let mut pooled = take_idle(needs.key).unwrap_or_default();
        let start = Instant::now();
        let result = work(Lease { context: &pooled.context, modules: &mut pooled.modules });
        pooled.context.free_erased();
        pooled.worked += start.elapsed();
        let mut idle = lock(&IDLE);
        if pooled.worked < WORKING_LIFE && idle.len() < MOST_IDLE {
            idle.push(pooled);
        }
        result
    };
    let needed = if needs.is_shallow { SHORT_STACK_BYTES } else { STACK_BYTES / 2 };
    catch_unwind(AssertUnwindSafe(|| stacker::maybe_grow(needed, STACK_BYTES, || with_ieee_floats(attempt)))).map_err(
        |panic| {
            let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            Diagnostic::internal(cause.unwrap_or("the compiler panicked"))
        },
    )
}

fn take_idle(key: Option<ModuleKey>) -> Option<PooledContext> {
    let mut idle = lock(&IDLE);
    let holder = key.and_then(|key| idle.iter().position(|pooled| pooled.modules.contains_key(&key)));
    let index = holder.or(idle.len().checked_sub(1))?;
    Some(idle.remove(index))
}
