//! What a run found.

use std::fmt;
use std::time::Duration;

use crate::aig::Property;
use crate::engines::{Engine, Stats};
use crate::trace::Trace;

/// The answer of a run.
#[derive(Clone, Debug)]
pub enum Verdict {
    /// A property fails, and this counterexample has been replayed on the circuit. None is shorter, unless
    /// [any will do](super::Bmc::with_any_counterexample).
    Unsafe(Trace),
    /// Nothing fails up to and including the bound.
    Bounded,
    /// Nothing fails at any depth.
    Proved,
    /// The run ended before the bound.
    Unknown(StopReason),
}

impl Verdict {
    /// The counterexample, if there is one.
    pub fn trace(&self) -> Option<&Trace> {
        if let Verdict::Unsafe(trace) = self { Some(trace) } else { None }
    }
}

/// Prints `unsafe`, `bounded`, `proved` or `unknown`.
impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Verdict::Unsafe(_) => "unsafe",
            Verdict::Bounded => "bounded",
            Verdict::Proved => "proved",
            Verdict::Unknown(_) => "unknown",
        })
    }
}

/// Why a run ended early.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum StopReason {
    /// The timeout or the deadline passed.
    Timeout,
    /// The cancel handle was used.
    Cancelled,
    /// The memory limit was reached.
    Memory,
    /// The unrolled graph has no node indices left.
    Nodes,
    /// The solver gives up, whatever its budget.
    Solver,
}

impl fmt::Display for StopReason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            StopReason::Timeout => "the time ran out",
            StopReason::Cancelled => "the run was cancelled",
            StopReason::Memory => "the memory limit was reached",
            StopReason::Nodes => "the node indices ran out",
            StopReason::Solver => "the solver gave up",
        })
    }
}

/// The verdict of one property, where [each gets its own](super::Bmc::with_each_property).
#[derive(Clone, Debug)]
pub struct PropertyOutcome {
    pub(super) property: Property,
    pub(super) verdict: Verdict,
    pub(super) engine: Option<Engine>,
    pub(super) frames: usize,
    pub(super) fails_by: Option<Trace>,
    pub(super) is_certified: bool,
}

impl PropertyOutcome {
    /// Which property this is about.
    pub fn property(&self) -> Property {
        self.property
    }

    /// Its verdict.
    pub fn verdict(&self) -> &Verdict {
        &self.verdict
    }

    /// The engine that gave it, unless it is [`Verdict::Unknown`].
    pub fn engine(&self) -> Option<Engine> {
        self.engine
    }

    /// It does not fail in steps `0..frames`.
    pub fn frames(&self) -> usize {
        self.frames
    }

    /// Whether the verdict has a counterexample, and all shorter ones are ruled out.
    pub fn is_shortest(&self) -> bool {
        self.verdict.trace().is_some_and(|trace| trace.depth() == self.frames)
    }

    /// A counterexample that is not the verdict, as a shorter one is not ruled out yet.
    pub fn fails_by(&self) -> Option<&Trace> {
        self.fails_by.as_ref()
    }

    /// Whether it is proved, and its proof has [passed the check of a certificate](super::Bmc::with_certify_if_possible).
    pub fn is_certified(&self) -> bool {
        self.is_certified
    }
}

/// The result of [`Bmc::run`](super::Bmc::run).
#[derive(Clone, Debug)]
pub struct Outcome {
    pub(super) verdict: Verdict,
    pub(super) engine: Option<Engine>,
    pub(super) frames: usize,
    pub(super) fails_by: Option<Trace>,
    pub(super) properties: Vec<PropertyOutcome>,
    pub(super) unchecked: Vec<Property>,
    pub(super) is_certified: bool,
    pub(super) vacuous_from: Option<usize>,
    pub(super) feasible_frames: usize,
    pub(super) is_always_feasible: bool,
    pub(super) stats: Stats,
    pub(super) efforts: Vec<Effort>,
}

impl Outcome {
    /// The verdict on all properties together.
    ///
    /// Where each has its own, this is the shallowest failure found, or else the weakest of their verdicts.
    pub fn verdict(&self) -> &Verdict {
        &self.verdict
    }

    /// The engine that gave the verdict, unless that is [`Verdict::Unknown`].
    ///
    /// Where each property has its own, this is the engine of the first one with that verdict.
    pub fn engine(&self) -> Option<Engine> {
        self.engine
    }

    /// The number of steps cleared: no property fails in steps `0..frames`.
    pub fn frames(&self) -> usize {
        self.frames
    }

    /// Whether the verdict has a counterexample, and all shorter ones are ruled out for every property.
    pub fn is_shortest(&self) -> bool {
        self.verdict.trace().is_some_and(|trace| trace.depth() == self.frames)
    }

    /// The shortest known counterexample, if it is not the verdict because the steps before it are not all cleared.
    /// It has been replayed, so the circuit is unsafe.
    pub fn fails_by(&self) -> Option<&Trace> {
        self.fails_by.as_ref()
    }

    /// The verdict of each property, if [each gets its own](super::Bmc::with_each_property). Otherwise none.
    pub fn properties(&self) -> &[PropertyOutcome] {
        &self.properties
    }

    /// The properties of the circuit that the run left out. The verdict says nothing about them.
    pub fn unchecked(&self) -> &[Property] {
        &self.unchecked
    }

    /// Whether something is proved, and all that is [passed the check of its certificate](super::Bmc::with_certify).
    pub fn is_certified(&self) -> bool {
        self.is_certified
    }

    /// The first step through which no run meets the constraints. From there on every property passes, and means nothing.
    pub fn vacuous_from(&self) -> Option<usize> {
        self.vacuous_from
    }

    /// Some run is known to meet the constraints in steps `0..feasible_frames`.
    ///
    /// Where something is proved, this says how far the search for a dead end got, which may be far beyond
    /// [`Outcome::frames`]. Otherwise, and where [there can be no dead end](Outcome::is_always_feasible), it is counted
    /// up to those frames. It is less than them only for a vacuous run, or where that search was cut short.
    pub fn feasible_frames(&self) -> usize {
        self.feasible_frames
    }

    /// Whether some run is known to meet the constraints for ever, so that there is no dead end at any depth.
    ///
    /// That is known if there are no constraints, if they depend on no latch and can be met once, or if a run that
    /// meets them was seen to return to an earlier state.
    pub fn is_always_feasible(&self) -> bool {
        self.is_always_feasible
    }

    /// Counts and times, over all runs so far.
    pub fn stats(&self) -> &Stats {
        &self.stats
    }

    /// What each engine that took part has spent, over all runs so far.
    pub fn efforts(&self) -> &[Effort] {
        &self.efforts
    }
}

/// What one engine has spent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Effort {
    /// Which engine this is about.
    pub engine: Engine,
    /// The wall time of its turns, summed over the threads.
    pub time: Duration,
    /// The count by which turns are shared out. One unit is meant to take about a nanosecond.
    pub work: u64,
    /// Its calls of a SAT backend.
    pub sat_calls: u64,
    /// An estimate of the bytes that it holds.
    pub memory: usize,
}

/// What an [observer](super::Bmc::with_observer) is told.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The number of steps cleared for all properties that are still open.
    pub frames: usize,
    /// Counts and times so far.
    pub stats: Stats,
}
