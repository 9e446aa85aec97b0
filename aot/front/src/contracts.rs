//! Checking `f'pre`, `f'post` and `f'spec` at each call of `f`, in a module that asks for it.
//!
//! The module is first checked as it is written. Then the rules of `f` move to a hidden function, and `f` calls that:
//!
//! ```text
//! f x = requireContract "…" [showsTerm x] (f'pre x)
//!         ((\result -> requireContract "…" [showsTerm x, …] (f'post x result) result) (f#unchecked x))
//! ```
//!
//! So a contract changes no type. One that does not fit the type of `f` is left out, with a warning.

use crate::derive::Builder;
use crate::entities::{Definition, ModuleId, Value, ValueEntity, ValueId, ValueRole};
use crate::session::Session;
use crate::syntax::Symbol;
use crate::syntax::ast::{self, Body, Expr, Ident, LeftSide, RightSide};
use crate::tooling::{companion, contract_stem};
use crate::{Code, Diagnostic};
use std::collections::BTreeMap;
use std::rc::Rc;

/// Ends the name of the function that has the rules.
const HIDDEN: &str = "#unchecked";

/// Those of one module.
#[derive(Default)]
pub struct Contracts {
    /// For each function that has one, the hidden function, and the rules as they are written.
    bodies: BTreeMap<ValueId, (ValueId, Vec<ast::Rule>)>,
    /// For each hidden function, the one whose rules it has.
    owners: BTreeMap<ValueId, ValueId>,
    /// About those that are left out.
    pub warnings: Vec<Diagnostic>,
}

#[derive(Clone, Copy)]
enum Check {
    Precondition,
    Postcondition,
    /// It has the name of the Prelude's function that compares results.
    Specification(&'static str),
}

/// The suffix of each kind of contract, and the ways to check it. The first that fits the types is taken.
const KINDS: [(&str, &[Check]); 3] = [
    ("pre", &[Check::Precondition]),
    ("post", &[Check::Postcondition]),
    ("spec", &[Check::Specification("=="), Check::Specification("isSameTerm")]),
];

/// A function's name in messages, which is that of `f` for the hidden one.
pub fn written_name(session: &Session, id: ValueId) -> Symbol {
    session[*session[session[id].module].contracts.owners.get(&id).unwrap_or(&id)].name
}

impl Session {
    /// Whether the value's rule is the generated one that checks its contracts.
    pub fn checks_contracts(&self, id: ValueId) -> bool {
        self[self[id].module].contracts.bodies.contains_key(&id)
    }

    /// Declares a hidden function for each function from `first` on that has a contract.
    pub fn declare_contracts(&mut self, module: ModuleId, first: u32) {
        for id in (first..self.values.len() as u32).map(ValueId) {
            if let (ValueRole::Function, Definition::Written(rules)) = (self[id].role, &self[id].definition)
                && KINDS.iter().any(|(suffix, _)| companion(self, module, id, suffix).is_some())
            {
                if self.has_other_prelude() {
                    return self.refuse_with_other_prelude(self[id].span, "contracts", "contracts");
                }
                let (rules, symbol) = (rules.clone(), Symbol::new(&(contract_stem(self[id].name) + HIDDEN)));
                let name = Ident { symbol, span: self[id].span };
                let body = self.add(Value::new(name, module, ValueRole::Function, Definition::None));
                self[module].contracts.bodies.insert(id, (body, rules));
                self[module].contracts.owners.insert(body, id);
            }
        }
    }

    /// To be called once the module's definitions have been checked, with no error.
    pub fn add_contracts(&mut self, module: ModuleId) {
        for (id, (body, rules)) in self[module].contracts.bodies.clone() {
            self[body].typing = self[id].typing.clone();
            if !(self[module].pragmas.contracts.are_for_outer_calls && self.redirect_recursion(id, body, rules)) {
                self[body].definition = std::mem::take(&mut self[id].definition);
            }
            let hidden_name = self[body].name;
            self.set_meaning(hidden_name, body);
            self.wrap(id, body);
            Rc::make_mut(&mut self[module].scope.own).values.remove(&hidden_name);
        }
    }

    fn set_meaning(&mut self, name: Symbol, id: ValueId) {
        let module = self[id].module;
        Rc::make_mut(&mut self[module].scope.own).values.insert(name, ValueEntity::Value(id));
    }

    /// Gives a function these rules, and tells whether they fit its type.
    fn try_rules(&mut self, id: ValueId, rules: Vec<ast::Rule>) -> bool {
        let earlier = self.errors.len();
        self[id].definition = Definition::Written(rules);
        self.definition_of(id);
        self.faulty_definitions.remove(&id);
        self.errors.split_off(earlier).is_empty()
    }

    /// Reads the rules again, with the function's name standing for the hidden one.
    fn redirect_recursion(&mut self, id: ValueId, body: ValueId, rules: Vec<ast::Rule>) -> bool {
        let name = self[id].name;
        (self[body].fixity, self[body].is_deterministic) = (self[id].fixity, self[id].is_deterministic);
        let hidden_name = std::mem::replace(&mut self[body].name, name);
        self.set_meaning(name, body);
        let fits = self.try_rules(body, rules);
        self.set_meaning(name, id);
        (self[body].name, self[body].is_deterministic) = (hidden_name, false);
        fits
    }

    fn wrap(&mut self, id: ValueId, body: ValueId) {
        let (module, mut checks) = (self[id].module, Vec::new());
        for (suffix, ways) in KINDS {
            let Some(contract) = companion(self, module, id, suffix) else { continue };
            let mut attempts = ways.iter().map(|&way| [&checks[..], &[(way, contract)]].concat());
            match attempts.find(|attempt| self.try_checks(id, body, attempt)) {
                Some(accepted) => checks = accepted,
                None => {
                    let (name, function) = (self[contract].name, self[id].name);
                    let warning = Diagnostic::warning(self[contract].span, format!("`{name}` is not checked"))
                        .label(format!("it does not fit each type at which `{function}` can be called"))
                        .help(format!("give `{function}` the argument types and the constraints of `{name}`"));
                    self[module].contracts.warnings.push(warning);
                }
            }
        }
        if !self.try_checks(id, body, &checks) {
            let message = format!("`{}` needs a type signature, since it has a contract", self[id].name);
            self.report(Diagnostic::new(Code::Signature, self[id].span, message));
        }
    }

    fn try_checks(&mut self, id: ValueId, body: ValueId, checks: &[(Check, ValueId)]) -> bool {
        let arity_of = |session: &mut Session, id| session.definition_of(id).map_or(0, |function| function.arity());
        let mut arity = arity_of(self, body);
        for &(check, contract) in checks {
            let parameters = self.scheme_of(contract).map_or(0, |scheme| self.types.uncurry(scheme.body).0.len());
            arity = arity.max(match check {
                Check::Precondition | Check::Specification(_) => parameters,
                Check::Postcondition => parameters.saturating_sub(1),
            });
        }
        let wrapper = Wrapper { session: self, id, arity, build: Builder { span: self[id].span } };
        let rule = wrapper.rule(body, checks);
        self.try_rules(id, vec![rule])
    }
}

/// Makes the rule that checks the contracts of one function.
struct Wrapper<'s> {
    session: &'s Session,
    id: ValueId,
    arity: usize,
    build: Builder,
}

impl Wrapper<'_> {
    fn rule(&self, body: ValueId, checks: &[(Check, ValueId)]) -> ast::Rule {
        let (build, span) = (self.build, self.build.span);
        let (before, after): (Vec<_>, Vec<_>) =
            checks.iter().partition(|(check, _)| matches!(check, Check::Precondition));
        let guard = |value, &(check, contract)| self.require(check, contract, value);
        let checked = build.lambda(build.binder("result"), after.into_iter().rfold(build.variable("result"), guard));
        let checked = build.call("apply", [checked, self.call(body, self.arguments())]);
        let (symbol, arguments) = (self.session[self.id].name, (0..self.arity).map(|at| build.field_binder("x", at)));
        ast::Rule {
            left: LeftSide::Prefix { name: Ident { symbol, span }, arguments: arguments.collect() },
            right: RightSide { body: Body::Plain(before.into_iter().fold(checked, guard)), locals: Vec::new() },
            span,
        }
    }

    fn arguments(&self) -> impl Iterator<Item = Expr> {
        (0..self.arity).map(|position| self.build.field("x", position))
    }

    fn call(&self, function: ValueId, arguments: impl IntoIterator<Item = Expr>) -> Expr {
        let name = Ident { symbol: self.session[function].name, span: self.build.span };
        self.build.apply(name.into(), arguments.into_iter().collect())
    }

    /// The part of a result that `f'post'observe` picks, so that an infinite one can be compared and shown.
    fn observed(&self, result: Expr) -> Expr {
        match companion(self.session, self.session[self.id].module, self.id, "post'observe") {
            Some(observer) => self.call(observer, [result]),
            None => result,
        }
    }

    fn require(&self, check: Check, contract: ValueId, value: Expr) -> Expr {
        let (build, module) = (self.build, &self.session[self.session[self.id].module]);
        let (result, delayed) = (|| build.variable("result"), |expr| build.lambda(build.wildcard(), expr));
        let condition = |expr| match module.pragmas.contracts.are_encapsulated {
            true => build.call("isNeverFalse", [delayed(expr)]),
            false => expr,
        };
        let (kind, holds) = match check {
            Check::Precondition => ("Precondition", condition(self.call(contract, self.arguments()))),
            Check::Postcondition => {
                ("Postcondition", condition(self.call(contract, self.arguments().chain([result()]))))
            }
            Check::Specification(equality) => {
                let expected = delayed(self.observed(self.call(contract, self.arguments())));
                let operands = [build.call(equality, []), self.observed(result()), expected];
                ("Specification", build.call("isAmongValues", operands))
            }
        };
        let show = |expr| build.call("showsTerm", [expr]);
        let mut terms = Vec::from_iter(self.arguments().map(show));
        if !matches!(check, Check::Precondition) {
            terms.extend([build.call("showString", [build.string("->")]), show(self.observed(result()))]);
        }
        let line = self.session.sources.file(build.span).map_or(0, |file| file.line(build.span.start));
        let name = self.session[self.id].name;
        let message = format!("{kind} of '{name}' (module {}, line {line}) violated for:", module.name);
        build.call("requireContract", [build.string(&message), build.list(terms.into_iter()), holds, value])
    }
}
