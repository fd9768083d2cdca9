//! The threads on which LLVM compiles while frames go on. They start when there is work, and end when there is none.

use std::collections::VecDeque;
use std::sync::Mutex;
use std::thread;

use super::Promotion;
use crate::platform;
use crate::sync::lock;

const MOST_WORKERS: usize = 4;

struct Queue {
    /// At most one for each living kernel, apart from those whose client went after the last was added.
    waiting: VecDeque<Promotion>,
    workers: usize,
}

static QUEUE: Mutex<Queue> = Mutex::new(Queue { waiting: VecDeque::new(), workers: 0 });

pub(super) fn submit(promotion: Promotion) {
    // The host wants most of the cores for frames.
    let allowed = thread::available_parallelism().map_or(1, |cores| cores.get().div_ceil(4).min(MOST_WORKERS));
    platform::keep_library_loaded();
    let mut queue = lock(&QUEUE);
    queue.waiting.retain(Promotion::is_wanted);
    queue.waiting.push_back(promotion);
    // If no thread can start, the next request tries again, and Cranelift's code serves meanwhile.
    if queue.workers < allowed && thread::Builder::new().name("mlirexpr-llvm".to_owned()).spawn(work).is_ok() {
        queue.workers += 1;
    }
}

fn work() {
    while let Some(promotion) = next() {
        if promotion.is_wanted() {
            promotion.carry_out();
        }
    }
}

/// The worker that gets nothing is no longer counted.
fn next() -> Option<Promotion> {
    let mut queue = lock(&QUEUE);
    let promotion = queue.waiting.pop_front();
    queue.workers -= usize::from(promotion.is_none());
    promotion
}
