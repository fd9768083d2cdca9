//! What the requests for a node's frames say about who reads it.
//!
//! A wrong answer here costs time, but never a bit. So nothing is locked, and races are let be.

use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, AtomicUsize, Ordering::Relaxed};

/// Counts the changes, in any graph, that may make a head choose other members.
static EPOCH: AtomicU64 = AtomicU64::new(1);

pub fn epoch() -> u64 {
    EPOCH.load(Relaxed)
}

pub fn advance_epoch() {
    EPOCH.fetch_add(1, Relaxed);
}

#[derive(Default)]
pub struct Demand {
    requests: Requests,
    /// Those that came while it was a member of a chain, and from none of our nodes.
    outside_requests: Requests,
    /// Whether it has been counted among its producers' consumers.
    is_active: AtomicBool,
    /// How many inputs of active nodes it is.
    consumers: AtomicUsize,
    /// The requests for it that active nodes have made, and still wait for.
    expected: AtomicUsize,
    /// The id of the head whose chain it is in, or 0.
    head: AtomicU64,
}

impl Demand {
    /// Counts a request, and says whether the node is in steady use. `id` is its own.
    pub fn note_request(&self, id: u64, frame: u32) -> bool {
        if self.is_member(id) && self.expected.load(Relaxed) == 0 && self.outside_requests.note(frame) {
            advance_epoch();
        }
        self.requests.note(frame);
        self.requests.is_steady.load(Relaxed)
    }

    pub fn requests(&self) -> u64 {
        self.requests.count.load(Relaxed)
    }

    /// Whether something other than our nodes is known to read it steadily.
    pub fn is_read_outside(&self) -> bool {
        self.outside_requests.is_steady.load(Relaxed)
    }

    pub fn is_active(&self) -> bool {
        self.is_active.load(Relaxed)
    }

    /// Says whether it was not active before.
    pub fn activate(&self) -> bool {
        !self.is_active() && !self.is_active.swap(true, Relaxed)
    }

    pub fn consumers(&self) -> usize {
        self.consumers.load(Relaxed)
    }

    pub fn add_consumer(&self) {
        self.consumers.fetch_add(1, Relaxed);
        advance_epoch();
    }

    pub fn remove_consumer(&self) {
        self.consumers.fetch_sub(1, Relaxed);
        advance_epoch();
    }

    pub fn expect_request(&self) {
        self.expected.fetch_add(1, Relaxed);
    }

    pub fn finish_request(&self) {
        self.expected.fetch_sub(1, Relaxed);
    }

    pub fn is_in_chain(&self) -> bool {
        self.head.load(Relaxed) != 0
    }

    /// Whether it is in the chain of a head other than itself.
    pub fn is_member(&self, id: u64) -> bool {
        ![0, id].contains(&self.head.load(Relaxed))
    }

    pub fn join(&self, head: u64) {
        self.head.store(head, Relaxed);
    }

    /// Takes it out of the chain of `head`, unless it has gone to another since.
    pub fn leave(&self, head: u64) {
        if self.head.compare_exchange(head, 0, Relaxed, Relaxed).is_ok() {
            advance_epoch();
        }
    }

    /// Lets it head a chain, since a consumer has cut it. `id` is its own.
    pub fn cut(&self, id: u64) {
        if self.is_member(id) {
            self.leave(self.head.load(Relaxed));
        }
    }
}

/// Tells steady use from a glance. Scripts look at one frame of a clip for its properties, and may make a filter for
/// each frame.
#[derive(Default)]
struct Requests {
    count: AtomicU64,
    last_frame: AtomicU32,
    is_steady: AtomicBool,
}

impl Requests {
    /// Says whether this request is the one that makes them steady.
    fn note(&self, frame: u32) -> bool {
        const MOST_GLANCES: u64 = 8;
        let (earlier, last_frame) = (self.count.fetch_add(1, Relaxed), self.last_frame.swap(frame, Relaxed));
        let is_steady = earlier >= MOST_GLANCES || (earlier > 0 && frame != last_frame);
        is_steady && !self.is_steady.swap(true, Relaxed)
    }
}
