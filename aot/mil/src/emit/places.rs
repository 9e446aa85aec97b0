//! Fills the table of places, in which each place and each name stands once.

use crate::ir::Module;
use rustc_hash::FxHashMap;
use std::rc::Rc;
use tadka_core::Place;
use tadka_format::{Builder, Origin, SourcePlace};

#[derive(Default)]
pub(super) struct Places {
    strings: FxHashMap<Rc<str>, u32>,
    /// By the file, the module, the function, the line, and the row of the caller.
    rows: FxHashMap<([u32; 4], Option<u32>), u32>,
    known: FxHashMap<Place, u32>,
    last_start: usize,
}

impl Places {
    pub fn start_run(&mut self, module: &Module, builder: &mut Builder, start: usize, place: Place) {
        let row = self.row(module, builder, place);
        if builder.debug.runs.last().is_none_or(|&(_, last)| last != row) {
            builder.debug.runs.push(((start - self.last_start) as u32, row));
            self.last_start = start;
        }
    }

    fn row(&mut self, module: &Module, builder: &mut Builder, place: Place) -> u32 {
        if let Some(&row) = self.known.get(&place) {
            return row;
        }
        let (info, caller) = (&module.places[place], module.places.caller(place));
        let caller = (caller != Place::NONE).then(|| self.row(module, builder, caller));
        let debug = &mut builder.debug;
        let [file, owner, function] = [&info.file, &info.module, &info.function].map(|name| {
            *self.strings.entry(name.clone()).or_insert_with(|| {
                debug.strings.push(name.to_string());
                debug.strings.len() as u32 - 1
            })
        });
        let row = *self.rows.entry(([file, owner, function, info.line], caller)).or_insert_with(|| {
            let row = debug.places.len() as u32;
            debug.places.push(SourcePlace { file, function, line: info.line, library: info.library });
            let caller = caller.map_or(0, |caller| row - caller);
            builder.origins.push(Origin { module: owner, caller, helper: info.helper, overlaps: info.overlaps });
            row
        });
        self.known.insert(place, row);
        row
    }
}
