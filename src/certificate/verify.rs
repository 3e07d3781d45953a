//! Checks a witness circuit with substitution, structural hashing and a SAT solver alone.

use std::fmt;
use std::rc::Rc;

use super::implication::Implication;
use super::validity::{self, Failure};
use crate::Halt;
use crate::aig::{self, Aig, Node, Signal};
use crate::allowance::Allowance;
use crate::graph::{Graph, Lit};
use crate::plan::read;
use crate::sat::{SatBackend, Stop};
use crate::tuning::DEFAULT;

/// One of the five formulas that make a witness circuit a proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Obligation {
    /// The model's reset states are the certificate's.
    Reset,
    /// The model's steps are the certificate's.
    Transition,
    /// The certificate's property implies the model's.
    Safety,
    /// The certificate's property holds after reset.
    Base,
    /// Each step keeps the certificate's property.
    Step,
}

impl fmt::Display for Obligation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

/// A certificate was not accepted.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// One of the circuits is not well formed.
    #[error(transparent)]
    Circuit(#[from] aig::Error),
    /// The certificate does not fit the model.
    #[error("{0}")]
    Mismatch(String),
    /// A formula is not valid.
    #[error("the {0} formula fails")]
    Fails(Obligation),
    /// The solver gave up on a formula, which may or may not be valid.
    #[error("the {0} formula is undecided")]
    Undecided(Obligation),
    /// The check was cut short.
    #[error(transparent)]
    Unfinished(#[from] Halt),
}

/// Checks that `certificate` shows that no safety property of `model` ever fails.
///
/// The certificate's first inputs and latches stand for the model's, in order, unless it has symbols of the form
/// `= LITERAL`. Those name the model's literals as the binary format numbers them. For some of the properties,
/// or for justice properties, pass the [safety view](Aig::safety_view) as the model.
///
/// # Errors
/// Unless the certificate is a proof.
pub fn verify<B: SatBackend>(model: &Aig, certificate: &Aig, backend: &B, stop: &Stop) -> Result<(), Error> {
    verify_within(model, certificate, backend, &Allowance::until(stop.clone()))
}

pub(crate) fn verify_within<B: SatBackend>(
    model: &Aig,
    certificate: &Aig,
    backend: &B,
    allowance: &Allowance,
) -> Result<(), Error> {
    model.validate()?;
    certificate.validate()?;
    if model.safety().is_empty() {
        return Err(Error::Mismatch("the model has no safety property".into()));
    }
    let [inputs, latches] = shared(model, certificate)?;
    let graph = &mut Graph::new();
    let mut pair = |before: Option<&Frame>| -> Result<[Frame; 2], Halt> {
        let mut leaves = [Leaves::new(graph, model)?, Leaves::new(graph, certificate)?];
        for &(m, w) in &latches {
            leaves[0].state[m] = before.map_or(leaves[0].state[m], |before| before.next[m]);
            leaves[1].state[w] = leaves[0].state[m];
        }
        inputs.iter().for_each(|&(m, w)| leaves[1].inputs[w] = leaves[0].inputs[m]);
        Ok([Frame::new(graph, model, &leaves[0], allowance)?, Frame::new(graph, certificate, &leaves[1], allowance)?])
    };
    let [m, w] = pair(None)?;
    let [m_after, w_beside] = pair(Some(&m))?;
    let leaves = Leaves { state: w.next.clone(), ..Leaves::new(graph, certificate)? };
    let w_after = Frame::new(graph, certificate, &leaves, allowance)?;
    let same_step = latches.iter().map(|&(i, j)| equal(graph, m.next[i], w.next[j])).collect::<Result<Vec<_>, _>>()?;
    let (m_reset, w_reset): (Vec<_>, Vec<_>) = latches.iter().map(|&(i, j)| (m.is_reset[i], w.is_reset[j])).unzip();

    type Conjunction<'a> = &'a [&'a [Lit]];
    let formulas: [(Obligation, Conjunction, Conjunction); 5] = [
        (Obligation::Reset, &[&m_reset, &m.allowed], &[&w_reset, &w.allowed]),
        (Obligation::Transition, &[&m.allowed, &m_after.allowed, &w.allowed], &[&same_step, &w_beside.allowed]),
        (Obligation::Safety, &[&m.allowed, &w.allowed, &w.good], &[&m.good]),
        (Obligation::Base, &[&w.is_reset, &w.allowed], &[&w.good]),
        (Obligation::Step, &[&w.allowed, &w_after.allowed, &w.good], &[&w_after.good]),
    ];
    let graph = Rc::new(std::mem::take(graph));
    for (name, given, then) in formulas {
        let formula = Implication::new(Rc::clone(&graph), &given.concat(), &then.concat());
        validity::prove(formula, backend, allowance).map_err(|failure| match failure {
            Failure::Invalid => Error::Fails(name),
            Failure::Undecided => Error::Undecided(name),
            Failure::Halted(halt) => Error::Unfinished(halt),
        })?;
    }
    Ok(())
}

/// The positions in the model and in the certificate of the inputs, and of the latches, that they share.
fn shared(model: &Aig, certificate: &Aig) -> Result<[Vec<(usize, usize)>; 2], Error> {
    let (inputs, latches) = (model.inputs().len(), model.latches().len());
    let mut pairs = [Vec::new(), Vec::new()];
    let mut taken = vec![false; inputs + latches];
    for (signal, name) in certificate.names() {
        let Some(code) = name.strip_prefix('=').and_then(|rest| rest.trim().parse::<usize>().ok()) else { continue };
        let (kind, range, position) = match signal {
            Signal::Input(position) => (0, 0..inputs, position),
            Signal::Latch(position) => (1, inputs..inputs + latches, position),
            _ => continue,
        };
        let leaf = (code / 2).wrapping_sub(1);
        if code % 2 == 1 || !range.contains(&leaf) || std::mem::replace(&mut taken[leaf], true) {
            return Err(Error::Mismatch(format!(
                "{signal} of the certificate cannot stand for literal {code} of the model"
            )));
        }
        pairs[kind].push((leaf - range.start, position));
    }
    if taken.contains(&true) {
        Ok(pairs)
    } else if certificate.inputs().len() < inputs || certificate.latches().len() < latches {
        Err(Error::Mismatch("the certificate lacks inputs or latches of the model".into()))
    } else {
        Ok([inputs, latches].map(|count| (0..count).map(|position| (position, position)).collect()))
    }
}

struct Leaves {
    inputs: Vec<Lit>,
    state: Vec<Lit>,
}

impl Leaves {
    fn new(graph: &mut Graph, aig: &Aig) -> Result<Leaves, Halt> {
        let mut fresh = |count| (0..count).map(|_| graph.input()).collect::<Result<_, _>>();
        Ok(Leaves { inputs: fresh(aig.inputs().len())?, state: fresh(aig.latches().len())? })
    }
}

/// One step of a circuit. All lists but `next` are conjunctions.
struct Frame {
    next: Vec<Lit>,
    is_reset: Vec<Lit>,
    allowed: Vec<Lit>,
    good: Vec<Lit>,
}

impl Frame {
    fn new(graph: &mut Graph, aig: &Aig, leaves: &Leaves, allowance: &Allowance) -> Result<Frame, Halt> {
        let mut values = Vec::with_capacity(aig.num_nodes());
        for node in aig.nodes() {
            if values.len().is_multiple_of(DEFAULT.checker_stride) {
                allowance.check(graph.memory())?;
            }
            values.push(match node {
                Node::Input(position) => leaves.inputs[position as usize],
                Node::Latch(position) => leaves.state[position as usize],
                Node::And(a, b) => graph.and(read(&values, a), read(&values, b))?,
                Node::False => Lit::FALSE,
            });
        }
        let value = |lit: aig::Lit| read(&values, lit);
        let is_reset =
            |latch: &aig::Latch| equal(graph, value(latch.lit()), value(latch.reset().value().unwrap_or(latch.lit())));
        Ok(Frame {
            next: aig.latches().iter().map(|latch| value(latch.next())).collect(),
            is_reset: aig.latches().iter().map(is_reset).collect::<Result<_, _>>()?,
            allowed: aig.constraints().iter().map(|&lit| value(lit)).collect(),
            good: aig.safety().iter().map(|&bad| !value(bad)).collect(),
        })
    }
}

fn equal(graph: &mut Graph, a: Lit, b: Lit) -> Result<Lit, Halt> {
    let (only_a, only_b) = (graph.and(a, !b)?, graph.and(!a, b)?);
    graph.and(!only_a, !only_b)
}
