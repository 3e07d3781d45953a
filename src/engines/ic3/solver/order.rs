//! The order of decisions: variables that were in a recent conflict go first.
//!
//! Most queries are so easy that a heap would cost more than it saves. So variables wait in buckets, by the logarithm
//! of the time since their last conflict. A query that proves hard goes on with a [`Heap`].

use super::heap::Heap;

const BUCKETS: usize = 64;
const NOT_QUEUED: u8 = u8::MAX;

#[derive(Debug)]
pub(super) struct Order {
    /// The conflicts so far, and per variable the last in which it took part.
    pub now: u32,
    bumped_at: Vec<u32>,
    buckets: Vec<Vec<u32>>,
    /// A bit for each bucket that is not empty.
    filled: u64,
    /// Per variable, the first bucket that it is in.
    queued_in: Vec<u8>,
    heap: Heap,
    is_exact: bool,
}

impl Order {
    pub fn new(variables: usize) -> Order {
        Order {
            now: 0,
            bumped_at: vec![0; variables],
            buckets: vec![Vec::new(); BUCKETS],
            filled: 0,
            queued_in: vec![NOT_QUEUED; variables],
            heap: Heap::new(variables),
            is_exact: false,
        }
    }

    pub fn note_conflict(&mut self) {
        self.now = self.now.wrapping_add(1);
        self.heap.decay();
    }

    /// Uses the heap until it is cleared.
    pub fn make_exact(&mut self) {
        while let Some(variable) = self.pop_from_bucket() {
            self.heap.push(variable);
        }
        self.is_exact = true;
    }

    #[inline]
    pub fn bump(&mut self, variable: u32) {
        self.bumped_at[variable as usize] = self.now;
        self.heap.bump(variable);
    }

    #[inline]
    pub fn push(&mut self, variable: u32) {
        if self.is_exact {
            return self.heap.push(variable);
        }
        let age = u64::from(self.now.wrapping_sub(self.bumped_at[variable as usize])) + 1;
        // Two buckets for each power of two.
        let bucket = (age.saturating_mul(age).ilog2() as usize).min(BUCKETS - 1);
        if (bucket as u8) < self.queued_in[variable as usize] {
            self.queued_in[variable as usize] = bucket as u8;
            self.buckets[bucket].push(variable);
            self.filled |= 1 << bucket;
        }
    }

    #[inline]
    pub fn pop(&mut self) -> Option<u32> {
        if self.is_exact { self.heap.pop() } else { self.pop_from_bucket() }
    }

    pub fn clear(&mut self) {
        while self.pop_from_bucket().is_some() {}
        self.heap.clear();
        self.is_exact = false;
    }

    #[inline]
    fn pop_from_bucket(&mut self) -> Option<u32> {
        let bucket = self.filled.trailing_zeros() as usize;
        let waiting = self.buckets.get_mut(bucket)?;
        let variable = waiting.pop()?;
        if waiting.is_empty() {
            self.filled &= !(1 << bucket);
        }
        self.queued_in[variable as usize] = NOT_QUEUED;
        Some(variable)
    }
}
