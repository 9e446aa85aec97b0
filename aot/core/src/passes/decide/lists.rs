//! Makes code that gives the lazy list of all the values of an inner search.
//!
//! Each piece of code is given the list of the values that come after its own. A failure evaluates that, a choice delays
//! its second alternative in front of it, and a join point becomes a local function that takes it.

use super::convert::{Converter, Report, Version};
use super::source::Source;
use super::traits::Traits;
use crate::{Atom, Builtin, Case, Expr, Join, Label, Place, Rep, Var};
use rustc_hash::FxHashMap;

pub(super) const NO_MORE: Atom = Atom::Con(crate::ConId(Builtin::Nil as u32));

pub(super) struct Lister<'l, 'c> {
    converter: &'l mut Converter<'c>,
    source: &'l Source,
    joins: FxHashMap<Label, Var>,
    place: Place,
}

impl<'l, 'c> Lister<'l, 'c> {
    pub fn new(converter: &'l mut Converter<'c>, source: &'l Source) -> Self {
        Lister { converter, source, joins: FxHashMap::default(), place: source.function.place }
    }

    pub fn expr(&mut self, expr: Expr, later: &Atom) -> Expr {
        match expr {
            Expr::Let(var, value, body) => {
                let value = self.converter.thunk(var, *value, self.source);
                Expr::Let(var, Box::new(value), Box::new(self.expr(*body, later)))
            }
            Expr::Case(case) => self.case(case, later),
            Expr::Choice(first, second, _) => {
                let second = self.expr(*second, later);
                self.before(second, |this, later| this.expr(*first, later))
            }
            Expr::Join(join) => self.join(*join, later),
            Expr::Jump(label, mut arguments) => {
                arguments.push(later.clone());
                Expr::Apply(Atom::Var(self.joins[&label]), arguments, self.place)
            }
            Expr::Fail(_) => Expr::Atom(later.clone()),
            _ => self.result(expr, later),
        }
    }

    /// Delays a list, for the code whose values come before it.
    fn before(&mut self, list: Expr, earlier: impl FnOnce(&mut Self, &Atom) -> Expr) -> Expr {
        let later = self.converter.variable("later", Rep::Any);
        Expr::Let(later, Box::new(list), Box::new(earlier(self, &Atom::Var(later))))
    }

    fn result(&mut self, expr: Expr, later: &Atom) -> Expr {
        let traits = self.converter.survey.of_expr(&expr, self.source, self.converter.program);
        match expr {
            Expr::Call(callee, mut arguments, place) if traits.has(Traits::CHOOSES) => {
                arguments.push(later.clone());
                self.converter.call(Version::All(callee), arguments, place)
            }
            _ => {
                let value = self.converter.variable("value", Rep::Any);
                let list = Expr::Con(Builtin::Cons.into(), vec![Atom::Var(value), later.clone()]);
                self.with_only_value(expr, traits, value, list, later)
            }
        }
    }

    fn with_only_value(&mut self, expr: Expr, traits: Traits, value: Var, body: Expr, later: &Atom) -> Expr {
        if traits.has(Traits::FAILS) {
            let list = self.converter.first(expr, self.source, Report::List);
            self.converter.unpack(list, value, body, Expr::Atom(later.clone()), self.place)
        } else {
            Expr::force(value, self.converter.first(expr, self.source, Report::Value), body, self.place)
        }
    }

    fn case(&mut self, mut case: Box<Case>, later: &Atom) -> Expr {
        let traits = self.converter.survey.of_scrutinee(&case, self.source, self.converter.program);
        if !traits.has(Traits::FAILS | Traits::CHOOSES) {
            if !self.converter.survey.is_harmless(case.binder) {
                case.scrutinee = self.converter.first(case.scrutinee.take(), self.source, Report::Value);
            }
            return self.branches(case, later);
        }
        let value = self.converter.variable("value", Rep::Any);
        let scrutinee = std::mem::replace(&mut case.scrutinee, Expr::var(value));
        if !traits.has(Traits::CHOOSES) {
            let body = self.branches(case, later);
            return self.with_only_value(scrutinee, traits, value, body, later);
        }
        let each = self.converter.variable("each", Rep::Evaluated);
        let [list, more, all] = ["list", "more", "all"].map(|name| self.converter.variable(name, Rep::Any));
        let apply_each = |list: Var| Expr::Apply(Atom::Var(each), vec![Atom::Var(list)], case.place);
        let (to_more, to_all, place) = (apply_each(more), apply_each(all), case.place);
        let found = self.before(to_more, |this, later| this.branches(case, later));
        let alts = [(Builtin::Cons, vec![value, more], found), (Builtin::Nil, Vec::new(), Expr::Atom(later.clone()))];
        let step = Expr::Lambda(vec![list], Box::new(self.converter.switch(Expr::var(list), alts, place)));
        let start = Expr::force(all, self.expr(scrutinee, &NO_MORE), to_all, place);
        Expr::LetRec(vec![(each, step)], Box::new(start))
    }

    fn branches(&mut self, mut case: Box<Case>, later: &Atom) -> Expr {
        case.flexible = false;
        case.branches_mut().for_each(|branch| *branch = self.expr(branch.take(), later));
        if !self.converter.program.is_exhaustive(&case) {
            case.default = Some(Expr::Atom(later.clone()));
        }
        Expr::Case(case)
    }

    fn join(&mut self, Join { label, mut params, target, body }: Join, later: &Atom) -> Expr {
        let (function, last) =
            (self.converter.variable("join", Rep::Evaluated), self.converter.variable("later", Rep::Any));
        self.joins.insert(label, function);
        let mut target = self.expr(target, &Atom::Var(last));
        for param in &mut params {
            if self.converter.program.variables.rep(*param) != Rep::Any {
                let evaluated = *param;
                *param = self.converter.program.variables.like(evaluated, Rep::Any);
                target = Expr::force(evaluated, Expr::var(*param), target, self.place);
            }
        }
        params.push(last);
        Expr::LetRec(vec![(function, Expr::Lambda(params, Box::new(target)))], Box::new(self.expr(body, later)))
    }
}
