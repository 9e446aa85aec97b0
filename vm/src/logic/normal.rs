//! Marks on the constructors that are known to be in normal form, so that no occurs check enters them again.
//!
//! # Note [Normal terms]
//! A constructor whose fields, and theirs, are evaluated for good is marked as *ground*, if it holds nothing but data.
//! Any other that a check has walked has the number of a row here. The row has the newest stamp of the notes in the term, and
//! holds while that stands.
//! Without the marks, a program that binds a variable to the rest of a list at each element would take n² steps.
//!
//! A term that has unbound variables is *open*, and they are marked as *met*. So a variable that has not been met is in no
//! marked term. To keep that true, a met variable is bound only to a normal form whose variables are met, or else all open
//! marks of its search are given up.
//!
//! # Note [Terms with no thunks]
//! Unification and narrowing bind a variable only to a normal form. So a term that ends in constants and variables is in
//! normal form in every branch, whatever those are bound to, and has a mark that needs no stamp. That holds until a
//! functional pattern first binds a variable lazily. The mark says nothing to the occurs check, so its row is void.

use super::{Level, Stamp, Store};
use crate::memory::{Header, Heap, Kind, Object, Table};

/// What a term in normal form rests on. Of two parts, the greater counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Form {
    Ground,
    /// It has no unbound variable while some notes hold.
    Closed,
    Open,
}

/// A constructor that a check is inside of, the next of its fields, and what those before rest on.
#[derive(Clone, Copy)]
pub(crate) struct Visit {
    pub object: Object,
    level: u32,
    pub index: u16,
    pub form: Form,
}

impl Visit {
    #[inline(always)]
    pub fn of(object: Object) -> Visit {
        let form = if object.header().is(Kind::Constructor) { Form::Ground } else { Form::Closed };
        Visit { object, level: 0, index: 0, form }
    }

    #[inline(always)]
    pub fn rest_on(&mut self, (form, level): (Form, Level)) {
        (self.form, self.level) = (self.form.max(form), self.level.max(level.0 as u32));
    }

    #[inline(always)]
    pub fn result(self) -> (Form, Level) {
        (self.form, Level(self.level as usize))
    }
}

/// The names under which a search has made its closed and its open marks, or 0. No name is used twice.
#[derive(Clone, Copy, Default)]
pub(crate) struct Owners {
    pub closed: u64,
    pub open: u64,
}

/// Generated code reads it too.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(C)]
pub(crate) struct MarkRow {
    pub stamp: Stamp,
    pub owner: u64,
}

pub(crate) struct Marks {
    pub rows: Table<MarkRow>,
    /// See Note [Terms with no thunks].
    pub any_lazy_binding: bool,
    used: usize,
    /// With more rows, the next collection may wipe the marks off the heap.
    crowded: usize,
    /// By level, the row that was last made for a closed term and for an open one.
    newest: Vec<[u32; 2]>,
    last_owner: u64,
    /// Room for the path of a check. It is empty between checks.
    pub path: Vec<Visit>,
}

impl Marks {
    const VOID: MarkRow = MarkRow { stamp: Stamp::FALLEN, owner: u64::MAX };
    /// The numbers before it mean no mark, ground, and no thunks.
    const FIRST: usize = 3;
    const LEAST_CROWD: usize = 1 << 14;
    /// A header has room for no higher number.
    const MOST: usize = 1 << 24;

    pub fn new() -> Marks {
        Marks {
            rows: Table::new(vec![Marks::VOID; Marks::FIRST]),
            any_lazy_binding: false,
            used: Marks::FIRST,
            crowded: Marks::LEAST_CROWD,
            newest: Vec::new(),
            last_owner: 0,
            path: Vec::new(),
        }
    }

    /// The number that the next row will have.
    pub fn next_row(&self) -> u32 {
        self.used as u32
    }

    /// Follows a collection. A major one has renumbered the stamps. Rows serve again only once no header names them, and that
    /// takes a walk over the heap, so a large heap has more.
    pub fn after_collection(&mut self, heap: &Heap, major: bool) {
        if major && self.used > Marks::FIRST {
            self.rows[..self.used].fill(Marks::VOID);
        }
        if self.used >= self.crowded {
            self.crowded = (heap.used() / 8).clamp(Marks::LEAST_CROWD, Marks::MOST / 2);
        }
        if self.used >= self.crowded {
            let objects = heap.old.objects().chain(heap.survivors.objects());
            objects.for_each(|object| object.set_header(object.header().without_row()));
            self.used = Marks::FIRST;
            self.newest.clear();
        }
    }
}

impl Store<'_> {
    /// What the mark of a constructor says, with the level that it holds from, if it has one that holds.
    #[inline(always)]
    pub fn marked_form(&self, header: Header) -> Option<(Form, Level)> {
        if header.is_ground() {
            return Some((Form::Ground, Level::NONE));
        }
        let (row, owners) = (self.marks.rows.get(header.row()? as usize)?, self.search.mark_owners);
        let form = if row.owner == owners.closed { Form::Closed } else { Form::Open };
        ((form == Form::Closed || row.owner == owners.open) && self.search.stamps.stands(row.stamp))
            .then_some((form, row.stamp.level()))
    }

    /// Marks a constructor with no raw fields, an open one with a row from `least_row` on. `None` if no row is left.
    #[inline(always)]
    pub fn mark(&mut self, object: Object, form: Form, level: Level, least_row: u32) -> Option<()> {
        debug_assert!(object.header().is(Kind::Constructor));
        if form == Form::Ground {
            object.set_header(object.header().as_ground());
            return Some(());
        }
        let (is_open, owners) = (form == Form::Open, self.search.mark_owners);
        let wanted =
            MarkRow { stamp: self.search.stamps.of(level), owner: if is_open { owners.open } else { owners.closed } };
        let newest = self.marks.newest.get(level.0).map(|rows| rows[usize::from(is_open)]);
        let row = match newest.filter(|&row| self.marks.rows[row as usize] == wanted && (!is_open || row >= least_row))
        {
            Some(row) => row,
            None => self.add_mark_row(is_open, level)?,
        };
        object.set_header(object.header().with_row(row));
        Some(())
    }

    #[inline(never)]
    fn add_mark_row(&mut self, is_open: bool, level: Level) -> Option<u32> {
        let (marks, owners) = (&mut self.marks, &mut self.search.mark_owners);
        if marks.used >= marks.crowded {
            self.heap.request_collection();
        }
        let row = Some(marks.used).filter(|&row| row < Marks::MOST)?;
        let owner = if is_open { &mut owners.open } else { &mut owners.closed };
        if *owner == 0 {
            marks.last_owner += 1;
            *owner = marks.last_owner;
        }
        if row >= marks.rows.len() {
            marks.rows.grow(2 * row, Marks::VOID);
        }
        if level.0 >= marks.newest.len() {
            marks.newest.resize(level.0 + 1, [0; 2]);
        }
        marks.rows[row] = MarkRow { stamp: self.search.stamps.of(level), owner: *owner };
        marks.newest[level.0][usize::from(is_open)] = row as u32;
        marks.used += 1;
        Some(row as u32)
    }

    pub fn has_open_marks(&self) -> bool {
        self.search.mark_owners.open != 0
    }

    pub fn give_up_open_marks(&mut self) {
        self.search.mark_owners.open = 0;
    }
}
