//! Building expressions, and visiting their parts.

use crate::{Atom, Case, ConId, Expr, FunId, IBig, Literal, Pattern, Place, Places, Var};
use rustc_hash::FxHashMap;

impl Atom {
    pub fn int(number: impl Into<IBig>) -> Atom {
        Atom::Literal(Literal::Int(number.into()))
    }

    pub fn from_vars(vars: &[Var]) -> Vec<Atom> {
        vars.iter().copied().map(Atom::Var).collect()
    }

    /// The variable, if the atom is one.
    pub fn var(&self) -> Option<Var> {
        match self {
            Atom::Var(var) => Some(*var),
            _ => None,
        }
    }
}

impl Pattern {
    pub fn constructor(&self) -> Option<ConId> {
        match self {
            Pattern::Con(constructor, _) => Some(*constructor),
            Pattern::Literal(_) => None,
        }
    }

    /// The variables for the fields.
    pub fn vars(&self) -> &[Var] {
        match self {
            Pattern::Con(_, vars) => vars,
            Pattern::Literal(_) => &[],
        }
    }
}

impl Case {
    /// The bodies of the alternatives, and then the default.
    pub fn branches(&self) -> impl Iterator<Item = &Expr> {
        self.alts.iter().map(|alt| &alt.body).chain(&self.default)
    }

    /// The same, for changing them.
    pub fn branches_mut(&mut self) -> impl Iterator<Item = &mut Expr> {
        self.alts.iter_mut().map(|alt| &mut alt.body).chain(&mut self.default)
    }
}

/// Writes a visitor twice: for shared and for mutable expressions.
macro_rules! visitors {
    ($children:ident, $atoms:ident $(, $mutable:tt)?) => {
        /// Visits the expressions directly inside this one, in the order of the text.
        #[inline(always)]
        pub fn $children<'e>(&'e $($mutable)? self, mut visit: impl FnMut(&'e $($mutable)? Expr)) {
            match self {
                Expr::Lambda(_, body) | Expr::Free(_, body) => visit(body),
                Expr::Let(_, first, second) | Expr::Choice(first, second, _) | Expr::Receive(_, first, second) => {
                    visit(first);
                    visit(second);
                }
                Expr::LetRec(bindings, body) => {
                    for (_, value) in bindings {
                        visit(value);
                    }
                    visit(body);
                }
                Expr::Case(case) => {
                    let Case { scrutinee, alts, default, .. } = &$($mutable)? **case;
                    visit(scrutinee);
                    for alt in alts {
                        visit(&$($mutable)? alt.body);
                    }
                    if let Some(default) = default {
                        visit(default);
                    }
                }
                Expr::Join(join) => {
                    visit(&$($mutable)? join.target);
                    visit(&$($mutable)? join.body);
                }
                _ => {}
            }
        }

        /// Visits the operands of this expression, but not those of the expressions inside it.
        #[inline(always)]
        pub fn $atoms<'e>(&'e $($mutable)? self, mut visit: impl FnMut(&'e $($mutable)? Atom)) {
            let operands = match self {
                Expr::Atom(atom) => return visit(atom),
                Expr::Apply(function, operands, _) => {
                    visit(function);
                    operands
                }
                Expr::Con(_, operands)
                | Expr::Call(_, operands, _)
                | Expr::Partial(_, operands, _)
                | Expr::Primitive(_, operands, _)
                | Expr::Jump(_, operands)
                | Expr::Fields(operands) => operands,
                _ => return,
            };
            for operand in operands {
                visit(operand);
            }
        }
    };
}

impl Expr {
    visitors!(for_each_child, for_each_atom);
    visitors!(for_each_child_mut, for_each_atom_mut, mut);

    /// Evaluates a variable.
    pub fn var(var: Var) -> Expr {
        Expr::Atom(Atom::Var(var))
    }

    /// A strict `let`: a case with no alternatives.
    pub fn force(binder: Var, scrutinee: Expr, body: Expr, place: Place) -> Expr {
        Expr::Case(Box::new(Case { scrutinee, binder, flexible: false, alts: Vec::new(), default: Some(body), place }))
    }

    pub fn choice(first: Expr, second: Expr, place: Place) -> Expr {
        Expr::Choice(Box::new(first), Box::new(second), place)
    }

    /// The place of this expression, if it is of a kind that has one.
    pub fn place(&self) -> Option<Place> {
        match self {
            Expr::Call(.., place) | Expr::Apply(.., place) | Expr::Primitive(.., place) => Some(*place),
            Expr::Partial(.., place) | Expr::Choice(.., place) | Expr::Fail(place) => Some(*place),
            Expr::Case(case) => Some(case.place),
            _ => None,
        }
    }

    /// Makes this the code of a function that has been inlined at a call.
    pub(crate) fn inlined_at(mut self, call: Place, places: &mut Places) -> Expr {
        self.walk_mut(&mut |expr| match expr {
            Expr::Call(.., place)
            | Expr::Apply(.., place)
            | Expr::Primitive(.., place)
            | Expr::Partial(.., place)
            | Expr::Choice(.., place)
            | Expr::Fail(place) => *place = places.inlined(*place, call),
            Expr::Case(case) => case.place = places.inlined(case.place, call),
            _ => {}
        });
        self
    }

    /// A function with some of its arguments, which may be none.
    pub fn partial(function: FunId, arguments: Vec<Atom>, place: Place) -> Expr {
        if arguments.is_empty() {
            Expr::Atom(Atom::Function(function))
        } else {
            Expr::Partial(function, arguments, place)
        }
    }

    /// Whether there is no expression inside this one.
    pub fn is_leaf(&self) -> bool {
        let mut is_leaf = true;
        self.for_each_child(|_| is_leaf = false);
        is_leaf
    }

    /// How many expressions this one is made of.
    pub fn size(&self) -> usize {
        let mut size = 0;
        self.walk(&mut |_| size += 1);
        size
    }

    /// Whether [`Expr::size`] is at most `limit`, in time that does not depend on how much larger it is.
    pub(crate) fn is_within(&self, limit: usize) -> bool {
        fn count(expr: &Expr, left: &mut isize) {
            *left -= 1;
            expr.for_each_child(|child| {
                if *left >= 0 {
                    count(child, left);
                }
            });
        }
        let mut left = limit as isize;
        count(self, &mut left);
        left >= 0
    }

    /// Visits the expressions that give this one its result, jumps included.
    pub(crate) fn for_each_tail<'e>(&'e self, visit: &mut impl FnMut(&'e Expr)) {
        match self {
            Expr::Let(.., body) | Expr::LetRec(_, body) | Expr::Free(_, body) | Expr::Receive(.., body) => {
                body.for_each_tail(visit)
            }
            Expr::Case(case) => case.branches().for_each(|branch| branch.for_each_tail(visit)),
            Expr::Choice(..) | Expr::Join(_) => self.for_each_child(|child| child.for_each_tail(visit)),
            _ => visit(self),
        }
    }

    /// The same, for changing them.
    pub(crate) fn for_each_tail_mut(&mut self, visit: &mut impl FnMut(&mut Expr)) {
        match self {
            Expr::Let(.., body) | Expr::LetRec(_, body) | Expr::Free(_, body) | Expr::Receive(.., body) => {
                body.for_each_tail_mut(visit)
            }
            Expr::Case(case) => case.branches_mut().for_each(|branch| branch.for_each_tail_mut(visit)),
            Expr::Choice(..) | Expr::Join(_) => self.for_each_child_mut(|child| child.for_each_tail_mut(visit)),
            _ => visit(self),
        }
    }

    /// Moves the expression out, and leaves a failure in its place.
    pub fn take(&mut self) -> Expr {
        std::mem::replace(self, Expr::Fail(Place::NONE))
    }

    /// Whether a `let` of this expression builds it at once, with no thunk.
    pub fn is_allocation(&self) -> bool {
        matches!(self, Expr::Con(..) | Expr::Partial(..) | Expr::Lambda(..))
    }

    /// Visits this expression and all inside it, outermost first.
    pub fn walk<'e>(&'e self, visit: &mut impl FnMut(&'e Expr)) {
        // A large literal is a chain of `let`s, whose frames would not fit the cache.
        let mut expr = self;
        visit(expr);
        while let Expr::Let(_, value, body) = expr {
            value.walk(visit);
            expr = body;
            visit(expr);
        }
        expr.for_each_child(|child| child.walk(visit));
    }

    /// The same, for changing them. What a visit puts inside an expression is visited too.
    pub fn walk_mut(&mut self, visit: &mut impl FnMut(&mut Expr)) {
        let mut expr = self;
        visit(expr);
        while let Expr::Let(_, value, body) = expr {
            value.walk_mut(visit);
            expr = body;
            visit(expr);
        }
        expr.for_each_child_mut(|child| child.walk_mut(visit));
    }

    /// How often each variable is an atom, here and in all inside.
    pub(crate) fn count_uses(&self) -> FxHashMap<Var, usize> {
        let mut uses = FxHashMap::default();
        self.walk(&mut |expr| {
            expr.for_each_atom(|atom| {
                if let Some(var) = atom.var() {
                    *uses.entry(var).or_default() += 1;
                }
            })
        });
        uses
    }

    /// Visits the variables that this expression binds, but not those of the expressions inside it.
    pub fn for_each_binder(&self, mut visit: impl FnMut(Var)) {
        match self {
            Expr::Lambda(vars, _) | Expr::Receive(vars, ..) => vars.iter().copied().for_each(visit),
            Expr::Let(var, ..) | Expr::Free(var, _) => visit(*var),
            Expr::LetRec(bindings, _) => bindings.iter().for_each(|(var, _)| visit(*var)),
            Expr::Case(case) => {
                visit(case.binder);
                case.alts.iter().flat_map(|alt| alt.pattern.vars()).copied().for_each(visit);
            }
            Expr::Join(join) => join.params.iter().copied().for_each(visit),
            _ => {}
        }
    }

    /// Visits each mention of a top-level function, at any depth.
    pub fn for_each_function(&self, mut visit: impl FnMut(FunId)) {
        self.walk(&mut |expr| expr.for_each_own_function(&mut visit));
    }

    /// Visits the functions that this expression mentions, but not those of the expressions inside it.
    pub(crate) fn for_each_own_function(&self, mut visit: impl FnMut(FunId)) {
        if let Expr::Call(function, ..) | Expr::Partial(function, ..) = self {
            visit(*function);
        }
        self.for_each_atom(|atom| {
            if let Atom::Function(function) = atom {
                visit(*function);
            }
        });
    }

    /// As [`Expr::for_each_function`], for changing them.
    pub fn for_each_function_mut(&mut self, mut visit: impl FnMut(&mut FunId)) {
        self.walk_mut(&mut |expr| {
            if let Expr::Call(function, ..) | Expr::Partial(function, ..) = expr {
                visit(function);
            }
            expr.for_each_atom_mut(|atom| {
                if let Atom::Function(function) = atom {
                    visit(function);
                }
            });
        });
    }
}
