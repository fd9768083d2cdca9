//! The threads on which LLVM compiles while frames go on. They start when there is work, and end when there is none.

use std::collections::VecDeque;
use std::sync::Mutex;
use std::thread;

use crate::platform;
use crate::sync::lock;

const MOST_WORKERS: usize = 4;

/// A compilation that somebody has asked for. It keeps nothing alive while it waits.
pub(super) trait Job: Send + 'static {
    fn is_wanted(&self) -> bool;
    fn carry_out(&self);
}

struct Queue {
    /// At most one for each living kernel or chain, apart from those whose client went after the last was added.
    waiting: VecDeque<Box<dyn Job>>,
    workers: usize,
}

static QUEUE: Mutex<Queue> = Mutex::new(Queue { waiting: VecDeque::new(), workers: 0 });

pub(super) fn submit(job: impl Job) {
    // The host wants most of the cores for frames.
    let allowed = thread::available_parallelism().map_or(1, |cores| cores.get().div_ceil(4).min(MOST_WORKERS));
    platform::keep_library_loaded();
    let mut queue = lock(&QUEUE);
    queue.waiting.retain(|job| job.is_wanted());
    queue.waiting.push_back(Box::new(job));
    // If no thread can start, the next request tries again, and Cranelift's code serves meanwhile.
    if queue.workers < allowed && thread::Builder::new().name("mlirexpr-llvm".to_owned()).spawn(work).is_ok() {
        queue.workers += 1;
    }
}

fn work() {
    while let Some(job) = next() {
        if job.is_wanted() {
            job.carry_out();
        }
    }
}

/// The worker that gets nothing is no longer counted.
fn next() -> Option<Box<dyn Job>> {
    let mut queue = lock(&QUEUE);
    let job = queue.waiting.pop_front();
    queue.workers -= usize::from(job.is_none());
    job
}
