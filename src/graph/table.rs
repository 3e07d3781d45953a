//! The structural hash table.
//!
//! A pair is kept beside its newer node, where the next gates will look too. So most look-ups stay in
//! cache. Only pairs that find no room there, or whose nodes are old, go to a hashed overflow.

use super::Lit;
use super::overflow::Overflow;

/// Nodes keep their places for at least this many frames.
const FRAMES_KEPT: usize = 4;

/// A pair's older literal, or the constant 0 if the place is free, and the pair's value.
type Place = [Lit; 2];

const FREE: Place = [Lit::FALSE; 2];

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
        self.aged = self.ends.len().checked_sub(2).map_or(self.aged, |at| self.ends[at]);
        self.ends.push(end);
        if self.ends.len() > 2 * FRAMES_KEPT {
            let base = self.ends.drain(..FRAMES_KEPT).next_back().unwrap_or(self.base);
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
        let [_, value] = match (first[0] == older, second[0] == older) {
            (true, _) => first,
            (_, true) => second,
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
            self.places.resize(at + 64, [FREE; 2]);
        }
        let place = self.places[at].iter_mut().find(|place| place[0] == older || **place == FREE);
        let has_room = place.map(|place| *place = [older, value]).is_some();
        if !has_room || newer.node() < self.aged {
            self.overflow.set(a, b, value);
        }
    }

    pub fn memory(&self) -> usize {
        size_of_val(&self.places[..]) + self.overflow.memory()
    }
}
