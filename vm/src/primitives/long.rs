//! Operations on long integers: what they count against the limits, and how the prompt gets away from one.

use super::integers::{self, SCHOOLBOOK, digit_count, from_big, to_big};
use super::large::Large;
use super::{Computed, Context, PrimitiveState};
use crate::host::Stop;
use crate::memory::{CONS_WORDS, Heap, OutOfMemory, Value};
use dashu_int::IBig;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use tadka_format::Primitive;

/// Operations on fewer digits than this count as no step, and on more as one step for about this much work.
const LONG: usize = 64;
/// With more digits than this, one operation can take long enough for a person to notice.
const HUGE: usize = 1 << 14;
/// The words of the string that shows one digit.
const DECIMAL_WORDS: usize = 60;
const LOOKING_INTERVAL: Duration = Duration::from_millis(10);

/// How many digits an integer has.
#[inline(always)]
fn length(number: Value) -> usize {
    number.as_other().map_or(1, |object| object.header().size())
}

#[inline(always)]
fn are_short(lhs: Value, rhs: Value) -> bool {
    length(lhs) + length(rhs) < LONG
}

impl PrimitiveState {
    /// One of the seven operations of two integers, unless they are long.
    #[inline(always)]
    pub fn compute_short(&mut self, heap: &mut Heap, primitive: Primitive, lhs: Value, rhs: Value) -> Option<Computed> {
        if !are_short(lhs, rhs) {
            return None;
        }
        Some(integers::compute(heap, &mut self.digits, primitive, lhs, rhs))
    }
}

impl Context<'_, '_> {
    /// The same for any two integers.
    #[inline(never)]
    pub fn compute(&mut self, primitive: Primitive, lhs: Value, rhs: Value) -> Computed {
        if self.charge_for(primitive, lhs, rhs)? {
            return self.compute_huge(primitive, lhs, rhs);
        }
        integers::compute(&mut self.store.heap, &mut self.state.digits, primitive, lhs, rhs)
    }

    #[inline(never)]
    fn compute_huge(&mut self, primitive: Primitive, lhs: Value, rhs: Value) -> Computed {
        let is_quick =
            matches!(primitive, Primitive::AddInt | Primitive::SubInt) || length(lhs).min(length(rhs)) <= SCHOOLBOOK;
        let (lhs, rhs) = (to_big(lhs)?, to_big(rhs)?);
        let work = move || integers::with_library(primitive, lhs, rhs);
        let number = if is_quick { work()? } else { self.await_huge(work)?? };
        self.reserve_for_result(digit_count(&number) + 1)?;
        Ok(from_big(&mut self.store.heap, &number))
    }

    pub(super) fn show_integer(&mut self, number: Value) -> Computed {
        self.charge_for(Primitive::ShowInt, number, number)?;
        let text = self.decimal(to_big(number)?)?;
        self.reserve_for_result(CONS_WORDS * text.len())?;
        Ok(self.store.heap.string(&text))
    }

    pub(super) fn decimal(&mut self, number: IBig) -> Result<String, Stop> {
        if digit_count(&number) > HUGE {
            self.await_huge(|| Large::default().decimal(number))
        } else {
            Ok(Large::default().decimal(number))
        }
    }

    /// Counts an operation on long integers as many steps, and refuses it if it would pass a limit. Its work space lies
    /// outside the heap. Tells whether the integers are huge.
    #[inline(always)]
    fn charge_for(&mut self, primitive: Primitive, lhs: Value, rhs: Value) -> Result<bool, Stop> {
        if are_short(lhs, rhs) {
            return Ok(false);
        }
        let (lhs, rhs) = (length(lhs), length(rhs));
        let is_linear = matches!(primitive, Primitive::AddInt | Primitive::SubInt);
        let work = if is_linear { lhs.max(rhs) } else { lhs.max(rhs).saturating_mul(lhs.min(rhs).isqrt()) };
        let words = if primitive == Primitive::ShowInt { DECIMAL_WORDS * lhs } else { 2 * (lhs + rhs) };
        if words > self.most_words() {
            return Err(Stop::HEAP_LIMIT);
        }
        self.meter.take_steps(work / LONG, self.host)?;
        Ok(lhs.max(rhs) > HUGE)
    }

    /// Does work on huge integers, which the library cannot break off. In a run that can be interrupted, another thread does it, and
    /// is left to finish alone if the run ends first.
    fn await_huge<T: Send + 'static>(&mut self, work: impl FnOnce() -> T + Send + 'static) -> Result<T, Stop> {
        if self.meter.allowance.interrupt.is_none() {
            return Ok(work());
        }
        let (sender, receiver) = mpsc::channel();
        // If no thread starts, the sender is dropped.
        self.host.run_in_background(Box::new(move || drop(sender.send(work()))));
        loop {
            match receiver.recv_timeout(LOOKING_INTERVAL) {
                Ok(result) => return Ok(result),
                Err(RecvTimeoutError::Timeout) => self.meter.heed_requests_to_stop(self.host)?,
                Err(RecvTimeoutError::Disconnected) => return Err(Stop::Limit("memory")),
            }
        }
    }

    /// Makes sure of the memory for a result that has been computed outside the heap.
    fn reserve_for_result(&mut self, words: usize) -> Result<(), Stop> {
        self.store.heap.reserve(words).map_err(|OutOfMemory| Stop::HEAP_LIMIT)
    }
}
