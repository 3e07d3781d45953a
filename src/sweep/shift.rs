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
pub(crate) enum Fate {
    /// By the trivial rules, structural hashing or an invariant.
    Plain,
    /// It found no partner. A gate has made a new node, and a wire has kept its source.
    Unique { swept: bool },
    /// By a proof, or by the image of one.
    Proved(Support),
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
    base: u32,
    frames_tracked: usize,
    recent: Vec<Tracked>,
    old: FxHashMap<u32, Tracked>,
    /// Per slot: its `since` if it is settled in this frame.
    since: Vec<u32>,
    /// The same for the frames of the window before it, newest first.
    earlier: VecDeque<Vec<u32>>,
    premises: FxHashMap<usize, Premises>,
    /// Per slot: its fate in this frame if it is settled, else in the frame before.
    fates: Vec<Fate>,
    /// The first frame from which all facts repeat.
    facts_since: u32,
}

impl Shift {
    pub fn new(slots: usize, window: usize, frames_tracked: usize) -> Shift {
        let (since, fates) = (vec![0; slots], vec![Fate::Plain; slots]);
        let (recent, old, premises) = Default::default();
        Shift {
            now: 0,
            base: 1,
            frames_tracked,
            recent,
            old,
            earlier: vec![since.clone(); window].into(),
            premises,
            since,
            fates,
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
    pub fn settle(&mut self, frames: &Frames, slot: usize, fate: Fate) {
        let was = std::mem::replace(&mut self.fates[slot], fate);
        let Some(before) = frames.earlier.front() else { return };
        let (before, lit) = (before[slot], frames.map[slot]);
        if !matches!(was, Fate::Unique { .. }) || frames.plan.wires.contains(&slot) {
            self.since[slot] = self.follows(before, lit);
            return;
        }
        let below = if matches!(fate, Fate::Unique { .. }) { self.fanins_since(frames, slot) } else { NEVER };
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
        let Fate::Proved(support) = self.fates[slot] else { return None };
        let before = frames.earlier.front()?[slot];
        let (partner, from) = (self.tracked(before.node()), support.first_frame());
        let facts = if support.uses_constraints() { self.facts_since } else { 0 };
        let repeats = partner.since.max(facts).max(self.fanins_since(frames, slot)) <= from;
        if !repeats || support.uses_merges() && !self.premises_repeat(frames, slot, from) {
            return None;
        }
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
    pub fn former_partner(&self, frames: &Frames, slot: usize) -> Option<Lit> {
        Some(frames.earlier.front().filter(|_| !matches!(self.fates[slot], Fate::Unique { .. }))?[slot])
    }

    /// Whether an unsettled gate that had merged would part from its partner if it took `lit`, which is no constant.
    #[inline]
    pub fn strays(&self, frames: &Frames, slot: usize, lit: Lit) -> bool {
        let parts = |before| self.image(before) != lit && !frames.plan.wires.contains(&slot);
        !lit.is_const() && self.former_partner(frames, slot).is_some_and(parts)
    }

    /// Whether a slot did not hold an image in the last frame.
    pub fn has_strayed(&self, slot: usize) -> bool {
        self.earlier.front().is_none_or(|since| since[slot] == NEVER)
    }

    /// Whether an unsettled slot found no partner in the last frame, and its window has not changed.
    #[inline]
    pub fn is_known_unique(&self, frames: &Frames, slot: usize, window: usize) -> bool {
        self.fates[slot] == Fate::Unique { swept: true }
            && self.fanins_since(frames, slot) <= self.now.saturating_sub(1 + window as u32)
    }

    /// The image of what an unsettled slot merged with in the last frame.
    pub fn hint(&self, frames: &Frames, slot: usize) -> Option<Lit> {
        Some(self.image(self.former_partner(frames, slot)?)).filter(|lit| !lit.is_none())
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
