//! A weighted sum that is compared with a constant, and the same with a variable for whether that holds. It prunes bounds.

use super::agenda::{Events, Interest};
use super::domains::{Domains, Slot};
use super::{LIMIT, Outcome, Propagator, UNBOUNDED, Variable, clamped};
use crate::constraints::{Setback, Solved};

/// A sum of so many terms keeps a [`Ledger`].
const LONG: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Comparison {
    Equal,
    Unequal,
    AtMost,
    Above,
}

impl Comparison {
    pub const NUMBERED: [Comparison; 4] =
        [Comparison::Equal, Comparison::Unequal, Comparison::AtMost, Comparison::Above];

    pub(super) fn negated(self) -> Comparison {
        match self {
            Comparison::Equal => Comparison::Unequal,
            Comparison::Unequal => Comparison::Equal,
            Comparison::AtMost => Comparison::Above,
            Comparison::Above => Comparison::AtMost,
        }
    }

    pub(super) fn holds(self, left: i128, right: i128) -> bool {
        match self {
            Comparison::Equal => left == right,
            Comparison::Unequal => left != right,
            Comparison::AtMost => left <= right,
            Comparison::Above => left > right,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Term {
    pub variable: Variable,
    pub coefficient: i64,
}

impl Term {
    /// Its least and its greatest value, in a small sum.
    #[inline(always)]
    fn ends(self, domains: &Domains) -> [i64; 2] {
        let domain = domains.of(self.variable);
        let (one, other) = (self.coefficient * domain.min, self.coefficient * domain.max);
        [one.min(other), one.max(other)]
    }
}

/// The least and the greatest value of a small sum, and the widest range of one of its terms.
#[derive(Clone, Copy)]
struct Range {
    least: i64,
    most: i64,
    widest: i64,
}

/// Terms with different variables, less a constant.
pub(super) struct Sum {
    terms: Box<[Term]>,
    constant: i128,
    /// 1 once the domains are finite and no part of the sum can pass the limit, so that 64 bits do.
    is_small: Slot,
    ledger: Option<Box<Ledger>>,
}

/// What a long sum remembers once it is small, so that a run reads only the terms that have changed. It is never narrower than
/// the truth, and is exact on each side that is watched.
struct Ledger {
    /// The least and the greatest value of each term, and of the whole.
    terms: Box<[[Slot; 2]]>,
    whole: [Slot; 2],
    widest: Slot,
}

impl Ledger {
    fn enter(&self, domains: &mut Domains, place: usize, term: Term) {
        for ((slot, whole), end) in self.terms[place].into_iter().zip(self.whole).zip(term.ends(domains)) {
            domains.write(whole, domains.read(whole) - domains.read(slot) + end);
            domains.write(slot, end);
        }
    }
}

impl Sum {
    pub fn new(terms: Vec<Term>, constant: i128, domains: &mut Domains) -> Sum {
        let ledger = (terms.len() >= LONG).then(|| {
            let mut ends = || [0, 0].map(|end| domains.new_slot(end));
            let (terms, whole) = (terms.iter().map(|_| ends()).collect(), ends());
            Box::new(Ledger { terms, whole, widest: domains.new_slot(UNBOUNDED) })
        });
        Sum { terms: terms.into(), constant, is_small: domains.new_slot(0), ledger }
    }

    pub fn is_long(&self) -> bool {
        self.ledger.is_some()
    }

    #[inline(always)]
    fn is_small(&self, domains: &mut Domains) -> bool {
        domains.read(self.is_small) == 1 || self.has_become_small(domains)
    }

    #[cold]
    fn has_become_small(&self, domains: &mut Domains) -> bool {
        let magnitude = |term: &Term| {
            let domain = domains.of(term.variable);
            i128::from(term.coefficient.abs()) * i128::from(domain.min.abs().max(domain.max.abs()))
        };
        let is_small = self.terms.iter().map(magnitude).sum::<i128>() + self.constant.abs() <= LIMIT.into();
        domains.write(self.is_small, is_small.into());
        if let Some(ledger) = self.ledger.as_ref().filter(|_| is_small) {
            self.terms.iter().enumerate().for_each(|(place, &term)| ledger.enter(domains, place, term));
        }
        is_small
    }

    #[inline(always)]
    fn range(&self, domains: &mut Domains) -> Range {
        let mut range = Range { least: -self.constant as i64, most: -self.constant as i64, widest: 0 };
        if let Some(ledger) = &self.ledger {
            while let Some(place) = domains.agenda.next_report() {
                ledger.enter(domains, place, self.terms[place]);
            }
            let [least, most] = ledger.whole.map(|slot| domains.read(slot));
            return Range { least: range.least + least, most: range.most + most, widest: domains.read(ledger.widest) };
        }
        for term in &self.terms {
            let [least, most] = term.ends(domains);
            range =
                Range { least: range.least + least, most: range.most + most, widest: range.widest.max(most - least) };
        }
        range
    }

    /// Makes a small sum lie between two numbers, of which one may be `UNBOUNDED`.
    #[inline(always)]
    fn confine(&self, domains: &mut Domains, least: i64, most: i64) -> Solved<Outcome> {
        let range = self.range(domains);
        // How far the sum may rise from its least value, and fall from its greatest.
        let (rise, fall) = (most - range.least, range.most - least);
        if rise < 0 || fall < 0 {
            return Err(Setback::Failure);
        }
        if range.least >= least && range.most <= most {
            return Ok(Outcome::Entailed);
        }
        if range.widest <= rise.min(fall) {
            return Ok(Outcome::Settled);
        }
        for &Term { variable, coefficient } in &self.terms {
            let (domain, factor) = (domains.of(variable), coefficient.abs());
            if factor * (domain.max - domain.min) > rise.min(fall) {
                let (up, down) = if coefficient > 0 { (rise, fall) } else { (fall, rise) };
                let (up, down) = if factor == 1 { (up, down) } else { (up / factor, down / factor) };
                domains.restrict(variable, domain.max - down, domain.min + up)?;
            }
        }
        if let Some(ledger) = &self.ledger {
            let widths = self.terms.iter().map(|term| term.ends(domains)).map(|[least, most]| most - least);
            domains.write(ledger.widest, widths.max().unwrap_or(0));
        }
        Ok(if least == most { Outcome::Unsure } else { Outcome::Settled })
    }

    /// The least value of any sum times `sign`, without the terms that have none, and the number of those.
    fn least(&self, domains: &Domains, sign: i64) -> (i128, usize) {
        let (mut least, mut endless) = (-self.constant * i128::from(sign), 0);
        for term in &self.terms {
            let (domain, coefficient) = (domains.of(term.variable), sign * term.coefficient);
            match if coefficient > 0 { domain.min } else { domain.max } {
                end if end.abs() == UNBOUNDED => endless += 1,
                end => least += i128::from(coefficient) * i128::from(end),
            }
        }
        (least, endless)
    }

    /// Makes any sum times `sign` at most `most`.
    #[inline(never)]
    fn cap(&self, domains: &mut Domains, sign: i64, most: i128) -> Solved {
        let (least, endless) = self.least(domains, sign);
        if endless == 0 && least > most {
            return Err(Setback::Failure);
        }
        for &Term { variable, coefficient } in &self.terms {
            let (domain, coefficient) = (domains.of(variable), sign * coefficient);
            let end = if coefficient > 0 { domain.min } else { domain.max };
            let is_endless = end.abs() == UNBOUNDED;
            if endless != usize::from(is_endless) {
                continue;
            }
            let (end, room) =
                (if is_endless { 0 } else { end.into() }, (most - least).div_euclid(coefficient.abs().into()));
            if coefficient > 0 {
                domains.lower_max(variable, clamped(end + room))?;
            } else {
                domains.raise_min(variable, clamped(end - room))?;
            }
        }
        Ok(())
    }

    /// The signs of the least and of the greatest value.
    #[inline(always)]
    fn signs(&self, domains: &mut Domains) -> (i64, i64) {
        if self.is_small(domains) {
            let range = self.range(domains);
            return (range.least.signum(), range.most.signum());
        }
        let sign_of_least = |sign: i64| match self.least(domains, sign) {
            (least, 0) => least.signum() as i64,
            _ => -1,
        };
        (sign_of_least(1), -sign_of_least(-1))
    }

    /// What it takes for the sum to be 0.
    fn zero(&self, domains: &Domains) -> Zero {
        let (mut open, mut rest) = (None, self.constant);
        for &term in &self.terms {
            let domain = domains.of(term.variable);
            if domain.is_fixed() {
                rest -= i128::from(term.coefficient) * i128::from(domain.min);
            } else if open.replace(term).is_some() {
                return Zero::Unknown;
            }
        }
        let Some(Term { variable, coefficient }) = open else {
            return if rest == 0 { Zero::Always } else { Zero::Never };
        };
        let value = match i128::from(coefficient) {
            unit @ (1 | -1) => rest * unit,
            factor if rest % factor == 0 => rest / factor,
            _ => return Zero::Never,
        };
        if domains.contains(variable, clamped(value)) { Zero::At(variable, clamped(value)) } else { Zero::Never }
    }

    #[inline(always)]
    fn enforce(&self, domains: &mut Domains, comparison: Comparison) -> Solved<Outcome> {
        let (least, most) = match comparison {
            Comparison::Equal => (0, 0),
            Comparison::AtMost => (-UNBOUNDED, 0),
            Comparison::Above => (1, UNBOUNDED),
            Comparison::Unequal => return self.avoid_zero(domains),
        };
        if self.is_small(domains) {
            return self.confine(domains, least, most);
        }
        if most != UNBOUNDED {
            self.cap(domains, 1, most.into())?;
        }
        if least != -UNBOUNDED {
            self.cap(domains, -1, (-least).into())?;
        }
        Ok(Outcome::Unsure)
    }

    fn avoid_zero(&self, domains: &mut Domains) -> Solved<Outcome> {
        match self.zero(domains) {
            Zero::Unknown => Ok(Outcome::Settled),
            Zero::Always => Err(Setback::Failure),
            Zero::Never => Ok(Outcome::Entailed),
            Zero::At(variable, value) => domains.remove(variable, value).map(|()| Outcome::Entailed),
        }
    }

    /// Whether a comparison holds, if that is already plain.
    #[inline(always)]
    fn decide(&self, domains: &mut Domains, comparison: Comparison) -> Option<bool> {
        let (least, most) = self.signs(domains);
        match comparison {
            Comparison::AtMost | Comparison::Above if least <= 0 && most > 0 => None,
            Comparison::AtMost | Comparison::Above => Some((most <= 0) == (comparison == Comparison::AtMost)),
            Comparison::Equal | Comparison::Unequal if least > 0 || most < 0 => Some(comparison == Comparison::Unequal),
            Comparison::Equal | Comparison::Unequal => match self.zero(domains) {
                Zero::Unknown | Zero::At(..) => None,
                Zero::Always => Some(comparison == Comparison::Equal),
                Zero::Never => Some(comparison == Comparison::Unequal),
            },
        }
    }
}

enum Zero {
    /// More than one variable is open.
    Unknown,
    Always,
    Never,
    /// The one open variable has this value.
    At(Variable, i64),
}

pub(super) struct Linear {
    pub sum: Sum,
    /// Of the sum with 0.
    pub comparison: Comparison,
    /// It is 1 or 0 as the comparison holds or not. Without it, that must hold.
    pub truth: Option<Variable>,
}

impl Linear {
    pub fn interests(&self) -> Vec<(Variable, Interest)> {
        let events = |term: &Term| match (self.comparison, self.truth) {
            (Comparison::Equal | Comparison::Unequal, Some(_)) => Events::VALUES,
            (Comparison::Equal, None) | (_, Some(_)) => Events::BOUNDS,
            (Comparison::Unequal, None) => Events::FIXED,
            (order, None) if (order == Comparison::AtMost) == (term.coefficient > 0) => Events::MIN,
            (_, None) => Events::MAX,
        };
        let terms = self.sum.terms.iter().enumerate().map(|(place, term)| match self.sum.is_long() {
            true => (term.variable, Interest::Reports(events(term), place)),
            false => (term.variable, Interest::Events(events(term))),
        });
        terms.chain(self.truth.map(|truth| (truth, Interest::Events(Events::FIXED)))).collect()
    }
}

impl Propagator for Linear {
    fn run(&mut self, domains: &mut Domains) -> Solved<Outcome> {
        let comparison = match self.truth.map(|truth| (truth, domains.of(truth))) {
            Some((truth, domain)) if !domain.is_fixed() => {
                let Some(holds) = self.sum.decide(domains, self.comparison) else { return Ok(Outcome::Settled) };
                return domains.assign(truth, holds.into()).map(|()| Outcome::Entailed);
            }
            Some((_, domain)) if domain.min == 0 => self.comparison.negated(),
            Some(_) | None => self.comparison,
        };
        self.sum.enforce(domains, comparison)
    }
}
