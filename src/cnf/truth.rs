//! Truth tables of up to six variables, and their irredundant covers.

/// The table of each variable.
pub(crate) const VARIABLES: [u64; 6] = [
    0xAAAA_AAAA_AAAA_AAAA,
    0xCCCC_CCCC_CCCC_CCCC,
    0xF0F0_F0F0_F0F0_F0F0,
    0xFF00_FF00_FF00_FF00,
    0xFFFF_0000_FFFF_0000,
    0xFFFF_FFFF_0000_0000,
];

/// A product of variables, as the sets of those that are 1 and those that are 0.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cube {
    pub ones: u8,
    pub zeros: u8,
}

/// Exchanges variables `low < high`.
#[inline]
pub(super) fn swap(table: u64, low: usize, high: usize) -> u64 {
    let (up, shift) = (VARIABLES[low] & !VARIABLES[high], (1 << high) - (1 << low));
    table & !(up | up << shift) | (table & up) << shift | table >> shift & up
}

#[inline]
pub(super) fn depends(table: u64, variable: usize) -> bool {
    (table ^ table >> (1 << variable)) & !VARIABLES[variable] != 0
}

fn cofactors(table: u64, variable: usize) -> (u64, u64) {
    let (zero, one) = (table & !VARIABLES[variable], table & VARIABLES[variable]);
    (zero | zero << (1 << variable), one | one >> (1 << variable))
}

/// Appends an irredundant sum of products for `table`.
pub(super) fn cover(table: u64, cubes: &mut Vec<Cube>) {
    between(table, table, VARIABLES.len(), Cube::default(), cubes);
}

/// Minato and Morreale's cover of a function between two bounds. It nests once per variable.
fn between(lower: u64, upper: u64, variables: usize, path: Cube, cubes: &mut Vec<Cube>) -> u64 {
    if lower == 0 {
        return 0;
    }
    let split = (0..variables).rev().find(|&v| depends(lower, v) || depends(upper, v));
    let Some(v) = split.filter(|_| upper != !0) else {
        cubes.push(path);
        return !0;
    };
    let ((lower0, lower1), (upper0, upper1)) = (cofactors(lower, v), cofactors(upper, v));
    let zero = between(lower0 & !upper1, upper0, v, Cube { zeros: path.zeros | 1 << v, ..path }, cubes);
    let one = between(lower1 & !upper0, upper1, v, Cube { ones: path.ones | 1 << v, ..path }, cubes);
    let both = between(lower0 & !zero | lower1 & !one, upper0 & upper1, v, path, cubes);
    zero & !VARIABLES[v] | one & VARIABLES[v] | both
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn a_cover_is_its_function(a: u64, b: u64) {
            let (table, mut cubes) = (a & b, Vec::new());
            cover(table, &mut cubes);
            for row in 0..64u8 {
                let covered = cubes.iter().any(|cube| row & cube.ones == cube.ones && row & cube.zeros == 0);
                prop_assert_eq!(covered, table >> row & 1 == 1);
            }
        }

        #[test]
        fn swapping_exchanges_two_variables(table: u64, low in 0..5usize, gap in 0..5usize) {
            let high = (low + 1 + gap).min(5);
            for row in 0..64u32 {
                let differ = (row >> low ^ row >> high) & 1;
                let other = row ^ differ << low ^ differ << high;
                prop_assert_eq!(swap(table, low, high) >> row & 1, table >> other & 1);
            }
        }
    }
}
