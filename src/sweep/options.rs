//! What the sweeper may try, and how hard.

use crate::constraints::Source;
use crate::tuning::Tuning;

/// A way to prove two nodes equal. They are listed from the cheapest up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rung {
    /// The proof of the frame before, where all the gates that it read have repeated.
    Repeat,
    /// Truth tables over a common cut of up to eight leaves.
    Table,
    /// A small conflict-driven search on the graph itself.
    Search,
    /// The SAT backend on the last few frames, with older nodes left free.
    Window,
    /// The search and the backend on a window, with the merges of its earlier frames as premises.
    Premises,
    /// The SAT backend on the whole cone.
    Cone,
}

/// The sweeper's settings. None of them can change a verdict.
///
/// | setting | default | range | meaning |
/// |---|---|---|---|
/// | [`class_limit`](Self::with_class_limit) | 16 | 0 up | the candidates tried for one gate |
/// | [`simulation_words`](Self::with_simulation_words) | 2 | 1 to 64 | words of 256 runs from reset |
/// | [`window`](Self::with_window) | 1 | 0 to 16 | earlier frames in the first window, and in which partners are sought |
/// | [`widest_window`](Self::with_widest_window) | 8 | 0 up | earlier frames in the last window before the whole cone |
/// | [`conflicts`](Self::with_conflicts) | 1000 | 0 up | the budget of one call of the backend |
/// | [`rung`](Self::with_rung) | all on | | which proofs are tried |
/// | [`window_signatures`](Self::with_window_signatures) | on | | also simulate the window from arbitrary values |
/// | [`back_off`](Self::with_back_off) | on | | stop sweeping where it does not pay |
/// | [`source`](Self::with_source) | `Auto` | | where patterns under constraints come from |
/// | [`recheck`](Self::with_recheck) | off | | prove each merge again on its whole cone |
/// | [`audit`](Self::with_audit) | off | | prove each merge again from what its proof rests on |
/// | [`stress`](Self::with_stress) | none | | shrink the engine's inner limits, for tests |
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Options {
    pub(crate) class_limit: usize,
    pub(crate) simulation_words: usize,
    pub(crate) window: usize,
    pub(crate) widest_window: usize,
    pub(crate) conflicts: u64,
    rungs_off: u8,
    pub(crate) window_signatures: bool,
    pub(crate) back_off: bool,
    pub(crate) source: Source,
    pub(crate) recheck: bool,
    pub(crate) audit: bool,
    pub(crate) tuning: Tuning,
    /// Whether to look for merges that only a long history explains, constants above all.
    pub(crate) thorough: bool,
    /// Whether sweeping keeps its budget even where it merges little.
    pub(crate) persists: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            class_limit: 16,
            simulation_words: 2,
            window: 1,
            widest_window: 8,
            conflicts: 1_000,
            rungs_off: 0,
            window_signatures: true,
            back_off: true,
            source: Source::Auto,
            recheck: false,
            audit: false,
            tuning: Tuning::default(),
            thorough: false,
            persists: false,
        }
    }
}

impl Options {
    /// The defaults.
    pub fn new() -> Options {
        Options::default()
    }

    /// The paper's algorithm: signatures from reset, and one solver that proves every merge on the whole cone.
    pub fn plain() -> Options {
        let options = Options::new().with_window_signatures(false).with_back_off(false).with_conflicts(u64::MAX);
        let local = [Rung::Repeat, Rung::Table, Rung::Search, Rung::Window, Rung::Premises];
        local.into_iter().fold(options, |options, rung| options.with_rung(rung, false))
    }

    /// Takes a gate as unique once this many members of its class have been tried.
    #[must_use]
    pub fn with_class_limit(self, class_limit: usize) -> Options {
        Options { class_limit, ..self }
    }

    /// Sets the width of the simulation from reset. Values outside 1 to 64 count as the nearest.
    #[must_use]
    pub fn with_simulation_words(self, words: usize) -> Options {
        Options { simulation_words: words.clamp(1, 64), ..self }
    }

    /// Sets how many frames before a gate's own the first window spans, up to 16.
    #[must_use]
    pub fn with_window(self, frames: usize) -> Options {
        Options { window: frames.min(16), ..self }
    }

    /// Sets how far windows widen before the whole cone is tried.
    #[must_use]
    pub fn with_widest_window(self, frames: usize) -> Options {
        Options { widest_window: frames, ..self }
    }

    /// Sets the conflicts allowed in one call of the backend. A gate that feeds a latch gets ten times as many.
    #[must_use]
    pub fn with_conflicts(self, conflicts: u64) -> Options {
        Options { conflicts, ..self }
    }

    /// Switches one rung of the ladder on or off.
    #[must_use]
    pub fn with_rung(self, rung: Rung, on: bool) -> Options {
        let bit = 1 << rung as u8;
        Options { rungs_off: if on { self.rungs_off & !bit } else { self.rungs_off | bit }, ..self }
    }

    /// Switches off the signatures from arbitrary values, which leaves those from reset.
    #[must_use]
    pub fn with_window_signatures(self, on: bool) -> Options {
        Options { window_signatures: on, ..self }
    }

    /// With this off, every gate of every frame is swept, whatever it costs.
    #[must_use]
    pub fn with_back_off(self, on: bool) -> Options {
        Options { back_off: on, ..self }
    }

    /// Sets where the patterns that satisfy the constraints come from.
    #[must_use]
    pub fn with_source(self, source: Source) -> Options {
        Options { source, ..self }
    }

    /// Proves each merge again with a fresh solver on the whole cone. Its cost grows with the square of the depth.
    #[must_use]
    pub fn with_recheck(self, on: bool) -> Options {
        Options { recheck: on, ..self }
    }

    /// Proves each merge, and each step that is cleared on a window, again from just the gates, constraints and
    /// merges that its proof is recorded to rest on. That covers repeated proofs, at a cost linear in the depth.
    /// Each invariant that induction finds is checked by a certificate before it is used.
    #[must_use]
    pub fn with_audit(self, on: bool) -> Options {
        Options { audit: on, ..self }
    }

    /// Shrinks the engine's inner budgets and recycling limits at random, so that a small circuit takes the paths that
    /// otherwise only large ones do. This is slow, and meant for testing a backend or the engine. `None` restores them.
    #[must_use]
    pub fn with_stress(self, seed: impl Into<Option<u64>>) -> Options {
        Options { tuning: seed.into().map_or_else(Tuning::default, Tuning::stressed), ..self }
    }

    pub(crate) fn uses(&self, rung: Rung) -> bool {
        self.rungs_off >> rung as u8 & 1 == 0
    }
}
