//! Commands with the flags, the output and the exit codes of other model checkers, as SymbiYosys runs them.
//!
//! None prints a status for a run that was stopped, since SymbiYosys may read even "unknown" as PASS.

pub mod aigbmc;
pub mod btormc;
mod checker;
pub mod ric3;
pub mod suprove;

/// The exit code for an error, and for a run that was stopped.
pub const FAILURE: u8 = 1;

/// The program acts as one of these if that is its name or its first argument.
pub const NAMES: [&str; 4] = ["aigbmc", "btormc", "rIC3", "suprove"];
