//! Products, quotients and numerals of integers that are large enough for [`super::fourier`]. The library has all others.

use super::fourier::{MOST_DIGITS, Transforms};
use super::integers::{digit_count, digits_of, magnitude_of};
use dashu_int::ops::{Abs, DivRem, DivRemEuclid};
use dashu_int::{IBig, Sign};

/// The fewest digits of a factor, and the most times that the other may be as long.
const LEAST_FACTOR: usize = 112;
const MOST_FACTOR_RATIO: usize = 256;
/// The same for a divisor and its quotient.
const LEAST_DIVISOR: usize = 300;
const MOST_QUOTIENT_RATIO: usize = 16;
/// The library finds inverses of up to so many bits, and numerals of up to so many places.
const SHORT_INVERSE: usize = 1 << 14;
const SHORT_NUMERAL: usize = 6000;
/// Bits that are kept beyond those that an estimate needs.
const GUARD: usize = 32;

fn bits(number: &IBig) -> usize {
    let (_, limbs) = number.as_sign_words();
    limbs.last().map_or(0, |top| 8 * size_of_val(limbs) - top.leading_zeros() as usize)
}

/// A positive divisor of n bits, with about 2ⁿ⁺ᵖ over it, where p is the precision.
struct Divisor {
    value: IBig,
    inverse: IBig,
    precision: usize,
}

#[derive(Default)]
pub(super) struct Large(Transforms);

impl Large {
    pub fn multiply(&mut self, lhs: &IBig, rhs: &IBig) -> IBig {
        let (left, right) = (digit_count(lhs), digit_count(rhs));
        let (short, long) = (left.min(right), left.max(right));
        let suits = short >= LEAST_FACTOR && long / short <= MOST_FACTOR_RATIO && short + long <= MOST_DIGITS;
        match suits.then(|| self.0.multiply(&digits_of(lhs), &digits_of(rhs))).flatten() {
            Some(product) => IBig::from_parts(lhs.sign() * rhs.sign(), magnitude_of(&product)),
            None => lhs * rhs,
        }
    }

    /// The quotient toward zero and its remainder. The divisor is not zero.
    pub fn divide(&mut self, lhs: IBig, rhs: &IBig) -> (IBig, IBig) {
        let (length, places) = (digit_count(rhs), digit_count(&lhs).saturating_sub(digit_count(rhs)));
        if length.min(places) < LEAST_DIVISOR || places / length > MOST_QUOTIENT_RATIO || length + places > MOST_DIGITS
        {
            return lhs.div_rem(rhs);
        }
        let (sign, divisor) = (lhs.sign(), self.divisor(rhs.clone().abs(), bits(&lhs) - bits(rhs)));
        let (quotient, remainder) = self.divide_by(lhs.abs(), &divisor);
        (quotient * (sign * rhs.sign()), remainder * sign)
    }

    /// For quotients of so many bits, which then take two steps or more.
    fn divisor(&mut self, value: IBig, quotient_bits: usize) -> Divisor {
        let precision = (quotient_bits / 2).min(bits(&value)) + 2 * GUARD;
        Divisor { inverse: self.invert(&value, precision), value, precision }
    }

    /// Each step of Newton's method doubles the precision.
    fn invert(&mut self, divisor: &IBig, precision: usize) -> IBig {
        let width = precision + 2 * GUARD;
        let leading = match bits(divisor).checked_sub(width) {
            Some(excess) => divisor >> excess,
            None => divisor << (width - bits(divisor)),
        };
        if precision <= SHORT_INVERSE {
            return (IBig::ONE << (width + precision)) / leading;
        }
        let half = precision / 2 + GUARD;
        let rough = self.invert(&leading, half);
        let error = (IBig::ONE << (width + half)) - self.multiply(&leading, &rough);
        let correction = self.multiply(&rough, &(error >> (half + GUARD))) >> (half + GUARD);
        (rough << (precision - half)) + correction
    }

    /// Takes estimated multiples from a natural number until little is left, which may be negative. So the inverse bears on the
    /// time alone.
    fn divide_by(&mut self, mut left: IBig, divisor: &Divisor) -> (IBig, IBig) {
        let (mut quotient, width) = (IBig::ZERO, bits(&divisor.value));
        while bits(&left) > width + 2 * GUARD {
            let place = (bits(&left) - width).saturating_sub(divisor.precision - GUARD);
            let leading = &left >> (width + place - GUARD);
            let part = self.multiply(&leading, &divisor.inverse) >> (divisor.precision + GUARD);
            left -= self.multiply(&part, &divisor.value) << place;
            quotient += part << place;
        }
        let (last, remainder) = left.div_rem_euclid(&divisor.value);
        (quotient + last, remainder.into())
    }

    /// Halves the numeral again and again, by dividing with powers of ten.
    pub fn decimal(&mut self, number: IBig) -> String {
        // log₁₀ 2 is a little less than 28 / 93.
        let (mut places, mut levels) = (bits(&number) / 93 * 28 + 29, 0);
        if places < 4 * SHORT_NUMERAL || digit_count(&number) > MOST_DIGITS {
            return number.to_string();
        }
        while places > SHORT_NUMERAL {
            (places, levels) = (places.div_ceil(2), levels + 1);
        }
        let mut powers: Vec<Divisor> = Vec::new();
        for _ in 0..levels {
            let power =
                powers.last().map_or_else(|| IBig::from(10).pow(places), |it| self.multiply(&it.value, &it.value));
            let quotient_bits = bits(&power);
            powers.push(self.divisor(power, quotient_bits));
        }
        let (sign, mut text) = (if number.sign() == Sign::Negative { "-" } else { "" }, String::new());
        self.write_places(number.abs(), &powers, places, &mut text);
        text.replace_range(..text.len() - text.trim_start_matches('0').len(), sign);
        text
    }

    /// Writes twice as many places for each of the powers, with leading zeros.
    fn write_places(&mut self, number: IBig, powers: &[Divisor], places: usize, text: &mut String) {
        let Some((power, lower)) = powers.split_last() else {
            let numeral = number.to_string();
            return text.extend(std::iter::repeat_n("0", places - numeral.len()).chain([&*numeral]));
        };
        let (high, low) = self.divide_by(number, power);
        self.write_places(high, lower, places, text);
        self.write_places(low, lower, places, text);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn large_integers_agree_with_the_library() {
        let power = |base: i32, exponent| IBig::from(base).pow(exponent);
        // The pieces of the last one are all alike and large, which is the worst case for rounding.
        let regular = (0..12_000).fold(IBig::ZERO, |high, _| (high << 20) + ((1 << 19) - 1));
        let numbers = [
            power(3, 13_000),
            power(-7, 30_001),
            power(10, 50_000),
            power(10, 50_000) - 1,
            power(2, 64_000),
            1 - power(2, 128_000),
            power(11, 90_000) * power(3, 13_000) - 1,
            regular,
        ];
        let mut large = Large::default();
        for (index, lhs) in numbers.iter().enumerate() {
            assert!(large.decimal(lhs.clone()) == lhs.to_string(), "number {index}");
            for (other, rhs) in numbers.iter().enumerate() {
                assert!(large.multiply(lhs, rhs) == lhs * rhs, "number {index} times number {other}");
                assert!(large.divide(lhs.clone(), rhs) == lhs.div_rem(rhs), "number {index} by number {other}");
            }
        }
    }
}
