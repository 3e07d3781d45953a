//! Simulation that decides what the second induction speaks of: from which step on, and which further gates.

use std::sync::Arc;

use super::conditions::{Samples, add_conditionals};
use super::lookahead::add_lookahead;
use super::partition::Partition;
use super::refinement::Refiner;
use crate::aig::{Aig, Lit};
use crate::constraints::{Sampler, Source};
use crate::engines::problem::Problem;
use crate::plan::Plan;
use crate::sat::{self, SatBackend, Stop};
use crate::tuning::DEFAULT;
use crate::{Halt, work};

pub(super) struct Survey {
    /// The problem's view, with the further gates.
    pub model: Aig,
    pub gates: Vec<Lit>,
    /// The step from which the candidates seem to hold.
    pub settles_at: usize,
    /// Whether so many hold only from then on that they are worth an attempt without the gates.
    pub settles_much: bool,
}

impl Survey {
    /// There is none if the candidates would be those of the first induction.
    pub fn new<B: SatBackend>(
        problem: &Problem,
        backend: &B,
        seed: u64,
        stop: &Stop,
        work: &mut u64,
    ) -> Result<Option<Survey>, Halt> {
        let mut model = problem.view.clone();
        let lookahead = add_lookahead(&mut model, &problem.plan);
        let plan = Arc::new(Plan::new(&model, &problem.targets, lookahead.clone()).map_err(|_| Halt::Full)?);
        *work += 2 * work::BUILD_GATE * plan.len() as u64;

        let sampler = Sampler::new(sat::light(backend)?, Source::Auto);
        let mut refiner = Refiner::new(Arc::clone(&plan), DEFAULT.latest_settling, sampler, seed, stop)?;
        let mut steps = Vec::new();
        for _ in 0..DEFAULT.survey_steps {
            refiner.step(stop)?;
            let (values, alive) = refiner.values();
            steps.push((values[plan.latches.clone()].to_vec(), alive));
        }
        let classes = refiner.classes.clone();
        let broken = broken_after_reset(&mut refiner, stop)?;
        // Some candidates hold by chance, and fail in any step.
        let by_chance = broken[broken.len() / 2..].iter().copied().max().unwrap_or(0);
        let settles_at = broken.iter().position(|&count| count <= by_chance).unwrap_or(0);
        let settles_much = settles_at > 0 && DEFAULT.promising_share * broken[0] > classes.len();
        *work += refiner.work();

        let mut gates = with_old_classmates(&plan, &classes, lookahead, problem.view.num_nodes());
        gates.extend(add_conditionals(&mut model, &plan, &Samples::of_distinct(&plan, &classes, steps), work));
        Ok((settles_at > 0 || !gates.is_empty()).then_some(Survey { model, gates, settles_at, settles_much }))
    }
}

/// How many of the refiner's candidates fail in each early step.
fn broken_after_reset<B: SatBackend>(refiner: &mut Refiner<B>, stop: &Stop) -> Result<Vec<usize>, Halt> {
    refiner.rewind();
    let mut broken = Vec::new();
    for _ in 0..DEFAULT.latest_settling {
        refiner.step(stop)?;
        let (values, alive) = refiner.values();
        broken.push(refiner.classes.broken_by(values, alive));
    }
    Ok(broken)
}

/// Those of the `gates` that seem to equal one of the first `old` nodes, other than the constant.
fn with_old_classmates(plan: &Plan, classes: &Partition, mut gates: Vec<Lit>, old: usize) -> Vec<Lit> {
    let mut has_old = vec![false; plan.len()];
    for (first, &node) in classes.partners().iter().zip(&plan.nodes) {
        has_old[first.index()] |= (node as usize) < old && !first.is_const();
    }
    gates.retain(|&gate| plan.find(gate).is_some_and(|slot| has_old[classes.partners()[slot.index()].index()]));
    gates
}
