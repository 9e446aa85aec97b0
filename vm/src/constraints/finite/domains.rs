//! The values that each variable may still take, with the trail that restores them.
//!
//! A domain is never empty: what would empty it fails instead. A *narrow* one is a word of bits. A *wide* one is its bounds
//! and a list of holes, so that its size costs nothing.

use super::agenda::{Agenda, Events};
use crate::constraints::{Setback, Solved};

/// The largest magnitude of a bound, a coefficient or a constant.
pub(crate) const LIMIT: i64 = 1_000_000_000_000_000_000;
/// Stands for a bound that a domain does not have. Sums of a few numbers within the limit stay below it.
pub(crate) const UNBOUNDED: i64 = 4 * LIMIT;
const WORD_BITS: i64 = u64::BITS as i64;

/// In one propagation, only so many changes that leave a domain endless wake anything. `x > y` with `y > x` would raise two
/// lower bounds for ever. A domain that becomes finite wakes all its watchers, so no solution goes unchecked.
const MOST_DRIFT: usize = 1 << 17;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Variable(pub(super) u32);

impl Variable {
    /// It is fixed at 0, so that a constant is a view of it.
    pub const ZERO: Variable = Variable(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Both ends belong to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Interval {
    pub min: i64,
    pub max: i64,
}

impl Interval {
    fn length(self) -> u64 {
        (self.max - self.min + 1) as u64
    }
}

/// The nearest number that a domain can tell from both a missing bound and one within the limit.
pub(crate) fn clamped(number: i128) -> i64 {
    number.clamp((-3 * LIMIT).into(), (3 * LIMIT).into()) as i64
}

#[derive(Clone, Copy)]
pub(super) struct Domain {
    pub min: i64,
    pub max: i64,
    /// If it is narrow, bit `i` tells whether it has `min + i`. Otherwise this counts the values in its holes.
    members: u64,
    /// The depth at which the trail last got a copy.
    saved_at: u32,
}

impl Domain {
    #[inline(always)]
    fn is_narrow(self) -> bool {
        self.max - self.min < WORD_BITS
    }

    #[inline(always)]
    pub fn is_fixed(self) -> bool {
        self.min == self.max
    }

    #[inline(always)]
    pub fn is_finite(self) -> bool {
        self.min != -UNBOUNDED && self.max != UNBOUNDED
    }

    #[inline(always)]
    pub fn size(self) -> u64 {
        if self.is_narrow() { self.members.count_ones().into() } else { self.bounds().length() - self.members }
    }

    #[inline(always)]
    pub fn bounds(self) -> Interval {
        Interval { min: self.min, max: self.max }
    }
}

/// The bits for a part of a narrow domain that starts at `base`.
#[inline(always)]
fn bits_of(part: Interval, base: i64) -> u64 {
    u64::MAX >> (WORD_BITS - 1 - (part.max - part.min)) << (part.min - base)
}

/// A number of a propagator's or a labelling's own that backtracking restores.
#[derive(Clone, Copy)]
pub(super) struct Slot(u32);

#[derive(Clone, Copy)]
struct SlotContent {
    number: i64,
    saved_at: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Mark {
    variables: usize,
    slots: usize,
    fixed: usize,
    former_domains: usize,
    former_slots: usize,
    new_holes: usize,
}

#[derive(Default)]
pub(super) struct Domains {
    domains: Vec<Domain>,
    /// By variable, in order. They may touch, and none lies across a bound. A narrow domain has no use for them.
    holes: Vec<Vec<Interval>>,
    slots: Vec<SlotContent>,
    /// The variables with one value left, in the order in which they came to that.
    pub fixed: Vec<Variable>,
    pub agenda: Agenda,
    /// Counts the changes that may wake a propagator.
    pub changes: u64,
    /// See [`MOST_DRIFT`].
    pub drift: usize,
    /// How many marks there are.
    depth: u32,
    former_domains: Vec<(Variable, Domain)>,
    former_slots: Vec<(Slot, SlotContent)>,
    new_holes: Vec<(Variable, usize)>,
}

impl Domains {
    pub fn mark(&mut self) -> Mark {
        self.depth += 1;
        Mark {
            variables: self.domains.len(),
            slots: self.slots.len(),
            fixed: self.fixed.len(),
            former_domains: self.former_domains.len(),
            former_slots: self.former_slots.len(),
            new_holes: self.new_holes.len(),
        }
    }

    /// Goes back to a mark that has `depth` others below it.
    pub fn undo(&mut self, mark: Mark, depth: u32) {
        for (variable, domain) in self.former_domains.drain(mark.former_domains..).rev() {
            self.domains[variable.index()] = domain;
        }
        for (Slot(slot), content) in self.former_slots.drain(mark.former_slots..).rev() {
            self.slots[slot as usize] = content;
        }
        for (variable, index) in self.new_holes.drain(mark.new_holes..).rev() {
            self.holes[variable.index()].remove(index);
        }
        self.domains.truncate(mark.variables);
        self.holes.truncate(mark.variables);
        self.slots.truncate(mark.slots);
        self.fixed.truncate(mark.fixed);
        self.depth = depth;
    }

    pub fn count(&self) -> usize {
        self.domains.len()
    }

    /// About how much memory it takes, with the lists that each variable has elsewhere.
    pub fn words(&self) -> usize {
        24 * self.domains.len() + 5 * self.former_domains.len() + 3 * self.former_slots.len() + 4 * self.new_holes.len()
    }

    pub fn new_variable(&mut self) -> Variable {
        self.domains.push(Domain { min: -UNBOUNDED, max: UNBOUNDED, members: 0, saved_at: self.depth });
        self.holes.push(Vec::new());
        self.agenda.add_variable();
        Variable(self.domains.len() as u32 - 1)
    }

    pub fn new_slot(&mut self, number: i64) -> Slot {
        self.slots.push(SlotContent { number, saved_at: self.depth });
        Slot(self.slots.len() as u32 - 1)
    }

    #[inline(always)]
    pub fn read(&self, Slot(slot): Slot) -> i64 {
        self.slots[slot as usize].number
    }

    #[inline]
    pub fn write(&mut self, slot: Slot, number: i64) {
        let content = &mut self.slots[slot.0 as usize];
        if content.saved_at != self.depth && content.number != number {
            self.former_slots.push((slot, *content));
            content.saved_at = self.depth;
        }
        content.number = number;
    }

    #[inline(always)]
    pub fn of(&self, variable: Variable) -> Domain {
        self.domains[variable.index()]
    }

    #[inline(always)]
    pub fn contains(&self, variable: Variable, value: i64) -> bool {
        let domain = self.of(variable);
        if value < domain.min || value > domain.max {
            false
        } else if domain.is_narrow() {
            domain.members >> (value - domain.min) & 1 == 1
        } else {
            domain.members == 0 || self.run_from(variable, value).is_some_and(|run| run.min == value)
        }
    }

    /// The first unbroken run of values from this one on.
    pub fn run_from(&self, variable: Variable, from: i64) -> Option<Interval> {
        let domain = self.of(variable);
        let mut min = Some(from.max(domain.min)).filter(|&min| min <= domain.max)?;
        if domain.is_narrow() {
            min += i64::from((domain.members >> (min - domain.min)).trailing_zeros());
            let length = (domain.members >> (min - domain.min)).trailing_ones();
            return Some(Interval { min, max: min + i64::from(length) - 1 });
        }
        let holes = &self.holes[variable.index()];
        for hole in &holes[holes.partition_point(|hole| hole.max < min)..] {
            if hole.min > min {
                return Some(Interval { min, max: domain.max.min(hole.min - 1) });
            }
            min = hole.max + 1;
        }
        Some(Interval { min, max: domain.max })
    }

    pub fn runs(&self, variable: Variable) -> impl Iterator<Item = Interval> {
        std::iter::successors(self.run_from(variable, -UNBOUNDED), move |run| self.run_from(variable, run.max + 1))
    }

    /// Gives a variable a smaller domain, and wakes its watchers.
    #[inline(always)]
    fn replace(&mut self, variable: Variable, bounds: Interval, members: u64) {
        let domain = &mut self.domains[variable.index()];
        let former = *domain;
        *domain = Domain { min: bounds.min, max: bounds.max, members, saved_at: self.depth };
        if former.saved_at != self.depth {
            self.former_domains.push((variable, former));
        }
        let mut events = Events::between(former.bounds(), bounds);
        if bounds.min == bounds.max {
            self.fixed.push(variable);
        }
        if !former.is_finite() {
            events = self.events_of_endless(variable, events);
        }
        self.changes += u64::from(events != Events::NONE);
        self.agenda.wake(variable, events);
        if self.agenda.watches_values(variable) {
            self.wake_values(variable, former);
        }
    }

    /// Wakes those that watch a value which a variable has lost, or its last one. A wide domain tells of a new hole itself.
    #[inline(never)]
    fn wake_values(&mut self, variable: Variable, former: Domain) {
        let domain = self.of(variable);
        if domain.is_fixed() {
            return self.agenda.wake_values(variable, former.bounds());
        }
        self.agenda.wake_values(variable, Interval { min: former.min, max: domain.min - 1 });
        self.agenda.wake_values(variable, Interval { min: domain.max + 1, max: former.max });
        if former.is_narrow() {
            let within = bits_of(domain.bounds(), domain.min);
            let lost = former.members >> (domain.min - former.min) & within & !domain.members;
            if let Some(last) = lost.checked_ilog2() {
                let [min, max] = [lost.trailing_zeros(), last].map(|bit| domain.min + i64::from(bit));
                self.agenda.wake_values(variable, Interval { min, max });
            }
        }
    }

    #[cold]
    fn events_of_endless(&mut self, variable: Variable, events: Events) -> Events {
        if self.of(variable).is_finite() {
            return Events::ALL;
        }
        self.drift += 1;
        if self.drift > MOST_DRIFT { Events::NONE } else { events }
    }

    /// Gives a narrow domain these of its bits.
    #[inline(never)]
    fn keep_bits(&mut self, variable: Variable, base: i64, bits: u64) -> Solved {
        if bits == 0 {
            return Err(Setback::Failure);
        }
        let (first, last) = (bits.trailing_zeros(), bits.ilog2());
        self.replace(variable, Interval { min: base + i64::from(first), max: base + i64::from(last) }, bits >> first);
        Ok(())
    }

    #[inline(always)]
    pub fn raise_min(&mut self, variable: Variable, min: i64) -> Solved {
        self.restrict(variable, min, UNBOUNDED)
    }

    #[inline(always)]
    pub fn lower_max(&mut self, variable: Variable, max: i64) -> Solved {
        self.restrict(variable, -UNBOUNDED, max)
    }

    #[inline(always)]
    pub fn assign(&mut self, variable: Variable, value: i64) -> Solved {
        self.restrict(variable, value, value)
    }

    /// Keeps the values between these two. A bound that lies outward of the limit counts as none.
    #[inline(always)]
    pub fn restrict(&mut self, variable: Variable, min: i64, max: i64) -> Solved {
        let domain = self.of(variable);
        if min <= domain.min && max >= domain.max {
            return Ok(());
        }
        let kept = Interval { min: min.max(domain.min), max: max.min(domain.max) };
        if kept.min > kept.max {
            Err(Setback::Failure)
        } else if domain.is_narrow() {
            self.keep_bits(variable, domain.min, domain.members & bits_of(kept, domain.min))
        } else {
            self.restrict_wide(variable, kept)
        }
    }

    #[inline(never)]
    fn restrict_wide(&mut self, variable: Variable, Interval { mut min, mut max }: Interval) -> Solved {
        let domain = self.of(variable);
        if min < -LIMIT {
            min = domain.min;
        }
        if max > LIMIT {
            max = domain.max;
        }
        let (mut holes, mut missing) = (&self.holes[variable.index()][..], domain.members);
        holes = &holes[holes.partition_point(|hole| hole.max < domain.min)..];
        holes = &holes[..holes.partition_point(|hole| hole.min <= domain.max)];
        while let Some((hole, rest)) = holes.split_first().filter(|(hole, _)| hole.min <= min) {
            (min, missing, holes) = (min.max(hole.max + 1), missing - hole.length(), rest);
        }
        while let Some((hole, rest)) = holes.split_last().filter(|(hole, _)| hole.max >= max) {
            (max, missing, holes) = (max.min(hole.min - 1), missing - hole.length(), rest);
        }
        let kept = Interval { min, max };
        if min > max {
            return Err(Setback::Failure);
        }
        if min > LIMIT || max < -LIMIT {
            return Err(Setback::TooLarge);
        }
        if max - min < WORD_BITS {
            missing = holes.iter().fold(bits_of(kept, min), |bits, &hole| bits & !bits_of(hole, min));
        }
        if kept != domain.bounds() {
            self.replace(variable, kept, missing);
        }
        Ok(())
    }

    #[inline(always)]
    pub fn remove(&mut self, variable: Variable, value: i64) -> Solved {
        let domain = self.of(variable);
        if !domain.is_narrow() {
            return self.remove_all(variable, Interval { min: value, max: value });
        }
        let place = (value - domain.min) as u64;
        if place >= WORD_BITS as u64 || domain.members >> place & 1 == 0 {
            return Ok(());
        }
        self.keep_bits(variable, domain.min, domain.members & !(1 << place))
    }

    #[inline(never)]
    pub fn remove_all(&mut self, variable: Variable, gap: Interval) -> Solved {
        let domain = self.of(variable);
        if gap.max < domain.min || gap.min > domain.max || gap.min > gap.max {
            return Ok(());
        }
        if gap.min <= domain.min {
            return self.raise_min(variable, gap.max + 1);
        }
        if gap.max >= domain.max {
            return self.lower_max(variable, gap.min - 1);
        }
        if domain.is_narrow() {
            let bits = domain.members & !bits_of(gap, domain.min);
            return if bits == domain.members { Ok(()) } else { self.keep_bits(variable, domain.min, bits) };
        }
        let (mut from, mut missing) = (gap.min, domain.members);
        while let Some(run) = self.run_from(variable, from).filter(|run| run.min <= gap.max) {
            let (hole, holes) =
                (Interval { min: run.min, max: run.max.min(gap.max) }, &mut self.holes[variable.index()]);
            let index = holes.partition_point(|earlier| earlier.max < hole.min);
            holes.insert(index, hole);
            self.new_holes.push((variable, index));
            (from, missing) = (hole.max + 1, missing + hole.length());
        }
        if missing != domain.members {
            self.replace(variable, domain.bounds(), missing);
            self.agenda.wake_values(variable, gap);
        }
        Ok(())
    }

    /// Keeps only the values of these intervals, which are in the order of their starts.
    pub fn keep_only(&mut self, variable: Variable, intervals: &[Interval]) -> Solved {
        let (first, rest) = intervals.split_first().ok_or(Setback::Failure)?;
        self.raise_min(variable, first.min)?;
        let mut covered = first.max;
        for interval in rest {
            self.remove_all(variable, Interval { min: covered + 1, max: interval.min - 1 })?;
            covered = covered.max(interval.max);
        }
        self.lower_max(variable, covered)
    }

    /// Keeps those values of `target` that `source` has, once they are negated if `is_mirrored` and then moved by `offset`.
    pub fn keep_image(&mut self, target: Variable, source: Variable, is_mirrored: bool, offset: i64) -> Solved {
        let image = |Interval { min, max }: Interval| {
            let moved = |end: i64| if end.abs() == UNBOUNDED { end } else { clamped((end + offset).into()) };
            let (min, max) = if is_mirrored { (-max, -min) } else { (min, max) };
            Interval { min: moved(min), max: moved(max) }
        };
        let (original, bounds) = (self.of(source), image(self.of(source).bounds()));
        self.restrict(target, bounds.min, bounds.max)?;
        let domain = self.of(target);
        if original.is_narrow() && domain.is_narrow() && !is_mirrored {
            let bits = domain.members & original.members >> (domain.min - bounds.min);
            return if bits == domain.members { Ok(()) } else { self.keep_bits(target, domain.min, bits) };
        }
        let mut run = self.run_from(source, -UNBOUNDED);
        while let Some((last, next)) = run.and_then(|last| Some((last, self.run_from(source, last.max + 1)?))) {
            self.remove_all(target, image(Interval { min: last.max + 1, max: next.min - 1 }))?;
            run = Some(next);
        }
        Ok(())
    }

    pub fn share_a_value(&self, one: Variable, other: Variable) -> bool {
        self.runs(one).any(|run| self.run_from(other, run.min).is_some_and(|next| next.min <= run.max))
    }
}
