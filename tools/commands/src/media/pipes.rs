//! Reads several pipes at once.
//!
//! One process may feed them all, opening and filling them in any order. While it is blocked on a pipe that is not
//! being read, it writes to no other. So each pipe has a thread that opens it and reads ahead.
//!
//! How far ahead is needed cannot be known, and a fast writer beside a slow one must not fill the memory. So the
//! read-ahead starts small, and doubles only when a pipe is full while the one that is wanted stays silent.

use std::collections::VecDeque;
use std::io::{self, Read, Write};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

const BLOCK_BYTES: usize = 64 << 10;
const LEAST_MIB_AHEAD: u32 = 1;
const MOST_MIB_AHEAD: u32 = 1024;
/// The silence that doubles the read-ahead grows with it, so a writer that is merely slow costs little memory.
const SILENCE_PER_MIB: Duration = Duration::from_millis(10);

#[derive(Clone, Default)]
pub(super) struct Pipes(Arc<Shared>);

#[derive(Default)]
struct Shared {
    state: Mutex<State>,
    changed: Condvar,
}

struct State {
    queues: Vec<Queue>,
    mib_ahead: u32,
    has_warned: bool,
}

impl Default for State {
    fn default() -> Self {
        Self { queues: Vec::new(), mib_ahead: LEAST_MIB_AHEAD, has_warned: false }
    }
}

/// What has been taken from a pipe, and not yet asked for.
struct Queue {
    name: String,
    bytes: VecDeque<u8>,
    end: Option<io::Result<()>>,
}

struct Reader {
    pipes: Pipes,
    index: usize,
}

impl Pipes {
    /// Starts a thread that calls `open` and reads ahead. Nothing waits for it, so a silent pipe delays no exit.
    pub fn add(
        &self,
        name: String,
        open: impl FnOnce() -> io::Result<Box<dyn Read + Send>> + Send + 'static,
    ) -> io::Result<Box<dyn Read + Send>> {
        let mut state = self.lock();
        let (index, pipes) = (state.queues.len(), self.clone());
        state.queues.push(Queue { name, bytes: VecDeque::new(), end: None });
        thread::Builder::new().spawn(move || {
            let end = open().and_then(|mut pipe| pipes.fill(index, &mut pipe));
            pipes.lock().queues[index].end = Some(end);
            pipes.0.changed.notify_all();
        })?;
        Ok(Box::new(Reader { pipes: self.clone(), index }))
    }

    fn fill(&self, index: usize, pipe: &mut dyn Read) -> io::Result<()> {
        let mut block = vec![0; BLOCK_BYTES];
        loop {
            let count = match pipe.read(&mut block) {
                Ok(0) => return Ok(()),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                count => count?,
            };
            let mut state = self.lock();
            let bytes = &mut state.queues[index].bytes;
            bytes.try_reserve(count)?;
            bytes.extend(&block[..count]);
            self.0.changed.notify_all();
            drop(self.0.changed.wait_while(state, |state| state.is_full(index)));
        }
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.0.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl State {
    fn is_full(&self, index: usize) -> bool {
        let Queue { bytes, end, .. } = &self.queues[index];
        end.is_none() && bytes.len() + BLOCK_BYTES > (self.mib_ahead as usize) << 20
    }

    /// Lets a full pipe go further, in case its writer also feeds the `silent` one.
    fn read_further_ahead(&mut self, silent: usize) {
        let Some(full) = (0..self.queues.len()).find(|&index| self.is_full(index)) else { return };
        if self.mib_ahead < MOST_MIB_AHEAD {
            self.mib_ahead *= 2;
        } else if !std::mem::replace(&mut self.has_warned, true) {
            let (silent, full) = (&self.queues[silent].name, &self.queues[full].name);
            // The thread that has the console is waiting for this one.
            let _ = writeln!(
                io::stderr(),
                "warning: waiting for {silent}, while {full} is {MOST_MIB_AHEAD} MiB ahead and is read no further; \
                 if one process writes both, give each its own"
            );
        }
    }
}

impl Read for Reader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (index, changed) = (self.index, &self.pipes.0.changed);
        let is_silent = |state: &mut State| state.queues[index].bytes.is_empty() && state.queues[index].end.is_none();
        let mut state = self.pipes.lock();
        while is_silent(&mut state) {
            let silence = SILENCE_PER_MIB * state.mib_ahead;
            (state, _) = changed.wait_timeout_while(state, silence, is_silent).unwrap_or_else(PoisonError::into_inner);
            if is_silent(&mut state) {
                state.read_further_ahead(index);
                changed.notify_all();
            }
        }
        let Queue { bytes, end, .. } = &mut state.queues[index];
        if bytes.is_empty() {
            // An error is given once, and then the pipe has simply ended.
            return end.replace(Ok(())).unwrap_or(Ok(())).map(|()| 0);
        }
        changed.notify_all();
        bytes.read(buffer)
    }
}
