//! The paper's "Constraint-Guided SAT Sampling": inputs from a solver, for constraints that random values seldom meet.

use crate::Halt;
use crate::cnf::{GraphSolver, Usage};
use crate::graph::{Graph, Lit};
use crate::plan::{Plan, read};
use crate::sat::{self, Answer, Model, SatBackend, Stop};
use crate::sim::{Simulator, Word};
use crate::tuning::DEFAULT;

/// An input or a latch that the constraints read.
#[derive(Clone, Copy, Debug)]
struct Leaf {
    slot: usize,
    lit: Lit,
}

/// One frame of the constraints' cone, with the latches free.
pub(super) struct SatSampling<B> {
    graph: Graph,
    conjuncts: Vec<Lit>,
    inputs: Vec<Leaf>,
    latches: Vec<Leaf>,
    loaded: Option<SamplingSolver<B>>,
}

struct SamplingSolver<B> {
    solver: GraphSolver<B>,
    inputs: Vec<sat::Lit>,
    latches: Vec<sat::Lit>,
    /// Switches the blocking clauses on.
    blocking: sat::Lit,
    samples: usize,
}

impl<B: SatBackend> SatSampling<B> {
    pub fn new(plan: &Plan) -> SatSampling<B> {
        let (mut graph, mut map) = (Graph::new(), vec![Lit::FALSE; plan.prelude.end]);
        let mut leaves = Vec::new();
        for slot in plan.wires.clone().map(|wire| plan.fanins[wire][0].node() as usize) {
            map[slot] = graph.push_input();
            leaves.push(Leaf { slot, lit: map[slot] });
        }
        for slot in plan.prelude.clone() {
            let [a, b] = plan.fanins[slot];
            map[slot] = graph.hashed(read(&map, a), read(&map, b));
        }
        let (inputs, latches) = leaves.into_iter().partition(|leaf| plan.inputs.contains(&leaf.slot));
        let conjuncts = plan.conjuncts.iter().map(|conjunct| read(&map, conjunct.raw)).collect();
        SatSampling { graph, conjuncts, inputs, latches, loaded: None }
    }

    /// Finds inputs for the valid lanes outside `good`, and returns the number of samples.
    pub fn repair(
        &mut self,
        backend: &B,
        simulator: &mut Simulator,
        mut good: Word,
        stop: &Stop,
        usage: &mut Usage,
    ) -> Result<u64, Halt> {
        if self.loaded.take_if(|loaded| loaded.samples >= DEFAULT.samples_per_solver).is_some() {
            cov_mark::hit!(sampling_solver_recycled);
        }
        let mut loaded = match self.loaded.take() {
            Some(loaded) => loaded,
            None => self.load(backend, stop, usage)?,
        };
        let (before, mut hopeless) = (loaded.samples, !simulator.alive);
        simulator.allowed();
        for left in (1..=DEFAULT.samples_per_step).rev() {
            let wanting = !good & !hopeless;
            let Some(lane) = wanting.first_from(simulator.rng.usize(..Word::LANES)) else { break };
            let Some(model) = self.sample(&mut loaded, simulator, lane, stop, usage)? else {
                hopeless.set(lane, true);
                continue;
            };
            // A sample often suits other lanes too, so each is tried on a share of them.
            let takers = wanting & Word::from_fn(|other| other % left == lane % left);
            for (&Leaf { slot, .. }, &lit) in self.inputs.iter().zip(&loaded.inputs) {
                simulator.values[slot] = takers.select(Word::ZERO ^ model.value(lit), simulator.values[slot]);
            }
            good = good | takers & simulator.allowed();
        }
        let samples = loaded.samples - before;
        self.loaded = Some(loaded);
        Ok(samples as u64)
    }

    fn load(&self, backend: &B, stop: &Stop, usage: &mut Usage) -> Result<SamplingSolver<B>, Halt> {
        let mut solver = GraphSolver::new(backend, 0, usage)?;
        for &conjunct in &self.conjuncts {
            solver.assert(&self.graph, conjunct, stop, usage)?;
        }
        let mut encode = |leaves: &[Leaf]| -> Result<Vec<sat::Lit>, Halt> {
            leaves.iter().map(|leaf| solver.encode(&self.graph, leaf.lit, stop, usage)).collect()
        };
        let (inputs, latches) = (encode(&self.inputs)?, encode(&self.latches)?);
        let blocking = solver.fresh_variable();
        Ok(SamplingSolver { solver, inputs, latches, blocking, samples: 0 })
    }

    /// Solves for one lane's state. If that fails, the random unit is dropped, and then the blocking clauses.
    fn sample(
        &self,
        loaded: &mut SamplingSolver<B>,
        simulator: &mut Simulator,
        lane: usize,
        stop: &Stop,
        usage: &mut Usage,
    ) -> Result<Option<Model>, Halt> {
        let state = self.latches.iter().zip(&loaded.latches);
        let mut assumptions: Vec<_> =
            state.map(|(&Leaf { slot, .. }, &lit)| lit ^ !simulator.values[slot].get(lane)).collect();
        let required = assumptions.len();
        assumptions.push(loaded.blocking);
        assumptions.extend(simulator.rng.choice(&loaded.inputs).map(|&lit| lit ^ simulator.rng.bool()));
        for count in (required..=assumptions.len()).rev() {
            let answer = loaded.solver.solve(&assumptions[..count], DEFAULT.sampling_conflicts, stop, usage)?;
            if let Answer::Sat(model) = answer {
                let others = loaded.inputs.iter().map(|&lit| lit ^ model.value(lit));
                loaded.solver.add_clause(&others.chain([!loaded.blocking]).collect::<Vec<_>>());
                loaded.samples += 1;
                return Ok(Some(model));
            }
        }
        Ok(None)
    }
}
