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
    /// The Verilog has code between `translate_off` and `translate_on`, which Yosys skips with any assertions in it.
    TranslateOff,
    /// The Verilog has packed arrays of several dimensions. Yosys makes each a flat bus, so an index names a bit.
    PackedArrays,
    /// A value is tested for `x` or `z`, as by `!==` or `$isunknown`. It is taken to be neither, as in hardware.
    TestForUnknown,
    /// A register has an asynchronous set and a reset, and this Yosys may lose which of them wins.
    #[non_exhaustive]
    SetAndReset {
        /// The register.
        register: String,
    },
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
            Note::FormalCodeLeftOut => f.write_str("code under `ifdef FORMAL is left out unless FORMAL is defined"),
        }
    }
}
