//! Schoolbook arithmetic on the digits of short integers, least first, read where they lie in the heap.
//!
//! The library for long integers owns its operands, and for short ones the copies would cost more than the work.

use std::cmp::Ordering;

fn wide(digit: u64) -> u128 {
    digit.into()
}

/// Neither has a leading zero.
pub(super) fn compare(lhs: &[u64], rhs: &[u64]) -> Ordering {
    lhs.len().cmp(&rhs.len()).then_with(|| lhs.iter().rev().cmp(rhs.iter().rev()))
}

/// Combines each digit with the other's and a carry. Within a group of digits the carry can stay in the processor's flag.
#[inline(always)]
fn ripple(digits: &mut [u64], others: &[u64], step: impl Fn(u64, u64, bool) -> (u64, bool)) -> bool {
    let mut carry = false;
    let mut run = |digits: &mut [u64], others: &[u64]| {
        digits.iter_mut().zip(others).for_each(|(digit, &other)| (*digit, carry) = step(*digit, other, carry));
    };
    let ((groups, rest), (other_groups, other_rest)) = (digits.as_chunks_mut::<8>(), others.as_chunks::<8>());
    groups.iter_mut().zip(other_groups).for_each(|(group, others)| run(group, others));
    run(rest, other_rest);
    carry
}

/// Adds to `sum`, which is at least as long, and tells whether a carry is left.
pub(super) fn add_to(sum: &mut [u64], addend: &[u64]) -> bool {
    let (low, high) = sum.split_at_mut(addend.len());
    ripple(low, addend, u64::carrying_add)
        && high.iter_mut().all(|digit| {
            *digit = digit.wrapping_add(1);
            *digit == 0
        })
}

/// Subtracts from `difference`, which is no smaller.
pub(super) fn subtract_from(difference: &mut [u64], subtrahend: &[u64]) {
    let (low, high) = difference.split_at_mut(subtrahend.len());
    let mut borrow = ripple(low, subtrahend, u64::borrowing_sub);
    for digit in high.iter_mut() {
        if !borrow {
            break;
        }
        (*digit, borrow) = digit.overflowing_sub(1);
    }
}

/// `product` is empty.
pub(super) fn multiply(product: &mut Vec<u64>, long: &[u64], short: &[u64]) {
    let Some((&first, others)) = short.split_first() else { return };
    let mut carry = 0;
    product.extend(long.iter().map(|&other| {
        let digit;
        (digit, carry) = other.carrying_mul(first, carry);
        digit
    }));
    product.push(carry);
    for (shift, &factor) in (1..).zip(others) {
        let mut carry = 0;
        for (digit, &other) in product[shift..].iter_mut().zip(long) {
            (*digit, carry) = other.carrying_mul_add(factor, *digit, carry);
        }
        product.push(carry);
    }
}

/// Divides two digits by one that has its top bit set, by multiplying with an inverse (Möller and Granlund, 2011).
struct Divider {
    divisor: u64,
    inverse: u64,
}

impl Divider {
    fn new(divisor: u64) -> Divider {
        Divider { divisor, inverse: ((wide(!divisor) << 64 | wide(u64::MAX)) / wide(divisor)) as u64 }
    }

    /// The quotient and the remainder. `high` is less than the divisor.
    #[inline(always)]
    fn divide(&self, high: u64, low: u64) -> (u64, u64) {
        let estimate = (wide(self.inverse) * wide(high)).wrapping_add(wide(high) << 64 | wide(low));
        let quotient = ((estimate >> 64) as u64).wrapping_add(1);
        let remainder = low.wrapping_sub(quotient.wrapping_mul(self.divisor));
        let is_high = remainder > estimate as u64;
        let quotient = quotient.wrapping_sub(is_high.into());
        let remainder = std::hint::select_unpredictable(is_high, remainder.wrapping_add(self.divisor), remainder);
        if remainder >= self.divisor {
            std::hint::cold_path();
            return (quotient + 1, remainder - self.divisor);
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

/// Long division. `remainder` holds the dividend, and `quotient` is empty. The divisor has no leading zero.
pub(super) fn divide(remainder: &mut Vec<u64>, divisor: &[u64], quotient: &mut Vec<u64>) {
    let (Some(places), Some(&top)) = (remainder.len().checked_sub(divisor.len()), divisor.last()) else { return };
    let (length, shift) = (divisor.len(), top.leading_zeros());
    let divider = Divider::new(shifted(divisor, length - 1, shift));
    quotient.resize(places + 1, 0);
    if length == 1 {
        let mut left = shifted(remainder, places + 1, shift);
        for place in (0..=places).rev() {
            (quotient[place], left) = divider.divide(left, shifted(remainder, place, shift));
        }
        remainder.truncate(1);
        remainder[0] = left >> shift;
        return;
    }
    remainder.push(0);
    let second = shifted(divisor, length - 2, shift);
    for place in (0..=places).rev() {
        let window = &mut remainder[place..=place + length];
        let [high, middle, low] = [0, 1, 2].map(|down| shifted(window, length - down, shift));
        // The estimate from the leading digits is never too small, and after one correction at most two too large.
        let mut digit = match high < divider.divisor {
            true => {
                let (digit, left) = divider.divide(high, middle);
                digit - u64::from(wide(digit) * wide(second) > (wide(left) << 64 | wide(low)))
            }
            false => u64::MAX,
        };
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
        quotient[place] = digit;
    }
    remainder.truncate(length);
}
