//! A Prelude that is not Tadka's, as another compiler brings to `tadka frontend`.

use super::Reported;
use crate::Diagnostic;
use crate::entities::{ModuleId, Shape, TypeEntity, ValueEntity, ValueRole};
use crate::session::Session;
use crate::syntax::{Span, Symbol};

/// What the language's own forms stand for. Derived methods need more, and name that as any program does.
const TYPES: [(&str, usize); 5] = [("Bool", 0), ("Char", 0), ("Int", 0), ("Float", 0), ("IO", 1)];
const CLASSES: [(&str, &[&str]); 9] = [
    ("Data", &[]),
    ("Eq", &["=="]),
    ("Ord", &[]),
    ("Read", &[]),
    ("Enum", &["enumFrom", "enumFromThen", "enumFromTo", "enumFromThenTo"]),
    ("Num", &["negate", "fromInt"]),
    ("Fractional", &["fromFloat"]),
    ("Monad", &[">>=", ">>"]),
    ("MonadFail", &["fail"]),
];
const CONSTRUCTORS: [&str; 2] = ["False", "True"];
const FUNCTIONS: [&str; 14] = [
    "apply",
    "failed",
    "error",
    "otherwise",
    "seq",
    "flip",
    "map",
    "concatMap",
    "foldr",
    "++",
    "cond",
    "&",
    "=:=",
    "=:<=",
];

impl Session {
    pub fn has_other_prelude(&self) -> bool {
        self.modules.first().is_some_and(|prelude| !prelude.is_library)
    }

    pub fn prelude_defines(&self, name: &str) -> bool {
        self[ModuleId::PRELUDE].scope.own.values.contains_key(&Symbol::new(name))
    }

    /// For what Tadka does in place of a target of `currypp`.
    pub fn refuse_with_other_prelude(&mut self, span: Span, what: &str, target: &str) {
        let error = Diagnostic::error(span, format!("{what} need Tadka's Prelude, but the load path has another"));
        self.report(error.help(format!(
            "have `currypp` translate them: write `{{-# OPTIONS_FRONTEND -F --pgmF=currypp --optF={target} #-}}`, and \
             give `--allow-preprocessor currypp`"
        )));
    }

    /// To be called once the names of the other Prelude are declared, and before any of them is relied on.
    pub fn check_needed_names(&mut self) -> Result<(), Reported> {
        let lacking = self.lacking_in_prelude();
        if lacking.is_empty() {
            return Ok(());
        }
        let error = Diagnostic::plain(&format!("the Prelude of the load path lacks {}", lacking.join(", ")));
        Err(self.report_all(vec![error.note("Curry's literals, patterns and other notations stand for these")]))
    }

    fn lacking_in_prelude(&self) -> Vec<String> {
        let own = &self[ModuleId::PRELUDE].scope.own;
        let ty = |name| own.types.get(&Symbol::new(name)).copied();
        let value = |name| own.values.get(&Symbol::new(name)).copied();
        let has_type = |name, arity, is_synonym| {
            matches!(ty(name), Some(TypeEntity::Type(id))
                if self[id].parameters.len() == arity && matches!(self[id].shape, Shape::Synonym(_)) == is_synonym)
        };
        let role = |name| if let Some(ValueEntity::Value(id)) = value(name) { Some(self[id].role) } else { None };
        let mut lacking = Vec::new();
        let mut need = |is_there: bool, what: String| lacking.extend((!is_there).then_some(what));
        for (name, arity) in TYPES {
            need(has_type(name, arity, false), format!("the type `{name}{}`", " a".repeat(arity)));
        }
        need(has_type("String", 0, true), "the synonym `String`".into());
        for (name, methods) in CLASSES {
            match ty(name) {
                Some(TypeEntity::Class(class)) if self[class].parameters.len() == 1 => {
                    for &method in methods {
                        let is_there = matches!(role(method), Some(ValueRole::Method(owner, _)) if owner == class);
                        need(is_there, format!("the method `{method}` of `{name}`"));
                    }
                }
                _ => need(false, format!("the class `{name} a`")),
            }
        }
        for name in CONSTRUCTORS {
            need(matches!(value(name), Some(ValueEntity::Constructor(_))), format!("the constructor `{name}`"));
        }
        for name in FUNCTIONS {
            need(role(name) == Some(ValueRole::Function), format!("the function `{name}`"));
        }
        lacking
    }
}
