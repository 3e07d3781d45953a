//! Numbers of any width.

use crate::aig::Lit;

#[derive(Clone, Copy)]
pub(super) struct Constant<'a> {
    radix: u32,
    is_negative: bool,
    /// Without leading zeros.
    digits: &'a [u8],
}

impl<'a> Constant<'a> {
    pub const ZERO: Constant<'static> = Constant { radix: 2, is_negative: false, digits: b"" };
    pub const ONE: Constant<'static> = Constant { digits: b"1", ..Constant::ZERO };
    pub const ONES: Constant<'static> = Constant { is_negative: true, ..Constant::ONE };

    /// Only a decimal number may have a sign.
    pub fn parse(word: &'a [u8], radix: u32) -> Option<Constant<'a>> {
        let magnitude = word.strip_prefix(b"-").filter(|_| radix == 10);
        let digits = magnitude.unwrap_or(word);
        let is_number = !digits.is_empty() && digits.iter().all(|&digit| char::from(digit).is_digit(radix));
        let zeros = digits.iter().take_while(|&&digit| digit == b'0').count();
        is_number.then_some(Constant { radix, is_negative: magnitude.is_some(), digits: &digits[zeros..] })
    }

    /// The effort of [`Constant::bits`] beyond its width, in gates. Decimal digits take quadratic time.
    pub fn cost(&self) -> usize {
        if self.radix == 10 { (self.digits.len() / 32).saturating_pow(2) } else { 0 }
    }

    /// In two's complement, or `None` if the magnitude needs more bits.
    pub fn bits(&self, width: usize) -> Option<Vec<Lit>> {
        let mut bits = self.magnitude();
        if bits.iter().skip(width).any(|&bit| bit) {
            return None;
        }
        bits.resize(width, false);
        if self.is_negative {
            bits.iter_mut().skip_while(|bit| !**bit).skip(1).for_each(|bit| *bit = !*bit);
        }
        Some(bits.into_iter().map(Lit::from).collect())
    }

    fn magnitude(&self) -> Vec<bool> {
        let value = |&digit: &u8| u64::from(char::from(digit).to_digit(self.radix).unwrap_or(0));
        let spell = |value: u64, bits: u32| (0..bits).map(move |bit| value >> bit & 1 == 1);
        if self.radix != 10 {
            return self.digits.iter().rev().flat_map(|digit| spell(value(digit), self.radix.ilog2())).collect();
        }
        let mut limbs: Vec<u64> = Vec::new();
        for chunk in self.digits.chunks(19) {
            let scale = 10u128.pow(chunk.len() as u32);
            let mut carry = chunk.iter().fold(0, |sum, digit| 10 * sum + value(digit));
            for limb in &mut limbs {
                let product = u128::from(*limb) * scale + u128::from(carry);
                (*limb, carry) = (product as u64, (product >> 64) as u64);
            }
            limbs.extend((carry != 0).then_some(carry));
        }
        limbs.into_iter().flat_map(|limb| spell(limb, 64)).collect()
    }
}
