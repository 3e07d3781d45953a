//! The unit of bit-parallel simulation.

use std::ops::{BitAnd, BitOr, BitXor, Not};

use fastrand::Rng;

const PARTS: usize = 4;

/// One signal's value in [`Word::LANES`] patterns at once.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(align(32))]
pub struct Word(pub(crate) [u64; PARTS]);

impl Word {
    /// The number of patterns in a word.
    pub const LANES: usize = 64 * PARTS;
    /// 0 in every lane.
    pub const ZERO: Word = Word([0; PARTS]);
    /// 1 in every lane.
    pub const ONES: Word = Word([!0; PARTS]);

    /// The word whose lanes `value` gives.
    pub fn from_fn(mut value: impl FnMut(usize) -> bool) -> Word {
        let mut word = Word::ZERO;
        for lane in 0..Word::LANES {
            word.set(lane, value(lane));
        }
        word
    }

    /// The value in one lane. Lanes count modulo [`Word::LANES`].
    #[inline]
    pub fn get(self, lane: usize) -> bool {
        self.0[lane / 64 % PARTS] >> (lane % 64) & 1 == 1
    }

    /// Sets the value in one lane. Lanes count modulo [`Word::LANES`].
    #[inline]
    pub fn set(&mut self, lane: usize, value: bool) {
        let part = &mut self.0[lane / 64 % PARTS];
        *part = *part & !(1 << (lane % 64)) | u64::from(value) << (lane % 64);
    }

    /// The number of lanes that are 1.
    pub fn count_ones(self) -> usize {
        self.0.iter().map(|part| part.count_ones() as usize).sum()
    }

    #[inline]
    pub(crate) fn is_zero(self) -> bool {
        self.0.iter().fold(0, |any, part| any | part) == 0
    }

    #[inline]
    pub(crate) fn random(rng: &mut Rng) -> Word {
        Word(std::array::from_fn(|_| rng.u64(..)))
    }

    /// `then` in the lanes where this word is 1, and `otherwise` in the rest.
    #[inline]
    pub(crate) fn select(self, then: Word, otherwise: Word) -> Word {
        self & then | !self & otherwise
    }

    /// The lanes that are 1, ascending.
    pub(crate) fn ones(self) -> impl Iterator<Item = usize> {
        self.0.into_iter().enumerate().flat_map(|(part, bits)| {
            let rest = std::iter::successors(Some(bits), |&bits| Some(bits & bits.wrapping_sub(1)));
            rest.take_while(|&bits| bits != 0).map(move |bits| 64 * part + bits.trailing_zeros() as usize)
        })
    }

    /// The first lane that is 1, from `start` on and around.
    pub(crate) fn first_from(self, start: usize) -> Option<usize> {
        if self.is_zero() {
            return None;
        }
        (start..start + Word::LANES).find(|&lane| self.get(lane)).map(|lane| lane % Word::LANES)
    }

    /// One of the lanes that are 1.
    pub(crate) fn pick(self, rng: &mut Rng) -> Option<usize> {
        self.first_from(rng.usize(..Word::LANES))
    }

    /// A hash that adds up over disjoint sets of lanes, so a complement's hash is a difference.
    #[inline]
    pub(crate) fn weigh(self, weights: &Weights) -> u64 {
        let halves = self.0.iter().zip(&weights.0);
        halves.fold(0, |sum: u64, (part, [low, high])| {
            sum.wrapping_add((part & 0xFFFF_FFFF).wrapping_mul(*low)).wrapping_add((part >> 32).wrapping_mul(*high))
        })
    }
}

/// The multipliers of [`Word::weigh`].
#[derive(Clone, Debug)]
pub(crate) struct Weights([[u64; 2]; PARTS]);

impl Weights {
    pub fn random(rng: &mut Rng) -> Weights {
        Weights(std::array::from_fn(|_| [rng.u64(..) | 1, rng.u64(..) | 1]))
    }
}

macro_rules! lane_wise {
    ($($operator:ident $method:ident),*) => {$(
        impl $operator for Word {
            type Output = Word;

            #[inline]
            fn $method(self, other: Word) -> Word {
                Word(std::array::from_fn(|part| self.0[part].$method(other.0[part])))
            }
        }
    )*};
}

lane_wise!(BitAnd bitand, BitOr bitor, BitXor bitxor);

impl BitXor<bool> for Word {
    type Output = Word;

    #[inline]
    fn bitxor(self, negate: bool) -> Word {
        self ^ Word([u64::from(negate).wrapping_neg(); PARTS])
    }
}

impl Not for Word {
    type Output = Word;

    #[inline]
    fn not(self) -> Word {
        self ^ Word::ONES
    }
}
