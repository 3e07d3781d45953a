//! Literals that a proof may take as true, with where they come from.
//!
//! A proof is used again in later frames only as far as all that it was given repeats there. So a literal reaches a
//! prover only together with its origin: the fields here are private, and every way to add one takes both.

use std::ops::Range;

use crate::graph::Lit;

/// The merge of a slot, `age` frames before a proof that rests on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Merge {
    pub age: u32,
    pub slot: u32,
}

/// What is known of the origin of some facts.
#[derive(Clone, Copy, Debug)]
struct Origin {
    /// The earliest frame that any of them belongs to.
    first_frame: usize,
    /// Whether any of them is no merge.
    has_constraints: bool,
}

impl Origin {
    const NONE: Origin = Origin { first_frame: usize::MAX, has_constraints: false };

    fn add(&mut self, other: Origin) {
        self.first_frame = self.first_frame.min(other.first_frame);
        self.has_constraints |= other.has_constraints;
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Facts<'a> {
    lits: &'a [Lit],
    merges: &'a [Merge],
    origin: Origin,
}

impl<'a> Facts<'a> {
    pub const NONE: Facts<'static> = Facts { lits: &[], merges: &[], origin: Origin::NONE };

    /// Facts of a graph whose proofs are never repeated. They claim the widest origin.
    pub fn hypotheses(lits: &'a [Lit]) -> Facts<'a> {
        Facts::constraints(lits, 0)
    }

    fn constraints(lits: &'a [Lit], first_frame: usize) -> Facts<'a> {
        let origin = if lits.is_empty() { Origin::NONE } else { Origin { first_frame, has_constraints: true } };
        Facts { lits, merges: &[], origin }
    }

    pub fn lits(self) -> &'a [Lit] {
        self.lits
    }

    pub fn merges(self) -> &'a [Merge] {
        self.merges
    }

    /// The earliest frame that any of them belongs to, or `usize::MAX`.
    pub fn first_frame(self) -> usize {
        self.origin.first_frame
    }

    pub fn has_constraints(self) -> bool {
        self.origin.has_constraints
    }

    pub fn starts_with(self, prefix: Facts) -> bool {
        self.lits.starts_with(prefix.lits) && self.merges.starts_with(prefix.merges)
    }
}

/// Facts that are collected one by one.
#[derive(Clone, Debug)]
pub(crate) struct FactList {
    lits: Vec<Lit>,
    merges: Vec<Merge>,
    origin: Origin,
}

impl Default for FactList {
    fn default() -> FactList {
        FactList { lits: Vec::new(), merges: Vec::new(), origin: Origin::NONE }
    }
}

impl FactList {
    pub fn facts(&self) -> Facts<'_> {
        Facts { lits: &self.lits, merges: &self.merges, origin: self.origin }
    }

    pub fn add(&mut self, facts: Facts) {
        self.lits.extend(facts.lits);
        self.merges.extend(facts.merges);
        self.origin.add(facts.origin);
    }

    /// Adds a constraint of `frame`, or that the property passed there.
    pub fn add_constraint(&mut self, lit: Lit, frame: usize) {
        self.add(Facts::constraints(&[lit], frame));
    }

    /// Adds the literals that state a merge, for a proof in frame `now`.
    pub fn add_merge(&mut self, lits: [Lit; 2], merge: Merge, now: usize) {
        self.lits.extend(lits.into_iter().filter(|&lit| lit != Lit::TRUE));
        self.merges.push(merge);
        self.origin.add(Origin { first_frame: now - merge.age as usize, has_constraints: false });
    }

    /// Adds the rest of `facts`, which must begin with those of the list.
    pub fn catch_up(&mut self, facts: Facts) {
        debug_assert!(facts.starts_with(self.facts()), "the list has facts of its own");
        self.lits.extend(facts.lits.iter().skip(self.lits.len()));
        self.merges.extend(facts.merges.iter().skip(self.merges.len()));
        self.origin.add(facts.origin);
    }
}

/// The constraints of each frame, stored end to end.
#[derive(Debug, Default)]
pub(crate) struct PerFrame {
    lits: Vec<Lit>,
    starts: Vec<usize>,
}

impl PerFrame {
    /// The literals of some frames. Frames that have not begun have none.
    pub fn of(&self, frames: Range<usize>) -> &[Lit] {
        let start = |frame: usize| self.starts.get(frame).copied().unwrap_or(self.lits.len());
        &self.lits[start(frames.start)..start(frames.end)]
    }

    /// The same, for a prover.
    pub fn as_facts(&self, frames: Range<usize>) -> Facts<'_> {
        Facts::constraints(self.of(frames.clone()), frames.start)
    }

    pub fn begin_frame(&mut self) {
        self.starts.push(self.lits.len());
    }

    /// Replaces the literals of the newest frame.
    pub fn set(&mut self, lits: impl Iterator<Item = Lit>) {
        self.lits.truncate(self.starts.last().copied().unwrap_or(0));
        self.lits.extend(lits.filter(|&lit| lit != Lit::TRUE));
    }

    pub fn memory(&self) -> usize {
        size_of_val(&self.lits[..]) + size_of_val(&self.starts[..])
    }
}
