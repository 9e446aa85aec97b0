//! The code for one unification, in the manner of Warren's machine.
//!
//! Against a known constructor it *reads* a value, or *writes* the term into an unbound variable. For a constant, a flexible
//! case does both. An unborn variable only
//! names the part that it meets, so it is not made, not bound, and needs no occurs check.
//!
//! # Note [The long way]
//! The library unifies the pairs of fields from left to right, each but the last in a thread of its own, and binds only to
//! normal forms. This code takes the same steps for as long as none would need a thread, wake one, or evaluate more than a
//! head. Otherwise it builds both sides and calls the library, which finds the earlier pairs equal and goes on from there.

use super::Unification;
use super::terms::Term;
use crate::passes::builder::{Builder, TRUE, binding, free, join, jump, wrap};
use crate::rename::instantiate;
use crate::{Alt, Atom, Builtin, Expr, Label, Primitive, Program, Rep, Var};
use rustc_hash::{FxHashMap, FxHashSet};

/// What the unborn variables have come to stand for. Each is a normal form.
type Names = FxHashMap<Var, Atom>;

/// Where to go once some pairs agree, and the variables to pass.
#[derive(Clone, Copy)]
struct Exit<'e> {
    label: Label,
    variables: &'e [Var],
    /// Whether no other pair follows, so that the last of these may be evaluated.
    is_final: bool,
}

impl Exit<'_> {
    fn jump(self, names: &Names) -> Expr {
        Expr::Jump(self.label, self.variables.iter().map(|variable| names[variable].clone()).collect())
    }
}

/// What surrounds a unification.
pub struct Setting<'s> {
    /// Where to go on, with what the variables stand for.
    pub label: Label,
    pub variables: &'s [Var],
    /// If it has a thread of its own, the one of those that is its thunk. Then only the long way may evaluate.
    pub sparked: Option<Var>,
    /// The thunks that the function makes.
    pub thunks: &'s FxHashSet<Var>,
}

struct Matcher<'p> {
    builder: Builder<'p>,
    long_way: Label,
    /// Whether the type has no fields, so that a head is a normal form.
    is_flat: bool,
    thunks: &'p FxHashSet<Var>,
}

pub fn compile(program: &mut Program, call: &Unification, sides: [Term; 2], setting: Setting) -> Expr {
    let Setting { label, variables, sparked, thunks } = setting;
    if let (None, [Term::Unknown(left), Term::Unknown(right)]) = (sparked, &sides) {
        let code = instantiate(
            &program.functions[call.unifier.index()],
            &[left.clone(), right.clone()],
            &mut program.variables,
        )
        .inlined_at(call.place, &mut program.places);
        return Expr::force(program.variables.fresh("t".into(), Rep::Evaluated), code, jump(label), call.place);
    }
    let (is_flat, long_way) = (call.is_flat(program), program.variables.fresh_label());
    let mut matcher = Matcher { builder: Builder { program, place: call.place }, long_way, is_flat, thunks };
    let exit = Exit { label, variables, is_final: sparked.is_none() };
    let (mut names, mut bindings) = (Names::default(), Vec::new());
    let mut work = call.call(sides.each_ref().map(|side| matcher.build(side, &mut names, &mut bindings)));
    if let Some(sparked) = sparked {
        let thunk = matcher.builder.variable("goal", Rep::Any);
        let spark = Expr::Primitive(Primitive::Spark, vec![Atom::Var(thunk)], call.place);
        bindings.push(binding(thunk, std::mem::replace(&mut work, spark)));
        names.insert(sparked, Atom::Var(thunk));
    }
    let result = matcher.builder.variable("t", Rep::Evaluated);
    let in_library = wrap(bindings.into_iter(), Expr::force(result, work, exit.jump(&names), call.place));
    let names = sparked.map(|sparked| (sparked, TRUE)).into_iter().collect();
    join(long_way, Vec::new(), in_library, matcher.pairs(vec![sides], names, exit))
}

fn resolved(term: Term, names: &Names) -> Term {
    match term {
        Term::Unborn(var) if let Some(atom) = names.get(&var) => Term::of(atom, &Default::default()),
        Term::Built(con, parts) => Term::Built(con, parts.into_iter().map(|part| resolved(part, names)).collect()),
        other => other,
    }
}

/// The variables at the leaves of a term that were there before it.
fn old_parts(term: &Term) -> Vec<Atom> {
    let mut parts = Vec::new();
    term.for_each_leaf(&mut |leaf| match leaf {
        Term::Unknown(atom @ Atom::Var(_)) if !parts.contains(atom) => parts.push(atom.clone()),
        _ => {}
    });
    parts
}

impl Matcher<'_> {
    fn build(&mut self, term: &Term, names: &mut Names, bindings: &mut Vec<Expr>) -> Atom {
        match term {
            Term::Constant(atom) | Term::Unknown(atom) => atom.clone(),
            Term::Unborn(var) => (names.entry(*var))
                .or_insert_with(|| {
                    let born = self.builder.program.variables.like(*var, Rep::Any);
                    bindings.push(free(born));
                    Atom::Var(born)
                })
                .clone(),
            Term::Built(con, parts) => {
                let fields = parts.iter().map(|part| self.build(part, names, bindings)).collect();
                let built = self.builder.variable("term", Rep::Evaluated);
                bindings.push(binding(built, Expr::Con(*con, fields)));
                Atom::Var(built)
            }
        }
    }

    fn provided(&mut self, primitive: Primitive, operands: Vec<Atom>, then: Expr) -> Expr {
        self.builder.test(primitive, operands, then, jump(self.long_way))
    }

    /// Goes on if a primitive leaves no pairs.
    fn settled(&mut self, primitive: Primitive, operands: Vec<Atom>, then: Expr) -> Expr {
        self.builder.expect(primitive, operands, &Atom::Con(Builtin::Nil.into()), then, jump(self.long_way))
    }

    /// The simplifier gives the later uses of the atom its head.
    fn evaluating(&mut self, atom: &Atom, then: Expr) -> Expr {
        Expr::force(self.builder.variable("head", Rep::Any), Expr::Atom(atom.clone()), then, self.builder.place)
    }

    /// Starts on the normal form of a term: evaluates its first part, and the others up to the last that is a new thunk.
    fn normalizing(&mut self, parts: &[Atom], then: Expr) -> Expr {
        let last = parts.iter().rposition(|part| part.var().is_some_and(|var| self.thunks.contains(&var))).unwrap_or(0);
        let Some(last_part) = parts.get(last) else { return then };
        parts[..last].iter().rfold(self.evaluating(last_part, then), |rest, part| {
            let rest = self.provided(Primitive::IsNormal, vec![part.clone()], rest);
            self.evaluating(part, rest)
        })
    }

    /// The first pair is the last of the list.
    fn pairs(&mut self, mut pairs: Vec<[Term; 2]>, names: Names, exit: Exit) -> Expr {
        let Some(pair) = pairs.pop() else { return exit.jump(&names) };
        let may_evaluate = exit.is_final && pairs.is_empty();
        match pair.map(|term| resolved(term, &names)) {
            [Term::Built(con, left), Term::Built(other, right)] if con == other => {
                pairs.extend(left.into_iter().zip(right).map(<[Term; 2]>::from).rev());
                self.pairs(pairs, names, exit)
            }
            [Term::Constant(left), Term::Constant(right)] if left == right => self.pairs(pairs, names, exit),
            [Term::Built(..) | Term::Constant(_), Term::Built(..) | Term::Constant(_)] => {
                Expr::Fail(self.builder.place)
            }
            [Term::Unborn(variable), term] | [term, Term::Unborn(variable)] => {
                self.name(variable, term, pairs, names, exit)
            }
            [Term::Unknown(left), Term::Unknown(right)] => {
                let rest = self.pairs(pairs, names, exit);
                let code = self.settled(Primitive::Unify, vec![left.clone(), right.clone()], rest);
                [left, right].iter().filter(|_| may_evaluate).rfold(code, |code, side| self.evaluating(side, code))
            }
            [Term::Unknown(subject), Term::Constant(constant)] | [Term::Constant(constant), Term::Unknown(subject)] => {
                let rest = self.pairs(pairs, names, exit);
                let code = self.builder.narrowing(Expr::Atom(subject.clone()), &constant, rest);
                if may_evaluate { code } else { self.provided(Primitive::IsReady, vec![subject], code) }
            }
            pair if pairs.is_empty() => self.read_or_write(pair, names, exit),
            pair => {
                let (mut variables, mut later_names, label) = (Vec::new(), names.clone(), self.builder.label());
                pair.iter().for_each(|term| term.add_unborn(&mut variables));
                let params: Vec<Var> =
                    variables.iter().map(|&var| self.builder.program.variables.like(var, Rep::Any)).collect();
                later_names.extend(variables.iter().copied().zip(params.iter().copied().map(Atom::Var)));
                let first = self.read_or_write(pair, names, Exit { label, variables: &variables, is_final: false });
                join(label, params, self.pairs(pairs, later_names, exit), first)
            }
        }
    }

    /// Lets an unborn variable stand for a term, if that is a normal form.
    fn name(&mut self, variable: Var, term: Term, pairs: Vec<[Term; 2]>, mut names: Names, exit: Exit) -> Expr {
        let (mut parts, may_evaluate) = (old_parts(&term), exit.is_final && pairs.is_empty());
        parts.retain(|part| !names.values().any(|known| known == part));
        let mut bindings = Vec::new();
        let value = self.build(&term, &mut names, &mut bindings);
        if names.insert(variable, value).is_some() && matches!(term, Term::Built(..)) {
            return jump(self.long_way);
        }
        let check = if self.is_flat { Primitive::IsReady } else { Primitive::IsNormal };
        let rest = wrap(bindings.into_iter(), self.pairs(pairs, names, exit));
        let code = parts.iter().rfold(rest, |rest, part| self.provided(check, vec![part.clone()], rest));
        if may_evaluate { self.normalizing(&parts, code) } else { code }
    }

    /// For an unknown side and a built one. Each part keeps its side, since of two variables the left one is bound.
    fn read_or_write(&mut self, pair: [Term; 2], names: Names, exit: Exit) -> Expr {
        let is_left = matches!(pair[0], Term::Unknown(_));
        let ([Term::Unknown(subject), term] | [term, Term::Unknown(subject)]) = pair else {
            unreachable!("a side is unknown")
        };
        let head = self.builder.variable("head", Rep::Any);
        let written = self.write(Atom::Var(head), &term, names.clone(), exit);
        let Term::Built(con, parts) = term else { unreachable!("the other side is built") };
        let pattern = self.builder.pattern(&Atom::Con(con));
        let fields = pattern.vars().iter().map(|&field| Term::Unknown(Atom::Var(field)));
        let pairs = fields.zip(parts).map(|(field, part)| if is_left { [field, part] } else { [part, field] });
        let body = self.pairs(pairs.rev().collect(), names, exit);
        let read = self.builder.case(Expr::var(head), vec![Alt { pattern, body }], None);
        let code = self.builder.if_unbound(subject.clone(), head, written, read);
        if exit.is_final { code } else { self.provided(Primitive::IsReady, vec![subject], code) }
    }

    fn write(&mut self, variable: Atom, term: &Term, mut names: Names, exit: Exit) -> Expr {
        let (parts, mut bindings) = (old_parts(term), Vec::new());
        let built = self.build(term, &mut names, &mut bindings);
        let assignment = self.settled(Primitive::Assign, vec![variable.clone(), built], exit.jump(&names));
        let code = parts.iter().rfold(wrap(bindings.into_iter(), assignment), |rest, part| {
            self.provided(Primitive::MayAssign, vec![variable.clone(), part.clone()], rest)
        });
        if exit.is_final { self.normalizing(&parts, code) } else { code }
    }
}
