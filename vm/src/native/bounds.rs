//! What is known of the size of a small integer.

/// The least and the most that it can be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Bounds {
    pub least: i64,
    pub most: i64,
}

impl Bounds {
    /// Those of every small integer.
    pub const ANY: Bounds = Bounds { least: i64::MIN >> 1, most: i64::MAX >> 1 };

    pub const fn between(least: i64, most: i64) -> Bounds {
        Bounds { least, most }
    }

    pub const fn only(number: i64) -> Bounds {
        Bounds::between(number, number)
    }

    pub fn contains(self, number: i64) -> bool {
        (self.least..=self.most).contains(&number)
    }

    pub fn is_natural(self) -> bool {
        self.least >= 0
    }

    pub fn hull(self, other: Bounds) -> Bounds {
        Bounds::between(self.least.min(other.least), self.most.max(other.most))
    }

    /// The part that both allow. Where none is left the code never runs, and any bounds will do.
    pub fn within(self, other: Bounds) -> Bounds {
        let common = Bounds::between(self.least.max(other.least), self.most.min(other.most));
        if common.least <= common.most { common } else { self }
    }

    /// Those of a sum, a difference or a product where it is small, and whether it always is.
    pub fn combine(self, other: Bounds, operation: fn(i64, i64) -> i64) -> (Bounds, bool) {
        let corners = [self.least, self.most].map(|lhs| [other.least, other.most].map(|rhs| operation(lhs, rhs)));
        let exact =
            corners.as_flattened().iter().fold(Bounds::only(corners[0][0]), |all, &it| all.hull(Bounds::only(it)));
        let small = Bounds::ANY.within(exact);
        (small, small == exact)
    }

    /// Those of a quotient by a divisor of at least this, which is positive, however it is rounded.
    pub fn quotient(self, divisor: i64) -> Bounds {
        Bounds::between(self.least.min(0).div_euclid(divisor), self.most.max(0) / divisor)
    }

    /// Those of the remainder by a positive divisor of at most this.
    pub fn remainder(self, divisor: i64, rounds_down: bool) -> Bounds {
        Bounds::between(if rounds_down || self.is_natural() { 0 } else { 1 - divisor }, divisor - 1)
    }
}

#[cfg(test)]
mod tests {
    use super::Bounds;

    #[test]
    fn every_result_lies_within_its_bounds() {
        let Bounds { least, most } = Bounds::ANY;
        let edges = [least, least + 1, -(1 << 31), -7, -1, 0, 1, 7, 1 << 31, most - 1, most];
        let spans =
            || (0..edges.len()).flat_map(|end| (0..=end).map(move |start| start..=end)).map(|span| &edges[span]);
        let bounds = |span: &[i64]| Bounds::between(span[0], span[span.len() - 1]);
        for (lhs, rhs) in spans().flat_map(|lhs| spans().map(move |rhs| (lhs, rhs))) {
            for (&a, &b) in lhs.iter().flat_map(|a| rhs.iter().map(move |b| (a, b))) {
                for operation in [i64::saturating_add, i64::saturating_sub, i64::saturating_mul] {
                    let ((result, always), exact) = (bounds(lhs).combine(bounds(rhs), operation), operation(a, b));
                    assert!(if Bounds::ANY.contains(exact) { result.contains(exact) } else { !always }, "{a} and {b}");
                }
                if b > 0 {
                    let (quotient, most) = (bounds(lhs).quotient(rhs[0].max(1)), bounds(rhs).most);
                    assert!(quotient.contains(a / b) && quotient.contains(a.div_euclid(b)), "{a} by {b}");
                    assert!(bounds(lhs).remainder(most, false).contains(a % b), "{a} by {b}");
                    assert!(bounds(lhs).remainder(most, true).contains(a.rem_euclid(b)), "{a} by {b}");
                }
            }
        }
    }
}
