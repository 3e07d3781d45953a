//! The files that circuits come from and go to: AIGER, BTOR2, Verilog, and the netlist and the map file of Yosys.
//!
//! [`Aig::from_path`](crate::Aig::from_path) reads a circuit, and [`Aig::write_binary`](crate::Aig::write_binary)
//! writes one. [`ReadOptions`] reads under other limits, and [`YosysMap`] adds the names from the Verilog. With the
//! feature `yosys`, `Netlist` and `Verilog` read a [`Design`](crate::Design).

mod aiger;
mod btor2;
#[cfg(feature = "compress")]
mod compress;
#[cfg(feature = "yosys")]
mod liberty;
#[cfg(feature = "yosys")]
mod netlist;
mod options;
mod read;
pub(crate) mod text;
#[cfg(feature = "yosys")]
mod verilog;
mod yosys_map;

#[cfg(feature = "yosys")]
pub use crate::design::Frontend;
#[cfg(feature = "yosys")]
pub use netlist::{Netlist, NetlistError, NetlistErrorKind};
pub use options::ReadOptions;
#[cfg(feature = "yosys")]
pub use verilog::Verilog;
pub use yosys_map::YosysMap;
