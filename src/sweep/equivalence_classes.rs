//! The paper's equivalence classes: the rows of a window, grouped by the hash of their signature up to complement.

use rustc_hash::FxHashMap;

use crate::aig::Lit as Row;

const END: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
struct Member {
    /// In the polarity of its class's key.
    row: Row,
    /// The member that joined the class before it, or [`END`].
    next: u32,
}

#[derive(Debug, Default)]
pub(super) struct EquivalenceClasses {
    /// The hash of the constant 1. A complement's hash is what is left of it.
    total: u64,
    /// The newest member of the class with each key.
    newest: FxHashMap<u64, u32>,
    members: Vec<Member>,
}

impl EquivalenceClasses {
    pub fn clear(&mut self, total: u64) {
        self.total = total;
        self.newest.clear();
        self.members.clear();
    }

    #[inline]
    pub fn insert(&mut self, row: Row, hash: u64) {
        let (key, negated) = self.key(hash);
        let next = self.newest.insert(key, self.members.len() as u32).unwrap_or(END);
        self.members.push(Member { row: row ^ negated, next });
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
        let member_at = |at: u32| self.members.get(at as usize);
        let first = self.newest.get(&key).and_then(|&at| member_at(at));
        std::iter::successors(first, move |member| member_at(member.next)).map(move |member| member.row ^ negated)
    }

    /// The hash of a literal's complement, if `negated`.
    #[inline]
    pub fn signed(&self, hash: u64, negated: bool) -> u64 {
        if negated { self.total.wrapping_sub(hash) } else { hash }
    }

    pub fn memory(&self) -> usize {
        16 * self.newest.capacity() + size_of_val(&self.members[..])
    }

    /// The smaller of a hash and that of its complement, and whether that is the latter.
    #[inline]
    fn key(&self, hash: u64) -> (u64, bool) {
        let other = self.total.wrapping_sub(hash);
        (hash.min(other), other < hash)
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::sim::{Weights, Word};

    #[test]
    fn a_class_has_the_rows_with_one_signature_up_to_complement_newest_first() {
        let mut rng = Rng::with_seed(0);
        let mut classes = EquivalenceClasses::default();
        for _ in 0..20 {
            let weights = Weights::random(&mut rng);
            let valid = Word::random(&mut rng);
            let hash = |word: Word| (word & valid).weigh(&weights);
            classes.clear(hash(Word::ONES));

            // The rows have few signatures, and noise in the lanes that do not count.
            let signatures = [Word::ZERO, Word::random(&mut rng), Word::random(&mut rng), Word::random(&mut rng)];
            let mut members = Vec::new();
            for node in 1..30 {
                let row = Row::new(node, rng.bool());
                let word = valid.select(rng.choice(signatures).unwrap() ^ rng.bool(), Word::random(&mut rng));
                classes.insert(row, hash(word));
                members.extend([(row, word), (!row, !word)]);
            }

            for word in signatures.into_iter().flat_map(|word| [word, !word]).chain([Word::random(&mut rng)]) {
                let agrees = |other: Word| ((word ^ other) & valid).is_zero();
                let expected = members.iter().rev().filter(|&&(_, other)| agrees(other)).map(|&(row, _)| row);
                assert!(classes.with_hash(hash(word)).eq(expected));
                let constant = [false, true].into_iter().find(|&value| agrees(Word::ZERO ^ value));
                assert_eq!(classes.constant(hash(word)), constant.map(Row::from));
                assert_eq!(classes.signed(hash(word), true), hash(!word));
            }
        }
    }
}
