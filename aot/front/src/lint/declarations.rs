//! Warnings about top-level declarations, and about the case of names.

use super::Linter;
use crate::contracts::written_name;
use crate::entities::{Definition, Typing, ValueRole};
use crate::modules::closest;
use crate::syntax::{Span, Symbol};
use crate::{Code, Diagnostic};

fn is_capitalized(name: Symbol) -> bool {
    name.as_str().starts_with(char::is_uppercase)
}

impl Linter<'_> {
    pub(super) fn check_declarations(&mut self) {
        self.check_adjacency();
        self.check_instances();
        let (session, module) = (self.session, self.module);
        if session[module].pragmas.free_case {
            return;
        }
        let declared = &session[module].declared;
        let written = declared.values().filter(|&id| written_name(session, id) == session[id].name);
        for value in written.map(|id| &session[id]).filter(|value| value.role == ValueRole::Function) {
            if is_capitalized(value.name) {
                let message = format!("`{}` is a function, but it is named like a constructor", value.name);
                self.warn(Code::IrregularCaseMode, Diagnostic::warning(value.span, message));
            }
            if let Typing::Polymorphic(scheme) = &value.typing {
                for &variable in scheme.variables.iter().filter(|&&variable| is_capitalized(variable)) {
                    let message = format!("`{variable}` stands for any type here");
                    let warning =
                        Diagnostic::warning(scheme.span, message).advise(session.unknown_type(module, variable));
                    self.warn(Code::IrregularCaseMode, warning);
                }
            }
        }
        for ty in declared.types().map(|id| &session[id]).filter(|ty| ty.module == module) {
            let constructors = ty.constructors.iter().map(|&id| (session[id].name, session[id].span, "constructor"));
            for (name, span, role) in constructors.chain([(ty.name, ty.span, "type")]) {
                if name.as_str().starts_with(char::is_lowercase) {
                    let message = format!("`{name}` is a {role}, but it is named like a variable");
                    self.warn(Code::IrregularCaseMode, Diagnostic::warning(span, message));
                }
            }
        }
    }

    pub(super) fn check_variable_case(&mut self, name: Symbol, span: Span) {
        if !is_capitalized(name) || self.session[self.module].pragmas.free_case {
            return;
        }
        let session = self.session;
        let loaded = session.constructors.iter().filter(|one| session[session[one.owner].module].is_loaded);
        let similar = closest(name, loaded.map(|constructor| constructor.name));
        let message = format!("no constructor `{name}` is in scope, so this is a variable");
        self.warn(
            Code::IrregularCaseMode,
            Diagnostic::warning(span, message).did_you_mean(similar.filter(|&other| other != name)),
        );
    }

    /// Rules far apart are more often two functions with one name than one function.
    fn check_adjacency(&mut self) {
        let mut rules = Vec::new();
        for id in self.session[self.module].declared.values() {
            if !self.session.checks_contracts(id)
                && let (Definition::Checked(function), ValueRole::Function) =
                    (&self.session[id].definition, self.session[id].role)
            {
                let name = written_name(self.session, id);
                rules.extend(function.rules.windows(2).map(|pair| (pair[1].span, name, Some(pair[0].span))));
                rules.push((function.rules[0].span, name, None));
            }
        }
        rules.sort_unstable();
        for pair in rules.windows(2) {
            if let (span, name, Some(earlier)) = pair[1]
                && pair[0].1 != name
            {
                let warning = Diagnostic::warning(span, format!("this rule of `{name}` is apart from the others"));
                self.warn(Code::DisjoinedRules, warning.also(earlier, "the rule before it"));
            }
        }
    }

    fn check_instances(&mut self) {
        let (session, module) = (self.session, self.module);
        let instances = session[module].declared.instances().map(|id| &session[id]);
        for instance in instances.filter(|instance| instance.derived_for.is_none()) {
            let (class, Some(defined)) = (&session[instance.head.class], &instance.methods) else { continue };
            let lacking = (0..class.methods.len()).filter(|&index| defined[index].or(class.defaults[index]).is_none());
            let names: Vec<String> = lacking.map(|index| format!("`{}`", session[class.methods[index]].name)).collect();
            if !names.is_empty() {
                let message = format!("this instance of `{}` does not define {}", class.name, names.join(", "));
                self.warn(Code::MissingMethods, Diagnostic::warning(instance.span, message));
            }
        }
    }
}
