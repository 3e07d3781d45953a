//! The sequential circuit: literals, the builder, AIGER in and out, and miters.
//!
//! ```
//! use fraig_bmc::aig::{Aig, Reset};
//!
//! let mut aig = Aig::new();
//! let enable = aig.named_input("enable");
//! let toggle = aig.named_latch("toggle", Reset::Zero);
//! let next = aig.xor(toggle, enable);
//! aig.set_next(toggle, next);
//! aig.add_bad(toggle);
//!
//! let mut file = Vec::new();
//! aig.write_ascii(&mut file)?;
//! assert_eq!(Aig::from_bytes(&file)?.num_gates(), 3);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod aiger;
mod build;
mod circuit;
mod cone;
mod error;
mod lit;
mod liveness;
pub mod miter;
mod properties;
mod signal;
pub(crate) mod symbol;
pub(crate) mod ternary;
pub(crate) mod text;
mod yosys;

pub use aiger::ReadOptions;
pub use circuit::{Aig, Latch, Node, Reset};
pub use error::{Error, ErrorKind, Position};
pub use lit::Lit;
pub use signal::{Property, Signal};
pub use yosys::YosysMap;
