//! The product of two variables, or the square of one. It prunes bounds.

use super::domains::Domains;
use super::{Interval, Outcome, Propagator, UNBOUNDED, Variable, clamped};
use crate::constraints::Solved;

/// Stands for a missing bound in arithmetic. Its quotient by any number within the limit is still beyond that.
const HUGE: i128 = 1 << 126;

pub(super) struct Product {
    pub result: Variable,
    pub factors: [Variable; 2],
}

fn ends(domains: &Domains, variable: Variable) -> [i128; 2] {
    let domain = domains.of(variable);
    [domain.min, domain.max]
        .map(|end| if end.abs() == UNBOUNDED { HUGE * i128::from(end.signum()) } else { end.into() })
}

/// The least and the greatest result of an operation on the ends of two ranges.
fn extremes(left: [i128; 2], right: [i128; 2], operation: fn(i128, i128) -> i128) -> [i128; 2] {
    let results = left.iter().flat_map(|&left| right.map(|right| operation(left, right).clamp(-HUGE, HUGE)));
    results.fold([HUGE, -HUGE], |[least, most], result| [least.min(result), most.max(result)])
}

fn quotient_down(dividend: i128, divisor: i128) -> i128 {
    (dividend * divisor.signum()).div_euclid(divisor.abs())
}

fn quotient_up(dividend: i128, divisor: i128) -> i128 {
    -quotient_down(-dividend, divisor)
}

impl Product {
    fn narrow_factor(&self, domains: &mut Domains, factor: Variable, other: Variable) -> Solved {
        if !domains.contains(self.result, 0) {
            domains.remove(other, 0)?;
        } else if domains.contains(other, 0) {
            return Ok(());
        }
        let (result, [min, max]) = (ends(domains, self.result), ends(domains, other));
        let (mut least, mut most) = (HUGE, -HUGE);
        for divisor in [[min, max.min(-1)], [min.max(1), max]].into_iter().filter(|[min, max]| min <= max) {
            least = least.min(extremes(result, divisor, quotient_up)[0]);
            most = most.max(extremes(result, divisor, quotient_down)[1]);
        }
        domains.restrict(factor, clamped(least), clamped(most))
    }

    fn narrow_square(&self, domains: &mut Domains, root: Variable) -> Solved {
        let [min, max] = ends(domains, root);
        let (nearest, farthest) = (0.clamp(min, max).abs(), min.abs().max(max.abs()));
        domains.restrict(self.result, clamped(nearest * nearest), clamped(farthest.saturating_mul(farthest)))?;
        let square = domains.of(self.result);
        if square.max != UNBOUNDED {
            domains.restrict(root, -square.max.isqrt(), square.max.isqrt())?;
        }
        let Some(too_near) = (square.min - 1).checked_isqrt() else { return Ok(()) };
        domains.remove_all(root, Interval { min: -too_near, max: too_near })
    }
}

impl Propagator for Product {
    fn run(&mut self, domains: &mut Domains) -> Solved<Outcome> {
        let [left, right] = self.factors;
        if left == right {
            self.narrow_square(domains, left)?;
        } else {
            let [least, most] = extremes(ends(domains, left), ends(domains, right), i128::saturating_mul);
            domains.restrict(self.result, clamped(least), clamped(most))?;
            self.narrow_factor(domains, left, right)?;
            self.narrow_factor(domains, right, left)?;
        }
        Ok(Outcome::Unsure)
    }
}
