//! Ways in which a miter may ask another question than was meant.

use std::fmt;

use super::listing::{list, ranges};
use crate::aig::Signal;
use crate::design::Note;

/// A way in which a miter may ask another question than was meant.
///
/// A `design` is the name of its file, or else words that stand for it. Signals go by name, or else by position.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Warning {
    /// Signals were paired by their order, as they have no name or one that repeats.
    #[non_exhaustive]
    GuessedPairs {
        /// The golden and the revised signal of each pair.
        pairs: Vec<(String, String)>,
    },
    /// Registers start equal by one of their names, while another name would pair them otherwise.
    #[non_exhaustive]
    DisputedPairs {
        /// The golden and the revised symbol of each pair.
        pairs: Vec<(String, String)>,
    },
    /// Values that a design leaves open have no partner, so the copies may differ by them alone.
    #[non_exhaustive]
    Unpaired {
        /// Whose they are.
        design: String,
        /// The registers without a reset value, and the nameless inputs.
        names: Vec<String>,
    },
    /// Constraints that can break in one copy alone take that run from both, along with any difference on it.
    #[non_exhaustive]
    OneSidedConstraints {
        /// Whose they are.
        design: String,
        /// The constraints.
        names: Vec<String>,
    },
    /// A design has properties or fairness constraints that the miter neither checks nor compares.
    #[non_exhaustive]
    LeftOut {
        /// Whose they are.
        design: String,
        /// The bad states, justice properties and fairness constraints.
        names: Vec<String>,
    },
    /// A design has no outputs, so its bad states are compared. They may all fail, as long as they fail alike.
    #[non_exhaustive]
    BadStatesAsOutputs {
        /// The design.
        design: String,
    },
    /// A glob was given, and some signals have no name that it could match.
    #[non_exhaustive]
    BeyondGlobs {
        /// Those of them that are not selected.
        signals: Vec<Signal>,
    },
    /// An item such as `l1` was read as a name, and another signal has that position.
    #[non_exhaustive]
    NameHidesPosition {
        /// The signal that the item does not select.
        position: Signal,
    },
    /// An item such as `a,b` or `k*` was read as a name, and would select other signals as a list or a glob.
    #[non_exhaustive]
    NameHidesPattern {
        /// The item.
        name: String,
    },
    /// A name selected several signals of one kind.
    #[non_exhaustive]
    RepeatedNames {
        /// Such names.
        names: Vec<String>,
    },
    /// A bus has a gap, or bits that are not of the kind to select.
    #[non_exhaustive]
    PartialBus {
        /// The bus.
        bus: String,
        /// The bits that are selected.
        bits: Vec<String>,
    },
    /// Nothing reads some secrets, so they cannot leak. They may be the wrong bits, or drive only a clock.
    #[non_exhaustive]
    UnreadSecrets {
        /// The secrets.
        names: Vec<String>,
    },
    /// Nothing sees some secret latches at step 0, and only their first values are secret, so they cannot leak.
    #[non_exhaustive]
    MaskedSecrets {
        /// The latches.
        names: Vec<String>,
    },
    /// Some lost latches wake with a reset value that the design never starts from. An input may give the real one.
    #[non_exhaustive]
    MaskedResets {
        /// The latches.
        names: Vec<String>,
    },
    /// Nameless inputs were taken for the first values of latches, as they are wired as by `write_aiger -zinit`.
    #[non_exhaustive]
    GuessedStartInputs {
        /// Each latch with its input.
        pairs: Vec<(String, Signal)>,
    },
    /// Of some registers only the flip-flop can be observed, which does not show their asynchronous reset at once.
    #[non_exhaustive]
    ObservedBeforeReset {
        /// The registers.
        names: Vec<String>,
    },
    /// Some outputs have the name and the value of an input. Yosys writes an `inout` port so, without its driver.
    #[non_exhaustive]
    BidirectionalPorts {
        /// Whose they are.
        design: String,
        /// The outputs.
        names: Vec<String>,
    },
    /// The standby condition never holds, so no register is ever lost.
    #[non_exhaustive]
    NeverInStandby {
        /// The output or the expression.
        name: String,
    },
    /// The condition under which some outputs are compared never holds.
    #[non_exhaustive]
    NeverCompared {
        /// The outputs.
        names: String,
        /// The expression.
        condition: String,
    },
    /// The golden design never defines these bits of an output while they would be compared.
    #[non_exhaustive]
    AlwaysUndefined {
        /// The output.
        name: String,
    },
    /// A `cover` statement is never reached.
    #[non_exhaustive]
    NeverCovered {
        /// Its label or its place.
        name: String,
    },
    /// The reset overwrites the first value of secret registers before anything is compared.
    #[non_exhaustive]
    ClearedSecrets {
        /// The registers.
        names: Vec<String>,
    },
    /// Undefined values can reach what is compared. Both copies have the same ones, while synthesis may choose any signal.
    #[non_exhaustive]
    SharedUndefined {
        /// The compared signals.
        names: Vec<String>,
    },
    /// Ports that one design declares as in `[0:7]` pair by index with bits of which the other does not tell the order.
    #[non_exhaustive]
    AscendingPorts {
        /// The ports.
        names: Vec<String>,
    },
    /// Arrays pair with ports that a netlist has split into wires, whose lowest index is taken as the least significant.
    #[non_exhaustive]
    SplitPorts {
        /// The ports.
        names: Vec<String>,
    },
    /// The words of arrays with several dimensions pair with numbered ones, whose order depends on the version of Yosys.
    #[non_exhaustive]
    GuessedNumbering {
        /// The arrays.
        names: Vec<String>,
    },
    /// Registers that an undefined value can reach are wider in the revised design, so it excuses also through branches.
    #[non_exhaustive]
    TakenAsRecoded {
        /// The bits of the golden registers.
        names: Vec<String>,
    },
    /// A glob for the candidates of a search matches wires with a nameless register behind their logic, which it retains.
    #[non_exhaustive]
    SkippedNets {
        /// The nets.
        names: Vec<String>,
    },
    /// The model of a design takes something for granted.
    #[non_exhaustive]
    Model {
        /// The design.
        design: String,
        /// What it is.
        note: Note,
    },
    /// An item has an index into a word of a BTOR2 file, which does not tell the declared range.
    #[non_exhaustive]
    CountedFromZero {
        /// The item.
        name: String,
    },
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let show = |names: &[String]| list(&ranges(names));
        match self {
            Warning::GuessedPairs { pairs } => {
                let pairs: Vec<_> = pairs.iter().map(|(golden, revised)| format!("{golden} with {revised}")).collect();
                write!(f, "paired by position, which is a guess: {}", list(&pairs))
            }
            Warning::DisputedPairs { pairs } => {
                let pairs: Vec<_> =
                    pairs.iter().map(|(golden, revised)| format!("{golden:?} with {revised:?}")).collect();
                write!(f, "these registers start equal, though their names disagree: {}", list(&pairs))
            }
            Warning::Unpaired { design, names } => {
                write!(f, "free values of {design} have no partner, and may alone make a difference: {}", show(names))
            }
            Warning::OneSidedConstraints { design, names } => write!(
                f,
                "constraints of {design} bind both copies, so a run is not compared once one copy breaks them: {}",
                show(names)
            ),
            Warning::LeftOut { design, names } => {
                write!(f, "properties of {design} are left out, neither checked nor compared: {}", show(names))
            }
            Warning::BadStatesAsOutputs { design } => {
                write!(f, "{design} has no outputs, so its bad states are compared, and not checked")
            }
            Warning::BeyondGlobs { signals } => {
                let positions: Vec<_> = signals.iter().map(Signal::to_string).collect();
                write!(f, "a glob takes no signal without a name; these go by position only: {}", list(&positions))
            }
            Warning::NameHidesPosition { position } => {
                write!(f, "{position} selects the signal of that name, and not the one at that position")
            }
            Warning::NameHidesPattern { name } => {
                write!(f, "{name:?} selects the signal of that name, and is not read as a list or a glob")
            }
            Warning::RepeatedNames { names } => {
                write!(f, "several signals have the same name, and all are selected: {}", show(names))
            }
            Warning::PartialBus { bus, bits } => write!(f, "of the bus {bus}, only {} can be selected", show(bits)),
            Warning::UnreadSecrets { names } => write!(f, "nothing in the design reads these secrets: {}", show(names)),
            Warning::MaskedSecrets { names } => write!(
                f,
                "these secrets CANNOT LEAK: only a latch's first value is secret, and nothing sees theirs \
                 (after -zinit, name the inputs that replace it): {}",
                show(names)
            ),
            Warning::MaskedResets { names } => write!(
                f,
                "these latches wake with a reset value that the design never starts from \
                 (after -zinit, they should wake with any value): {}",
                show(names)
            ),
            Warning::GuessedStartInputs { pairs } => {
                let pairs: Vec<_> = pairs.iter().map(|(latch, input)| format!("{latch} from {input}")).collect();
                write!(f, "taken to start from a nameless input, as the gates are those of -zinit: {}", list(&pairs))
            }
            Warning::ObservedBeforeReset { names } => {
                write!(f, "observed at the flip-flop, where an asynchronous reset does not show: {}", show(names))
            }
            Warning::BidirectionalPorts { design, names } => write!(
                f,
                "outputs of {design} only repeat the input of their name, so what it drives on an inout port is lost: {}",
                show(names)
            ),
            Warning::NeverInStandby { name } => write!(f, "{name} is always 0, so the design never sleeps"),
            Warning::NeverCompared { names, condition } => {
                write!(f, "{condition} never holds, so these are never compared: {names}")
            }
            Warning::AlwaysUndefined { name } => {
                write!(f, "bits of {name} are never defined in the golden design, and so never compared")
            }
            Warning::NeverCovered { name } => write!(f, "the cover {name} is never reached"),
            Warning::ClearedSecrets { names } => {
                write!(f, "the reset overwrites these secrets, so name the inputs that load them: {}", show(names))
            }
            Warning::SharedUndefined { names } => {
                write!(f, "undefined values are taken as equal in both copies, and may reach: {}", show(names))
            }
            Warning::AscendingPorts { names } => write!(
                f,
                "these ascending ports pair by index, which reverses them against Yosys's AIGER: {}",
                show(names)
            ),
            Warning::SplitPorts { names } => write!(
                f,
                "these arrays pair with ports that are split into wires, as if index 0 were the least significant: {}",
                show(names)
            ),
            Warning::GuessedNumbering { names } => write!(
                f,
                "versions of Yosys number the words of these arrays differently, so read them with the one that wrote \
                 the netlist, or use --pair: {}",
                show(names)
            ),
            Warning::TakenAsRecoded { names } => write!(
                f,
                "these registers are wider in the revised design, so an x in them excuses also through branches: {}",
                show(names)
            ),
            Warning::SkippedNets { names } => write!(
                f,
                "a glob matches these wires but does not take them, so name them if they count: {}",
                show(names)
            ),
            Warning::CountedFromZero { name } => {
                write!(
                    f,
                    "in {name}, bits and elements count from 0: BTOR2 does not keep the ranges that the Verilog declares"
                )
            }
            Warning::Model { design, note } => write!(f, "{design}: {note}"),
        }
    }
}
