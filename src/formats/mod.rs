//! The files that circuits come from and go to: AIGER, and the map file of Yosys.
//!
//! [`Aig::from_path`](crate::Aig::from_path) reads a circuit, and [`Aig::write_binary`](crate::Aig::write_binary)
//! writes one. [`ReadOptions`] reads under other limits, and [`YosysMap`] adds the names from the Verilog.

mod aiger;
#[cfg(feature = "compress")]
mod compress;
mod options;
mod read;
pub(crate) mod text;
mod yosys_map;

pub use options::ReadOptions;
pub use yosys_map::YosysMap;
