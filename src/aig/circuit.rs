//! The circuit's data, and the methods that look at it.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::origin::Origin;
use super::{Error, ErrorKind, Lit, Property, Signal};

/// The most nodes in a circuit. The literals above them are free to serve as tags.
pub(crate) const MAX_NODES: usize = (1 << 31) - 1;

/// What a node is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// The constant, which is node 0.
    False,
    /// The input at this position.
    Input(u32),
    /// The latch at this position.
    Latch(u32),
    /// A gate. Both fanins have smaller indices than the gate.
    And(Lit, Lit),
}

/// A [`Node`] in eight bytes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Packed(u32, u32);

impl Packed {
    const PORT: u32 = u32::MAX;
    const STATE: u32 = u32::MAX - 1;

    #[inline]
    pub(super) fn new(node: Node) -> Packed {
        match node {
            Node::False => Packed(Packed::PORT, u32::MAX),
            Node::Input(position) => Packed(Packed::PORT, position),
            Node::Latch(position) => Packed(Packed::STATE, position),
            Node::And(a, b) => Packed(a.code(), b.code()),
        }
    }

    #[inline]
    fn get(self) -> Node {
        match self {
            Packed(Packed::PORT, u32::MAX) => Node::False,
            Packed(Packed::PORT, position) => Node::Input(position),
            Packed(Packed::STATE, position) => Node::Latch(position),
            Packed(a, b) => Node::And(Lit::from_code(a), Lit::from_code(b)),
        }
    }
}

/// The value of a latch at step 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Reset {
    /// 0.
    #[default]
    Zero,
    /// 1.
    One,
    /// Either value.
    Free,
    /// The value that this literal has at step 0.
    Function(Lit),
}

impl Reset {
    /// The literal that gives the first value, unless that is free.
    pub fn value(self) -> Option<Lit> {
        match self {
            Reset::Zero => Some(Lit::FALSE),
            Reset::One => Some(Lit::TRUE),
            Reset::Free => None,
            Reset::Function(lit) => Some(lit),
        }
    }
}

/// One bit of state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Latch {
    pub(super) lit: Lit,
    pub(super) next: Lit,
    /// As in AIGER: the latch's own literal stands for a free value.
    pub(super) reset: Lit,
}

impl Latch {
    /// Its value at the current step.
    #[inline]
    pub fn lit(&self) -> Lit {
        self.lit
    }

    /// What it holds at the next step.
    #[inline]
    pub fn next(&self) -> Lit {
        self.next
    }

    /// What it holds at step 0.
    #[inline]
    pub fn reset(&self) -> Reset {
        match self.reset {
            Lit::FALSE => Reset::Zero,
            Lit::TRUE => Reset::One,
            lit if lit == self.lit => Reset::Free,
            lit => Reset::Function(lit),
        }
    }

    /// The reset as AIGER has it: the latch's own literal if it is free.
    pub(crate) fn reset_lit(&self) -> Lit {
        self.reset
    }
}

/// A sequential And-Inverter Graph with its properties, constraints and names: all that AIGER 1.9 can hold.
///
/// Read one with [`Aig::from_path`], or build one from [`Aig::new`]. The methods that build never panic: the first
/// bad argument is remembered, and [`Aig::validate`] and everything that checks or writes the circuit report it.
#[derive(Clone, Debug)]
pub struct Aig {
    pub(super) nodes: Vec<Packed>,
    pub(super) inputs: Vec<Lit>,
    pub(super) latches: Vec<Latch>,
    pub(super) outputs: Vec<Lit>,
    pub(super) bads: Vec<Lit>,
    pub(super) constraints: Vec<Lit>,
    pub(super) justice: Vec<Vec<Lit>>,
    pub(super) fairness: Vec<Lit>,
    pub(super) names: BTreeMap<Signal, Box<str>>,
    /// The gates built in code. Those from a file stay out, so that reading is fast and lean.
    pub(super) hashed: FxHashMap<(Lit, Lit), Lit>,
    pub(super) source: Option<String>,
    pub(super) origin: Option<Arc<Origin>>,
    pub(super) misuse: Option<String>,
}

impl Default for Aig {
    fn default() -> Aig {
        Aig::new()
    }
}

impl Aig {
    /// A circuit with nothing but the constant.
    pub fn new() -> Aig {
        Aig {
            nodes: vec![Packed::new(Node::False)],
            inputs: Vec::new(),
            latches: Vec::new(),
            outputs: Vec::new(),
            bads: Vec::new(),
            constraints: Vec::new(),
            justice: Vec::new(),
            fairness: Vec::new(),
            names: BTreeMap::new(),
            hashed: FxHashMap::default(),
            source: None,
            origin: None,
            misuse: None,
        }
    }

    /// The number of nodes: the constant, the inputs, the latches and the gates.
    #[inline]
    pub fn num_nodes(&self) -> usize {
        self.nodes.len()
    }

    /// The number of AND gates.
    pub fn num_gates(&self) -> usize {
        self.nodes.len() - 1 - self.inputs.len() - self.latches.len()
    }

    /// The node with this index.
    #[inline]
    pub fn node(&self, index: u32) -> Option<Node> {
        self.nodes.get(index as usize).map(|node| node.get())
    }

    /// All nodes by index, which puts each gate after its fanins.
    #[inline]
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = Node> + ExactSizeIterator + Clone {
        self.nodes.iter().map(|node| node.get())
    }

    /// The inputs by position.
    pub fn inputs(&self) -> &[Lit] {
        &self.inputs
    }

    /// The latches by position.
    pub fn latches(&self) -> &[Latch] {
        &self.latches
    }

    /// The outputs by position.
    pub fn outputs(&self) -> &[Lit] {
        &self.outputs
    }

    /// The bad states by position. See also [`Aig::safety`].
    pub fn bads(&self) -> &[Lit] {
        &self.bads
    }

    /// The literals that are assumed to hold from step 0 through the failing step.
    pub fn constraints(&self) -> &[Lit] {
        &self.constraints
    }

    /// The justice properties. One fails on a run on which each of its literals holds infinitely often.
    pub fn justice(&self) -> &[Vec<Lit>] {
        &self.justice
    }

    /// The literals that hold infinitely often on any run that counts against a justice property.
    pub fn fairness(&self) -> &[Lit] {
        &self.fairness
    }

    /// The literals that must never hold: the bad states, or the outputs if there is no bad state and no justice.
    /// The outputs of a BTOR2 file never count.
    pub fn safety(&self) -> &[Lit] {
        if self.outputs_are_properties() { &self.outputs } else { &self.bads }
    }

    /// All properties, those of safety first.
    pub fn properties(&self) -> impl Iterator<Item = Property> + use<> {
        (0..self.safety().len()).map(Property::Bad).chain((0..self.justice.len()).map(Property::Justice))
    }

    /// The literal of a signal. A justice property has no single one.
    pub fn lit(&self, signal: Signal) -> Option<Lit> {
        match signal {
            Signal::Input(position) => self.inputs.get(position).copied(),
            Signal::Latch(position) => self.latches.get(position).map(Latch::lit),
            Signal::Output(position) => self.outputs.get(position).copied(),
            Signal::Bad(position) => self.bads.get(position).copied(),
            Signal::Constraint(position) => self.constraints.get(position).copied(),
            Signal::Fairness(position) => self.fairness.get(position).copied(),
            Signal::Justice(_) => None,
        }
    }

    /// The name of a signal or a property.
    pub fn name(&self, signal: impl Into<Signal>) -> Option<&str> {
        self.names.get(&self.resolve(signal.into())).map(|name| &**name)
    }

    /// All signals that have a name, in the order of an AIGER file. Names can repeat.
    pub fn names(&self) -> impl Iterator<Item = (Signal, &str)> {
        self.names.iter().map(|(&signal, name)| (signal, &**name))
    }

    /// The name of the file that the circuit came from.
    pub fn source(&self) -> Option<&str> {
        self.source.as_deref()
    }

    /// Checks that the circuit means something.
    ///
    /// # Errors
    /// A method that builds the circuit was misused, or reset functions depend on each other in a cycle.
    pub fn validate(&self) -> Result<(), Error> {
        match &self.misuse {
            Some(cause) => Err(self.error(ErrorKind::Misuse(cause.clone()))),
            None => self.reset_order().map(drop),
        }
    }

    /// The literals of a property: one for safety, any number for justice.
    pub(crate) fn property_lits(&self, property: Property) -> Result<&[Lit], Error> {
        let lits = match property {
            Property::Bad(position) => self.safety().get(position).map(std::slice::from_ref),
            Property::Justice(position) => self.justice.get(position).map(Vec::as_slice),
        };
        let (safety, justice) = (self.safety().len(), self.justice.len());
        lits.ok_or_else(|| self.error(ErrorKind::UnknownProperty { property, safety, justice }))
    }

    pub(super) fn outputs_are_properties(&self) -> bool {
        self.bads.is_empty() && self.justice.is_empty() && !matches!(self.origin.as_deref(), Some(Origin::Btor2 { .. }))
    }

    /// Lets `b0` stand for output 0 where the outputs are the properties.
    pub(super) fn resolve(&self, signal: Signal) -> Signal {
        match signal {
            Signal::Bad(position) if self.outputs_are_properties() => Signal::Output(position),
            _ => signal,
        }
    }

    pub(crate) fn has(&self, signal: Signal) -> bool {
        match signal {
            Signal::Justice(position) => position < self.justice.len(),
            _ => self.lit(signal).is_some(),
        }
    }

    pub(super) fn error(&self, kind: ErrorKind) -> Error {
        Error::from(kind).in_file(self.source())
    }
}
