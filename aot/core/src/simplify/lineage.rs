//! Which copies asked for which. A function that is copied for the sake of its own copies has an argument that grows.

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

struct Descent {
    /// Keeps the address of the name from being used again.
    _name: Rc<str>,
    /// The originals of this copy and of the copies that led to it.
    line: Vec<Rc<str>>,
    /// The code so far of all that descends from the first copy for known functions in the line.
    family: Option<Rc<Cell<usize>>>,
}

/// Functions are known by the identity of their names, which outlasts renumbering. Each copy has a name of its own.
#[derive(Default)]
pub struct Lineage {
    descents: FxHashMap<*const u8, Descent>,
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

    /// Whether the host may have a new copy of the function for known functions.
    pub fn allows(&self, function: &Function, host: &Function) -> bool {
        let original = self.original(function);
        self.line(host).iter().filter(|ancestor| Rc::ptr_eq(ancestor, original)).count() < MOST_GENERATIONS
            && self.family(host).is_none_or(|size| size.get() < LARGEST_FAMILY)
    }

    pub fn record(&mut self, copy: &Function, source: &Function, host: &Function, knows_functions: bool) {
        let line = [self.original(source)].into_iter().chain(self.line(host)).take(LONGEST_LINE).cloned().collect();
        let family = self.family(host).cloned().or_else(|| knows_functions.then(Rc::default));
        family.iter().for_each(|size| size.set(size.get() + copy.body.size()));
        self.descents.insert(copy.name.as_ptr(), Descent { _name: copy.name.clone(), line, family });
    }
}
