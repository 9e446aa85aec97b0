//! The functions that keep the first cells of a list, and that give the whole list back. See Note [Sharing a prefix].
//!
//! They evaluate no more of the list than their consumer asks for. The list is fixed, so it is never a variable.

use crate::passes::builder::Builder;
use crate::{Alt, Atom, Builtin, Expr, FunId, Function, Pattern, Place, Primitive, Program, Rep, Surroundings, Var};

/// With numbers for items, that is about 400 KB.
const MOST_CELLS: usize = 1 << 14;

const NIL: Expr = Expr::Atom(Atom::Con(crate::ConId(Builtin::Nil as u32)));

fn call(function: FunId, count: Atom, lists: &[Var]) -> Expr {
    Expr::Call(function, [count].into_iter().chain(lists.iter().copied().map(Atom::Var)).collect(), Place::NONE)
}

#[derive(Clone, Copy)]
struct Functions {
    /// `take(count, list)`.
    take: FunId,
    /// `replay(count, kept, list)` gives `kept`, and if that has `count` cells, what follows as many in `list`.
    replay: FunId,
}

/// Adds the functions to the program when they are first needed.
#[derive(Default)]
pub struct Prefixes(Option<Functions>);

impl Prefixes {
    /// Code for the cells of a list that are kept.
    pub fn prefix(&mut self, list: Expr, program: &mut Program) -> Expr {
        let (take, whole) = (self.functions(program).take, program.variables.fresh("whole".into(), Rep::Any));
        Expr::Let(whole, Box::new(list), Box::new(call(take, Atom::int(MOST_CELLS), &[whole])))
    }

    /// Whether [`Prefixes::prefix`] has made this code.
    pub fn is_prefix(&self, code: &Expr) -> bool {
        matches!((code, self.0), (Expr::Let(.., body), Some(known)) if matches!(**body, Expr::Call(callee, ..) if callee == known.take))
    }

    /// Code for the whole list, which runs the code `list` only if `kept` is not all of it.
    pub fn replay(&mut self, kept: Var, list: Expr, program: &mut Program) -> Expr {
        let (replay, again) = (self.functions(program).replay, program.variables.fresh("again".into(), Rep::Any));
        Expr::Let(again, Box::new(list), Box::new(call(replay, Atom::int(MOST_CELLS), &[kept, again])))
    }

    fn functions(&mut self, program: &mut Program) -> Functions {
        *self.0.get_or_insert_with(|| {
            let mut builder = Builder { program, place: Place::NONE };
            let take = builder.counting("keep", |builder, take, count, [list]| {
                let cells = builder
                    .step(count, list, NIL, |builder, item, rest, less| builder.cons(item, call(take, less, &[rest])));
                builder.if_zero(count, NIL, cells)
            });
            let skip = builder.counting("skip", |builder, skip, count, [list]| {
                let later = builder.step(count, list, NIL, |_, _, rest, less| call(skip, less, &[rest]));
                builder.if_zero(count, Expr::var(list), later)
            });
            let replay = builder.counting("replay", |builder, replay, count, [kept, list]| {
                let end = builder.if_zero(count, call(skip, Atom::int(MOST_CELLS), &[list]), NIL);
                builder.step(count, kept, end, |builder, item, rest, less| {
                    builder.cons(item, call(replay, less, &[rest, list]))
                })
            });
            Functions { take, replay }
        })
    }
}

impl Builder<'_> {
    /// Adds a function of a count and some lists. `body` is given the function itself and its parameters.
    fn counting<const N: usize>(
        &mut self,
        name: &str,
        body: impl FnOnce(&mut Self, FunId, Var, [Var; N]) -> Expr,
    ) -> FunId {
        let (given, count) = (self.variable("count", Rep::Any), self.variable("count", Rep::Evaluated));
        let lists = [(); N].map(|()| self.variable("list", Rep::Any));
        let body = body(self, FunId(self.program.functions.len() as u32), count, lists);
        let name = format!("Prelude.shared#{name}");
        let params = [given].into_iter().chain(lists).collect();
        let body = Expr::force(count, Expr::var(given), body, self.place);
        self.program.add_function(Function::plain(&name, params, body, Surroundings::UNKNOWN, self.place))
    }

    fn if_zero(&mut self, count: Var, yes: Expr, no: Expr) -> Expr {
        self.test(Primitive::EqInt, vec![Atom::Var(count), Atom::int(0)], yes, no)
    }

    /// A case on a list. `more` is given the item, the rest, and the count less one.
    fn step(&mut self, count: Var, list: Var, end: Expr, more: impl FnOnce(&mut Self, Var, Var, Atom) -> Expr) -> Expr {
        let [item, rest] = ["item", "rest"].map(|name| self.variable(name, Rep::Any));
        let less = self.variable("count", Rep::Evaluated);
        let difference = Expr::Primitive(Primitive::SubInt, vec![Atom::Var(count), Atom::int(1)], self.place);
        let body = Expr::force(less, difference, more(self, item, rest, Atom::Var(less)), self.place);
        let alts = vec![
            Alt { pattern: Pattern::Con(Builtin::Nil.into(), Vec::new()), body: end },
            Alt { pattern: Pattern::Con(Builtin::Cons.into(), vec![item, rest]), body },
        ];
        self.case(Expr::var(list), alts, None)
    }

    fn cons(&mut self, item: Var, rest: Expr) -> Expr {
        let tail = self.variable("rest", Rep::Any);
        let cell = Expr::Con(Builtin::Cons.into(), vec![Atom::Var(item), Atom::Var(tail)]);
        Expr::Let(tail, Box::new(rest), Box::new(cell))
    }
}
