//! Where the undefined values of a design come from, and the branches that they can decide.

use crate::aig::Lit;

/// Why a value is undefined.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(not(feature = "yosys"), expect(dead_code, reason = "only netlists have these"))]
pub(crate) enum Cause {
    /// The source says `x`, or leaves out the default of a `case` that it calls full.
    Explicit,
    BeyondRange,
    DivisionByZero,
    GapInTable,
    /// Several items of a parallel `case` hold, and disagree.
    OverlappingItems,
    /// Nothing drives the net. This alone is no choice of the designer's, so it excuses nothing.
    Undriven,
}

/// The source of one undefined input.
#[derive(Clone, Debug)]
pub(crate) struct Origin {
    pub cause: Cause,
    /// The file and line.
    pub location: Option<String>,
    /// The bit of a wire that has no driver. The wire may have no public name.
    pub name: Option<String>,
}

impl Origin {
    #[cfg(feature = "yosys")]
    pub fn new(cause: Cause, location: Option<String>) -> Origin {
        Origin { cause, location, name: None }
    }
}

/// The condition of an `if`, or an item of a `case`, that an undefined value can reach.
#[derive(Clone, Debug)]
pub(crate) struct Branch {
    pub select: Lit,
    /// The file and line.
    pub location: Option<String>,
}
