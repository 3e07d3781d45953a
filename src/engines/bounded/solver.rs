//! The incremental solver that checks the targets on the whole unrolling.
//!
//! All targets of a worker share it, so it is told only what is true for each: a constraint under the switch of its frame, and a
//! cleared step under the same switch. Its answers are never repeated in another frame.

use super::bad_literals::BadLiterals;
use super::step::{Step, StepResult};
use crate::Halt;
use crate::cnf::{GraphSolver, Usage};
use crate::frames::Frames;
use crate::graph::Lit;
use crate::sat::{self, Answer, SatBackend, Stop};
use crate::tuning::Tuning;

/// Where the solver stands with one target.
#[derive(Clone, Copy, Debug, Default)]
struct TargetState {
    /// The frames whose passing the solver has been told of.
    told: usize,
    /// The conflicts for the next turn at its query.
    turn: u64,
}

pub(super) struct PropertySolver<B> {
    solver: GraphSolver<B>,
    /// The model for the solver that takes over from the light one once a query is hard.
    heavy: Option<B>,
    /// For each frame whose constraints are loaded, the literal that switches on those through that frame.
    /// There is none where they hold for good.
    switches: Vec<Option<sat::Lit>>,
    states: Vec<TargetState>,
    /// Whether a query has come back undecided from a turn without end.
    has_given_up: bool,
    tuning: Tuning,
    pub usage: Usage,
}

impl<B: SatBackend> PropertySolver<B> {
    pub fn new(backend: &B, targets: usize, tuning: Tuning) -> Result<Self, Halt> {
        let mut usage = Usage::default();
        Ok(PropertySolver {
            solver: GraphSolver::new(&sat::light(backend)?, 0, &mut usage)?.with_chunks_of(tuning.gates_per_chunk),
            heavy: Some(sat::fresh(backend)?),
            switches: Vec::new(),
            states: vec![TargetState::default(); targets],
            has_given_up: false,
            tuning,
            usage,
        })
    }

    /// Takes one turn at the query for a step. No open target stands before frame `lowest`.
    pub fn check(
        &mut self,
        frames: &Frames,
        bads: &BadLiterals,
        Step { target, frame }: Step,
        lowest: usize,
        stop: &Stop,
    ) -> Result<StepResult, Halt> {
        assert!(lowest <= frame, "no constraint acts early");
        if let Some(heavy) = self.heavy.take_if(|_| self.states[target].turn > self.tuning.light_turn) {
            cov_mark::hit!(property_solver_replaced);
            self.solver = GraphSolver::new(&heavy, 0, &mut self.usage)?.with_chunks_of(self.tuning.gates_per_chunk);
            self.switches.clear();
            self.states.fill(TargetState::default());
        }
        self.load_constraints(frames, frame, lowest, stop)?;
        for (passed, fact) in bads.passed(self.states[target].told..frame) {
            self.add_under(self.switches[passed], frames, fact, stop)?;
            self.states[target] = TargetState { told: passed + 1, turn: 0 };
        }
        let bad = self.solver.encode(&frames.graph, bads.get(frame), stop, &mut self.usage)?;
        let assumptions: Vec<_> = self.switches[frame].into_iter().chain([bad]).collect();
        let turn = self.states[target].turn.max(self.tuning.first_turn);
        Ok(match self.solver.solve(&assumptions, turn, stop, &mut self.usage)? {
            Answer::Sat(model) => StepResult::Fails(self.solver.pattern(&model)),
            Answer::Unsat => StepResult::Cleared,
            _ => {
                self.states[target].turn = turn.saturating_add(turn / 2);
                self.has_given_up = turn > self.tuning.endless_turn;
                StepResult::Open
            }
        })
    }

    /// Whether the present step of a target has outlasted a turn.
    pub fn is_straining(&self, target: usize) -> bool {
        self.states[target].turn > 0
    }

    pub fn has_given_up(&self) -> bool {
        self.has_given_up
    }

    pub fn variables(&self) -> usize {
        self.solver.variables() as usize
    }

    pub fn memory(&self) -> usize {
        self.solver.memory()
    }

    /// A constraint of a later frame must not bind a target that stands before it, so it goes behind a switch.
    fn load_constraints(&mut self, frames: &Frames, through: usize, lowest: usize, stop: &Stop) -> Result<(), Halt> {
        for frame in self.switches.len()..=through {
            let (conjuncts, before) = (frames.conjuncts.of(frame..frame + 1), self.switches.last().copied().flatten());
            let mut switch = before;
            if frame > lowest && !conjuncts.is_empty() {
                cov_mark::hit!(constraint_behind_a_switch);
                let own = *switch.insert(self.solver.fresh_variable());
                before.into_iter().for_each(|before| self.solver.add_clause(&[!own, before]));
            }
            for &conjunct in conjuncts {
                self.add_under(switch, frames, conjunct, stop)?;
            }
            self.switches.push(switch);
        }
        // Targets only move on, so no later query stands before `lowest`.
        if let Some(switch) = self.switches[lowest.min(through)] {
            self.solver.add_clause(&[switch]);
        }
        Ok(())
    }

    fn add_under(&mut self, switch: Option<sat::Lit>, frames: &Frames, fact: Lit, stop: &Stop) -> Result<(), Halt> {
        let fact = self.solver.encode(&frames.graph, fact, stop, &mut self.usage)?;
        self.solver.add_clause(&switch.map(|switch| !switch).into_iter().chain([fact]).collect::<Vec<_>>());
        Ok(())
    }
}
