//! The checker: scopes, arities, representations, and jumps in tail position.

use crate::{Atom, Case, ConId, Expr, FunId, Function, Label, Literal, Pattern, Program, Rep, Returns, Var};
use rustc_hash::{FxHashMap, FxHashSet};
use std::fmt;

/// A broken invariant of Core, which is always a fault of the compiler.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CheckError {
    pub function: String,
    pub message: String,
}

impl fmt::Display for CheckError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "ill-formed Core in {}: {}", self.function, self.message)
    }
}

impl std::error::Error for CheckError {}

/// Checks all that the types of [`Expr`] and [`Program`] promise in their comments.
pub fn check(program: &Program) -> Result<(), CheckError> {
    if !program.functions.get(program.entry.function.0 as usize).is_some_and(|entry| entry.params.is_empty()) {
        return Err(CheckError { function: "the entry".into(), message: "it is no function of no parameters".into() });
    }
    for function in &program.functions {
        let mut checker = Checker { program, scope: FxHashMap::default(), labels: FxHashMap::default(), contexts: 0 };
        checker.function(function).map_err(|message| CheckError { function: function.name.to_string(), message })?;
    }
    Ok(())
}

type Checked = Result<(), String>;

const ANY: Returns = Returns::One(Rep::Any);

fn require(condition: bool, message: impl FnOnce() -> String) -> Checked {
    if condition { Ok(()) } else { Err(message()) }
}

struct Checker<'p> {
    program: &'p Program,
    /// Each variable that has been bound, and whether it is still in scope.
    scope: FxHashMap<Var, bool>,
    /// Each label that has been bound; while in scope, its parameters and the context that may jump to it.
    labels: FxHashMap<Label, Option<(&'p [Var], u32)>>,
    contexts: u32,
}

impl<'p> Checker<'p> {
    fn function(&mut self, function: &'p Function) -> Checked {
        require(!function.cached || function.params.is_empty(), || "it is cached, but has parameters".into())?;
        self.scoped(&function.params, |this| this.nested(&function.body, &function.returns))
    }

    fn name(&self, var: Var) -> String {
        format!("`{}` (variable {})", self.program.variables.name(var), var.0)
    }

    fn rep(&self, var: Var) -> Rep {
        self.program.variables.rep(var)
    }

    fn scoped(&mut self, vars: &[Var], inside: impl FnOnce(&mut Self) -> Checked) -> Checked {
        for &var in vars {
            require(self.scope.insert(var, true).is_none(), || format!("{} is bound twice", self.name(var)))?;
        }
        inside(self)?;
        self.scope.extend(vars.iter().map(|&var| (var, false)));
        Ok(())
    }

    fn callee(&self, function: FunId) -> Result<&'p Function, String> {
        self.program.functions.get(function.0 as usize).ok_or_else(|| format!("there is no function {}", function.0))
    }

    fn atom(&self, atom: &Atom) -> Result<Rep, String> {
        match atom {
            Atom::Var(var) => {
                require(self.scope.get(var) == Some(&true), || format!("{} is not in scope", self.name(*var)))?
            }
            Atom::Literal(Literal::String(text)) => require(!text.is_empty(), || "a string is empty".into())?,
            Atom::Literal(_) => {}
            Atom::Con(con) => self.fields(*con, &[])?,
            Atom::Function(function) => self.partial(*function, &[])?,
        }
        Ok(self.program.variables.rep_of(atom))
    }

    fn operands(&self, of: &str, atoms: &[Atom], wanted: impl ExactSizeIterator<Item = Rep>) -> Checked {
        let count = wanted.len();
        require(atoms.len() == count, || format!("{of} takes {count} operands, but has {}", atoms.len()))?;
        for (index, (atom, wanted)) in atoms.iter().zip(wanted).enumerate() {
            let given = self.atom(atom)?;
            require(given.fits(wanted), || format!("operand {index} of {of} is {given}, but must be {wanted}"))?;
        }
        Ok(())
    }

    fn arguments(&self, of: &str, atoms: &[Atom], params: &[Var]) -> Checked {
        self.operands(of, atoms, params.iter().map(|&param| self.rep(param)))
    }

    fn fields(&self, con: ConId, atoms: &[Atom]) -> Checked {
        self.operands(&self.program[con].name, atoms, self.program[con].fields.iter().copied())
    }

    fn partial(&self, function: FunId, atoms: &[Atom]) -> Checked {
        let Function { name, params, returns, .. } = self.callee(function)?;
        require(atoms.len() < params.len(), || format!("{name} is used as a value, but lacks no argument"))?;
        let (given, missing) = params.split_at(atoms.len());
        require(missing.iter().all(|&param| self.rep(param) == Rep::Any) && returns.fits(&ANY), || {
            format!("{name} is used as a value, but has a calling convention of its own")
        })?;
        self.arguments(name, atoms, given)
    }

    /// Checks an expression from which no jump may leave.
    fn nested(&mut self, expr: &'p Expr, wanted: &Returns) -> Checked {
        self.contexts += 1;
        self.expr(expr, wanted, self.contexts)
    }

    fn binding(&mut self, var: Var, value: &'p Expr) -> Checked {
        let is_evaluated = match value {
            Expr::Atom(atom) => self.atom(atom)? == Rep::Evaluated,
            _ => value.is_allocation(),
        };
        require(self.rep(var) == Rep::Any || (self.rep(var) == Rep::Evaluated && is_evaluated), || {
            format!("the lazy binding of {} is declared {}", self.name(var), self.rep(var))
        })?;
        self.nested(value, &ANY)
    }

    fn expr(&mut self, expr: &'p Expr, wanted: &Returns, context: u32) -> Checked {
        let gives = |what: &str, given: &Returns| {
            require(given.fits(wanted), || format!("{what} gives {given:?} where {wanted:?} is wanted"))
        };
        let value = Returns::One(Rep::Evaluated);
        match expr {
            Expr::Atom(atom) => gives("an atom", &Returns::One(self.atom(atom)?)),
            Expr::Con(con, atoms) => {
                require(!atoms.is_empty(), || "a constructor with no fields must be an atom".into())?;
                self.fields(*con, atoms)?;
                gives("a constructor", &value)
            }
            Expr::Call(function, atoms, _) => {
                let callee = self.callee(*function)?;
                self.arguments(&callee.name, atoms, &callee.params)?;
                gives(&callee.name, &callee.returns)
            }
            Expr::Partial(function, atoms, _) => {
                require(!atoms.is_empty(), || "a function with no arguments must be an atom".into())?;
                self.partial(*function, atoms)?;
                gives("a partial application", &value)
            }
            Expr::Apply(function, atoms, _) => {
                require(!atoms.is_empty(), || "an application has no arguments".into())?;
                require(self.atom(function)? != Rep::Float, || "a raw float is applied".into())?;
                self.operands("an application", atoms, atoms.iter().map(|_| Rep::Any))?;
                gives("an application", &ANY)
            }
            Expr::Lambda(params, body) => {
                require(!params.is_empty() && params.iter().all(|&param| self.rep(param) == Rep::Any), || {
                    "a lambda needs parameters, all of them any".into()
                })?;
                self.scoped(params, |this| this.nested(body, &ANY))?;
                gives("a lambda", &value)
            }
            Expr::Primitive(primitive, atoms, _) => {
                self.operands(primitive.name(), atoms, primitive.params().iter().copied())?;
                gives(primitive.name(), &Returns::One(primitive.result()))
            }
            Expr::Let(var, value, body) => {
                self.binding(*var, value)?;
                self.scoped(&[*var], |this| this.expr(body, wanted, context))
            }
            Expr::LetRec(bindings, body) => {
                let vars: Vec<Var> = bindings.iter().map(|(var, _)| *var).collect();
                self.scoped(&vars, |this| {
                    bindings.iter().try_for_each(|(var, value)| this.binding(*var, value))?;
                    this.expr(body, wanted, context)
                })
            }
            Expr::Free(var, body) => {
                require(self.rep(*var) == Rep::Any, || format!("the free variable {} is not any", self.name(*var)))?;
                self.scoped(&[*var], |this| this.expr(body, wanted, context))
            }
            Expr::Case(case) => self.case(case, wanted, context),
            Expr::Choice(left, right, _) => {
                self.expr(left, wanted, context)?;
                self.expr(right, wanted, context)
            }
            Expr::Fail(_) => Ok(()),
            Expr::Join(join) => {
                let earlier = self.labels.insert(join.label, Some((&join.params, context)));
                require(earlier.is_none(), || format!("label {} is bound twice", join.label.0))?;
                self.scoped(&join.params, |this| this.expr(&join.target, wanted, context))?;
                self.expr(&join.body, wanted, context)?;
                self.labels.insert(join.label, None);
                Ok(())
            }
            Expr::Jump(label, atoms) => match self.labels.get(label) {
                Some(&Some((params, owner))) if owner == context => self.arguments("a jump", atoms, params),
                Some(Some(_)) => Err(format!("a jump to label {} is not in tail position", label.0)),
                _ => Err(format!("label {} is not in scope", label.0)),
            },
            Expr::Fields(atoms) => gives(
                "a tuple of fields",
                &Returns::Fields(atoms.iter().map(|atom| self.atom(atom)).collect::<Result<_, _>>()?),
            ),
            Expr::Receive(vars, value, body) => {
                self.nested(value, &Returns::Fields(vars.iter().map(|&var| self.rep(var)).collect()))?;
                self.scoped(vars, |this| this.expr(body, wanted, context))
            }
        }
    }

    fn case(&mut self, case: &'p Case, wanted: &Returns, context: u32) -> Checked {
        let rep = self.rep(case.binder);
        self.nested(&case.scrutinee, &Returns::One(if rep == Rep::Float { Rep::Float } else { Rep::Any }))?;
        if case.alts.is_empty() {
            require(!case.flexible, || "a case with no alternatives is flexible".into())?;
        } else {
            require(rep == Rep::Evaluated, || format!("the case binder {} is not evaluated", self.name(case.binder)))?;
        }
        self.scoped(&[case.binder], |this| {
            let mut seen = FxHashSet::default();
            for alt in &case.alts {
                let head = match &alt.pattern {
                    Pattern::Con(con, vars) => {
                        let declared = &this.program[*con];
                        require(vars.iter().map(|&var| this.rep(var)).eq(declared.fields.iter().copied()), || {
                            format!("a pattern does not have the fields of {}", declared.name)
                        })?;
                        Atom::Con(*con)
                    }
                    Pattern::Literal(Literal::String(_) | Literal::RawFloat(_)) => {
                        return Err("a string or a raw float is a pattern".into());
                    }
                    Pattern::Literal(literal) => Atom::Literal(literal.clone()),
                };
                require(seen.insert(head), || "two alternatives have the same pattern".into())?;
                this.scoped(alt.pattern.vars(), |this| this.expr(&alt.body, wanted, context))?;
            }
            case.default.iter().try_for_each(|default| this.expr(default, wanted, context))
        })
    }
}
