//! A set of states, as the values of some latches.

use std::ops::Deref;

use crate::sat::Lit;

/// Its literals are sorted.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Cube {
    lits: Box<[Lit]>,
    /// A bit for each literal, which settles most comparisons.
    signature: u64,
}

impl Cube {
    pub fn new(mut lits: Vec<Lit>) -> Cube {
        lits.sort_unstable();
        let bit = |lit: &Lit| 1 << (lit.code().wrapping_mul(0x9E37_79B1) >> 26);
        Cube { signature: lits.iter().map(bit).fold(0, |all, bit: u64| all | bit), lits: lits.into() }
    }

    /// Whether it has all the states of `other`.
    #[inline]
    pub fn covers(&self, other: &Cube) -> bool {
        if self.signature & !other.signature != 0 || self.len() > other.len() {
            return false;
        }
        let mut others = other.iter();
        self.iter().all(|lit| others.find(|&other| other >= lit) == Some(lit))
    }

    pub fn has(&self, lit: Lit) -> bool {
        self.binary_search(&lit).is_ok()
    }
}

impl Deref for Cube {
    type Target = [Lit];

    fn deref(&self) -> &[Lit] {
        &self.lits
    }
}

/// The clause that excludes a cube.
pub(super) fn negated(cube: &[Lit]) -> Vec<Lit> {
    cube.iter().map(|&lit| !lit).collect()
}
