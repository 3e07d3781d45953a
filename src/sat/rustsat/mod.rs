//! The solvers of the RustSAT family.

mod convert;
mod incremental;
mod one_shot;

pub use self::incremental::RustSat;
pub use self::one_shot::RustSatOneShot;
