//! The merges and constraints of a window, and the selections of them that provers are given.

use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::Halt;
use crate::aig::Lit as Row;
use crate::facts::{FactList, Facts, Merge};
use crate::frames::Frames;
use crate::graph::{Graph, Lit};
use crate::plan::read;
use crate::sim::{Window, Word};
use crate::sweep::prover::Claim;

#[derive(Clone, Copy, Debug)]
enum Source {
    Constraint { frame: usize },
    Merge(Merge),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Premise {
    claim: Claim,
    /// The rows of the claim's fanins, and of what their conjunction equals.
    rows: [Row; 3],
    source: Source,
    /// A merge as two true literals, once a query has needed it.
    stated: Option<[Lit; 2]>,
}

impl Premise {
    fn new(claim: Claim, source: Source, graph: &Graph, window: &mut Window) -> Premise {
        let Claim { fanins: [a, b], other } = claim;
        debug_assert!(![a, b, other].iter().any(|lit| lit.is_none()), "a premise is not settled yet");
        Premise { claim, rows: [a, b, other].map(|lit| window.row(graph, lit)), source, stated: None }
    }

    /// The lanes in which these values of the rows break it.
    #[inline]
    pub fn broken_in(&self, values: &[Word]) -> Word {
        let [a, b, other] = self.rows;
        read(values, a) & read(values, b) ^ read(values, other)
    }
}

#[derive(Debug, Default)]
pub(super) struct PremiseList {
    premises: Vec<Premise>,
    seen: FxHashSet<[Lit; 3]>,
    /// The slots of the newest frame before this one have been looked at.
    collected: usize,
}

impl PremiseList {
    pub fn all(&self) -> &[Premise] {
        &self.premises
    }

    /// Starts again with the constraints of the frames from `from` on, and their merges before the newest frame.
    pub fn restart(&mut self, frames: &Frames, from: usize, window: &mut Window) {
        let plan = &frames.plan;
        self.premises.clear();
        self.seen.clear();
        for frame in from..frames.count() {
            for &fact in frames.facts.of(frame..frame + 1) {
                let claim = Claim::equal(fact, Lit::TRUE);
                self.premises.push(Premise::new(claim, Source::Constraint { frame }, &frames.graph, window));
            }
        }
        for age in (1..frames.count() - from).rev() {
            self.collect(frames, age, plan.prelude.start..plan.len(), window);
        }
        self.collected = plan.prelude.start;
    }

    /// Adds the merges of the newest frame up to its first slot without a literal, and returns those that are new.
    pub fn catch_up(&mut self, frames: &Frames, window: &mut Window) -> &[Premise] {
        let known = self.premises.len();
        let start = self.collected;
        self.collected += frames.map[start..].iter().take_while(|lit| !lit.is_none()).count();
        self.collect(frames, 0, start..self.collected, window);
        &self.premises[known..]
    }

    /// Takes each slot as a premise that the window does not define as the conjunction of its fanins.
    fn collect(&mut self, frames: &Frames, age: usize, slots: Range<usize>, window: &mut Window) {
        for slot in slots {
            let ([a, b], lit) = frames.definition(age, slot);
            let own = frames.graph.fanins(lit.node()).filter(|_| !lit.is_negated() && lit.node() >= window.floor());
            let is_defined = own == Some([a, b]) || own == Some([b, a]) || Graph::trivial(a, b) == Some(lit);
            if !is_defined && self.seen.insert([a.min(b), a.max(b), lit]) {
                let claim = Claim { fanins: [a, b], other: lit };
                let merge = Merge { age: age as u32, slot: slot as u32 };
                self.premises.push(Premise::new(claim, Source::Merge(merge), &frames.graph, window));
            }
        }
    }
}

/// Some premises of the list, as facts for a prover.
#[derive(Clone, Debug, Default)]
pub(super) struct Selection {
    /// Their places in the list, in the order in which they were added.
    places: Vec<usize>,
    known: FxHashSet<usize>,
    facts: FactList,
}

impl Selection {
    pub fn places(&self) -> &[usize] {
        &self.places
    }

    pub fn facts(&self) -> Facts<'_> {
        self.facts.facts()
    }

    pub fn add(&mut self, places: &[usize], list: &mut PremiseList, frames: &mut Frames) -> Result<(), Halt> {
        // The rest of the frame relies on its room too.
        frames.graph.reserve(Claim::NODES_TO_STATE * places.len() + frames.plan.len())?;
        for &place in places {
            if !self.known.insert(place) {
                continue;
            }
            self.places.push(place);
            let Premise { claim, source, ref mut stated, .. } = list.premises[place];
            match source {
                Source::Constraint { frame } => self.facts.add_constraint(claim.fanins[0], frame),
                Source::Merge(merge) => {
                    let lits = *stated.get_or_insert_with(|| claim.state(&mut frames.graph));
                    self.facts.add_merge(lits, merge, frames.now());
                }
            }
        }
        Ok(())
    }
}
