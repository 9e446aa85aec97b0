//! FlatCurry from the official front end, linked with the base library.
//!
//! A function becomes a checked definition of one rule, which is lowered like any other. It passes its dictionaries as
//! plain arguments. Where it calls the library they become evidence again, so the library's own order and arities hold.

mod equality;
mod linking;
mod parser;
mod readers;
mod syntax;
mod translate;
mod write;

pub use parser::name_in_header;
pub use syntax::Program;
pub use write::{FlatForm, write};

use crate::entities::{
    ClassId, Constructor, Definition, InstanceId, ModuleId, Shape, TypeEntity, TypeId, TypeInfo, Value, ValueEntity,
    ValueId, ValueRole,
};
use crate::modules::{Modules, Reported, Scope};
use crate::session::Session;
use crate::syntax::ast::{self, Fixity, Ident};
use crate::syntax::{Span, Symbol, add_text};
use crate::tree::{Evidence, Expr, ExprKind, Goal, Notation, Rule};
use crate::types::{Predicate, Type};
use crate::{Diagnostic, Source};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// What is known of a module of FlatCurry besides its names.
#[derive(Default)]
pub struct Flat {
    types: FxHashMap<Symbol, Rc<syntax::Type>>,
    arities: FxHashMap<Symbol, usize>,
    /// The instances of `Eq` that compare by structure if those of their contexts do, by the name of their type.
    structural: FxHashSet<Symbol>,
}

pub fn is_flat(source: &Source) -> bool {
    source.path.ends_with(".fcy")
}

pub fn parse(session: &mut Session, source: Source) -> Result<Program, Vec<Diagnostic>> {
    let file = add_text(&mut session.sources, source)?;
    parser::parse(&file, session.room).map_err(|error| vec![error])
}

/// Links a module whose imports have been loaded.
pub fn define(session: &mut Session, modules: &mut Modules<'_>, mut program: Program) -> Result<ModuleId, Reported> {
    readers::share_left_operands(&mut program.functions, session.values.len());
    let earlier = session.errors.len();
    let module = session.add_module(program.name.symbol, false, ast::Pragmas::default(), Scope::default());
    program.types.iter().for_each(|ty| session.declare_flat_type(module, ty));
    let values: Vec<ValueId> = program.functions.iter().map(|one| session.declare_flat_function(module, one)).collect();
    let mut linker = linking::Linker::new(session, modules, module, program.sorts_dictionaries);
    let structural = equality::structural_instances(&mut linker, &program.functions);
    let arity = |function: &syntax::Function| Some((function.name.name, function.rule.as_ref()?.0.len()));
    let arities = program.functions.iter().filter_map(arity).collect();
    linker.session[module].flat = Some(Flat { arities, structural, ..Flat::default() });
    for (function, &id) in program.functions.iter().zip(&values) {
        if let Some((parameters, body)) = &function.rule {
            let translated = translate::function(&mut linker, function.name, parameters, body);
            linker.session[id].definition = Definition::Checked(Rc::new(translated));
        }
    }
    let types = program.functions.into_iter().map(|function| (function.name.name, Rc::new(function.ty)));
    session[module].flat.get_or_insert_default().types.extend(types);
    session.no_errors_since(earlier).map(|()| module)
}

impl Session {
    fn declare_flat_type(&mut self, module: ModuleId, declared: &syntax::DataType) {
        let kind = if declared.is_newtype { ast::DataKind::Newtype } else { ast::DataKind::Data };
        let name = declared.name.ident();
        let data =
            ast::Data { kind, name, parameters: vec![], constructors: vec![], deriving: vec![], span: name.span };
        let constructors = declared.constructors.iter().map(|(name, arity)| (name.ident(), *arity));
        let id = self.add_untyped_data(module, name, Shape::Data(Rc::new(data)), constructors);
        for constructor in self[id].constructors.clone() {
            let name = Ident { symbol: self[constructor].name, span: self[constructor].span };
            self.name_value(module, name, ValueEntity::Constructor(constructor));
        }
    }

    /// A type that only lowering will look at.
    fn add_untyped_data(
        &mut self,
        module: ModuleId,
        Ident { symbol: name, span }: Ident,
        shape: Shape,
        constructors: impl IntoIterator<Item = (Ident, usize)>,
    ) -> TypeId {
        let (ty, kind) = (self.next_type_constructor(), Type::STAR);
        let owner = self.add(TypeInfo {
            name,
            module,
            span,
            ty,
            kind,
            parameters: vec![],
            constructors: vec![],
            fields: vec![],
            is_enumeration: false,
            shape,
        });
        for (index, (Ident { symbol: name, span }, arity)) in constructors.into_iter().enumerate() {
            let (fixity, fields, labels) = (Fixity::DEFAULT, Rc::from([]), Vec::new());
            let id = self.add(Constructor { name, span, owner, index, fixity, arity, fields, result: ty, labels });
            self[owner].constructors.push(id);
        }
        owner
    }

    fn declare_flat_function(&mut self, module: ModuleId, function: &syntax::Function) -> ValueId {
        let has_parameters = function.rule.as_ref().is_some_and(|(parameters, _)| !parameters.is_empty());
        let is_instance = has_parameters && function.name.name.as_str().starts_with("_inst#");
        let role = if is_instance { ValueRole::FlatInstance } else { ValueRole::Function };
        let id = self.add(Value::new(function.name.ident(), module, role, Definition::External));
        self.name_value(module, function.name.ident(), ValueEntity::Value(id));
        id
    }

    /// The goal of running a function of FlatCurry, and whether it is an action. An overloaded one is defaulted.
    pub fn flat_goal(&mut self, id: ValueId) -> Result<(Goal, bool), Reported> {
        let (module, span, known) = (self[id].module, self[id].span, self.known());
        let name = self[id].name;
        let Some(ty) = self[module].flat.as_ref().and_then(|flat| flat.types.get(&name).cloned()) else {
            unreachable!("each function of FlatCurry has a type")
        };
        let (mut ty, mut context) = (&*ty, Vec::new());
        while let Some((class, &syntax::Type::Variable(variable), result)) = ty.split_dictionary() {
            let prelude = &self[ModuleId::PRELUDE].exports.types;
            let Some(&TypeEntity::Class(class)) = prelude.get(&class.name).filter(|_| class.module == "Prelude") else {
                break;
            };
            context.push((class, variable));
            ty = result;
        }
        let mut dictionaries = Vec::new();
        for &(class, variable) in &context {
            let classes = || context.iter().filter(|&&(_, other)| other == variable).map(|&(class, _)| class);
            let candidates = if classes().any(|class| self.is_subclass(class, known.num)) {
                [known.int, known.float]
            } else {
                [known.io, known.bool]
            };
            let chosen =
                candidates.into_iter().find(|&ty| classes().all(|class| self.instance_for(class, ty).is_some()));
            dictionaries.extend(chosen.and_then(|ty| self.instance_for(class, ty)));
        }
        if dictionaries.len() < context.len() || ty.split_dictionary().is_some() {
            let message = format!("`{}` is overloaded, and nothing says at which type to run it", self[id].name);
            return Err(self.report_all(vec![Diagnostic::error(span, message)]));
        }
        let is_action =
            matches!(ty, syntax::Type::Constructor(name, _) if name.is_prelude("IO") || name.is_prelude("Apply"));
        let dictionary = |instance| {
            let evidence = self.add(Evidence::Instance(instance, Vec::new()));
            Expr { kind: ExprKind::Dictionary(self.add(vec![evidence])), span }
        };
        let call = Expr::apply(
            Expr::global(id, span),
            dictionaries.into_iter().map(dictionary).collect(),
            Notation::Prefix,
            span,
        );
        Ok((Goal { rule: Rule::plain(Vec::new(), call), variables: Vec::new() }, is_action))
    }

    /// The instance of a class of one parameter for a type constructor.
    pub fn instance_for(&mut self, class: ClassId, ty: TypeId) -> Option<InstanceId> {
        if class == self.known().data {
            // Those of lists and tuples are made when they are first looked for.
            self.find_instance(ModuleId::PRELUDE, &Predicate { class, arguments: vec![self[ty].ty] });
        }
        self.instances_at(class, Some(ty)).next()
    }
}

fn generated(symbol: Symbol) -> Ident {
    Ident { symbol, span: Span::NONE }
}
