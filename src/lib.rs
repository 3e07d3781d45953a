//! Bounded model checking of And-Inverter Graphs that merges equivalent nodes while it unrolls.
//!
//! ```
//! # #[cfg(any(feature = "cadical", feature = "varisat", feature = "splr"))] {
//! use fraig_bmc::{Aig, Bmc, Verdict};
//!
//! let aig = Aig::from_path("examples/circuits/retimed.aag")?;
//! assert!(matches!(Bmc::new(aig).run(100)?.verdict(), Verdict::Proved));
//! # }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`Bmc`] is the checker. [`aig`] builds circuits, [`formats`] reads and writes them, and [`miter`] pairs them.
//! [`trace`] and [`certificate`] hold the evidence for a verdict. [`sat`] is the interface to solvers. [`unroll`],
//! [`sweep`], [`sim`], [`constraints`] and [`graph`] are the parts of the engine, and can be used on their own.
//!
//! | feature | adds |
//! |---|---|
//! | `cadical` (default) | the CaDiCaL solver, which needs a C++ compiler |
//! | `varisat`, `splr` | solvers in Rust; either alone is enough for `Bmc::new`. Splr is under the MPL-2.0 |
//! | `ipasir` | any IPASIR shared library, loaded at run time |
//! | `exec` | any program that reads DIMACS, as a solver |
//! | `rustsat` | the solvers of the RustSAT family, such as MiniSat and Glucose |
//! | `compress` | reading files packed by gzip or xz |
//! | `yosys` | reading Yosys's JSON netlist, and Verilog by running Yosys |
//! | `cli` | the `fraig-bmc` program, with all of the above but `rustsat` |

mod abstraction;
pub mod aig;
mod allowance;
mod bmc;
pub mod certificate;
mod cnf;
pub mod constraints;
pub mod design;
mod engines;
mod error;
mod facts;
pub mod formats;
mod frames;
pub mod graph;
mod halt;
mod luby;
pub mod miter;
mod plan;
#[cfg(any(feature = "exec", feature = "yosys"))]
mod process;
pub mod retention;
pub mod sat;
pub mod sim;
mod stop;
pub mod sweep;
pub mod trace;
mod tuning;
pub mod unroll;
#[cfg(any(feature = "exec", feature = "yosys"))]
#[doc(hidden)]
pub mod watchdog;
mod work;

pub use aig::Aig;
pub use bmc::{Bmc, Effort, Export, Outcome, Progress, PropertyOutcome, StopReason, Verdict};
pub use design::Design;
pub use engines::{AbstractionStats, Engine, Stats, Times, UnknownEngine};
pub use error::Error;
pub use halt::Halt;
pub use sat::{CancelHandle, SatBackend};
pub use unroll::Reduction;

#[cfg(all(doctest, feature = "cadical"))]
#[doc = include_str!("../README.md")]
struct Readme;

#[cfg(all(doctest, feature = "cadical"))]
#[doc = include_str!("../docs/library.md")]
struct LibraryPage;
