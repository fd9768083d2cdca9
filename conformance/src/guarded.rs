//! Memory between two pages that fault when they are touched.

use std::ops::{Deref, DerefMut};

const PAGE: usize = 4096;

pub struct Guarded {
    mapping: *mut u8,
    mapped: usize,
    start: usize,
    length: usize,
}

// SAFETY: it owns its bytes, as a `Vec` does.
unsafe impl Send for Guarded {}
// SAFETY: likewise.
unsafe impl Sync for Guarded {}

impl Guarded {
    /// Bytes that start just after the first guard if `is_at_start`, and otherwise end just before the second.
    pub fn new(length: usize, is_at_start: bool) -> Self {
        let usable = length.next_multiple_of(PAGE);
        let mapped = usable + 2 * PAGE;
        // SAFETY: this maps new memory, and opens a part of it.
        let mapping = unsafe {
            let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
            let mapping = libc::mmap(std::ptr::null_mut(), mapped, libc::PROT_NONE, flags, -1, 0);
            assert_ne!(mapping, libc::MAP_FAILED);
            assert_eq!(libc::mprotect(mapping.byte_add(PAGE), usable, libc::PROT_READ | libc::PROT_WRITE), 0);
            mapping.cast()
        };
        Self { mapping, mapped, start: if is_at_start { PAGE } else { PAGE + usable - length }, length }
    }
}

impl Deref for Guarded {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        // SAFETY: these bytes are within the open part, which starts as zeros.
        unsafe { std::slice::from_raw_parts(self.mapping.add(self.start), self.length) }
    }
}

impl DerefMut for Guarded {
    fn deref_mut(&mut self) -> &mut [u8] {
        // SAFETY: as for `deref`.
        unsafe { std::slice::from_raw_parts_mut(self.mapping.add(self.start), self.length) }
    }
}

impl Drop for Guarded {
    fn drop(&mut self) {
        // SAFETY: nothing borrows the mapping any more.
        unsafe { libc::munmap(self.mapping.cast(), self.mapped) };
    }
}
