//! A circuit, with what its source says about it and AIGER cannot hold.
//!
//! A [`Design`] comes from a Yosys netlist or from Verilog, with the feature `yosys`, or from any [`Aig`]. The
//! [miters](crate::miter) ask their questions about it.

mod initial;
mod net;
mod note;
mod origin;
mod reach;
mod reading;
pub(crate) mod shape;

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

pub use self::net::Net;
pub(crate) use self::net::{is_identifier, split_path, without_indices};
pub use self::note::Note;
pub(crate) use self::origin::{Branch, Cause, Origin};
pub(crate) use self::reach::{reached, readers};
pub use self::reading::Frontend;
pub(crate) use self::reading::Reading;
use self::shape::{Array, Shape};
use crate::aig::symbol::split_index;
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
    pub(crate) initial_checks: BTreeSet<Signal>,
    /// What only a netlist has.
    pub(crate) details: Option<Details>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Details {
    pub top: String,
    /// One for each latch.
    pub registers: Vec<Register>,
    pub undefined: Vec<Lit>,
    /// One for each of `undefined`.
    pub origins: Vec<Origin>,
    pub branches: Vec<Branch>,
    pub arrays: BTreeMap<String, Array>,
    pub clock: Option<Lit>,
    /// The positions of the inputs that feed nothing but power pins, in order.
    pub supplies: Vec<usize>,
    pub covers: Vec<(String, Lit)>,
    pub locations: BTreeMap<Signal, String>,
    pub notes: Vec<Note>,
    pub reading: Option<Reading>,
    /// The Liberty files, with those that they include.
    pub libraries: Vec<PathBuf>,
}

impl Details {
    /// The undefined inputs that the designer has left open. Those of nets without a driver are not among them.
    pub fn left_open(&self) -> impl Iterator<Item = Lit> {
        let all = self.undefined.iter().zip(&self.origins);
        all.filter(|(_, origin)| origin.cause != Cause::Undriven).map(|(&input, _)| input)
    }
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
        let net = |(name, bits): &(String, Vec<Lit>)| Net::new(name.clone(), bits.clone());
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

    /// Every named net of every module, sorted by name. An unpacked array has one for each element, as `grid[1][0]`.
    ///
    /// Those of a BTOR2 file are its named lines, and AIGER has none.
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

    /// What read its Verilog. A design from another format has none.
    pub fn frontend(&self) -> Option<Frontend> {
        Some(self.details.as_ref()?.reading.as_ref()?.frontend)
    }

    /// Every file that its Verilog was read from: file lists, sources, headers, memory images and libraries. A JSON
    /// netlist has its Liberty files here.
    pub fn files(&self) -> &[PathBuf] {
        let Some(details) = &self.details else { return &[] };
        details.reading.as_ref().map_or(&details.libraries, |reading| &reading.files)
    }

    /// What the model takes for granted about this design.
    pub fn notes(&self) -> &[Note] {
        self.details.as_ref().map_or(&[], |details| &details.notes)
    }

    /// The nets of this name. An escaped name with a dot may be that of a net in a scope too.
    pub(crate) fn nets_named(&self, name: &str) -> &[Net] {
        let nets = self.nets_starting_with(name);
        &nets[..nets.partition_point(|net| net.name() == name)]
    }

    pub(crate) fn nets_starting_with(&self, start: &str) -> &[Net] {
        let nets = &self.nets[self.nets.partition_point(|net| net.name() < start)..];
        &nets[..nets.partition_point(|net| net.name().starts_with(start))]
    }

    /// The nets of this name, or else those of which it names a bit or a part.
    pub(crate) fn nets_of(&self, name: &str) -> &[Net] {
        let names = std::iter::successors(Some(name), |name| Some(split_index(name)?.0));
        names.map(|name| self.nets_named(name)).find(|nets| !nets.is_empty()).unwrap_or_default()
    }

    /// The variables that have unpacked dimensions or several packed ones, by name.
    pub(crate) fn arrays(&self) -> impl Iterator<Item = (&str, &Array)> {
        self.details.iter().flat_map(|details| &details.arrays).map(|(name, array)| (name.as_str(), array))
    }

    /// The declared dimensions of an array.
    pub(crate) fn shape(&self, name: &str) -> Option<&Shape> {
        self.details.as_ref()?.arrays.get(name)?.shape.as_ref()
    }

    /// Whether this is an array whose dimensions the netlist does not tell.
    pub(crate) fn has_unknown_shape(&self, name: &str) -> bool {
        self.details.as_ref().and_then(|details| details.arrays.get(name)).is_some_and(|array| array.shape.is_none())
    }

    /// Each undefined input, with where it comes from.
    pub(crate) fn origins(&self) -> impl Iterator<Item = (Lit, &Origin)> {
        self.details.iter().flat_map(|details| details.undefined.iter().copied().zip(&details.origins))
    }

    /// The inputs for the values that the designer has left open.
    pub(crate) fn left_open(&self) -> impl Iterator<Item = Lit> {
        self.details.iter().flat_map(Details::left_open)
    }

    /// The inputs for the nets that have no driver.
    pub(crate) fn undriven(&self) -> impl Iterator<Item = (Lit, &Origin)> {
        self.origins().filter(|(_, origin)| origin.cause == Cause::Undriven)
    }

    /// The branches that a value which is [left open](Design::left_open) can decide.
    pub(crate) fn branches(&self) -> &[Branch] {
        self.details.as_ref().map_or(&[], |details| &details.branches)
    }

    /// Whether this is an input that feeds nothing but power pins.
    pub(crate) fn is_supply(&self, signal: Signal) -> bool {
        let supplies = self.details.as_ref().map_or(&[][..], |details| &details.supplies);
        matches!(signal, Signal::Input(position) if supplies.binary_search(&position).is_ok())
    }

    pub(crate) fn is_initial_check(&self, signal: Signal) -> bool {
        self.initial_checks.contains(&signal)
    }

    /// What a netlist knows of the latch at this position.
    pub(crate) fn register(&self, position: usize) -> Option<&Register> {
        self.details.as_ref()?.registers.get(position)
    }
}
