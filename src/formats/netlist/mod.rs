//! The JSON netlist of Yosys.
//!
//! | step | in |
//! |---|---|
//! | parse the file, and dissolve the modules into one list of cells | `json`, `hierarchy` |
//! | rewrite the rarer cells into simpler ones | `lower` and `lower_memory`, with `rewriter` |
//! | turn the cells into gates between the registers | `logic` and `wiring`, with `gates`, `operators`, `case`, `registers`, `memory`, `checks` |
//! | follow the clock through one cycle | `clock`, `cycle` |
//! | drop what nothing reads, and name the rest | `prune`, `unobservable`, `assemble`, `naming` |

mod assemble;
mod branches;
mod case;
mod cell;
mod checks;
mod clock;
mod constants;
mod cycle;
mod declared;
mod error;
mod gates;
mod hierarchy;
pub(super) mod json;
mod logic;
mod lower;
mod lower_memory;
mod memory;
mod memory_writes;
mod naming;
mod operators;
mod prune;
mod registers;
mod rewriter;
mod supplies;
mod unknown;
mod unobservable;
mod wiring;

use std::path::{Path, PathBuf};

pub(super) use self::checks::INSTANCE;
pub(super) use self::declared::identifier_length;
pub(super) use self::error::{Limit, Problem};
pub use self::error::{NetlistError, NetlistErrorKind};
pub(super) use self::hierarchy::{LIBRARY, WRAPPER, parameters_of_top};
pub(super) use self::logic::REGISTER;
use super::liberty::Library;
use super::{ReadOptions, text};
use crate::design::Design;
use crate::sat::Stop;

/// How a netlist of Yosys's `write_json` is read.
///
/// It may keep its hierarchy, and have word-level cells, gates, or the cells of a [library](Netlist::with_liberty).
/// Yosys must have run `hierarchy` and `proc`.
///
/// ```
/// use fraig_bmc::formats::Netlist;
///
/// let design = Netlist::new().read_bytes(br#"{"modules": {"inverter": {
///     "ports": {"a": {"direction": "input", "bits": [2]}, "y": {"direction": "output", "bits": [3]}},
///     "cells": {"gate": {"type": "$_NOT_", "connections": {"A": [2], "Y": [3]}}}
/// }}}"#)?;
/// assert_eq!(design.aig().outputs(), [!design.aig().inputs()[0]]);
/// # Ok::<(), fraig_bmc::formats::NetlistError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Netlist {
    pub(super) top: Option<String>,
    pub(super) clock: Option<String>,
    pub(super) limits: ReadOptions,
    pub(super) stop: Stop,
    pub(super) libraries: Vec<PathBuf>,
    /// The library cells that can drive `z`, which an older Yosys reads as if they always drove.
    pub(super) tri_states: Vec<String>,
}

impl Netlist {
    /// With the default limits, for a netlist that has one top module.
    pub fn new() -> Netlist {
        Netlist::default()
    }

    /// Names the top module.
    #[must_use]
    pub fn with_top(self, module: impl Into<String>) -> Netlist {
        Netlist { top: Some(module.into()), ..self }
    }

    /// Names the input that is the clock. That is needed only if every register is behind a clock gate.
    #[must_use]
    pub fn with_clock(self, input: impl Into<String>) -> Netlist {
        Netlist { clock: Some(input.into()), ..self }
    }

    /// Adds a Liberty file, which describes the cells that the netlist uses without defining them.
    ///
    /// With the feature `compress` it may be packed by gzip or xz. Of two cells with one name, the later one counts.
    #[must_use]
    pub fn with_liberty(mut self, path: impl AsRef<Path>) -> Netlist {
        self.libraries.push(path.as_ref().to_owned());
        self
    }

    /// Sets the limits, and the name by which errors refer to the input.
    #[must_use]
    pub fn with_limits(self, limits: ReadOptions) -> Netlist {
        Netlist { limits, ..self }
    }

    /// Gives up with [`NetlistErrorKind::Stopped`] at a deadline or on cancelling. That also ends Yosys.
    #[must_use]
    pub fn with_stop(self, stop: Stop) -> Netlist {
        Netlist { stop, ..self }
    }

    /// Whether a file that starts with these bytes is JSON, and so no other format that this crate reads.
    pub fn recognises(head: &[u8]) -> bool {
        #[cfg(feature = "compress")]
        let unpacked = super::compress::unpack_head(head, 1 << 16);
        #[cfg(feature = "compress")]
        let head = unpacked.as_deref().unwrap_or(head);
        text::decode(head).trim_ascii_start().starts_with(b"{")
    }

    /// Reads a file. With the feature `compress` it may be packed by gzip or xz.
    ///
    /// # Errors
    /// The file cannot be read, is malformed, is over a limit, or has something that cannot be modelled.
    pub fn read_path(&self, path: impl AsRef<Path>) -> Result<Design, NetlistError> {
        let source = self.limits.source.clone().unwrap_or_else(|| path.as_ref().display().to_string());
        let bytes = std::fs::read(path).map_err(|error| Problem::Io(error).in_file(Some(&source)))?;
        self.clone().with_limits(self.limits.clone().with_source(source)).read_bytes(&bytes)
    }

    /// As [`Netlist::read_path`], from the file's content.
    pub fn read_bytes(&self, bytes: &[u8]) -> Result<Design, NetlistError> {
        let mut design = self.translate(bytes).map_err(|problem| problem.in_file(self.limits.source.as_deref()))?;
        design.aig = design.aig.with_source(self.limits.source.clone());
        Ok(design)
    }

    fn translate(&self, bytes: &[u8]) -> Result<Design, Problem> {
        #[cfg(feature = "compress")]
        let unpacked = super::compress::unpack(bytes, self.limits.max_decompressed_bytes, |_| Ok(()))
            .map_err(|error| Problem::Malformed(error.to_string()))?;
        #[cfg(feature = "compress")]
        let bytes = unpacked.as_deref().unwrap_or(bytes);

        self.model(&json::parse(bytes)?)
    }

    fn limit(&self) -> Limit<'_> {
        Limit { size: self.limits.max_nodes, stop: &self.stop }
    }

    /// Reads the Liberty files.
    pub(super) fn library(&self) -> Result<Library, Problem> {
        Library::read(&self.libraries, self.limits.max_decompressed_bytes, self.limit())
    }

    /// The design in a parsed netlist.
    pub(super) fn model(&self, file: &json::File) -> Result<Design, Problem> {
        self.model_with(file, &self.library()?)
    }

    /// As [`Netlist::model`], with a library that is already read.
    pub(super) fn model_with(&self, file: &json::File, library: &Library) -> Result<Design, Problem> {
        let limit = self.limit();
        let mut flat = hierarchy::flatten(file, self.top.as_deref(), library, &self.tri_states, limit)?;
        lower::lower(&mut flat, limit)?;
        let logic = match logic::translate(&flat, limit) {
            Err(Problem::Loop(_)) => {
                lower::split(&mut flat, limit)?;
                constants::propagate(&mut flat);
                logic::translate(&flat, limit)?
            }
            result => result?,
        };
        let clock = clock::find(&logic, self.clock.as_deref())?;
        let cycle = cycle::follow(&logic, &clock, limit)?;
        Ok(assemble::design(flat.top, &logic, &clock, cycle))
    }
}
