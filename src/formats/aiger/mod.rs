//! AIGER 1.9, binary and ASCII.

mod header;
mod parse;
mod renumber;
mod write;

pub(super) use header::Header;
pub(super) use parse::parse;
