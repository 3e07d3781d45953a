//! Two signals that stand for each other.

use crate::aig::Signal;

/// A signal of each copy.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pair {
    pub left: Signal,
    pub right: Signal,
    /// One holds the complement of the other.
    pub inverted: bool,
    /// Only their order ties them, as they have no name or one that repeats.
    pub is_guess: bool,
    /// Another name of one of them belongs to a third signal, or gives the other polarity.
    pub is_disputed: bool,
}

impl Pair {
    /// One signal in two copies of the same design.
    pub fn twins(signal: Signal) -> Pair {
        Pair { left: signal, right: signal, inverted: false, is_guess: false, is_disputed: false }
    }

    pub fn guess(left: Signal, right: Signal) -> Pair {
        Pair { left, right, inverted: false, is_guess: true, is_disputed: false }
    }
}
