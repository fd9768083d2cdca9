//! A checked unit, and the code that runs it on the CPU.
//!
//! Code is compiled when a frame first needs it. With [`Backend::Auto`] that is Cranelift's, and LLVM's takes over
//! between frames if it will repay its cost. All tiers give the same bits, so nobody can see the change.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, LazyLock, OnceLock, Weak};
use std::time::{Duration, Instant};

use mlirexpr_backends::frame::Call;

use super::background::{self, Job};
use super::cache::Cache;
use super::code::Code;
use super::fallback;
use crate::summary::Summary;
use crate::{Backend, Cpu, Options, Report, Unit};

static CACHE: LazyLock<Cache<Key, Kernel>> = LazyLock::new(Cache::new);
/// The cache never keeps a longer text, so that its count bounds the memory too.
const LONGEST_KEPT: usize = 16 << 10;

/// All that decides a kernel's code.
#[derive(PartialEq, Eq, Hash)]
struct Key {
    unit: Unit,
    backend: Backend,
    cpu: Cpu,
}

pub(crate) struct Kernel {
    key: Arc<Key>,
    pub summary: Arc<Summary>,
    first: OnceLock<Result<Code, Report>>,
    /// LLVM's code, in place of Cranelift's.
    promoted: OnceLock<Code>,
    is_queued: AtomicBool,
    /// The runs of the first code so far, and the nanoseconds that they took.
    runs: AtomicU64,
    nanoseconds: AtomicU64,
}

/// A filter, as its kernels see it. Background work on its behalf lasts only as long as it does.
#[derive(Default)]
pub(crate) struct Client {
    frames: AtomicU64,
    /// Whether one of its kernels has been found to repay LLVM.
    repays_llvm: AtomicBool,
    /// Whether a chain is to take its place, so that LLVM's code for its own kernels would be wasted.
    is_deferred: AtomicBool,
}

impl Client {
    pub fn start_frame(&self) {
        self.frames.fetch_add(1, Relaxed);
    }

    pub fn repays_llvm(&self) -> bool {
        self.repays_llvm.load(Relaxed)
    }

    pub fn defer(&self, is_deferred: bool) {
        self.is_deferred.store(is_deferred, Relaxed);
    }
}

impl Kernel {
    /// The kernel for a unit, which it shares with all who ask for an equal one.
    pub fn new(unit: Unit, options: &Options) -> Result<Arc<Self>, Report> {
        let key = Key { unit, backend: fallback::usable(options.backend)?, cpu: options.cpu };
        if options.dump_ir.is_none() {
            let keep = key.unit.text_bytes() <= LONGEST_KEPT;
            return CACHE.get_or_insert(key, keep, Self::check);
        }
        // A dump is made at creation, and shows the code that the filter would end up with.
        let backend = if key.backend == Backend::Auto { Backend::Llvm } else { key.backend };
        let kernel = Self::check(Arc::new(Key { backend, ..key }))?;
        kernel.first_code()?;
        Ok(Arc::new(kernel))
    }

    /// The same, with its first code.
    pub fn compiled(unit: Unit, options: &Options) -> Result<Arc<Self>, Report> {
        let kernel = Self::new(unit, options)?;
        kernel.first_code()?;
        Ok(kernel)
    }

    fn check(key: Arc<Key>) -> Result<Self, Report> {
        Ok(Self {
            summary: Arc::new(key.unit.check()?),
            key,
            first: OnceLock::new(),
            promoted: OnceLock::new(),
            is_queued: AtomicBool::new(false),
            runs: AtomicU64::new(0),
            nanoseconds: AtomicU64::new(0),
        })
    }

    pub fn unit(&self) -> &Unit {
        &self.key.unit
    }

    /// What would run the next frame.
    pub fn backend(&self) -> Backend {
        match self.key.backend {
            Backend::Auto if self.promoted.get().is_some() => Backend::Llvm,
            Backend::Auto => Backend::Cranelift,
            chosen => chosen,
        }
    }

    /// Without a client, the run earns it no better code.
    pub fn run(self: &Arc<Self>, call: &mut Call<'_, '_>, client: Option<&Arc<Client>>) -> Result<(), Report> {
        let outcome = match self.promoted.get() {
            Some(code) => code.run(call),
            None => {
                let code = self.first_code()?;
                let start = Instant::now();
                let outcome = code.run(call);
                if let (Backend::Auto, Ok(()), Some(client)) = (self.key.backend, &outcome, client) {
                    self.account(start.elapsed(), code, client);
                }
                outcome
            }
        };
        outcome.map_err(|error| Report::new(vec![error], &self.summary.sources))
    }

    /// Threads that come at the same moment wait for one compilation.
    fn first_code(&self) -> Result<&Code, Report> {
        let Key { unit, backend, cpu } = &*self.key;
        // The process may have given up executable memory since the kernel was made.
        let compile = || Code::compile(unit, &self.summary, fallback::usable(*backend)?, *cpu, || true);
        self.first.get_or_init(compile).as_ref().map_err(Report::clone)
    }

    /// Counts a run on Cranelift's code, and asks for LLVM's once that is worth it.
    fn account(self: &Arc<Self>, took: Duration, code: &Code, client: &Arc<Client>) {
        let took = took.as_nanos() as u64;
        let usage = Usage {
            runs: self.runs.fetch_add(1, Relaxed) + 1,
            spent: Duration::from_nanos(self.nanoseconds.fetch_add(took, Relaxed) + took),
            client_frames: client.frames.load(Relaxed),
            clip_frames: self.key.unit.settings().frames,
        };
        if !usage.repays(code.llvm_cost()) {
            return;
        }
        client.repays_llvm.store(true, Relaxed);
        if !client.is_deferred.load(Relaxed) && !self.is_queued.swap(true, Relaxed) {
            let client = (usage.client_frames > 1).then(|| Arc::downgrade(client));
            background::submit(Promotion { kernel: Arc::downgrade(self), client });
        }
    }
}

impl Drop for Kernel {
    fn drop(&mut self) {
        CACHE.forget(&self.key);
    }
}

/// What a kernel has done on Cranelift's code.
#[derive(Clone, Copy)]
struct Usage {
    runs: u64,
    spent: Duration,
    /// The frames that the filter now running it has been asked for.
    client_frames: u64,
    clip_frames: u32,
}

impl Usage {
    /// Whether to spend `cost` on LLVM: either as much has already gone, or the rest of the clip will take far more.
    fn repays(self, cost: Duration) -> bool {
        const MOST_PLANES: u64 = 3;
        // A script that makes an equal filter for each frame has clients of one frame, which share the kernel.
        let is_past_one_frame = self.client_frames > 1 || self.runs > MOST_PLANES;
        let foreseen = self.spent.mul_f64(f64::from(self.clip_frames) / self.runs as f64);
        is_past_one_frame && (self.spent >= cost || (self.spent >= cost / 32 && foreseen >= cost * 4))
    }
}

/// A request for LLVM's code. It keeps nothing alive.
struct Promotion {
    kernel: Weak<Kernel>,
    /// Absent if the work is for a stream of equal filters, each of which is gone too soon to wait for it.
    client: Option<Weak<Client>>,
}

impl Job for Promotion {
    fn is_wanted(&self) -> bool {
        let is_waiting =
            |client: &Weak<Client>| client.upgrade().is_some_and(|client| !client.is_deferred.load(Relaxed));
        self.kernel.strong_count() > 0 && self.client.as_ref().is_none_or(is_waiting)
    }

    fn carry_out(&self) {
        let parts = self.kernel.upgrade().map(|kernel| (Arc::clone(&kernel.key), Arc::clone(&kernel.summary)));
        let Some((key, summary)) = parts else { return };
        // If LLVM fails, Cranelift's code goes on giving the right result.
        let code = Code::compile(&key.unit, &summary, Backend::Llvm, key.cpu, || self.is_wanted());
        if let (Ok(code), Some(kernel)) = (code, self.kernel.upgrade()) {
            kernel.promoted.get_or_init(|| code);
        }
    }
}

impl Drop for Promotion {
    /// Lets another client ask again, if this one has gone.
    fn drop(&mut self) {
        if let Some(kernel) = self.kernel.upgrade().filter(|_| !self.is_wanted()) {
            kernel.is_queued.store(false, Relaxed);
        }
    }
}

#[cfg(test)]
mod tests {
    use mlirexpr_dialects::settings::Mode;
    use mlirexpr_dialects::target::Target;

    use super::*;
    use crate::tiers::cache::MOST_KEPT;
    use crate::{Accuracy, Clip, Edge, Typing};

    #[test]
    fn background_work_is_dropped_with_its_filter() {
        let (clip, options) =
            (Clip { format: "GRAY8".parse().unwrap(), width: 8, height: 8, frames: 9 }, Options::default());
        let unit = Unit::new(Mode::Pixel, Cpu::Native.target(), &[clip], 0, "x 14 +", &options).unwrap();
        let kernel = Kernel::new(unit, &options).unwrap();
        let request = |client: &Arc<Client>| {
            assert!(!kernel.is_queued.swap(true, Relaxed));
            Promotion { kernel: Arc::downgrade(&kernel), client: Some(Arc::downgrade(client)) }
        };

        // A temporary lasts to the end of its statement, so the client is gone only after this one.
        let abandoned = request(&Arc::default());
        abandoned.carry_out();
        drop(abandoned);
        assert_eq!(kernel.backend(), Backend::Cranelift);

        let client = Arc::default();
        request(&client).carry_out();
        assert_eq!(kernel.backend(), Backend::Llvm);
    }

    #[test]
    fn llvm_is_asked_for_only_when_it_will_repay() {
        let repays = |runs, spent, client_frames, clip_frames| {
            let usage = Usage { runs, spent: Duration::from_micros(spent), client_frames, clip_frames };
            usage.repays(Duration::from_millis(16))
        };
        assert!(!repays(3, 9_000_000, 1, 2048), "one frame, however slow");
        assert!(repays(2, 1000, 2, 2048), "a long clip");
        assert!(!repays(2, 1000, 2, 16), "a short clip");
        assert!(!repays(2, 10, 2, 1 << 20), "a glance at tiny frames");
        assert!(repays(4000, 16_000, 1, 1), "many equal filters");
    }

    fn kernel(text: &str, options: &Options) -> Arc<Kernel> {
        let clips = [Clip { format: "GRAY8".parse().unwrap(), width: 8, height: 8, frames: 1 }];
        Kernel::new(Unit::new(Mode::Pixel, Target::Sse4, &clips, 0, text, options).unwrap(), options).unwrap()
    }

    #[test]
    fn equal_units_share_a_kernel_even_when_asked_for_at_once() {
        let kernels: Vec<_> = std::thread::scope(|scope| {
            let threads: Vec<_> = (0..8).map(|_| scope.spawn(|| kernel("x 11 +", &Options::default()))).collect();
            threads.into_iter().map(|thread| thread.join().unwrap()).collect()
        });
        assert!(kernels.iter().all(|kernel| Arc::ptr_eq(kernel, &kernels[0])));
    }

    #[test]
    fn each_option_that_affects_the_code_is_in_the_key() {
        let changes: [fn(&mut Options); 8] = [
            |options| options.format = "GRAY16".parse().ok(),
            |options| options.boundary = Edge::Mirror,
            |options| options.opt_level = 1,
            |options| options.accuracy = Accuracy::Precise,
            |options| options.typing = Typing::Akarin,
            |options| options.loop_limit = Some(7),
            |options| options.backend = Backend::Llvm,
            |options| options.cpu = Cpu::V2,
        ];
        let plain = kernel("x 12 +", &Options::default());
        for change in changes {
            let mut options = Options::default();
            change(&mut options);
            assert!(!Arc::ptr_eq(&plain, &kernel("x 12 +", &options)), "{options:?}");
        }
    }

    #[test]
    fn an_unused_kernel_is_freed_once_it_is_not_recent() {
        let old = Arc::downgrade(&kernel("x 13 +", &Options::default()));
        let key = Arc::clone(&old.upgrade().expect("it is recent").key);
        for addend in 0..MOST_KEPT {
            kernel(&format!("x {addend} + 2 *"), &Options::default());
        }
        assert_eq!(old.strong_count(), 0);
        assert!(!CACHE.knows(&key));
    }
}
