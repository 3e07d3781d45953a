//! Counterexamples: replay, AIGER and BTOR2 witnesses, and waveforms.
//!
//! ```
//! use std::sync::Arc;
//! use fraig_bmc::{Aig, trace::Trace};
//!
//! let aig = Arc::new(Aig::from_bytes("aag 2 1 1 0 0 1\n2\n4 2\n4\ni0 request\nl0 busy\n")?);
//! let traces = Trace::read_witness(&aig, "1\nb0\n0\n1\n0\n.\n".as_bytes())?;
//! assert_eq!(traces[0].depth(), 1);
//! assert_eq!(traces[0].value(1, "busy"), Some(true));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod abc;
mod btor2;
mod claims;
mod cone;
mod error;
mod evaluator;
mod probe;
mod replay;
mod vcd;
mod witness;

use std::fmt;
use std::sync::{Arc, OnceLock};

use bitvec::prelude::*;

pub use self::error::Error;
use self::evaluator::{Evaluator, reset_state};
pub(crate) use self::probe::Probe;
pub(crate) use self::replay::Replayer;
use crate::aig::{Aig, Lit, Property, Signal};

/// A run of a circuit that violates a property. There is no way to get one but a successful replay.
///
/// Its steps are `0..=depth`.
#[derive(Clone)]
pub struct Trace {
    aig: Arc<Aig>,
    property: Property,
    inputs: Vec<BitVec>,
    /// A bit for each latch, of which only those of the free latches count.
    free: BitVec,
    /// Worked out on demand, since a run with thousands of failures looks at few of them.
    states: OnceLock<Vec<BitVec>>,
    loop_start: Option<usize>,
}

impl Trace {
    /// The circuit that it runs on.
    pub fn aig(&self) -> &Arc<Aig> {
        &self.aig
    }

    /// The property that it violates.
    pub fn property(&self) -> Property {
        self.property
    }

    /// The last step, counted from 0: where a safety property fails, or after which a lasso closes.
    pub fn depth(&self) -> usize {
        self.inputs.len() - 1
    }

    /// For a justice property, the step whose state comes again after the last one.
    pub fn loop_start(&self) -> Option<usize> {
        self.loop_start
    }

    /// For each step, the inputs by position.
    pub fn inputs(&self) -> &[BitVec] {
        &self.inputs
    }

    /// For each step, the latches by position.
    pub fn states(&self) -> &[BitVec] {
        self.states.get_or_init(|| {
            let (mut evaluator, mut states) = (Evaluator::new(&self.aig), vec![self.first_state()]);
            for (step, inputs) in self.inputs[..self.depth()].iter().enumerate() {
                evaluator.step(&states[step], inputs);
                states.push(evaluator.next_state());
            }
            states
        })
    }

    fn first_state(&self) -> BitVec {
        reset_state(&self.aig, &self.free, &self.inputs[0]).expect("the circuit of a trace has been validated")
    }

    /// The value of the input at a position, or `None` if there is no such step or input.
    pub fn input(&self, step: usize, position: usize) -> Option<bool> {
        self.inputs.get(step)?.get(position).map(|bit| *bit)
    }

    /// The value of the latch at a position, or `None` if there is no such step or latch.
    pub fn latch(&self, step: usize, position: usize) -> Option<bool> {
        self.states().get(step)?.get(position).map(|bit| *bit)
    }

    /// The value of the first signal with this name, or `None` if there is no such step or signal.
    ///
    /// Symbols are understood as Yosys writes them: a latch named `!a b` answers to `b` and, inverted, to `a`, and an
    /// input named `init:b` gives `b` its value at step 0.
    pub fn value(&self, step: usize, name: &str) -> Option<bool> {
        let likely = self.aig.names().filter(|(_, symbol)| symbol.contains(name));
        let aliases = likely.flat_map(|(signal, _)| self.aig.aliases(signal).map(move |at| (signal, at)));
        let mut found = aliases.filter(|(_, alias)| alias.name == name && (step == 0 || !alias.initial));
        let (signal, inverted) = match found.next() {
            Some((signal, alias)) => (signal, alias.inverted),
            None => (self.aig.names().find(|(_, symbol)| *symbol == name)?.0, false),
        };
        let value = match signal {
            Signal::Input(position) => self.input(step, position),
            Signal::Latch(position) => self.latch(step, position),
            other => self.evaluate(step, self.aig.lit(other)?),
        };
        value.map(|value| value != inverted)
    }

    /// The value of any literal, or `None` if there is no such step or node. Each call simulates the step.
    pub fn evaluate(&self, step: usize, lit: Lit) -> Option<bool> {
        self.aig.node(lit.node())?;
        let mut evaluator = Evaluator::new(&self.aig);
        evaluator.step(self.states().get(step)?, &self.inputs[step]);
        Some(evaluator.get(lit))
    }
}

impl fmt::Debug for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Trace");
        fields.field("property", &self.property).field("depth", &self.depth());
        if let Some(step) = self.loop_start {
            fields.field("loop_start", &step);
        }
        fields.finish_non_exhaustive()
    }
}
