//! Random inputs with a bias for each lane and input.
//!
//! Uniform bits reset a design every other step and never hold a handshake. Here an input may be constant in one
//! lane, pulse now and then in another, and keep its value for long in a third.

use fastrand::Rng;

use super::word::Word;
use crate::tuning::DEFAULT;

/// How one input behaves in each lane. It takes its resting value, and noise flips that.
#[derive(Clone, Copy, Debug, Default)]
struct Bias {
    /// The lanes that rest at their last value.
    holds: Word,
    /// Where the others rest.
    rest: Word,
    /// Two bits that pick the noise: none, seldom, sometimes, or every other step.
    noise: [Word; 2],
}

impl Bias {
    const UNIFORM: Bias = Bias { holds: Word::ZERO, rest: Word::ZERO, noise: [Word::ONES; 2] };

    fn random(rng: &mut Rng) -> Bias {
        let mut draw = || Word::random(rng);
        Bias { holds: draw() & draw(), rest: draw(), noise: [draw(), draw()] }
    }

    fn select(lanes: Word, then: Bias, otherwise: Bias) -> Bias {
        Bias {
            holds: lanes.select(then.holds, otherwise.holds),
            rest: lanes.select(then.rest, otherwise.rest),
            noise: [0, 1].map(|bit| lanes.select(then.noise[bit], otherwise.noise[bit])),
        }
    }
}

/// The biases that one lane had.
#[derive(Clone, Debug)]
pub(crate) struct LaneBiases(Vec<[bool; 4]>);

impl LaneBiases {
    pub fn memory(&self) -> usize {
        size_of_val(&self.0[..])
    }
}

#[derive(Debug)]
pub(crate) struct Biases {
    inputs: Vec<Bias>,
    /// Words of seldom, occasional and even noise. Picking some is cheaper than drawing new ones.
    pool: Vec<[Word; 3]>,
}

impl Biases {
    /// In half of the lanes most inputs keep the biases of `parent`.
    pub fn new(inputs: usize, parent: Option<&LaneBiases>, rng: &mut Rng) -> Biases {
        // Where most inputs share a bias, a bus can be all zeros, or all random.
        let theme = Bias::select(Word::random(rng), Bias::UNIFORM, Bias::random(rng));
        let (themed, heirs) = (!sparse(rng, 2), Word::random(rng));
        let rarity = rng.u32(1..=inputs.max(2).ilog2());
        let bias = |index: usize| {
            let own = Bias::select(themed & !sparse(rng, rarity), theme, Bias::random(rng));
            let Some(LaneBiases(parent)) = parent else { return own };
            let [holds, rest, low, high] = parent[index].map(|bit| Word::ZERO ^ bit);
            Bias::select(heirs & !sparse(rng, 3), Bias { holds, rest, noise: [low, high] }, own)
        };
        let inputs: Vec<Bias> = (0..inputs).map(bias).collect();
        let noise = |_| DEFAULT.noise_bits.map(|bits| sparse(rng, bits));
        Biases { inputs, pool: (0..DEFAULT.noise_pool).map(noise).collect() }
    }

    /// Replaces the inputs' values by those of the next step.
    pub fn draw(&mut self, values: &mut [Word], rng: &mut Rng) {
        // Or each lane would keep its share of the noise for good.
        self.pool[rng.usize(..DEFAULT.noise_pool)] = DEFAULT.noise_bits.map(|bits| sparse(rng, bits));
        for (value, bias) in values.iter_mut().zip(&self.inputs) {
            let picks = rng.u64(..).to_le_bytes().map(|byte| &self.pool[usize::from(byte) % DEFAULT.noise_pool]);
            let [low, high] = bias.noise;
            // Two picks make the even noise, so that no two inputs are often the same.
            let even = picks[0][2] ^ picks[1][2] ^ picks[2][1];
            let noise = high.select(low.select(even, picks[3][1]), low & picks[4][0]);
            *value = bias.holds.select(*value, bias.rest) ^ noise;
        }
    }

    pub fn of_lane(&self, lane: usize) -> LaneBiases {
        let bits = |bias: &Bias| [bias.holds, bias.rest, bias.noise[0], bias.noise[1]].map(|word| word.get(lane));
        LaneBiases(self.inputs.iter().map(bits).collect())
    }
}

/// A word in which one lane in two to the power of `bits` is 1.
pub(crate) fn sparse(rng: &mut Rng, bits: u32) -> Word {
    (0..bits).fold(Word::ONES, |word, _| word & Word::random(rng))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// How often each of two inputs is 1 in each lane, in 400 steps.
    fn ones(biases: &mut Biases, rng: &mut Rng) -> Vec<[usize; 2]> {
        let (mut values, mut ones) = ([Word::ZERO; 2], vec![[0; 2]; Word::LANES]);
        for _ in 0..400 {
            biases.draw(&mut values, rng);
            for (input, value) in values.iter().enumerate() {
                value.ones().for_each(|lane| ones[lane][input] += 1);
            }
        }
        ones
    }

    #[test]
    fn some_lane_holds_one_input_while_it_pulses_another_and_its_heirs_do_too() {
        let mut rng = Rng::with_seed(0);
        let is_wanted = |&[held, pulsed]: &[usize; 2]| held == 400 && (1..100).contains(&pulsed);
        let mut biases = Biases::new(2, None, &mut rng);
        let counts = ones(&mut biases, &mut rng);
        assert!(counts.iter().filter(|count| is_wanted(count)).count() < 20);

        let parent = biases.of_lane(counts.iter().position(is_wanted).unwrap());
        let counts = ones(&mut Biases::new(2, Some(&parent), &mut rng), &mut rng);
        assert!(counts.iter().filter(|count| is_wanted(count)).count() > 60);
    }
}
