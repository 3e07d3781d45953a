//! Literals of a circuit.

use std::fmt;
use std::ops::{BitXor, Not};

/// A node of an [`Aig`](super::Aig) or its complement.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Lit(u32);

impl Lit {
    /// The constant 0.
    pub const FALSE: Lit = Lit(0);
    /// The constant 1.
    pub const TRUE: Lit = Lit(1);

    /// The literal of a node. An index too large for any circuit gives a literal that belongs to none.
    #[inline]
    pub const fn new(node: u32, negated: bool) -> Lit {
        Lit(node.saturating_mul(2) | negated as u32)
    }

    #[inline]
    pub(crate) const fn from_code(code: u32) -> Lit {
        Lit(code)
    }

    /// The index of the node.
    #[inline]
    pub const fn node(self) -> u32 {
        self.0 >> 1
    }

    #[inline]
    pub(crate) const fn index(self) -> usize {
        self.node() as usize
    }

    /// Whether this is the node's complement.
    #[inline]
    pub const fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// Whether this is [`Lit::FALSE`] or [`Lit::TRUE`].
    #[inline]
    pub const fn is_const(self) -> bool {
        self.0 < 2
    }

    /// Twice the node's index, plus one if negated.
    #[inline]
    pub const fn code(self) -> u32 {
        self.0
    }
}

impl Not for Lit {
    type Output = Lit;

    #[inline]
    fn not(self) -> Lit {
        Lit(self.0 ^ 1)
    }
}

impl BitXor<bool> for Lit {
    type Output = Lit;

    #[inline]
    fn bitxor(self, negate: bool) -> Lit {
        Lit(self.0 ^ u32::from(negate))
    }
}

impl From<bool> for Lit {
    #[inline]
    fn from(value: bool) -> Lit {
        Lit(u32::from(value))
    }
}

impl fmt::Debug for Lit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Lit::FALSE => f.write_str("FALSE"),
            Lit::TRUE => f.write_str("TRUE"),
            _ => write!(f, "{}n{}", if self.is_negated() { "!" } else { "" }, self.node()),
        }
    }
}
