//! Lets a program that embeds the machine end a call that is waiting, and look up from one that is not.

use super::{Stop, System};
use crate::host::Datum;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};
use tadka_format::Primitive;

/// How long a wait goes on with no look at the flag.
const LOOKING_INTERVAL: Duration = Duration::from_millis(20);

/// What can end a call from outside.
#[derive(Clone)]
pub struct Watch {
    /// The run's [`interrupt`](crate::Options::interrupt).
    pub interrupt: Arc<AtomicBool>,
    /// It is called often on the thread of a long call, and may set the flag. It must not panic.
    pub heartbeat: Option<Arc<dyn Fn() + Send + Sync>>,
}

impl Watch {
    pub(super) fn beat(&self) {
        if let Some(heartbeat) = &self.heartbeat {
            heartbeat();
        }
    }

    fn look(&self) -> Result<(), Stop> {
        self.beat();
        if self.interrupt.load(Ordering::Relaxed) { Err(Stop::Interrupted) } else { Ok(()) }
    }
}

impl System {
    /// Performs a primitive, and does its waiting in short pieces.
    pub(super) fn perform_watched(
        &mut self,
        watch: &Watch,
        primitive: Primitive,
        operands: &[Datum],
        most_cells: usize,
    ) -> Result<Datum, Stop> {
        use Primitive::{Accept, GetByteLine, GetBytes, GetChar, GetChunk, GetLine, IsAtEnd, SleepSeconds};
        match (primitive, operands) {
            (SleepSeconds, &[Datum::Int(seconds)]) => {
                let (start, length) = (Instant::now(), Duration::from_secs(seconds.max(0) as u64));
                let result = self.perform(primitive, &[Datum::Int(0)], most_cells)?;
                while let Some(left) = length.checked_sub(start.elapsed()) {
                    watch.look()?;
                    std::thread::sleep(left.min(LOOKING_INTERVAL));
                }
                return Ok(result);
            }
            (Accept, &[Datum::Int(socket), Datum::Int(milliseconds)]) => {
                let (start, limit) = (Instant::now(), u64::try_from(milliseconds).ok().map(Duration::from_millis));
                loop {
                    let left = limit.map_or(Duration::MAX, |limit| limit.saturating_sub(start.elapsed()));
                    let piece = Datum::Int(left.min(LOOKING_INTERVAL).as_millis() as i64);
                    let client = self.perform(primitive, &[Datum::Int(socket), piece], most_cells)?;
                    if left <= LOOKING_INTERVAL || client != Datum::List(Vec::new()) {
                        return Ok(client);
                    }
                    watch.look()?;
                }
            }
            (GetChar | GetChunk | GetLine | IsAtEnd | GetBytes | GetByteLine, &[Datum::Int(handle), ..]) => {
                while self.handles.wait_for_input(&[handle], Some(LOOKING_INTERVAL))?.is_none() {
                    watch.look()?;
                }
            }
            _ => {}
        }
        self.perform(primitive, operands, most_cells)
    }
}
