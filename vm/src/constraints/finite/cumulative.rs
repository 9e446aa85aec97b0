//! Tasks that share a resource, by timetabling: a task is moved off the times at which others must be running and leave it no room.

use super::domains::Domains;
use super::{Interval, Outcome, Propagator, UNBOUNDED, Variable, clamped};
use crate::constraints::Solved;

#[derive(Clone, Copy)]
pub(super) struct Task {
    pub start: Variable,
    pub duration: Variable,
    pub usage: Variable,
}

impl Task {
    /// The times at which it runs wherever it starts. It may be empty.
    fn compulsory_part(self, domains: &Domains) -> Interval {
        let start = domains.of(self.start);
        let end = if start.is_finite() { start.min + domains.of(self.duration).min } else { -UNBOUNDED };
        Interval { min: start.max, max: end - 1 }
    }
}

/// Times at which the compulsory parts use the same amount, which is not 0.
#[derive(Clone, Copy)]
struct Stretch {
    times: Interval,
    load: i128,
}

pub(super) struct Cumulative {
    capacity: Variable,
    tasks: Vec<Task>,
    /// Room for each task's compulsory part and its least use, for the times at which the load changes, and for the profile.
    parts: Vec<(Interval, i64)>,
    changes: Vec<(i64, i64)>,
    profile: Vec<Stretch>,
}

impl Cumulative {
    /// No capacity, duration or use may be negative.
    pub fn new(capacity: Variable, tasks: Vec<Task>, domains: &mut Domains) -> Solved<Cumulative> {
        domains.raise_min(capacity, 0)?;
        for task in &tasks {
            domains.raise_min(task.duration, 0)?;
            domains.raise_min(task.usage, 0)?;
        }
        Ok(Cumulative { capacity, tasks, parts: Vec::new(), changes: Vec::new(), profile: Vec::new() })
    }

    fn build_profile(&mut self, domains: &Domains) {
        self.parts.clear();
        self.parts.extend(self.tasks.iter().map(|task| (task.compulsory_part(domains), domains.of(task.usage).min)));
        self.changes.clear();
        for &(part, usage) in self.parts.iter().filter(|(part, usage)| part.min <= part.max && *usage > 0) {
            self.changes.extend([(part.min, usage), (part.max + 1, -usage)]);
        }
        self.changes.sort_unstable();
        self.profile.clear();
        let mut load = 0;
        for pair in self.changes.windows(2) {
            let ((time, change), (next, _)) = (pair[0], pair[1]);
            load += i128::from(change);
            if load > 0 && next > time {
                self.profile.push(Stretch { times: Interval { min: time, max: next - 1 }, load });
            }
        }
    }

    /// Moves the earliest and the latest start of a task off the stretches that have no room for it.
    fn place(&self, domains: &mut Domains, task: Task, (own, usage): (Interval, i64)) -> Solved {
        let (duration, capacity) = (domains.of(task.duration).min, domains.of(self.capacity).max);
        if duration == 0 || usage == 0 || capacity == UNBOUNDED {
            return Ok(());
        }
        domains.lower_max(task.usage, capacity)?;
        let is_own = |stretch: &Stretch| own.min <= stretch.times.min && stretch.times.max <= own.max;
        let is_full = |stretch: &&Stretch| !is_own(stretch) && stretch.load > (capacity - usage).into();
        let Interval { mut min, mut max } = domains.of(task.start).bounds();
        let overlaps = |start: i64, times: Interval| start <= times.max && times.min < start + duration;
        let reached = &self.profile[self.profile.partition_point(|stretch| stretch.times.max < min)..];
        let reached = &reached[..reached.partition_point(|stretch| stretch.times.min < max + duration)];
        for stretch in reached.iter().filter(is_full) {
            min = if overlaps(min, stretch.times) { stretch.times.max + 1 } else { min };
        }
        for stretch in reached.iter().rev().filter(is_full) {
            max = if overlaps(max, stretch.times) { stretch.times.min - duration } else { max };
        }
        domains.restrict(task.start, min, max)
    }
}

impl Propagator for Cumulative {
    fn run(&mut self, domains: &mut Domains) -> Solved<Outcome> {
        self.build_profile(domains);
        let peak = self.profile.iter().map(|stretch| stretch.load).max().unwrap_or(0);
        domains.raise_min(self.capacity, clamped(peak))?;
        for (&task, &part) in self.tasks.iter().zip(&self.parts) {
            self.place(domains, task, part)?;
        }
        Ok(Outcome::Unsure)
    }
}
