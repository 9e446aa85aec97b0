//! Finds whether each call that a function makes of itself comes nearer to an end.
//!
//! # Note [Recursion that ends]
//! A recursion ends if it counts towards a bound, or if it takes a finite value apart. A value with no end has been made
//! by a recursion or a ring that does not end, so its parts have that effect already, and pass it to whoever walks them.

use crate::{Atom, Builtin, Case, Expr, FunId, Function, IBig, Literal, Pattern, Primitive, Var};
use rustc_hash::FxHashMap;

const LARGEST_FUNCTION: usize = 400;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Descent {
    /// One argument is always a part of its parameter.
    Structural,
    /// One argument always moves towards a bound that has just been tested.
    Counted,
}

/// How a value stands to the parameter that it comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Change {
    Same,
    Part,
    Greater,
    Less,
    Quotient,
}

/// A parameter by its position, and how a value stands to it.
type Origin = (usize, Change);

/// A test that has passed. It keeps a parameter from changing in this way for ever, if the parameter in `limit` stays as it is.
#[derive(Clone, Copy)]
struct Bound {
    stops: Origin,
    limit: Option<usize>,
}

struct Call {
    arguments: Vec<Option<Origin>>,
    bounds: Vec<Bound>,
}

struct Walk {
    function: FunId,
    origins: FxHashMap<Var, Origin>,
    bounds: Vec<Bound>,
    calls: Vec<Call>,
    mentions: usize,
}

/// The position of each parameter that comes nearer to an end, with the way in which it does.
pub fn descents(function: &Function, id: FunId) -> Vec<(usize, Descent)> {
    if !function.body.is_within(LARGEST_FUNCTION) {
        return Vec::new();
    }
    let origins = function.params.iter().enumerate().map(|(index, &param)| (param, (index, Change::Same))).collect();
    let mut walk = Walk { function: id, origins, bounds: Vec::new(), calls: Vec::new(), mentions: 0 };
    walk.expr(&function.body);
    let always = |origin: Origin| walk.calls.iter().all(|call| call.arguments[origin.0] == Some(origin));
    let is_counted = |origin: Origin| {
        let stops = |bound: &Bound| bound.stops == origin && bound.limit.is_none_or(|it| always((it, Change::Same)));
        always(origin) && walk.calls.iter().all(|call| call.bounds.iter().any(stops))
    };
    let params = (0..function.params.len()).filter(|_| walk.mentions == walk.calls.len());
    let descent = |param| match () {
        _ if always((param, Change::Part)) => Some(Descent::Structural),
        _ if [Change::Greater, Change::Less, Change::Quotient]
            .into_iter()
            .any(|change| is_counted((param, change))) =>
        {
            Some(Descent::Counted)
        }
        _ => None,
    };
    params.filter_map(|param| Some((param, descent(param)?))).collect()
}

fn number(atom: &Atom) -> Option<&IBig> {
    if let Atom::Literal(Literal::Int(number)) = atom { Some(number) } else { None }
}

impl Walk {
    fn origin(&self, atom: &Atom) -> Option<Origin> {
        self.origins.get(&atom.var()?).copied()
    }

    /// The parameter that an atom is.
    fn param(&self, atom: &Atom) -> Option<usize> {
        self.origin(atom).filter(|&(_, change)| change == Change::Same).map(|(param, _)| param)
    }

    /// That of the result of an expression that has been walked.
    fn result(&self, expr: &Expr) -> Option<Origin> {
        match expr {
            Expr::Atom(atom) => self.origin(atom),
            Expr::Case(case) if case.alts.is_empty() => self.result(case.default.as_ref()?),
            Expr::Primitive(primitive, operands, _) => {
                let [left, right] = &operands[..] else { return None };
                let change = match (primitive, number(right)?) {
                    (Primitive::AddInt, step) if *step > IBig::ZERO => Change::Greater,
                    (Primitive::AddInt, step) if *step < IBig::ZERO => Change::Less,
                    (Primitive::SubInt, step) if *step > IBig::ZERO => Change::Less,
                    (Primitive::DivInt | Primitive::QuotInt, divisor) if *divisor > IBig::ONE => Change::Quotient,
                    _ => return None,
                };
                Some((self.param(left)?, change))
            }
            _ => None,
        }
    }

    fn bind(&mut self, var: Var, value: &Expr) {
        self.expr(value);
        self.origins.extend(self.result(value).map(|origin| (var, origin)));
    }

    fn expr(&mut self, expr: &Expr) {
        expr.for_each_own_function(|callee| self.mentions += usize::from(callee == self.function));
        match expr {
            Expr::Call(callee, arguments, _) if *callee == self.function => {
                let arguments = arguments.iter().map(|argument| self.origin(argument)).collect();
                self.calls.push(Call { arguments, bounds: self.bounds.clone() });
            }
            Expr::Let(var, value, body) => {
                self.bind(*var, value);
                self.expr(body);
            }
            Expr::Case(case) => self.case(case),
            _ => expr.for_each_child(|child| self.expr(child)),
        }
    }

    fn case(&mut self, case: &Case) {
        self.bind(case.binder, &case.scrutinee);
        if let Some(&(param, Change::Same | Change::Part)) = self.origins.get(&case.binder) {
            let fields = case.alts.iter().flat_map(|alt| alt.pattern.vars());
            self.origins.extend(fields.map(|&field| (field, (param, Change::Part))));
        }
        let is_true = |pattern: &Pattern| matches!(pattern, Pattern::Con(con, _) if *con == Builtin::True.into());
        for (index, branch) in case.branches().enumerate() {
            let outer = self.bounds.len();
            if let (Expr::Primitive(test @ (Primitive::LtInt | Primitive::LeInt), operands, _), Some(first)) =
                (&case.scrutinee, case.alts.first())
            {
                let holds = case.alts.get(index).map_or(!is_true(&first.pattern), |alt| is_true(&alt.pattern));
                let (low, high) = if holds { (&operands[0], &operands[1]) } else { (&operands[1], &operands[0]) };
                self.add_bounds(low, high, (*test == Primitive::LtInt) == holds);
            }
            self.expr(branch);
            self.bounds.truncate(outer);
        }
    }

    /// Takes note that `low <= high`, or that `low < high`.
    fn add_bounds(&mut self, low: &Atom, high: &Atom, is_strict: bool) {
        let is_positive = number(low).is_some_and(|least| *least >= if is_strict { IBig::ZERO } else { IBig::ONE });
        let sides = [(low, Change::Greater, high), (high, Change::Less, low), (high, Change::Quotient, low)];
        for (subject, change, limit) in sides {
            if let Some(param) = self.param(subject)
                && (number(limit).is_some() || self.param(limit).is_some())
                && (change != Change::Quotient || is_positive)
            {
                self.bounds.push(Bound { stops: (param, change), limit: self.param(limit) });
            }
        }
    }
}
