//! Work done in parallel and delivered in order, in bounded memory.

use std::collections::BTreeMap;
use std::sync::{Mutex, mpsc};
use std::thread;

use anyhow::{Context, anyhow};

use crate::console::{Outcome, catch_panic};

enum Event<Job, Product> {
    Read(Option<Outcome<Job>>),
    Done(usize, Outcome<Product>),
}

/// Gives `deliver` the product of each job in turn, and stops at the first failure in that order.
///
/// At most `2 * threads + 1` jobs are between being read and being delivered.
pub(super) fn process<Job: Send + 'static, Product: Send + 'static>(
    mut jobs: impl Iterator<Item = Outcome<Job>> + Send + 'static,
    threads: usize,
    work: impl Fn(Job) -> Outcome<Product> + Sync,
    mut deliver: impl FnMut(Product) -> Outcome,
) -> Outcome {
    let (events, inbox) = mpsc::channel();
    let (take_place, places) = mpsc::sync_channel(2 * threads + 1);
    let reports = events.clone();
    // Nothing waits for this thread, so a failure ends the command even while a pipe is silent.
    let reader = thread::Builder::new().spawn(move || {
        while take_place.send(()).is_ok() {
            let job = catch_panic(|| jobs.next()).unwrap_or_else(|cause| Some(Err(anyhow!("internal error: {cause}"))));
            let is_last = !matches!(job, Some(Ok(_)));
            if reports.send(Event::Read(job)).is_err() || is_last {
                break;
            }
        }
    });
    reader.context("cannot start a thread")?;

    let (queue, queued) = mpsc::channel();
    let queued = Mutex::new(queued);
    let serve = || {
        // The lock is let go before the work starts.
        while let Some((index, job)) = queued.lock().ok().and_then(|queued| queued.recv().ok()) {
            let product = catch_panic(|| work(job)).unwrap_or_else(|cause| Err(anyhow!("internal error: {cause}")));
            if events.send(Event::Done(index, product)).is_err() {
                break;
            }
        }
    };
    thread::scope(|scope| {
        // Moved in here, so that any return closes them and the workers stop.
        let (queue, inbox) = (queue, inbox);
        for _ in 0..threads {
            thread::Builder::new().spawn_scoped(scope, serve).context("cannot start a thread")?;
        }
        let (mut read, mut delivered, mut has_ended) = (0, 0, false);
        let mut finished = BTreeMap::new();
        while !has_ended || delivered < read {
            match inbox.recv()? {
                Event::Read(None) => has_ended = true,
                Event::Read(Some(job)) => {
                    match job {
                        Ok(job) => queue.send((read, job)).ok().context("the workers have gone")?,
                        Err(failure) => drop(finished.insert(read, Err(failure))),
                    }
                    read += 1;
                }
                Event::Done(index, product) => drop(finished.insert(index, product)),
            }
            while let Some(product) = finished.remove(&delivered) {
                deliver(product?)?;
                delivered += 1;
                places.recv()?;
            }
        }
        Ok(())
    })
}
