//! The goal of a program that another one embeds: to answer a call of any function that it exports.

use crate::entities::{ModuleId, ValueId};
use crate::session::Session;
use crate::syntax::Span;
use crate::syntax::ast::Literal;
use crate::tree::{Expr, ExprKind, Goal, Notation, Pattern, PatternKind, Rule, Site};

impl Session {
    /// The goal has been checked.
    pub fn exporting_goal(&mut self, module: ModuleId, exported: &[(&str, ValueId)]) -> Goal {
        let rows = exported.iter().map(|&(name, id)| self.export_row(module, name, id)).collect();
        let answer = Expr::global(self.prelude_value("answerHost"), Span::NONE);
        let body = Expr::apply(answer, vec![generated(ExprKind::List(rows))], Notation::Prefix, Span::NONE);
        Goal { rule: Rule::plain(Vec::new(), body), variables: Vec::new() }
    }

    fn export_row(&mut self, module: ModuleId, name: &str, id: ValueId) -> Expr {
        let mut rule = Rule::plain(Vec::new(), Expr::global(id, self[id].span));
        let ty = self.check_export(module, &mut rule);
        let (parameters, result) = self.types.uncurry(ty);
        let is_action = self.types.head_constructor(result) == Some(self.known().io);
        rule.patterns.push(Pattern { kind: PatternKind::Wildcard, span: Span::NONE });
        let columns = [
            ExprKind::Literal(Literal::String(name.chars().map(u32::from).collect()), Site::default()),
            ExprKind::Literal(Literal::Int(parameters.len().into()), Site::default()),
            ExprKind::Constructor(self[self.known().bool].constructors[usize::from(is_action)]),
            ExprKind::Lambda(Box::new(rule)),
        ];
        let tuple = generated(ExprKind::Constructor(self.tuple_constructor(columns.len())));
        Expr::apply(tuple, columns.map(generated).into(), Notation::Tuple, Span::NONE)
    }
}

fn generated(kind: ExprKind) -> Expr {
    Expr { kind, span: Span::NONE }
}
