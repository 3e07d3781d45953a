//! What the model of a design takes for granted.

use std::fmt;

/// Something that the model of a design takes for granted, and that whoever relies on a verdict should know.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Note {
    /// An input reaches a clock through a gate with no latch. It is taken to change only while the gate is shut.
    #[non_exhaustive]
    UnlatchedClockGate {
        /// A register behind the gate.
        register: String,
    },
    /// A clock can rise because a register has just changed. The registers on it then take the new values.
    #[non_exhaustive]
    DerivedClock {
        /// A register on that clock.
        register: String,
    },
    /// The clock was told from the enables of its gates by its name alone.
    #[non_exhaustive]
    GuessedClock {
        /// The input.
        name: String,
    },
    /// The Verilog has code for formal tools, which was not read, as synthesis does not read it.
    FormalCodeLeftOut,
    /// The Verilog has code between `translate_off` and `translate_on`, which is left out as in synthesis.
    TranslateOff,
    /// An index into a packed array of several dimensions names a bit. No reader gives this note any more.
    PackedArrays,
    /// A value is tested for `x` or `z`, as by `!==` or `$isunknown`. It is taken to be neither, as in hardware.
    TestForUnknown,
    /// A register has an asynchronous set and a reset, and this Yosys may lose which of them wins.
    #[non_exhaustive]
    SetAndReset {
        /// The register.
        register: String,
    },
    /// The sources have modules that are not part of the design, so their assertions are not checked.
    #[non_exhaustive]
    UnusedModules {
        /// The modules.
        names: Vec<String>,
    },
    /// Some `bind`s do nothing, as they or their targets are not part of the design.
    #[non_exhaustive]
    IdleBinds {
        /// The file and line of each.
        places: Vec<String>,
    },
    /// Some assertions, assumptions or covers are in code that elaboration leaves out.
    #[non_exhaustive]
    IdleChecks {
        /// The file and line of each.
        places: Vec<String>,
    },
    /// The design could be read only without its assertions and covers. That is never done for a formal tool's view.
    #[non_exhaustive]
    UnreadAssertions {
        /// The file and line of each.
        places: Vec<String>,
    },
    /// Instances of unknown modules are left out, as no signal is connected to them.
    #[non_exhaustive]
    Fillers {
        /// The modules.
        modules: Vec<String>,
    },
    /// Yosys has `read_slang`, but the design was read by `read_verilog`.
    #[non_exhaustive]
    OtherReader {
        /// Why `read_slang` did not take it.
        cause: String,
    },
    /// Yosys has given a warning that is neither known to be harmless nor known to be an error.
    #[non_exhaustive]
    ReaderWarning {
        /// The warning, with its file and line.
        text: String,
    },
}

/// A few names, and the count of the rest.
fn some_of(names: &[String]) -> String {
    const SHOWN: usize = 8;
    match names.split_at_checked(SHOWN) {
        Some((shown, rest)) if !rest.is_empty() => format!("{} and {} more", shown.join(", "), rest.len()),
        _ => names.join(", "),
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Note::UnlatchedClockGate { register } => write!(
                f,
                "an input gates the clock of {register} without a latch, and is taken to cause no edge of its own"
            ),
            Note::DerivedClock { register } => write!(
                f,
                "the clock of {register} can rise because another register changes, and then takes the new values"
            ),
            Note::GuessedClock { name } => {
                write!(f, "every clock is gated, and {name} is taken for the clock by its name")
            }
            Note::TranslateOff => f.write_str("code after translate_off is left out, with any assertions in it"),
            Note::PackedArrays => {
                f.write_str("a packed array of several dimensions is one flat bus here, so an index names a bit")
            }
            Note::TestForUnknown => f.write_str("a test for x or z never finds one, as in hardware"),
            Note::SetAndReset { register } => write!(
                f,
                "this Yosys may let the reset of {register} win over its set whatever the source says; 0.71 keeps the order"
            ),
            Note::UnusedModules { names } => {
                write!(f, "these modules are left out, as the top does not instantiate them: {}", some_of(names))
            }
            Note::IdleBinds { places } => {
                write!(
                    f,
                    "these binds are left out, as they or their targets are not in the design: {}",
                    some_of(places)
                )
            }
            Note::IdleChecks { places } => write!(
                f,
                "these checks are left out, as they are in a branch, a loop or a function that is never elaborated: {}",
                some_of(places)
            ),
            Note::UnreadAssertions { places } => {
                write!(f, "the design could be read only without these assertions and covers: {}", some_of(places))
            }
            Note::Fillers { modules } => {
                write!(
                    f,
                    "instances of these unknown modules are left out, as they have no signals: {}",
                    some_of(modules)
                )
            }
            Note::OtherReader { cause } => write!(f, "read_verilog has read this, as read_slang did not: {cause}"),
            Note::ReaderWarning { text } => write!(f, "Yosys warns: {text}"),
            Note::FormalCodeLeftOut => f.write_str("code under `ifdef FORMAL is left out unless FORMAL is defined"),
        }
    }
}
