//! The abstraction as a whole: how it is built, and what becomes of a run in which it fails.

use std::sync::Arc;

use bitvec::prelude::*;
use fastrand::Rng;

use super::audit::audit;
use super::base::Base;
use super::justification::{Explanation, explain};
use super::localization::{Localization, Localized};
use super::masks::MaskFinder;
use super::pairing::Pairing;
use super::taint::{Taint, Tainted};
use super::tracking::Tracking;
use crate::aig::{Aig, Lit};
use crate::plan::Plan;
use crate::sat::{SatBackend, Stop};
use crate::sim::{Batch, Stimulus, Word, sparse};
use crate::trace::Trace;
use crate::tuning::DEFAULT;
use crate::{Error, Halt, work};

const BYTES_PER_EXPLAINED_SLOT: usize = 3;

/// What a failure of the abstraction has led to.
#[derive(Debug)]
pub(crate) enum Refinement {
    /// The real circuit reaches this one of the plan's bad states, in the last step of this run.
    Real { bad: usize, run: Stimulus },
    /// The next [`Abstraction::circuit`] excludes the run.
    Refined,
    /// The copies may differ, for all that taints can tell, and no real failure was found.
    Exhausted,
}

/// The circuit with taints, and which of its latches are kept.
#[derive(Debug)]
struct Stage {
    tainted: Tainted,
    plan: Plan,
    localization: Localization,
}

/// The values that a failure of the abstraction prescribes, by the real plan's indices.
struct Prescribed {
    run: Stimulus,
    inputs: BitVec,
    latches: BitVec,
}

#[derive(Debug)]
pub(crate) struct Abstraction {
    plan: Arc<Plan>,
    /// The indices of the plan's bad states that it is about.
    bads: Vec<usize>,
    base: Base,
    finder: MaskFinder,
    taint: Taint,
    /// It is built again after each new mask.
    stage: Option<Stage>,
    /// The latches of the base circuit that an explanation has needed.
    needed: BitVec,
    /// The inputs and latches of the last circuit, as slots of the stage.
    leaves: [Vec<usize>; 2],
    pub paired: usize,
    rng: Rng,
    pub work: u64,
}

impl Abstraction {
    pub fn new(plan: &Arc<Plan>, bads: Vec<usize>, seed: u64, stop: &Stop) -> Result<Abstraction, Halt> {
        let mut work = 0;
        let pairing = Pairing::find(plan, stop, &mut work)?;
        if !pairing.splits.is_empty() {
            cov_mark::hit!(copies_paired_under_a_split);
        }
        let paired = pairing.len();
        let base = Base::new(plan, pairing, &mut work)?;
        Ok(Abstraction {
            plan: Arc::clone(plan),
            bads,
            finder: MaskFinder::new(plan, &base, &mut work),
            taint: Taint::new(&base),
            base,
            stage: None,
            needed: bitvec![0; plan.latches.len()],
            leaves: Default::default(),
            paired,
            rng: Rng::with_seed(seed),
            work,
        })
    }

    pub fn bads(&self) -> &[usize] {
        &self.bads
    }

    /// Leaves out the bad states that are not `wanted`, from the next circuit on.
    pub fn retain_bads(&mut self, wanted: impl Fn(usize) -> bool) {
        let before = self.bads.len();
        self.bads.retain(|&bad| wanted(bad));
        self.stage.take_if(|_| self.bads.len() < before);
    }

    /// A circuit with one bad state. In a step that it passes, the real circuit reaches none of the bad states.
    ///
    /// An `auditor` is the backend that proves the taints right.
    pub fn circuit<B: SatBackend>(&mut self, auditor: Option<&B>, stop: &Stop) -> Result<Aig, Error> {
        let stage = match self.stage.take() {
            Some(stage) => stage,
            None => self.new_stage(auditor, stop)?,
        };
        let Localized { aig, inputs, latches } = stage.localization.build(&stage.plan, &mut self.work);
        self.leaves = [inputs, latches];
        self.stage = Some(stage);
        Ok(aig)
    }

    /// Takes in a failure of the last circuit.
    pub fn refine(&mut self, failure: &Trace, stop: &Stop) -> Result<Refinement, Halt> {
        let bytes_per_step = BYTES_PER_EXPLAINED_SLOT * self.plan.len() + size_of::<Word>() * self.plan.inputs.len();
        if (failure.depth() + 1).saturating_mul(bytes_per_step) > DEFAULT.refinement_memory {
            return Ok(Refinement::Exhausted);
        }
        let Some(prescribed) = self.prescribed(failure) else { return Ok(Refinement::Refined) };
        let run = match self.try_on_the_real_circuit(&prescribed, stop)? {
            (Some(bad), run) => return Ok(Refinement::Real { bad, run }),
            (None, run) => run,
        };
        if self.keep_more_latches(&run, stop)? || self.add_masks(&run, stop)? {
            return Ok(Refinement::Refined);
        }
        Ok(Refinement::Exhausted)
    }

    /// What carries a proof about the last circuit over to `real`, which is the circuit of the plan.
    pub fn tracking(&mut self, real: &Aig) -> Option<Tracking> {
        let Stage { tainted, plan, .. } = self.stage.as_mut()?;
        let position = |&slot: &usize| plan.latch_positions[slot - plan.latches.start];
        let kept: Vec<usize> = self.leaves[1].iter().map(position).collect();
        self.work += 4 * work::BUILD_GATE * self.plan.len() as u64;
        Some(Tracking::new(real, &self.plan, &self.base, tainted, &kept))
    }

    pub fn memory(&self) -> usize {
        const BYTES_PER_SLOT: usize = 60;
        BYTES_PER_SLOT * (self.plan.len() + self.stage.as_ref().map_or(0, |stage| stage.plan.len()))
    }

    fn bad_slots(&self) -> Vec<Lit> {
        self.bads.iter().map(|&bad| self.plan.bads[bad]).collect()
    }

    fn new_stage<B: SatBackend>(&mut self, auditor: Option<&B>, stop: &Stop) -> Result<Stage, Error> {
        let mut tainted = self.taint.build(&self.plan, &self.base, &self.bad_slots(), stop, &mut self.work)?;
        let plan = Plan::new(&tainted.aig, tainted.aig.bads(), [])?;
        if let Some(backend) = auditor {
            audit((&self.plan, &self.base), &mut tainted, &self.bad_slots(), backend, stop)?;
        }
        self.work += work::BUILD_GATE * plan.len() as u64;
        // The latches past those of the base circuit are taints, which it is all about.
        let is_known = |latch: usize| self.needed.get(plan.latch_positions[latch]).is_none_or(|needed| *needed);
        Ok(Stage { localization: Localization::new(&plan, self.plan.len(), is_known, &mut self.work), plan, tainted })
    }

    fn prescribed(&self, failure: &Trace) -> Option<Prescribed> {
        let (stage, [inputs, latches]) = (&self.stage.as_ref()?.plan, &self.leaves);
        let mut prescribed = Prescribed {
            run: Stimulus::new(&self.plan, failure.depth() + 1),
            inputs: bitvec![0; self.plan.inputs.len()],
            latches: bitvec![0; self.plan.latches.len()],
        };
        for (position, &slot) in inputs.iter().enumerate().filter(|(_, slot)| stage.inputs.contains(slot)) {
            let index = stage.input_positions[slot - stage.inputs.start];
            prescribed.inputs.set(index, true);
            for (step, values) in failure.inputs().iter().enumerate() {
                prescribed.run.set_input(step, index, values[position]);
            }
        }
        for (position, &slot) in latches.iter().enumerate() {
            let index = stage.latch_positions[slot - stage.latches.start];
            if index < self.plan.latches.len() {
                prescribed.latches.set(index, true);
                prescribed.run.initial.set(index, failure.states()[0][position]);
            }
        }
        Some(prescribed)
    }

    /// Fills in random values for all that the abstraction does not read. Returns a run that reaches a bad state,
    /// with that state, or else any of the runs.
    fn try_on_the_real_circuit(&mut self, fixed: &Prescribed, stop: &Stop) -> Result<(Option<usize>, Stimulus), Halt> {
        let (mut batch, steps) = (Batch::new(&self.plan, None, None, self.rng.u64(..)), fixed.run.steps());
        self.work += Batch::work_to_start(&self.plan) + Batch::work_per_step(&self.plan) * steps as u64;
        // Constant data would offer reasons that hold by chance, so the lane that is explained has no bias.
        let unbiased = Word::from_fn(|lane| lane < Word::LANES / 2);
        for (latch, value) in batch.latches_mut().iter_mut().enumerate() {
            *value =
                if fixed.latches[latch] { Word::ZERO ^ fixed.run.initial[latch] } else { Word::random(&mut self.rng) };
        }
        // The solver's values for data are mostly 0, which hides a difference. So most lanes overrule some inputs.
        let daring = !Word::from_fn(|lane| lane % 4 == 0);
        let bold = sparse(&mut self.rng, 2);
        let obeys = |is_fixed: bool| {
            !(daring & (bold & Word::random(&mut self.rng) | sparse(&mut self.rng, 3))) & (Word::ZERO ^ is_fixed)
        };
        let obedient: Vec<Word> = fixed.inputs.iter().by_vals().map(obeys).collect();
        for step in 0..steps {
            Halt::check(stop)?;
            batch.draw();
            for ((value, obedient), bit) in batch.inputs_mut().iter_mut().zip(&obedient).zip(fixed.run.inputs(step)) {
                *value = obedient.select(Word::ZERO ^ *bit, unbiased.select(Word::random(&mut self.rng), *value));
            }
            batch.simulator.finish();
            batch.record();
        }
        let hit = self.bads.iter().find_map(|&bad| Some((bad, batch.hits(self.plan.bads[bad]).first_from(0)?)));
        Ok((hit.map(|(bad, _)| bad), batch.run(hit.map_or(0, |(_, lane)| lane), steps)))
    }

    /// Returns false if the circuit with taints fails in this run even with all its latches.
    fn keep_more_latches(&mut self, run: &Stimulus, stop: &Stop) -> Result<bool, Halt> {
        let Some(Stage { plan, localization, .. }) = &mut self.stage else { return Ok(false) };
        self.work += work::EXPLAIN_GATE * (run.steps() * plan.len()) as u64;
        let Explanation::Passes(reasons) = explain(plan, &run.within(plan), &plan.bads, localization, stop)? else {
            return Ok(false);
        };
        let before = localization.kept.count_ones();
        localization.kept |= &reasons.latches;
        for position in reasons.latches.iter_ones().map(|latch| plan.latch_positions[latch]) {
            self.needed.get_mut(position).into_iter().for_each(|mut needed| *needed = true);
        }
        cov_mark::hit!(abstraction_kept_more_latches);
        Ok(localization.kept.count_ones() > before)
    }

    /// Returns false if no masks can stop the taint in this run.
    fn add_masks(&mut self, run: &Stimulus, stop: &Stop) -> Result<bool, Halt> {
        let (circuits, bads) = ((&*self.plan, &self.base), self.bad_slots());
        let more = self.finder.find(circuits, &self.taint.precision, (run, &bads), stop, &mut self.work)?;
        if more.len() == 0 {
            return Ok(false);
        }
        cov_mark::hit!(abstraction_added_masks);
        if !more.exact.is_empty() {
            cov_mark::hit!(abstraction_compared_next_states);
        }
        self.taint.precision.extend(more);
        self.stage = None;
        Ok(true)
    }
}
