//! The terms of a question.

/// The environment of a design, and what counts as a difference.
///
/// ```
/// use fraig_bmc::miter::Options;
///
/// let options = Options::new().with_reset("!rst_n").with_ignored("debug").with_condition("data", "valid");
/// ```
///
/// Each `names` is a [list of names](super#names), and each `expression` an [expression](super#expressions).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Options {
    pub(super) reset: Option<String>,
    pub(super) reset_steps: usize,
    pub(super) assumptions: Vec<String>,
    pub(super) starts_at_zero: bool,
    pub(super) ignored: Vec<String>,
    pub(super) conditions: Vec<(String, String)>,
    pub(super) pairs: Vec<(String, String)>,
    pub(super) latency: usize,
}

impl Default for Options {
    fn default() -> Options {
        Options::new()
    }
}

impl Options {
    /// Any inputs from the first step on, and all outputs compared in every step.
    pub fn new() -> Options {
        let (reset, assumptions, ignored, conditions, pairs) = Default::default();
        Options { reset, reset_steps: 1, assumptions, starts_at_zero: false, ignored, conditions, pairs, latency: 0 }
    }

    /// The expression, such as `!rst_n`, holds in the first steps. Nothing is compared or assumed in them. Later it is free.
    #[must_use]
    pub fn with_reset(self, expression: impl Into<String>) -> Options {
        Options { reset: Some(expression.into()), ..self }
    }

    /// How many steps the reset lasts. The default is 1.
    #[must_use]
    pub fn with_reset_steps(self, steps: usize) -> Options {
        Options { reset_steps: steps, ..self }
    }

    /// Adds an expression that holds in every step after reset: in the first copy, and for information flow in both.
    #[must_use]
    pub fn with_assumption(mut self, expression: impl Into<String>) -> Options {
        self.assumptions.push(expression.into());
        self
    }

    /// Whether registers without a start value start at 0.
    #[must_use]
    pub fn with_zero_start(self, on: bool) -> Options {
        Options { starts_at_zero: on, ..self }
    }

    /// Adds outputs that are not compared, and need no partner. It may also name inputs that only one design has.
    #[must_use]
    pub fn with_ignored(mut self, names: impl Into<String>) -> Options {
        self.ignored.push(names.into());
        self
    }

    /// These outputs are compared only while the expression holds in the first copy.
    #[must_use]
    pub fn with_condition(mut self, names: impl Into<String>, expression: impl Into<String>) -> Options {
        self.conditions.push((names.into(), expression.into()));
        self
    }

    /// For equivalence: a port or a register has another name in the revised design.
    ///
    /// If both names end in `*`, all signals correspond whose names go on alike, as with `cpu.*` and `core.*`.
    #[must_use]
    pub fn with_pair(mut self, golden: impl Into<String>, revised: impl Into<String>) -> Options {
        self.pairs.push((golden.into(), revised.into()));
        self
    }

    /// For equivalence: the revised design answers this many steps later. A reset cancels the answers under way.
    #[must_use]
    pub fn with_latency(self, steps: usize) -> Options {
        Options { latency: steps, ..self }
    }
}
