//! Simulation patterns that satisfy a circuit's constraints, as in the paper's "Handling Assumptions".
//!
//! Two nodes may be equal only under the constraints, and a pattern that breaks one would tell them
//! apart. A [`Sampler`] steps a [`Simulator`] so that as many lanes as possible stay valid.

mod filtered_simulation;
mod sat_sampling;

use std::sync::Arc;

use filtered_simulation::Filter;
use sat_sampling::SatSampling;

use crate::Halt;
use crate::cnf::Usage;
use crate::plan::Plan;
use crate::sat::{SatBackend, Stop};
use crate::sim::{Simulator, Word};
use crate::tuning::DEFAULT;

/// Where patterns that satisfy the constraints come from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Source {
    /// Filtering, and SAT sampling in the steps where filtering leaves under half of the lanes.
    #[default]
    Auto,
    /// Random inputs, drawn again where the constraints' cone rejects them.
    Filter,
    /// Solutions of the constraints' cone, each under a random unit and blocked afterwards.
    Sat,
}

/// Picks inputs that satisfy the constraints.
///
/// ```
/// # #[cfg(feature = "cadical")] {
/// use fraig_bmc::constraints::{Sampler, Source};
/// use fraig_bmc::sat::{Cadical, Stop};
/// use fraig_bmc::sim::{Simulator, Word};
///
/// let mut aig = fraig_bmc::Aig::new();
/// let inputs: Vec<_> = (0..40).map(|_| aig.input()).collect();
/// let all = aig.and_all(inputs.iter().copied());
/// aig.add_constraint(all);
///
/// let mut simulator = Simulator::new(&aig, 0)?;
/// Sampler::new(Cadical::default(), Source::Sat).step(&mut simulator, &Stop::new())?;
/// assert_eq!(simulator.valid_lanes(), Word::ONES);
/// # }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Sampler<B> {
    backend: B,
    source: Source,
    prepared: Option<Prepared<B>>,
    filtered: u64,
    sampled: u64,
    pub(crate) usage: Usage,
}

/// Both methods, set up for the plan of the last simulator.
struct Prepared<B> {
    plan: Arc<Plan>,
    filter: Filter,
    sampling: SatSampling<B>,
}

impl<B: SatBackend> Prepared<B> {
    fn new(plan: &Arc<Plan>) -> Prepared<B> {
        Prepared { plan: Arc::clone(plan), filter: Filter::new(plan), sampling: SatSampling::new(plan) }
    }
}

impl<B: SatBackend> Sampler<B> {
    /// A sampler that makes its solvers after the model of `backend`.
    pub fn new(backend: B, source: Source) -> Sampler<B> {
        Sampler { backend, source, prepared: None, filtered: 0, sampled: 0, usage: Usage::default() }
    }

    /// Takes one step of `simulator`. Lanes for which no inputs were found stop being valid.
    ///
    /// # Errors
    /// If the solver fails or `stop` ends it. The step is taken all the same.
    pub fn step(&mut self, simulator: &mut Simulator, stop: &Stop) -> Result<(), Halt> {
        let inputs = if simulator.plan.conjuncts.is_empty() { 0..0 } else { simulator.plan.inputs.clone() };
        let before = simulator.values[inputs].to_vec();
        simulator.draw();
        self.finish_step(simulator, &before, stop)
    }

    /// Ends a step whose inputs are drawn. Under constraints, `before` must have those of the last step.
    pub(crate) fn finish_step(&mut self, simulator: &mut Simulator, before: &[Word], stop: &Stop) -> Result<(), Halt> {
        if simulator.plan.conjuncts.is_empty() || simulator.alive.is_zero() {
            simulator.finish();
            return Ok(());
        }
        let plan = Arc::clone(&simulator.plan);
        self.prepared.take_if(|prepared| !Arc::ptr_eq(&prepared.plan, &plan));
        let Prepared { filter, sampling, .. } = self.prepared.get_or_insert_with(|| Prepared::new(&plan));
        let mut good = Word::ZERO;
        if self.source != Source::Sat {
            good = filter.repair(simulator, before, &mut self.usage.work);
            self.filtered += good.count_ones() as u64;
        }
        let mut outcome = Ok(0);
        if self.source != Source::Filter && good.count_ones() < DEFAULT.sampling_below_lanes {
            outcome = sampling.repair(&self.backend, simulator, good, stop, &mut self.usage);
        }
        simulator.finish();
        self.sampled += outcome?;
        Ok(())
    }

    /// The number of input vectors that passed the filter.
    pub fn filtered(&self) -> u64 {
        self.filtered
    }

    /// The number of input vectors that the solver gave.
    pub fn sampled(&self) -> u64 {
        self.sampled
    }
}

impl<B> std::fmt::Debug for Sampler<B> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Sampler").field("source", &self.source).finish_non_exhaustive()
    }
}
