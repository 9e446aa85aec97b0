//! Places in the source, for messages and profiles.
//!
//! # Note [Chains of places]
//! The place of inlined code has the place of the call as its caller, and so on outwards. Only the innermost of a chain may
//! be in the library, and is then the function that the user called: with `maximum` inlined into `best`, and `foldl1` into
//! `maximum`, the failure for an empty list is in `maximum`, called by `best`. No function is in a chain twice.

use rustc_hash::FxHashMap;
use std::ops::{Index, IndexMut};
use std::rc::Rc;

/// A longer chain loses links from its middle.
const LONGEST_CHAIN: u8 = 24;

/// A line of the source, with the calls that its code has been inlined into.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Place(pub u32);

impl Place {
    /// The place of code that has none.
    pub const NONE: Place = Place(0);
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct PlaceInfo {
    /// The file's name with no folder, so that the same source gives the same artifact everywhere.
    pub file: Rc<str>,
    pub module: Rc<str>,
    /// The top-level function around the place, as the user wrote it.
    pub function: Rc<str>,
    pub line: u32,
    /// Whether the place is in the base library. Messages prefer a place that is not.
    pub library: bool,
    /// Whether a program cannot name the function: it is private to the library, or generated.
    pub helper: bool,
    /// Whether more than one rule of the function can apply to the same arguments.
    pub overlaps: bool,
}

#[derive(Clone, Copy, Debug)]
struct Link {
    /// An index of [`Places::lines`].
    line: u32,
    caller: Place,
    length: u8,
    library: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Places {
    /// Each with its place where it has no caller.
    lines: Vec<(PlaceInfo, Place)>,
    links: Vec<Link>,
    /// What a place becomes when it is inlined at a place of the user's.
    inlined: FxHashMap<(Place, Place), Place>,
}

impl Places {
    /// The table that has only [`Place::NONE`].
    pub fn new() -> Places {
        let mut places = Places::default();
        places.add(PlaceInfo { library: true, helper: true, ..PlaceInfo::default() });
        places
    }

    pub fn add(&mut self, info: PlaceInfo) -> Place {
        let link = Link { line: self.lines.len() as u32, caller: Place::NONE, length: 1, library: info.library };
        let place = self.push(link);
        self.lines.push((info, place));
        place
    }

    fn push(&mut self, link: Link) -> Place {
        self.links.push(link);
        Place(self.links.len() as u32 - 1)
    }

    fn link(&self, place: Place) -> Link {
        self.links[place.0 as usize]
    }

    /// The place of the call that this code was inlined into, or [`Place::NONE`].
    pub fn caller(&self, place: Place) -> Place {
        self.link(place).caller
    }

    /// The link of a chain that is in the same function as a place.
    fn find_function(&self, place: Place, chain: Place) -> Option<Place> {
        let links = std::iter::successors(Some(chain), |&link| Some(self.caller(link)));
        links
            .take_while(|&link| link != Place::NONE)
            .find(|&link| Rc::ptr_eq(&self[link].function, &self[place].function))
    }

    /// The part of a chain that is in the user's own code, or [`Place::NONE`].
    pub fn own_part(&self, place: Place) -> Place {
        if self.link(place).library { self.caller(place) } else { place }
    }

    /// The place of code that has been inlined at a call. See Note [Chains of places].
    pub fn inlined(&mut self, place: Place, call: Place) -> Place {
        if call == Place::NONE {
            return place;
        }
        if place == Place::NONE || (self.own_part(place) == Place::NONE && self.link(call).library) {
            return call;
        }
        let (link, call) = (self.link(place), self.own_part(call));
        if call == Place::NONE {
            return place;
        }
        if let Some(&known) = self.inlined.get(&(place, call)) {
            return known;
        }
        let outer = self.link(call);
        let result = if link.caller != Place::NONE {
            let caller = self.inlined(link.caller, call);
            self.inlined(self.lines[link.line as usize].1, caller)
        } else if let Some(earlier) = self.find_function(place, call) {
            self.inlined(place, self.caller(earlier))
        } else if !link.library && outer.length >= LONGEST_CHAIN {
            self.inlined(place, outer.caller)
        } else {
            self.push(Link { caller: call, length: outer.length + 1, ..link })
        };
        self.inlined.insert((place, call), result);
        result
    }

    /// A copy with none of what only further inlining needs.
    pub fn settled(&self) -> Places {
        Places { lines: self.lines.clone(), links: self.links.clone(), inlined: FxHashMap::default() }
    }
}

impl Index<Place> for Places {
    type Output = PlaceInfo;

    fn index(&self, place: Place) -> &PlaceInfo {
        &self.lines[self.link(place).line as usize].0
    }
}

impl IndexMut<Place> for Places {
    fn index_mut(&mut self, place: Place) -> &mut PlaceInfo {
        let line = self.link(place).line;
        &mut self.lines[line as usize].0
    }
}
