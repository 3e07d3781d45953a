//! The table behind the paper's "Structural Hashing".
//!
//! A pair is kept beside its newer node, where the next gates will look too. So most look-ups stay in
//! cache. Only pairs that find no room there, or whose nodes are old, go to a hashed overflow.

use super::lit::Lit;
use super::overflow::Overflow;
use crate::tuning::DEFAULT;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Place {
    /// The pair's older literal, which is never a constant.
    older: Lit,
    value: Lit,
}

const FREE: Place = Place { older: Lit::FALSE, value: Lit::FALSE };

#[derive(Clone, Debug)]
pub(super) struct Table {
    /// Two places for each literal of the nodes from `base` up.
    places: Vec<[Place; 2]>,
    base: u32,
    /// Where the frames since `base` ended.
    ends: Vec<u32>,
    /// A pair of nodes below this one that is still in use is copied to the overflow, to outlast their places.
    aged: u32,
    overflow: Overflow,
}

impl Table {
    pub fn new() -> Table {
        Table { places: Vec::new(), base: 0, ends: Vec::new(), aged: 0, overflow: Overflow::new() }
    }

    /// Marks that a frame has ended before node `end`.
    pub fn age(&mut self, end: u32) {
        self.overflow.age();
        self.aged = self.ends.len().checked_sub(DEFAULT.hash_frames_young).map_or(self.aged, |at| self.ends[at]);
        self.ends.push(end);
        if self.ends.len() > 2 * DEFAULT.hash_frames_kept {
            let base = self.ends.drain(..DEFAULT.hash_frames_kept).next_back().unwrap_or(self.base);
            self.places.drain(..(2 * (base - self.base) as usize).min(self.places.len()));
            self.base = base;
            cov_mark::hit!(hash_table_aged);
        }
    }

    #[inline]
    pub fn get(&mut self, a: Lit, b: Lit) -> Option<Lit> {
        let (older, newer) = (a.min(b), a.max(b));
        let Some(at) = newer.code().checked_sub(2 * self.base) else { return self.overflow.get(a, b) };
        let [first, second] = *self.places.get(at as usize)?;
        let value = match (first.older == older, second.older == older) {
            (true, _) => first.value,
            (_, true) => second.value,
            _ if second == FREE => return None,
            _ => return self.overflow.get(a, b),
        };
        if newer.node() < self.aged {
            self.overflow.set(a, b, value);
        }
        Some(value)
    }

    #[inline]
    pub fn set(&mut self, a: Lit, b: Lit, value: Lit) {
        let (older, newer) = (a.min(b), a.max(b));
        let Some(at) = newer.code().checked_sub(2 * self.base).map(|at| at as usize) else {
            return self.overflow.set(a, b, value);
        };
        if at >= self.places.len() {
            self.places.resize(at + DEFAULT.hash_growth, [FREE; 2]);
        }
        let Some(place) = self.places[at].iter_mut().find(|place| place.older == older || **place == FREE) else {
            return self.overflow.set(a, b, value);
        };
        *place = Place { older, value };
        if newer.node() < self.aged {
            self.overflow.set(a, b, value);
        }
    }

    /// Looks a pair up without counting that as a use.
    pub fn peek(&self, a: Lit, b: Lit) -> Option<Lit> {
        let (older, newer) = (a.min(b), a.max(b));
        let places = newer.code().checked_sub(2 * self.base).and_then(|at| self.places.get(at as usize));
        let place = places.into_iter().flatten().find(|place| place.older == older);
        place.map(|place| place.value).or_else(|| self.overflow.peek(a, b))
    }

    pub fn memory(&self) -> usize {
        size_of_val(&self.places[..]) + self.overflow.memory()
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use fastrand::Rng;

    use super::*;

    const NODES_PER_FRAME: u32 = 12;

    /// Two literals of different nodes below `end`, mostly of the last frame, and the older first.
    fn random_pair(rng: &mut Rng, end: u32) -> (Lit, Lit) {
        let lowest = if rng.u8(..4) == 0 { 2 } else { end.saturating_sub(NODES_PER_FRAME).max(2) };
        let newer = rng.u32(lowest..end);
        (Lit::new(rng.u32(newer.saturating_sub(6).max(1)..newer), rng.bool()), Lit::new(newer, rng.bool()))
    }

    #[test]
    fn a_pair_has_its_last_value_or_is_forgotten_but_never_in_the_frame_after() {
        let mut rng = Rng::with_seed(0);
        let mut table = Table::new();
        let mut recorded = HashMap::new();
        for frame in 1..200 {
            let end = frame * NODES_PER_FRAME;
            for _ in 0..150 {
                let (a, b) = random_pair(&mut rng, end);
                let peeked = table.peek(a, b);
                let found = table.get(b, a);
                assert_eq!(peeked, found);
                match (found, recorded.get(&(a, b))) {
                    (Some(value), last) => assert_eq!(Some(value), last.map(|&(value, _)| value)),
                    (None, Some(&(_, set_in))) => assert!(set_in + 1 < frame),
                    (None, None) => {}
                }
                if rng.bool() {
                    let value = Lit::new(rng.u32(..end), rng.bool());
                    table.set(a, b, value);
                    recorded.insert((a, b), (value, frame));
                }
            }
            table.age(end);
        }
    }

    #[test]
    fn a_pair_in_use_outlasts_its_place_while_the_table_stays_small() {
        let mut rng = Rng::with_seed(0);
        let mut table = Table::new();
        let [a, b, gate] = [1, 2, 3].map(|node| Lit::new(node, false));
        table.set(a, b, gate);
        for frame in 1..2_000 {
            assert_eq!(table.get(a, b), Some(gate));
            let end = frame * NODES_PER_FRAME;
            for _ in 0..20 {
                let (older, newer) = random_pair(&mut rng, end);
                if newer.node() > gate.node() {
                    table.set(older, newer, Lit::TRUE);
                }
            }
            table.age(end);
        }
        assert!(table.memory() < 20_000, "{}", table.memory());
    }
}
