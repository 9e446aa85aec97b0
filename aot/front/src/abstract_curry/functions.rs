//! Rules, and the declarations of `let` and `where`.

use super::{AbstractForm, Writer};
use crate::declare::defined_name;
use crate::shown::Printer;
use crate::syntax::Symbol;
use crate::syntax::ast::{Body, Declaration, Ident, InfixItem, LeftSide, QualifiedType, RightSide, Rule};
use rustc_hash::FxHashMap;

pub(super) type Signatures<'d> = FxHashMap<Symbol, &'d QualifiedType>;

enum Binding<'d> {
    Function(Ident, Vec<&'d Rule>),
    Pattern(&'d Rule),
    Free(&'d [Ident]),
}

/// Local declarations whose names are in scope.
pub(super) struct Block<'d> {
    bindings: Vec<Binding<'d>>,
    signatures: Signatures<'d>,
}

pub(super) fn signatures(declarations: &[Declaration]) -> Signatures<'_> {
    let mut signatures = Signatures::default();
    for declaration in declarations {
        if let Declaration::Signature { names, ty } = declaration {
            signatures.extend(names.iter().map(|name| (name.symbol, ty)));
        }
    }
    signatures
}

impl Writer<'_> {
    /// All of a `CFunc` after its name. One with no rules has the arity that is given.
    pub(super) fn function_fields<'r>(
        &mut self,
        name: Symbol,
        arity: usize,
        is_public: bool,
        write_type: impl FnOnce(&mut Self),
        rules: impl IntoIterator<Item = &'r Rule>,
    ) {
        let mut rules = rules.into_iter().peekable();
        self.shown.count(rules.peek().map_or(arity, |rule| rule.left.argument_count()));
        self.visibility(is_public);
        write_type(self);
        self.list(rules, |this, rule| this.rule(name, rule));
    }

    pub(super) fn visibility(&mut self, is_public: bool) {
        self.shown.constant(if is_public { "Public" } else { "Private" });
    }

    pub(super) fn function_type(&mut self, name: Ident, signatures: &Signatures<'_>) {
        match self.scheme_at(name.span).filter(|_| self.form == AbstractForm::Typed) {
            Some(scheme) => self.inferred(&scheme.context, scheme.body, &[]),
            None => self.signature(signatures.get(&name.symbol).copied()),
        }
    }

    fn rule(&mut self, function: Symbol, rule: &Rule) {
        self.scoped_term("CRule", |this| {
            this.bind_left_side(&rule.left);
            match &rule.left {
                LeftSide::Prefix { arguments, .. } => this.list(arguments, Self::pattern),
                LeftSide::Infix { chain, arguments } => {
                    let is_function = |item: &InfixItem<_>| matches!(item, InfixItem::Operator(name) if name.unqualified().is_some() && name.symbol == function);
                    let at = chain.iter().position(is_function).expect("the function's name came from this chain");
                    let further = Vec::from_iter(arguments.iter().cloned().map(InfixItem::Operand));
                    let all = [&chain[..at], &chain[at + 1..]].into_iter().chain(further.chunks(1));
                    this.list(all, Self::pattern_chain);
                }
                LeftSide::Pattern(_) => unreachable!("a pattern defines no function"),
            }
            this.right_side(&rule.right);
        });
    }

    pub(super) fn right_side(&mut self, right: &RightSide) {
        let constructor = if matches!(right.body, Body::Plain(_)) { "CSimpleRhs" } else { "CGuardedRhs" };
        self.scoped_term(constructor, |this| {
            let block = this.open_block(&right.locals);
            match &right.body {
                Body::Plain(expr) => this.expr(expr),
                Body::Guarded(arms) => this.list(arms, |this, arm| {
                    this.pair(|this| this.expr(&arm.guard), |this| this.expr(&arm.body));
                }),
            }
            this.block(block);
        });
    }

    /// Brings the declared names into scope.
    pub(super) fn open_block<'d>(&mut self, declarations: &'d [Declaration]) -> Block<'d> {
        let (mut bindings, mut positions) = (Vec::new(), FxHashMap::default());
        for declaration in declarations {
            match declaration {
                Declaration::Free(names) => {
                    names.iter().for_each(|name| self.bind_variable(name.symbol));
                    bindings.push(Binding::Free(names));
                }
                Declaration::Rule(rule) => match defined_name(rule, |name| self.is_constructor(name)) {
                    None => {
                        self.bind_left_side(&rule.left);
                        bindings.push(Binding::Pattern(rule));
                    }
                    Some(name) if rule.left.argument_count() == 0 => {
                        self.bind_variable(name.symbol);
                        bindings.push(Binding::Pattern(rule));
                    }
                    Some(name) => {
                        let position = *positions.entry(name.symbol).or_insert(bindings.len());
                        if let Some(Binding::Function(_, rules)) = bindings.get_mut(position) {
                            rules.push(rule);
                        } else {
                            self.bring_into_scope(name.symbol, None);
                            bindings.push(Binding::Function(name, vec![rule]));
                        }
                    }
                },
                _ => {}
            }
        }
        for declaration in declarations {
            if let Declaration::Fixity { fixity, operators } = declaration {
                for operator in operators {
                    self.inside.locals.entry(operator.symbol).and_modify(|local| local.fixity = *fixity);
                }
            }
        }
        Block { bindings, signatures: signatures(declarations) }
    }

    pub(super) fn block(&mut self, Block { bindings, signatures }: Block<'_>) {
        self.list(bindings, |this, binding| match binding {
            Binding::Free(names) => {
                this.term("CLocalVars", |this| this.list(names, |this, name| this.variable(name.symbol)));
            }
            Binding::Pattern(rule) => this.term("CLocalPat", |this| {
                match &rule.left {
                    LeftSide::Prefix { name, arguments } => this.applied_pattern((*name).into(), arguments),
                    LeftSide::Infix { chain, .. } => this.pattern_chain(chain),
                    LeftSide::Pattern(pattern) => this.pattern(pattern),
                }
                this.right_side(&rule.right);
            }),
            Binding::Function(name, rules) => this.term("CLocalFunc", |this| {
                this.term("CFunc", |this| {
                    this.qualified_name("", name.symbol.as_str());
                    this.function_fields(name.symbol, 0, false, |this| this.function_type(name, &signatures), rules);
                });
            }),
        });
    }
}
