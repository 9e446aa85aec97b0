//! What the top-level names of a module mean.

use crate::entities::{ConstructorId, ModuleId, TypeEntity, TypeId, ValueEntity};
use crate::session::Session;
use crate::syntax::ast::{Name, Qualifier};
use crate::syntax::{Span, Symbol};
use crate::{Code, Diagnostic};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Entities by their unqualified names.
#[derive(Clone, Default)]
pub struct Interface {
    pub values: FxHashMap<Symbol, ValueEntity>,
    pub types: FxHashMap<Symbol, TypeEntity>,
}

#[derive(Clone, Copy)]
pub enum Namespace {
    Values,
    Types,
}

impl Interface {
    pub fn has(&self, namespace: Namespace, name: Symbol) -> bool {
        match namespace {
            Namespace::Values => self.values.contains_key(&name),
            Namespace::Types => self.types.contains_key(&name),
        }
    }

    pub fn names(&self, namespace: Namespace) -> Box<dyn Iterator<Item = Symbol> + '_> {
        match namespace {
            Namespace::Values => Box::new(self.values.keys().copied()),
            Namespace::Types => Box::new(self.types.keys().copied()),
        }
    }
}

/// What one import declaration brings.
#[derive(Clone)]
pub struct Imported {
    pub module: ModuleId,
    pub qualifier: Symbol,
    pub only_qualified: bool,
    pub names: Rc<Interface>,
}

#[derive(Default)]
pub struct Scope {
    /// These hide imported names.
    pub own: Rc<Interface>,
    pub imports: Vec<Imported>,
    /// It is there if the imports are many. It must not outlast a change to them.
    pub index: Option<ImportIndex>,
}

/// Up to this many imports, asking each for a name is cheaper than listing all their names.
const MOST_UNINDEXED_IMPORTS: usize = 32;

/// Which imports can bring a name, by their positions in order.
#[derive(Default)]
pub struct ImportIndex {
    by_qualifier: FxHashMap<Symbol, Vec<usize>>,
    by_plain_name: FxHashMap<Symbol, Vec<usize>>,
}

impl Scope {
    pub fn indexed(imports: Vec<Imported>) -> Scope {
        let index = (imports.len() > MOST_UNINDEXED_IMPORTS).then(|| ImportIndex::new(&imports));
        Scope { own: Rc::default(), imports, index }
    }
}

impl ImportIndex {
    fn new(imports: &[Imported]) -> ImportIndex {
        let mut index = ImportIndex::default();
        for (position, import) in imports.iter().enumerate() {
            index.by_qualifier.entry(import.qualifier).or_default().push(position);
            if !import.only_qualified {
                for &name in import.names.values.keys().chain(import.names.types.keys()) {
                    index.by_plain_name.entry(name).or_default().push(position);
                }
            }
        }
        index
    }

    fn positions(&self, name: Name) -> &[usize] {
        let found = match name.qualifier {
            Qualifier::None => self.by_plain_name.get(&name.symbol),
            Qualifier::Module(qualifier) => self.by_qualifier.get(&qualifier),
            Qualifier::Prelude => None,
        };
        found.map_or(&[], Vec::as_slice)
    }
}

#[derive(Clone, Copy)]
pub enum Lookup<E> {
    Found(E),
    Missing,
    Ambiguous(E, E),
}

impl<E: Copy + PartialEq> Lookup<E> {
    fn among(mut meanings: impl Iterator<Item = E>) -> Lookup<E> {
        let Some(first) = meanings.next() else { return Lookup::Missing };
        meanings.find(|&other| other != first).map_or(Lookup::Found(first), |second| Lookup::Ambiguous(first, second))
    }
}

impl Imported {
    pub fn answers_to(&self, qualifier: Qualifier) -> bool {
        match qualifier {
            Qualifier::None => !self.only_qualified,
            Qualifier::Module(module) => module == self.qualifier,
            Qualifier::Prelude => false,
        }
    }
}

impl Session {
    fn lookup<E: Copy + PartialEq>(
        &self,
        module: ModuleId,
        name: Name,
        table: impl Fn(&Interface) -> &FxHashMap<Symbol, E>,
    ) -> Lookup<E> {
        let module = &self[if name.qualifier == Qualifier::Prelude { ModuleId::PRELUDE } else { module }];
        if !matches!(name.qualifier, Qualifier::Module(qualifier) if qualifier != module.name)
            && let Some(&entity) = table(&module.scope.own).get(&name.symbol)
        {
            return Lookup::Found(entity);
        }
        let imports = &module.scope.imports;
        let meaning = |import: &Imported| table(&import.names).get(&name.symbol).copied();
        match &module.scope.index {
            Some(index) => Lookup::among(index.positions(name).iter().filter_map(|&at| meaning(&imports[at]))),
            None => {
                Lookup::among(imports.iter().filter(|import| import.answers_to(name.qualifier)).filter_map(meaning))
            }
        }
    }

    /// The type that is written `[]`, `->`, `()`, `(,)` and so on.
    fn syntax_type(&mut self, name: Name) -> Option<TypeId> {
        match name.symbol.as_str() {
            _ if name.qualifier != Qualifier::Prelude => None,
            "[]" => Some(TypeId::LIST),
            "->" => Some(TypeId::ARROW),
            "()" => Some(self.tuple(0)),
            tuple if tuple.starts_with("(,") => Some(self.tuple(tuple.len() - 1)),
            _ => None,
        }
    }

    pub fn lookup_value(&mut self, module: ModuleId, name: Name) -> Lookup<ValueEntity> {
        if name.symbol == ":" {
            return Lookup::Found(ValueEntity::Constructor(ConstructorId::CONS));
        }
        match self.syntax_type(name).and_then(|id| self[id].constructors.first()) {
            Some(&constructor) => Lookup::Found(ValueEntity::Constructor(constructor)),
            None => self.lookup(module, name, |interface| &interface.values),
        }
    }

    pub fn lookup_type(&mut self, module: ModuleId, name: Name) -> Lookup<TypeEntity> {
        match self.syntax_type(name) {
            Some(id) => Lookup::Found(TypeEntity::Type(id)),
            None => self.lookup(module, name, |interface| &interface.types),
        }
    }

    /// Whether a name in a pattern means a constructor, or might if it were not ambiguous or lost.
    pub fn is_constructor(&mut self, module: ModuleId, name: Name) -> bool {
        match self.lookup_value(module, name) {
            Lookup::Found(ValueEntity::Constructor(_))
            | Lookup::Ambiguous(ValueEntity::Constructor(_), _)
            | Lookup::Ambiguous(_, ValueEntity::Constructor(_)) => true,
            Lookup::Missing => self.may_be_lost(module, name) && name.symbol.looks_like_constructor(),
            _ => false,
        }
    }

    /// The shortest way to write a type or a class in a module, if it is in scope.
    pub fn name_of_type_in(&self, module: ModuleId, entity: TypeEntity) -> Option<Name> {
        let symbol = self.name_of_type(entity);
        let qualifiers = self[module].scope.imports.iter().map(|import| Qualifier::Module(import.qualifier));
        let mut names = [Qualifier::None].into_iter().chain(qualifiers).map(|qualifier| Name {
            qualifier,
            symbol,
            span: Span::NONE,
        });
        names.find(
            |&name| matches!(self.lookup(module, name, |names| &names.types), Lookup::Found(found) if found == entity),
        )
    }

    /// Whether the entity is in scope under some qualifier or none.
    pub fn is_visible(&self, module: ModuleId, name: Symbol, entity: ValueEntity) -> bool {
        let scope = &self[module].scope;
        let has = |interface: &Interface| interface.values.get(&name) == Some(&entity);
        let plain = scope.index.as_ref().and_then(|index| index.by_plain_name.get(&name));
        let likely = plain.into_iter().flatten().map(|&position| &scope.imports[position]);
        has(&scope.own) || likely.chain(&scope.imports).any(|import| has(&import.names))
    }

    pub fn ambiguous_value(&self, module: ModuleId, name: Name, meanings: [ValueEntity; 2]) -> Diagnostic {
        let source = |entity| self.source_of(module, |names| names.values.get(&name.symbol) == Some(&entity));
        ambiguous(name, meanings.map(source)).follow_on_if(self.is_named_in_gap(module, name.symbol))
    }

    pub fn ambiguous_type(&self, module: ModuleId, name: Name, meanings: [TypeEntity; 2]) -> Diagnostic {
        let source = |entity| self.source_of(module, |names| names.types.get(&name.symbol) == Some(&entity));
        ambiguous(name, meanings.map(source)).follow_on_if(self.is_named_in_gap(module, name.symbol))
    }

    /// The module and the qualifier of the first import that brings something.
    fn source_of(&self, module: ModuleId, brings: impl Fn(&Interface) -> bool) -> (Symbol, Symbol) {
        let import = self[module].scope.imports.iter().find(|import| brings(&import.names));
        import.map_or((self[module].name, self[module].name), |import| (self[import.module].name, import.qualifier))
    }
}

fn ambiguous(name: Name, [(first, first_qualifier), (second, second_qualifier)]: [(Symbol, Symbol); 2]) -> Diagnostic {
    let symbol = name.symbol;
    let hidden = if symbol.is_operator() { format!("({symbol})") } else { symbol.to_string() };
    let hide = format!("hide one: `import {second} hiding ({hidden})`");
    Diagnostic::new(Code::AmbiguousName, name.span, format!("`{name}` is ambiguous"))
        .label(format!("both `{first}` and `{second}` export it"))
        .help(if first_qualifier == second_qualifier {
            hide
        } else {
            format!("write `{first_qualifier}.{symbol}` or `{second_qualifier}.{symbol}`, or {hide}")
        })
}
