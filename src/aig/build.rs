//! Building a circuit in code.

use super::circuit::{MAX_NODES, Packed};
use super::{Aig, Latch, Lit, Node, Property, Reset, Signal};

impl Aig {
    /// Adds an input.
    pub fn input(&mut self) -> Lit {
        let Some(lit) = self.push(Node::Input(self.inputs.len() as u32)) else { return Lit::FALSE };
        self.inputs.push(lit);
        lit
    }

    /// Adds an input with a name.
    pub fn named_input(&mut self, name: impl AsRef<str>) -> Lit {
        let (signal, lit) = (Signal::Input(self.inputs.len()), self.input());
        self.set_name(signal, name);
        lit
    }

    /// Adds a latch. It keeps its value until [`Aig::set_next`] says otherwise.
    pub fn latch(&mut self, reset: Reset) -> Lit {
        let reset = self.reset_lit(reset);
        let Some(lit) = self.push(Node::Latch(self.latches.len() as u32)) else { return Lit::FALSE };
        self.latches.push(Latch { lit, next: lit, reset: reset.unwrap_or(lit) });
        lit
    }

    /// Adds a latch with a name.
    pub fn named_latch(&mut self, name: impl AsRef<str>, reset: Reset) -> Lit {
        let (signal, lit) = (Signal::Latch(self.latches.len()), self.latch(reset));
        self.set_name(signal, name);
        lit
    }

    /// Sets what a latch holds at the next step. `latch` is the literal that [`Aig::latch`] returned.
    pub fn set_next(&mut self, latch: Lit, next: Lit) {
        let next = self.own(next);
        if let Some(latch) = self.latch_mut(latch) {
            latch.next = next;
        }
    }

    /// Sets what a latch holds at step 0. As in AIGER, a reset to the latch itself leaves it free.
    pub fn set_reset(&mut self, latch: Lit, reset: Reset) {
        let reset = self.reset_lit(reset);
        if let Some(latch) = self.latch_mut(latch) {
            latch.reset = reset.unwrap_or(latch.lit);
        }
    }

    /// `a` and `b`. Makes no gate if the result is trivial, or if the same gate was built before.
    pub fn and(&mut self, a: Lit, b: Lit) -> Lit {
        let (low, high) = (self.own(a.min(b)), self.own(a.max(b)));
        if low == Lit::FALSE || high == Lit::FALSE || low == !high {
            return Lit::FALSE;
        }
        if low == Lit::TRUE || low == high {
            return high;
        }
        if let Some(&gate) = self.hashed.get(&(high, low)) {
            return gate;
        }
        let Some(gate) = self.push(Node::And(high, low)) else { return Lit::FALSE };
        self.hashed.insert((high, low), gate);
        gate
    }

    /// `a` or `b`.
    pub fn or(&mut self, a: Lit, b: Lit) -> Lit {
        !self.and(!a, !b)
    }

    /// Whether `a` and `b` differ.
    pub fn xor(&mut self, a: Lit, b: Lit) -> Lit {
        // One form for all polarities and orders, so that they share their gates.
        let (low, high) = (Lit::new(a.min(b).node(), false), Lit::new(a.max(b).node(), false));
        self.mux(low, !high, high) ^ (a.is_negated() != b.is_negated())
    }

    /// `then` if `select` holds, else `otherwise`.
    pub fn mux(&mut self, select: Lit, then: Lit, otherwise: Lit) -> Lit {
        let select = self.own(select);
        if then == otherwise {
            return self.own(then);
        }
        let (then, otherwise) = (self.and(select, then), self.and(!select, otherwise));
        self.or(then, otherwise)
    }

    /// Whether all of `lits` hold, as a balanced tree. True for none.
    pub fn and_all(&mut self, lits: impl IntoIterator<Item = Lit>) -> Lit {
        let mut layer: Vec<Lit> = lits.into_iter().collect();
        while layer.len() > 1 {
            layer = layer.chunks(2).map(|pair| self.and(pair[0], pair[pair.len() - 1])).collect();
        }
        layer.first().map_or(Lit::TRUE, |&lit| self.own(lit))
    }

    /// Whether any of `lits` holds, as a balanced tree. False for none.
    pub fn or_all(&mut self, lits: impl IntoIterator<Item = Lit>) -> Lit {
        !self.and_all(lits.into_iter().map(|lit| !lit))
    }

    /// Adds an output.
    pub fn add_output(&mut self, lit: Lit) -> Signal {
        Signal::Output(append(self.own(lit), &mut self.outputs))
    }

    /// Adds a safety property: `lit` must never hold.
    pub fn add_bad(&mut self, lit: Lit) -> Property {
        Property::Bad(append(self.own(lit), &mut self.bads))
    }

    /// Assumes that `lit` holds at every step up to and including a failing one.
    pub fn add_constraint(&mut self, lit: Lit) -> Signal {
        Signal::Constraint(append(self.own(lit), &mut self.constraints))
    }

    /// Adds a justice property: there must be no fair run on which each of `lits` holds infinitely often.
    pub fn add_justice(&mut self, lits: impl IntoIterator<Item = Lit>) -> Property {
        Property::Justice(append(lits.into_iter().map(|lit| self.own(lit)).collect(), &mut self.justice))
    }

    /// Counts a run as fair only if `lit` holds infinitely often.
    pub fn add_fairness(&mut self, lit: Lit) -> Signal {
        Signal::Fairness(append(self.own(lit), &mut self.fairness))
    }

    /// Names a signal or a property. An empty name removes the name.
    ///
    /// Line breaks become spaces, and blanks at either end are dropped, since a file could not hold them.
    pub fn set_name(&mut self, signal: impl Into<Signal>, name: impl AsRef<str>) {
        let (signal, name) = (self.resolve(signal.into()), name.as_ref().trim_ascii());
        if !self.has(signal) {
            self.misuse.get_or_insert_with(|| format!("there is no signal {signal} to take the name {name:?}"));
        } else if name.is_empty() {
            self.names.remove(&signal);
        } else {
            self.names.insert(signal, name.replace(['\n', '\r'], " ").into());
        }
    }

    /// Sets the name by which errors refer to the circuit.
    pub fn set_source(&mut self, source: impl Into<String>) {
        self.source = Some(source.into());
    }

    fn push(&mut self, node: Node) -> Option<Lit> {
        if self.nodes.len() >= MAX_NODES {
            self.misuse.get_or_insert_with(|| format!("a circuit holds at most {MAX_NODES} nodes"));
            return None;
        }
        Some(Lit::new(append(Packed::new(node), &mut self.nodes) as u32, false))
    }

    /// `lit`, or a harmless stand-in if it cannot be from this circuit.
    fn own(&mut self, lit: Lit) -> Lit {
        if lit.index() < self.nodes.len() {
            return lit;
        }
        self.misuse.get_or_insert_with(|| format!("the literal {lit:?} does not belong to this circuit"));
        Lit::FALSE
    }

    fn reset_lit(&mut self, reset: Reset) -> Option<Lit> {
        match reset {
            Reset::Zero => Some(Lit::FALSE),
            Reset::One => Some(Lit::TRUE),
            Reset::Free => None,
            Reset::Function(lit) => Some(self.own(lit)),
        }
    }

    fn latch_mut(&mut self, lit: Lit) -> Option<&mut Latch> {
        match self.node(lit.node()) {
            Some(Node::Latch(position)) if !lit.is_negated() => self.latches.get_mut(position as usize),
            _ => {
                self.misuse.get_or_insert_with(|| format!("the literal {lit:?} is not a latch of this circuit"));
                None
            }
        }
    }
}

/// Returns the position of the new item.
fn append<T>(item: T, list: &mut Vec<T>) -> usize {
    list.push(item);
    list.len() - 1
}
