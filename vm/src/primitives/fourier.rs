//! Multiplies long numbers by a fast Fourier transform in floating point.
//!
//! A number is cut into 2n signed pieces, the coefficients of a polynomial. With xⁿ = i, that is a complex polynomial modulo
//! xⁿ − i. Each *block* modulo x²ᵐ − s² splits into two, modulo xᵐ − s and xᵐ + s, down to blocks of four coefficients. Those
//! fill one vector, and are multiplied directly.
//!
//! The pieces are so short that rounding should give each coefficient exactly. Nothing rests on that: the product is checked
//! modulo a prime.

use super::digits::wide;
use super::division::{FOLDED_DIVISORS, folded_remainder};
use std::array::from_fn;
use std::ops::{Add, Mul, Sub};
use std::sync::OnceLock;

/// The most digits of a product. Its transforms then take 16 MiB.
pub(super) const MOST_DIGITS: usize = 1 << 18;
const LANES: usize = 4;
const PRIME: u64 = FOLDED_DIVISORS - 93;

/// Four complex numbers.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
struct Vector {
    real: [f64; LANES],
    imaginary: [f64; LANES],
}

impl Vector {
    #[inline(always)]
    fn all((real, imaginary): (f64, f64)) -> Vector {
        Vector { real: [real; LANES], imaginary: [imaginary; LANES] }
    }

    #[inline(always)]
    fn conjugate(self) -> Vector {
        Vector { imaginary: from_fn(|lane| -self.imaginary[lane]), ..self }
    }

    #[inline(always)]
    fn times_i(self) -> Vector {
        Vector { real: from_fn(|lane| -self.imaginary[lane]), imaginary: self.real }
    }

    /// The product of two polynomials modulo x⁴ − root.
    #[inline(always)]
    fn convolve(self, other: Vector, root: Vector) -> Vector {
        let wrapped = other * root;
        let term = |power: usize| {
            let raised = |high: [f64; LANES], low: [f64; LANES]| {
                from_fn(|lane| if lane < power { low[lane + LANES - power] } else { high[lane - power] })
            };
            Vector::all((self.real[power], self.imaginary[power]))
                * Vector {
                    real: raised(other.real, wrapped.real),
                    imaginary: raised(other.imaginary, wrapped.imaginary),
                }
        };
        (term(0) + term(1)) + (term(2) + term(3))
    }
}

impl Add for Vector {
    type Output = Vector;

    #[inline(always)]
    fn add(self, other: Vector) -> Vector {
        let imaginary = from_fn(|lane| self.imaginary[lane] + other.imaginary[lane]);
        Vector { real: from_fn(|lane| self.real[lane] + other.real[lane]), imaginary }
    }
}

impl Sub for Vector {
    type Output = Vector;

    #[inline(always)]
    fn sub(self, other: Vector) -> Vector {
        let imaginary = from_fn(|lane| self.imaginary[lane] - other.imaginary[lane]);
        Vector { real: from_fn(|lane| self.real[lane] - other.real[lane]), imaginary }
    }
}

impl Mul for Vector {
    type Output = Vector;

    #[inline(always)]
    fn mul(self, Vector { real, imaginary }: Vector) -> Vector {
        Vector {
            real: from_fn(|lane| self.real[lane] * real[lane] - self.imaginary[lane] * imaginary[lane]),
            imaginary: from_fn(|lane| self.real[lane] * imaginary[lane] + self.imaginary[lane] * real[lane]),
        }
    }
}

/// For each block after so many splits, the `s` that splits it further. They are the same for every length.
fn roots(depth: usize) -> &'static [(f64, f64)] {
    static ROOTS: [OnceLock<Vec<(f64, f64)>>; 20] = [const { OnceLock::new() }; 20];
    ROOTS[depth].get_or_init(|| {
        let root = |block: u32| {
            let reversed = block.reverse_bits().checked_shr(u32::BITS - depth as u32).unwrap_or(0);
            let (sine, cosine) =
                (std::f64::consts::PI * (0.25 + f64::from(reversed)) / f64::from(1 << depth)).sin_cos();
            (cosine, sine)
        };
        (0..1 << depth).map(root).collect()
    })
}

/// Gives `butterfly` the vectors at each place of the four quarters of a block.
#[inline(always)]
fn in_quarters(block: &mut [Vector], butterfly: impl Fn([Vector; 4]) -> [Vector; 4]) {
    let quarter = block.len() / 4;
    let (low, high) = block.split_at_mut(2 * quarter);
    let ((first, second), (third, fourth)) = (low.split_at_mut(quarter), high.split_at_mut(quarter));
    for (((a, b), c), d) in first.iter_mut().zip(second).zip(third).zip(fourth) {
        [*a, *b, *c, *d] = butterfly([*a, *b, *c, *d]);
    }
}

/// Splits a block by `root²`, and its halves by `root` and `i root`.
#[inline(always)]
fn split(block: &mut [Vector], root: Vector, square: Vector) {
    let cube = root * square;
    in_quarters(
        block,
        #[inline(always)]
        |[a, b, c, d]| {
            let (b, c, d) = (b * root, c * square, d * cube);
            let (even, odd) = ([a + c, a - c], [b + d, (b - d).times_i()]);
            [even[0] + odd[0], even[0] - odd[0], even[1] + odd[1], even[1] - odd[1]]
        },
    );
}

/// Undoes that, but for a factor of four.
#[inline(always)]
fn join(block: &mut [Vector], root: Vector, square: Vector) {
    let (root, square) = (root.conjugate(), square.conjugate());
    let cube = root * square;
    in_quarters(
        block,
        #[inline(always)]
        |[a, b, c, d]| {
            let (even, odd) = ([a + b, c + d], [a - b, (d - c).times_i()]);
            [even[0] + even[1], (odd[0] + odd[1]) * root, (even[0] - even[1]) * square, (odd[0] - odd[1]) * cube]
        },
    );
}

/// Multiplies `lhs` by `rhs`, or by itself if that is empty, and by its number of vectors. It goes depth first, so that each
/// block is finished while it is in the cache.
#[inline(always)]
fn convolve(lhs: &mut [Vector], rhs: &mut [Vector]) {
    let levels = lhs.len().ilog2() as usize;
    let roots = Vec::from_iter((0..levels).map(roots));
    let (half, first_root) = (lhs.len() / 2, Vector::all(roots[0][0]));
    let is_odd = levels % 2 == 1;
    for number in [&mut *lhs, &mut *rhs].into_iter().filter(|number| is_odd && !number.is_empty()) {
        let (low, high) = number.split_at_mut(half);
        for (a, b) in low.iter_mut().zip(high) {
            let turned = *b * first_root;
            (*a, *b) = (*a + turned, *a - turned);
        }
    }
    // The roots of the block of 2ˡᵉᵛᵉˡ vectors that holds this one.
    let roots_at = |index: usize, level: usize| {
        let (depth, block) = (levels - level, index >> level);
        (Vector::all(roots[depth + 1][2 * block]), Vector::all(roots[depth][block]))
    };
    let pairs_of_levels = |index: usize| (index.trailing_zeros() as usize).min(levels) / 2;
    for start in (0..lhs.len()).step_by(4) {
        for pair in (1..pairs_of_levels(start) + 1).rev() {
            let ((root, square), block) = (roots_at(start, 2 * pair), start..start + (1 << (2 * pair)));
            split(&mut lhs[block.clone()], root, square);
            if let Some(block) = rhs.get_mut(block) {
                split(block, root, square);
            }
        }
        let root = roots_at(start, 2).0;
        let zero = Vector::default();
        for (index, root) in (start..).zip([root, zero - root, root.times_i(), zero - root.times_i()]) {
            lhs[index] = lhs[index].convolve(*rhs.get(index).unwrap_or(&lhs[index]), root);
        }
        let end = start + 4;
        for pair in 1..pairs_of_levels(end) + 1 {
            let (root, square) = roots_at(start, 2 * pair);
            join(&mut lhs[end - (1 << (2 * pair))..end], root, square);
        }
    }
    if is_odd {
        let (low, high) = lhs.split_at_mut(half);
        for (a, b) in low.iter_mut().zip(high) {
            (*a, *b) = (*a + *b, (*a - *b) * first_root.conjugate());
        }
    }
}

fn convolve_widely(lhs: &mut [Vector], rhs: &mut [Vector]) {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        fn with_wide_vectors(lhs: &mut [Vector], rhs: &mut [Vector]) {
            convolve(lhs, rhs);
        }
        // SAFETY: the processor has just been found to have the feature.
        return unsafe { with_wide_vectors(lhs, rhs) };
    }
    convolve(lhs, rhs);
}

/// How many pieces of so many bits hold a number. The last has room for a carry.
fn piece_count(digits: &[u64], bits: usize) -> usize {
    (64 * digits.len() + 2).div_ceil(bits)
}

/// Cuts a number into pieces that lie around zero, which keeps the coefficients of a product small.
fn cut(digits: &[u64], bits: usize, length: usize, vectors: &mut Vec<Vector>) {
    let digit = |index: usize| wide(digits.get(index).copied().unwrap_or(0));
    // A piece is the signed value of its bits, and one more if the piece below it was negative.
    let mut below = 0;
    let mut piece = |index: usize| {
        let (word, offset) = (index * bits / 64, index * bits % 64);
        let signed = (((digit(word + 1) << 64 | digit(word)) >> offset) as i64) << (64 - bits) >> (64 - bits);
        (signed - std::mem::replace(&mut below, signed >> 63)) as f64
    };
    let used = piece_count(digits, bits).div_ceil(LANES);
    vectors.clear();
    vectors.extend(
        (0..used.min(length))
            .map(|index| Vector { real: from_fn(|lane| piece(index * LANES + lane)), imaginary: [0.0; LANES] }),
    );
    vectors.resize(length, Vector::default());
    for (index, vector) in (length..used).zip(vectors) {
        vector.imaginary = from_fn(|lane| piece(index * LANES + lane));
    }
}

/// Rounds the coefficients, and adds them up to so many digits.
fn gather(vectors: &[Vector], bits: usize, length: usize) -> Vec<u64> {
    /// Adding this leaves a rounded integer in the low bits of a float.
    const ROUNDER: f64 = (3_u64 << 51) as f64;
    let (scale, mask) = (1.0 / vectors.len() as f64, (1 << bits) - 1);
    let (mut digits, mut carry, mut digit, mut filled) = (Vec::with_capacity(length + 2), 0_i64, 0_u64, 0);
    for is_real in [true, false] {
        for vector in vectors {
            if digits.len() >= length {
                break;
            }
            for coefficient in if is_real { vector.real } else { vector.imaginary } {
                let rounded = (coefficient * scale + ROUNDER).to_bits().wrapping_sub(ROUNDER.to_bits());
                carry = carry.wrapping_add(rounded as i64);
                let piece = carry as u64 & mask;
                (carry, digit, filled) = (carry >> bits, digit | piece << filled, filled + bits);
                if filled >= 64 {
                    digits.push(digit);
                    filled -= 64;
                    digit = piece >> (bits - filled);
                }
            }
        }
    }
    digits.truncate(length);
    digits
}

/// Keeps the room for its transforms from one product to the next.
#[derive(Default)]
pub(super) struct Transforms([Vec<Vector>; 2]);

impl Transforms {
    /// The digits of a product of at most [`MOST_DIGITS`], unless rounding has spoiled it.
    pub fn multiply(&mut self, lhs: &[u64], rhs: &[u64]) -> Option<Vec<u64>> {
        // The error of a coefficient grows with the square of a piece, and with the root of their number.
        let bits_for = |length: usize| (96 - (2 * LANES * length).ilog2() as usize) / 4;
        let holds = |&length: &usize| {
            piece_count(lhs, bits_for(length)) + piece_count(rhs, bits_for(length)) <= 2 * LANES * length
        };
        let length = (2..20).map(|levels| 1 << levels).find(holds)?;
        let ([left, right], bits) = (&mut self.0, bits_for(length));
        cut(lhs, bits, length, left);
        right.clear();
        if lhs != rhs {
            cut(rhs, bits, length, right);
        }
        convolve_widely(left, right);
        let product = gather(left, bits, lhs.len() + rhs.len());
        let [of_lhs, of_rhs, of_product] = [lhs, rhs, &product].map(|digits| wide(folded_remainder(digits, PRIME)));
        (of_lhs * of_rhs % wide(PRIME) == of_product).then_some(product)
    }
}

#[cfg(test)]
mod tests {
    use super::Transforms;
    use crate::primitives::digits;

    #[test]
    fn rounding_spoils_no_product_of_mixed_digits() {
        let mut state = 1_u64;
        let mut draw = move || {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
            state ^ state >> 32
        };
        let mut transforms = Transforms::default();
        for (long, short) in (1..200).map(|length| (length * length / 16 + length, length)).chain([(60_000, 50_000)]) {
            let [lhs, rhs] = [long, short].map(|length| Vec::from_iter((0..length).map(|_| draw())));
            assert!(transforms.multiply(&lhs, &lhs).is_some(), "{long} digits");
            let product = transforms.multiply(&lhs, &rhs).unwrap();
            if short < 200 {
                let mut expected = Vec::new();
                digits::multiply(&mut expected, &lhs, &rhs);
                assert!(product == expected, "{long} digits by {short}");
            }
        }
    }
}
