//! Lends out a bounded number of things, each made when it is first needed.

use std::ops::{Deref, DerefMut};
use std::sync::{Condvar, Mutex, PoisonError};

use crate::sync::lock;

pub struct Pool<T> {
    state: Mutex<State<T>>,
    returned: Condvar,
}

struct State<T> {
    idle: Vec<T>,
    made: usize,
    most: usize,
}

/// Gives its item back when it is dropped.
pub struct Lease<'a, T> {
    pool: &'a Pool<T>,
    item: Option<T>,
}

impl<T> Pool<T> {
    pub fn new(most: usize) -> Self {
        Self { state: Mutex::new(State { idle: Vec::new(), made: 0, most }), returned: Condvar::new() }
    }

    /// Waits for an item. If memory runs out for a further one, the pool makes do with those that it has.
    pub fn lease<E>(&self, make: impl Fn() -> Result<T, E>) -> Result<Lease<'_, T>, E> {
        let mut state = lock(&self.state);
        loop {
            if let Some(item) = state.idle.pop() {
                return Ok(Lease { pool: self, item: Some(item) });
            } else if state.made == state.most {
                state = self.returned.wait(state).unwrap_or_else(PoisonError::into_inner);
                continue;
            }
            match make() {
                Ok(item) => {
                    state.made += 1;
                    state.idle.push(item);
                }
                Err(error) if state.made == 0 => return Err(error),
                Err(_) => state.most = state.made,
            }
        }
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
        lock(&self.pool.state).idle.extend(self.item.take());
        self.pool.returned.notify_one();
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc;

    use super::*;

    #[test]
    fn failing_to_make_the_first_item_is_an_error_and_is_tried_again() {
        let pool = Pool::new(2);
        assert_eq!(pool.lease(|| Err("no memory")).err(), Some("no memory"));
        assert_eq!(pool.lease(|| Ok::<_, ()>(7)).as_deref(), Ok(&7));
    }

    #[test]
    fn failing_to_make_another_item_waits_for_the_first() {
        let pool = Pool::new(2);
        let first = pool.lease(|| Ok::<_, ()>(7));
        let (failed, has_failed) = mpsc::channel();
        std::thread::scope(|scope| {
            let second = scope.spawn(|| pool.lease(|| Err(failed.send(()))).map(|lease| *lease).ok());
            has_failed.recv().unwrap();
            drop(first);
            assert_eq!(second.join().unwrap(), Some(7));
        });
    }
}
