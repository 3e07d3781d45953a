//! The inner loop of simulation, compiled once per instruction set and picked at run time.

use std::ops::Range;

use multiversion::multiversion;

use super::word::Word;
use crate::aig::Lit;
use crate::plan::read;

/// Sets each value in `range` to the conjunction of its fanins, which name earlier values or itself.
///
/// NEON is part of every 64-bit Arm target, so the portable version uses it there.
#[multiversion(targets("x86_64+avx2+avx512f+avx512vl", "x86_64+avx2"))]
pub(crate) fn evaluate(values: &mut [Word], fanins: &[[Lit; 2]], range: Range<usize>) {
    for (at, &[a, b]) in range.clone().zip(&fanins[range]) {
        values[at] = read(values, a) & read(values, b);
    }
}

/// The same on 64 lanes at a time, as the yardstick for the vector code.
pub(super) fn evaluate_scalar(values: &mut [Word], fanins: &[[Lit; 2]], range: Range<usize>) {
    for part in 0..Word::LANES / 64 {
        for (at, &[a, b]) in range.clone().zip(&fanins[range.clone()]) {
            let value = |lit: Lit| values[lit.node() as usize].0[part] ^ u64::from(lit.is_negated()).wrapping_neg();
            values[at].0[part] = value(a) & value(b);
        }
    }
}
