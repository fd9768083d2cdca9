//! Lends out things that hold a device's memory, and frees the idle ones when memory is short.

use std::ops::{Deref, DerefMut};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use super::error::{Cause, Error};
use crate::sync::lock;

pub struct Pool<T> {
    /// Held by the one thread that is being served, also while it waits. Otherwise small requests could take each
    /// item as it comes back, and starve one that needs the memory of several.
    turn: Mutex<()>,
    state: Mutex<State<T>>,
    returned: Condvar,
}

struct State<T> {
    idle: Vec<T>,
    lent: usize,
}

/// Gives its item back when it is dropped.
pub struct Lease<'a, T> {
    pool: &'a Pool<T>,
    item: Option<T>,
}

impl<T> Default for Pool<T> {
    fn default() -> Self {
        let state = Mutex::new(State { idle: Vec::new(), lent: 0 });
        Self { turn: Mutex::new(()), state, returned: Condvar::new() }
    }
}

impl<T> Pool<T> {
    /// Waits until fewer than `most` items are lent, and lends what `prepare` makes of an idle one, or of none.
    ///
    /// For lack of memory it fails only when no other item is left.
    pub fn lease(&self, most: usize, prepare: impl Fn(Option<T>) -> Result<T, Error>) -> Result<Lease<'_, T>, Error> {
        let _turn = lock(&self.turn);
        let mut state = self.wait_until_fewer_are_lent(lock(&self.state), most);
        loop {
            let (reused, lent) = (state.idle.pop(), state.lent);
            let is_new = reused.is_none();
            match prepare(reused) {
                Ok(item) => {
                    state.lent += 1;
                    return Ok(Lease { pool: self, item: Some(item) });
                }
                Err(error) if error.cause != Cause::OutOfMemory || is_new && lent == 0 => return Err(error),
                Err(_) if is_new => state = self.wait_until_fewer_are_lent(state, lent),
                Err(_) => state.idle.clear(),
            }
        }
    }

    /// Runs `allocate`. If memory is short, this waits for every item, frees them all and runs it again.
    pub fn making_room<U>(&self, allocate: impl Fn() -> Result<U, Error>) -> Result<U, Error> {
        match allocate() {
            Err(error) if error.cause == Cause::OutOfMemory => {
                let _turn = lock(&self.turn);
                self.wait_until_fewer_are_lent(lock(&self.state), 1).idle.clear();
                allocate()
            }
            outcome => outcome,
        }
    }

    pub fn free_idle(&self) {
        lock(&self.state).idle.clear();
    }

    fn wait_until_fewer_are_lent<'a>(&self, state: MutexGuard<'a, State<T>>, than: usize) -> MutexGuard<'a, State<T>> {
        self.returned.wait_while(state, |state| state.lent >= than).unwrap_or_else(PoisonError::into_inner)
    }
}

impl<T> Deref for Lease<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.item.as_ref().expect("a lease holds its item until it is dropped")
    }
}

impl<T> DerefMut for Lease<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        self.item.as_mut().expect("a lease holds its item until it is dropped")
    }
}

impl<T> Drop for Lease<'_, T> {
    fn drop(&mut self) {
        let mut state = lock(&self.pool.state);
        state.idle.extend(self.item.take());
        state.lent -= 1;
        self.pool.returned.notify_one();
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc;
    use std::thread;

    use super::*;

    /// The free bytes of a device that has 10.
    struct Heap(Mutex<usize>);

    struct Block<'h>(&'h Heap, usize);

    impl Heap {
        fn new() -> Self {
            Self(Mutex::new(10))
        }

        fn fit<'h>(&'h self, old: Option<Block<'h>>, bytes: usize) -> Result<Block<'h>, Error> {
            if let Some(old) = old.filter(|old| old.1 >= bytes) {
                return Ok(old);
            }
            let mut free = lock(&self.0);
            *free = free.checked_sub(bytes).ok_or(Error { doing: "testing", cause: Cause::OutOfMemory })?;
            Ok(Block(self, bytes))
        }
    }

    impl Drop for Block<'_> {
        fn drop(&mut self) {
            *lock(&self.0.0) += self.1;
        }
    }

    #[test]
    fn idle_items_make_room_for_a_larger_one() {
        let heap = Heap::new();
        let pool = Pool::default();
        let lease = |bytes| pool.lease(8, |old| heap.fit(old, bytes));
        drop([3, 3, 3].map(|bytes| lease(bytes).unwrap()));
        assert_eq!(lease(9).unwrap().1, 9);
        assert_eq!(pool.making_room(|| heap.fit(None, 10)).unwrap().1, 10);
    }

    #[test]
    fn what_can_never_fit_is_an_error_and_the_pool_goes_on() {
        let heap = Heap::new();
        let pool = Pool::default();
        let lease = |bytes| pool.lease(8, |old| heap.fit(old, bytes));
        drop(lease(3));
        assert_eq!(lease(11).err().unwrap().cause, Cause::OutOfMemory);
        assert_eq!(lease(10).unwrap().1, 10);
    }

    #[test]
    fn a_request_waits_for_as_many_items_as_it_needs() {
        let heap = Heap::new();
        let pool = Pool::default();
        let lent = [4, 4].map(|bytes| pool.lease(8, |old| heap.fit(old, bytes)).unwrap());
        let (failed, has_failed) = mpsc::channel();
        thread::scope(|scope| {
            let prepare = |old| heap.fit(old, 9).inspect_err(|_| failed.send(()).unwrap());
            let pool = &pool;
            let large = scope.spawn(move || pool.lease(8, prepare).unwrap().1);
            for lease in lent {
                has_failed.recv().unwrap();
                drop(lease);
            }
            assert_eq!(large.join().unwrap(), 9);
        });
    }

    #[test]
    fn no_more_items_are_made_than_may_be_lent() {
        let heap = Heap::new();
        let pool = Pool::default();
        let work = || {
            for _ in 0..200 {
                let _lease = pool.lease(2, |old| heap.fit(old, 1)).unwrap();
                thread::yield_now();
            }
        };
        thread::scope(|scope| (0..8).for_each(|_| drop(scope.spawn(work))));
        assert!(*lock(&heap.0) >= 8);
        pool.free_idle();
        assert_eq!(*lock(&heap.0), 10);
    }
}
