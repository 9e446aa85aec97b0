//! Schoolbook division on digits, least first. Each digit of the quotient comes from multiplying with an inverse of the
//! divisor's leading digits (Möller and Granlund, 2011).

use super::digits::{add_to, compare, trimmed, wide};

/// The first two digits of a divisor that is shifted until its top bit is set, with their inverse.
#[derive(Clone, Copy, Default)]
struct Inverse {
    leading: u128,
    inverse: u64,
}

impl Inverse {
    /// The inverse is ⌊(2¹⁹² − 1) / leading⌋ − 2⁶⁴. That of the first digit alone is at most a few too large.
    fn of(leading: u128) -> Inverse {
        let (high, low) = ((leading >> 64) as u64, leading as u64);
        let mut inverse = ((wide(!high) << 64 | wide(u64::MAX)) / wide(high)) as u64;
        let overflows = |inverse| {
            let upper = wide(inverse) * wide(high) + ((wide(inverse) * wide(low)) >> 64);
            upper.checked_add(leading).is_none()
        };
        while overflows(inverse) {
            inverse -= 1;
        }
        Inverse { leading, inverse }
    }

    /// Divides three digits by the leading two, which are more than the `high` ones. Gives the quotient and the remainder.
    #[inline(always)]
    fn divide(self, high: u128, low: u64) -> (u64, u128) {
        let estimate = (wide(self.inverse) * (high >> 64)).wrapping_add(high);
        let quotient = (estimate >> 64) as u64;
        let middle = (high as u64).wrapping_sub(quotient.wrapping_mul((self.leading >> 64) as u64));
        let product = wide(quotient) * wide(self.leading as u64);
        let remainder = (wide(middle) << 64 | wide(low)).wrapping_sub(product).wrapping_sub(self.leading);
        let is_high = (remainder >> 64) as u64 >= estimate as u64;
        let quotient = quotient.wrapping_add((!is_high).into());
        let remainder = remainder.wrapping_add(std::hint::select_unpredictable(is_high, self.leading, 0));
        if remainder >= self.leading {
            std::hint::cold_path();
            return (quotient + 1, remainder - self.leading);
        }
        (quotient, remainder)
    }

    /// The same for two digits, if the second leading one is zero.
    #[inline(always)]
    fn divide_by_one(self, high: u64, low: u64) -> (u64, u64) {
        let divisor = (self.leading >> 64) as u64;
        let estimate = (wide(self.inverse) * wide(high)).wrapping_add(wide(high) << 64 | wide(low));
        let quotient = ((estimate >> 64) as u64).wrapping_add(1);
        let remainder = low.wrapping_sub(quotient.wrapping_mul(divisor));
        let is_high = remainder > estimate as u64;
        let quotient = quotient.wrapping_sub(is_high.into());
        let remainder = std::hint::select_unpredictable(is_high, remainder.wrapping_add(divisor), remainder);
        if remainder >= divisor {
            std::hint::cold_path();
            return (quotient + 1, remainder - divisor);
        }
        (quotient, remainder)
    }
}

/// The digit at `index` of a number that is shifted left by fewer than 64 bits.
#[inline(always)]
fn shifted(digits: &[u64], index: usize, shift: u32) -> u64 {
    let digit = |index: usize| wide(digits.get(index).copied().unwrap_or(0));
    ((digit(index) << 64 | digit(index.wrapping_sub(1))) << (shift % 64) >> 64) as u64
}

/// That digit and the one below it.
#[inline(always)]
fn two_shifted(digits: &[u64], index: usize, shift: u32) -> u128 {
    let low = if index == 0 { 0 } else { shifted(digits, index - 1, shift) };
    wide(shifted(digits, index, shift)) << 64 | wide(low)
}

/// The divisors that [`folded_remainder`] takes are below this.
pub(super) const FOLDED_DIVISORS: u64 = 1 << 60;

/// Weighs four digits at a time with the remainders of their places, so that few products wait for each other.
pub(super) fn folded_remainder(digits: &[u64], divisor: u64) -> u64 {
    let mut power = 1;
    let places: [u128; 5] = std::array::from_fn(|_| {
        power = (power << 64) % wide(divisor);
        power
    });
    let places = places.map(|place| place as u64);
    let (groups, top) = digits.as_chunks::<4>();
    let top = top.iter().rfold(0, |high, &digit| (high << 64 | wide(digit)) % wide(divisor));
    let sum = groups.iter().rfold(top, |high, &[first, second, third, fourth]| {
        let weighed = [second, third, fourth, high as u64, (high >> 64) as u64].into_iter().zip(places);
        weighed.fold(wide(first), |sum, (digit, place)| sum + wide(digit) * wide(place))
    });
    (sum % wide(divisor)) as u64
}

/// Keeps its room from one division to the next, and its inverse too, since divisors tend to come again. No operand has a
/// leading zero, and no divisor is zero. The results may have leading zeros.
#[derive(Default)]
pub(super) struct Divider {
    last: Inverse,
    quotient: Vec<u64>,
    remainder: Vec<u64>,
}

impl Divider {
    /// A short quotient of long numbers nearly always follows from their leading digits.
    #[inline(always)]
    pub fn quotient(&mut self, dividend: &[u64], divisor: &[u64]) -> &[u64] {
        let needed = dividend.len().saturating_sub(divisor.len()) + 3;
        if divisor.len() > 2 * needed && dividend.len() >= divisor.len() {
            let dropped = divisor.len() - needed;
            self.divide(&dividend[dropped..], &divisor[dropped..]);
            // The dropped digits of the divisor take less than the quotient from the remainder.
            if compare(trimmed(&self.remainder), trimmed(&self.quotient)).is_ge() {
                return &self.quotient;
            }
        }
        self.divide(dividend, divisor);
        &self.quotient
    }

    #[inline(always)]
    pub fn remainder(&mut self, dividend: &[u64], divisor: &[u64]) -> &[u64] {
        match *divisor {
            [divisor @ ..FOLDED_DIVISORS] if dividend.len() > 24 => {
                self.remainder.clear();
                self.remainder.push(folded_remainder(dividend, divisor));
            }
            _ => self.divide(dividend, divisor),
        }
        &self.remainder
    }

    fn divide(&mut self, dividend: &[u64], divisor: &[u64]) {
        let Divider { last, quotient, remainder } = self;
        quotient.clear();
        remainder.clear();
        let (Some(places), Some(&top)) = (dividend.len().checked_sub(divisor.len()), divisor.last()) else {
            return remainder.extend_from_slice(dividend);
        };
        if divisor == [1] {
            return quotient.extend_from_slice(dividend);
        }
        let shift = top.leading_zeros();
        let leading = two_shifted(divisor, divisor.len() - 1, shift);
        if last.leading != leading {
            *last = Inverse::of(leading);
        }
        let inverse = *last;
        match divisor.len() {
            1 => {
                let mut left = shifted(dividend, places + 1, shift);
                quotient.extend((0..=places).rev().map(|place| {
                    let digit;
                    (digit, left) = inverse.divide_by_one(left, shifted(dividend, place, shift));
                    digit
                }));
                remainder.push(left >> shift);
            }
            2 => {
                let mut left = two_shifted(dividend, places + 2, shift);
                for place in (0..=places).rev() {
                    let digit;
                    (digit, left) = inverse.divide(left, shifted(dividend, place, shift));
                    quotient.push(digit);
                }
                remainder.extend([(left >> shift) as u64, (left >> shift >> 64) as u64]);
            }
            length => {
                remainder.extend_from_slice(dividend);
                remainder.push(0);
                let windows = (0..=places).rev().map(|place| place..=place + length);
                quotient.extend(windows.map(|window| take_multiple(&mut remainder[window], divisor, inverse, shift)));
                remainder.truncate(length);
            }
        }
        quotient.reverse();
    }
}

/// Takes the divisor as often as it goes from a number of one more digit, and tells how often, which fits a digit.
#[inline(always)]
fn take_multiple(window: &mut [u64], divisor: &[u64], inverse: Inverse, shift: u32) -> u64 {
    let length = divisor.len();
    let (high, low) = (two_shifted(window, length, shift), shifted(window, length - 2, shift));
    // The estimate from the leading digits is never too small, and at most one too large.
    let mut digit = if high < inverse.leading { inverse.divide(high, low).0 } else { u64::MAX };
    if digit == 0 {
        return 0;
    }
    let mut borrow = 0;
    for (target, &other) in window.iter_mut().zip(divisor) {
        let (product, carry) = other.carrying_mul(digit, borrow);
        let (difference, wrapped) = target.overflowing_sub(product);
        (*target, borrow) = (difference, carry + u64::from(wrapped));
    }
    let mut is_negative;
    (window[length], is_negative) = window[length].overflowing_sub(borrow);
    while is_negative {
        (digit, is_negative) = (digit - 1, !add_to(window, divisor));
    }
    digit
}
