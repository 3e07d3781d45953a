//! The result of rewriting.

use super::edits::Listing;
use crate::design::Note;
use crate::formats::netlist::Problem;
use crate::formats::verilog::text::Span;

/// What the rewriter has done, for those who read Yosys's answer.
#[derive(Default)]
pub(in crate::formats::verilog) struct Rewritten {
    pub listing: Listing,
    /// In the order of the sources.
    pub checks: Vec<CheckProbe>,
    /// The modules that a generate branch may leave out, each with the probe that shows that it did not.
    pub optional_modules: Vec<(String, String)>,
    /// A block with several asynchronous controls whose order could not be spelled out.
    pub unordered_resets: Option<usize>,
    /// Why the netlist must not be used if it is from an older `read_verilog`.
    pub refusal_if_old: Option<Problem>,
    pub notes: Vec<Note>,
}

/// A check in the sources, and how to know whether the netlist should have it.
pub(in crate::formats::verilog) struct CheckProbe {
    pub span: Span,
    pub keyword: usize,
    /// A label that Yosys was not given, since it could not give it to each copy of the check.
    pub label: Option<String>,
    /// The probe of its scope and that of its module. One in a package has neither.
    pub scope: Option<String>,
    pub module: Option<String>,
    pub is_conditional: bool,
}
