//! A hash table of pairs, which forgets those that have gone unused for a few frames.

use super::lit::Lit;
use crate::tuning::DEFAULT;

#[derive(Clone, Copy, Debug)]
struct Entry {
    /// Zero marks a free place: a pair with a constant is never stored.
    key: u64,
    value: Lit,
    /// The frame in which it was last set or found.
    used: u32,
}

const FREE: Entry = Entry { key: 0, value: Lit::FALSE, used: 0 };

#[derive(Clone, Debug)]
pub(super) struct Overflow {
    entries: Vec<Entry>,
    /// Scratch space for rebuilding.
    kept: Vec<Entry>,
    filled: usize,
    now: u32,
}

impl Overflow {
    pub fn new() -> Overflow {
        Overflow { entries: vec![FREE; DEFAULT.overflow_least_size], kept: Vec::new(), filled: 0, now: 0 }
    }

    pub fn age(&mut self) {
        self.now = self.now.wrapping_add(1);
    }

    #[inline]
    pub fn get(&mut self, a: Lit, b: Lit) -> Option<Lit> {
        let at = self.place(key(a, b));
        let entry = &mut self.entries[at];
        (entry.key != 0).then(|| {
            entry.used = self.now;
            entry.value
        })
    }

    /// Looks a pair up without counting that as a use.
    pub fn peek(&self, a: Lit, b: Lit) -> Option<Lit> {
        let entry = self.entries[self.place(key(a, b))];
        (entry.key != 0).then_some(entry.value)
    }

    #[inline]
    pub fn set(&mut self, a: Lit, b: Lit, value: Lit) {
        let key = key(a, b);
        let at = self.place(key);
        self.filled += usize::from(self.entries[at].key == 0);
        self.entries[at] = Entry { key, value, used: self.now };
        if self.filled * DEFAULT.overflow_rebuild_load > self.entries.len() {
            self.rebuild();
        }
    }

    pub fn memory(&self) -> usize {
        (self.entries.len() + self.kept.capacity()) * size_of::<Entry>()
    }

    #[inline]
    fn place(&self, key: u64) -> usize {
        let mask = self.entries.len() - 1;
        let mut at = (key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (mask as u64).leading_zeros()) as usize;
        while self.entries[at].key != 0 && self.entries[at].key != key {
            at = (at + 1) & mask;
        }
        at
    }

    #[cold]
    fn rebuild(&mut self) {
        let mut kept = std::mem::take(&mut self.kept);
        kept.resize(self.filled + 1, FREE);
        let mut count = 0;
        for entry in &self.entries {
            // Branch-free, as the outcome cannot be predicted.
            kept[count] = *entry;
            count += usize::from((entry.key != 0) & (self.now.wrapping_sub(entry.used) < DEFAULT.overflow_lifetime));
        }
        let is_crowded = count * DEFAULT.overflow_growth_load > self.entries.len();
        let size = if is_crowded { self.entries.len() * 2 } else { self.entries.len() };
        self.entries.clear();
        self.entries.resize(size, FREE);
        for entry in &kept[..count] {
            let at = self.place(entry.key);
            self.entries[at] = *entry;
        }
        self.filled = count;
        self.kept = kept;
    }
}

#[inline]
fn key(a: Lit, b: Lit) -> u64 {
    u64::from(a.min(b).code()) << 32 | u64::from(a.max(b).code())
}
