//! Turning the functions that a local pattern binds into local functions, which are polymorphic.
//!
//! # Note [Polymorphic pattern variables]
//! A local variable has one type, because it has one value: `let x = unknown` must not be both a `Bool` and an `Int`. But
//! in `let (n, same) = (0, id)`, one can see that `same` is a function that holds no choice and no free variable of its
//! own. Making it anew at each use changes nothing, so the binding may be read as
//!
//! ```text
//! (n, matched) = (0, \_ -> failed)
//! same x = let (_, part) = (failed, id) in matched `seq` part x
//! ```
//!
//! `matched` makes a call fail if the rest of the pattern does not match. The constructors around `id` keep it to the
//! types that their fields allow. A field that shares a type variable with another field stays where it is, since the
//! two bindings could not keep those types equal.
//!
//! PAKCS has no such rule, and generalizing can change what a number defaults to. So a definition is read in this way
//! only after the usual way has given a type error.

use super::{Block, Resolver};
use crate::entities::{ConstructorId, Definition, Typing, ValueId};
use crate::syntax::Span;
use crate::tree::{Binding, Body, Expr, ExprKind, Function, Group, LocalId, Notation, Pattern, PatternKind, Rule};

/// A function that has been taken out of a pattern binding.
struct Extracted {
    local: LocalId,
    /// The variable that took its place in the pattern.
    matched: LocalId,
    /// Where its value was written.
    span: Span,
    /// The variable that `pattern` binds to that value when it is matched with `value`.
    part: LocalId,
    pattern: Pattern,
    value: Expr,
}

impl Resolver<'_> {
    /// Adds a binding for each function that a pattern of the block binds, and brings the block's mentions up to date.
    pub(super) fn extract_functions(&mut self, bindings: &mut Vec<Binding>, block: &mut Block) {
        // Each is a new binding, with its name, the binding that it came from, and the place of its value.
        let mut moves = Vec::new();
        for source in 0..bindings.len() {
            let Binding::Pattern(pattern, Rule { locals, body: Body::Plain(value), .. }) = &mut bindings[source] else {
                continue;
            };
            if !locals.is_empty() || !matches!(pattern.kind, PatternKind::Constructor(..)) {
                continue;
            }
            for extracted in self.extract(pattern, value) {
                moves.push((bindings.len(), extracted.local, source, extracted.span));
                block.mentions.push(vec![source]);
                bindings.push(self.function_binding(extracted));
            }
        }
        if moves.is_empty() {
            return;
        }
        self.has_polymorphic_patterns = true;
        for mentions in &mut block.mentions[..bindings.len() - moves.len()] {
            mentions.clear();
        }
        for mention in &block.placed_mentions {
            let holds = |span: Span| span.start <= mention.span.start && mention.span.end <= span.end;
            let user = moves.iter().find(|&&(_, _, source, span)| source == mention.user && holds(span));
            let used = moves.iter().find(|&&(_, local, ..)| local == mention.local);
            let user = user.map_or(mention.user, |&(binding, ..)| binding);
            block.mentions[user].push(used.map_or(mention.used, |&(binding, ..)| binding));
        }
    }

    /// Takes the functions out of a pattern and of the value that it is matched with.
    fn extract(&mut self, pattern: &mut Pattern, value: &mut Expr) -> Vec<Extracted> {
        let span = value.span;
        match (&mut pattern.kind, &mut value.kind) {
            (PatternKind::Variable(local), _) => {
                let local = *local;
                let has_signature = !matches!(self.session[local].typing, Typing::Unknown);
                if has_signature || !self.is_function_value(value) {
                    return Vec::new();
                }
                let (matched, part) = (self.generated_local(span), self.generated_local(span));
                let stand_in = Rule::plain(vec![wildcard(span)], self.prelude_name("failed", span));
                let value = std::mem::replace(value, Expr { kind: ExprKind::Lambda(Box::new(stand_in)), span });
                pattern.kind = PatternKind::Variable(matched);
                self.arities.insert(local, 1);
                vec![Extracted { local, matched, span, part, pattern: variable(part, span), value }]
            }
            (PatternKind::Constructor(id, parts), ExprKind::Apply(head, fields, ..))
                if matches!(head.kind, ExprKind::Constructor(other) if other == *id) && parts.len() == fields.len() =>
            {
                let mut found = Vec::new();
                for (index, (part, field)) in parts.iter_mut().zip(fields).enumerate() {
                    if self.has_own_type_variables(*id, index) {
                        let inner = self.extract(part, field);
                        found.extend(inner.into_iter().map(|extracted| self.in_field(*id, index, extracted)));
                    }
                }
                found
            }
            _ => Vec::new(),
        }
    }

    /// Whether no other field of the constructor has a type variable of this one.
    fn has_own_type_variables(&mut self, id: ConstructorId, index: usize) -> bool {
        let mut others = self.session[id].fields.to_vec();
        let own = others.remove(index);
        let (own, others) =
            (self.session.types.generic_positions(&[own]), self.session.types.generic_positions(&others));
        !own.iter().any(|position| others.contains(position))
    }

    /// Puts the pattern and the value into one field of a constructor.
    fn in_field(&self, id: ConstructorId, index: usize, extracted: Extracted) -> Extracted {
        let (span, arity) = (extracted.span, self.session[id].arity);
        let mut parts: Vec<Pattern> = (0..arity).map(|_| wildcard(span)).collect();
        let mut fields: Vec<Expr> = (0..arity).map(|_| self.prelude_name("failed", span)).collect();
        parts[index] = extracted.pattern;
        fields[index] = extracted.value;
        let pattern = Pattern { kind: PatternKind::Constructor(id, parts), span };
        let value = Expr::apply(Expr { kind: ExprKind::Constructor(id), span }, fields, Notation::Prefix, span);
        Extracted { pattern, value, ..extracted }
    }

    fn function_binding(&mut self, Extracted { local, matched, span, part, pattern, value }: Extracted) -> Binding {
        let argument = self.generated_local(span);
        let call = Expr::apply(Expr::local(part, span), vec![Expr::local(argument, span)], Notation::Prefix, span);
        let operands = vec![Expr::local(matched, span), call];
        let body = Expr::apply(self.prelude_name("seq", span), operands, Notation::Prefix, span);
        let bindings = vec![Binding::Pattern(pattern, Rule::plain(Vec::new(), value))];
        let locals = vec![Group { is_recursive: false, bindings, mentions: vec![Vec::new()] }];
        let rules = vec![Rule { locals, ..Rule::plain(vec![variable(argument, span)], body) }];
        let function =
            Function { overloading: Default::default(), rules, default: None, is_deterministic: false, span };
        Binding::Function(local, function)
    }

    fn prelude_name(&self, name: &str, span: Span) -> Expr {
        Expr::global(self.session.prelude_value(name), span)
    }

    fn is_function_value(&mut self, expr: &Expr) -> bool {
        self.missing_arguments(expr) > 0
    }

    /// How many more arguments an expression takes before it does any work, or 0 if it may hold a choice or a variable.
    fn missing_arguments(&mut self, expr: &Expr) -> usize {
        match &expr.kind {
            ExprKind::Lambda(rule) => rule.patterns.len(),
            ExprKind::Local(local, _) => self.arities.get(local).copied().unwrap_or(0),
            ExprKind::Global(id, _) => self.arity(*id),
            ExprKind::Constructor(id) => self.session[*id].arity,
            ExprKind::Apply(function, arguments, ..) if arguments.iter().all(|argument| self.is_value(argument)) => {
                self.missing_arguments(function).saturating_sub(arguments.len())
            }
            ExprKind::RightSection(operator, operand) if self.is_value(operand) => {
                self.missing_arguments(operator).saturating_sub(1)
            }
            _ => 0,
        }
    }

    /// Whether an expression is made only of variables, literals, constructors and function values.
    fn is_value(&mut self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Local(..) | ExprKind::Literal(..) | ExprKind::Constructor(_) => true,
            ExprKind::List(parts) => parts.iter().all(|part| self.is_value(part)),
            ExprKind::Apply(head, parts, ..) if matches!(head.kind, ExprKind::Constructor(_)) => {
                parts.iter().all(|part| self.is_value(part))
            }
            _ => self.is_function_value(expr),
        }
    }

    /// The number of patterns in a function's rules. Where the program has none to show, as for a method or a function
    /// of the base library, it is the number of arguments in the type.
    fn arity(&mut self, id: ValueId) -> usize {
        let is_library = self.session[self.session[id].module].is_library;
        match &self.session[id].definition {
            Definition::Resolved { arity } if !is_library => *arity,
            Definition::Checked(function) if !is_library => function.arity(),
            _ => match self.session.typing_of(id) {
                Typing::Polymorphic(scheme) => self.session.types.uncurry(scheme.body).0.len(),
                _ => 0,
            },
        }
    }
}

fn wildcard(span: Span) -> Pattern {
    Pattern { kind: PatternKind::Wildcard, span }
}

fn variable(local: LocalId, span: Span) -> Pattern {
    Pattern { kind: PatternKind::Variable(local), span }
}
