//! How a design was read from Verilog.

use std::fmt;
use std::path::PathBuf;

/// The part of Yosys that reads Verilog.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Frontend {
    /// `read_slang` if this Yosys has it and it takes the sources, and otherwise `read_verilog`.
    #[default]
    Auto,
    /// `read_slang`, which follows the SystemVerilog standard. Yosys has it since 0.67.
    Slang,
    /// `read_verilog`, which also knows Yosys's own dialect. What it would misread is refused.
    Yosys,
}

impl fmt::Display for Frontend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Frontend::Auto => "auto",
            Frontend::Slang => "slang",
            Frontend::Yosys => "yosys",
        })
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Reading {
    /// The one that ran, which is never [`Frontend::Auto`].
    pub frontend: Frontend,
    pub files: Vec<PathBuf>,
}
