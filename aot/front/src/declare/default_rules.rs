//! Default rules, `f'default`, and the result type `DET`.

use crate::entities::ModuleId;
use crate::session::Session;
use crate::syntax::Symbol;
use crate::syntax::ast::{self, Ident, TypeKind};
use crate::{Code, Diagnostic};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// `f`, if the name is `f'default`.
pub fn ordinary_name(name: Symbol) -> Option<Symbol> {
    name.as_str().strip_suffix("'default").map(Symbol::new)
}

pub(super) fn has_deterministic_result(signature: &ast::QualifiedType) -> bool {
    let mut ty = &signature.ty;
    while let TypeKind::Function(_, result) = &ty.kind {
        ty = result;
    }
    matches!(&ty.kind, TypeKind::Apply(head, _) if matches!(head.kind, TypeKind::Name(name) if name.symbol == "DET"))
}

impl Session {
    /// Makes each default rule the last rule of its function. It needs no signature, so one is dropped. The names
    /// in those come back too, each as that of its function.
    pub(super) fn join_default_rules(
        &mut self,
        module: ModuleId,
        mut functions: Vec<(Ident, Vec<ast::Rule>)>,
        signatures: &mut [(Vec<Ident>, Rc<ast::QualifiedType>)],
    ) -> (Vec<(Ident, Vec<ast::Rule>)>, Vec<Ident>) {
        if functions.iter().all(|(name, _)| ordinary_name(name.symbol).is_none()) {
            return (functions, Vec::new());
        }
        let ordinary = functions.iter().enumerate().filter(|(_, (name, _))| ordinary_name(name.symbol).is_none());
        let positions: FxHashMap<Symbol, usize> =
            ordinary.map(|(position, (name, _))| (name.symbol, position)).collect();
        for index in 0..functions.len() {
            let name = functions[index].0;
            let Some(owner) = ordinary_name(name.symbol) else { continue };
            if let Some(&position) = positions.get(&owner) {
                let mut rules = std::mem::take(&mut functions[index].1).into_iter();
                functions[position].1.extend(rules.next());
                if let Some(second) = rules.next() {
                    self.report(Diagnostic::new(
                        Code::Duplicate,
                        second.span,
                        format!("`{owner}` has a second default rule"),
                    ));
                }
            } else if self[module].pragmas.default_rules {
                let message = format!("`{owner}` has a default rule, but no other rule");
                let is_lost = self.is_named_in_gap(module, owner);
                self.report(Diagnostic::new(Code::Declaration, name.span, message).follow_on_if(is_lost));
            }
        }
        let owner = |name: &Ident| ordinary_name(name.symbol).filter(|owner| positions.contains_key(owner));
        let dropped = signatures.iter_mut().flat_map(|(names, _)| names.extract_if(.., |name| owner(name).is_some()));
        let dropped = dropped.filter_map(|name| Some(Ident { symbol: owner(&name)?, ..name })).collect();
        functions.retain(|(_, rules)| !rules.is_empty());
        (functions, dropped)
    }
}
