//! Counts what all filters of the process copy between the host and their devices.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

static UPLOADED: AtomicU64 = AtomicU64::new(0);
static DOWNLOADED: AtomicU64 = AtomicU64::new(0);

/// In bytes, since the process began.
#[derive(Clone, Copy, Debug)]
pub struct Transfers {
    pub uploaded: u64,
    pub downloaded: u64,
}

impl Transfers {
    pub fn so_far() -> Self {
        Self { uploaded: UPLOADED.load(Relaxed), downloaded: DOWNLOADED.load(Relaxed) }
    }

    pub(super) fn count_upload(bytes: usize) {
        UPLOADED.fetch_add(bytes as u64, Relaxed);
    }

    pub(super) fn count_download(bytes: usize) {
        DOWNLOADED.fetch_add(bytes as u64, Relaxed);
    }
}
