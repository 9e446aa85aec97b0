//! What a module claims: its properties, its contracts and its `DET` signatures.

use crate::entities::{Definition, ModuleId, ValueEntity, ValueId, ValueRole};
use crate::modules::Lookup;
use crate::session::Session;
use crate::syntax::ast::Ident;
use crate::syntax::{Span, Symbol};
use crate::tree::{Body, Expr, ExprKind};
use crate::types::Scheme;
use std::rc::Rc;

/// What the function that makes a claim says.
pub enum Claim {
    Written,
    Action,
    /// `f <=> g`, with the less general of their types.
    Equivalent(ValueId, ValueId, Rc<Scheme>),
    /// It is the `'spec` of this function, with the less general of their types.
    Specification(ValueId, Rc<Scheme>),
    /// It is the `'post` of this function.
    Postcondition(ValueId),
    /// It is a `'spec` or a `'post` for this name, which is not in scope.
    Stray(String),
    Deterministic,
}

/// The function that a name means in a module. Its own comes before one that it imports.
pub fn function_named(session: &mut Session, module: ModuleId, name: &str) -> Option<ValueId> {
    let symbol = Symbol::new(name);
    let own = session[module].scope.own.values.get(&symbol).copied();
    let imported = || match session.lookup_value(module, Ident { symbol, span: Span::NONE }.into()) {
        Lookup::Found(entity) => Some(entity),
        _ => None,
    };
    match own.or_else(imported) {
        Some(ValueEntity::Value(id)) => Some(id),
        _ => None,
    }
}

/// In the name of a contract, an operator is `op_x` and the codes of its characters in hexadecimal.
pub fn contract_stem(name: Symbol) -> String {
    if !name.is_operator() {
        return name.to_string();
    }
    name.as_str().bytes().fold("op_x".into(), |stem, byte| format!("{stem}{byte:02X}"))
}

fn operator_of(stem: &str) -> Option<String> {
    let digits = stem.strip_prefix("op_x")?;
    let character = |start| u8::from_str_radix(digits.get(start..start + 2)?, 16).ok().map(char::from);
    (0..digits.len()).step_by(2).map(character).collect()
}

/// A contract of a function, such as its `'pre`, from the module under test or else from the function's own.
pub fn companion(session: &Session, module: ModuleId, id: ValueId, suffix: &str) -> Option<ValueId> {
    let name = Symbol::new(&format!("{}'{suffix}", contract_stem(session[id].name)));
    [module, session[id].module].into_iter().find_map(|module| match session[module].scope.own.values.get(&name) {
        Some(&ValueEntity::Value(other)) => Some(other),
        _ => None,
    })
}

/// The name of a function's result type, if that is one of `Test.Prop`.
pub fn property_type(session: &Session, scheme: &Scheme) -> Option<&'static str> {
    let result = &session[session.types.head_constructor(session.types.uncurry(scheme.body).1)?];
    (session[result.module].name == "Test.Prop.Types").then(|| result.name.as_str())
}

pub fn claims(session: &mut Session, module: ModuleId) -> Vec<(ValueId, Claim)> {
    let mut claims = Vec::new();
    for id in session[module].declared.values() {
        let is_function = session[id].role == ValueRole::Function;
        let Some(scheme) = is_function.then(|| session.scheme_of(id)).flatten() else { continue };
        let (parameters, _) = session.types.uncurry(scheme.body);
        let claim = match property_type(session, &scheme) {
            Some("Prop") => Some(equivalence(session, id).unwrap_or(Claim::Written)),
            Some("PropIO") if parameters.is_empty() => Some(Claim::Action),
            _ => contract(session, id, scheme),
        };
        claims.extend(claim.map(|claim| (id, claim)));
        if session[id].is_deterministic {
            claims.push((id, Claim::Deterministic));
        }
    }
    claims
}

fn contract(session: &mut Session, id: ValueId, scheme: Rc<Scheme>) -> Option<Claim> {
    let (name, module) = (session[id].name, session[id].module);
    let (stem, suffix) = name.as_str().rsplit_once('\'').filter(|(_, suffix)| ["spec", "post"].contains(suffix))?;
    let Some(subject) =
        function_named(session, module, stem).or_else(|| function_named(session, module, &operator_of(stem)?))
    else {
        return Some(Claim::Stray(stem.into()));
    };
    Some(match suffix {
        "spec" => Claim::Specification(subject, less_general(session.scheme_of(subject)?, scheme)),
        _ => Claim::Postcondition(subject),
    })
}

fn less_general(left: Rc<Scheme>, right: Rc<Scheme>) -> Rc<Scheme> {
    std::cmp::min_by_key(left, right, |scheme| (scheme.variables.len(), std::cmp::Reverse(scheme.context.len())))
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
    let function = session.definition_of(id).filter(|function| function.arity() == 0 && function.rules.len() == 1)?;
    let Body::Plain(Expr { kind: ExprKind::Apply(operator, operands, ..), .. }) = &function.rules[0].body else {
        return None;
    };
    let (operator, [left, right]) = (&session[named(operator)?.0], &operands[..]) else { return None };
    if operator.name != "<=>" || !["Test.Prop", "Test.EasyCheck"].contains(&session[operator.module].name.as_str()) {
        return None;
    }
    let ((left, left_type), (right, right_type)) = (named(left)?, named(right)?);
    let left_type = left_type.or_else(|| session.scheme_of(left))?;
    Some(Claim::Equivalent(left, right, less_general(left_type, right_type.or_else(|| session.scheme_of(right))?)))
}

/// Sets whether `DET` cuts the rules of these functions down to one value. Gives those for which that is a change.
pub fn set_deterministic(session: &mut Session, functions: impl Iterator<Item = ValueId>, is_so: bool) -> Vec<ValueId> {
    let changes = |&id: &ValueId| match &mut session[id].definition {
        Definition::Checked(function) if function.is_deterministic != is_so => {
            Rc::get_mut(function).expect("only lowering holds a definition").is_deterministic = is_so;
            true
        }
        _ => false,
    };
    functions.filter(changes).collect()
}
