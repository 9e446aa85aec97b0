//! How much stack the compiler has, and so how deep a program may be.
//!
//! Every stage recurses over the program. The limits of a few thousand levels fit in any room. The larger ones hold from
//! 1 GiB on, and below that they shrink in proportion to the stack.

use crate::Diagnostic;

/// The size of the stack that the caller runs the compiler on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Room {
    mebibytes: usize,
}

impl Default for Room {
    fn default() -> Room {
        Room::FULL
    }
}

impl Room {
    /// Enough to optimize the longest definition.
    pub const MOST: Room = Room { mebibytes: 2048 };
    const FULL: Room = Room { mebibytes: 1024 };
    pub const LEAST: Room = Room { mebibytes: 8 };

    pub fn bytes(self) -> usize {
        self.mebibytes << 20
    }

    /// Half as much, if that is enough.
    pub fn halved(self) -> Option<Room> {
        (self != Room::LEAST).then_some(Room { mebibytes: self.mebibytes / 2 })
    }

    /// What is left of a limit that holds with the full stack.
    pub(crate) fn limit(self, full: usize) -> usize {
        full * self.min(Room::FULL).mebibytes / Room::FULL.mebibytes
    }

    /// Adds to the error for such a limit why it has shrunk.
    pub(crate) fn explain(self, error: Diagnostic) -> Diagnostic {
        if self >= Room::FULL {
            return error;
        }
        let stack = self.mebibytes;
        error.note(format!("the limit is lower than usual: the process has room for only {stack} MiB of stack"))
    }
}
