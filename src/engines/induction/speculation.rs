//! A few frames in which every candidate is replaced by its partner, and the values of their nodes.

use std::sync::Arc;

use super::explorer::{Explorer, Stretch};
use crate::aig::Lit as Row;
use crate::frames::Frames;
use crate::graph::Lit;
use crate::plan::read;
use crate::sat::{SatBackend, Stop};
use crate::sim::{Word, evaluate};
use crate::sweep::Claim;
use crate::unroll::{Guess, Recipe, Reduction, Unroller};
use crate::{Halt, work};

/// Frames `0..=depth`. The guesses of the last are to be proved, given all before it.
pub(super) struct Speculation {
    pub frames: Frames,
    pub from_reset: bool,
    /// The partners that it was built with.
    pub partners: Arc<[Row]>,
    pub guesses: Vec<Guess>,
    /// The constraints, and that the candidates and goals hold before the last frame.
    pub facts: Vec<Lit>,
    /// The latches in frame 0. From reset, only the free ones count.
    state: Vec<Lit>,
    fanins: Vec<[Row; 2]>,
    /// The value of each node in runs where all facts should hold.
    base: Vec<Word>,
    /// The same after some lanes have been changed.
    values: Vec<Word>,
    pub work: u64,
}

impl Speculation {
    pub fn new<B: SatBackend>(
        explorer: &mut Explorer<B>,
        depth: usize,
        from_reset: bool,
        stop: &Stop,
    ) -> Result<Speculation, Halt> {
        if from_reset {
            explorer.rewind();
        }
        let stretch = explorer.record(depth + 1, stop)?;
        let (plan, partners) = (&explorer.plan, Arc::<[Row]>::from(explorer.classes.partners()));
        let recipe = Recipe {
            reduction: Reduction::Structural,
            anywhere: !from_reset,
            partners: Arc::clone(&partners),
            guessing: true,
            ..Recipe::default()
        };
        let mut unroller = Unroller::<B>::unswept(Arc::clone(plan), recipe);
        let (mut state, mut assumed, mut facts) = (Vec::new(), Vec::new(), Vec::new());
        for frame in 0..=depth {
            unroller.step(stop)?;
            if frame == 0 {
                state = unroller.frames.map[plan.latches.clone()].to_vec();
            }
            // From reset, the frames before the last are proved already. A latch of frame 0 simply starts as its partner.
            if frame < depth && !from_reset {
                assumed
                    .extend(unroller.guesses.iter().filter(|guess| frame > 0 || !plan.latches.contains(&guess.slot)));
                facts.extend(explorer.goals.iter().map(|&(_, bad)| !read(&unroller.frames.map, bad)));
            }
        }
        let (work, Unroller { mut frames, guesses, .. }) = (2 * unroller.work(), unroller);
        facts.extend(frames.conjuncts.of(0..depth + 1));
        frames.graph.reserve(3 * assumed.len())?;
        for Guess { actual, assumed, .. } in assumed {
            facts.extend(Claim::equal(actual, assumed).state(&mut frames.graph));
        }
        facts.retain(|&fact| fact != Lit::TRUE);
        let mut base = vec![Word::ZERO; frames.graph.num_nodes()];
        for (at, &latch) in frames.free_latches.iter().enumerate() {
            let raw = frames.input(0, plan.inputs.len() + at);
            base[raw.node() as usize] = stretch.state[latch];
            state[latch] = if from_reset { raw } else { state[latch] };
        }
        for (frame, inputs) in stretch.inputs.iter().enumerate() {
            base[frames.start(frame) as usize..][..inputs.len()].copy_from_slice(inputs);
        }
        let row = |lit: Lit| Row::new(lit.node(), lit.is_negated());
        let fanins = |node: u32| frames.graph.fanins(node).map_or([Row::new(node, false); 2], |lits| lits.map(row));
        let fanins: Vec<_> = (0..frames.graph.end()).map(fanins).collect();
        evaluate(&mut base, &fanins, 1..fanins.len());
        Ok(Speculation { frames, from_reset, partners, guesses, facts, state, fanins, base, values: Vec::new(), work })
    }

    /// A literal's value in one lane: before any change, or in the last simulation.
    #[inline]
    pub fn usual(&self, lit: Lit, lane: usize, changed: bool) -> bool {
        (if changed { &self.values } else { &self.base })[lit.node() as usize].get(lane) != lit.is_negated()
    }

    /// Simulates each pattern in its lane, with the usual values for the leaves that it does not name.
    pub fn simulate<'a>(&mut self, patterns: impl Iterator<Item = (usize, &'a [Lit])>) {
        self.values.clone_from(&self.base);
        for (lane, pattern) in patterns {
            for lit in pattern {
                self.values[lit.node() as usize].set(lane, !lit.is_negated());
            }
            self.work += 3 * pattern.len() as u64;
        }
        evaluate(&mut self.values, &self.fanins, 1..self.fanins.len());
        self.work += 2 * work::SIMULATE_GATE * (self.fanins.len() + self.facts.len()) as u64;
    }

    /// Each fact with the lanes in which it failed in the last simulation.
    pub fn breaches(&self) -> impl Iterator<Item = (Lit, Word)> {
        self.facts.iter().map(|&fact| (fact, self.value(!fact))).filter(|(_, lanes)| !lanes.is_zero())
    }

    /// The leaves of the last simulation.
    pub fn stretch(&self) -> Stretch {
        let inputs = |frame| self.values[self.frames.start(frame) as usize..][..self.frames.plan.inputs.len()].to_vec();
        let state = self.state.iter().map(|&lit| self.value(lit)).collect();
        Stretch { state, inputs: (0..self.frames.count()).map(inputs).collect() }
    }

    pub fn memory(&self) -> usize {
        self.frames.memory() + self.fanins.len() * (8 + 2 * size_of::<Word>())
    }

    fn value(&self, lit: Lit) -> Word {
        self.values[lit.node() as usize] ^ lit.is_negated()
    }
}
