//! Where generated code finds the machine's state and the parts of objects.

use super::assembler::{Address, Reg, VM};
use crate::machine::Machine;
use crate::memory::{Tag, WORD};
use tadka_format::Site;

macro_rules! fields {
    ($($name:ident = $($path:ident).+;)*) => {
        $(pub(super) const $name: Address = Address(VM, std::mem::offset_of!(Machine<'static>, $($path).+) as i32);)*
    };
}

fields! {
    POLL_LIMIT = poll_limit;
    ROLE = role;
    FUEL = meter.native_fuel;
    TOP_FRAME = store.search.stack.top;
    DEEP_FRAME = store.search.stack.deep;
    NEWEST_BARRIER = store.search.stack.newest_barrier;
    DEPENDENCY = store.search.dependency;
    FRESH_THUNK = store.search.fresh_thunk;
    READY = store.search.ready;
    IS_SCHEDULED = store.search.is_scheduled;
    TOP_STAMP = store.search.stamps.top;
    LEVEL = store.search.stamps.level;
    SERIAL = store.search.stamps.serial;
    STANDING = store.search.stamps.standing.start;
    STANDING_ROWS = store.search.stamps.standing.length;
    NURSERY_NEXT = store.heap.nursery.next;
    HEAP_LIMIT = store.heap.limit;
    OLD_START = store.heap.old.start;
    OLD_BYTES = store.heap.old.bytes;
    ROOTS = store.roots.values.start;
    RETURNED_FIELDS = returned_fields.start;
    ANY_MERGED = store.search.stamps.any_merged;
    RECENTLY_REMEMBERED = store.heap.recent.start;
    SETTLED = store.heap.settled.start;
    SETTLED_ROOM = store.heap.settled_room;
    CONDITIONAL_WRITES = store.conditional_writes;
    MARK_ROWS = store.marks.rows.start;
    ANY_LAZY_BINDING = store.marks.any_lazy_binding;
    CLOSED_OWNER = store.search.mark_owners.closed;
    OPEN_OWNER = store.search.mark_owners.open;
    OUTLET_HANDLE = output.native.handle;
    OUTLET = output.native.address;
    ENTRIES = tiers.native.entries.start;
    UPDATE_WORD = tiers.native.update_word;
    BARRIER_WORD = tiers.native.barrier_word;
    APPLY_WORD = tiers.native.apply_word;
    CALLER_WORD = tiers.native.caller_word;
    SCRATCH = tiers.native.scratch;
}

const fn scratch(index: usize) -> Address {
    Address(VM, SCRATCH.1 + (index * WORD) as i32)
}

pub(super) const HOPS: Address = scratch(0);
pub(super) const SPARE_WORD: Address = scratch(1);
pub(super) const UNIFIED_LEFT: Address = scratch(2);
pub(super) const UNIFIED_RIGHT: Address = scratch(3);
pub(super) const UNIFIED_PAIRS: Address = scratch(4);

/// The header of the object that a register points to with this tag.
pub(super) fn header(pointer: Reg, tag: Tag) -> Address {
    Address(pointer, -(tag as i32))
}

/// Of an evaluated value, only a constructor with fields has none of these bits.
pub(super) const NOT_CONSTRUCTOR: u8 = 0b101;

/// The half of a constructor's header that holds its size and its number.
pub(super) fn high_header(constructor: Reg) -> Address {
    Address(constructor, 4 - Tag::Constructor as i32)
}

/// The word at this index after an object's header.
pub(super) fn word(pointer: Reg, tag: Tag, index: usize) -> Address {
    Address(pointer, ((index + 1) * WORD) as i32 - tag as i32)
}

/// The bytes before a return address: how far back its landing lies, in a word; how far back its table for narrowing lies,
/// or 0; the offset of its bytecode; its site.
pub(super) const SITE_DATA: usize = WORD + 2 * size_of::<u32>() + Site::WIDTH;

pub(super) fn site_landing(address: Reg) -> Address {
    Address(address, -(SITE_DATA as i32))
}

pub(super) fn site_patterns(address: Reg) -> Address {
    Address(address, WORD as i32 - SITE_DATA as i32)
}

/// The size in the site of the return address in a register.
pub(super) fn site_size(address: Reg) -> Address {
    Address(address, 8 - Site::WIDTH as i32)
}

pub(super) fn site_demand(address: Reg) -> Address {
    Address(address, -(Site::WIDTH as i32))
}

pub(super) fn site_result(address: Reg) -> Address {
    Address(address, 10 - Site::WIDTH as i32)
}

/// The most arguments that generated code gives to an unknown function.
pub(super) const MOST_APPLIED: usize = 6;

/// A way into a function. The table of entries has a column for each, with a row for each function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Entry {
    /// The arguments are in the registers for values, raw floats too.
    Call,
    /// The second scratch register holds an unentered thunk, and the frame is the place for its update frame.
    Thunk,
    /// The second scratch register holds a closure that lacks this many arguments, which are in the first registers.
    Apply(usize),
}

impl Entry {
    pub fn all() -> impl Iterator<Item = Entry> {
        [Entry::Call, Entry::Thunk].into_iter().chain((1..=MOST_APPLIED).map(Entry::Apply))
    }

    /// Its index in the table, in a program of so many functions.
    pub fn index(self, function: u32, functions: usize) -> usize {
        let column = match self {
            Entry::Call => 0,
            Entry::Thunk => 1,
            Entry::Apply(count) => 1 + count,
        };
        column * functions + function as usize
    }
}
