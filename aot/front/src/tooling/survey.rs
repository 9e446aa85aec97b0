//! What a report of tests says beside the verdicts: which rules there are, and which functions only look like properties.

use super::claims::{function_named, property_type};
use crate::contracts::written_name;
use crate::entities::{Definition, ModuleId, Typing, ValueId, ValueRole};
use crate::session::Session;
use crate::syntax::{Span, Symbol};
use crate::tree::{Binding, Body, Expr, ExprKind, Function, Group, LocalId, Rule, Statement};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

#[derive(Clone, Debug, Default)]
pub struct Survey {
    /// Those of the user's modules, if the runner marks them. It names each by its position here.
    pub branches: Vec<Branch>,
    /// The names and lines of the `Bool` functions that are named like properties.
    pub false_properties: Vec<(String, u32)>,
}

/// The right side of a rule, or of one of its guards.
#[derive(Clone, Debug)]
pub struct Branch {
    pub file: String,
    pub function: String,
    /// The line and the column of the rule.
    pub rule: (u32, u32),
    pub guard: Option<(u32, u32)>,
}

/// What makes a runner record the branches that it takes.
pub struct Marks {
    /// `Test.Prop.Journal.reach`
    pub reporter: ValueId,
    /// The position of each branch, by the place of its right side.
    pub positions: FxHashMap<Span, usize>,
}

/// The functions and the names in some definitions, local ones included.
#[derive(Default)]
struct Contents<'t> {
    functions: Vec<(Option<LocalId>, &'t Function)>,
    mentions: FxHashSet<ValueId>,
}

impl<'t> Contents<'t> {
    fn of(function: &'t Function) -> Contents<'t> {
        let mut contents = Contents::default();
        contents.function(None, function);
        contents
    }

    fn function(&mut self, local: Option<LocalId>, function: &'t Function) {
        self.functions.push((local, function));
        function.rules.iter().chain(function.default.as_deref()).for_each(|rule| self.rule(rule));
    }

    fn rule(&mut self, rule: &'t Rule) {
        self.groups(&rule.locals);
        match &rule.body {
            Body::Plain(body) => self.expr(body),
            Body::Guarded(arms) => self.all(arms.iter().flat_map(|(guard, body)| [guard, body])),
        }
    }

    fn groups(&mut self, groups: &'t [Group]) {
        for binding in groups.iter().flat_map(|group| &group.bindings) {
            match binding {
                Binding::Function(local, function) => self.function(Some(*local), function),
                Binding::Pattern(_, rule) => self.rule(rule),
                Binding::Free(_) => {}
            }
        }
    }

    fn statements(&mut self, statements: &'t [Statement], last: &'t Expr) {
        for statement in statements {
            match statement {
                Statement::Bind(_, source) | Statement::Expr(source) => self.expr(source),
                Statement::Let(groups) => self.groups(groups),
            }
        }
        self.expr(last);
    }

    fn all(&mut self, exprs: impl IntoIterator<Item = &'t Expr>) {
        exprs.into_iter().for_each(|expr| self.expr(expr));
    }

    fn expr(&mut self, expr: &'t Expr) {
        match &expr.kind {
            ExprKind::Global(id, _) => _ = self.mentions.insert(*id),
            ExprKind::Local(..) | ExprKind::Constructor(_) | ExprKind::Literal(..) | ExprKind::Unknown(_) => {}
            ExprKind::Dictionary(_) | ExprKind::AreStructural(_) | ExprKind::Error => {}
            ExprKind::Apply(function, arguments, ..) => self.all(std::iter::once(&**function).chain(arguments)),
            ExprKind::RightSection(operator, operand) => self.all([&**operator, operand]),
            ExprKind::List(elements) => self.all(elements),
            ExprKind::Typed(typed) => self.expr(&typed.expr),
            ExprKind::Lambda(rule) => self.rule(rule),
            ExprKind::Let(groups, body) => {
                self.groups(groups);
                self.expr(body);
            }
            ExprKind::If(parts) => self.all(&**parts),
            ExprKind::Case { scrutinee, alternatives, .. } => {
                self.expr(scrutinee);
                alternatives.iter().for_each(|alternative| self.rule(alternative));
            }
            ExprKind::Do(block) => self.statements(&block.statements, &block.last),
            ExprKind::Comprehension(element, statements, _) => self.statements(statements, element),
        }
    }
}

/// The functions and methods that have rules in the text of a module.
fn written(session: &Session, module: ModuleId) -> Vec<(ValueId, Rc<Function>)> {
    let definition = |id: ValueId| {
        let is_written = match session[id].role {
            ValueRole::Function | ValueRole::DefaultMethod(..) => true,
            ValueRole::InstanceMethod(instance, _) => session[instance].derived_for.is_none(),
            _ => false,
        };
        let Definition::Checked(function) = &session[id].definition else { return None };
        (is_written && !session.checks_contracts(id)).then(|| (id, function.clone()))
    };
    session[module].declared.values().filter_map(definition).collect()
}

/// Whether a function is a property, a contract or a generator, and so is not itself under test.
fn is_for_testing(session: &Session, id: ValueId) -> bool {
    let name = written_name(session, id).as_str();
    let Typing::Polymorphic(scheme) = &session[id].typing else { return false };
    let result = session.types.head_constructor(session.types.uncurry(scheme.body).1);
    property_type(session, scheme).is_some()
        || ["'pre", "'post", "'spec"].iter().any(|suffix| name.ends_with(suffix))
        || (name.starts_with("gen") && result.is_some_and(|ty| session[ty].name == "SearchTree"))
}

/// The branches of the loaded modules but for the library and installed packages, each with the place of its right side.
pub fn branches(session: &Session) -> Vec<(Span, Branch)> {
    let (mut branches, failed) = (Vec::new(), session.prelude_value("failed"));
    let modules = session.loaded.modules().iter().filter(|&&id| !session[id].is_library && session[id].flat.is_none());
    for (id, definition) in modules.flat_map(|&module| written(session, module)) {
        let Some(file) = session.sources.file(definition.span) else { continue };
        if file.path().split(['/', '\\']).any(|folder| folder == ".cpm") || is_for_testing(session, id) {
            continue;
        }
        let place = |span: Span| (file.line(span.start), file.column(span.start));
        for (local, function) in Contents::of(&definition).functions {
            let name = local.map_or(written_name(session, id), |local| session[local].name);
            for rule in function.rules.iter().chain(function.default.as_deref()) {
                let mut add = |guard: Option<Span>, body: &Expr| {
                    let (file, function) = (file.path().into(), name.to_string());
                    branches
                        .push((body.span, Branch { file, function, rule: place(rule.span), guard: guard.map(place) }));
                };
                match &rule.body {
                    Body::Plain(body) => add(None, body),
                    // A guard whose result is `failed` may be compiled into the condition for the others.
                    Body::Guarded(arms) => arms
                        .iter()
                        .filter(|(_, body)| !matches!(body.kind, ExprKind::Global(id, _) if id == failed))
                        .for_each(|(guard, body)| add(Some(guard.span), body)),
                }
            }
        }
    }
    branches
}

pub fn marks(session: &mut Session, runner: ModuleId, branches: &[(Span, Branch)]) -> Marks {
    let reporter = function_named(session, runner, "reach").expect("a runner imports the journal");
    Marks { reporter, positions: branches.iter().enumerate().map(|(position, &(span, _))| (span, position)).collect() }
}

pub fn survey(session: &Session, module: ModuleId, branches: Vec<(Span, Branch)>) -> Survey {
    let branches = branches.into_iter().map(|(_, branch)| branch).collect();
    Survey { branches, false_properties: false_properties(session, module) }
}

/// Whether a name starts with a word, as `prop_sorted` and `propSorted` do with `prop`.
fn starts_with_word(name: Symbol, word: &str) -> bool {
    name.as_str().strip_prefix(word).is_some_and(|rest| rest.starts_with(|next: char| !next.is_lowercase()))
}

/// A function that a property uses is its helper. So is one named `test...` that anything uses.
fn false_properties(session: &Session, module: ModuleId) -> Vec<(String, u32)> {
    let (mut used, mut used_in_tests) = (FxHashSet::default(), FxHashSet::<ValueId>::default());
    let definitions = written(session, module);
    for (id, definition) in &definitions {
        let mut mentions = Contents::of(definition).mentions;
        mentions.remove(id);
        if is_for_testing(session, *id) {
            used_in_tests.extend(&mentions);
        }
        if session[*id].name != "main" {
            used.extend(mentions);
        }
    }
    let is_false_property = |&id: &ValueId| {
        let (name, Typing::Polymorphic(scheme)) = (session[id].name, &session[id].typing) else { return false };
        let is_named_so = ["prop", "property"].iter().any(|word| starts_with_word(name, word))
            || ["Prop", "Property", "_prop", "_property"].iter().any(|word| name.as_str().ends_with(word))
            || starts_with_word(name, "test");
        let is_helper = used_in_tests.contains(&id) || (used.contains(&id) && !name.as_str().starts_with("prop_"));
        let result = session.types.head_constructor(session.types.uncurry(scheme.body).1);
        is_named_so && !is_helper && result == Some(session.known().bool) && !is_for_testing(session, id)
    };
    let with_line = |id: ValueId| {
        let span = session[id].span;
        (session[id].name.to_string(), session.sources.file(span).map_or(0, |file| file.line(span.start)))
    };
    definitions.into_iter().map(|(id, _)| id).filter(is_false_property).map(with_line).collect()
}
