//! Writes small pieces of new code.

use crate::{Alt, Atom, Builtin, Case, Expr, Join, Label, Literal, Pattern, Place, Primitive, Program, Rep, Var};

pub const TRUE: Atom = Atom::Con(crate::ConId(Builtin::True as u32));
pub const FALSE: Atom = Atom::Con(crate::ConId(Builtin::False as u32));

/// A pattern without its variables: its constructor or its literal.
pub fn head_of(pattern: &Pattern) -> Atom {
    match pattern {
        Pattern::Con(con, _) => Atom::Con(*con),
        Pattern::Literal(literal) => Atom::Literal(literal.clone()),
    }
}

/// Whether a case can test for the atom, with the same outcome as unification.
pub fn is_constant(atom: &Atom) -> bool {
    matches!(atom, Atom::Con(_) | Atom::Literal(Literal::Int(_) | Literal::Char(_)))
}

/// The branch that a case takes for a head, if it has one.
pub fn branch_for<'e>(case: &'e Case, head: &Atom) -> Option<&'e Expr> {
    case.alts.iter().find(|alt| head_of(&alt.pattern) == *head).map(|alt| &alt.body).or(case.default.as_ref())
}

pub fn jump(label: Label) -> Expr {
    Expr::Jump(label, Vec::new())
}

pub fn join(label: Label, params: Vec<Var>, target: Expr, body: Expr) -> Expr {
    Expr::Join(Box::new(Join { label, params, target, body }))
}

/// Puts bindings, whose bodies are still to come, around an expression. The first is the outermost.
pub fn wrap(bindings: impl DoubleEndedIterator<Item = Expr>, body: Expr) -> Expr {
    bindings.rfold(body, |body, mut binding| {
        if let Expr::Let(.., slot) | Expr::Free(_, slot) = &mut binding {
            **slot = body;
        }
        binding
    })
}

/// A binding for [`wrap`].
pub fn binding(var: Var, value: Expr) -> Expr {
    Expr::Let(var, Box::new(value), Box::new(Expr::Fail(Place::NONE)))
}

/// Another.
pub fn free(var: Var) -> Expr {
    Expr::Free(var, Box::new(Expr::Fail(Place::NONE)))
}

pub struct Builder<'p> {
    pub program: &'p mut Program,
    pub place: Place,
}

impl Builder<'_> {
    pub fn variable(&mut self, name: &str, rep: Rep) -> Var {
        self.program.variables.fresh(name.into(), rep)
    }

    pub fn label(&mut self) -> Label {
        self.program.variables.fresh_label()
    }

    /// The pattern for a head, with new variables.
    pub fn pattern(&mut self, head: &Atom) -> Pattern {
        match head {
            Atom::Con(con) => {
                let reps = self.program[*con].fields.clone();
                Pattern::Con(*con, reps.into_iter().map(|rep| self.variable("field", rep)).collect())
            }
            Atom::Literal(literal) => Pattern::Literal(literal.clone()),
            Atom::Var(_) | Atom::Function(_) => unreachable!("a head is a constructor or a literal"),
        }
    }

    /// A rigid case.
    pub fn case(&mut self, scrutinee: Expr, alts: Vec<Alt>, default: Option<Expr>) -> Expr {
        let binder = self.variable("t", Rep::Evaluated);
        Expr::Case(Box::new(Case { scrutinee, binder, flexible: false, alts, default, place: self.place }))
    }

    /// A flexible case with one alternative.
    pub fn narrowing(&mut self, scrutinee: Expr, head: &Atom, body: Expr) -> Expr {
        let (binder, alts) = (self.variable("t", Rep::Evaluated), vec![Alt { pattern: self.pattern(head), body }]);
        Expr::Case(Box::new(Case { scrutinee, binder, flexible: true, alts, default: None, place: self.place }))
    }

    /// Goes one way if a primitive gives this head, and else the other.
    pub fn expect(&mut self, primitive: Primitive, operands: Vec<Atom>, head: &Atom, yes: Expr, no: Expr) -> Expr {
        let alts = vec![Alt { pattern: self.pattern(head), body: yes }];
        self.case(Expr::Primitive(primitive, operands, self.place), alts, Some(no))
    }

    pub fn test(&mut self, primitive: Primitive, operands: Vec<Atom>, yes: Expr, no: Expr) -> Expr {
        self.expect(primitive, operands, &TRUE, yes, no)
    }

    /// Evaluates an atom to `head`, and goes one way if that is an unbound variable.
    pub fn if_unbound(&mut self, subject: Atom, head: Var, unbound: Expr, bound: Expr) -> Expr {
        let test = self.test(Primitive::IsUnbound, vec![Atom::Var(head)], unbound, bound);
        Expr::force(head, Expr::Atom(subject), test, self.place)
    }
}
