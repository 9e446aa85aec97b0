//! `pattern <- action` at the prompt, as a goal.

use crate::Diagnostic;
use crate::syntax::ast::{self, ExprKind, InfixItem, Pattern, PatternKind, Qualifier, Statement};
use crate::syntax::{SourceMap, Symbol, parse_goal};

/// The pattern and the action, if a text is such a statement. Blanks take the pattern's place, so that the layout stays.
pub(super) fn split(text: &str) -> Option<(&str, String)> {
    let is_symbol = |character: char| "~!@#$%^&*+-=<>?./|\\:".contains(character);
    let (pattern, action) = text.split_once("<-")?;
    let is_arrow = !pattern.ends_with(is_symbol) && !action.starts_with(is_symbol);
    parse_pattern(&mut SourceMap::default(), pattern).filter(|_| is_arrow)?;
    let blanks = pattern.replace(|character: char| !character.is_whitespace(), " ");
    Some((pattern, format!("{blanks}  {action}")))
}

fn parse_pattern(sources: &mut SourceMap, text: &str) -> Option<Pattern> {
    match parse_goal(sources, &format!("\\({}) -> ()", text.trim())).ok()?.body.kind {
        ExprKind::Lambda(mut patterns, _) if patterns.len() == 1 && !text.trim().is_empty() => patterns.pop(),
        _ => None,
    }
}

/// The goal `do pattern <- action; return ((), x, y)`, and the pattern's variables.
pub(super) fn goal(
    sources: &mut SourceMap,
    (pattern, action): &(&str, String),
) -> Result<(ast::Goal, Vec<Symbol>), Vec<Diagnostic>> {
    let mut names = Vec::new();
    if let Some(pattern) = parse_pattern(sources, pattern) {
        variables(&pattern, &mut names);
    }
    let ast::Goal { body: action, locals } = parse_goal(sources, action)?;
    let parts: String = names.iter().map(|name| format!(", ({name})")).collect();
    // The first statement says that the monad is `IO`.
    let block = format!("do Prelude.putStr \"\"\n   ({}) <- ()\n   Prelude.return ((){parts})", pattern.trim());
    let mut body = parse_goal(sources, &block)?.body;
    if let ExprKind::Do(statements, _) = &mut body.kind
        && let Some(Statement::Bind(_, source)) = statements.last_mut()
    {
        let span = action.span;
        let kind = if locals.is_empty() { action.kind } else { ExprKind::Let(locals, Box::new(action)) };
        *source = ast::Expr { kind, span };
    }
    Ok((ast::Goal { body, locals: Vec::new() }, names))
}

pub(super) fn is_variable(name: Symbol) -> bool {
    name.as_str().starts_with(|first: char| first == '_' || (first.is_alphabetic() && !first.is_uppercase()))
}

fn variables(pattern: &Pattern, found: &mut Vec<Symbol>) {
    match &pattern.kind {
        PatternKind::Wildcard | PatternKind::Literal(_) => {}
        PatternKind::Apply(name, parts) if parts.is_empty() => {
            if name.qualifier == Qualifier::None && is_variable(name.symbol) {
                found.push(name.symbol);
            }
        }
        PatternKind::Apply(_, parts) | PatternKind::Tuple(parts) | PatternKind::List(parts) => {
            parts.iter().for_each(|part| variables(part, found));
        }
        PatternKind::Infix(items) => {
            for item in items {
                if let InfixItem::Operand(part) = item {
                    variables(part, found);
                }
            }
        }
        PatternKind::Record(_, fields) => fields.iter().for_each(|field| variables(&field.value, found)),
        PatternKind::As(name, inner) => {
            found.push(name.symbol);
            variables(inner, found);
        }
        PatternKind::Parenthesized(inner) | PatternKind::Lazy(inner) => variables(inner, found),
    }
}
