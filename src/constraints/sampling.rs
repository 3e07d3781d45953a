//! Inputs from a SAT solver, for constraints that random values seldom meet.

use crate::Halt;
use crate::cnf::{GraphSolver, Usage};
use crate::graph::{Graph, Lit};
use crate::plan::{Plan, read};
use crate::sat::{self, Answer, Model, SatBackend, Stop};
use crate::sim::{Simulator, Word};

const SAMPLES_PER_STEP: usize = 8;
const CONFLICTS: u64 = 1_000;
/// A solver is replaced after this many samples, as their blocking clauses slow it down.
const SAMPLES_PER_SOLVER: usize = 256;

/// One frame of the constraints' cone, with the latches free.
pub(super) struct Sampling<B> {
    graph: Graph,
    conjuncts: Vec<Lit>,
    /// The slot and node of each input, and of each latch, that the constraints read.
    inputs: Vec<(usize, Lit)>,
    latches: Vec<(usize, Lit)>,
    loaded: Option<Loaded<B>>,
}

struct Loaded<B> {
    solver: GraphSolver<B>,
    inputs: Vec<sat::Lit>,
    latches: Vec<sat::Lit>,
    /// Switches the blocking clauses on.
    blocking: sat::Lit,
    samples: usize,
}

impl<B: SatBackend> Sampling<B> {
    pub fn new(plan: &Plan) -> Sampling<B> {
        let (mut graph, mut map) = (Graph::new(), vec![Lit::FALSE; plan.prelude.end]);
        let mut leaves = Vec::new();
        for slot in plan.wires.clone().map(|wire| plan.fanins[wire][0].node() as usize) {
            map[slot] = graph.push_input();
            leaves.push((slot, map[slot]));
        }
        for slot in plan.prelude.clone() {
            let [a, b] = plan.fanins[slot];
            map[slot] = graph.hashed(read(&map, a), read(&map, b));
        }
        let (inputs, latches) = leaves.into_iter().partition(|(slot, _)| plan.inputs.contains(slot));
        let conjuncts = plan.conjuncts.iter().map(|conjunct| read(&map, conjunct.raw)).collect();
        Sampling { graph, conjuncts, inputs, latches, loaded: None }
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
        if self.loaded.take_if(|loaded| loaded.samples >= SAMPLES_PER_SOLVER).is_some() {
            cov_mark::hit!(sampling_solver_recycled);
        }
        let mut loaded = match self.loaded.take() {
            Some(loaded) => loaded,
            None => self.load(backend, stop, usage)?,
        };
        let (before, mut hopeless) = (loaded.samples, !simulator.alive);
        simulator.allowed();
        for left in (1..=SAMPLES_PER_STEP).rev() {
            let wanting = !good & !hopeless;
            let Some(lane) = wanting.first_from(simulator.rng.usize(..Word::LANES)) else { break };
            let Some(model) = self.sample(&mut loaded, simulator, lane, stop, usage)? else {
                hopeless.set(lane, true);
                continue;
            };
            // A sample often suits other lanes too, so each is tried on a share of them.
            let takers = wanting & Word::from_fn(|other| other % left == lane % left);
            for (&(slot, _), &lit) in self.inputs.iter().zip(&loaded.inputs) {
                simulator.values[slot] = takers.select(Word::ZERO ^ model.value(lit), simulator.values[slot]);
            }
            good = good | takers & simulator.allowed();
        }
        let samples = loaded.samples - before;
        self.loaded = Some(loaded);
        Ok(samples as u64)
    }

    fn load(&self, backend: &B, stop: &Stop, usage: &mut Usage) -> Result<Loaded<B>, Halt> {
        let mut solver = GraphSolver::new(backend, 0, usage)?;
        for &conjunct in &self.conjuncts {
            solver.assert(&self.graph, conjunct, stop, usage)?;
        }
        let mut encode = |leaves: &[(usize, Lit)]| -> Result<Vec<sat::Lit>, Halt> {
            leaves.iter().map(|&(_, lit)| solver.encode(&self.graph, lit, stop, usage)).collect()
        };
        let (inputs, latches) = (encode(&self.inputs)?, encode(&self.latches)?);
        let blocking = solver.fresh_variable();
        Ok(Loaded { solver, inputs, latches, blocking, samples: 0 })
    }

    /// Solves for one lane's state. If that fails, the random unit is dropped, and then the blocking clauses.
    fn sample(
        &self,
        loaded: &mut Loaded<B>,
        simulator: &mut Simulator,
        lane: usize,
        stop: &Stop,
        usage: &mut Usage,
    ) -> Result<Option<Model>, Halt> {
        let state = self.latches.iter().zip(&loaded.latches);
        let mut assumptions: Vec<_> = state.map(|(&(slot, _), &lit)| lit ^ !simulator.values[slot].get(lane)).collect();
        let required = assumptions.len();
        assumptions.push(loaded.blocking);
        assumptions.extend(simulator.rng.choice(&loaded.inputs).map(|&lit| lit ^ simulator.rng.bool()));
        for count in (required..=assumptions.len()).rev() {
            if let Answer::Sat(model) = loaded.solver.solve(&assumptions[..count], CONFLICTS, stop, usage)? {
                let others = loaded.inputs.iter().map(|&lit| lit ^ model.value(lit));
                loaded.solver.add_clause(&others.chain([!loaded.blocking]).collect::<Vec<_>>());
                loaded.samples += 1;
                return Ok(Some(model));
            }
        }
        Ok(None)
    }
}
