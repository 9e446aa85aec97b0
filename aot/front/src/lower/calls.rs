//! Applications of functions, constructors and primitives.

use super::dictionaries::Dictionary;
use super::functions::Callee;
use super::{Lowering, Required, Step, atoms, construct, wrap};
use crate::entities::{ConstructorId, ValueId, ValueRole};
use crate::session::Session;
use crate::tree::{self, ExprKind};
use rustc_hash::FxHashMap;
use tadka_core::{Atom, Expr, Place, Primitive, Rep};

pub(super) enum Operand<'t> {
    Expr(&'t tree::Expr, Required),
    Atom(Atom),
}

/// A function of the Prelude whose calls are more than calls.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Special {
    Failed,
    Choice,
    Seq,
    EnsureNotFree,
    /// Raises the error at the place of the call.
    Error,
    Dollar,
    Otherwise,
    /// `=:=` and `=:<=`, which need no dictionary.
    Unify,
    Match,
    /// Its operands must be `True`.
    Solves(usize),
    /// If its result must be this, then so must its operands.
    Connective(bool),
    Not,
    /// `==` or `/=`, and its result for equal operands.
    Comparison(bool),
    /// The same for `===` and `/==`.
    StrictComparison(bool),
    /// Tells from its dictionary alone whether a type's order is that of its structure.
    HasStructuralOrder,
}

impl Special {
    pub fn table(session: &Session) -> FxHashMap<ValueId, Special> {
        let rows = [
            ("failed", Special::Failed),
            ("?", Special::Choice),
            ("seq", Special::Seq),
            ("ensureNotFree", Special::EnsureNotFree),
            ("error", Special::Error),
            ("$", Special::Dollar),
            ("otherwise", Special::Otherwise),
            ("=:=", Special::Unify),
            ("=:<=", Special::Match),
            ("solve", Special::Solves(1)),
            ("&", Special::Solves(2)),
            ("&&", Special::Connective(true)),
            ("||", Special::Connective(false)),
            ("not", Special::Not),
            ("==", Special::Comparison(true)),
            ("/=", Special::Comparison(false)),
            ("===", Special::StrictComparison(true)),
            ("/==", Special::StrictComparison(false)),
            ("hasStructuralOrder", Special::HasStructuralOrder),
        ];
        rows.into_iter().map(|(name, special)| (session.prelude_value(name), special)).collect()
    }

    pub fn arity(self) -> usize {
        match self {
            Special::Failed | Special::Otherwise | Special::Unify | Special::Match => 0,
            Special::EnsureNotFree | Special::Error | Special::Not | Special::HasStructuralOrder => 1,
            Special::Solves(arity) => arity,
            _ => 2,
        }
    }
}

impl Lowering<'_> {
    pub(super) fn operand(&mut self, operand: Operand<'_>, steps: &mut Vec<Step>) -> Atom {
        match operand {
            Operand::Expr(expr, required) => self.atom(expr, required, steps),
            Operand::Atom(atom) => atom,
        }
    }

    /// Code that evaluates an operand.
    pub(super) fn evaluation(&mut self, operand: Operand<'_>) -> Expr {
        match operand {
            Operand::Expr(expr, required) => self.expr(expr, required),
            Operand::Atom(atom) => Expr::Atom(atom),
        }
    }

    pub(super) fn application<'t>(
        &mut self,
        function: &'t tree::Expr,
        mut operands: Vec<Operand<'t>>,
        required: Required,
        steps: &mut Vec<Step>,
    ) -> Expr {
        match &function.kind {
            ExprKind::Apply(inner, arguments, ..) => {
                operands.splice(..0, arguments.iter().map(|argument| Operand::Expr(argument, None)));
                self.application(inner, operands, required, steps)
            }
            ExprKind::Constructor(id) => self.construction(*id, operands, steps),
            ExprKind::Global(id, site) => {
                let (dictionaries, place) = (self.dictionaries_at(*site), self.place(function.span));
                self.global(*id, dictionaries, operands, required, place, steps)
            }
            ExprKind::Local(id, site) => {
                if self.constant_dictionaries(self.session[*id].overloading).is_none() {
                    let dictionaries = self.dictionaries_at(*site);
                    operands
                        .splice(..0, dictionaries.iter().map(|one| Operand::Atom(self.dictionary_atom(one, steps))));
                }
                if self.local_takes_caller(*id) {
                    operands.insert(0, Operand::Atom(self.caller()));
                }
                let place = if operands.is_empty() { Place::NONE } else { self.place(function.span) };
                self.apply(Expr::Atom(self.current.atoms[id].clone()), operands, place, steps)
            }
            _ if operands.is_empty() => self.expr(function, required),
            _ => {
                let (value, place) = (self.expr(function, None), self.place(function.span));
                self.apply(value, operands, place, steps)
            }
        }
    }

    /// Applies the value of an expression to any number of operands.
    fn apply(&mut self, function: Expr, operands: Vec<Operand<'_>>, place: Place, steps: &mut Vec<Step>) -> Expr {
        if operands.is_empty() {
            return function;
        }
        let arguments = operands.into_iter().map(|operand| self.operand(operand, steps)).collect();
        match function {
            Expr::Atom(atom) => Expr::Apply(atom, arguments, place),
            _ => self.block(|this, steps| Expr::Apply(this.force(function, Rep::Any, place, steps), arguments, place)),
        }
    }

    /// Applies the first operand to the others.
    fn apply_first(
        &mut self,
        mut operands: Vec<Operand<'_>>,
        required: Required,
        place: Place,
        steps: &mut Vec<Step>,
    ) -> Expr {
        match operands.remove(0) {
            Operand::Expr(function, _) if operands.is_empty() => self.value(function, required, steps),
            Operand::Expr(function, _) => self.application(function, operands, required, steps),
            Operand::Atom(function) => self.apply(Expr::Atom(function), operands, place, steps),
        }
    }

    fn construction(&mut self, id: ConstructorId, operands: Vec<Operand<'_>>, steps: &mut Vec<Step>) -> Expr {
        if self.is_erased(id) && !operands.is_empty() {
            return self.apply_first(operands, None, Place::NONE, steps);
        }
        // From the right, so that each element of a long list is bound next to its cell.
        let field = |operand| match operand {
            Operand::Expr(expr, _) => self.field_atom(expr, steps),
            Operand::Atom(atom) => atom,
        };
        let mut fields: Vec<Atom> = operands.into_iter().rev().map(field).collect();
        fields.reverse();
        let missing = self.temporaries(self.session[id].arity - fields.len());
        fields.extend(atoms(&missing));
        let value =
            if self.is_erased(id) { Expr::Atom(fields.remove(0)) } else { construct(self.constructor(id), fields) };
        if missing.is_empty() { value } else { Expr::Lambda(missing, Box::new(value)) }
    }

    pub(super) fn call_prelude(
        &mut self,
        name: &str,
        operands: Vec<Operand<'_>>,
        place: Place,
        steps: &mut Vec<Step>,
    ) -> Expr {
        self.global(self.session.prelude_value(name), Vec::new(), operands, None, place, steps)
    }

    pub(super) fn global(
        &mut self,
        id: ValueId,
        mut dictionaries: Vec<Dictionary>,
        mut operands: Vec<Operand<'_>>,
        required: Required,
        place: Place,
        steps: &mut Vec<Step>,
    ) -> Expr {
        if let Some(primitive) = self.primitive(id).filter(|primitive| primitive.params().len() <= operands.len()) {
            let further = operands.split_off(primitive.params().len());
            let value = self.primitive_call(primitive, operands, place);
            return self.apply(value, further, place, steps);
        }
        let operands_must_be = match self.specials.get(&id).copied().filter(|one| one.arity() <= operands.len()) {
            Some(Special::Dollar) => return self.apply_first(operands, required, place, steps),
            Some(Special::Unify) => return self.unification(&dictionaries[0], operands, true, place, steps),
            Some(Special::Match) => return self.call_prelude("matchFunctional", operands, place, steps),
            Some(Special::HasStructuralOrder) => return self.structural_test(self.session.known().ord, &dictionaries),
            Some(Special::Comparison(if_equal)) if required == Some(if_equal) => {
                return self.comparison(id, dictionaries.remove(0), operands, if_equal, place, steps);
            }
            Some(Special::StrictComparison(if_equal)) if required == Some(if_equal) => {
                return self.unification(&dictionaries[0], operands, if_equal, place, steps);
            }
            Some(Special::Solves(_)) => self.require(true),
            Some(Special::Connective(value)) => required.filter(|&required| required == value),
            Some(Special::Not) => required.map(|required| !required),
            Some(Special::Comparison(_) | Special::StrictComparison(_)) | None => None,
            Some(special) => {
                let further = operands.split_off(special.arity());
                let value = self.control(special, operands, place);
                return self.apply(value, further, place, steps);
            }
        };
        for operand in &mut operands {
            if let Operand::Expr(_, required) = operand {
                *required = operands_must_be;
            }
        }
        if let Some(Operand::Expr(function, _)) = operands.first().filter(|_| self.is_set_function(id)) {
            let mut whole = self.expr(function, None);
            if !matches!(whole, Expr::Atom(_) | Expr::Lambda(..) | Expr::Partial(..)) {
                let param = self.temporaries(1);
                let applied = self.apply(whole, vec![Operand::Atom(Atom::Var(param[0]))], place, steps);
                whole = Expr::Lambda(param, Box::new(applied));
            }
            operands[0] = Operand::Atom(self.delay(whole, steps));
        }
        match self.session[id].role {
            ValueRole::Method(..) => self.method(id, &dictionaries, operands, place, steps),
            _ => self.call(Callee::Value(id), &dictionaries, operands, place, steps),
        }
    }

    /// The first operand of one goes under a lambda. So in `set1 (f coin) x` the set makes the thunk for `coin`, and
    /// has its choices.
    fn is_set_function(&self, id: ValueId) -> bool {
        let (value, module) = (&self.session[id], &self.session[self.session[id].module]);
        module.is_library
            && module.name == "Control.Search.SetFunctions"
            && matches!(value.name.as_str().as_bytes(), [b's', b'e', b't', b'1'..=b'7'])
    }

    /// A special function that is a form of Core.
    fn control(&mut self, special: Special, mut operands: Vec<Operand<'_>>, place: Place) -> Expr {
        let mut steps = Vec::new();
        let mut next = |this: &mut Self| this.evaluation(operands.remove(0));
        let value = match special {
            Special::Otherwise => Expr::Atom(Atom::Con(super::truth(true))),
            Special::Choice => {
                let mut branch = || self.branch_of_operand(operands.remove(0), place);
                Expr::choice(branch(), branch(), place)
            }
            Special::Seq => {
                let first = next(self);
                self.force(first, Rep::Any, place, &mut steps);
                next(self)
            }
            Special::EnsureNotFree => {
                let value = next(self);
                Expr::Atom(self.force(value, Rep::Evaluated, place, &mut steps))
            }
            Special::Error => {
                let error = self.call_prelude("errorOfText", operands, place, &mut steps);
                Expr::Primitive(Primitive::Raise, vec![self.force(error, Rep::Evaluated, place, &mut steps)], place)
            }
            _ => Expr::Fail(place),
        };
        wrap(steps, value)
    }

    /// Evaluates the operands from left to right as far as the primitive needs them, and boxes a float result.
    fn primitive_call(&mut self, primitive: Primitive, operands: Vec<Operand<'_>>, place: Place) -> Expr {
        self.finds_constructors |= primitive == Primitive::FindShape;
        let (mut steps, mut arguments) = (Vec::new(), Vec::new());
        for (operand, &rep) in operands.into_iter().zip(primitive.params()) {
            if rep == Rep::Any {
                arguments.push(self.operand(operand, &mut steps));
                continue;
            }
            let value = match self.evaluation(operand) {
                Expr::Atom(atom @ (Atom::Literal(_) | Atom::Con(_))) => atom,
                value => self.force(value, Rep::Evaluated, place, &mut steps),
            };
            arguments.push(match rep {
                Rep::Float => {
                    self.force(Expr::Primitive(Primitive::UnboxFloat, vec![value], place), rep, place, &mut steps)
                }
                _ => value,
            });
        }
        let mut result = Expr::Primitive(primitive, arguments, place);
        if primitive.result() == Rep::Float {
            result =
                Expr::Primitive(Primitive::BoxFloat, vec![self.force(result, Rep::Float, place, &mut steps)], place);
        }
        // In a box, a field can be had as it is at every level, and not behind a thunk that would load it.
        if primitive == Primitive::Field {
            result = Expr::Con(tadka_core::Builtin::Done.into(), vec![self.delay(result, &mut steps)]);
        }
        wrap(steps, result)
    }

    /// Calls a function of Core with any number of operands.
    pub(super) fn call(
        &mut self,
        callee: Callee,
        dictionaries: &[Dictionary],
        operands: Vec<Operand<'_>>,
        place: Place,
        steps: &mut Vec<Step>,
    ) -> Expr {
        let (function, arity) = self.declare(callee);
        let mut arguments: Vec<Atom> = dictionaries.iter().map(|one| self.dictionary_atom(one, steps)).collect();
        if matches!(callee, Callee::Value(id) if self.takes_caller(id)) {
            arguments.insert(0, self.caller());
        }
        arguments.extend(operands.into_iter().map(|operand| self.operand(operand, steps)));
        if arguments.len() >= arity {
            let further = arguments.split_off(arity).into_iter().map(Operand::Atom).collect();
            self.apply(Expr::Call(function, arguments, place), further, place, steps)
        } else if !self.current.is_library && self.is_partial_in_library(callee) {
            let missing = self.temporaries(arity - arguments.len());
            arguments.extend(atoms(&missing));
            Expr::Lambda(missing, Box::new(Expr::Call(function, arguments, place)))
        } else {
            Expr::partial(function, arguments, place)
        }
    }
}
