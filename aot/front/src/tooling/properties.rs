//! Finding the properties of a module, and writing a module that runs them.

use super::inputs::{Family, Obstacle, Writer};
use crate::Source;
use crate::declare::InstanceLookup;
use crate::entities::{ModuleId, TypeEntity, Typing, ValueEntity, ValueId, ValueRole};
use crate::modules::{Imported, Modules, Reported};
use crate::session::Session;
use crate::syntax::{Symbol, parse_module};
use crate::tree::{Body, Expr, ExprKind};
use crate::types::{Predicate, Scheme, Type};
use std::rc::Rc;

const IMPORTS: &str = "import Test.Prop\nimport Test.Prop.Inputs\nimport Test.Prop.Runner\n";

/// The longest chain of instances that is followed to see whether a constraint holds.
const DEEPEST_CONSTRAINT: u32 = 50;

/// Something to test. The runner takes a property's position among all as its first argument.
#[derive(Clone, Debug)]
pub struct Property {
    pub name: String,
    pub line: u32,
    /// Why it cannot be tested.
    pub obstacle: Option<String>,
}

enum Claim {
    Written,
    Action,
    /// `f <=> g`, with the less general of their types.
    Equivalent(ValueId, ValueId, Rc<Scheme>),
    /// The function has the values of its `'spec`.
    Specified(ValueId),
    /// Its results pass its `'post`.
    Postcondition(ValueId),
}

/// Defines a module whose `main` runs one property of the given module.
pub fn define_runner(
    session: &mut Session,
    modules: &mut Modules,
    module: ModuleId,
) -> Result<(ModuleId, Vec<Property>), Reported> {
    let (mut writer, mut properties, mut checks) = (Writer::new(module), Vec::new(), Vec::new());
    for (id, claim) in claims(session, module) {
        let shown = if let Claim::Specified(other) | Claim::Postcondition(other) = claim { other } else { id };
        let before = writer.clone();
        let check = write_check(session, &mut writer, id, claim).inspect_err(|_| writer = before);
        let span = session[shown].span;
        let line = session.sources.file(span).map_or(0, |file| file.line(span.start));
        properties.push(Property { name: session[shown].name.to_string(), line, obstacle: check.clone().err() });
        checks.push(check.unwrap_or("failed".into()));
    }
    let text = format!("{IMPORTS}{}main = runChosen\n  [ {}\n  ]\n", writer.text, checks.join("\n  , "));
    let source = Source { path: "<tests>".into(), bytes: text.into() };
    let mut runner = parse_module(&mut session.sources, source).map_err(|errors| session.report_all(errors))?;
    let declarations = std::mem::take(&mut runner.declarations);
    let importer = modules.define_own(session, Symbol::new("<tests>"), runner)?;
    let mut imports = std::mem::take(&mut session[importer].scope.imports);
    imports.push(Imported {
        module,
        qualifier: session[module].name,
        only_qualified: false,
        names: Rc::new(writer.names),
    });
    Ok((super::define(session, Default::default(), imports, declarations)?, properties))
}

pub(super) fn scheme_of(session: &mut Session, id: ValueId) -> Option<Rc<Scheme>> {
    if let Typing::Polymorphic(scheme) = session.typing_of(id) { Some(scheme) } else { None }
}

/// The function of the same module whose name has a suffix such as `'spec`.
fn companion(session: &Session, id: ValueId, suffix: &str) -> Option<ValueId> {
    match session[session[id].module].scope.own.values.get(&Symbol::new(&format!("{}'{suffix}", session[id].name))) {
        Some(&ValueEntity::Value(other)) => Some(other),
        _ => None,
    }
}

fn claims(session: &mut Session, module: ModuleId) -> Vec<(ValueId, Claim)> {
    let mut claims = Vec::new();
    for id in (0..session.values.len() as u32).map(ValueId) {
        let is_own = session[id].module == module && session[id].role == ValueRole::Function;
        let Some(scheme) = is_own.then(|| scheme_of(session, id)).flatten() else { continue };
        let (parameters, result) = session.types.uncurry(scheme.body);
        let result = session.types.head_constructor(result).map(|ty| &session[ty]);
        let result = result.filter(|ty| session[ty.module].name == "Test.Prop.Types").map(|ty| ty.name.as_str());
        claims.extend(match result {
            Some("Prop") => Some((id, equivalence(session, id).unwrap_or(Claim::Written))),
            Some("PropIO") if parameters.is_empty() => Some((id, Claim::Action)),
            _ => None,
        });
        claims.extend(companion(session, id, "spec").map(|other| (id, Claim::Specified(other))));
        claims.extend(companion(session, id, "post").map(|other| (id, Claim::Postcondition(other))));
    }
    claims
}

/// The function that an expression names, and the type written after it.
fn named(expr: &Expr) -> Option<(ValueId, Option<Rc<Scheme>>)> {
    match &expr.kind {
        ExprKind::Global(id, _) => Some((*id, None)),
        ExprKind::Typed(typed) => Some((named(&typed.expr)?.0, Some(typed.scheme.clone()))),
        _ => None,
    }
}

fn equivalence(session: &mut Session, id: ValueId) -> Option<Claim> {
    let function = session.definition_of(id).filter(|function| function.arity() == 0)?;
    let Body::Plain(Expr { kind: ExprKind::Apply(operator, operands, _), .. }) = &function.rules[0].body else {
        return None;
    };
    let (operator, [left, right]) = (&session[named(operator)?.0], &operands[..]) else { return None };
    if operator.name != "<=>" || session[operator.module].name != "Test.Prop" {
        return None;
    }
    let ((left, left_type), (right, right_type)) = (named(left)?, named(right)?);
    let schemes = [left_type.or_else(|| scheme_of(session, left))?, right_type.or_else(|| scheme_of(session, right))?];
    let generality = |scheme: &Rc<Scheme>| (scheme.variables.len(), std::cmp::Reverse(scheme.context.len()));
    Some(Claim::Equivalent(left, right, schemes.into_iter().min_by_key(generality)?))
}

fn holds(session: &mut Session, module: ModuleId, predicate: &Predicate, depth: u32) -> bool {
    let InstanceLookup::Found(instance, types) = session.find_instance(module, predicate) else { return false };
    let Some(types) = types.into_iter().collect::<Option<Vec<Type>>>() else { return true };
    depth < DEEPEST_CONSTRAINT
        && session[instance].context.clone().iter().all(|needed| {
            let needed = session.types.instantiate_predicate(needed, &types);
            holds(session, module, &needed, depth + 1)
        })
}

fn prelude_type(session: &Session, name: &str) -> TypeEntity {
    session[ModuleId::PRELUDE].scope.own.types[&Symbol::new(name)]
}

fn has_instance(session: &mut Session, module: ModuleId, class: &str, ty: Type) -> bool {
    let TypeEntity::Class(class) = prelude_type(session, class) else { return false };
    holds(session, module, &Predicate { class, arguments: vec![ty] }, 0)
}

/// A type with each variable replaced by the first of a few small types that meets its constraints.
fn ground_type(session: &mut Session, module: ModuleId, scheme: &Scheme) -> Result<Type, Obstacle> {
    let small = ["Ordering", "Int", "Float"].map(|name| prelude_type(session, name));
    let small: Vec<Type> = small
        .iter()
        .filter_map(|&entity| if let TypeEntity::Type(id) = entity { Some(session[id].ty) } else { None })
        .collect();
    let mut chosen = Vec::new();
    for (position, variable) in scheme.variables.iter().enumerate() {
        let fits = |&candidate: &Type| {
            scheme.context.iter().all(|predicate| {
                let applied = session.types.instantiate_predicate(predicate, &vec![candidate; scheme.variables.len()]);
                !session.types.generic_positions(&predicate.arguments).contains(&position)
                    || holds(session, module, &applied, 0)
            })
        };
        let obstacle = || format!("none of `Ordering`, `Int` and `Float` can stand for `{variable}`");
        chosen.push(small.iter().copied().find(fits).ok_or_else(obstacle)?);
    }
    Ok(session.types.instantiate(scheme.body, &chosen))
}

/// The levels of an argument, each input with its text.
fn described(session: &mut Session, writer: &mut Writer, ty: Type) -> Result<String, Obstacle> {
    if let Some((argument, result)) = session.types.as_function(ty) {
        return Ok(format!(
            "(tables {} {})",
            described(session, writer, argument)?,
            described(session, writer, result)?
        ));
    }
    let levels = writer.levels(session, ty, Family::Total)?;
    let describe = if has_instance(session, writer.module, "Show", ty) { "show" } else { "structure" };
    Ok(format!("(described {describe} ({levels} :: Levels {}))", writer.ty(session, ty)?))
}

fn write_check(session: &mut Session, writer: &mut Writer, id: ValueId, claim: Claim) -> Result<String, Obstacle> {
    let (subject, scheme) = match &claim {
        Claim::Equivalent(left, _, scheme) => (*left, scheme.clone()),
        _ => (id, scheme_of(session, id).ok_or("its type is not known")?),
    };
    let module = writer.module;
    let ty = ground_type(session, module, &scheme)?;
    let (parameters, result) = session.types.uncurry(ty);
    let each = |pattern: &str| {
        (0..parameters.len()).map(|position| pattern.replace('#', &position.to_string())).collect::<String>()
    };
    let (arguments, typed) = (each(" x#"), format!("({} :: {})", writer.value(subject), writer.ty(session, ty)?));
    let preconditions = ["pre", "spec'pre"].into_iter().filter_map(|suffix| companion(session, id, suffix));
    let precondition: String = preconditions.map(|pre| format!("{}{arguments} ==> ", writer.value(pre))).collect();
    let mut inputs = Vec::new();
    let property = match claim {
        Claim::Action => return Ok(format!("checkAction {typed}")),
        Claim::Written => format!("{typed}{arguments}"),
        Claim::Specified(_) if !["Eq", "Show"].iter().all(|class| has_instance(session, module, class, result)) => {
            return Err("its result needs instances of `Eq` and `Show`".into());
        }
        Claim::Specified(other) => format!("{precondition}{typed}{arguments} <~> {}{arguments}", writer.value(other)),
        Claim::Postcondition(other) => {
            format!("{precondition}always ({}{arguments} ({typed}{arguments}))", writer.value(other))
        }
        Claim::Equivalent(_, right, _) => {
            for &ty in parameters.iter().chain([&result]) {
                inputs.push(writer.levels(session, ty, Family::Partial)?);
            }
            format!("agreeOn result ({typed}{arguments}) ({}{arguments})", writer.value(right))
        }
    };
    let mut binders = each("\\(Partial text# x# _) -> ") + "\\result -> ";
    if inputs.is_empty() {
        binders = each("\\(text#, x#) -> ");
        inputs = parameters.iter().map(|&ty| described(session, writer, ty)).collect::<Result<_, _>>()?;
    }
    let inputs: String = inputs.iter().map(|levels| format!(" `with` {levels}")).collect();
    Ok(format!("checkProp (constant ({binders}({}[], {property})){inputs})", each("text# : ")))
}
