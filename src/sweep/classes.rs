//! Rows of a window, filed by signature up to complement.

use rustc_hash::FxHashMap;

use crate::aig::Lit as Row;

const END: u32 = u32::MAX;

#[derive(Debug, Default)]
pub(super) struct Classes {
    /// The hash of the constant 1. A complement's hash is what is left of it.
    total: u64,
    newest: FxHashMap<u64, u32>,
    /// A row in the polarity of its class's key, and the member filed before it.
    members: Vec<(Row, u32)>,
}

impl Classes {
    pub fn clear(&mut self, total: u64) {
        self.total = total;
        self.newest.clear();
        self.members.clear();
    }

    #[inline]
    pub fn file(&mut self, row: Row, hash: u64) {
        let (key, negated) = self.key(hash);
        let next = self.newest.insert(key, self.members.len() as u32).unwrap_or(END);
        self.members.push((row ^ negated, next));
    }

    /// The constant that has this hash.
    #[inline]
    pub fn constant(&self, hash: u64) -> Option<Row> {
        let (key, negated) = self.key(hash);
        (key == 0).then_some(Row::FALSE ^ negated)
    }

    /// The rows that have this hash, newest first.
    #[inline]
    pub fn with_hash(&self, hash: u64) -> impl Iterator<Item = Row> {
        let (key, negated) = self.key(hash);
        let member = |at: u32| self.members.get(at as usize);
        let first = self.newest.get(&key).and_then(|&at| member(at));
        std::iter::successors(first, move |&&(_, next)| member(next)).map(move |&(row, _)| row ^ negated)
    }

    /// The hash of a literal's complement, if `negated`.
    #[inline]
    pub fn signed(&self, hash: u64, negated: bool) -> u64 {
        if negated { self.total.wrapping_sub(hash) } else { hash }
    }

    pub fn memory(&self) -> usize {
        16 * self.newest.capacity() + size_of_val(&self.members[..])
    }

    #[inline]
    fn key(&self, hash: u64) -> (u64, bool) {
        let other = self.total.wrapping_sub(hash);
        (hash.min(other), other < hash)
    }
}
