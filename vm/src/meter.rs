//! Counts steps, and looks up from the work now and then: at the limits, at requests to stop, at the progress line and at the native tier.
//!
//! A step is a call, the entry of a thunk, a turn of a loop or a failure, so the count is the same in both tiers. Each tier draws
//! its steps in slices. Generated code counts only in a run that needs it to.

use crate::Outcome;
use crate::control::Control;
use crate::machine::{Halt, Machine};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

/// The steps of a slice, where nothing asks for fewer.
pub(crate) const SLICE: i64 = 1 << 12;

/// So many steps take about a millisecond.
const SHORT_RUN: u64 = 1 << 16;

pub(crate) struct Meter {
    /// The steps that the interpreter may still take. It polls when this is negative.
    pub fuel: i64,
    pub native_fuel: i64,
    drawn: u64,
    /// The choice points that the progress line has been told of.
    reported_branches: u64,
}

/// Takes up to `wanted` from what all threads have left.
fn draw(pool: &AtomicU64, wanted: i64) -> i64 {
    let (Ok(left) | Err(left)) =
        pool.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |left| Some(left.saturating_sub(wanted as u64)));
    left.min(wanted as u64) as i64
}

impl Meter {
    pub fn new(pool: &AtomicU64, first_slice: Option<i64>) -> Meter {
        let fuel = draw(pool, first_slice.unwrap_or(SLICE));
        Meter { fuel, native_fuel: 0, drawn: fuel as u64, reported_branches: 0 }
    }

    pub fn steps(&self) -> u64 {
        self.drawn.wrapping_add_signed(-self.fuel - self.native_fuel)
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        (self.fuel | self.native_fuel) < 0
    }

    /// Counts steps that have been taken. Each tier owes half, so that the one that is running soon polls.
    #[cold]
    pub fn charge(&mut self, steps: usize) {
        self.fuel -= (steps / 2) as i64;
        self.native_fuel -= steps.div_ceil(2) as i64;
    }

    /// Pays the debt of each tier and gives it a new slice. Tells whether there were steps enough for the debt.
    fn refill(&mut self, pool: &AtomicU64, slice: i64) -> bool {
        for (fuel, slice) in [(&mut self.fuel, slice), (&mut self.native_fuel, SLICE)] {
            let more = if *fuel < 0 { draw(pool, slice.saturating_sub(*fuel)) } else { 0 };
            (*fuel, self.drawn) = (*fuel + more, self.drawn + more as u64);
        }
        if self.is_empty() {
            (self.fuel, self.native_fuel) = (self.fuel + self.native_fuel, 0);
        }
        !self.is_empty()
    }
}

impl Machine<'_> {
    /// Counts the steps of one long operation, before it runs.
    pub fn take_steps(&mut self, steps: usize) -> Result<(), Control> {
        self.meter.fuel -= steps.min(i32::MAX as usize) as i64;
        if self.meter.fuel >= 0 {
            return Ok(());
        }
        if !self.meter.refill(&self.shared.steps, 1) {
            return Err(self.reach_limit("number of steps"));
        }
        self.heed_requests_to_stop()
    }

    /// A slice of steps has ended, in this function.
    #[cold]
    pub fn tick(&mut self, function: u32) -> Result<(), Control> {
        let slice = if self.meter.fuel < 0 { self.sample(function) } else { None };
        if !self.meter.refill(&self.shared.steps, slice.unwrap_or(SLICE)) {
            return Err(self.reach_limit("number of steps"));
        }
        if self.shared.progress.is_wanted() {
            let branches = self.searches.choice_points(false) + self.search.stamps.pushed();
            self.shared.progress.count_branches(branches.saturating_sub(self.meter.reported_branches));
            self.meter.reported_branches = self.meter.reported_branches.max(branches);
        }
        self.heed_requests_to_stop()
    }

    /// Ends the run if another thread has ended it, its time is up, or it has been interrupted.
    #[inline]
    pub fn heed_requests_to_stop(&mut self) -> Result<(), Control> {
        if self.meter.steps() > SHORT_RUN {
            crate::process::expect_delay();
        }
        if self.shared.is_metered {
            if self.shared.stop.load(Ordering::Relaxed) {
                return Err(self.stop(Halt::Exhausted));
            }
            if self.shared.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
                return Err(self.reach_limit("running time"));
            }
            if self.shared.options.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
                let message = format!("interrupted{}", self.top_of_stack());
                return Err(self.stop(Halt::Ended(Outcome::Interrupted(message))));
            }
        }
        Ok(())
    }
}
