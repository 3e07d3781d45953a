//! Luby's sequence 1, 1, 2, 1, 1, 2, 4, ..., which gives tries of each length the same time.

/// It counts from 1.
pub(crate) fn luby(mut index: usize) -> usize {
    while !(index + 1).is_power_of_two() {
        index -= (1 << index.ilog2()) - 1;
    }
    index.div_ceil(2)
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_sequence_is_lubys() {
        assert!((1..=15).map(super::luby).eq([1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8]));
    }
}
