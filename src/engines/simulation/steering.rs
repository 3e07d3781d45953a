//! Lets SAT take a few steps from a simulated state to a value that random inputs have not produced.

use bitvec::prelude::*;
use fastrand::Rng;

use crate::facts::Facts;
use crate::graph::{Graph, Lit};
use crate::plan::{Plan, read};
use crate::sat::SatBackend;
use crate::sweep::{Claim, Decision, Prover, Scope};
use crate::tuning::DEFAULT;
use crate::{Halt, aig, work};

/// An input's value in one step after the state.
#[derive(Clone, Copy, Debug)]
pub(super) struct Forced {
    pub step: usize,
    pub input: usize,
    pub value: bool,
}

pub(super) struct Steering<B> {
    prover: Prover<B>,
    unrolling_work: u64,
}

impl<B: SatBackend> Steering<B> {
    pub fn new(prover: Prover<B>) -> Steering<B> {
        Steering { prover, unrolling_work: 0 }
    }

    /// Inputs under which one of the `goals` is 1 within `steps` steps of `state`, if a brief search finds some.
    pub fn steer(
        &mut self,
        plan: &Plan,
        state: &BitSlice,
        steps: usize,
        goals: &[aig::Lit],
        rng: &mut Rng,
    ) -> Result<Vec<Forced>, Halt> {
        let (mut graph, mut map, mut constraints) = (Graph::new(), vec![Lit::FALSE; plan.len()], Vec::new());
        graph.reserve(steps.saturating_mul(plan.len()))?;
        // The inputs come first, so that a node's index tells which it is.
        let inputs: Vec<Lit> = (0..steps * plan.inputs.len()).map(|_| graph.push_input()).collect();
        let mut state: Vec<Lit> = state.iter().map(|bit| Lit::FALSE ^ *bit).collect();
        for step in 0..steps {
            map[plan.inputs.clone()].copy_from_slice(&inputs[step * plan.inputs.len()..][..plan.inputs.len()]);
            map[plan.latches.clone()].copy_from_slice(&state);
            for slot in plan.latches.end..plan.len() {
                let [a, b] = plan.fanins[slot].map(|fanin| read(&map, fanin));
                map[slot] = graph.hashed(a, b);
            }
            constraints.extend(plan.conjuncts.iter().map(|conjunct| read(&map, conjunct.raw)));
            state = plan.next.iter().map(|&next| read(&map, next)).collect();
        }
        self.unrolling_work += work::HASH_GATE * (steps * plan.len()) as u64;

        let mut open: Vec<Lit> = goals.iter().map(|&goal| read(&map, goal)).filter(|lit| !lit.is_const()).collect();
        rng.shuffle(&mut open);
        let scope = Scope { graph: &graph, floor: 0, facts: Facts::hypotheses(&constraints) };
        for &goal in open.iter().take(DEFAULT.steering_goals) {
            let claim = Claim::equal(goal, Lit::FALSE);
            if let Decision::Fails(pattern) = self.prover.by_search(scope, claim, DEFAULT.steering_conflicts, |_| None)
            {
                let force = |lit: Lit| {
                    let at = lit.node() as usize - 1;
                    Forced { step: at / plan.inputs.len(), input: at % plan.inputs.len(), value: !lit.is_negated() }
                };
                return Ok(pattern.into_iter().map(force).collect());
            }
        }
        Ok(Vec::new())
    }

    pub fn work(&self) -> u64 {
        self.unrolling_work + self.prover.work()
    }
}
