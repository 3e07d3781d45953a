//! Miters: two copies of a design side by side, with a bad state for each signal on which they must agree.
//!
//! ```
//! use fraig_bmc::aig::{Aig, Reset};
//! use fraig_bmc::miter::{self, Miter};
//!
//! let mut design = Aig::new();
//! let key = design.named_input("key");
//! let buffer = design.named_latch("buffer", Reset::Zero);
//! design.set_next(buffer, key);
//! let pin = design.add_output(buffer);
//! design.set_name(pin, "pin");
//!
//! let leak = Miter::ifc(&design, "key", "p*")?;
//! assert_eq!(leak.aig().bads().len(), 1);
//! assert_eq!(leak.report().to_string(), "secret: key\nobserved: pin");
//! # Ok::<(), miter::Error>(())
//! ```
//!
//! A verdict on a miter answers the question in its [`Report`]. Show that to whoever relies on the verdict.
//!
//! # Names
//! A list of names is separated by commas. Each item is one of these, and must match at least one signal:
//!
//! | item | matches |
//! |---|---|
//! | `ready`, `data[3]` | the signals of that name |
//! | `data`, `data[7:4]` | all bits of a bus, or those of a range, which must all be there |
//! | `key[1]`, `key[1][3:0]` | what the indices select in the source, in an array that was read from Verilog |
//! | `cpu.*`, `r?` | a glob: `*` is any text and `?` any character |
//! | `i0`, `l12`, `o3` | an input, latch or output by position, unless a signal has that name |
//!
//! In a [`Design`](crate::Design) from a netlist there are no positions, and a signal answers to every net that it drives.
//! A glob takes no signal without a name, except in a circuit with no names at all, where it matches positions.
//!
//! # Expressions
//! An expression has the design's signals and buses, with an index or a range, Verilog's numbers, `! & | ^ == != < >`,
//! `&& || <= >=`, parentheses and `$past(e)`. Widths, signs and precedence are Verilog's, and it holds if it is not 0.
//! In step 0, `$past` is anything. A name is sought in the first copy and then in the second, or may have the scope of
//! one, as in `revised.valid`.
//!
//! # What a miter holds
//! Each bad state has the name of the signal that it compares. There are no outputs unless you
//! [ask](Miter::with_outputs), since some tools take them for properties. The constraints of both copies are kept. A
//! design's own bad states count as outputs only if it has no others, and justice and fairness are dropped. A sole
//! output that is a nameless 0 is taken for the stand-in that Yosys adds with `write_aiger -O`, and is compared only
//! against a real output.
//!
//! Shared inputs keep their names, and all else gets the name of its copy as a scope: `golden.count[0]`. A latch with
//! no reset value takes its first value from an input `init:NAME`. That is how two of them start equal, in a form that
//! every AIGER tool reads.

mod arms;
mod blame;
mod branches;
mod builder;
mod candidates;
mod check;
mod environment;
mod error;
mod excuses;
mod explain;
mod explanation;
mod expression;
mod flags;
mod given;
mod ifc;
mod index;
mod lanes;
mod listing;
mod names;
mod nets;
mod options;
mod outputs;
mod pair;
mod pairing;
mod partret;
mod placement;
mod random_runs;
mod report;
mod reset_values;
mod sec;
mod side;
mod spelling;
mod spread;
mod start;
mod synthesis;
mod undefined;
mod undriven;
mod warning;
mod waveform;

pub(crate) use self::candidates::Candidates;
pub use self::error::Error;
pub use self::explanation::{Difference, Explanation};
pub use self::ifc::ifc;
pub(crate) use self::lanes::Stimuli;
pub use self::names::select;
pub use self::options::Options;
use self::pair::Pair;
pub use self::partret::partret;
use self::placement::Placement;
pub use self::report::{Report, Role};
pub use self::sec::sec;
pub use self::warning::Warning;
use crate::aig::{Aig, Lit};

/// A miter, with the report of the question that it asks.
#[derive(Clone, Debug)]
pub struct Miter {
    aig: Aig,
    report: Report,
    /// What [`Miter::with_outputs`] has yet to add.
    outputs: Vec<(String, Lit)>,
    copies: Vec<Placement>,
    /// The latches that correspond, if the copies are of two designs.
    pairs: Option<Vec<Pair>>,
    /// One for each bad state, if there are two copies.
    comparisons: Vec<Comparison>,
    expectations: Vec<(Lit, Warning)>,
    after_reset: Lit,
    /// The inputs that the reset drives, each as the literal that it makes true.
    reset_inputs: Vec<Lit>,
    /// The input that asks for sleep, in a miter for partial retention.
    sleep: Option<Lit>,
    latency: usize,
    /// The inputs that stand for nets without a driver, each with what the report calls its net.
    undriven: Vec<(String, Lit)>,
}

/// One bit on which the copies must agree.
#[derive(Clone, Debug)]
struct Comparison {
    name: String,
    /// Its literal in the first design.
    signal: Lit,
    values: [Lit; 2],
    /// Holds in the steps in which it is compared.
    counts: Lit,
}

impl Miter {
    /// The circuit to check.
    pub fn aig(&self) -> &Aig {
        &self.aig
    }

    /// The circuit to check, without the report.
    pub fn into_aig(self) -> Aig {
        self.aig
    }

    /// Adds the outputs of both copies, so that a waveform shows them: `golden.y` and `revised.y`.
    ///
    /// A lost latch with a reset function gets one too, with its value also on the step on which it wakes. The question
    /// stays the same, but tools that take outputs for properties, such as ABC, would misread it.
    #[must_use]
    pub fn with_outputs(mut self) -> Miter {
        for (name, lit) in std::mem::take(&mut self.outputs) {
            let output = self.aig.add_output(lit);
            self.aig.set_name(output, name);
        }
        self
    }

    /// A circuit whose bad states should all be reachable, and for each the warning if it is not.
    ///
    /// A proof says little if the design never sleeps, or an output is never compared. Check this circuit with
    /// [`Bmc::with_each_property`](crate::Bmc::with_each_property) to find out. It may have no bad state.
    pub fn expectations(&self) -> Result<(Aig, Vec<Warning>), Error> {
        let mut aig = self.aig.safety_view(&[])?;
        for &(lit, _) in &self.expectations {
            aig.add_bad(lit);
        }
        Ok((aig, self.expectations.iter().map(|(_, warning)| warning.clone()).collect()))
    }

    /// What was selected, guessed, assumed and left out.
    pub fn report(&self) -> &Report {
        &self.report
    }
}
