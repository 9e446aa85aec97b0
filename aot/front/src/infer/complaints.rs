//! Messages about predicates that cannot be solved.

use super::{Inference, Origin, Signature, Subject, Wanted};
use crate::entities::{InstanceId, TypeId};
use crate::types::{Node, Predicate, Type, TypePrinter};
use crate::{Code, Diagnostic};
use rustc_hash::FxHashMap;

impl Inference<'_> {
    fn asker(&self, origin: Origin) -> String {
        match origin {
            Origin::Use(name) => format!("this use of `{name}`"),
            Origin::Annotation => "this expression".into(),
            Origin::Number => "this number".into(),
            Origin::FreeVariable(local) => format!("the free variable `{}`", self.session[local].name),
            Origin::Unknown(None) => "this free variable".into(),
            Origin::Unknown(Some(field)) => {
                format!("the omitted field `{}` is a free variable, which", self.session[field].name)
            }
            Origin::FunctionalPattern => "a functional pattern".into(),
            Origin::RepeatedVariable(local) => format!("repeating `{}`", self.session[local].name),
            Origin::Do => "this `do` block".into(),
            Origin::RefutablePattern => "a pattern that can fail to match".into(),
            Origin::Superclass(class) => format!("an instance of `{}`", self.session[class].name),
        }
    }

    fn printed(&self, predicate: &Predicate) -> String {
        TypePrinter::new(self.session, &predicate.arguments).predicate(predicate)
    }

    fn needed(&self, wanted: &Wanted, message: String) -> Diagnostic {
        Diagnostic::new(Code::MissingInstance, wanted.span, message)
            .label(format!("{} needs it", self.asker(wanted.origin)))
    }

    pub(super) fn report_missing_instance(&mut self, wanted: &Wanted) {
        let (predicate, text) = (&wanted.predicate, self.printed(&wanted.predicate));
        let is_rigid = |&ty: &Type| matches!(self.session.types.node(self.session.types.head(ty)), Node::Rigid(..));
        if let Some(rigid) = predicate.arguments.iter().copied().find(is_rigid) {
            let error = self.misspelt_type(rigid);
            let error = error.unwrap_or_else(|| self.missing_constraint(wanted, self.session.types.head(rigid)));
            return self.report_unsolved(error);
        }
        if self.session.may_lack_instance(self.module, predicate) {
            return self
                .report_unsolved(self.needed(wanted, format!("there is no instance `{text}`")).follow_on_if(true));
        }
        let known = self.session.known();
        let subject = predicate.arguments.first().and_then(|&ty| self.session.types.head_constructor(ty));
        let error = match (wanted.origin, &predicate.arguments[..]) {
            (Origin::Number, &[ty]) if wanted.depth == 0 => {
                let found = if predicate.class == known.num { "a number" } else { "a number with a fraction" };
                let label = format!("expected `{}`, found {found}", TypePrinter::new(self.session, &[ty]).show(ty));
                let error =
                    Diagnostic::new(Code::MissingInstance, wanted.span, "a number cannot stand here").label(label);
                return self.report_unsolved(error.note(format!("there is no instance `{text}`")));
            }
            _ => self.needed(wanted, format!("there is no instance `{text}`")),
        };
        let error = match subject {
            _ if predicate.class == known.data => {
                error.note("a type has an instance of `Data` unless it holds a function or an action")
            }
            Some(TypeId::ARROW) => error.help("perhaps a function lacks an argument"),
            Some(id) if id == known.io => error.help("to get the result of an action, run it: `result <- ...`"),
            Some(id) if id == known.int && self.session.is_subclass(predicate.class, known.fractional) => {
                error.help("`div` divides whole numbers, and `fromInt` makes a `Float` of an `Int`")
            }
            Some(_) if matches!(wanted.origin, Origin::Superclass(class) if class == known.monad) => {
                error.help("a monad also needs instances of `Functor` and `Applicative`; `(<*>) = ap` serves for any")
            }
            Some(TypeId::LIST) if matches!(wanted.origin, Origin::Use(name) if name == "+") => {
                error.help("`++` joins strings and other lists")
            }
            _ => match self.session.advice_on_instance(predicate) {
                Some(advice) => error.help(advice).caused_by(format!("no instance {text}")),
                None => error,
            },
        };
        self.report_unsolved(error);
    }

    fn missing_constraint(&mut self, wanted: &Wanted, rigid: Type) -> Diagnostic {
        let text = self.printed(&wanted.predicate);
        let Some(Signature { subject, scheme, rigid: variables }) = self.signature_of(rigid) else {
            return self.needed(wanted, format!("there is no instance `{text}`"));
        };
        let (subject, mut scheme, variables) = (*subject, (**scheme).clone(), variables.clone());
        let generics = self.session.types.generics(0..variables.len());
        let mut copies: FxHashMap<Type, Type> = variables.into_iter().zip(generics).collect();
        let arguments = wanted.predicate.arguments.iter().map(|&ty| self.session.types.replace(ty, &mut copies));
        let added = Predicate { class: wanted.predicate.class, arguments: arguments.collect() };
        scheme.context.retain(|old| {
            !(self.session.is_subclass(added.class, old.class)
                && self.session.types.all_equal(&old.arguments, &added.arguments))
        });
        scheme.context.push(added);
        let whole = TypePrinter::scheme(self.session, &scheme);
        let (owner, advice) = match subject {
            Subject::Function(name) if name.is_operator() => {
                (format!("the signature of `{name}`"), format!("add it: `({name}) :: {whole}`"))
            }
            Subject::Function(name) => (format!("the signature of `{name}`"), format!("add it: `{name} :: {whole}`")),
            Subject::Expression => ("the stated type".into(), format!("add it: `:: {whole}`")),
            Subject::Instance => ("the instance".into(), "add it to the context of the instance".into()),
            Subject::Method(name) => (
                format!("the method `{name}`"),
                "add it to the context of the instance, the class or the method".into(),
            ),
        };
        let mut error =
            self.needed(wanted, format!("{owner} lacks the constraint `{text}`")).with_code(Code::MissingConstraint);
        if matches!(subject, Subject::Function(_) | Subject::Expression) {
            error = error.also(scheme.span, "").repaired_by(self.session.restate_context(self.module, &scheme, &text));
        }
        let name = if let Node::Rigid(name, _) = self.session.types.node(rigid) { Some(name) } else { None };
        match name.and_then(|name| self.session.unknown_type(self.module, name)) {
            Some(note) => error.note(note),
            None => error.help(advice),
        }
    }

    pub(super) fn report_ambiguity(&mut self, wanted: &Wanted, unknown: Type) {
        let mut printer = TypePrinter::new(self.session, &wanted.predicate.arguments);
        let (predicate, unknown) = (printer.predicate(&wanted.predicate), printer.show(unknown));
        let error = Diagnostic::new(
            Code::AmbiguousType,
            wanted.span,
            format!("the type `{unknown}` in `{predicate}` is ambiguous"),
        )
        .label(format!("{} needs an instance, and nothing says which", self.asker(wanted.origin)));
        self.report_unsolved(error.help(match wanted.origin {
            Origin::FreeVariable(local) => format!("give it a signature, as in `{} :: Int`", self.session[local].name),
            _ => "state the type, as in `(... :: Int)`".into(),
        }));
    }

    pub(super) fn report_overlap(&mut self, wanted: &Wanted, instances: [InstanceId; 2]) {
        let error = self
            .needed(wanted, format!("two instances fit `{}`", self.printed(&wanted.predicate)))
            .with_code(Code::Instance);
        self.report_unsolved(instances.into_iter().fold(error, |error, id| {
            let instance = &self.session[id];
            let head = TypePrinter::with_generics(self.session, &instance.variables).predicate(&instance.head);
            if self.session[instance.module].is_library {
                error.note(format!("`{}` has the instance `{head}`", self.session[instance.module].name))
            } else {
                error.also(instance.span, "this fits")
            }
        }));
    }

    pub(super) fn report_endless_search(&mut self, wanted: &Wanted) {
        let class = self.session[wanted.predicate.class].name;
        let error = self.needed(wanted, format!("the search for an instance of `{class}` goes on too long"));
        self.report_unsolved(error.with_code(Code::Limit));
    }
}
