//! From syntax to [`crate::tree`]: what each name means, how operators group, and which local bindings need which.

mod bindings;
mod expressions;
mod functional;
mod operators;
mod patterns;
mod polymorphic;
mod records;
mod unknown;

pub use operators::{Grouped, Grouping};

use crate::entities::{Entity, ModuleId, Typing, ValueEntity, ValueId, ValueRole};
use crate::gaps::unusable;
use crate::modules::Lookup;
use crate::recording::Fact;
use crate::session::Session;
use crate::syntax::ast::{self, Fixity, Ident, Name, Qualifier};
use crate::syntax::{Span, Symbol};
use crate::tree::{Binding, Body, Function, Goal, Local, LocalId, Rule};
use crate::{Code, Diagnostic};
use rustc_hash::{FxHashMap, FxHashSet};
use unknown::UnknownNames;

/// Each operand, element, statement, rule, guard, alternative and local declaration of a definition nests its Core one
/// level deeper, and later passes recurse over that. So one top-level definition may have only this many.
const MOST_PARTS: usize = 200_000;

/// A top-level definition, and the top-level values that it mentions.
pub struct Resolved {
    pub function: Function,
    pub mentions: Vec<ValueId>,
    pub mentions_in_patterns: Vec<(ValueId, Span)>,
    /// Whether [`PatternVariables::Polymorphic`] has made a difference.
    pub has_polymorphic_patterns: bool,
}

/// How the variables of local pattern bindings are read. See Note [Polymorphic pattern variables].
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PatternVariables {
    Monomorphic,
    /// Those that are visibly functions become local functions.
    Polymorphic,
}

#[derive(Clone, Copy)]
enum Meaning {
    Local(LocalId),
    Global(ValueEntity),
}

/// A `let` or `where` whose right sides are being resolved.
struct Block {
    /// The binding whose right side it is.
    current: usize,
    mentions: Vec<Vec<usize>>,
    /// The same one by one, under [`PatternVariables::Polymorphic`] only.
    placed_mentions: Vec<Mention>,
}

/// A place where the right side of one binding of a block has a name that another defines.
struct Mention {
    user: usize,
    used: usize,
    local: LocalId,
    span: Span,
}

struct Resolver<'a> {
    session: &'a mut Session,
    module: ModuleId,
    /// Whether the qualifier `Prelude` reaches what the Prelude does not export.
    is_privileged: bool,
    /// The rules of the top-level function.
    rules: &'a [ast::Rule],
    scope: FxHashMap<Symbol, LocalId>,
    /// What each name meant before it was brought into scope.
    hidden: Vec<(Symbol, Option<LocalId>)>,
    blocks: Vec<Block>,
    /// For a name that one of `blocks` defines, that block and the binding.
    owners: FxHashMap<LocalId, (usize, usize)>,
    mentions: Vec<ValueId>,
    mentions_in_patterns: Vec<(ValueId, Span)>,
    /// The names that have been reported as not in scope.
    missing: FxHashSet<(Qualifier, Symbol)>,
    unknown: UnknownNames,
    /// How many count towards [`MOST_PARTS`] so far.
    parts: usize,
    pattern_variables: PatternVariables,
    has_polymorphic_patterns: bool,
    /// Those of the local functions, under [`PatternVariables::Polymorphic`] only.
    arities: FxHashMap<LocalId, usize>,
}

impl Session {
    pub fn resolve_function(&mut self, id: ValueId, rules: &[ast::Rule], variables: PatternVariables) -> Resolved {
        let (name, module, role) = (self[id].name, self[id].module, self[id].role);
        let mut resolver =
            Resolver { is_privileged: role == ValueRole::Supplied, ..Resolver::new(self, module, rules, variables) };
        let declared = match role {
            ValueRole::DefaultMethod(class, index) => resolver.session[class].methods[index],
            ValueRole::InstanceMethod(instance, index) => {
                resolver.session[resolver.session[instance].head.class].methods[index]
            }
            _ => id,
        };
        let function = resolver.function(name, declared.into(), &rules.iter().collect::<Vec<_>>());
        resolver.explain_unknown_names();
        let is_deterministic = resolver.session[id].is_deterministic && resolver.session[module].pragmas.default_rules;
        let function = Function { is_deterministic, ..function };
        let Resolver { mentions, mentions_in_patterns, has_polymorphic_patterns, .. } = resolver;
        Resolved { function, mentions, mentions_in_patterns, has_polymorphic_patterns }
    }

    pub fn resolve_goal(&mut self, module: ModuleId, goal: &ast::Goal, variables: PatternVariables) -> Goal {
        let mut resolver = Resolver::new(self, module, &[], variables);
        let locals = resolver.local_declarations(&goal.locals);
        let body = Body::Plain(resolver.expr(&goal.body));
        resolver.explain_unknown_names();
        let free = |binding: &Binding| if let Binding::Free(local) = binding { Some(*local) } else { None };
        let mut variables: Vec<LocalId> = locals.iter().flat_map(|group| &group.bindings).filter_map(free).collect();
        variables.sort_by_key(|&local| self[local].span.start);
        Goal { rule: Rule { patterns: Vec::new(), conditions: None, locals, body, span: goal.body.span }, variables }
    }
}

impl<'a> Resolver<'a> {
    fn new(
        session: &'a mut Session,
        module: ModuleId,
        rules: &'a [ast::Rule],
        pattern_variables: PatternVariables,
    ) -> Resolver<'a> {
        Resolver {
            session,
            module,
            is_privileged: false,
            rules,
            scope: FxHashMap::default(),
            hidden: Vec::new(),
            blocks: Vec::new(),
            owners: FxHashMap::default(),
            mentions: Vec::new(),
            mentions_in_patterns: Vec::new(),
            missing: FxHashSet::default(),
            unknown: UnknownNames::default(),
            parts: 0,
            pattern_variables,
            has_polymorphic_patterns: false,
            arities: FxHashMap::default(),
        }
    }

    fn report(&mut self, error: Diagnostic) {
        self.session.report(error);
    }

    /// Counts further parts, and tells whether the definition may have them.
    fn admits(&mut self, parts: usize, span: Span) -> bool {
        let limit = self.session.room.limit(MOST_PARTS);
        let was_within_limit = self.parts <= limit;
        self.parts += parts;
        if was_within_limit && self.parts > limit {
            let message = format!("a definition may have at most {limit} operands, elements, statements and rules");
            let error = Diagnostic::new(Code::Limit, Span { end: span.start, ..span }, message)
                .note("an element of a pattern counts as four");
            self.report(self.session.room.explain(error).help("divide it into several definitions"));
        }
        self.parts <= limit
    }

    fn extensions(&self) -> ast::Extensions {
        self.session[self.module].pragmas.extensions
    }

    fn new_local(&mut self, Ident { symbol: name, span }: Ident) -> LocalId {
        let (fixity, typing) = (Fixity::DEFAULT, Typing::Unknown);
        let local = self.session.add(Local { name, span, fixity, typing, overloading: Default::default() });
        self.session.record_declaration(span, local);
        local
    }

    /// A variable that no program can name.
    fn generated_local(&mut self, span: Span) -> LocalId {
        self.new_local(Ident { symbol: Symbol::new("x#"), span })
    }

    /// Records a fact about the newest local that is in scope.
    fn record_scope(&mut self, fact: impl FnOnce(Option<LocalId>) -> Fact) {
        if self.session.recording.is_on() {
            self.session.record(fact(self.hidden.last().map(|(name, _)| self.scope[name])));
        }
    }

    fn bring_into_scope(&mut self, local: LocalId) {
        self.record_scope(|outer| Fact::Outer(local, outer));
        let name = self.session[local].name;
        self.hidden.push((name, self.scope.insert(name, local)));
    }

    /// Forgets afterwards the names that `inside` brings into scope.
    fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.hidden.len();
        let result = inside(self);
        for (name, earlier) in self.hidden.drain(mark..).rev() {
            match earlier {
                Some(local) => self.scope.insert(name, local),
                None => self.scope.remove(&name),
            };
        }
        result
    }

    fn local(&self, name: Name) -> Option<LocalId> {
        name.unqualified().and_then(|name| self.scope.get(&name.symbol).copied())
    }

    fn with_privilege(&self, name: Name) -> Name {
        match name.qualifier {
            Qualifier::Module(module) if self.is_privileged && module == "Prelude" => {
                Name { qualifier: Qualifier::Prelude, ..name }
            }
            _ => name,
        }
    }

    fn is_constructor(&mut self, name: Name) -> bool {
        self.session.is_constructor(self.module, self.with_privilege(name))
    }

    /// A name that is not in scope has none.
    fn fixity(&mut self, name: Name) -> Option<Fixity> {
        if let Some(local) = self.local(name) {
            return Some(self.session[local].fixity);
        }
        match self.session.lookup_value(self.module, self.with_privilege(name)) {
            Lookup::Found(entity) if self.session.is_unusable(self.module, name, Entity::Value(entity)) => None,
            Lookup::Found(entity) | Lookup::Ambiguous(entity, _) => Some(self.session.fixity(entity)),
            Lookup::Missing => None,
        }
    }

    /// Reports a name that means nothing. `may_be_free` tells whether it stands where a free variable could.
    fn meaning(&mut self, name: Name, may_be_free: bool) -> Option<Meaning> {
        self.record_scope(|newest| Fact::Scope(name.span, newest));
        let Some(local) = self.local(name) else { return self.global(name, may_be_free).map(Meaning::Global) };
        self.session.record_use(name.span, local);
        if let Some(&(block, binding)) = self.owners.get(&local) {
            let block = &mut self.blocks[block];
            block.mentions[block.current].push(binding);
            if self.pattern_variables == PatternVariables::Polymorphic {
                block.placed_mentions.push(Mention { user: block.current, used: binding, local, span: name.span });
            }
        }
        Some(Meaning::Local(local))
    }

    fn global(&mut self, name: Name, may_be_free: bool) -> Option<ValueEntity> {
        match self.session.lookup_value(self.module, self.with_privilege(name)) {
            Lookup::Found(entity) if self.session.is_unusable(self.module, name, Entity::Value(entity)) => {
                self.session.record_use(name.span, entity);
                self.report(unusable(name));
            }
            Lookup::Found(entity) => {
                self.session.record_use(name.span, entity);
                if let ValueEntity::Value(id) = entity {
                    self.mentions.push(id);
                }
                return Some(entity);
            }
            _ if !self.missing.insert((name.qualifier, name.symbol)) => {}
            Lookup::Ambiguous(one, other) => self.report(self.session.ambiguous_value(self.module, name, [one, other])),
            Lookup::Missing if self.session.may_be_lost(self.module, name) => self.report(unusable(name)),
            Lookup::Missing => self.report_unknown(name, may_be_free),
        }
        None
    }
}
