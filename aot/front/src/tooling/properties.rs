//! Writing a module that runs the properties of another.

use super::claims::{Claim, claims, companion};
use super::inputs::{Family, Obstacle, Writer};
use crate::declare::InstanceLookup;
use crate::entities::{ModuleId, TypeEntity, ValueId};
use crate::modules::{Imported, Modules, Reported};
use crate::session::Session;
use crate::syntax::{Symbol, parse_module};
use crate::types::{Predicate, Scheme, Type};
use crate::{Loader, Source};
use std::rc::Rc;
use std::sync::Arc;

const IMPORTS: [&str; 7] = [
    "Test.Prop",
    "Test.Prop.Equivalence",
    "Test.Prop.Inputs",
    "Test.Prop.Journal",
    "Test.Prop.Parts",
    "Test.Prop.Runner",
    "Test.Prop.Sketches",
];

/// The longest chain of instances that is followed to see whether a constraint holds.
const DEEPEST_CONSTRAINT: u32 = 50;

/// Something to test. The runner takes a property's position among all as its first argument.
#[derive(Clone, Debug)]
pub struct Property {
    pub name: String,
    pub line: u32,
    /// Why it cannot be tested.
    pub obstacle: Option<String>,
    /// Whether it is a `PropIO`.
    pub is_action: bool,
    /// Whether it is a `'spec` or a `'post`.
    pub is_contract: bool,
    /// Whether it is a `DET` signature. Only a runner that ignores `DET` can refute it.
    pub is_determinism: bool,
}

/// How to turn claims into tests. The fields are those of [`crate::Goal::Properties`].
pub struct Plan {
    pub default_type: String,
    pub is_ground: bool,
}

/// Leaves `Test.Prop` and its parts to the base library. The package `easycheck` has copies that only raise errors.
pub struct ForTests<'a>(pub &'a mut dyn Loader);

impl Loader for ForTests<'_> {
    fn load(&mut self, module: &str) -> Result<Option<Source>, String> {
        Ok(self.share(module)?.map(Arc::unwrap_or_clone))
    }

    fn share(&mut self, module: &str) -> Result<Option<Arc<Source>>, String> {
        if module == "Test.Prop.Types" || IMPORTS.contains(&module) { Ok(None) } else { self.0.share(module) }
    }
}

/// Defines a module whose `main` runs one property of the given module.
pub fn define_runner(
    session: &mut Session,
    modules: &mut Modules,
    module: ModuleId,
    plan: &Plan,
) -> Result<(ModuleId, Vec<Property>), Reported> {
    let (mut writer, mut properties, mut checks) = (Writer::new(module), Vec::new(), Vec::new());
    for (id, claim) in claims(session, module) {
        let is_determinism = matches!(claim, Claim::Deterministic);
        let before = writer.clone();
        let check = write_check(session, &mut writer, id, &claim, plan).inspect_err(|_| writer = before);
        let span = session[id].span;
        properties.push(Property {
            name: format!("{}{}", session[id].name, if is_determinism { " is deterministic" } else { "" }),
            line: session.sources.file(span).map_or(0, |file| file.line(span.start)),
            obstacle: check.clone().err(),
            is_action: matches!(claim, Claim::Action),
            is_contract: matches!(claim, Claim::Specification(..) | Claim::Postcondition(_) | Claim::Stray(_)),
            is_determinism,
        });
        checks.push(check.unwrap_or("failed".into()));
    }
    let imports = IMPORTS.map(|name| format!("import {name}\n")).concat();
    let text = format!("{imports}{}main = runChosen\n  [ {}\n  ]\n", writer.text, checks.join("\n  , "));
    let source = Source { path: crate::entities::TEST_RUNNER.into(), bytes: text.into() };
    let mut runner = parse_module(&mut session.sources, source).map_err(|errors| session.report_all(errors))?;
    let declarations = std::mem::take(&mut runner.declarations);
    let importer = modules.define(session, Symbol::new(crate::entities::TEST_RUNNER), runner)?;
    let mut imports = std::mem::take(&mut session[importer].scope).imports;
    imports.push(Imported {
        module,
        qualifier: session[module].name,
        only_qualified: false,
        names: Rc::new(writer.names),
    });
    let runner = super::add_module(session, Default::default(), imports);
    super::define(session, runner, declarations)?;
    Ok((runner, properties))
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

fn prelude_type(session: &Session, name: &str) -> Option<TypeEntity> {
    session[ModuleId::PRELUDE].scope.own.types.get(&Symbol::new(name)).copied()
}

fn has_instance(session: &mut Session, module: ModuleId, class: &str, ty: Type) -> bool {
    let Some(TypeEntity::Class(class)) = prelude_type(session, class) else { return false };
    holds(session, module, &Predicate { class, arguments: vec![ty] }, 0)
}

/// A type with each variable replaced by the first of a few small types that meets its constraints.
fn ground_type(session: &mut Session, module: ModuleId, scheme: &Scheme, preferred: &str) -> Result<Type, Obstacle> {
    let small: Vec<Type> = [preferred, "Ordering", "Int", "Float"]
        .into_iter()
        .filter_map(
            |name| if let TypeEntity::Type(id) = prelude_type(session, name)? { Some(session[id].ty) } else { None },
        )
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
    let describe = describer(session, writer.module, ty);
    Ok(format!("(described {describe} ({levels} :: Levels {}))", writer.ty(session, ty)?))
}

fn describer(session: &mut Session, module: ModuleId, ty: Type) -> &'static str {
    if has_instance(session, module, "Show", ty) { "show" } else { "structure" }
}

/// The sampler of an argument that has levels, each input with its text.
fn sampled(session: &mut Session, writer: &mut Writer, ty: Type) -> Result<String, Obstacle> {
    if session.types.as_function(ty).is_some() {
        return Ok(format!("(sampleTree (toTree {}))", described(session, writer, ty)?));
    }
    let (sampler, describe) = (writer.sampler(session, ty)?, describer(session, writer.module, ty));
    Ok(format!("(showing {describe} ({sampler} :: Sampler {}))", writer.ty(session, ty)?))
}

/// A function at one type, applied to the arguments `x0`, `x1` and so on.
struct Call {
    ty: Type,
    parameters: Vec<Type>,
    result: Type,
    /// An expression that says whether the arguments meet the preconditions, if there are any.
    precondition: Option<String>,
}

impl Call {
    fn each(&self, pattern: &str) -> String {
        (0..self.parameters.len()).map(|position| pattern.replace('#', &position.to_string())).collect()
    }

    fn of(&self, session: &Session, writer: &mut Writer, id: ValueId) -> Result<String, Obstacle> {
        Ok(format!("(({} :: {}){})", writer.value(id), writer.ty(session, self.ty)?, self.each(" x#")))
    }

    fn total_inputs(&self, session: &mut Session, writer: &mut Writer) -> Result<Vec<String>, Obstacle> {
        self.parameters.iter().map(|&ty| described(session, writer, ty)).collect()
    }

    /// A function from inputs with their texts to an expression. In that, `texts` are those of the arguments.
    fn function(&self, expression: &str) -> String {
        let (binders, texts) = (self.each("\\(text#, x#) -> "), self.each("text# : "));
        format!("({binders}let {{ texts = {texts}[] }} in {expression})")
    }

    /// The sampler of an expression over random inputs, if there are any.
    fn sampler(&self, session: &mut Session, writer: &mut Writer, expression: &str) -> Result<String, Obstacle> {
        if self.parameters.is_empty() {
            return Ok("Nothing".into());
        }
        let inputs = self.parameters.iter().map(|&ty| Ok(format!(" `from` {}", sampled(session, writer, ty)?)));
        let inputs = inputs.collect::<Result<String, Obstacle>>()?;
        Ok(format!("(Just (sampleArguments (making {}{inputs})))", self.function(expression)))
    }

    /// The levels of an expression over these inputs.
    fn levels(&self, expression: &str, inputs: &[String]) -> String {
        let inputs: String = inputs.iter().map(|levels| format!(" `with` {levels}")).collect();
        format!("(constant {}{inputs})", self.function(expression))
    }

    /// What gives the result instances of `Eq` and `Show`.
    fn wrapper(&self, session: &mut Session, module: ModuleId) -> &'static str {
        match ["Eq", "Show"].map(|class| has_instance(session, module, class, self.result)) {
            [true, true] => "",
            [true, false] => "Unshown",
            [false, _] => "Structural",
        }
    }
}

fn write_check(
    session: &mut Session,
    writer: &mut Writer,
    id: ValueId,
    claim: &Claim,
    plan: &Plan,
) -> Result<String, Obstacle> {
    let module = writer.module;
    let (subject, other, scheme) = match claim {
        Claim::Stray(name) => return Err(format!("there is no function `{name}`")),
        Claim::Equivalent(left, right, scheme) => (*left, *right, Some(scheme.clone())),
        Claim::Specification(subject, scheme) => (*subject, id, Some(scheme.clone())),
        Claim::Postcondition(subject) => (*subject, id, session.scheme_of(*subject)),
        Claim::Written | Claim::Action | Claim::Deterministic => (id, id, session.scheme_of(id)),
    };
    let ty = ground_type(session, module, &*scheme.ok_or("its type is not known")?, &plan.default_type)?;
    let (parameters, result) = session.types.uncurry(ty);
    let mut call = Call { ty, parameters, result, precondition: None };
    let guards = match claim {
        Claim::Equivalent(..) | Claim::Specification(..) => &[(subject, "pre"), (other, "pre")][..],
        Claim::Postcondition(_) => &[(subject, "pre"), (subject, "spec'pre")],
        Claim::Deterministic => &[(subject, "pre")],
        _ => &[],
    };
    let arguments = call.each(" x#");
    let guards = guards.iter().filter_map(|&(id, suffix)| companion(session, module, id, suffix));
    call.precondition =
        guards.map(|guard| format!("{}{arguments}", writer.value(guard))).reduce(|all, next| all + " && " + &next);

    let (applied, wrapper) = (call.of(session, writer, subject)?, call.wrapper(session, module));
    let property = match claim {
        Claim::Action => return Ok(format!("checkAction {applied}")),
        Claim::Written | Claim::Stray(_) => applied,
        Claim::Postcondition(_) => format!("always ({}{arguments} {applied})", writer.value(id)),
        Claim::Deterministic => format!("{wrapper} {applied} #< 2"),
        Claim::Equivalent(..) | Claim::Specification(..) => {
            let (second, before) = (call.of(session, writer, other)?, writer.clone());
            let is_contract = matches!(claim, Claim::Specification(..));
            // A type that cannot be taken apart can still be compared by its own `==`.
            match writer.shape(session, result).inspect_err(|_| *writer = before) {
                Ok(shape) if !plan.is_ground => {
                    let results = format!("({shape} {applied}) ({shape} {second})");
                    return write_equivalence(session, writer, &call, &results, is_contract);
                }
                Err(obstacle) if !has_instance(session, module, "Eq", result) => return Err(obstacle),
                _ => format!("{wrapper} {applied} <~> {wrapper} {second}"),
            }
        }
    };
    let condition = call.precondition.as_ref().map_or(String::new(), |condition| format!("{condition} ==> "));
    let inputs = call.total_inputs(session, writer)?;
    let test = format!("(texts, {condition}{property})");
    Ok(format!("checkProp {} {}", call.levels(&test, &inputs), call.sampler(session, writer, &test)?))
}

/// A contract is about the inputs that the module's generators allow, so those are not taken apart for it.
fn write_equivalence(
    session: &mut Session,
    writer: &mut Writer,
    call: &Call,
    results: &str,
    is_contract: bool,
) -> Result<String, Obstacle> {
    let trial = format!("Trial texts ({}) {results}", call.precondition.as_deref().unwrap_or("True"));
    let (totals, mut partials) = (call.total_inputs(session, writer)?, Vec::new());
    for (&ty, total) in call.parameters.iter().zip(&totals) {
        let before = writer.clone();
        let is_generated = is_contract && writer.needs_generator(session, ty);
        let partial = writer.levels(session, ty, Family::Partial).inspect_err(|_| *writer = before);
        partials.push(partial.ok().filter(|_| !is_generated).unwrap_or(format!("(undefinedOr {total})")));
    }
    let sampler = call.sampler(session, writer, &trial)?;
    Ok(format!("checkEquivalence {} {} {sampler}", call.levels(&trial, &totals), call.levels(&trial, &partials)))
}
