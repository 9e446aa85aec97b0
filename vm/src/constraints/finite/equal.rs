//! Two variables that differ by a constant, or add up to one. Each loses every value that the other does.

use super::domains::Domains;
use super::{Outcome, Propagator, Variable};
use crate::constraints::Solved;

/// `left = right + offset`, or `left = offset - right` if it is mirrored.
#[derive(Clone, Copy)]
pub(super) struct Equal {
    pub left: Variable,
    pub right: Variable,
    pub is_mirrored: bool,
    pub offset: i64,
}

impl Propagator for Equal {
    fn run(&mut self, domains: &mut Domains) -> Solved<Outcome> {
        let back = if self.is_mirrored { self.offset } else { -self.offset };
        domains.keep_image(self.left, self.right, self.is_mirrored, self.offset)?;
        domains.keep_image(self.right, self.left, self.is_mirrored, back)?;
        Ok(if domains.of(self.left).is_fixed() { Outcome::Entailed } else { Outcome::Settled })
    }
}
