//! Lets equal planes and equal filters share one value, which is their kernel.
//!
//! The cache knows every value that is in use, and itself keeps only the few most recent alive: some scripts
//! make and drop an equal filter for each frame. Any other is freed, with its code, by its last filter.

use std::collections::{HashMap, VecDeque};
use std::hash::Hash;
use std::sync::{Arc, Mutex, Weak};

use crate::sync::lock;

pub(super) const MOST_KEPT: usize = 32;

/// A value calls [`Cache::forget`] when it is freed, so none may be dropped while the lock is held.
pub(super) struct Cache<K, V>(Mutex<Entries<K, V>>);

struct Entries<K, V> {
    known: HashMap<Arc<K>, Weak<V>>,
    /// The latest is last.
    kept: VecDeque<Arc<V>>,
}

impl<K: Eq + Hash, V> Cache<K, V> {
    pub fn new() -> Self {
        Self(Mutex::new(Entries { known: HashMap::new(), kept: VecDeque::new() }))
    }

    /// `keep` says whether the value is small enough to be kept without a user.
    pub fn get_or_insert<E>(&self, key: K, keep: bool, make: impl FnOnce(Arc<K>) -> Result<V, E>) -> Result<Arc<V>, E> {
        let key = Arc::new(key);
        let known = lock(&self.0).find(&key);
        let candidate = match known {
            Some(value) => value,
            None => Arc::new(make(Arc::clone(&key))?),
        };
        // Another thread may have made an equal one meanwhile. Nothing is compiled yet, so the loser costs little.
        let mut entries = lock(&self.0);
        let value = entries.find(&key).unwrap_or_else(|| {
            entries.known.insert(key, Arc::downgrade(&candidate));
            Arc::clone(&candidate)
        });
        let evicted = if keep { entries.keep(&value) } else { None };
        drop(entries);
        drop(evicted);
        Ok(value)
    }

    /// Removes the entry of a value that is being freed, unless an equal one has taken its place.
    pub fn forget(&self, key: &K) {
        let mut entries = lock(&self.0);
        if entries.known.get(key).is_some_and(|value| value.strong_count() == 0) {
            entries.known.remove(key);
        }
    }

    #[cfg(test)]
    pub fn knows(&self, key: &K) -> bool {
        lock(&self.0).known.contains_key(key)
    }
}

impl<K: Eq + Hash, V> Entries<K, V> {
    fn find(&self, key: &K) -> Option<Arc<V>> {
        self.known.get(key)?.upgrade()
    }

    /// Marks a value as the latest, and gives what must make room for it.
    fn keep(&mut self, value: &Arc<V>) -> Option<Arc<V>> {
        let earlier = self.kept.iter().position(|kept| Arc::ptr_eq(kept, value));
        self.kept.push_back(Arc::clone(value));
        self.kept.remove(earlier.or((self.kept.len() > MOST_KEPT).then_some(0))?)
    }
}
