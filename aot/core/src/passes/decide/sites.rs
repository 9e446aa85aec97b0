//! The calls of the library that ask about an inner search, and the functions that they are given.

use crate::{Atom, Builtin, Case, ConId, Expr, FunId, Literal, Pattern, Program, Role, Var};
use rustc_hash::FxHashMap;

pub(super) const UNIT: Atom = Atom::Con(ConId(Builtin::Unit as u32));

const WITH_DEFAULT: &str = "Prelude.withDefault";
const FIRST_VALUE: &str = "Prelude.onlyFirstValue";
const NO_VALUE: &str = "Prelude.hasNoValue";
const SEARCH_ALL: &str = "Prelude.searchAll";
const AGREE: &str = "Prelude.agree";
const SETTLE: &str = "Prelude.settle";
const NORMALIZE_EACH: &str = "Prelude.normalizeEach";
/// Each kind of unification, and the test that stands for it on terms from outside a search.
const UNIFIERS: [[&str; 2]; 3] =
    [["Prelude.constrEq", AGREE], ["Prelude.unifyConstants", AGREE], ["Prelude.unifyInts", "Prelude.agreeInts"]];

/// The functions of the library that the pass looks for, and those that its code calls. A program with exports has two
/// copies of each, and either may serve for both, since they take and give only built-in types.
pub(super) struct Library {
    with_default: Vec<FunId>,
    first_value: Vec<FunId>,
    search_all: Vec<FunId>,
    pub no_value: FunId,
    pub settle: FunId,
    pub normalize_each: FunId,
    unifiers: Vec<[FunId; 2]>,
}

impl Library {
    pub fn hold_back(program: &mut Program) {
        if program.functions.iter().any(|function| &*function.name == AGREE) {
            let names =
                [&[WITH_DEFAULT, FIRST_VALUE, NO_VALUE, SEARCH_ALL, SETTLE, NORMALIZE_EACH], UNIFIERS.as_flattened()]
                    .concat();
            let functions = program.functions.iter_mut().filter(|function| names.contains(&&*function.name));
            functions.for_each(|function| function.role = Role::HeldBack);
        }
    }

    pub fn find(program: &Program) -> Option<Library> {
        let held = Vec::from_iter(program.function_ids().filter(|&id| program[id].role == Role::HeldBack));
        let all = |name: &str| Vec::from_iter(held.iter().copied().filter(|&id| &*program[id].name == name));
        let find = |name: &str| all(name).first().copied();
        let pairs = |[unifier, test]: [&str; 2]| {
            let test = find(test);
            all(unifier).into_iter().filter_map(move |unifier| Some([unifier, test?]))
        };
        Some(Library {
            with_default: all(WITH_DEFAULT),
            first_value: all(FIRST_VALUE),
            search_all: all(SEARCH_ALL),
            no_value: find(NO_VALUE)?,
            settle: find(SETTLE)?,
            normalize_each: find(NORMALIZE_EACH)?,
            unifiers: UNIFIERS.into_iter().flat_map(pairs).collect(),
        })
    }

    pub fn test_for(&self, function: FunId) -> Option<FunId> {
        self.unifiers.iter().find(|[unifier, _]| *unifier == function).map(|&[_, test]| test)
    }

    pub fn starts_search(&self, function: FunId) -> bool {
        function == self.no_value
            || [&self.with_default, &self.first_value, &self.search_all].iter().any(|copies| copies.contains(&function))
    }

    /// The goal, if the expression gives the values of a search that leaves its arguments outside.
    fn goal_of_set<'e>(&self, expr: &'e Expr) -> Option<&'e Atom> {
        let Expr::Call(callee, operands, _) = expr else { return None };
        let [Atom::Literal(Literal::Int(mode)), goal] = &operands[..] else { return None };
        (self.search_all.contains(callee) && mode.is_zero()).then_some(goal)
    }

    /// The same for a case that only asks whether there are any.
    pub fn goal_of_emptiness_test<'c>(&self, case: &'c Case, uses: &FxHashMap<Var, usize>) -> Option<&'c Atom> {
        let mut parts = case.alts.iter().flat_map(|alt| alt.pattern.vars()).chain([&case.binder]);
        self.goal_of_set(&case.scrutinee)
            .filter(|_| !case.alts.is_empty() && parts.all(|part| !uses.contains_key(part)))
    }

    /// Makes such a case ask `hasNoValue`.
    pub fn ask_for_no_value(&self, case: &mut Case, goal: Atom) {
        case.scrutinee = Expr::Call(self.no_value, vec![goal], case.place);
        for alt in &mut case.alts {
            let is_empty = alt.pattern.vars().is_empty();
            alt.pattern = Pattern::Con(if is_empty { Builtin::True } else { Builtin::False }.into(), Vec::new());
        }
    }
}

/// A known function that lacks only a last argument, which is `()`.
#[derive(Clone)]
pub(super) struct Goal {
    pub function: FunId,
    pub captured: Vec<Atom>,
}

impl Goal {
    pub fn of(expr: &Expr, program: &Program) -> Option<Goal> {
        let (function, captured) = match expr {
            Expr::Partial(function, captured, _) => (*function, captured.clone()),
            Expr::Atom(Atom::Function(function)) => (*function, Vec::new()),
            _ => return None,
        };
        (program[function].params.len() == captured.len() + 1).then_some(Goal { function, captured })
    }

    pub fn arguments(&self) -> Vec<Atom> {
        self.captured.iter().cloned().chain([UNIT]).collect()
    }
}

pub(super) enum Site {
    /// The rules, which give each right side that applies as a goal, and the default rule.
    Default(Goal, Goal),
    FirstValue(Goal),
    NoValue(Goal),
    /// The list of a set function.
    AllValues(Goal),
}

/// The goals that the `let`s of one function bind.
pub(super) struct Goals(FxHashMap<Var, Goal>);

impl Goals {
    pub fn of(body: &Expr, program: &Program) -> Goals {
        let mut goals = FxHashMap::default();
        body.walk(&mut |expr| {
            if let Expr::Let(var, value, _) = expr {
                goals.extend(Goal::of(value, program).map(|goal| (*var, goal)));
            }
        });
        Goals(goals)
    }

    pub fn goal(&self, atom: &Atom, program: &Program) -> Option<Goal> {
        match atom {
            Atom::Var(var) => self.0.get(var).cloned(),
            _ => Goal::of(&Expr::Atom(atom.clone()), program),
        }
    }

    pub fn site(&self, expr: &Expr, library: &Library, program: &Program) -> Option<Site> {
        let Expr::Call(callee, operands, _) = expr else { return None };
        let goal = |index: usize| self.goal(&operands[index], program);
        Some(match callee {
            _ if library.with_default.contains(callee) => Site::Default(goal(0)?, goal(1)?),
            _ if library.first_value.contains(callee) => Site::FirstValue(goal(0)?),
            _ if *callee == library.no_value => Site::NoValue(goal(0)?),
            _ => Site::AllValues(self.goal(library.goal_of_set(expr)?, program)?),
        })
    }
}

/// Drops the goals that nothing asks about any more, so that their functions no longer count as reached.
pub(super) fn drop_unused_goals(body: &mut Expr) {
    let uses = body.count_uses();
    body.walk_mut(&mut |expr| {
        while let Expr::Let(var, value, rest) = expr
            && matches!(**value, Expr::Partial(..))
            && !uses.contains_key(var)
        {
            *expr = rest.take();
        }
    });
}
