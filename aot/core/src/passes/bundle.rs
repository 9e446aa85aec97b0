//! Keeps closures small where many variables pass through many of them.
//!
//! A lambda or a thunk holds each variable that it needs. In a nest of `n` that needs `n` variables at the bottom, such as
//! a long `do` block, that is `n * n` in all. So a closure that would hold too many from far outside gets them in
//! bundles, which are built once, where their members are bound. A bundle keeps all of its members alive, so no ordinary
//! closure has one.

use crate::engine::{Engine, Pass, Rule};
use crate::workspace::Workspace;
use crate::{Alt, Atom, Case, ConId, Expr, Pattern, Place, Program, Rep, Var};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;

/// Before: `\(a) -> \(b) -> ... \(z) -> f(a, b, z)`
/// After:  `\(a) -> \(b) -> let ab! = Bundle(a, b) in ... \(z) -> case ab of { Bundle(a, b) -> f(a, b, z) }`
const FAR_VARIABLES: Rule = Rule(Pass::Bundle, "far-variables");

/// A variable is far if it is bound outside more than this many closures.
const NEAR: usize = 4;
const MOST_FAR_VARIABLES: usize = 48;
const BUNDLE_SIZE: usize = 8;
/// A smaller function has too few closures to matter.
const SMALLEST_HOST: usize = 100;

#[derive(Clone)]
struct Bundle {
    var: Var,
    constructor: ConId,
    members: Vec<Var>,
}

/// A variable that a closure needs, and how many of the `let`s that its code begins with come before that.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Use {
    var: Var,
    step: usize,
}

/// The function, or a lambda or thunk in it, whose code is being walked.
#[derive(Default)]
struct Closure {
    uses: Vec<Use>,
    step: usize,
    /// The bundles that it builds on entry, for closures inside it.
    builds: Vec<Bundle>,
}

impl Closure {
    fn needs(&mut self, var: Var) {
        self.uses.push(Use { var, step: self.step });
    }
}

struct Bundler<'b> {
    program: &'b mut Program,
    engine: &'b mut Engine,
    /// By the representations of their fields.
    constructors: &'b mut FxHashMap<Vec<Rep>, ConId>,
    /// From the function inwards. The position of a closure is its depth.
    open: Vec<Closure>,
    /// The least depth at which a closure can hold each variable.
    first_depths: FxHashMap<Var, usize>,
    /// The variable that each field of an opened bundle stands for.
    originals: FxHashMap<Var, Var>,
}

pub fn bundle(work: &mut Workspace) {
    let constructors = &mut FxHashMap::default();
    for host in work.program.function_ids() {
        if work.outlines[host].size < SMALLEST_HOST {
            continue;
        }
        work.rewrite(host, |program, engine, _| {
            let mut body = program[host].body.take();
            let first_depths = program[host].params.iter().map(|&param| (param, 1)).collect();
            let (open, originals) = (vec![Closure::default()], FxHashMap::default());
            let mut bundler = Bundler { program, engine, constructors, open, first_depths, originals };
            bundler.expr(&mut body, true);
            if !bundler.originals.is_empty() {
                use_fields(&mut body, &bundler.originals, &mut FxHashMap::default());
            }
            program[host].body = body;
        });
    }
}

impl Bundler<'_> {
    /// `is_whole` tells whether this is all the code of a closure.
    fn expr(&mut self, mut expr: &mut Expr, is_whole: bool) {
        let depth = self.open.len() - 1;
        while let Expr::Let(var, value, body) = expr {
            self.first_depths.insert(*var, depth + 1);
            self.value(value);
            self.open[depth].step += usize::from(is_whole);
            expr = body;
        }
        let first_depth = if matches!(expr, Expr::Lambda(..)) { depth + 2 } else { depth + 1 };
        expr.for_each_binder(|var| _ = self.first_depths.insert(var, first_depth));
        expr.for_each_atom(|atom| atom.var().into_iter().for_each(|var| self.open[depth].needs(var)));
        match expr {
            Expr::LetRec(bindings, body) => {
                bindings.iter_mut().for_each(|(_, value)| self.value(value));
                self.expr(body, false);
            }
            Expr::Lambda(_, body) => self.closure(body),
            _ => expr.for_each_child_mut(|child| self.expr(child, false)),
        }
    }

    fn value(&mut self, value: &mut Expr) {
        if value.is_allocation() || matches!(value, Expr::Atom(_)) {
            self.expr(value, false)
        } else {
            self.closure(value)
        }
    }

    fn closure(&mut self, code: &mut Expr) {
        let depth = self.open.len();
        self.open.push(Closure::default());
        self.expr(code, true);
        let Closure { uses: mut held, builds, .. } = self.open.pop().unwrap_or_default();
        held.iter_mut().for_each(|held| held.step += builds.len());
        for (step, Bundle { var, constructor, members }) in builds.into_iter().enumerate().rev() {
            let value = Expr::Con(constructor, Atom::from_vars(&members));
            *code = Expr::Let(var, Box::new(value), Box::new(code.take()));
            self.first_depths.insert(var, depth + 1);
            held.extend(members.into_iter().map(|var| Use { var, step }));
        }
        held.retain(|held| self.first_depths[&held.var] <= depth);
        held.sort_unstable();
        held.dedup_by_key(|held| held.var);
        if held.len() > MOST_FAR_VARIABLES {
            let mut far = Vec::from_iter(held.extract_if(.., |held| self.first_depths[&held.var] + NEAR <= depth));
            let mut openings = Vec::new();
            while far.len() > MOST_FAR_VARIABLES && self.engine.fire(FAR_VARIABLES) {
                far.sort_by_key(|held| self.first_depths[&held.var]);
                far = far.chunks(BUNDLE_SIZE).map(|members| self.order_bundle(members, &mut openings)).collect();
            }
            held.extend(far);
            if !openings.is_empty() {
                open_late(code, openings);
            }
        }
        held.into_iter().for_each(|held| self.open[depth - 1].needs(held.var));
    }

    /// Orders a bundle of variables that are sorted by depth, and adds the case that opens it, with its step.
    fn order_bundle(&mut self, uses: &[Use], openings: &mut Vec<(usize, Case)>) -> Use {
        let members = Vec::from_iter(uses.iter().map(|held| held.var));
        let constructor = self.constructor(members.iter().map(|&var| self.program.variables.rep(var)).collect());
        let variables = &mut self.program.variables;
        let (var, depth) =
            (variables.fresh("bundle".into(), Rep::Evaluated), self.first_depths[&members[members.len() - 1]]);
        let fields = Vec::from_iter(members.iter().map(|&member| variables.like(member, variables.rep(member))));
        self.originals.extend(fields.iter().copied().zip(members.iter().copied()));
        self.first_depths.insert(var, depth);
        self.open[depth].builds.push(Bundle { var, constructor, members });
        let (binder, place) = (variables.like(var, Rep::Evaluated), Place::NONE);
        let alts = vec![Alt { pattern: Pattern::Con(constructor, fields), body: Expr::Fail(place) }];
        let step = uses.iter().map(|held| held.step).min().unwrap_or(0);
        openings.push((step, Case { scrutinee: Expr::var(var), binder, flexible: false, alts, default: None, place }));
        Use { var, step }
    }

    fn constructor(&mut self, fields: Vec<Rep>) -> ConId {
        *self.constructors.entry(fields).or_insert_with_key(|fields| {
            let owner = self.program.add_type("Bundle#".into(), false, [("Bundle#".into(), fields.len())]);
            let constructor = self.program[owner].constructors[0];
            self.program[constructor].fields = fields.clone();
            constructor
        })
    }
}

/// Puts each case before the `let` of its step, so that few fields are live at once. A bundle of bundles was ordered later
/// than its members, and is opened earlier.
fn open_late(code: &mut Expr, mut openings: Vec<(usize, Case)>) {
    openings.sort_by_key(|&(step, _)| Reverse(step));
    let (mut rest, mut lets) = (code.take(), Vec::new());
    while let Expr::Let(var, value, body) = rest {
        lets.push((var, value));
        rest = *body;
    }
    let bind = |body, (var, value)| Expr::Let(var, value, Box::new(body));
    for (step, mut case) in openings {
        case.alts[0].body = lets.drain(step..).rfold(rest, bind);
        rest = Expr::Case(Box::new(case));
    }
    *code = lets.into_iter().rfold(rest, bind);
}

/// Makes the code under an opened bundle use its fields. `in_scope` has the field for each variable that has one.
fn use_fields(expr: &mut Expr, originals: &FxHashMap<Var, Var>, in_scope: &mut FxHashMap<Var, Var>) {
    expr.for_each_atom_mut(|atom| {
        if let Some(&field) = atom.var().and_then(|var| in_scope.get(&var)) {
            *atom = Atom::Var(field);
        }
    });
    if let Expr::Case(case) = expr
        && let [Alt { pattern: Pattern::Con(_, fields), body }] = &mut case.alts[..]
        && fields.first().is_some_and(|field| originals.contains_key(field))
    {
        use_fields(&mut case.scrutinee, originals, in_scope);
        let hidden = Vec::from_iter(fields.iter().map(|field| in_scope.insert(originals[field], *field)));
        use_fields(body, originals, in_scope);
        for (field, hidden) in fields.iter().zip(hidden) {
            in_scope.insert(originals[field], hidden.unwrap_or(originals[field]));
        }
    } else {
        expr.for_each_child_mut(|child| use_fields(child, originals, in_scope));
    }
}
