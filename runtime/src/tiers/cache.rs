//! Lets equal planes and equal filters share one kernel.
//!
//! The cache knows every kernel that is in use, and itself keeps only the few most recent alive: some scripts
//! make and drop an equal filter for each frame. Any other kernel is freed, with its code, by its last filter.

use std::collections::{HashMap, VecDeque};
use std::sync::{Arc, LazyLock, Mutex, Weak};

use super::{Kernel, Key};
use crate::Report;
use crate::sync::lock;

const MOST_KEPT: usize = 32;
/// A longer text is never kept, so that the count bounds the memory too.
const LONGEST_KEPT: usize = 16 << 10;

#[derive(Default)]
struct Cache {
    known: HashMap<Arc<Key>, Weak<Kernel>>,
    /// The latest is last.
    kept: VecDeque<Arc<Kernel>>,
}

/// A kernel takes this lock when it is freed, so none may be dropped while it is held.
static CACHE: LazyLock<Mutex<Cache>> = LazyLock::new(Mutex::default);

pub(super) fn get_or_insert(
    key: Key,
    check: impl FnOnce(Arc<Key>) -> Result<Kernel, Report>,
) -> Result<Arc<Kernel>, Report> {
    let known = lock(&CACHE).find(&key);
    let candidate = match known {
        Some(kernel) => kernel,
        None => Arc::new(check(Arc::new(key))?),
    };
    // Another thread may have checked the same text meanwhile. Nothing is compiled yet, so the loser costs little.
    let mut cache = lock(&CACHE);
    let kernel = cache.find(&candidate.key).unwrap_or_else(|| {
        cache.known.insert(Arc::clone(&candidate.key), Arc::downgrade(&candidate));
        Arc::clone(&candidate)
    });
    let evicted = cache.keep(&kernel);
    drop(cache);
    drop(evicted);
    Ok(kernel)
}

/// Removes the entry of a kernel that is being freed, unless an equal one has taken its place.
pub(super) fn forget(key: &Key) {
    let mut cache = lock(&CACHE);
    if cache.known.get(key).is_some_and(|kernel| kernel.strong_count() == 0) {
        cache.known.remove(key);
    }
}

impl Cache {
    fn find(&self, key: &Key) -> Option<Arc<Kernel>> {
        self.known.get(key)?.upgrade()
    }

    /// Marks a kernel as the latest, and gives what must make room for it.
    fn keep(&mut self, kernel: &Arc<Kernel>) -> Option<Arc<Kernel>> {
        if kernel.key.unit.text().len() > LONGEST_KEPT {
            return None;
        }
        let earlier = self.kept.iter().position(|kept| Arc::ptr_eq(kept, kernel));
        self.kept.push_back(Arc::clone(kernel));
        self.kept.remove(earlier.or((self.kept.len() > MOST_KEPT).then_some(0))?)
    }
}

#[cfg(test)]
mod tests {
    use mlirexpr_dialects::settings::Mode;
    use mlirexpr_dialects::target::Target;

    use super::*;
    use crate::{Accuracy, Backend, Clip, Cpu, Edge, Options, Typing, Unit};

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
        assert!(!lock(&CACHE).known.contains_key(&key));
    }
}
