//! Which copies asked for which. A function that is copied for the sake of its own copies has an argument that grows.

use super::specialize::Key;
use crate::Function;
use rustc_hash::FxHashMap;
use std::cell::Cell;
use std::rc::Rc;

/// Older ancestors are forgotten.
const LONGEST_LINE: usize = 24;
/// How many copies of one function may lead to each other.
const MOST_GENERATIONS: usize = 2;
/// How much code all the copies that one call leads to may start from. Continuations that wrap each other in a ring of
/// functions would otherwise get a copy for each way around it.
const LARGEST_FAMILY: usize = 400;
/// In how many walks one function may inline copies of one recursive function. See Note [Inlining stops].
const MOST_STEPS: usize = 2;
/// Any function may have this many copies for dictionaries. With more, they must together stay below a size.
const FEW_COPIES: usize = 4;
const LARGEST_COPIES: usize = 2000;

struct Descent {
    /// Keeps the address of the name from being used again.
    _name: Rc<str>,
    /// The originals of this copy and of the copies that led to it.
    line: Vec<Rc<str>>,
    /// The code so far of all that descends from the first copy for known functions in the line.
    family: Option<Rc<Cell<usize>>>,
    /// Whether the original is recursive.
    is_recursive: bool,
    /// Whether it was made for a dictionary that is not wholly known.
    is_open: bool,
}

struct Steps {
    /// Keeps the address of the host's name from being used again.
    _host: Rc<str>,
    count: usize,
}

/// Functions are known by the identity of their names, which outlasts renumbering. Each copy has a name of its own.
#[derive(Default)]
pub struct Lineage {
    descents: FxHashMap<*const u8, Descent>,
    /// By the original and the host.
    steps: FxHashMap<(*const u8, *const u8), Steps>,
    /// How often each original has been copied for dictionaries. Its descents keep its name alive.
    dictionary_copies: FxHashMap<*const u8, usize>,
}

impl Lineage {
    fn line(&self, function: &Function) -> &[Rc<str>] {
        self.descents.get(&function.name.as_ptr()).map_or(&[], |descent| &descent.line)
    }

    fn family(&self, function: &Function) -> Option<&Rc<Cell<usize>>> {
        self.descents.get(&function.name.as_ptr())?.family.as_ref()
    }

    fn original<'f>(&'f self, function: &'f Function) -> &'f Rc<str> {
        self.line(function).first().unwrap_or(&function.name)
    }

    fn is_open(&self, function: &Function) -> bool {
        self.descents.get(&function.name.as_ptr()).is_some_and(|descent| descent.is_open)
    }

    /// Whether the host may have a new copy of the function. A copy for an open dictionary is not copied for another,
    /// since the keys of such copies would never meet again.
    pub fn allows(&self, key: &Key, function: &Function, host: &Function) -> bool {
        let original = self.original(function);
        let generations = self.line(host).iter().filter(|ancestor| Rc::ptr_eq(ancestor, original)).count();
        let has_room = self.family(host).is_none_or(|size| size.get() < LARGEST_FAMILY);
        !(key.has_open_dictionary && self.is_open(function))
            && (!key.knows_functions || (generations < MOST_GENERATIONS && has_room))
    }

    /// Whether one more copy for dictionaries is likely to pay. A copy of the program's own input and output seldom does: it
    /// takes along all that it calls, and waits for the system as long as before.
    pub fn allows_dictionaries(&self, function: &Function, size: usize, is_own_io: bool) -> bool {
        let copies = self.dictionary_copies.get(&self.original(function).as_ptr()).copied().unwrap_or(0);
        copies < FEW_COPIES || (!is_own_io && copies * size < LARGEST_COPIES)
    }

    /// The original, if this is a copy of a recursive function.
    pub fn unrolled_by(&self, copy: &Function) -> Option<&Rc<str>> {
        self.descents.get(&copy.name.as_ptr()).filter(|descent| descent.is_recursive)?.line.first()
    }

    pub fn allows_step(&self, original: &Rc<str>, host: &Function) -> bool {
        self.steps.get(&(original.as_ptr(), host.name.as_ptr())).is_none_or(|steps| steps.count < MOST_STEPS)
    }

    pub fn count_step(&mut self, original: &Rc<str>, host: &Function) {
        let steps = self.steps.entry((original.as_ptr(), host.name.as_ptr()));
        steps.or_insert_with(|| Steps { _host: host.name.clone(), count: 0 }).count += 1;
    }

    /// A fused function is a step of its consumer, whether or not it calls itself.
    pub fn record_fusion(&mut self, fused: &Function, consumer: &Function) {
        let line = vec![self.original(consumer).clone()];
        let descent = Descent { _name: fused.name.clone(), line, family: None, is_recursive: true, is_open: false };
        self.descents.insert(fused.name.as_ptr(), descent);
    }

    pub fn record(&mut self, key: &Key, copy: &Function, source: &Function, host: &Function, is_recursive: bool) {
        let is_recursive = is_recursive || self.unrolled_by(source).is_some();
        *self.dictionary_copies.entry(self.original(source).as_ptr()).or_default() +=
            usize::from(key.knows_dictionaries);
        let is_open = key.has_open_dictionary || self.is_open(source);
        let line = [self.original(source)].into_iter().chain(self.line(host)).take(LONGEST_LINE).cloned().collect();
        let family = self.family(host).cloned().or_else(|| key.knows_functions.then(Rc::default));
        family.iter().for_each(|size| size.set(size.get() + copy.body.size()));
        self.descents
            .insert(copy.name.as_ptr(), Descent { _name: copy.name.clone(), line, family, is_recursive, is_open });
    }
}
