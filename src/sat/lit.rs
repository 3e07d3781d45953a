//! The literals that a solver sees.

use std::fmt;
use std::ops::{BitXor, Not};

/// A variable of a SAT solver, or its negation.
///
/// Variables count from 0 and need no declaration. Solvers size their tables by the largest one, so number them
/// densely.
///
/// ```
/// use fraig_bmc::sat::Lit;
///
/// let x = Lit::new(0, false);
/// assert_eq!((!x).to_dimacs(), -1);
/// assert_eq!(Lit::from_dimacs(-1), Some(x ^ true));
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Lit(u32);

impl Lit {
    /// The largest variable, which DIMACS writes as [`i32::MAX`].
    pub const MAX_VAR: u32 = i32::MAX as u32 - 1;

    /// A literal of the variable `var`.
    ///
    /// # Panics
    ///
    /// If `var` is above [`Lit::MAX_VAR`]. For numbers from outside the program, use [`Lit::from_dimacs`].
    #[inline]
    pub const fn new(var: u32, negated: bool) -> Lit {
        assert!(var <= Lit::MAX_VAR, "the variable is above Lit::MAX_VAR");
        Lit(var << 1 | negated as u32)
    }

    /// The variable, counted from 0.
    #[inline]
    pub const fn var(self) -> u32 {
        self.0 >> 1
    }

    /// Whether this is the negation of its variable.
    #[inline]
    pub const fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// Twice its variable, plus one if negated.
    #[inline]
    pub(crate) const fn code(self) -> u32 {
        self.0
    }

    #[inline]
    pub(crate) const fn from_code(code: u32) -> Lit {
        Lit(code)
    }

    /// The literal that DIMACS writes as `number`. There is none for 0 and for [`i32::MIN`].
    #[inline]
    pub const fn from_dimacs(number: i32) -> Option<Lit> {
        match number {
            0 | i32::MIN => None,
            _ => Some(Lit::new(number.unsigned_abs() - 1, number < 0)),
        }
    }

    /// The literal as DIMACS writes it: counted from 1, and negative if negated.
    #[inline]
    pub const fn to_dimacs(self) -> i32 {
        let number = self.var() as i32 + 1;
        if self.is_negated() { -number } else { number }
    }
}

impl Not for Lit {
    type Output = Lit;

    #[inline]
    fn not(self) -> Lit {
        Lit(self.0 ^ 1)
    }
}

/// Negates the literal if the right side is true.
impl BitXor<bool> for Lit {
    type Output = Lit;

    #[inline]
    fn bitxor(self, negate: bool) -> Lit {
        Lit(self.0 ^ u32::from(negate))
    }
}

/// Writes the DIMACS number.
impl fmt::Display for Lit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.to_dimacs(), f)
    }
}

impl fmt::Debug for Lit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dimacs_numbers_round_trip() {
        for number in [1, -1, 2, -77, i32::MAX, -i32::MAX] {
            assert_eq!(Lit::from_dimacs(number).map(Lit::to_dimacs), Some(number));
        }
        assert_eq!(Lit::from_dimacs(0), None);
        assert_eq!(Lit::from_dimacs(i32::MIN), None);
    }
}
