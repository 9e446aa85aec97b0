//! Record construction and update, which become plain applications and cases.

use super::Resolver;
use crate::entities::{ConstructorId, ValueEntity, ValueId, ValueRole};
use crate::gaps::unusable;
use crate::modules::{Lookup, closest};
use crate::syntax::Span;
use crate::syntax::ast::{self, Field, Name};
use crate::tree::{Binding, Expr, ExprKind, Group, Notation, Pattern, PatternKind, Rule};
use crate::{Code, Diagnostic};
use rustc_hash::{FxHashMap, FxHashSet};

impl Resolver<'_> {
    pub(super) fn record(&mut self, subject: &ast::Expr, fields: &[Field<ast::Expr>], span: Span) -> Expr {
        let values = fields.iter().map(|field| self.expr(&field.value)).collect();
        match subject.kind {
            ast::ExprKind::Name(name) if self.local(name).is_none() && self.is_constructor(name) => {
                self.construction(name, fields, values, span)
            }
            _ => {
                let subject = self.expr(subject);
                self.update(subject, fields, values, span).unwrap_or(Expr { kind: ExprKind::Error, span })
            }
        }
    }

    /// The constructor of a record, and the position of each field that is named.
    pub(super) fn record_layout<T>(&mut self, name: Name, fields: &[Field<T>]) -> Option<(ConstructorId, Vec<usize>)> {
        let ValueEntity::Constructor(constructor) = self.global(name, false)? else {
            self.report(Diagnostic::new(Code::Record, name.span, format!("`{name}` is not a constructor")));
            return None;
        };
        let labels = self.session[constructor].labels.clone();
        let positions: FxHashMap<_, _> =
            labels.iter().enumerate().map(|(at, &id)| (self.session[id].name, at)).collect();
        let position = |Field { label, .. }: &Field<T>| {
            let Some(&position) = positions.get(&label.symbol) else {
                let error =
                    Diagnostic::new(Code::UnknownMember, label.span, format!("`{name}` has no field `{label}`"));
                let names: Vec<String> =
                    labels.iter().take(20).map(|&id| format!("`{}`", self.session[id].name)).collect();
                self.report(match closest(label.symbol, positions.keys().copied()) {
                    None if !names.is_empty() => error.note(format!("its fields are {}", names.join(", "))),
                    similar => error.did_you_mean(similar),
                });
                return None;
            };
            self.session.record_use(label.span, labels[position]);
            if !self.session.is_visible(self.module, label.symbol, ValueEntity::Value(labels[position])) {
                match self.session.may_be_lost(self.module, *label) {
                    true => self.report(unusable(*label)),
                    false => self.report_unknown(*label, false),
                }
            }
            Some(position)
        };
        let found: Vec<Option<usize>> = fields.iter().map(position).collect();
        self.check_distinct(fields);
        Some((constructor, found.into_iter().collect::<Option<_>>()?))
    }

    fn check_distinct<T>(&mut self, fields: &[Field<T>]) {
        let mut seen = FxHashSet::default();
        for Field { label, .. } in fields.iter().filter(|field| !seen.insert(field.label.symbol)) {
            self.report(Diagnostic::new(Code::Record, label.span, format!("the field `{label}` is given twice")));
        }
    }

    pub(super) fn construction<T>(&mut self, name: Name, fields: &[Field<T>], values: Vec<Expr>, span: Span) -> Expr {
        let Some((constructor, positions)) = self.record_layout(name, fields) else {
            return Expr { kind: ExprKind::Error, span };
        };
        let info = &self.session[constructor];
        let omitted = |position| Expr { kind: ExprKind::Unknown(info.labels.get(position).copied()), span };
        let mut ordered: Vec<Expr> = (0..info.arity).map(omitted).collect();
        positions.into_iter().zip(values).for_each(|(position, value)| ordered[position] = value);
        Expr::apply(Expr { kind: ExprKind::Constructor(constructor), span: name.span }, ordered, Notation::Record, span)
    }

    fn label(&mut self, name: Name) -> Option<ValueId> {
        let is_missing = matches!(self.session.lookup_value(self.module, name), Lookup::Missing);
        if is_missing && !self.session.may_be_lost(self.module, name) {
            let error =
                Diagnostic::new(Code::UnknownName, name.span, format!("no record in scope has a field `{name}`"));
            self.report(error.advise(self.session.advice_on_value(self.module, name, [].into_iter())));
            return None;
        }
        match self.global(name, false)? {
            ValueEntity::Value(id) if matches!(self.session[id].role, ValueRole::Field(_)) => return Some(id),
            _ => self.report(Diagnostic::new(Code::Record, name.span, format!("`{name}` is not a field of a record"))),
        }
        None
    }

    /// `subject { b = v }` is `fcase subject of C a _ -> C a v`, with an alternative for each constructor that fits.
    fn update(&mut self, subject: Expr, fields: &[Field<ast::Expr>], values: Vec<Expr>, span: Span) -> Option<Expr> {
        if matches!(subject.kind, ExprKind::Error) {
            return None;
        }
        self.check_distinct(fields);
        let labels: Vec<Option<ValueId>> = fields.iter().map(|field| self.label(field.label)).collect();
        let labels: Vec<ValueId> = labels.into_iter().collect::<Option<_>>()?;
        let Some(ValueRole::Field(owner)) = labels.first().map(|&first| self.session[first].role) else {
            self.report(Diagnostic::new(Code::Record, span, "a record update needs at least one field"));
            return None;
        };
        let mut constructors = self.session[owner].constructors.clone();
        constructors.retain(|&id| labels.iter().all(|label| self.session[id].labels.contains(label)));
        let mut groups = Vec::new();
        let alternatives = match constructors[..] {
            [] => {
                self.report(Diagnostic::new(Code::Record, span, "no constructor has all of these fields"));
                return None;
            }
            [only] => vec![self.updating_alternative(only, &labels, values, subject.span, span)],
            _ => {
                let shared: Vec<_> =
                    values.iter().map(|value| (self.generated_local(value.span), value.span)).collect();
                for (&(local, span), value) in shared.iter().zip(values) {
                    let pattern = Pattern { kind: PatternKind::Variable(local), span };
                    let bindings = vec![Binding::Pattern(pattern, Rule::plain(Vec::new(), value))];
                    groups.push(Group { is_recursive: false, bindings, mentions: vec![Vec::new()] });
                }
                let values = || shared.iter().map(|&(local, span)| Expr::local(local, span)).collect();
                constructors
                    .iter()
                    .map(|&id| self.updating_alternative(id, &labels, values(), subject.span, span))
                    .collect()
            }
        };
        let case = Expr { kind: ExprKind::Case { flexible: true, scrutinee: Box::new(subject), alternatives }, span };
        Some(if groups.is_empty() { case } else { Expr { kind: ExprKind::Let(groups, Box::new(case)), span } })
    }

    fn updating_alternative(
        &mut self,
        id: ConstructorId,
        labels: &[ValueId],
        values: Vec<Expr>,
        subject: Span,
        span: Span,
    ) -> Rule {
        let mut values: FxHashMap<ValueId, Expr> = labels.iter().copied().zip(values).collect();
        let (mut patterns, mut arguments) = (Vec::new(), Vec::new());
        for label in self.session[id].labels.clone() {
            let (kind, argument) = match values.remove(&label) {
                Some(value) => (PatternKind::Wildcard, value),
                None => {
                    let kept = self.generated_local(span);
                    (PatternKind::Variable(kept), Expr::local(kept, span))
                }
            };
            patterns.push(Pattern { kind, span });
            arguments.push(argument);
        }
        let body = Expr::apply(Expr { kind: ExprKind::Constructor(id), span }, arguments, Notation::Update, span);
        Rule::plain(vec![Pattern { kind: PatternKind::Constructor(id, patterns), span: subject }], body)
    }
}
