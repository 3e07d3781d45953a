//! A source of choices: a fuzzer's bytes first, and then a seeded generator.

pub struct Choices<'a> {
    bytes: std::slice::Iter<'a, u8>,
    rng: fastrand::Rng,
}

impl<'a> Choices<'a> {
    pub fn new(bytes: &'a [u8], seed: u64) -> Choices<'a> {
        Choices { bytes: bytes.iter(), rng: fastrand::Rng::with_seed(seed) }
    }

    pub fn below(&mut self, limit: usize) -> usize {
        let drawn = self.rng.usize(..limit);
        self.bytes.next().map_or(drawn, |&byte| (drawn + usize::from(byte)) % limit)
    }

    pub fn one_in(&mut self, chances: usize) -> bool {
        self.below(chances) == 0
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }
}
