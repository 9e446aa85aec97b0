//! Counts steps, and looks up from the work now and then at the limits and at requests to stop.
//!
//! A step is a call, the entry of a thunk, a turn of a loop or a failure, so the count is the same in both tiers. Each tier draws
//! its steps in slices. Generated code counts only in a run that needs it to.

use crate::host::{Host, Stop};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::Duration;

/// The steps of a slice, where nothing asks for fewer.
pub(crate) const SLICE: i64 = 1 << 12;

/// So many steps take about a millisecond.
const SHORT_RUN: u64 = 1 << 16;

/// How long a run may go on. All its machines share it.
pub(crate) struct Allowance {
    /// The steps that no machine has drawn yet.
    pub steps: AtomicU64,
    /// On the host's clock.
    pub deadline: Option<Duration>,
    /// The run is over, and the machines that are still at work should end.
    pub is_over: AtomicBool,
    pub interrupt: Option<Arc<AtomicBool>>,
    /// Whether anything but the native tier's counters depends on steps being counted.
    pub is_metered: bool,
}

impl Allowance {
    /// Takes up to `wanted` steps from what is left.
    fn draw(&self, wanted: i64) -> i64 {
        let take = |left: u64| Some(left.saturating_sub(wanted as u64));
        let (Ok(left) | Err(left)) = self.steps.fetch_update(Ordering::Relaxed, Ordering::Relaxed, take);
        left.min(wanted as u64) as i64
    }
}

pub(crate) struct Meter {
    /// The steps that the interpreter may still take. It polls when this is negative.
    pub fuel: i64,
    pub native_fuel: i64,
    drawn: u64,
    pub allowance: Arc<Allowance>,
    /// A unification sets it if its work may have been large. Only a run that counts looks at it.
    pub has_unified_much: bool,
}

impl Meter {
    pub fn new(allowance: Arc<Allowance>, first_slice: i64) -> Meter {
        let fuel = allowance.draw(first_slice);
        Meter { fuel, native_fuel: 0, drawn: fuel as u64, allowance, has_unified_much: false }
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

    /// Pays the debt of each tier and gives it a new slice, unless there are too few steps for the debt.
    pub fn refill(&mut self, slice: i64) -> Result<(), Stop> {
        for (fuel, slice) in [(&mut self.fuel, slice), (&mut self.native_fuel, SLICE)] {
            let more = if *fuel < 0 { self.allowance.draw(slice.saturating_sub(*fuel)) } else { 0 };
            *fuel += more;
            self.drawn += more as u64;
        }
        if self.is_empty() {
            self.fuel += std::mem::take(&mut self.native_fuel);
        }
        if self.is_empty() { Err(Stop::Limit("number of steps")) } else { Ok(()) }
    }

    /// Counts the steps of one long operation, before it runs.
    pub fn take_steps(&mut self, steps: usize, host: &dyn Host) -> Result<(), Stop> {
        self.fuel -= steps.min(i32::MAX as usize) as i64;
        if self.fuel >= 0 {
            return Ok(());
        }
        self.refill(1)?;
        self.heed_requests_to_stop(host)
    }

    /// Ends the run if another thread has ended it, its time is up, or it has been interrupted.
    #[inline]
    pub fn heed_requests_to_stop(&self, host: &dyn Host) -> Result<(), Stop> {
        if self.steps() > SHORT_RUN {
            host.expect_delay();
        }
        let allowance = &self.allowance;
        if !allowance.is_metered {
            Ok(())
        } else if allowance.is_over.load(Ordering::Relaxed) {
            Err(Stop::Cancelled)
        } else if allowance.deadline.is_some_and(|deadline| host.clock()() >= deadline) {
            Err(Stop::Limit("running time"))
        } else if allowance.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            Err(Stop::Interrupted)
        } else {
            Ok(())
        }
    }
}
