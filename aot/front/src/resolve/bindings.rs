//! Functions, right sides, and the declarations of `let` and `where`.

use super::patterns::{Row, View};
use super::{Block, PatternVariables, Resolver};
use crate::declare::{defined_name, defined_twice, ordinary_name};
use crate::entities::Typing;
use crate::recording::Referent;
use crate::syntax::ast::{self, Declaration, Ident, InfixItem, LeftSide};
use crate::syntax::{Span, Symbol};
use crate::tree::{Binding, Body, Function, Group, LocalId, Pattern, PatternKind, Rule};
use crate::types::Scheme;
use crate::wording::count;
use crate::{Code, Diagnostic};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;
use tadka_core::graph;

/// A local binding whose right sides are not resolved yet.
enum Pending<'d> {
    Function(LocalId, Vec<&'d ast::Rule>),
    Pattern(Pattern, &'d ast::Rule),
    Free(LocalId),
}

/// The bindings of one block, and for each name its local and its binding.
#[derive(Default)]
struct Declared<'d> {
    bindings: Vec<Pending<'d>>,
    names: FxHashMap<Symbol, (LocalId, usize)>,
}

impl Resolver<'_> {
    pub(super) fn function(&mut self, name: Symbol, declared: Referent, written: &[&ast::Rule]) -> Function {
        let mut rules: Vec<Rule> = Vec::with_capacity(written.len());
        let (mut default, mut is_reported) = (None, false);
        let admitted = if self.admits(written.len(), written[0].span) { written } else { &written[..1] };
        for &rule in admitted {
            let own_name = defined_name(rule, |used| used.symbol != name && ordinary_name(used.symbol) != Some(name));
            self.session.record_declaration(own_name.map_or(Span::NONE, |own| own.span), declared);
            let own_name = own_name.map_or(name, |own| own.symbol);
            let rule = self.scoped(|this| {
                let views = this.arguments(own_name, &rule.left);
                let earlier = this.session.errors.len();
                let (patterns, conditions) = this.rule_patterns(views);
                // A constructor that lacks its parentheses also changes the number of arguments.
                is_reported |= this.session.errors.len() > earlier;
                Rule { conditions, ..this.right_side(patterns, &rule.right, rule.span) }
            });
            match rules.first().filter(|first| first.patterns.len() != rule.patterns.len()) {
                None if own_name != name => default = Some(Box::new(rule)),
                None => rules.push(rule),
                Some(_) if std::mem::replace(&mut is_reported, true) => {}
                Some(first) => {
                    let [first_has, this_has] = [first, &rule].map(|rule| count(rule.patterns.len(), "argument"));
                    let message = format!("the rules of `{name}` have different numbers of arguments");
                    let error =
                        Diagnostic::new(Code::Arity, rule.span, message).label(format!("this rule has {this_has}"));
                    self.report(error.also(first.span, format!("the first rule has {first_has}")));
                }
            }
        }
        Function { overloading: Default::default(), rules, default, is_deterministic: false, span: written[0].span }
    }

    /// The arguments on the left side of a rule of this function.
    fn arguments<'p>(&mut self, function: Symbol, left: &'p LeftSide) -> Vec<View<'p>> {
        match left {
            LeftSide::Prefix { arguments, .. } => View::all(arguments),
            LeftSide::Infix { chain, arguments, .. } => {
                let is_function = |item: &InfixItem<_>| matches!(item, InfixItem::Operator(name) if name.unqualified().is_some() && name.symbol == function);
                let at = chain.iter().position(is_function).expect("the function's name came from this chain");
                let operands = [self.chain_view(&chain[..at]), self.chain_view(&chain[at + 1..])];
                operands.into_iter().chain(View::all(arguments)).collect()
            }
            LeftSide::Pattern(_) => unreachable!("a pattern defines no function"),
        }
    }

    /// Leaves the names of the `where` in scope.
    pub(super) fn right_side(&mut self, patterns: Vec<Pattern>, right: &ast::RightSide, span: Span) -> Rule {
        let locals = self.local_declarations(&right.locals);
        if let ast::Body::Guarded(arms) = &right.body {
            self.admits(arms.len(), span);
        }
        let body = match &right.body {
            ast::Body::Plain(expr) => Body::Plain(self.expr(expr)),
            ast::Body::Guarded(arms) => {
                Body::Guarded(arms.iter().map(|arm| (self.expr(&arm.guard), self.expr(&arm.body))).collect())
            }
        };
        Rule { patterns, conditions: None, locals, body, span }
    }

    /// Leaves the declared names in scope.
    pub(super) fn local_declarations(&mut self, declarations: &[Declaration]) -> Vec<Group> {
        if declarations.is_empty() {
            return Vec::new();
        }
        let mut declared = Declared::default();
        for declaration in declarations {
            match declaration {
                Declaration::Rule(rule) => self.declare_rule(rule, &mut declared),
                Declaration::Free(names) => {
                    for &name in names {
                        let local = self.declare_name(name, &mut declared);
                        declared.bindings.push(Pending::Free(local));
                    }
                }
                Declaration::External(names) => {
                    self.report(Diagnostic::new(
                        Code::Declaration,
                        names[0].span,
                        "only a top-level function can be `external`",
                    ));
                }
                _ => {}
            }
        }
        self.attach_annotations(declarations, &declared);
        if let Some(&(first, _)) = declared.names.values().min_by_key(|(_, position)| position) {
            self.admits(declared.bindings.len(), self.session[first].span);
        }
        if self.pattern_variables == PatternVariables::Polymorphic {
            for pending in &declared.bindings {
                if let Pending::Function(local, rules) = pending {
                    self.arities.insert(*local, rules[0].left.argument_count());
                }
            }
        }
        let (block, mentions) = (self.blocks.len(), vec![Vec::new(); declared.bindings.len()]);
        self.blocks.push(Block { current: 0, mentions, placed_mentions: Vec::new() });
        self.owners.extend(declared.names.values().map(|&(local, binding)| (local, (block, binding))));
        let mut bindings = Vec::with_capacity(declared.bindings.len());
        for (index, pending) in declared.bindings.into_iter().enumerate() {
            self.blocks[block].current = index;
            bindings.push(match pending {
                Pending::Function(local, rules) => {
                    Binding::Function(local, self.function(self.session[local].name, local.into(), &rules))
                }
                Pending::Pattern(pattern, rule) => {
                    Binding::Pattern(pattern, self.scoped(|this| this.right_side(Vec::new(), &rule.right, rule.span)))
                }
                Pending::Free(local) => Binding::Free(local),
            });
        }
        for (local, _) in declared.names.values() {
            self.owners.remove(local);
        }
        let mut block = self.blocks.pop().expect("the block was pushed above");
        if self.pattern_variables == PatternVariables::Polymorphic {
            self.extract_functions(&mut bindings, &mut block);
        }
        groups(bindings, &block.mentions)
    }

    /// Declares a name for the binding that is added next.
    fn declare_name(&mut self, name: Ident, declared: &mut Declared<'_>) -> LocalId {
        let local = self.new_local(name);
        self.bring_into_scope(local);
        self.record_name(local, declared);
        local
    }

    fn record_name(&mut self, local: LocalId, declared: &mut Declared<'_>) {
        let name = Ident { symbol: self.session[local].name, span: self.session[local].span };
        if let Some((first, _)) = declared.names.insert(name.symbol, (local, declared.bindings.len())) {
            let note = "a local variable has one value; for a choice of values, join them with `?`";
            self.report(defined_twice(name, self.session[first].span).note(note));
        }
    }

    fn declare_rule<'d>(&mut self, rule: &'d ast::Rule, declared: &mut Declared<'d>) {
        let is_variable = matches!(&rule.left, LeftSide::Prefix { arguments, .. } if arguments.is_empty());
        let pending = match defined_name(rule, |name| self.is_constructor(name)) {
            Some(name) if is_variable => {
                let kind = PatternKind::Variable(self.declare_name(name, declared));
                Pending::Pattern(Pattern { kind, span: name.span }, rule)
            }
            Some(name) => match declared.names.get(&name.symbol).map(|&(_, at)| &mut declared.bindings[at]) {
                Some(Pending::Function(_, rules)) => return rules.push(rule),
                _ => Pending::Function(self.declare_name(name, declared), vec![rule]),
            },
            None => {
                let view = self.bound_pattern(&rule.left);
                let (pattern, mut variables) = (self.pattern(view, &mut Row::default()), Vec::new());
                pattern.variables(&mut variables);
                let mut seen = FxHashSet::default();
                variables.retain(|&local| seen.insert(self.session[local].name));
                for local in variables {
                    self.record_name(local, declared);
                }
                Pending::Pattern(pattern, rule)
            }
        };
        declared.bindings.push(pending);
    }

    fn bound_pattern<'p>(&mut self, left: &'p LeftSide) -> View<'p> {
        match left {
            LeftSide::Prefix { name, arguments } => {
                let span = arguments.last().map_or(name.span, |last| name.span.to(last.span));
                View::Apply((*name).into(), View::all(arguments), span)
            }
            LeftSide::Infix { chain, arguments, .. } => {
                if let Some(extra) = arguments.first() {
                    self.report(Diagnostic::new(
                        Code::Pattern,
                        extra.span,
                        "a pattern cannot be applied to an argument",
                    ));
                }
                self.chain_view(chain)
            }
            LeftSide::Pattern(pattern) => View::Written(pattern),
        }
    }

    /// Gives the locals of a block their fixities and signatures.
    fn attach_annotations(&mut self, declarations: &[Declaration], declared: &Declared<'_>) {
        let mut seen = FxHashSet::default();
        let mut subject = |this: &mut Self, name: &Ident, annotation: &'static str| {
            let found = declared.names.get(&name.symbol).copied();
            if let Some((local, _)) = found {
                this.session.record_declaration(name.span, local);
            }
            let fault = match found {
                None => format!("a {annotation}, but no definition beside it"),
                Some(_) if seen.insert((name.symbol, annotation)) => return found,
                Some(_) => format!("a second {annotation}"),
            };
            this.report(Diagnostic::new(Code::Declaration, name.span, format!("`{}` has {fault}", name.symbol)));
            None
        };
        for declaration in declarations {
            match declaration {
                Declaration::Fixity { fixity, operators } => {
                    for operator in operators {
                        if let Some((local, _)) = subject(self, operator, "fixity") {
                            self.session[local].fixity = *fixity;
                        }
                    }
                }
                Declaration::Signature { names, ty } => {
                    let Ok(scheme) = self.session.read_signature(self.module, ty).map(Rc::new) else { continue };
                    for name in names {
                        if let Some((local, binding)) = subject(self, name, "type signature") {
                            let is_function = matches!(declared.bindings[binding], Pending::Function(..));
                            self.attach_signature(local, is_function, &scheme);
                        }
                    }
                }
                _ => {}
            }
        }
    }

    fn attach_signature(&mut self, local: LocalId, is_function: bool, scheme: &Rc<Scheme>) {
        self.session[local].typing = match scheme.variables.first() {
            _ if is_function => Typing::Polymorphic(scheme.clone()),
            None => Typing::Monomorphic(scheme.body),
            Some(variable) => {
                let message = format!("the local variable `{}` cannot be polymorphic", self.session[local].name);
                let error = Diagnostic::new(Code::Signature, scheme.span, message)
                    .label(format!("`{variable}` stands for every type"));
                let unknown = scheme.variables.iter().find_map(|&one| self.session.unknown_type(self.module, one));
                return self.report(match unknown {
                    Some(note) => error.note(note),
                    None => error
                        .note("a type variable is never the one of an enclosing signature")
                        .help("leave the signature out, or give the definition an argument"),
                });
            }
        };
    }
}

/// Sorts the bindings of a block into recursive groups, given those that each mentions.
fn groups(bindings: Vec<Binding>, mentions: &[Vec<usize>]) -> Vec<Group> {
    let mut bindings: Vec<Option<Binding>> = bindings.into_iter().map(Some).collect();
    let group = |members: Vec<usize>| {
        let inside =
            |&member: &usize| mentions[member].iter().filter_map(|to| members.binary_search(to).ok()).collect();
        Group {
            is_recursive: graph::is_cyclic(&members, mentions),
            mentions: members.iter().map(inside).collect(),
            bindings: members.iter().filter_map(|&member| bindings[member].take()).collect(),
        }
    };
    graph::sorted_components(mentions).into_iter().map(group).collect()
}
