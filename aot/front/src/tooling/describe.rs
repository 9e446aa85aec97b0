//! Questions about what is in scope.

use super::Entries;
use crate::documentation::CommentReader;
use crate::entities::{ClassId, ModuleId, Shape, Synonym, TypeEntity, TypeId, Typing, ValueEntity, ValueRole};
use crate::modules::{Imported, Interface, Lookup, Modules, Reported, base};
use crate::session::Session;
use crate::syntax::ast::{self, Declaration, ExprKind, Fixity, Ident, Name};
use crate::syntax::{Span, Symbol, parse_goal};
use crate::types::TypePrinter;
use crate::{Code, Diagnostic};

/// A question at the prompt. Its answer is a list of lines.
#[derive(Clone, Debug)]
pub enum Query {
    /// The type of an expression.
    Type(String),
    /// The declaration of a name, and where it is.
    Info(String),
    /// The type and the documentation comment of a name.
    Doc(String),
    /// What a module exports, or with no name, what the file declares.
    Browse(Option<String>),
}

pub fn answer(
    session: &mut Session,
    modules: &mut Modules,
    entries: Entries,
    query: &Query,
) -> Result<Vec<String>, Reported> {
    match query {
        Query::Type(text) => Ok(vec![format!("{} :: {}", text.trim(), type_of(session, entries, text)?)]),
        Query::Info(text) => info(session, entries.newest, text.trim()),
        Query::Doc(text) => documentation(session, entries.newest, text.trim()),
        Query::Browse(None) => Ok(browse(session, &session[entries.file].scope.own.clone())),
        Query::Browse(Some(name)) => {
            let module = Ident { symbol: Symbol::new(name), span: Span::NONE };
            let import =
                ast::Import { module, qualified: true, alias: None, list: ast::ImportList::All, span: Span::NONE };
            let importer = ast::Module { imports: vec![import], ..ast::Module::default() };
            let importer = modules.define(session, Symbol::new("<prompt>"), importer)?;
            let names = session[importer].scope.imports.last().map(|import| import.names.clone()).unwrap_or_default();
            Ok(browse(session, &names))
        }
    }
}

/// The ways to write what some imports bring.
pub fn names(imports: &[Imported]) -> Vec<String> {
    let mut names = Vec::new();
    for import in imports {
        for name in import.names.values.keys().chain(import.names.types.keys()) {
            names.extend((!import.only_qualified).then(|| name.to_string()));
            names.extend((import.qualifier != super::NAME).then(|| format!("{}.{name}", import.qualifier)));
        }
    }
    names
}

pub fn prefix(name: Symbol) -> String {
    if name.is_operator() { format!("({name})") } else { name.to_string() }
}

fn type_of(session: &mut Session, entries: Entries, text: &str) -> Result<String, Reported> {
    let ast::Goal { body, locals } =
        parse_goal(&mut session.sources, text).map_err(|errors| session.report_all(errors))?;
    if let (ExprKind::Name(name), []) = (&body.kind, &locals[..])
        && let Lookup::Found(entity) = session.lookup_value(entries.newest, *name)
    {
        return Ok(declared_type(session, entity));
    }
    let (name, span) = (Ident { symbol: Symbol::new("the expression"), span: body.span }, body.span);
    let left = ast::LeftSide::Prefix { name, arguments: Vec::new() };
    let rule = ast::Rule { left, right: ast::RightSide { body: ast::Body::Plain(body), locals }, span };
    let holder = entries.attempt(session, &[], vec![Declaration::Rule(rule)])?;
    Ok(declared_type(session, session[holder].scope.own.values[&name.symbol]))
}

pub fn declared_type(session: &mut Session, entity: ValueEntity) -> String {
    match entity {
        ValueEntity::Constructor(id) => {
            let ty = session.types.functions(&session[id].fields.clone(), session[id].result);
            TypePrinter::with_generics(session, &session[session[id].owner].parameters).show(ty)
        }
        ValueEntity::Value(id) => match session.typing_of(id) {
            Typing::Polymorphic(scheme) => TypePrinter::scheme(session, &scheme),
            Typing::Monomorphic(ty) => TypePrinter::new(session, &[ty]).show(ty),
            _ => "_".into(),
        },
    }
}

fn signature(session: &mut Session, name: Symbol, entity: ValueEntity) -> String {
    format!("{} :: {}", prefix(name), declared_type(session, entity))
}

fn parse_name(session: &mut Session, text: &str) -> Result<Name, Reported> {
    let parenthesized = if Symbol::new(text).is_operator() { format!("({text})") } else { text.into() };
    let goal = parse_goal(&mut session.sources, &parenthesized).map_err(|errors| session.report_all(errors))?;
    let ExprKind::Name(name) = goal.body.kind else {
        return Err(session.report_all(vec![Diagnostic::new(Code::Syntax, goal.body.span, "this is not a name")]));
    };
    Ok(name)
}

fn info(session: &mut Session, module: ModuleId, text: &str) -> Result<Vec<String>, Reported> {
    let (name, mut lines) = (parse_name(session, text)?, Vec::new());
    if let Lookup::Found(entity) | Lookup::Ambiguous(entity, _) = session.lookup_type(module, name) {
        lines.push(origin(session, session.origin_of_type(entity)));
        lines.extend(declaration(session, entity));
        lines.extend(instances(session, entity));
    }
    if let Lookup::Found(entity) | Lookup::Ambiguous(entity, _) = session.lookup_value(module, name) {
        lines.push(origin(session, session.origin_of_value(entity)));
        lines.extend(fixity_declaration(name.symbol, session.fixity(entity)));
        lines.push(signature(session, name.symbol, entity));
    }
    unless_unknown(session, module, name, lines)
}

fn documentation(session: &mut Session, module: ModuleId, text: &str) -> Result<Vec<String>, Reported> {
    let (name, mut lines, mut comments) = (parse_name(session, text)?, Vec::new(), CommentReader::default());
    let indented =
        |comment: String| Vec::from_iter(comment.lines().map(|line| format!("  {line}").trim_end().to_owned()));
    if let Lookup::Found(entity) | Lookup::Ambiguous(entity, _) = session.lookup_type(module, name) {
        let parameters = match entity {
            TypeEntity::Type(id) => &session[id].parameters,
            TypeEntity::Class(id) => &session[id].parameters,
        };
        let head = parameters.iter().fold(name.symbol.to_string(), |head, parameter| format!("{head} {parameter}"));
        lines.push(match entity {
            TypeEntity::Type(id) if matches!(session[id].shape, Shape::Synonym(_)) => type_declaration(session, id),
            TypeEntity::Type(id) if session[id].is_newtype() => format!("newtype {head}"),
            TypeEntity::Type(_) => format!("data {head}"),
            TypeEntity::Class(_) => format!("class {head}"),
        });
        lines.extend(indented(comments.of_type(session, entity)));
    }
    if let Lookup::Found(entity) | Lookup::Ambiguous(entity, _) = session.lookup_value(module, name) {
        lines.push(signature(session, name.symbol, entity));
        let comment = comments.of_value(session, entity);
        lines.extend(indented(match entity {
            // The comment of its type is all that there is, unless that has just been shown.
            ValueEntity::Constructor(id) if comment.is_empty() && lines.len() == 1 => {
                comments.of_type(session, TypeEntity::Type(session[id].owner))
            }
            _ => comment,
        }));
    }
    unless_unknown(session, module, name, lines)
}

/// The lines about a name, of which there are none if it is not in scope.
fn unless_unknown(
    session: &mut Session,
    module: ModuleId,
    name: Name,
    lines: Vec<String>,
) -> Result<Vec<String>, Reported> {
    if lines.is_empty() {
        let error = Diagnostic::new(Code::UnknownName, name.span, format!("`{name}` is not in scope"));
        return Err(session.report_all(vec![error.advise(session.advice_on_value(module, name, std::iter::empty()))]));
    }
    Ok(lines)
}

fn origin(session: &Session, (module, span): (ModuleId, Span)) -> String {
    match session.sources.file(span).filter(|_| !session[module].is_library) {
        Some(file) => format!("-- defined at {}:{}", file.path(), file.line(span.start)),
        None => format!("-- defined in {}", session[module].name),
    }
}

pub fn fixity_declaration(name: Symbol, fixity: Fixity) -> Option<String> {
    let keyword = fixity.associativity.keyword();
    let quote = if name.is_operator() { "" } else { "`" };
    (fixity != Fixity::DEFAULT).then(|| format!("{keyword} {} {quote}{name}{quote}", fixity.precedence))
}

pub fn declaration(session: &mut Session, entity: TypeEntity) -> Vec<String> {
    match entity {
        TypeEntity::Type(id) => vec![type_declaration(session, id)],
        TypeEntity::Class(id) => {
            let class = &session[id];
            let context = TypePrinter::with_generics(session, &class.parameters).context(&class.superclasses);
            let parameters: String = class.parameters.iter().map(|parameter| format!(" {parameter}")).collect();
            let head = format!("class {context}{}{parameters}", class.name);
            let (owner, mut methods) = (&session[class.module], session.members(entity));
            let is_offered =
                |name: &Symbol| owner.exports.values.contains_key(name) && !base::is_internal(owner.name.as_str());
            methods.retain(|(name, _)| !owner.is_library || is_offered(name));
            let mut lines = vec![if methods.is_empty() { head } else { head + " where" }];
            for (name, method) in methods {
                lines.push(format!("  {}", signature(session, name, method)));
            }
            lines
        }
    }
}

fn type_declaration(session: &Session, id: TypeId) -> String {
    let info = &session[id];
    let head: Vec<&str> = [info.name].iter().chain(&info.parameters).map(|name| name.as_str()).collect();
    let mut printer = TypePrinter::with_generics(session, &info.parameters);
    match &info.shape {
        Shape::Synonym(Synonym::Expanded { body, .. }) => format!("type {} = {}", head.join(" "), printer.show(*body)),
        Shape::Synonym(Synonym::Written(written)) => session.sources.text(written.span).into(),
        Shape::Data(data) if id != session.known().io => session.sources.text(data.span).into(),
        _ => format!("external data {}", head.join(" ")),
    }
}

fn instances(session: &Session, entity: TypeEntity) -> Vec<String> {
    let mut lines = Vec::new();
    for class in (0..session.classes.len() as u32).map(ClassId) {
        for instance in session.instances_of(class).into_iter().map(|id| &session[id]) {
            let concerns = |&ty| session.types.head_constructor(ty).map(TypeEntity::Type) == Some(entity);
            if entity == TypeEntity::Class(class) || instance.head.arguments.iter().any(concerns) {
                let mut printer = TypePrinter::with_generics(session, &instance.variables);
                lines.push(format!(
                    "instance {}{}",
                    printer.context(&instance.context),
                    printer.predicate(&instance.head)
                ));
            }
        }
    }
    lines
}

/// Types and classes, and then functions, each in the order of their declarations.
fn browse(session: &mut Session, names: &Interface) -> Vec<String> {
    let mut types: Vec<TypeEntity> = names.types.values().copied().collect();
    types.sort_by_key(|&entity| session.origin_of_type(entity));
    let mut values: Vec<(Symbol, ValueEntity)> = names.values.iter().map(|(&name, &entity)| (name, entity)).collect();
    values.retain(
        |&(_, entity)| matches!(entity, ValueEntity::Value(id) if !matches!(session[id].role, ValueRole::Method(..))),
    );
    values.sort_by_key(|&(_, entity)| session.origin_of_value(entity));
    let mut lines: Vec<String> = types.into_iter().flat_map(|entity| declaration(session, entity)).collect();
    lines.extend(values.into_iter().map(|(name, entity)| signature(session, name, entity)));
    lines
}
