//! Operations on long integers: what they count against the limits, and how the prompt gets away from one.

use crate::code::Pc;
use crate::control::Control;
use crate::heap::OutOfMemory;
use crate::machine::Machine;
use crate::value::Value;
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
pub(super) fn length(number: Value) -> usize {
    number.as_other().map_or(1, |object| object.header().size())
}

impl Machine<'_> {
    /// Counts an operation on long integers as many steps, and refuses it if it would pass a limit. Its work space lies
    /// outside the heap. Tells whether the integers are huge.
    #[inline(always)]
    pub(super) fn charge_for(&mut self, primitive: Primitive, lhs: Value, rhs: Value, pc: Pc) -> Result<bool, Control> {
        let (lhs, rhs) = (length(lhs), length(rhs));
        if lhs + rhs < LONG {
            return Ok(false);
        }
        let is_linear = matches!(primitive, Primitive::AddInt | Primitive::SubInt);
        let work = if is_linear { lhs.max(rhs) } else { lhs.max(rhs).saturating_mul(lhs.min(rhs).isqrt()) };
        let words = if primitive == Primitive::ShowInt { DECIMAL_WORDS * lhs } else { 2 * (lhs + rhs) };
        self.polling_at = Some(pc);
        if words > self.policy.most_words() {
            return Err(self.reach_limit("heap"));
        }
        self.take_steps(work / LONG)?;
        self.polling_at = None;
        Ok(lhs.max(rhs) > HUGE)
    }

    /// Does work on huge integers, which the library cannot break off. In a run that can be interrupted, another thread does it, and
    /// is left to finish alone if the run ends first.
    pub(super) fn await_huge<T: Send + 'static>(
        &mut self,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Result<T, Control> {
        if self.shared.options.interrupt.is_none() {
            return Ok(work());
        }
        let (sender, receiver) = mpsc::channel();
        // If no thread starts, the sender is dropped.
        let _ = std::thread::Builder::new().spawn(move || drop(sender.send(work())));
        loop {
            match receiver.recv_timeout(LOOKING_INTERVAL) {
                Ok(result) => return Ok(result),
                Err(RecvTimeoutError::Timeout) => self.heed_requests_to_stop()?,
                Err(RecvTimeoutError::Disconnected) => return Err(self.reach_limit("memory")),
            }
        }
    }

    /// Makes sure of the memory for a result that has been computed outside the heap.
    pub(super) fn reserve_for_result(&mut self, words: usize) -> Result<(), Control> {
        self.heap.reserve(words).map_err(|OutOfMemory| self.reach_limit("heap"))
    }

    pub fn decimal(&mut self, number: IBig) -> Result<String, Control> {
        let is_huge = number.as_sign_words().1.len() > HUGE;
        if is_huge { self.await_huge(move || number.to_string()) } else { Ok(number.to_string()) }
    }
}
