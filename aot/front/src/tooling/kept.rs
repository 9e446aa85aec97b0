//! Values that outlast their evaluation at the prompt: `it`, and the variables of `pattern <- action`.
//!
//! Each evaluation has a machine of its own, so a value is kept as the text of its answer. The input is checked once more to
//! find its type, but not run, and the text becomes the definition of a constant.

use super::printed::{self, Obstacle, Reader};
use super::{Entries, statement};
use crate::Diagnostic;
use crate::entities::{Definition, Typing, Value, ValueEntity, ValueRole};
use crate::modules::{Imported, Lookup, Reported};
use crate::session::Session;
use crate::syntax::ast::{self, Fixity, Ident, Literal};
use crate::syntax::{Span, Symbol, parse_goal};
use crate::tree::{Expr, Function, Goal, Rule};
use crate::types::{Node, Scheme, Type};
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// An expression or `pattern <- action`, with the text of its last answer.
#[derive(Debug)]
pub struct Kept {
    pub input: String,
    pub answer: String,
}

/// An input as a goal, with the name and the type of each value that it gives.
struct Checked {
    goal: Goal,
    values: Vec<(Symbol, Type)>,
    is_statement: bool,
}

fn check(session: &mut Session, entries: Entries, input: &str) -> Result<Checked, Reported> {
    let statement = statement::split(input);
    let parsed = match &statement {
        Some(parts) => statement::goal(&mut session.sources, parts),
        None => parse_goal(&mut session.sources, input).map(|goal| (goal, vec![Symbol::new("it")])),
    };
    let (goal, names) = parsed.map_err(|errors| session.report_all(errors))?;
    let (goal, ty) = session.infer_written_goal(entries.newest, &goal);
    session.no_errors_since(0)?;
    let is_action = session.types.head_constructor(ty) == Some(session.known().io);
    let ty = if is_action { session.types.arguments(ty)[0] } else { ty };
    let types = if statement.is_some() { session.types.arguments(ty).into_iter().skip(1).collect() } else { vec![ty] };
    Ok(Checked { goal, values: names.into_iter().zip(types).collect(), is_statement: statement.is_some() })
}

/// The goal of `pattern <- action`, unless a type shows that running it would be in vain.
pub fn check_action(session: &mut Session, entries: Entries, statement: &str) -> Result<Goal, Reported> {
    let Checked { goal, values, .. } = check(session, entries, statement)?;
    for (name, ty) in values {
        if let Some(obstacle) = obstacle_in(session, ty) {
            let error = Diagnostic::plain(&format!("`{name}` cannot be kept, since {obstacle}"));
            session.report(error.help("the action was not run; bind and use the value in one `do` block"));
        }
    }
    session.no_errors_since(0).map(|()| goal)
}

fn obstacle_in(session: &Session, ty: Type) -> Option<Obstacle> {
    let (mut pending, mut seen) = (vec![ty], FxHashSet::default());
    while let Some(ty) = pending.pop() {
        match session.types.node(ty) {
            _ if !seen.insert(ty) => {}
            Node::Apply(function, argument) => pending.extend([argument, function]),
            Node::Constructor(id) if let Some(obstacle) = printed::obstacle(session, id) => return Some(obstacle),
            _ => {}
        }
    }
    None
}

/// Adds an entry with the values of an input. Gives what it brings into scope, and a warning for each value that cannot be
/// kept. The name of such a value raises an error, so that no older one is taken for it.
pub fn keep(
    session: &mut Session,
    entries: &mut Entries,
    kept: &Kept,
) -> Result<(Vec<Imported>, Vec<Diagnostic>), Reported> {
    if statement::split(&kept.input).is_none() && has_own_it(session, *entries) {
        return Ok(Default::default());
    }
    let Checked { values, is_statement, .. } = check(session, *entries, &kept.input)?;
    let (answer, module) = (printed::parse(&kept.answer), entries.attempt(session, &[], Vec::new())?);
    let mut warnings = Vec::new();
    for (position, (name, ty)) in values.into_iter().enumerate() {
        let part = answer.as_ref().map_err(Obstacle::clone).map(|answer| match &answer.kind {
            ast::ExprKind::Tuple(parts) if is_statement => parts.get(position + 1).unwrap_or(answer),
            _ => answer,
        });
        let body = part.and_then(|part| Reader::new(session).value(part, ty)).unwrap_or_else(|obstacle| {
            let message = format!("`{name}` was not kept, since {obstacle}");
            warnings.push(Diagnostic::warning(Span::NONE, &message));
            raising(session, &message)
        });
        let rules = vec![Rule::plain(Vec::new(), body)];
        let function = Function {
            overloading: Default::default(),
            rules,
            default: None,
            is_deterministic: false,
            span: Span::NONE,
        };
        let typing = Typing::Polymorphic(Rc::new(generalize(session, ty)));
        let id = session.add(Value {
            name,
            module,
            span: Span::NONE,
            fixity: Fixity::DEFAULT,
            role: ValueRole::Supplied,
            is_deterministic: false,
            typing,
            definition: Definition::Checked(Rc::new(function)),
        });
        Rc::make_mut(&mut session[module].scope.own).values.insert(name, ValueEntity::Value(id));
    }
    Ok((entries.adopt(session, module, Vec::new()), warnings))
}

/// Whether the user has declared or imported an `it`, which then keeps its meaning.
fn has_own_it(session: &mut Session, entries: Entries) -> bool {
    match session.lookup_value(entries.newest, Ident { symbol: Symbol::new("it"), span: Span::NONE }.into()) {
        Lookup::Found(ValueEntity::Value(id)) => session[id].role != ValueRole::Supplied,
        lookup => matches!(lookup, Lookup::Ambiguous(..)),
    }
}

fn raising(session: &Session, message: &str) -> Expr {
    let text = printed::literal(Literal::String(message.chars().map(u32::from).collect()));
    printed::application(Expr::global(session.prelude_value("error"), Span::NONE), vec![text])
}

fn generalize(session: &mut Session, ty: Type) -> Scheme {
    let leaves = session.types.leaves(&[ty]);
    let variables = (0..leaves.len()).map(|position| Symbol::new(&Scheme::variable_name(position))).collect();
    let generics = session.types.generics(0..leaves.len());
    let body = session.types.replace(ty, &mut leaves.into_iter().zip(generics).collect());
    Scheme { variables, context: Vec::new(), body, span: Span::NONE }
}
