//! A circuit, with what its source says about it and AIGER cannot hold.
//!
//! A [`Design`] comes from a Yosys netlist or from Verilog, with the feature `yosys`, or from any [`Aig`]. The
//! [miters](crate::miter) ask their questions about it.

mod initial;
mod net;
mod note;
mod reading;

use std::collections::BTreeMap;

pub use self::net::Net;
pub use self::note::Note;
pub use self::reading::Frontend;
pub(crate) use self::reading::Reading;
use crate::aig::{Aig, Lit, Signal};

/// A circuit with the names of its nets, its clock, its undefined values and the places of its assertions.
///
/// One step is one cycle of the clock, from a rising edge to the next. Inputs keep their values for the whole step.
#[derive(Clone, Debug, Default)]
pub struct Design {
    pub(crate) aig: Aig,
    /// Sorted by name.
    pub(crate) nets: Vec<Net>,
    /// The assertions and assumptions that are about step 0 alone, so that a reset must not put them off.
    pub(crate) initial_checks: Vec<Signal>,
    /// What only a netlist has.
    pub(crate) details: Option<Details>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Details {
    pub top: String,
    /// One for each latch.
    pub registers: Vec<Register>,
    pub undefined: Vec<Lit>,
    pub clock: Option<Lit>,
    pub covers: Vec<(String, Lit)>,
    pub locations: BTreeMap<Signal, String>,
    pub notes: Vec<Note>,
    pub reading: Option<Reading>,
}

/// One bit of a register.
#[derive(Clone, Debug)]
pub(crate) struct Register {
    /// Of all its names, the one under which it is declared, as far as the netlist tells.
    pub name: Option<String>,
    /// What the logic reads. It is not the latch while an asynchronous reset is active.
    pub value: Lit,
}

impl From<Aig> for Design {
    fn from(aig: Aig) -> Design {
        let net = |(name, bits): &(String, Vec<Lit>)| Net {
            name: name.clone(),
            bits: bits.clone(),
            offset: 0,
            is_ascending: false,
            is_signed: false,
        };
        let nets = aig.wires().into_iter().flat_map(|wires| &wires.nets).map(net).collect();
        Design { nets, initial_checks: initial::checks(&aig), aig, details: None }
    }
}

impl Design {
    /// The circuit. Assertions are its bad states, and assumptions its constraints.
    ///
    /// As in AIGER, [`Bmc`](crate::Bmc) takes the outputs for properties if there is no bad state.
    /// [`Miter::check`](crate::miter::Miter::check) never does so for a netlist.
    pub fn aig(&self) -> &Aig {
        &self.aig
    }

    /// The circuit alone.
    pub fn into_aig(self) -> Aig {
        self.aig
    }

    /// The name of the top module. A design made from an [`Aig`] has none.
    pub fn top(&self) -> Option<&str> {
        self.details.as_ref().map(|details| details.top.as_str())
    }

    /// Every named net of every module, sorted by name. Those of a BTOR2 file are its named lines, and AIGER has none.
    pub fn nets(&self) -> &[Net] {
        &self.nets
    }

    /// The net of this name, such as `cpu.pc`.
    pub fn net(&self, name: &str) -> Option<&Net> {
        let nets = self.nets();
        nets.binary_search_by(|net| net.name().cmp(name)).ok().map(|at| &nets[at])
    }

    /// The input that is the clock. Where a net depends on it, it selects the half of the step that the net shows.
    pub fn clock(&self) -> Option<Lit> {
        self.details.as_ref()?.clock
    }

    /// The inputs that stand for undefined values: an `x`, a net without a driver, or a read beyond a range.
    pub fn undefined(&self) -> &[Lit] {
        self.details.as_ref().map_or(&[], |details| &details.undefined)
    }

    /// The name of each `cover` statement, and the literal that holds when it is reached.
    pub fn covers(&self) -> &[(String, Lit)] {
        self.details.as_ref().map_or(&[], |details| &details.covers)
    }

    /// The file and line of an assertion or an assumption, such as `fifo.sv:12`.
    pub fn location(&self, signal: impl Into<Signal>) -> Option<&str> {
        self.details.as_ref()?.locations.get(&signal.into()).map(String::as_str)
    }

    /// What the model takes for granted about this design.
    pub fn notes(&self) -> &[Note] {
        self.details.as_ref().map_or(&[], |details| &details.notes)
    }

    pub(crate) fn is_initial_check(&self, signal: Signal) -> bool {
        self.initial_checks.contains(&signal)
    }

    /// What a netlist knows of the latch at this position.
    pub(crate) fn register(&self, position: usize) -> Option<&Register> {
        self.details.as_ref()?.registers.get(position)
    }
}
