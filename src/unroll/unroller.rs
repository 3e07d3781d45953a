//! Builds frame after frame, batch by batch, so that it can stop anywhere and go on.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::constraints;
use super::fraig::{Batch, Fraig};
use super::recipe::Recipe;
use super::reduction::{Merged, Reduction};
use super::substitution::{Guess, Substitution};
use crate::aig::{self, Aig, Reset};
use crate::cnf::Usage;
use crate::frames::Frames;
use crate::graph::{Graph, Lit};
use crate::plan::{Plan, Start, read};
use crate::sat::{self, SatBackend, Stop};
use crate::sweep::{self, Sweeper};
use crate::tuning::DEFAULT;
use crate::{Error, Halt};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Position {
    BetweenFrames,
    /// The newest frame is under way, and this batch of the plan is next.
    AtBatch(usize),
}

/// Unrolls a circuit from reset, one frame at a time, and merges equal nodes on the way.
///
/// A literal of frame `t` is exact in every run that meets the constraints in steps `0..=t`.
///
/// ```
/// # #[cfg(feature = "cadical")] {
/// use fraig_bmc::aig::{Aig, Reset};
/// use fraig_bmc::sat::{Cadical, Stop};
/// use fraig_bmc::unroll::{Reduction, Unroller};
///
/// let mut aig = Aig::new();
/// let (input, latch) = (aig.input(), aig.latch(Reset::Zero));
/// aig.set_next(latch, input);
///
/// let mut unroller = Unroller::new(&aig, Cadical::default(), Reduction::Functional, Default::default(), 0)?;
/// unroller.step(&Stop::new())?;
/// let first_input = unroller.lit(input);
/// unroller.step(&Stop::new())?;
/// assert_eq!(unroller.lit(latch), first_input);
/// # }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Unroller<B> {
    pub(crate) frames: Frames,
    recipe: Recipe,
    fraig: Fraig<B>,
    substitution: Substitution,
    position: Position,
}

impl<B: SatBackend> Unroller<B> {
    /// An unroller of the whole circuit that makes its solvers after the model of `backend`.
    ///
    /// # Errors
    /// If the circuit is not well formed, or the solver fails.
    pub fn new(aig: &Aig, backend: B, reduction: Reduction, options: sweep::Options, seed: u64) -> Result<Self, Error> {
        let recipe = Recipe { reduction, options, seed, ..Recipe::default() };
        Ok(Unroller::of_plan(Arc::new(Plan::of_everything(aig)?), &backend, recipe)?)
    }

    /// Adds a frame.
    ///
    /// # Errors
    /// If the solver fails, the graph is full or `stop` ends it. After a stop, the next call finishes the frame.
    pub fn step(&mut self, stop: &Stop) -> Result<(), Halt> {
        while !self.advance(u64::MAX, stop)? {}
        Ok(())
    }

    /// The number of complete frames.
    pub fn frames(&self) -> usize {
        self.frames.count() - self.frames_under_way()
    }

    /// A literal of the circuit in the frame that the last step completed. Gates that nothing reads have none.
    pub fn lit(&self, lit: aig::Lit) -> Option<Lit> {
        let map = self.frames.maps().nth(self.frames_under_way()).filter(|_| self.frames() > 0)?;
        Some(read(map, self.frames.plan.find(lit)?))
    }

    /// The graph's input for the circuit's input at `position` in a complete frame, also if it has merged.
    pub fn input(&self, frame: usize, position: usize) -> Option<Lit> {
        let index = self.frames.plan.input_positions.binary_search(&position).ok()?;
        (frame < self.frames()).then(|| self.frames.input(frame, index))
    }

    /// The graph's input for the first value of the latch at `position`, if that is free.
    pub fn initial(&self, position: usize) -> Option<Lit> {
        let index = self.frames.plan.latch_positions.binary_search(&position).ok()?;
        let at = self.frames.free_latches.binary_search(&index).ok()?;
        Some(self.frames.input(0, self.frames.plan.inputs.len() + at))
    }

    /// Literals whose conjunction says that the constraints hold in steps `0..=frame`, as far as those are complete.
    pub fn constraints(&self, frame: usize) -> &[Lit] {
        self.frames.conjuncts.of(0..frame.saturating_add(1).min(self.frames()))
    }

    /// The graph so far.
    pub fn graph(&self) -> &Graph {
        &self.frames.graph
    }

    /// The merges so far.
    pub fn merged(&self) -> Merged {
        self.fraig.merged
    }

    /// What the sweeper has done.
    pub fn sweep_stats(&self) -> sweep::Stats {
        self.fraig.sweeper().map(Sweeper::stats).unwrap_or_default()
    }

    pub(crate) fn of_plan(plan: Arc<Plan>, backend: &B, recipe: Recipe) -> Result<Self, sat::Error> {
        if recipe.reduction != Reduction::Functional {
            return Ok(Unroller::unswept(plan, recipe));
        }
        let sweeper = Box::new(Sweeper::new(&plan, backend, recipe.options.clone(), recipe.seed)?);
        let frames = Frames::new(plan, recipe.options.window.max(DEFAULT.maps_kept));
        Ok(Unroller::assemble(frames, Some(sweeper), recipe))
    }

    /// An unroller that leaves out functional reduction.
    pub(crate) fn unswept(plan: Arc<Plan>, recipe: Recipe) -> Self {
        Unroller::assemble(Frames::new(plan, 1), None, recipe)
    }

    /// Works on the next frame until it is complete, which returns true, or about `allowed` work is spent.
    pub(crate) fn advance(&mut self, allowed: u64, stop: &Stop) -> Result<bool, Halt> {
        let plan = Arc::clone(&self.frames.plan);
        if self.position == Position::BetweenFrames {
            self.begin_frame(&plan)?;
        }
        let limit = self.work().saturating_add(allowed);
        let mut clock_checked_at = 0;
        while let Position::AtBatch(index) = self.position
            && let Some(batch) = plan.batches.get(index)
        {
            if batch.end > clock_checked_at + DEFAULT.slots_per_clock_check {
                Halt::check(stop)?;
                clock_checked_at = batch.end;
            }
            if self.build_batch(&plan, batch.clone(), limit, stop)? == Batch::Paused {
                return Ok(false);
            }
            self.position = Position::AtBatch(index + 1);
            self.take_constraints(&plan, batch.end);
            if allowed < u64::MAX && self.work() > limit && batch.end < plan.len() {
                cov_mark::hit!(frame_paused);
                return Ok(false);
            }
        }
        self.end_frame();
        Ok(true)
    }

    /// The guesses of the newest frame, fanins first.
    pub(crate) fn guesses(&self) -> &[Guess] {
        self.substitution.guesses()
    }

    /// The first frame from which the cone of a slot repeats in the newest frame, and the same for all facts.
    pub(crate) fn since(&self, slot: aig::Lit) -> [u32; 2] {
        let shift = self.fraig.sweeper().map(Sweeper::shift);
        shift.map_or([sweep::NEVER; 2], |shift| [shift.since(slot.node() as usize), shift.facts_since()])
    }

    pub(crate) fn options(&self) -> &sweep::Options {
        &self.recipe.options
    }

    /// Lets sweeping spend a share of what the property has cost.
    pub(crate) fn grant(&mut self, work: u64) {
        if let Some(sweeper) = self.fraig.sweeper_mut() {
            sweeper.grant(work);
        }
    }

    pub(crate) fn usage(&self) -> Usage {
        self.fraig.sweeper().map(Sweeper::usage).unwrap_or_default()
    }

    pub(crate) fn work(&self) -> u64 {
        self.fraig.work(&self.frames)
    }

    pub(crate) fn sweep_work(&self) -> u64 {
        self.fraig.sweeper().map_or(0, Sweeper::work)
    }

    pub(crate) fn memory(&self) -> usize {
        self.frames.memory() + self.fraig.sweeper().map_or(0, Sweeper::memory)
    }

    fn assemble(frames: Frames, sweeper: Option<Box<Sweeper<B>>>, recipe: Recipe) -> Self {
        let fraig = Fraig::new(recipe.reduction, sweeper);
        let substitution = Substitution::new(&frames.plan, &recipe);
        Unroller { frames, recipe, fraig, substitution, position: Position::BetweenFrames }
    }

    fn frames_under_way(&self) -> usize {
        usize::from(self.position != Position::BetweenFrames)
    }

    fn begin_frame(&mut self, plan: &Plan) -> Result<(), Halt> {
        self.frames.graph.reserve(plan.len() + plan.reset_order.len())?;
        self.frames.begin();
        self.set_latches(plan);
        self.substitution.begin_frame(&mut self.frames, &mut self.fraig.merged);
        if let Some(sweeper) = self.fraig.sweeper_mut() {
            sweeper.begin_frame(&self.frames);
        }
        self.position = Position::AtBatch(0);
        self.take_constraints(plan, plan.latches.end);
        Ok(())
    }

    /// Gives each latch its next state from the frame before, or in frame 0 its first value.
    fn set_latches(&mut self, plan: &Plan) {
        let frames = &mut self.frames;
        match (frames.earlier.front(), self.recipe.start) {
            (Some(before), _) => {
                for (latch, &next) in frames.map[plan.latches.clone()].iter_mut().zip(&plan.next) {
                    *latch = read(before, next);
                }
            }
            (None, Start::Reset) => {
                frames.free_latches =
                    (0..plan.latches.len()).filter(|&latch| plan.resets[latch] == Reset::Free).collect();
                plan.reset(&mut frames.map, &mut frames.graph, |graph, _| graph.push_input(), Graph::hashed);
                // The gates that reset functions read are reduced in their turn, like all others.
                frames.map[plan.latches.end..].fill(Lit::NONE);
            }
            (None, Start::AnyState) => {
                frames.free_latches = (0..plan.latches.len()).collect();
                frames.map[plan.latches.clone()].fill_with(|| frames.graph.push_input());
            }
        }
    }

    fn build_batch(&mut self, plan: &Plan, batch: Range<usize>, limit: u64, stop: &Stop) -> Result<Batch, Halt> {
        debug_assert!(
            batch.start >= plan.prelude.end || !constraints::are_asserted(&self.frames),
            "the constraints would be simplified under themselves"
        );
        let slots = batch.clone().filter(|&slot| !self.substitution.replaces(slot));
        if self.fraig.reduce_batch(plan, &mut self.frames, slots, limit, stop)? == Batch::Paused {
            return Ok(Batch::Paused);
        }
        if !self.substitution.is_empty() {
            self.substitute(batch);
        }
        Ok(Batch::Complete)
    }

    /// A partner may lie in the same batch, so this comes after the other gates have their literals.
    fn substitute(&mut self, batch: Range<usize>) {
        for slot in batch {
            if self.substitution.replaces(slot) {
                self.substitution.replace_gate(&mut self.frames, slot, &mut self.fraig.merged);
                if let Some(sweeper) = self.fraig.sweeper_mut() {
                    sweeper.note_simplified(&self.frames, slot);
                }
            }
        }
    }

    /// Takes in the constraints if the slots before `end` have just completed one of their two cones.
    fn take_constraints(&mut self, plan: &Plan, end: usize) {
        if plan.conjuncts.is_empty() {
            return;
        }
        let frames = &mut self.frames;
        if end == plan.prelude.end {
            constraints::assert_raw(frames);
            if let Some(sweeper) = self.fraig.sweeper_mut() {
                constraints::hash_as_constants(frames);
                sweeper.assume(frames, plan.conjuncts.iter().map(|conjunct| conjunct.raw));
            }
        } else if end == plan.restated.end
            && let Some(sweeper) = self.fraig.sweeper_mut()
        {
            constraints::restate(frames);
            sweeper.assume(frames, plan.conjuncts.iter().map(|conjunct| conjunct.restated));
        }
    }

    fn end_frame(&mut self) {
        self.position = Position::BetweenFrames;
        self.fraig.end_frame(&self.frames);
        self.frames.graph.age();
        if self.frames.start(self.frames.now()) == self.frames.graph.end() {
            cov_mark::hit!(frame_without_nodes);
        }
    }
}

impl<B> fmt::Debug for Unroller<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Unroller")
            .field("frames", &self.frames.count())
            .field("merged", &self.fraig.merged)
            .finish_non_exhaustive()
    }
}

#[cfg(all(test, feature = "cadical"))]
mod tests {
    use super::*;
    use crate::sat::Cadical;

    #[test]
    fn a_full_graph_keeps_its_frames() {
        let mut aig = Aig::new();
        let (a, b) = (aig.input(), aig.input());
        let gate = aig.and(a, b);
        aig.add_bad(gate);
        let mut unroller =
            Unroller::new(&aig, Cadical::default(), Reduction::Functional, Default::default(), 0).unwrap();
        unroller.frames.graph.limit(20);
        let halt = std::iter::repeat_with(|| unroller.step(&Stop::new())).find_map(Result::err);
        assert!(matches!(halt, Some(Halt::Full)));
        assert_eq!((unroller.frames(), unroller.graph().num_nodes()), (6, 19));
    }
}
