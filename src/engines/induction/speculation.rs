//! Speculative reduction: a few frames in which every candidate is replaced by its partner.

use std::sync::Arc;

use super::refinement::{Refiner, Stimulus};
use crate::aig::Lit as Row;
use crate::frames::Frames;
use crate::graph::Lit;
use crate::plan::{Start, read};
use crate::sat::{SatBackend, Stop};
use crate::sim::{Word, evaluate};
use crate::sweep::Claim;
use crate::unroll::{Guess, Recipe, Reduction, Trust, Unroller};
use crate::{Halt, work};

/// Frames `0..=depth`. The guesses of the last are to be proved, given all before it.
pub(super) struct Speculation {
    pub frames: Frames,
    pub start: Start,
    /// The partners that it was built with.
    pub partners: Arc<[Row]>,
    pub guesses: Vec<Guess>,
    /// The constraints, and that the candidates and goals hold before the last frame.
    pub facts: Vec<Lit>,
    /// The latches in frame 0. From reset, only the free ones count.
    state: Vec<Lit>,
    fanins: Vec<[Row; 2]>,
    base: Vec<Word>,
    values: Vec<Word>,
    pub work: u64,
}

impl Speculation {
    pub fn new<B: SatBackend>(
        refiner: &mut Refiner<B>,
        start: Start,
        depth: usize,
        stop: &Stop,
    ) -> Result<Speculation, Halt> {
        let stimulus = refiner.record(start, depth + 1, stop)?;
        let plan = &refiner.plan;
        let partners = Arc::<[Row]>::from(refiner.classes.partners());
        let recipe = Recipe {
            reduction: Reduction::Structural,
            start,
            partners: Arc::clone(&partners),
            partners_from: if start == Start::Reset { refiner.settles_at } else { 0 },
            trust: Trust::Guessed,
            ..Recipe::default()
        };
        let mut unroller = Unroller::<B>::unswept(Arc::clone(plan), recipe);
        let (mut state, mut hypotheses, mut facts) = (Vec::new(), Vec::new(), Vec::new());
        for frame in 0..=depth {
            unroller.step(stop)?;
            if frame == 0 {
                state = unroller.frames.map[plan.latches.clone()].to_vec();
            }
            // From reset, the frames before the last are proved already.
            if frame < depth && start == Start::AnyState {
                // A latch of frame 0 simply starts as its partner.
                let is_needed = |guess: &&Guess| frame > 0 || !plan.latches.contains(&guess.slot);
                hypotheses.extend(unroller.guesses().iter().filter(is_needed));
                facts.extend(refiner.goals.iter().map(|goal| !read(&unroller.frames.map, goal.bad)));
            }
        }
        let work = work::SPECULATION_FACTOR * unroller.work();
        let guesses = unroller.guesses().to_vec();
        let mut frames = unroller.frames;
        facts.extend(frames.conjuncts.of(0..depth + 1));
        frames.graph.reserve(Claim::NODES_TO_STATE * hypotheses.len())?;
        for Guess { actual, assumed, .. } in hypotheses {
            facts.extend(Claim::equal(actual, assumed).state(&mut frames.graph));
        }
        facts.retain(|&fact| fact != Lit::TRUE);
        if start == Start::Reset {
            for (latch, raw) in free_latches(&frames) {
                state[latch] = raw;
            }
        }
        let fanins = fanins_as_rows(&frames);
        let mut base = leaf_values(&frames, &stimulus);
        evaluate(&mut base, &fanins, 1..fanins.len());
        Ok(Speculation { frames, start, partners, guesses, facts, state, fanins, base, values: Vec::new(), work })
    }

    /// The value of each node in runs where all facts should hold.
    pub fn base(&self) -> &[Word] {
        &self.base
    }

    /// The value of each node in the last simulation.
    pub fn values(&self) -> &[Word] {
        &self.values
    }

    /// Simulates each pattern in its lane, with the base values for the leaves that it does not name.
    pub fn simulate<'a>(&mut self, patterns: impl Iterator<Item = (usize, &'a [Lit])>) {
        self.values.clone_from(&self.base);
        for (lane, pattern) in patterns {
            for lit in pattern {
                self.values[lit.node() as usize].set(lane, !lit.is_negated());
            }
            self.work += work::WRITE_LITERAL * pattern.len() as u64;
        }
        evaluate(&mut self.values, &self.fanins, 1..self.fanins.len());
        self.work += work::SIMULATE_AND_KEEP * (self.fanins.len() + self.facts.len()) as u64;
    }

    /// Each fact with the lanes in which it failed in the last simulation.
    pub fn broken_facts(&self) -> impl Iterator<Item = (Lit, Word)> {
        self.facts.iter().map(|&fact| (fact, self.value(!fact))).filter(|(_, lanes)| !lanes.is_zero())
    }

    /// The leaves of the last simulation.
    pub fn stimulus(&self) -> Stimulus {
        let inputs = |frame| self.values[self.frames.start(frame) as usize..][..self.frames.plan.inputs.len()].to_vec();
        let state = self.state.iter().map(|&lit| self.value(lit)).collect();
        Stimulus { state, inputs: (0..self.frames.count()).map(inputs).collect() }
    }

    pub fn memory(&self) -> usize {
        self.frames.memory() + self.fanins.len() * (8 + 2 * size_of::<Word>())
    }

    fn value(&self, lit: Lit) -> Word {
        self.values[lit.node() as usize] ^ lit.is_negated()
    }
}

/// The index of each latch that starts free, and its node.
fn free_latches(frames: &Frames) -> impl Iterator<Item = (usize, Lit)> {
    let first = frames.plan.inputs.len();
    frames.free_latches.iter().enumerate().map(move |(at, &latch)| (latch, frames.input(0, first + at)))
}

/// The fanins of each node, as the simulation kernel takes them. A leaf reads itself.
fn fanins_as_rows(frames: &Frames) -> Vec<[Row; 2]> {
    let row = |lit: Lit| Row::new(lit.node(), lit.is_negated());
    let fanins = |node: u32| frames.graph.fanins(node).map_or([Row::new(node, false); 2], |lits| lits.map(row));
    (0..frames.graph.end()).map(fanins).collect()
}

/// A value for each node, of which those of the leaves come from `stimulus`.
fn leaf_values(frames: &Frames, stimulus: &Stimulus) -> Vec<Word> {
    let mut values = vec![Word::ZERO; frames.graph.num_nodes()];
    for (latch, raw) in free_latches(frames) {
        values[raw.node() as usize] = stimulus.state[latch];
    }
    for (frame, inputs) in stimulus.inputs.iter().enumerate() {
        values[frames.start(frame) as usize..][..inputs.len()].copy_from_slice(inputs);
    }
    values
}
