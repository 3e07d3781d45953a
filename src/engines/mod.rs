//! The engines.

pub(crate) mod cross_frame;
pub(crate) mod induction;
