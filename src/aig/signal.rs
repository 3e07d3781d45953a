//! The things in a circuit that have a position and can have a name.

use std::fmt;

/// A property by kind and position, written `b0` or `j1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Property {
    /// One of [`Aig::safety`](super::Aig::safety).
    Bad(usize),
    /// One of [`Aig::justice`](super::Aig::justice).
    Justice(usize),
}

impl fmt::Display for Property {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Signal::from(*self).fmt(f)
    }
}

/// An entry of one of a circuit's lists, written as in an AIGER symbol table: `i0`, `l1`, `o2` and so on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Signal {
    /// An input.
    Input(usize),
    /// A latch.
    Latch(usize),
    /// An output.
    Output(usize),
    /// A bad state.
    Bad(usize),
    /// An invariant constraint.
    Constraint(usize),
    /// A justice property.
    Justice(usize),
    /// A fairness constraint.
    Fairness(usize),
}

impl Signal {
    pub(crate) fn from_parts(letter: u8, position: usize) -> Option<Signal> {
        Some(match letter {
            b'i' => Signal::Input(position),
            b'l' => Signal::Latch(position),
            b'o' => Signal::Output(position),
            b'b' => Signal::Bad(position),
            b'c' => Signal::Constraint(position),
            b'j' => Signal::Justice(position),
            b'f' => Signal::Fairness(position),
            _ => return None,
        })
    }

    fn parts(self) -> (char, usize) {
        match self {
            Signal::Input(position) => ('i', position),
            Signal::Latch(position) => ('l', position),
            Signal::Output(position) => ('o', position),
            Signal::Bad(position) => ('b', position),
            Signal::Constraint(position) => ('c', position),
            Signal::Justice(position) => ('j', position),
            Signal::Fairness(position) => ('f', position),
        }
    }

    /// The position among the signals of its kind.
    pub fn position(self) -> usize {
        self.parts().1
    }
}

impl From<Property> for Signal {
    fn from(property: Property) -> Signal {
        match property {
            Property::Bad(position) => Signal::Bad(position),
            Property::Justice(position) => Signal::Justice(position),
        }
    }
}

impl fmt::Display for Signal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (letter, position) = self.parts();
        f.pad(&format!("{letter}{position}"))
    }
}
