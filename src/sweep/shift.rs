//! Tracks how far each frame is a copy of the one before, so that a proof can be used again.
//!
//! Every node has an *image*: what its slot holds one frame later. A gate *repeats* if its image is a
//! new gate on the images of its fanins. A proof treats all nodes that it does not read as free, so
//! it stays a proof when every node is replaced by its image, provided the gates that it read repeat.
//! `since` is the first frame from which all gates in a node's cone repeat.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::prover::Support;
use crate::facts::Merge;
use crate::frames::Frames;
use crate::graph::Lit;

/// The `since` of a slot that does not hold the image of what it held before.
pub(crate) const NEVER: u32 = u32::MAX;

/// How a slot got its literal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Derivation {
    /// By the trivial rules, structural hashing or an invariant.
    Simplified,
    /// Sweeping found no partner.
    Unique,
    /// No partner was sought.
    Unswept,
    /// By a proof, or by the image of one.
    Proved(Support),
}

impl Derivation {
    /// If not, a gate has made a new node, and a wire has kept its source.
    #[inline]
    fn is_merge(self) -> bool {
        !matches!(self, Derivation::Unique | Derivation::Unswept)
    }
}

/// What a slot merged with in the last frame.
#[derive(Clone, Copy, Debug)]
pub(super) struct FormerPartner {
    pub lit: Lit,
    /// Its image, or [`Lit::NONE`].
    pub image: Lit,
}

/// The merges that a slot's proof rests on.
#[derive(Debug)]
struct Premises {
    merges: Arc<[Merge]>,
    /// The frame in which the proof was first made.
    frame: u32,
}

#[derive(Clone, Copy, Debug)]
struct Tracked {
    image: Lit,
    since: u32,
}

const UNTRACKED: Tracked = Tracked { image: Lit::NONE, since: NEVER };

#[derive(Debug)]
pub(crate) struct Shift {
    now: u32,
    frames_tracked: usize,
    base: u32,
    /// The nodes from `base` up.
    recent: Vec<Tracked>,
    /// The older nodes that a slot still holds.
    old: FxHashMap<u32, Tracked>,
    /// Per slot: its `since` if it is settled in this frame.
    since: Vec<u32>,
    /// The same for the frames of the window before it, newest first.
    earlier: VecDeque<Vec<u32>>,
    premises: FxHashMap<usize, Premises>,
    /// Per slot: its derivation in this frame if it is settled, else in the frame before.
    derivations: Vec<Derivation>,
    /// The first frame from which all facts repeat.
    facts_since: u32,
}

impl Shift {
    pub fn new(slots: usize, window: usize, frames_tracked: usize) -> Shift {
        Shift {
            now: 0,
            frames_tracked,
            base: 1,
            recent: Vec::new(),
            old: FxHashMap::default(),
            since: vec![0; slots],
            earlier: vec![vec![0; slots]; window].into(),
            premises: FxHashMap::default(),
            derivations: vec![Derivation::Simplified; slots],
            facts_since: 0,
        }
    }

    /// Begins a frame whose inputs and latches have their raw literals.
    pub fn begin(&mut self, frames: &Frames) {
        self.now = frames.now() as u32;
        let (plan, Some(before)) = (&frames.plan, frames.earlier.front()) else {
            return self.since.fill(NEVER);
        };
        if let Some(spare) = self.earlier.pop_back() {
            self.earlier.push_front(std::mem::replace(&mut self.since, spare));
        }
        self.recent.resize((frames.start(frames.now()) - self.base) as usize, UNTRACKED);
        if frames.now().is_multiple_of(self.frames_tracked) {
            self.trim(frames, before);
        }
        for index in 0..plan.inputs.len() {
            let image = frames.input(frames.now(), index);
            self.track(frames.input(frames.now() - 1, index).node(), Tracked { image, since: 0 });
        }
        // A latch that holds its value makes that node its own image. Gates that repeated under the former
        // image all lie before this frame, and `since` keeps them out of any proof that relies on the new one.
        for slot in plan.latches.clone().filter(|&slot| before[slot] == frames.map[slot]) {
            let node = before[slot].node();
            if self.image(before[slot]) != before[slot] {
                cov_mark::hit!(held_node_became_its_own_image);
                self.track(node, Tracked { image: Lit::new(node, false), since: self.now });
            }
        }
        for (slot, &was) in before[..plan.latches.end].iter().enumerate() {
            self.since[slot] = self.follows(was, frames.map[slot]);
        }
    }

    /// Records that a slot has got its literal.
    #[inline]
    pub(super) fn settle(&mut self, frames: &Frames, slot: usize, derivation: Derivation) {
        let was = std::mem::replace(&mut self.derivations[slot], derivation);
        let Some(before) = frames.earlier.front() else { return };
        let (before, lit) = (before[slot], frames.map[slot]);
        if was.is_merge() || frames.plan.wires.contains(&slot) {
            self.since[slot] = self.follows(before, lit);
            return;
        }
        let below = if derivation.is_merge() { NEVER } else { self.fanins_since(frames, slot) };
        let since = below.min(self.now);
        self.recent[(before.node() - self.base) as usize] = Tracked { image: lit, since };
        self.since[slot] = since;
    }

    /// Records that the slots in `facts` hold facts of this frame.
    pub fn note_facts(&mut self, facts: impl Iterator<Item = usize>) {
        self.facts_since = facts.fold(self.facts_since, |since, slot| since.max(self.since[slot].min(self.now)));
    }

    /// The partner that the last frame's proof gives an unsettled slot, and the support of that proof's image.
    #[inline]
    pub fn repeat(&self, frames: &Frames, slot: usize) -> Option<(Lit, Support)> {
        let Derivation::Proved(support) = self.derivations[slot] else { return None };
        let before = frames.earlier.front()?[slot];
        let partner = self.tracked(before.node());
        let from = support.first_frame();
        debug_assert!(from < self.now, "the support of a proof to repeat lies in earlier frames");
        let facts = if support.uses_constraints() { self.facts_since } else { 0 };
        let repeats = partner.since.max(facts).max(self.fanins_since(frames, slot)) <= from;
        if !repeats || support.uses_merges() && !self.premises_repeat(frames, slot, from) {
            return None;
        }
        debug_assert!(!partner.image.is_none(), "a partner that repeats has an image");
        if support.uses_constraints() {
            cov_mark::hit!(proof_with_constraints_repeated);
        }
        Some((partner.image ^ before.is_negated(), support.shifted()))
    }

    /// Records the merges that the proof of a slot rests on. The slot must settle before anything can stop.
    pub(super) fn rest_on(&mut self, slot: usize, merges: Arc<[Merge]>) {
        self.premises.insert(slot, Premises { merges, frame: self.now });
    }

    /// The merges that the last proof with premises of a slot rested on.
    pub(super) fn premises(&self, slot: usize) -> &[Merge] {
        self.premises.get(&slot).map_or(&[], |premises| &premises.merges)
    }

    /// What an unsettled slot held in the last frame, if that was no node of its own.
    #[inline]
    pub(super) fn former_partner(&self, frames: &Frames, slot: usize) -> Option<FormerPartner> {
        let lit = frames.earlier.front().filter(|_| self.derivations[slot].is_merge())?[slot];
        Some(FormerPartner { lit, image: self.image(lit) })
    }

    /// Whether an unsettled gate that had merged would part from its partner if it took `lit`, which is no constant.
    #[inline]
    pub fn leaves_class(&self, frames: &Frames, slot: usize, lit: Lit) -> bool {
        let parts = |former: FormerPartner| former.image != lit && !frames.plan.wires.contains(&slot);
        !lit.is_const() && self.former_partner(frames, slot).is_some_and(parts)
    }

    /// Whether a slot did not hold an image in the last frame.
    pub fn left_class_before(&self, slot: usize) -> bool {
        self.earlier.front().is_none_or(|since| since[slot] == NEVER)
    }

    /// Whether an unsettled slot found no partner in the last frame, and its window has not changed.
    #[inline]
    pub fn is_known_unique(&self, frames: &Frames, slot: usize, window: usize) -> bool {
        self.derivations[slot] == Derivation::Unique
            && self.fanins_since(frames, slot) <= self.now.saturating_sub(1 + window as u32)
    }

    /// The first frame from which the cone of a settled slot repeats, or [`NEVER`].
    pub fn since(&self, slot: usize) -> u32 {
        self.since[slot]
    }

    pub fn facts_since(&self) -> u32 {
        self.facts_since
    }

    #[inline]
    pub fn image(&self, lit: Lit) -> Lit {
        self.tracked(lit.node()).image ^ lit.is_negated()
    }

    pub fn memory(&self) -> usize {
        size_of_val(&self.recent[..]) + 16 * (self.old.len() + self.since.len())
    }

    /// A slot always equals the conjunction of its fanins. So a merge's image is true if all three hold images.
    fn premises_repeat(&self, frames: &Frames, slot: usize, from: u32) -> bool {
        let repeats = |&Merge { age, slot }: &Merge| {
            let since = age.checked_sub(1).map_or(&self.since, |at| &self.earlier[at as usize]);
            let [a, b] = frames.plan.fanins[slot as usize];
            (age > 0 || !frames.map[slot as usize].is_none())
                && [slot, a.node(), b.node()].iter().all(|&slot| since[slot as usize] <= from)
        };
        let Some(premises) = self.premises.get(&slot) else { return false };
        assert!(premises.frame < self.now, "the premises belong to a later proof than the one to repeat");
        let all_repeat = premises.merges.iter().all(repeats);
        if all_repeat {
            cov_mark::hit!(proof_with_premises_repeated);
        }
        all_repeat
    }

    #[inline]
    fn fanins_since(&self, frames: &Frames, slot: usize) -> u32 {
        let [a, b] = frames.plan.fanins[slot];
        self.since[a.node() as usize].max(self.since[b.node() as usize])
    }

    #[inline]
    fn follows(&self, before: Lit, lit: Lit) -> u32 {
        let Tracked { image, since } = self.tracked(before.node());
        if image ^ before.is_negated() == lit { since } else { NEVER }
    }

    #[inline]
    fn tracked(&self, node: u32) -> Tracked {
        match node.checked_sub(self.base) {
            Some(at) => self.recent.get(at as usize).copied().unwrap_or(UNTRACKED),
            None if node == 0 => Tracked { image: Lit::FALSE, since: 0 },
            None => self.old.get(&node).copied().unwrap_or(UNTRACKED),
        }
    }

    fn track(&mut self, node: u32, tracked: Tracked) {
        match node.checked_sub(self.base) {
            Some(at) => self.recent[at as usize] = tracked,
            None => drop(self.old.insert(node, tracked)),
        }
    }

    fn trim(&mut self, frames: &Frames, before: &[Lit]) {
        let base = frames.start(frames.now() - self.frames_tracked);
        let held = before.iter().chain(&frames.map).map(|lit| lit.node()).filter(|node| (1..base).contains(node));
        self.old = held.map(|node| (node, self.tracked(node))).collect();
        if !self.old.is_empty() {
            cov_mark::hit!(old_node_kept_its_image);
        }
        self.recent.drain(..(base - self.base) as usize);
        self.base = base;
    }
}

#[cfg(all(test, any(feature = "cadical", feature = "varisat", feature = "splr")))]
mod tests {
    use std::collections::BTreeSet;

    use fastrand::Rng;

    use super::*;
    use crate::aig::{self, Aig, Reset};
    use crate::facts::{FactList, Facts};
    use crate::graph::Graph;
    use crate::plan::{Plan, read};
    use crate::sat::DefaultBackend;
    use crate::sweep::prover::{Claim, Decision, Proof, Prover, Scope};
    use crate::tuning::Tuning;

    /// An unroller that tries every node of the last two frames as a partner, and checks each repeated proof.
    struct Unrolling {
        frames: Frames,
        shift: Shift,
        prover: Prover<DefaultBackend>,
        /// The slots that were proved equal to another, in the last frame and in this one.
        merged_before: Vec<usize>,
        merged: Vec<usize>,
        repeated: Vec<Support>,
    }

    impl Unrolling {
        fn of(aig: &Aig, frames: usize, frames_tracked: usize) -> Unrolling {
            let plan = Arc::new(Plan::of_everything(aig).unwrap());
            let mut unrolling = Unrolling {
                frames: Frames::new(Arc::clone(&plan), 1),
                shift: Shift::new(plan.len(), 1, frames_tracked),
                prover: Prover::new(DefaultBackend::default(), Tuning::default()),
                merged_before: Vec::new(),
                merged: Vec::new(),
                repeated: Vec::new(),
            };
            for _ in 0..frames {
                unrolling.add_frame(&plan);
            }
            unrolling
        }

        fn add_frame(&mut self, plan: &Plan) {
            let frames = &mut self.frames;
            frames.begin();
            for (latch, slot) in plan.latches.clone().enumerate() {
                frames.map[slot] = match (frames.earlier.front(), plan.resets[latch]) {
                    (Some(before), _) => read(before, plan.next[latch]),
                    (None, Reset::Free) => frames.graph.push_input(),
                    (None, reset) => Lit::FALSE ^ (reset == Reset::One),
                };
            }
            self.shift.begin(frames);
            self.merged_before = std::mem::take(&mut self.merged);
            for slot in plan.prelude.start..plan.len() {
                if slot == plan.prelude.end {
                    let conjuncts = || plan.conjuncts.iter().map(|conjunct| conjunct.raw);
                    self.frames.conjuncts.set(conjuncts().map(|raw| read(&self.frames.map, raw)));
                    self.shift.note_facts(conjuncts().map(|raw| raw.node() as usize));
                }
                let (lit, derivation) = self.reduce(slot);
                self.frames.map[slot] = lit;
                self.shift.settle(&self.frames, slot, derivation);
                self.merged.extend(matches!(derivation, Derivation::Proved(_)).then_some(slot));
            }
        }

        fn reduce(&mut self, slot: usize) -> (Lit, Derivation) {
            let (fanins @ [a, b], _) = self.frames.definition(0, slot);
            if let Some(lit) = Graph::trivial(a, b) {
                return (lit, Derivation::Simplified);
            }
            if let Some((other, support)) = self.shift.repeat(&self.frames, slot) {
                self.check(slot, Claim { fanins, other }, support);
                self.repeated.push(support);
                return (other, Derivation::Proved(support));
            }
            let from = self.frames.window_start(1);
            let held = self.frames.maps().flatten().filter(|lit| !lit.is_none());
            let others: BTreeSet<Lit> = held.flat_map(|&lit| [lit, !lit]).collect();
            let premises = self.merged_before.iter().map(|&slot| Some(Merge { age: 1, slot: slot as u32 }));
            for premise in [None].into_iter().chain(premises.take(2)).collect::<Vec<_>>() {
                let mut facts = self.state(premise.as_slice());
                facts.add(self.frames.conjuncts.as_facts(from..self.frames.count()));
                for &other in &others {
                    let Some(proof) = self.prove(Claim { fanins, other }, from, facts.facts()) else { continue };
                    let support = proof.support(&self.frames, self.frames.now());
                    if let Some(merges) = proof.into_merges() {
                        self.shift.rest_on(slot, merges);
                    }
                    return (other, Derivation::Proved(support));
                }
            }
            (self.frames.graph.push(a, b), Derivation::Unique)
        }

        /// Proves a repeated merge from its support alone.
        fn check(&mut self, slot: usize, claim: Claim, support: Support) {
            let from = support.first_frame() as usize;
            let premises = if support.uses_merges() { self.shift.premises(slot).to_vec() } else { Vec::new() };
            let mut facts = self.state(&premises);
            if support.uses_constraints() {
                facts.add(self.frames.conjuncts.as_facts(from..self.frames.count()));
            }
            assert!(self.prove(claim, from, facts.facts()).is_some(), "a repeated proof is none");
        }

        fn state(&mut self, merges: &[Merge]) -> FactList {
            let mut facts = FactList::default();
            for &merge in merges {
                let (fanins, other) = self.frames.definition(merge.age as usize, merge.slot as usize);
                facts.add_merge(Claim { fanins, other }.state(&mut self.frames.graph), merge, self.frames.now());
            }
            facts
        }

        fn prove(&mut self, claim: Claim, from: usize, facts: Facts) -> Option<Proof> {
            let scope = Scope { graph: &self.frames.graph, floor: self.frames.start(from), facts };
            match self.prover.by_search(scope, claim, u32::MAX, |_| None) {
                Decision::Holds(proof) => Some(proof),
                _ => None,
            }
        }
    }

    /// Its latches hold their value, toggle or pass on a start value, so that the frames differ in shape.
    fn random_circuit(rng: &mut Rng) -> Aig {
        let mut aig = Aig::new();
        let resets = [Reset::Zero, Reset::Zero, Reset::One, Reset::Free];
        let latches: Vec<aig::Lit> = (0..4).map(|_| aig.latch(rng.choice(resets).unwrap())).collect();
        let mut lits = [&latches[..], &[aig.input(), aig.input()]].concat();
        let mut pick = |lits: &[aig::Lit]| *rng.choice(lits).unwrap() ^ rng.bool();
        for _ in 0..10 {
            let gate = aig.and(pick(&lits), pick(&lits));
            aig.add_output(gate);
            lits.push(gate);
        }
        for latch in latches {
            aig.set_next(latch, pick(&lits));
        }
        let constraint = aig.or(pick(&lits), pick(&lits));
        if rng.bool() {
            aig.add_constraint(constraint);
        }
        aig
    }

    #[test]
    fn every_repeated_proof_follows_from_its_support() {
        let mut repeated = Vec::new();
        for seed in 0..200 {
            let mut rng = Rng::with_seed(seed);
            repeated.extend(Unrolling::of(&random_circuit(&mut rng), 8, rng.usize(1..4)).repeated);
        }
        assert!(repeated.iter().any(|support| support.uses_constraints()));
        assert!(repeated.iter().any(|support| support.uses_merges()));
    }

    #[test]
    fn a_proof_repeats_for_good_over_a_node_that_a_latch_holds() {
        let mut aig = Aig::new();
        let (input, held) = (aig.input(), aig.latch(Reset::Free));
        aig.set_next(held, held);
        let both = aig.and(input, held);
        let again = aig.and(both, held);
        aig.add_output(again);

        let repeats = |frames| Unrolling::of(&aig, frames, 2).repeated.len();
        assert_eq!(repeats(40) - repeats(4), 36);
    }
}
