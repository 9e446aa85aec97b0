//! Schoolbook arithmetic on the digits of short integers, least first, read where they lie in the heap.
//!
//! The library for long integers owns its operands, and for short ones the copies would cost more than the work.

use std::cmp::Ordering;

pub(super) fn wide(digit: u64) -> u128 {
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

/// Without its leading zeros.
#[inline(always)]
pub(super) fn trimmed(digits: &[u64]) -> &[u64] {
    &digits[..digits.iter().rposition(|&digit| digit != 0).map_or(0, |last| last + 1)]
}
