//! SAT solvers behind one trait, [`SatBackend`].
//!
//! | backend | feature | solver |
//! |---|---|---|
//! | `Cadical` | `cadical` (default) | CaDiCaL, in C++ |
//! | `Varisat` | `varisat` | Varisat, in Rust |
//! | `Splr` | `splr` | Splr, in Rust |
//! | `Ipasir` | `ipasir` | any IPASIR shared library |
//! | `Program` | `exec` | any program that reads DIMACS |
//! | `RustSat`, `RustSatOneShot` | `rustsat` | MiniSat, Glucose, Kissat or any other solver of the RustSAT family |
//! | [`AnyBackend`] | | one of these by name, or any value behind one type |
//! | [`OneShot`] | | your solver, if it has only a `solve(clauses)` |
//! | [`Recorder`] | | another backend, whose queries it writes to files |
//!
//! To add a solver, implement [`SatBackend`] and test it with [`conformance::check`].

mod answer;
mod any;
mod backend;
#[cfg(feature = "cadical")]
mod cadical;
pub mod conformance;
#[cfg(any(feature = "cadical", feature = "varisat", feature = "splr"))]
mod default;
mod error;
mod formula;
mod guarded;
#[cfg(feature = "ipasir")]
mod ipasir;
mod limits;
mod lit;
mod one_shot;
mod pigeonhole;
#[cfg(feature = "exec")]
mod program;
mod recorder;
#[cfg(feature = "rustsat")]
mod rustsat;
#[cfg(feature = "splr")]
mod splr;
#[cfg(feature = "varisat")]
mod varisat;

pub use self::answer::{Answer, Model};
pub use self::any::AnyBackend;
pub use self::backend::SatBackend;
#[cfg(feature = "cadical")]
pub use self::cadical::{Cadical, CadicalConfig};
#[cfg(any(feature = "cadical", feature = "varisat", feature = "splr"))]
pub use self::default::DefaultBackend;
pub use self::error::Error;
pub use self::formula::Formula;
pub(crate) use self::guarded::{Guarded, fresh, light};
#[cfg(feature = "ipasir")]
pub use self::ipasir::Ipasir;
pub use self::limits::Limits;
pub use self::lit::Lit;
pub use self::one_shot::{OneShot, OneShotSolver};
#[cfg(feature = "exec")]
pub use self::program::Program;
pub use self::recorder::Recorder;
#[cfg(feature = "rustsat")]
pub use self::rustsat::{RustSat, RustSatOneShot};
#[cfg(feature = "splr")]
pub use self::splr::{Splr, SplrSolver};
#[cfg(feature = "varisat")]
pub use self::varisat::Varisat;
pub use crate::stop::{CancelHandle, Stop};
