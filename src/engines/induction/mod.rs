//! Induction.

pub(crate) mod attempts;
mod delays;
mod explorer;
mod partition;
mod round;
mod speculation;
