//! A circuit as IC3 sees it: one step in clauses, and first states that form a cube.

use std::sync::Arc;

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
