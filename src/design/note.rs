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
            Note::FormalCodeLeftOut => f.write_str("code under `ifdef FORMAL is left out unless FORMAL is defined"),
        }
    }
}
