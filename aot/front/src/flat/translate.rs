//! From the expressions of FlatCurry to those of [`crate::tree`].

use super::equality::INSTANCE;
use super::linking::{Linker, Target};
use super::syntax::{self as flat, Name};
use crate::Diagnostic;
use crate::entities::{ClassId, ConstructorId, Shape, TypeId, Typing, ValueId};
use crate::syntax::ast::{Fixity, Literal};
use crate::syntax::{Span, Symbol};
use crate::tree::{
    Binding, Evidence, EvidenceId, Expr, ExprKind, Function, Group, Local, LocalId, Notation, Pattern, PatternKind,
    Rule, Site,
};
use rustc_hash::{FxHashMap, FxHashSet};
use std::mem::{Discriminant, discriminant};

struct Translation<'t, 'a, 'l> {
    linker: &'t mut Linker<'a, 'l>,
    function: Name,
    parameters: Vec<LocalId>,
    /// The innermost is last.
    scope: FxHashMap<usize, Vec<LocalId>>,
    used: FxHashSet<LocalId>,
}

pub(super) fn function(
    linker: &mut Linker<'_, '_>,
    function: Name,
    parameters: &[usize],
    body: &flat::Expr,
) -> Function {
    let mut translation = Translation {
        linker,
        function,
        parameters: Vec::new(),
        scope: FxHashMap::default(),
        used: FxHashSet::default(),
    };
    translation.parameters = translation.bind(parameters);
    let rule = Rule::plain(translation.patterns(&translation.parameters), translation.expr(body));
    Function {
        overloading: Default::default(),
        rules: vec![rule],
        default: None,
        is_deterministic: false,
        span: function.span,
    }
}

fn group(is_recursive: bool, bindings: Vec<Binding>) -> Group {
    Group { is_recursive, bindings, mentions: Vec::new() }
}

impl Translation<'_, '_, '_> {
    fn node(&self, kind: ExprKind) -> Expr {
        Expr { kind, span: self.function.span }
    }

    fn applied(&self, function: ExprKind, arguments: Vec<Expr>) -> Expr {
        Expr::apply(self.node(function), arguments, Notation::Prefix, self.function.span)
    }

    fn call_prelude(&self, name: &str, arguments: Vec<Expr>) -> Expr {
        self.applied(ExprKind::Global(self.linker.session.prelude_value(name), Site::default()), arguments)
    }

    fn refuse(&mut self, span: Span, fault: String) -> Expr {
        self.linker.session.report(Diagnostic::error(span, format!("in `{}`, {fault}", self.function.name)));
        self.node(ExprKind::Error)
    }

    fn new_local(&mut self) -> LocalId {
        let (name, span, overloading) = (Symbol::new("x#"), self.function.span, Default::default());
        self.linker.session.add(Local { name, span, fixity: Fixity::DEFAULT, typing: Typing::Unknown, overloading })
    }

    fn bind(&mut self, variables: &[usize]) -> Vec<LocalId> {
        let bind = |&variable: &usize| {
            let local = self.new_local();
            self.scope.entry(variable).or_default().push(local);
            local
        };
        variables.iter().map(bind).collect()
    }

    fn unbind(&mut self, variables: &[usize]) {
        for &variable in variables {
            self.scope.entry(variable).or_default().pop();
        }
    }

    fn patterns(&self, locals: &[LocalId]) -> Vec<Pattern> {
        locals.iter().map(|&local| Pattern { kind: PatternKind::Variable(local), span: self.function.span }).collect()
    }

    fn binding(&self, local: LocalId, value: Expr) -> Binding {
        Binding::Pattern(self.patterns(&[local]).remove(0), Rule::plain(Vec::new(), value))
    }

    fn exprs(&mut self, exprs: &[&flat::Expr]) -> Vec<Expr> {
        exprs.iter().map(|expr| self.expr(expr)).collect()
    }

    fn expr(&mut self, expr: &flat::Expr) -> Expr {
        let (head, arguments) = expr.spine();
        let function = match head {
            flat::Expr::Call(name, _) => return self.call(*name, &arguments),
            flat::Expr::Construct(name, _) => return self.construction(*name, &arguments),
            flat::Expr::Variable(variable) => {
                match self.scope.get(variable).and_then(|locals| locals.last().copied()) {
                    Some(local) => {
                        self.used.insert(local);
                        Expr::local(local, self.function.span)
                    }
                    None => self.refuse(self.function.span, format!("the variable {variable} is not bound")),
                }
            }
            flat::Expr::Literal(literal) => self.node(ExprKind::Literal(literal.clone(), Site::default())),
            flat::Expr::Or(left, right) => {
                let alternatives = self.exprs(&[left, right]);
                self.call_prelude("?", alternatives)
            }
            flat::Expr::Case { flexible, scrutinee, branches } => self.case(*flexible, scrutinee, branches),
            flat::Expr::Let(bindings, body) => self.local_bindings(bindings, body),
            flat::Expr::Free(variables, body) => {
                let groups =
                    self.bind(variables).into_iter().map(|local| group(false, vec![Binding::Free(local)])).collect();
                let body = self.expr(body);
                self.unbind(variables);
                self.node(ExprKind::Let(groups, Box::new(body)))
            }
        };
        let arguments = self.exprs(&arguments);
        self.applied(function.kind, arguments)
    }

    fn local_bindings(&mut self, bindings: &[(usize, flat::Expr)], body: &flat::Expr) -> Expr {
        let variables: Vec<usize> = bindings.iter().map(|(variable, _)| *variable).collect();
        let (locals, mut is_recursive, mut translated) = (self.bind(&variables), false, Vec::new());
        for (&local, (_, value)) in locals.iter().zip(bindings) {
            let value = self.expr(value);
            is_recursive |= self.used.contains(&local);
            translated.push(self.binding(local, value));
        }
        let groups = match is_recursive {
            true => vec![group(true, translated)],
            false => translated.into_iter().map(|binding| group(false, vec![binding])).collect(),
        };
        let body = self.expr(body);
        self.unbind(&variables);
        self.node(ExprKind::Let(groups, Box::new(body)))
    }

    fn case(&mut self, flexible: bool, scrutinee: &flat::Expr, branches: &[(flat::Pattern, flat::Expr)]) -> Expr {
        let (scrutinee, span) = (Box::new(self.expr(scrutinee)), self.function.span);
        let mut sorts: FxHashSet<Result<TypeId, Discriminant<Literal>>> = FxHashSet::default();
        let mut alternatives = Vec::new();
        for (pattern, body) in branches {
            let (kind, variables) = match pattern {
                flat::Pattern::Literal(literal) => {
                    sorts.insert(Err(discriminant(literal)));
                    (PatternKind::Literal(literal.clone(), None), &[][..])
                }
                flat::Pattern::Constructor(name, variables) => {
                    let Some(id) = self.linker.constructor(*name) else { return self.unknown_constructor(*name) };
                    let mut locals = self.bind(variables);
                    for _ in 0..self.hidden_fields(id) {
                        locals.push(self.new_local());
                    }
                    if locals.len() != self.linker.session[id].arity {
                        return self
                            .refuse(name.span, format!("a pattern does not have the fields of `{}`", name.name));
                    }
                    sorts.insert(Ok(self.linker.session[id].owner));
                    (PatternKind::Constructor(id, self.patterns(&locals)), &variables[..])
                }
            };
            alternatives.push(Rule::plain(vec![Pattern { kind, span }], self.expr(body)));
            self.unbind(variables);
        }
        match sorts.len() {
            0 => self.call_prelude("failed", Vec::new()),
            1 => self.node(ExprKind::Case { flexible, scrutinee, alternatives }),
            _ => self.refuse(span, "the patterns of a case are of different types".into()),
        }
    }

    fn unknown_constructor(&mut self, name: Name) -> Expr {
        self.refuse(name.span, format!("there is no constructor `{}.{}`", name.module, name.name))
    }

    fn dictionary_class(&self, id: ConstructorId) -> Option<ClassId> {
        let session = &*self.linker.session;
        if let Shape::Dictionary(class) = session[session[id].owner].shape { Some(class) } else { None }
    }

    /// How many fields at the end of a dictionary FlatCurry does not know of.
    fn hidden_fields(&self, id: ConstructorId) -> usize {
        match (self.dictionary_class(id), self.linker.session.known()) {
            (Some(class), known) if class == known.eq || class == known.ord => 1,
            (Some(class), known) if class == known.read => 2,
            _ => 0,
        }
    }

    fn hidden_values(&mut self, class: ClassId) -> Vec<Expr> {
        if self.linker.session.has_structural_flag(class) {
            return vec![self.structural_flag()];
        }
        let key = self.linker.session.prelude_value("noReaderKey");
        vec![self.node(ExprKind::List(Vec::new())), self.node(ExprKind::Global(key, Default::default()))]
    }

    fn construction(&mut self, name: Name, arguments: &[&flat::Expr]) -> Expr {
        let Some(id) = self.linker.constructor(name) else { return self.unknown_constructor(name) };
        if let (ConstructorId::CONS, &[first, rest]) = (id, arguments) {
            return self.list(first, rest);
        }
        let mut fields = self.exprs(arguments);
        if let (Some(class), hidden @ 1..) = (self.dictionary_class(id), self.hidden_fields(id))
            && fields.len() + hidden == self.linker.session[id].arity
        {
            fields.extend(self.hidden_values(class));
        }
        let session = &*self.linker.session;
        if fields.len() > session[id].arity && !session[session[id].owner].is_newtype() {
            return self.refuse(name.span, format!("`{}` has too many arguments", name.name));
        }
        self.applied(ExprKind::Constructor(id), fields)
    }

    /// A chain of `:`, which becomes a string if it is one.
    fn list<'e>(&mut self, first: &'e flat::Expr, mut rest: &'e flat::Expr) -> Expr {
        let mut elements = vec![first];
        while let flat::Expr::Construct(name, fields) = rest
            && let (true, [element, tail]) = (name.is_prelude(":"), &fields[..])
        {
            elements.push(element);
            rest = tail;
        }
        let code = |element: &&flat::Expr| {
            if let flat::Expr::Literal(Literal::Char(code)) = element { Some(*code) } else { None }
        };
        if matches!(rest, flat::Expr::Construct(name, fields) if name.is_prelude("[]") && fields.is_empty())
            && let Some(text) = elements.iter().map(code).collect()
        {
            return self.node(ExprKind::Literal(Literal::String(text), Site::default()));
        }
        let (elements, rest) = (self.exprs(&elements), self.expr(rest));
        let cons = |rest, element| self.applied(ExprKind::Constructor(ConstructorId::CONS), vec![element, rest]);
        elements.into_iter().rev().fold(rest, cons)
    }

    fn is_structural(&mut self, module: Symbol, subject: &str) -> bool {
        let flat = self.linker.module_named(module).and_then(|module| self.linker.session[module].flat.as_ref());
        flat.is_some_and(|flat| flat.structural.contains(&Symbol::new(subject)))
    }

    /// The hidden field for the dictionary that the current function builds. No instance of `Ord` counts as structural.
    fn structural_flag(&mut self) -> Expr {
        let subject = self.function.name.as_str().strip_prefix(INSTANCE);
        if !subject.is_some_and(|subject| self.is_structural(self.function.module, subject)) {
            let session = &*self.linker.session;
            return self.node(ExprKind::Constructor(session[session.known().bool].constructors[0]));
        }
        let context = &self.parameters[..self.parameters.len().saturating_sub(1)];
        let context: Vec<EvidenceId> =
            context.iter().map(|&local| self.linker.session.add(Evidence::Local(local))).collect();
        let site = self.linker.session.add(context);
        self.node(ExprKind::AreStructural(site))
    }

    fn call(&mut self, name: Name, arguments: &[&flat::Expr]) -> Expr {
        if let Some(comparison) = self.own_comparison(name, arguments) {
            return comparison;
        }
        let target = self.linker.function(name);
        let classes = self.linker.classes_taken(&target);
        let (given, arguments) = arguments.split_at(classes.len().min(arguments.len()));
        let missing: Vec<LocalId> = (given.len()..classes.len()).map(|_| self.new_local()).collect();
        let mut groups = Vec::new();
        let mut dictionaries: Vec<EvidenceId> =
            given.iter().zip(classes).map(|(one, class)| self.evidence(one, class, &mut groups)).collect();
        dictionaries.extend(missing.iter().map(|&local| self.linker.session.add(Evidence::Local(local))));
        let (function, arguments) = (self.reference(target, dictionaries), self.exprs(arguments));
        let mut call = self.applied(function, arguments);
        if !missing.is_empty() {
            call = self.node(ExprKind::Lambda(Box::new(Rule::plain(self.patterns(&missing), call))));
        }
        if groups.is_empty() { call } else { self.node(ExprKind::Let(groups, Box::new(call))) }
    }

    /// A comparison at an instance in FlatCurry goes through its method, so that it can become a unification.
    fn own_comparison(&mut self, name: Name, arguments: &[&flat::Expr]) -> Option<Expr> {
        let (method, instance) = name.name.as_str().strip_prefix("_impl#")?.split_once('#')?;
        let is_structural = match method {
            "==" | "/=" => self.is_structural(name.module, instance.strip_prefix("Prelude.Eq#")?),
            _ => method == "===" && instance.starts_with("Prelude.Data#"),
        };
        let module = self.linker.module_named(name.module).filter(|_| is_structural)?;
        let instance = Name { name: Symbol::new(&format!("_inst#{instance}")), ..name };
        let (context, operands) = arguments.split_at(arguments.len().checked_sub(2)?);
        let arity = *self.linker.session[module].flat.as_ref()?.arities.get(&instance.name)?;
        if context.len() + 1 != arity || self.function.name.as_str().starts_with("_impl#==") {
            return None;
        }
        let (local, dictionary, operands) = (self.new_local(), self.call(instance, context), self.exprs(operands));
        let evidence = self.linker.session.add(Evidence::Local(local));
        let method =
            ExprKind::Global(self.linker.session.prelude_value(method), self.linker.session.add(vec![evidence]));
        let groups = vec![group(false, vec![self.binding(local, dictionary)])];
        Some(self.node(ExprKind::Let(groups, Box::new(self.applied(method, operands)))))
    }

    /// The evidence that an expression is. What the library does not build is bound to a variable in `groups`.
    fn evidence(&mut self, expr: &flat::Expr, class: ClassId, groups: &mut Vec<Group>) -> EvidenceId {
        if let (flat::Expr::Call(name, _), arguments) = expr.spine() {
            let target = self.linker.function(*name);
            let classes = self.linker.classes_taken(&target);
            let built = match target {
                Target::Instance(id) => Some(self.linker.session[id].head.class),
                Target::Superclass(subclass, index) => Some(self.linker.session[subclass].superclasses[index].class),
                _ => None,
            };
            if built == Some(class) && classes.len() == arguments.len() {
                let parts =
                    arguments.iter().zip(classes).map(|(one, class)| self.evidence(one, class, groups)).collect();
                return self.built_dictionary(&target, parts);
            }
        }
        let local = match self.expr(expr) {
            Expr { kind: ExprKind::Local(local, _), .. } => local,
            value => {
                let local = self.new_local();
                groups.push(group(false, vec![self.binding(local, value)]));
                local
            }
        };
        self.linker.session.add(Evidence::Local(local))
    }

    fn built_dictionary(&mut self, target: &Target, parts: Vec<EvidenceId>) -> EvidenceId {
        self.linker.session.add(match *target {
            Target::Superclass(class, index) => Evidence::Superclass(class, index, parts[0]),
            Target::Instance(id) | Target::Method(_, id) => Evidence::Instance(id, parts),
            Target::Value(..) | Target::NoDefault(_) => unreachable!("this target builds no dictionary"),
        })
    }

    /// A target with all its dictionaries.
    fn reference(&mut self, target: Target, mut dictionaries: Vec<EvidenceId>) -> ExprKind {
        match target {
            Target::Value(id, order) => self.value(id, &order, dictionaries),
            Target::Instance(_) | Target::Superclass(..) => {
                let evidence = self.built_dictionary(&target, dictionaries);
                ExprKind::Dictionary(self.linker.session.add(vec![evidence]))
            }
            Target::Method(method, id) => {
                let own = dictionaries.split_off(self.linker.session[id].context.len());
                let instance = self.built_dictionary(&target, dictionaries);
                ExprKind::Global(method, self.linker.session.add([vec![instance], own].concat()))
            }
            Target::NoDefault(method) => {
                let text = format!("the instance does not define the method `{}`", self.linker.session[method].name);
                let text = ExprKind::Literal(Literal::String(text.chars().map(u32::from).collect()), Site::default());
                self.call_prelude("error", vec![self.node(text)]).kind
            }
        }
    }

    /// A dictionary that the caller does not know of is one that the function does not use, so any will do.
    fn value(&mut self, id: ValueId, order: &[usize], dictionaries: Vec<EvidenceId>) -> ExprKind {
        let mut ordered = Vec::new();
        for position in 0..self.linker.context_of(id).len() {
            ordered.push(match order.iter().position(|&passed| passed == position) {
                Some(index) => dictionaries[index],
                None => {
                    let any = self.linker.instance("Prelude.Data", "Prelude.Bool").expect("`Bool` holds no function");
                    self.linker.session.add(Evidence::Instance(any, Vec::new()))
                }
            });
        }
        ExprKind::Global(id, if ordered.is_empty() { Site::default() } else { self.linker.session.add(ordered) })
    }
}
