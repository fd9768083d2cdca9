//! Remembers what MLIR's ops, names, constants and types decode to. Passes ask that many times over.

use std::cell::RefCell;
use std::ffi::c_void;

use rustc_hash::FxHashMap;

use super::Type;
use crate::ops::Kind;

#[derive(Default)]
pub(super) struct Memos {
    /// The kinds of ops with attributes. An op is forgotten when it is erased, or when an attribute changes.
    pub ops: Memo<Kind>,
    pub names: Memo<Name>,
    pub constants: Memo<Option<u64>>,
    pub types: Memo<Option<Type>>,
}

/// What an op's name says of its kind.
#[derive(Clone)]
pub(super) enum Name {
    /// All of it.
    Plain(Kind),
    Constant,
    /// Its attributes say the rest.
    WithAttributes,
}

/// A table by address. But for ops, a context keeps one of each thing, unchanged, for as long as it lives.
pub(super) struct Memo<T>(RefCell<FxHashMap<usize, T>>);

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Self(RefCell::default())
    }
}

impl<T: Clone> Memo<T> {
    pub fn get(&self, address: *const c_void, decode: impl FnOnce() -> T) -> T {
        if let Some(known) = self.0.borrow().get(&address.addr()) {
            return known.clone();
        }
        let decoded = decode();
        self.0.borrow_mut().insert(address.addr(), decoded.clone());
        decoded
    }

    pub fn forget(&self, address: *const c_void) {
        self.0.borrow_mut().remove(&address.addr());
    }

    pub fn clear(&self) {
        self.0.borrow_mut().clear();
    }
}
