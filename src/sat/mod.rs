//! SAT solvers behind one trait, [`SatBackend`].

mod answer;
mod backend;
#[cfg(feature = "cadical")]
mod cadical;
#[cfg(feature = "cadical")]
mod default;
mod error;
mod guarded;
mod limits;
mod lit;

pub use self::answer::{Answer, Model};
pub use self::backend::SatBackend;
#[cfg(feature = "cadical")]
pub use self::cadical::{Cadical, CadicalConfig};
#[cfg(feature = "cadical")]
pub use self::default::DefaultBackend;
pub use self::error::Error;
pub(crate) use self::guarded::Guarded;
pub use self::limits::{CancelHandle, Limits, Stop};
pub use self::lit::Lit;
