//! A circuit as IC3 sees it: one step in clauses, and first states that form a cube.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::cube::Cube;
use super::solver::{Definitions, Solver};
use crate::aig::{self, Aig, Node, Reset};
use crate::cnf::Encoder;
use crate::graph::{self, Graph};
use crate::plan::read;
use crate::sat::{Lit, Stop};
use crate::tuning::Tuning;
use crate::{Halt, work};

/// A latch, in the cone of a bad state or a constraint.
#[derive(Clone, Copy, Debug)]
struct StateVariable {
    position: usize,
    next: Lit,
    initial: Option<bool>,
}

/// The latches are the first variables, and the inputs follow.
#[derive(Debug)]
pub(super) struct System {
    definitions: Arc<Definitions>,
    state: Vec<StateVariable>,
    /// Each input's position in the circuit.
    input_positions: Vec<usize>,
    pub constraints: Vec<Lit>,

    pub bads: Vec<Lit>,
    pub tuning: Tuning,
    pub work: u64,
}

impl System {
    /// The circuit must have no reset function.
    pub fn new(aig: &Aig, tuning: Tuning, stop: &Stop) -> Result<System, Halt> {
        let cone = aig.cone([aig.bads(), aig.constraints()].concat());
        let (mut graph, mut copies) = (Graph::new(), Vec::with_capacity(aig.num_nodes()));
        for (node, is_needed) in aig.nodes().zip(cone.iter().by_vals()) {
            copies.push(match node {
                Node::And(a, b) if is_needed => graph.and(read(&copies, a), read(&copies, b))?,
                Node::Input(_) | Node::Latch(_) if is_needed => graph.input()?,
                _ => graph::Lit::FALSE,
            });
        }
        let (mut encoder, mut definitions) = (Encoder::new(0), Definitions::default());
        let mut encode = |lits: &[aig::Lit]| -> Result<Vec<Lit>, Halt> {
            let mut encode = |&lit| encoder.encode(&graph, read(&copies, lit), stop, &mut |new| definitions.add(new));
            lits.iter().map(&mut encode).collect()
        };
        let latches: Vec<_> = aig.latches().iter().enumerate().filter(|(_, latch)| cone[latch.lit().index()]).collect();
        let input_positions: Vec<usize> =
            (0..aig.inputs().len()).filter(|&at| cone[aig.inputs()[at].index()]).collect();
        encode(&latches.iter().map(|(_, latch)| latch.lit()).collect::<Vec<_>>())?;
        encode(&input_positions.iter().map(|&position| aig.inputs()[position]).collect::<Vec<_>>())?;
        let next = encode(&latches.iter().map(|(_, latch)| latch.next()).collect::<Vec<_>>())?;
        let (constraints, bads) = (encode(aig.constraints())?, encode(aig.bads())?);
        definitions.reserve(encoder.variables() as usize);

        let state = latches.into_iter().zip(next).map(|((position, latch), next)| {
            assert!(!matches!(latch.reset(), Reset::Function(_)), "the first states are not a cube");
            let initial = latch.reset().value().map(|value| value == aig::Lit::TRUE);
            StateVariable { position, next, initial }
        });
        Ok(System {
            definitions: Arc::new(definitions),
            state: state.collect(),
            input_positions,
            constraints,
            bads,
            tuning,
            work: work::ENCODE_GATE / 2 * encoder.gates_mapped() + work::HASH_GATE * aig.num_nodes() as u64,
        })
    }

    pub fn variables(&self) -> usize {
        self.definitions.variables()
    }

    /// The variables that `bad` and the constraints read in any step, ascending, unless there are more than `most`.
    pub fn cone(&self, bad: Lit, most: usize) -> Option<Vec<u32>> {
        let mut stack: Vec<u32> = self.constraints.iter().chain([&bad]).map(|lit| lit.var()).collect();
        let mut seen = FxHashSet::default();
        while let Some(variable) = stack.pop() {
            if seen.insert(variable) {
                stack.extend(self.definitions.fanins(variable as usize));
                stack.extend(self.state.get(variable as usize).map(|latch| latch.next.var()));
            }
            if seen.len() > most {
                return None;
            }
        }
        let mut variables: Vec<u32> = seen.into_iter().collect();
        variables.sort_unstable();
        Some(variables)
    }

    /// The system of the variables in the [cone](System::cone) of `bad`, which keep their order and their positions.
    pub fn restricted_to(&self, cone: &[u32], bad: Lit) -> System {
        let renumbered = |lit: Lit| {
            let variable = cone.binary_search(&lit.var()).expect("a cone has all that it reads");
            Lit::new(variable as u32, lit.is_negated())
        };
        let (mut definitions, mut state, mut input_positions) = (Definitions::default(), Vec::new(), Vec::new());
        let mut clauses = 0;
        for variable in cone.iter().map(|&variable| variable as usize) {
            if let Some(&latch) = self.state.get(variable) {
                state.push(StateVariable { next: renumbered(latch.next), ..latch });
            } else if let Some(&position) = self.input_positions.get(variable - self.state.len()) {
                input_positions.push(position);
            }
            for clause in self.definitions.clauses(variable) {
                definitions.add(&clause.iter().copied().map(renumbered).collect::<Vec<_>>());
                clauses += 1;
            }
        }
        definitions.reserve(cone.len());
        System {
            definitions: Arc::new(definitions),
            state,
            input_positions,
            constraints: self.constraints.iter().copied().map(renumbered).collect(),
            bads: vec![renumbered(bad)],
            tuning: self.tuning,
            work: work::NEW_VARIABLE * cone.len() as u64 + work::ADD_CLAUSE * clauses,
        }
    }

    /// A solver that knows the gates, and nothing else.
    pub fn solver(&self) -> Solver {
        Solver::new(&self.definitions, &self.tuning)
    }

    /// Each latch's literal.
    pub fn latches(&self) -> impl ExactSizeIterator<Item = Lit> + use<> {
        (0..self.state.len() as u32).map(|variable| Lit::new(variable, false))
    }

    pub fn inputs(&self) -> impl Iterator<Item = Lit> + use<> {
        (self.state.len()..self.state.len() + self.input_positions.len()).map(|at| Lit::new(at as u32, false))
    }

    /// What a latch's literal is in the next step.
    #[inline]
    pub fn next(&self, lit: Lit) -> Lit {
        self.state[lit.var() as usize].next ^ lit.is_negated()
    }

    /// Whether a latch's literal is false in every first state.
    #[inline]
    pub fn excludes_reset(&self, lit: Lit) -> bool {
        self.state[lit.var() as usize].initial == Some(lit.is_negated())
    }

    /// A first state in a cube that has one.
    pub fn first_state(&self, cube: &Cube) -> Vec<Lit> {
        self.latches().map(|lit| lit ^ !(cube.has(lit) || self.excludes_reset(!lit))).collect()
    }

    pub fn has_first_state(&self, cube: &[Lit]) -> bool {
        !cube.iter().any(|&lit| self.excludes_reset(lit))
    }

    /// The clause that excludes a cube, given a literal for each of the circuit's latches.
    pub fn clause(&self, cube: &[Lit], latches: &[aig::Lit]) -> Vec<aig::Lit> {
        cube.iter().map(|&lit| latches[self.position(lit)] ^ !lit.is_negated()).collect()
    }

    /// The position in the circuit of a latch or an input.
    pub fn position(&self, lit: Lit) -> usize {
        let variable = lit.var() as usize;
        self.state.get(variable).map_or_else(|| self.input_positions[variable - self.state.len()], |own| own.position)
    }

    pub fn memory(&self) -> usize {
        self.definitions.memory() + size_of_val(&self.state[..])
    }
}
