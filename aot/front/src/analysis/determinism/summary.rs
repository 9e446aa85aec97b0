//! What one definition does by itself, and what it calls.

use crate::entities::{Definition, InstanceId, TypeId, ValueId, ValueRole};
use crate::lint::coverage::{Row, analyze};
use crate::session::Session;
use crate::syntax::ast::Literal;
use crate::tree::{
    Binding, Body, Evidence, EvidenceId, Expr, ExprKind, Function, Group, Pattern, PatternKind, Rule, Site, Statement,
};
use tadka_core::{Effect, Primitive};

/// Functions of the standard library that call a partial function only where it has a value, each with that function.
const SAFE_CALLS: [(&str, &str); 4] =
    [("showListWith", "showWithCommas"), ("showsPrec", "showTuple"), ("scanr", "head"), ("scanr1", "head")];

#[derive(Default)]
pub struct Summary {
    /// Why it may choose.
    pub choice: Option<&'static str>,
    /// Why it may fail.
    pub failure: Option<&'static str>,
    /// Whether it may do more than is known.
    pub is_incomplete: bool,
    /// A method is here if its instance is not known.
    pub callees: Vec<ValueId>,
    /// Those whose dictionaries it passes on.
    pub instances: Vec<InstanceId>,
}

/// The definition of a method for an instance. With none, a call is an error.
pub fn method_in(session: &mut Session, instance: InstanceId, index: usize) -> Option<ValueId> {
    session.instance_methods(instance)[index].or(session[session[instance].head.class].defaults[index])
}

impl Summary {
    pub fn of(session: &mut Session, id: ValueId) -> Summary {
        let function = session.definition_of(id);
        let is_incomplete = session[session[id].module].gaps.is_some();
        let mut walker = Walker { session, summary: Summary { is_incomplete, ..Summary::default() } };
        match (function, walker.session[id].role) {
            _ if walker.session.faulty_definitions.contains(&id) => walker.summary.is_incomplete = true,
            (Some(function), _) => walker.function(&function, true),
            (None, ValueRole::Field(owner)) => walker.field(id, owner),
            (None, _) => walker.external(id),
        }
        let Walker { session, mut summary } = walker;
        let module = &session[session[id].module];
        if module.is_library && matches!(module.name.as_str(), "Prelude" | "Data.List") {
            summary
                .callees
                .retain(|&callee| !SAFE_CALLS.contains(&(session[id].name.as_str(), session[callee].name.as_str())));
        }
        summary
    }

    pub fn of_superclasses(session: &mut Session, instance: InstanceId) -> Summary {
        let (_, site) = session.superclass_dictionaries(instance);
        let mut walker = Walker { session, summary: Summary::default() };
        walker.pass_on_all(site);
        walker.summary
    }
}

struct Walker<'s> {
    session: &'s mut Session,
    summary: Summary,
}

impl Walker<'_> {
    fn may_choose(&mut self, cause: &'static str) {
        self.summary.choice.get_or_insert(cause);
    }

    fn may_fail(&mut self, cause: &'static str) {
        self.summary.failure.get_or_insert(cause);
    }

    /// Narrowing chooses a value for a free variable, and binding it twice may fail.
    fn may_do_both(&mut self, cause: &'static str) {
        self.may_choose(cause);
        self.may_fail(cause);
    }

    fn field(&mut self, label: ValueId, owner: TypeId) {
        if !self.session[owner].constructors.iter().all(|&id| self.session[id].labels.contains(&label)) {
            self.may_fail("not every constructor has this field");
        }
    }

    fn external(&mut self, id: ValueId) {
        let value = &self.session[id];
        let is_built_in = self.session[value.module].is_library && matches!(value.definition, Definition::External);
        let (name, cause) = (if is_built_in { value.name.as_str() } else { "" }, "it is built in");
        match (name, name.strip_prefix("prim_").and_then(Primitive::from_name).map(Primitive::effect)) {
            ("?", _) => self.may_choose(cause),
            ("failed", _) | (_, Some(Effect::Unifies | Effect::Logic)) => self.may_fail(cause),
            (_, Some(Effect::Builds | Effect::Searches | Effect::Imports | Effect::ReadsGlobal)) => {
                self.may_do_both(cause)
            }
            ("seq" | "ensureNotFree" | "hasStructuralOrder", _) | (_, Some(_)) => {}
            _ => self.summary.is_incomplete = true,
        }
    }

    fn function(&mut self, function: &Function, is_top_level: bool) {
        let (overlap, gap) = match is_top_level {
            true => ("its rules overlap", "for some arguments no rule may apply"),
            false => ("the rules of a local function overlap", "a local function may have no rule that applies"),
        };
        self.overlap(&function.rules, overlap);
        self.rules(function.rules.iter().chain(function.default.as_deref()), gap);
    }

    fn overlap(&mut self, rules: &[Rule], cause: &'static str) {
        if rules.len() < 2 {
            return;
        }
        let coverage = analyze(
            self.session,
            &Vec::from_iter(rules.iter().map(|rule| Row { patterns: &rule.patterns, may_decline: false })),
        );
        if coverage.overlap.is_some()
            && rules.iter().all(|rule| rule.conditions.as_ref().is_none_or(|more| more.matches.is_empty()))
        {
            self.may_choose(cause);
        }
        // One `Float` can be written in two ways, such as `1` and `1.0`.
        let is_float = |pattern: &Pattern| matches!(pattern.kind, PatternKind::Literal(Literal::Float(_), _));
        let has_float = rules.iter().flat_map(|rule| &rule.patterns).any(|pattern| has_part(pattern, &is_float));
        self.summary.is_incomplete |= has_float || !coverage.is_complete;
    }

    /// Rules or alternatives of which one must apply.
    fn rules<'r>(&mut self, rules: impl IntoIterator<Item = &'r Rule>, cause: &'static str) {
        let mut sure = Vec::new();
        for rule in rules {
            self.rule(rule);
            sure.extend(Some(Row::of(self.session, rule)).filter(|row| !row.may_decline && rule.conditions.is_none()));
        }
        if sure.iter().any(|row| row.patterns.iter().all(|pattern| !self.session.is_refutable(pattern))) {
            return;
        }
        match (!sure.is_empty()).then(|| analyze(self.session, &sure)) {
            Some(coverage) if coverage.missing.is_empty() => self.summary.is_incomplete |= !coverage.is_complete,
            _ => self.may_fail(cause),
        }
    }

    fn rule(&mut self, rule: &Rule) {
        rule.patterns.iter().for_each(|pattern| self.lazy_parts(pattern));
        for (pattern, _) in rule.conditions.iter().flat_map(|more| more.matches.iter().chain(&more.aliases)) {
            self.may_do_both("it has a functional pattern");
            self.expr(pattern);
        }
        self.groups(&rule.locals);
        match &rule.body {
            Body::Plain(body) => self.expr(body),
            Body::Guarded(arms) => arms.iter().for_each(|(guard, body)| self.conditional(guard, body)),
        }
    }

    fn lazy_parts(&mut self, pattern: &Pattern) {
        if has_part(pattern, &|part| matches!(&part.kind, PatternKind::Lazy(inner) if self.session.is_refutable(inner)))
        {
            self.may_fail("a lazy pattern may not match");
        }
    }

    fn groups(&mut self, groups: &[Group]) {
        for binding in groups.iter().flat_map(|group| &group.bindings) {
            match binding {
                Binding::Function(_, function) => self.function(function, false),
                Binding::Free(_) => self.may_do_both("it has a free variable"),
                Binding::Pattern(pattern, rule) => {
                    if self.session.is_refutable(pattern) {
                        self.may_fail("a local pattern may not match");
                    }
                    self.lazy_parts(pattern);
                    self.rules([rule], "all guards of a local variable may be false");
                }
            }
        }
    }

    fn statements(&mut self, statements: &[Statement]) {
        for statement in statements {
            match statement {
                Statement::Bind(pattern, source) => {
                    self.lazy_parts(pattern);
                    self.expr(source);
                }
                Statement::Let(groups) => self.groups(groups),
                Statement::Expr(expr) => self.expr(expr),
            }
        }
    }

    /// What the library does only for a free variable is left out, since making one counts already.
    fn conditional(&mut self, condition: &Expr, consequence: &Expr) {
        let is_about_variable = matches!(&condition.kind, ExprKind::Apply(function, ..)
            if matches!(function.kind, ExprKind::Global(id, _) if id == self.session.prelude_value("prim_isUnbound")));
        self.expr(condition);
        if !is_about_variable {
            self.expr(consequence);
        }
    }

    fn expr(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Constructor(_) => {}
            ExprKind::Local(_, site) => self.pass_on_all(*site),
            ExprKind::Global(id, site) => self.call(*id, &self.session[*site].clone()),
            ExprKind::Literal(literal, site) => {
                let method = if matches!(literal, Literal::Float(_)) { "fromFloat" } else { "fromInt" };
                self.call_method(method, self.session[*site].first().copied());
            }
            ExprKind::Unknown(None) => self.may_do_both("it has a free variable"),
            ExprKind::Unknown(Some(_)) => self.may_do_both("a field that it leaves out is a free variable"),
            ExprKind::Apply(function, arguments, ..) => {
                [&**function].into_iter().chain(arguments).for_each(|part| self.expr(part))
            }
            ExprKind::RightSection(operator, operand) => {
                [operator, operand].into_iter().for_each(|part| self.expr(part))
            }
            ExprKind::List(elements) => elements.iter().for_each(|element| self.expr(element)),
            ExprKind::Typed(typed) => {
                self.pass_on_all(typed.site);
                self.expr(&typed.expr);
            }
            ExprKind::Lambda(rule) => self.rules([&**rule], "the pattern of a lambda may not match"),
            ExprKind::Let(groups, body) => {
                self.groups(groups);
                self.expr(body);
            }
            ExprKind::If(parts) => {
                self.conditional(&parts[0], &parts[1]);
                self.expr(&parts[2]);
            }
            ExprKind::Case { flexible, scrutinee, alternatives } => {
                self.expr(scrutinee);
                if *flexible {
                    self.overlap(alternatives, "the alternatives of an `fcase` overlap");
                }
                self.rules(alternatives, "a `case` or a record update may have no alternative that applies");
            }
            ExprKind::Do(block) => {
                for (method, dictionary) in [(">>=", 0), (">>", 0), ("fail", 1)] {
                    self.call_method(method, self.session[block.site].get(dictionary).copied());
                }
                self.statements(&block.statements);
                self.expr(&block.last);
            }
            ExprKind::Comprehension(element, statements, _) => {
                self.statements(statements);
                self.expr(element);
            }
            ExprKind::Dictionary(_) | ExprKind::AreStructural(_) | ExprKind::Error => self.summary.is_incomplete = true,
        }
    }

    /// A method of the Prelude that a notation stands for, if that has a dictionary.
    fn call_method(&mut self, name: &str, dictionary: Option<EvidenceId>) {
        if let Some(dictionary) = dictionary {
            self.call(self.session.prelude_value(name), &[dictionary]);
        }
    }

    fn call(&mut self, callee: ValueId, dictionaries: &[EvidenceId]) {
        let (mut callee, mut passed) = (Some(callee), dictionaries.to_vec());
        if let (Some(ValueRole::Method(_, index)), Some(&own)) =
            (callee.map(|id| self.session[id].role), dictionaries.first())
            && let Evidence::Instance(instance, context) = self.session[own].clone()
        {
            self.summary.is_incomplete |= self.session[self.session[instance].module].gaps.is_some();
            callee = method_in(self.session, instance, index);
            // A default is given the dictionary itself.
            if callee.is_some_and(|id| matches!(self.session[id].role, ValueRole::InstanceMethod(..))) {
                passed.splice(..1, context);
            }
        }
        self.summary.callees.extend(callee);
        self.pass_on(passed);
    }

    fn pass_on_all(&mut self, site: Site) {
        self.pass_on(self.session[site].clone());
    }

    fn pass_on(&mut self, mut dictionaries: Vec<EvidenceId>) {
        while let Some(dictionary) = dictionaries.pop() {
            match &self.session[dictionary] {
                Evidence::Parameter(..) => {}
                Evidence::Same(other) | Evidence::Superclass(_, _, other) => dictionaries.push(*other),
                Evidence::Instance(instance, context) => {
                    self.summary.instances.push(*instance);
                    dictionaries.extend(context);
                }
                Evidence::Missing | Evidence::Local(_) => self.summary.is_incomplete = true,
            }
        }
    }
}

fn has_part(pattern: &Pattern, test: &impl Fn(&Pattern) -> bool) -> bool {
    test(pattern)
        || match &pattern.kind {
            PatternKind::Wildcard | PatternKind::Variable(_) | PatternKind::Literal(..) => false,
            PatternKind::Constructor(_, parts) | PatternKind::List(parts) | PatternKind::Error(parts) => {
                parts.iter().any(|part| has_part(part, test))
            }
            PatternKind::As(_, inner) | PatternKind::Lazy(inner) => has_part(inner, test),
        }
}
