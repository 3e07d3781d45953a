//! The BTOR2 witness format.

mod read;
mod write;

pub(super) use read::{read, recognises};
