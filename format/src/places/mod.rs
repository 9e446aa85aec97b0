//! Finding the source of code.

mod callers;
mod mentions;
mod ways;

pub(crate) use callers::CallGraph;
pub use callers::{Caller, Waiting};

use crate::metadata::{self, DebugInfo, Origin};

/// The longest chain of inlined calls that is followed.
const MOST_CALLERS: usize = 256;

/// A place with its names looked up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Location<'info> {
    pub file: &'info str,
    /// Empty if the artifact does not say.
    pub module: &'info str,
    /// The top-level function around the place, as the user wrote it.
    pub function: &'info str,
    pub line: u32,
    /// Whether the place is in the base library.
    pub library: bool,
    /// Whether a program cannot name the function: it is private to the library, or generated.
    pub helper: bool,
    /// Whether more than one rule of the function can apply to the same arguments.
    pub overlaps: bool,
}

impl Location<'_> {
    pub fn is_in_function_of(&self, other: &Location<'_>) -> bool {
        (self.function, self.module, self.file) == (other.function, other.module, other.file)
    }
}

/// The debug section, ready for look-ups by offsets of the code section. That of a stripped artifact finds nothing.
#[derive(Debug, Default)]
pub struct Places {
    pub(crate) info: DebugInfo,
    origins: Vec<Origin>,
    /// The offset of each run.
    starts: Vec<u64>,
}

impl Places {
    pub(crate) fn decode(section: &[u8]) -> Places {
        let Some((info, rest)) = metadata::decode_first::<DebugInfo>(section) else { return Places::default() };
        let starts = info.runs.iter().scan(0, |start, (distance, _)| {
            *start += u64::from(*distance);
            Some(*start)
        });
        Places { starts: starts.collect(), origins: metadata::decode(rest).unwrap_or_default(), info }
    }

    /// The number of the place of the code at an offset. Code with the same number has the same [`Places::chain`].
    pub fn number_at(&self, offset: usize) -> Option<u32> {
        let run = self.starts.partition_point(|&start| start <= offset as u64).checked_sub(1)?;
        Some(self.info.runs[run].1)
    }

    /// The source of the code at an offset, and then each call that it was inlined into, innermost first.
    pub fn chain(&self, offset: usize) -> impl Iterator<Item = Location<'_>> {
        let caller = |&place: &u32| {
            let back = self.origins.get(place as usize)?.caller;
            place.checked_sub(back).filter(|_| back > 0)
        };
        std::iter::successors(self.number_at(offset), caller)
            .take(MOST_CALLERS)
            .filter_map(|place| self.location(place))
    }

    fn location(&self, number: u32) -> Option<Location<'_>> {
        let string = |index: u32| self.info.strings.get(index as usize).map(String::as_str);
        let place = self.info.places.get(number as usize).filter(|place| place.line > 0)?;
        let origin = self.origins.get(number as usize);
        Some(Location {
            file: string(place.file)?,
            module: origin.and_then(|origin| string(origin.module)).unwrap_or_default(),
            function: string(place.function)?,
            line: place.line,
            library: place.library,
            helper: origin.is_some_and(|origin| origin.helper),
            overlaps: origin.is_some_and(|origin| origin.overlaps),
        })
    }
}
