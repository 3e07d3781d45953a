//! Replaces slots by partners that are given in advance: invariants, or the guesses of a speculative reduction.

use std::sync::Arc;

use super::recipe::{Recipe, Trust};
use super::reduction::Merged;
use crate::aig;
use crate::frames::Frames;
use crate::graph::{Graph, Lit};
use crate::plan::{Plan, read};

/// A slot that was replaced on a guess.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Guess {
    pub slot: usize,
    pub actual: Lit,
    pub assumed: Lit,
}

#[derive(Debug)]
pub(super) struct Substitution {
    /// Those of the newest frame, and those of all frames from `first_frame` on.
    partners: Arc<[aig::Lit]>,
    later_partners: Arc<[aig::Lit]>,
    first_frame: usize,
    trust: Trust,
    guesses: Vec<Guess>,
}

impl Substitution {
    pub fn new(plan: &Plan, recipe: &Recipe) -> Substitution {
        for (slot, partner) in recipe.partners.iter().enumerate() {
            let partner = partner.node() as usize;
            assert!(partner <= slot, "a partner does not precede its slot");
            assert!(partner == slot || plan.is_replaceable(slot), "a slot that the constraints read is replaced");
        }
        Substitution {
            partners: Arc::default(),
            later_partners: Arc::clone(&recipe.partners),
            first_frame: recipe.partners_from,
            trust: recipe.trust,
            guesses: Vec::new(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.partners.is_empty()
    }

    #[inline]
    pub fn replaces(&self, slot: usize) -> bool {
        self.partners.get(slot).is_some_and(|partner| partner.node() as usize != slot)
    }

    /// The guesses of the newest frame, fanins first.
    pub fn guesses(&self) -> &[Guess] {
        &self.guesses
    }

    /// Replaces the inputs and latches of a new frame.
    pub fn begin_frame(&mut self, frames: &mut Frames, merged: &mut Merged) {
        self.guesses.clear();
        if frames.count() == self.first_frame + 1 {
            self.partners = Arc::clone(&self.later_partners);
        }
        for slot in frames.plan.inputs.start..frames.plan.latches.end {
            if self.replaces(slot) {
                self.replace(frames, slot, frames.map[slot], merged);
            }
        }
    }

    /// Replaces a gate. It is built only if its equality is still to be proved.
    pub fn replace_gate(&mut self, frames: &mut Frames, slot: usize, merged: &mut Merged) {
        let ([a, b], _) = frames.definition(0, slot);
        let actual = match self.trust {
            Trust::Proved => Lit::NONE,
            Trust::Guessed => frames.graph.hashed(a, b),
        };
        self.replace(frames, slot, actual, merged);
        let partner = frames.map[slot];
        if actual != partner && Graph::trivial(a, b).is_none() {
            frames.graph.record(a, b, partner);
        }
    }

    fn replace(&mut self, frames: &mut Frames, slot: usize, actual: Lit, merged: &mut Merged) {
        let assumed = read(&frames.map, self.partners[slot]);
        debug_assert!(!assumed.is_none(), "a partner has no literal yet");
        frames.map[slot] = assumed;
        if actual != assumed {
            merged.functional += 1;
            if self.trust == Trust::Guessed {
                self.guesses.push(Guess { slot, actual, assumed });
            }
        }
    }
}
