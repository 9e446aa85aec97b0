//! `Show` and `Read`.

use super::build::Builder;
use crate::syntax::Symbol;
use crate::syntax::ast::{Constructor, Declaration, Expr, Fixity, Ident};

pub const APPLICATION_PRECEDENCE: usize = 10;

/// How a constructor is written.
pub enum Form<'a> {
    Constant,
    Record(&'a [Ident]),
    /// An operator with two fields, however it was declared.
    Infix {
        precedence: usize,
    },
    Prefix,
}

pub fn form<'a>(constructor: &'a Constructor, fixity: &dyn Fn(Symbol) -> Fixity) -> Form<'a> {
    let name = constructor.name.symbol;
    match (&constructor.labels, constructor.fields.len()) {
        (_, 0) => Form::Constant,
        (Some(labels), _) => Form::Record(labels),
        (None, 2) if name.is_operator() => Form::Infix { precedence: fixity(name).precedence.into() },
        (None, _) => Form::Prefix,
    }
}

/// The tokens of a name in prefix position.
pub fn prefix_tokens(name: Symbol) -> Vec<&'static str> {
    if name.is_operator() { vec!["(", name.as_str(), ")"] } else { vec![name.as_str()] }
}

pub fn show(build: Builder, constructors: &[Constructor], fixity: &dyn Fn(Symbol) -> Fixity) -> Vec<Declaration> {
    let text = |name: &Ident| build.string(&prefix_tokens(name.symbol).concat());
    let field = |precedence, index| build.call("showsPrec", [build.int(precedence), build.field("field", index)]);
    let rule = |constructor: &Constructor| {
        let (context, name) = (build.variable("context"), &constructor.name);
        let body = match form(constructor, fixity) {
            Form::Constant => build.call("showString", [text(name)]),
            Form::Record(labels) => {
                let fields = labels.iter().enumerate().map(|(index, label)| build.pair(text(label), field(0, index)));
                build.call("derivedShowRecord", [context, text(name), build.list(fields)])
            }
            Form::Infix { precedence } => {
                let (left, right) = (field(precedence + 1, 0), field(precedence + 1, 1));
                let operator = build.string(name.symbol.as_str());
                build.call("derivedShowInfix", [context, build.int(precedence), left, operator, right])
            }
            Form::Prefix => {
                let fields = (0..constructor.fields.len()).map(|index| field(APPLICATION_PRECEDENCE + 1, index));
                build.call("derivedShowPrefix", [context, text(name), build.list(fields)])
            }
        };
        build.rule("showsPrec", [build.binder("context"), build.unpack(constructor, "field")], body)
    };
    constructors.iter().map(rule).collect()
}

/// See Note [Left operands are read once], in the Prelude.
pub fn read(build: Builder, constructors: &[Constructor], fixity: &dyn Fn(Symbol) -> Fixity) -> Vec<Declaration> {
    let (context, forms) = (build.variable("context"), build.call("readerForms", []));
    let body = if constructors.iter().any(|constructor| matches!(form(constructor, fixity), Form::Infix { .. })) {
        build.call("readsSharedForms", [context, build.call("readerKey", []), forms])
    } else {
        build.call("readsPlainForms", [context, forms])
    };
    let forms = constructors.iter().map(|constructor| reader_form(build, constructor, form(constructor, fixity)));
    vec![build.rule("readsPrec", [build.binder("context")], body), build.rule("readerForms", [], build.list(forms))]
}

fn reader_form(build: Builder, constructor: &Constructor, form: Form) -> Expr {
    let token = |reader, text: &str| build.call("derivedReadToken", [reader, build.string(text)]);
    let name = |reader, name: &Ident| prefix_tokens(name.symbol).into_iter().fold(reader, token);
    let field =
        |reader, precedence| build.call("derivedReadField", [reader, build.call("readsPrec", [build.int(precedence)])]);
    let start = build.call("derivedReadStart", [build.construct(constructor, Vec::new())]);
    let (precedence, reader) = match form {
        Form::Constant => (APPLICATION_PRECEDENCE + 1, name(start, &constructor.name)),
        Form::Record(labels) => {
            let mut reader = name(start, &constructor.name);
            for (index, label) in labels.iter().enumerate() {
                reader = field(token(name(token(reader, if index == 0 { "{" } else { "," }), label), "="), 0);
            }
            (APPLICATION_PRECEDENCE, token(reader, "}"))
        }
        Form::Infix { precedence } => {
            let (function, operator) = (build.construct(constructor, Vec::new()), constructor.name.symbol.as_str());
            return build.call("derivedReadInfix", [build.int(precedence), function, build.string(operator)]);
        }
        Form::Prefix => {
            let named = name(start, &constructor.name);
            let reader = constructor.fields.iter().fold(named, |reader, _| field(reader, APPLICATION_PRECEDENCE + 1));
            (APPLICATION_PRECEDENCE, reader)
        }
    };
    build.call("PlainForm", [build.int(precedence), reader])
}
