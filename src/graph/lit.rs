//! Literals of the unrolled graph.

use std::fmt;
use std::ops::{BitXor, Not};

/// A node of a [`Graph`](super::Graph), or its complement.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Lit(u32);

impl Lit {
    /// The constant 0.
    pub const FALSE: Lit = Lit(0);
    /// The constant 1.
    pub const TRUE: Lit = Lit(1);
    /// Stands for "no literal" in flat tables, in either polarity.
    pub(crate) const NONE: Lit = Lit(u32::MAX);

    #[inline]
    pub(crate) fn new(node: u32, negated: bool) -> Lit {
        Lit(node << 1 | u32::from(negated))
    }

    /// The index of the node. Fanins have smaller indices than their gate.
    #[inline]
    pub fn node(self) -> u32 {
        self.0 >> 1
    }

    /// Whether this is the complement of its node.
    #[inline]
    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// Whether this is [`Lit::FALSE`] or [`Lit::TRUE`].
    #[inline]
    pub fn is_const(self) -> bool {
        self.0 < 2
    }

    #[inline]
    pub(crate) fn is_none(self) -> bool {
        self.0 >= u32::MAX - 1
    }

    #[inline]
    pub(crate) fn code(self) -> u32 {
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

impl fmt::Debug for Lit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}u{}", if self.is_negated() { "!" } else { "" }, self.node())
    }
}
