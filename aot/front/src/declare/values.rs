//! Top-level functions, and the rules of methods.

use super::default_rules::has_deterministic_result;
use crate::entities::{Definition, ModuleId, Typing, Value, ValueEntity, ValueId, ValueRole};
use crate::modules::{base, closest};
use crate::session::Session;
use crate::syntax::ast::{self, Declaration, Ident, InfixItem, LeftSide, Name, Qualifier};
use crate::syntax::{Span, Symbol};
use crate::{Code, Diagnostic};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The function or variable that a rule defines, unless it is a pattern binding.
pub fn defined_name(rule: &ast::Rule, mut is_constructor: impl FnMut(Name) -> bool) -> Option<Ident> {
    match &rule.left {
        LeftSide::Prefix { name, .. } => Some(*name).filter(|&name| !is_constructor(name.into())),
        LeftSide::Infix { chain, .. } => chain.iter().find_map(|item| match item {
            InfixItem::Operator(name) if !is_constructor(*name) => name.unqualified(),
            _ => None,
        }),
        LeftSide::Pattern(_) => None,
    }
}

pub fn defined_twice(name: Ident, other: Span) -> Diagnostic {
    let (first, second) = if other.start < name.span.start { (other, name.span) } else { (name.span, other) };
    Diagnostic::new(Code::Duplicate, second, format!("`{}` is defined twice", name.symbol))
        .also(first, "the first definition")
}

impl Session {
    /// The name that a rule outside any function defines. It may hide an imported constructor.
    fn top_level_name(&mut self, module: ModuleId, rule: &ast::Rule) -> Option<Ident> {
        let own = self[module].scope.own.clone();
        let is_own = |name: Name| matches!(own.values.get(&name.symbol), Some(ValueEntity::Constructor(_)));
        let name = match rule.left {
            LeftSide::Prefix { .. } => None,
            _ => defined_name(rule, |name| self.is_constructor(module, name)),
        };
        let name = name.or_else(|| defined_name(rule, is_own));
        if name.is_none() {
            let error =
                Diagnostic::new(Code::Declaration, rule.span, "a pattern can be bound only in `let` or `where`");
            self.report(error.help("give the whole value a name, and take it apart in other definitions"));
            self.gaps(module).qualifiers.push(Qualifier::None);
        }
        name
    }

    /// Sorts rules by the names that they define, in the order of first mention.
    pub fn group_rules(&mut self, module: ModuleId, rules: Vec<ast::Rule>) -> Vec<(Ident, Vec<ast::Rule>)> {
        let mut groups: Vec<(Ident, Vec<ast::Rule>)> = Vec::new();
        let mut positions = FxHashMap::default();
        for rule in rules {
            let Some(name) = self.top_level_name(module, &rule) else { continue };
            let position = *positions.entry(name.symbol).or_insert(groups.len());
            match groups.get_mut(position) {
                Some((_, rules)) => rules.push(rule),
                None => groups.push((name, vec![rule])),
            }
        }
        groups
    }

    pub(super) fn name_functions(&mut self, module: ModuleId, declarations: Vec<Declaration>) {
        let (mut rules, mut externals, mut signatures) = (vec![], vec![], vec![]);
        for declaration in declarations {
            match declaration {
                Declaration::Rule(rule) => rules.push(rule),
                Declaration::Deferred { name, rules } => {
                    self.name_function(module, name, Definition::Deferred(rules));
                }
                Declaration::External(names) => externals.extend(names),
                Declaration::Signature { names, ty } => signatures.push((names, Rc::new(ty))),
                _ => {}
            }
        }
        let groups = self.group_rules(module, rules);
        let (groups, dropped) = self.join_default_rules(module, groups, &mut signatures);
        for (name, rules) in groups {
            self.name_function(module, name, Definition::Written(rules));
        }
        for name in dropped {
            self.record_declaration(name.span, self[module].scope.own.values[&name.symbol]);
        }
        let externals: Vec<ValueId> =
            externals.into_iter().map(|name| self.name_function(module, name, Definition::External)).collect();
        for (names, signature) in signatures {
            for name in names {
                self.attach_signature(module, name, &signature);
            }
        }
        for &id in &externals {
            if matches!(self[id].typing, Typing::Unknown) {
                let message = format!("the external function `{}` needs a type signature", self[id].name);
                let is_lost = self.is_named_in_gap(module, self[id].name);
                self.report(Diagnostic::new(Code::Signature, self[id].span, message).follow_on_if(is_lost));
            }
        }
        if !externals.is_empty() && !self[module].is_library && !self.has_other_prelude() {
            self.supply_externals(module, &externals);
        }
    }

    fn name_function(&mut self, module: ModuleId, name: Ident, definition: Definition) -> ValueId {
        let id = self.add(Value::new(name, module, ValueRole::Function, definition));
        self.name_value(module, name, ValueEntity::Value(id));
        id
    }

    fn attach_signature(&mut self, module: ModuleId, name: Ident, signature: &Rc<ast::QualifiedType>) {
        let own = &self[module].scope.own.values;
        let error = match own.get(&name.symbol) {
            Some(&ValueEntity::Value(id)) if self[id].role == ValueRole::Function => {
                self.record_declaration(name.span, id);
                self[id].is_deterministic = has_deterministic_result(signature);
                let earlier = std::mem::replace(&mut self[id].typing, Typing::Written(signature.clone()));
                let Typing::Written(first) = earlier else { return };
                self.doubt_value(module, ValueEntity::Value(id));
                self.gaps(module).defined.insert(name.symbol);
                Diagnostic::new(Code::Duplicate, name.span, format!("`{}` has two type signatures", name.symbol))
                    .also(first.ty.span, "the first one")
            }
            Some(&other) => Diagnostic::new(
                Code::Signature,
                name.span,
                format!("`{}` cannot have a type signature here", name.symbol),
            )
            .also(self.origin_of_value(other).1, "this declaration gives it its type"),
            None => {
                let lacks_signature = |(&name, &entity)| {
                    matches!(entity, ValueEntity::Value(id) if matches!(self[id].typing, Typing::Unknown))
                        .then_some(name)
                };
                let similar = closest(name.symbol, own.iter().filter_map(lacks_signature));
                let is_skipped = self.declare_without_rule(module, name, signature, similar);
                Diagnostic::new(
                    Code::Signature,
                    name.span,
                    format!("`{}` has a type signature, but no rule", name.symbol),
                )
                .did_you_mean(similar)
                .follow_on_if(is_skipped)
            }
        };
        self.report(error);
    }

    /// Lets the name of a lone signature be used, and tells whether its rule was skipped. If not, the signature may be meant
    /// for the `similar` function, or the rule on the next line may have the wrong name.
    fn declare_without_rule(
        &mut self,
        module: ModuleId,
        name: Ident,
        signature: &Rc<ast::QualifiedType>,
        similar: Option<Symbol>,
    ) -> bool {
        let id = self.name_function(module, name, Definition::None);
        self[id].typing = Typing::Written(signature.clone());

        let next_line = self
            .sources
            .file(name.span)
            .map(|file| signature.ty.span.end + file.line_after(signature.ty.span.end).len() as u32 + 1);
        let is_skipped = next_line.is_some_and(|start| self.gaps(module).covers(Span::at(start)));
        if is_skipped || self.is_named_in_gap(module, name.symbol) {
            return true;
        }
        let next_rule = self[module].scope.own.values.iter().find_map(|(&name, &entity)| match entity {
            ValueEntity::Value(id) if let Definition::Written(rules) = &self[id].definition => {
                rules.iter().find(|rule| Some(rule.span.start) == next_line).map(|rule| (name, rule.span))
            }
            _ => None,
        });
        self.doubt_value(module, ValueEntity::Value(id));
        let gaps = self.gaps(module);
        gaps.defined.extend(similar.into_iter().chain(next_rule.map(|(name, _)| name)));
        gaps.spans.extend(next_rule.map(|(_, span)| span));
        false
    }

    /// Gives the external functions of a known package the definitions that the base library holds for them.
    fn supply_externals(&mut self, module: ModuleId, externals: &[ValueId]) {
        let name = self[module].name;
        let supplied = match base::parse_externals(&mut self.sources, name.as_str()) {
            Some(Ok(supplied)) => supplied,
            Some(Err(errors)) => return self.errors.extend(errors),
            None => return,
        };
        for (name, rules) in self.group_rules(module, only_rules(supplied.declarations)) {
            if let Some(&id) = externals.iter().find(|&&id| self[id].name == name.symbol) {
                self[id].role = ValueRole::Supplied;
                self[id].definition = Definition::Written(rules);
            }
        }
    }
}

pub fn only_rules(declarations: Vec<Declaration>) -> Vec<ast::Rule> {
    let rule = |declaration| if let Declaration::Rule(rule) = declaration { Some(rule) } else { None };
    declarations.into_iter().filter_map(rule).collect()
}
