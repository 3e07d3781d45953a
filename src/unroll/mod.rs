//! Frames of a circuit in one graph: the trivial rules, then structural hashing, then the sweeper.

mod frame;
mod reduction;

use std::fmt;
use std::sync::Arc;

pub use reduction::{Merged, Reduction};

use crate::aig::{self, Aig};
use crate::cnf::Usage;
use crate::frames::Frames;
use crate::graph::{Graph, Lit};
use crate::plan::{Plan, read};
use crate::sat::{self, SatBackend, Stop};
use crate::sweep::{self, Sweeper};
use crate::{Error, Halt, work};

/// Induction looks this far back for the partners of merges across frames.
const MAPS_KEPT: usize = 6;

/// A slot that was replaced on a guess.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Guess {
    pub slot: usize,
    pub actual: Lit,
    pub assumed: Lit,
}

/// How an unrolling is made.
#[derive(Clone, Debug, Default)]
pub(crate) struct Recipe {
    pub reduction: Reduction,
    pub options: sweep::Options,
    pub seed: u64,
    /// Starts in any state instead of the reset state.
    pub anywhere: bool,
    /// For each slot, itself or an earlier slot that replaces it. It may be empty.
    pub partners: Arc<[aig::Lit]>,
    /// Whether the partners are guesses, which are listed for proof.
    pub guessing: bool,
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
    sweeper: Option<Box<Sweeper<B>>>,
    recipe: Recipe,
    /// The next batch of a frame that is under way.
    cursor: Option<usize>,
    /// Slots of the current batch that have no literal yet.
    waiting: Vec<usize>,
    /// The guesses of the newest frame, fanins first.
    pub(crate) guesses: Vec<Guess>,
    merged: Merged,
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
        self.frames.count() - usize::from(self.cursor.is_some())
    }

    /// A literal of the circuit in the frame that the last step completed. Gates that nothing reads have none.
    pub fn lit(&self, lit: aig::Lit) -> Option<Lit> {
        let map = self.frames.maps().nth(usize::from(self.cursor.is_some())).filter(|_| self.frames() > 0)?;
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
        self.merged
    }

    /// What the sweeper has done.
    pub fn sweep_stats(&self) -> sweep::Stats {
        self.sweeper.as_ref().map(|sweeper| sweeper.stats()).unwrap_or_default()
    }

    pub(crate) fn of_plan(plan: Arc<Plan>, backend: &B, recipe: Recipe) -> Result<Self, sat::Error> {
        let sweeper = || Sweeper::new(&plan, backend, recipe.options.clone(), recipe.seed).map(Box::new);
        let sweeper = (recipe.reduction == Reduction::Functional).then(sweeper).transpose()?;
        let frames =
            Frames::new(Arc::clone(&plan), if sweeper.is_some() { recipe.options.window.max(MAPS_KEPT) } else { 1 });
        Ok(Unroller { frames, sweeper, ..Unroller::unswept(plan, recipe) })
    }

    /// An unroller that leaves out functional reduction.
    pub(crate) fn unswept(plan: Arc<Plan>, recipe: Recipe) -> Self {
        let (waiting, guesses, merged) = Default::default();
        Unroller { frames: Frames::new(plan, 1), sweeper: None, recipe, cursor: None, waiting, guesses, merged }
    }

    /// The first frame from which the cone of a slot repeats in the newest frame, and the same for all facts.
    pub(crate) fn since(&self, slot: aig::Lit) -> [u32; 2] {
        let shift = self.sweeper.as_ref().map(|sweeper| &sweeper.shift);
        shift.map_or([sweep::NEVER; 2], |shift| [shift.since(slot.node() as usize), shift.facts_since()])
    }

    pub(crate) fn options(&self) -> &sweep::Options {
        &self.recipe.options
    }

    /// Lets sweeping spend a share of what the property has cost.
    pub(crate) fn grant(&mut self, work: u64) {
        if let Some(sweeper) = &mut self.sweeper {
            sweeper.grant(work);
        }
    }

    pub(crate) fn usage(&self) -> Usage {
        self.sweeper.as_ref().map(|sweeper| sweeper.usage()).unwrap_or_default()
    }

    pub(crate) fn work(&self) -> u64 {
        let hashing = (self.frames.count() * (self.frames.plan.len() + 20)) as u64 * work::HASH_GATE;
        hashing + self.sweep_work()
    }

    pub(crate) fn sweep_work(&self) -> u64 {
        self.sweeper.as_ref().map_or(0, |sweeper| sweeper.work())
    }

    pub(crate) fn memory(&self) -> usize {
        self.frames.memory() + self.sweeper.as_ref().map_or(0, |sweeper| sweeper.memory())
    }
}

impl<B> fmt::Debug for Unroller<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Unroller")
            .field("frames", &self.frames.count())
            .field("merged", &self.merged)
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
