//! Copies of a function for known dictionaries, for known function arguments, and for more arguments than it has.
//!
//! All three are one mechanism. The copy's key is the shape of the call. A recursive call in the copy has the same
//! shape, so it finds the copy and becomes a loop.
//!
//! # Note [Copies for actions]
//! A `do` block becomes one copy of `>>=` for all its actions. Those of the library have no place but that of their
//! statement, so the copy is given these, and serves no other block: `readFile a >> readFile b` must say which one failed.

use super::calls::ALWAYS;
use super::continuation::{Continuation, Next};
use super::{Fact, Memory, Simplifier};
use crate::engine::{Pass, Rule};
use crate::rename::copy_function;
use crate::{Atom, Expr, FunId, Function, Place, Program, Rep, Returns, Role, Surroundings, Var};
use rustc_hash::FxHashMap;

/// Before: `f(partial instance(d), x)`
/// After:  `f'(d, x)`, where `f'(d, x) = let dictionary = partial instance(d) in` the body of `f`
const DICTIONARY: Rule = Rule(Pass::Specialize, "dictionary");

/// The same for a known function that `f` applies, and hands unchanged to its recursive calls.
const FUNCTION: Rule = Rule(Pass::Specialize, "function");

/// Before: `force g! = f(a) in apply g(b)`
/// After:  `f'(a, b)`, where `f'(x, y)` applies the body of `f` to `y`
///
/// `f` itself keeps its arity. So where its result is shared, as in `map(f(a), xs)`, its work and its choices are too.
const MORE_ARGUMENTS: Rule = Rule(Pass::Eta, "applied-call");

/// How many functions one key may name.
const LARGEST_SHAPE: usize = 24;
/// Polymorphic recursion nests an instance in itself without end. So deep may it go in a dictionary that is wholly known,
/// and in one that is not, whose copy would still call unknown methods.
const DEEPEST_KNOWN_NESTING: usize = 16;
const DEEPEST_OPEN_NESTING: usize = 3;
const MOST_PARAMETERS: usize = 24;
/// A larger function is copied for dictionaries alone.
const LARGEST_BODY: usize = 1000;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Shape {
    Unknown,
    Partial(FunId, Vec<Shape>),
}

impl Shape {
    /// How often one function stands on one path at most. `outer` is the path so far.
    fn nesting(&self, outer: &mut Vec<FunId>) -> usize {
        let Shape::Partial(function, parts) = self else { return 0 };
        outer.push(*function);
        let own = outer.iter().filter(|&other| other == function).count();
        let deepest = parts.iter().map(|part| part.nesting(outer)).fold(own, usize::max);
        outer.pop();
        deepest
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Key {
    pub function: FunId,
    /// One for each parameter.
    shapes: Vec<Shape>,
    extra_arguments: usize,
    /// Whether a shape is a function that is no dictionary.
    pub knows_functions: bool,
    pub knows_dictionaries: bool,
    /// Whether the function or one of the shapes does input or output.
    pub does_io: bool,
    /// Whether a shape is an instance whose context is not wholly known.
    pub has_open_dictionary: bool,
}

/// A copy that is to be made, with the place of each known function in its key. See Note [Copies for actions].
pub struct Order {
    pub key: Key,
    places: Vec<Place>,
}

/// The copies that have been made or ordered for one key, by the places that they were given.
pub type Copies = FxHashMap<Vec<Place>, FunId>;

/// What taking arguments apart has found.
#[derive(Default)]
struct Parts {
    leaves: Vec<Atom>,
    /// One for each known function, in the order of the text.
    places: Vec<Place>,
    dictionaries: usize,
    functions: usize,
    has_open_dictionary: bool,
    is_too_deep: bool,
    does_io: bool,
}

fn may_give_function(body: &Expr) -> bool {
    let mut found = false;
    body.for_each_tail(&mut |tail| {
        found |= matches!(
            tail,
            Expr::Partial(..) | Expr::Lambda(..) | Expr::Atom(Atom::Function(_)) | Expr::Call(..) | Expr::Apply(..)
        );
    });
    found
}

impl<'a> Simplifier<'a, '_> {
    fn shapes(&self, function: FunId, arguments: &[Atom], takes_functions: bool, parts: &mut Parts) -> Vec<Shape> {
        let interest = self.knowledge.functions[function.index()].interest;
        let shapes = arguments.iter().enumerate().map(|(index, argument)| {
            if let Some((known, earlier)) = self.known_function(argument)
                && let Some(row) = self.program.functions.get(known.index())
                && (row.role == Role::Instance || (takes_functions && interest.has(index)))
                && argument.var().is_none_or(|var| !self.recursive_vars.contains(&var))
                && parts.dictionaries + parts.functions < LARGEST_SHAPE
            {
                *(if row.role == Role::Instance { &mut parts.dictionaries } else { &mut parts.functions }) += 1;
                parts.does_io |= row.role != Role::Instance && self.knowledge.info(known).does_io;
                let is_action = row.role != Role::Instance && self.knowledge.info(known).is_action;
                parts.places.push(match self.fact(argument) {
                    Some(Fact::Partial(.., place)) if is_action && self.places[row.place].library => {
                        self.places.own_part(*place)
                    }
                    _ => Place::NONE,
                });
                let leaves = parts.leaves.len();
                let shape = Shape::Partial(known, self.shapes(known, &earlier, takes_functions, parts));
                if row.role == Role::Instance && !earlier.is_empty() {
                    let is_open = parts.leaves.len() > leaves;
                    let deepest = if is_open { DEEPEST_OPEN_NESTING } else { DEEPEST_KNOWN_NESTING };
                    parts.has_open_dictionary |= is_open;
                    parts.is_too_deep |= shape.nesting(&mut Vec::new()) > deepest;
                }
                return shape;
            }
            parts.leaves.push(argument.clone());
            Shape::Unknown
        });
        shapes.collect()
    }

    fn has_known_function(&self, arguments: &[Atom]) -> bool {
        arguments
            .iter()
            .any(|atom| matches!(atom, Atom::Function(_)) || matches!(self.fact(atom), Some(Fact::Partial(..))))
    }

    /// Whether the value is a partial application that may be worth a copy.
    pub(super) fn may_specialize(&self, value: &Expr) -> bool {
        let Expr::Partial(function, arguments, _) = value else { return false };
        let is_worthwhile = |(index, argument): (usize, &Atom)| {
            let known = self.known_function(argument).and_then(|(known, _)| self.program.functions.get(known.index()));
            let is_applied =
                || self.knowledge.functions.get(function.index()).is_none_or(|info| info.interest.has(index));
            known.is_some_and(|known| known.role == Role::Instance || is_applied())
        };
        self.knowledge.stage.specializes() && arguments.iter().enumerate().any(is_worthwhile)
    }

    /// Finds or orders the copy, and gives it with its arguments. `extra` is cleared if the copy does not take it.
    fn copy_for(&mut self, function: FunId, arguments: &[Atom], extra: &mut &[Atom]) -> Option<(FunId, Vec<Atom>)> {
        let (callee, stage) = (self.program.functions.get(function.index())?, self.knowledge.stage);
        if !stage.specializes() || !matches!(callee.role, Role::Plain { .. }) || callee.cached {
            return None;
        }
        if extra.is_empty() && !self.has_known_function(arguments) {
            return None;
        }
        let size = self.knowledge.size(function);
        let is_open = stage.inlines() && size <= LARGEST_BODY;
        let mut parts = Parts::default();
        let mut shapes = match self.engine.is_enabled(Pass::Specialize) {
            true => self.shapes(function, arguments, is_open, &mut parts),
            false => {
                parts.leaves = arguments.to_vec();
                Vec::new()
            }
        };
        shapes.resize(callee.params.len(), Shape::Unknown);
        if !(is_open && !extra.is_empty() && self.engine.is_enabled(Pass::Eta) && may_give_function(&callee.body)) {
            *extra = &[];
        }
        let rule = match () {
            _ if parts.is_too_deep => return None,
            _ if parts.leaves.len() + extra.len() > MOST_PARAMETERS.max(arguments.len()) => return None,
            _ if !extra.is_empty() => MORE_ARGUMENTS,
            _ if parts.functions > 0 => FUNCTION,
            _ if parts.dictionaries > 0 => DICTIONARY,
            _ => return None,
        };
        let (knows_functions, has_open_dictionary) = (parts.functions > 0, parts.has_open_dictionary);
        let (knows_dictionaries, extra_arguments) = (parts.dictionaries > 0, extra.len());
        let does_io = parts.does_io || self.knowledge.info(function).does_io;
        let is_own_io = self.knowledge.info(function).does_io && !self.places[callee.place].library;
        let io_price = if does_io && size > ALWAYS && stage.inlines() { size } else { 0 };
        let key = Key {
            function,
            shapes,
            extra_arguments,
            knows_functions,
            knows_dictionaries,
            does_io,
            has_open_dictionary,
        };
        let earlier = self.earlier_copy(&key, &parts.places);
        let Memory { budget, lineage, .. } = &*self.knowledge.memory;
        let may_copy = || {
            size <= budget.copying
                && io_price <= budget.for_io
                && lineage.allows(&key, callee, &self.program[self.host])
                && (!knows_dictionaries || lineage.allows_dictionaries(callee, size, is_own_io))
        };
        if !((earlier.is_some() || may_copy()) && self.engine.fire(rule)) {
            return None;
        }
        let copy = earlier.unwrap_or_else(|| {
            let copy = FunId((self.program.functions.len() + self.knowledge.orders.len()) as u32);
            self.knowledge.memory.budget.copying -= size;
            self.knowledge.memory.budget.for_io -= io_price;
            self.knowledge.orders.push(Order { key: key.clone(), places: parts.places.clone() });
            self.knowledge.copies.entry(key).or_default().insert(parts.places, copy);
            copy
        });
        parts.leaves.extend_from_slice(extra);
        Some((copy, parts.leaves))
    }

    /// A copy with these places, or the one in hand, whose recursion may have come by others.
    fn earlier_copy(&self, key: &Key, places: &[Place]) -> Option<FunId> {
        let copies = self.knowledge.copies.get(key)?;
        let own = || copies.values().find(|&&copy| copy == self.host);
        copies.get(places).or_else(own).copied()
    }

    pub(super) fn specialize_call(
        &mut self,
        function: FunId,
        arguments: Vec<Atom>,
        next: Next<'a>,
    ) -> (FunId, Vec<Atom>, Next<'a>) {
        if !self.knowledge.stage.specializes() {
            return (function, arguments, next);
        }
        let (extra, after) = match &*next {
            Continuation::Apply { arguments, next, .. } => (self.resolve_all(arguments), next.clone()),
            _ => (Vec::new(), next.clone()),
        };
        let mut taken = &extra[..];
        match self.copy_for(function, &arguments, &mut taken) {
            Some((copy, arguments)) => {
                self.leftovers.called_copies.push(copy);
                (copy, arguments, if taken.is_empty() { next } else { after })
            }
            None => (function, arguments, next),
        }
    }

    pub(super) fn specialize_partial(&mut self, value: Expr) -> Expr {
        let Expr::Partial(function, arguments, place) = &value else { return value };
        let place = *place;
        self.copy_for(*function, arguments, &mut &[][..])
            .map_or(value, |(copy, arguments)| Expr::partial(copy, arguments, place))
    }
}

/// A function, and the position of one of its parameters.
pub type Origin = (FunId, usize);

/// The parameters of a copy, and the bindings that rebuild the original's from them.
struct Builder<'b> {
    program: &'b mut Program,
    params: Vec<Var>,
    origins: Vec<Origin>,
    lets: Vec<(Var, Expr)>,
    name: String,
    surroundings: Surroundings,
    places: &'b [Place],
}

impl Builder<'_> {
    fn bind(&mut self, owner: FunId, vars: &[Var], shapes: &[Shape]) {
        for (index, (&var, shape)) in vars.iter().zip(shapes).enumerate() {
            let Shape::Partial(function, inner) = shape else {
                self.params.push(var);
                self.origins.push((owner, index));
                continue;
            };
            let place = self.places.split_off_first().copied().unwrap_or(Place::NONE);
            let Program { functions, variables, .. } = &mut *self.program;
            let known = &functions[function.index()];
            self.surroundings |= known.surroundings;
            if known.role != Role::Instance && self.name.len() < 60 {
                self.name.extend(known.name.rsplit('.').next().map(|last| format!("${last}")));
            }
            let parts: Vec<Var> =
                known.params[..inner.len()].iter().map(|&param| variables.like(param, variables.rep(param))).collect();
            self.bind(*function, &parts, inner);
            self.lets.push((var, Expr::partial(*function, Atom::from_vars(&parts), place)));
        }
    }
}

impl Order {
    pub fn has_places(&self) -> bool {
        self.places.iter().any(|&place| place != Place::NONE)
    }

    /// Makes the copy, and says where each of its parameters comes from, but for the extra ones at the end.
    pub fn build(&self, program: &mut Program) -> (Function, Vec<Origin>) {
        let Order { key, places } = self;
        let mut copy = copy_function(&program.functions[key.function.index()], &mut program.variables);
        let (name, surroundings) = (copy.name.to_string(), copy.surroundings);
        let mut builder =
            Builder { program, params: Vec::new(), origins: Vec::new(), lets: Vec::new(), name, surroundings, places };
        builder.bind(key.function, &copy.params, &key.shapes);
        let Builder { mut params, origins, lets, name, surroundings, .. } = builder;
        if key.extra_arguments > 0 {
            let extra: Vec<Var> =
                (0..key.extra_arguments).map(|_| program.variables.fresh("eta".into(), Rep::Any)).collect();
            let result = program.variables.fresh("f".into(), Rep::Any);
            let application = Expr::Apply(Atom::Var(result), Atom::from_vars(&extra), copy.place);
            copy.body = Expr::Let(result, Box::new(copy.body), Box::new(application));
            copy.returns = Returns::One(Rep::Any);
            params.extend(extra);
        }
        let body =
            lets.into_iter().rfold(copy.body, |body, (var, value)| Expr::Let(var, Box::new(value), Box::new(body)));
        let role = Role::Plain { dictionaries: 0 };
        (Function { name: name.into(), params, body, role, surroundings, ..copy }, origins)
    }
}
