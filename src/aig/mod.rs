//! The sequential circuit: its literals, its signals and the builder.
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

mod build;
mod circuit;
mod cone;
mod embed;
mod error;
mod from_str;
mod lists;
mod lit;
mod liveness;
pub(crate) mod mux;
pub(crate) mod origin;
mod properties;
mod provenance;
mod signal;
pub(crate) mod symbol;
pub(crate) mod ternary;
pub(crate) mod words;

pub(crate) use circuit::MAX_NODES;
pub use circuit::{Aig, Latch, Node, Reset};
pub(crate) use cone::topological_order;
pub use error::{Error, ErrorKind, Position};
pub(crate) use lists::Lists;
pub use lit::Lit;
pub use signal::{Property, Signal};

// Released paths, which must keep working.
pub use crate::formats::{ReadOptions, YosysMap};
pub use crate::miter;
