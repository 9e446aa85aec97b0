//! Gives the derived instances of `Read` in FlatCurry the hidden methods that those in a source have.
//!
//! FlatCurry does not say which were derived, so their code is examined. The rewriting holds for any of this shape:
//!
//! ```text
//! readsPrec context text = readParen (6 < context) sum text ++ readParen False constant text ++ …
//! sum text = foldr step [] (readsPrec 7 text)
//! ```
//!
//! See Note [Left operands are read once], in the Prelude.

use super::syntax::{Expr, Function, Name, Type};
use crate::syntax::ast::Literal;
use crate::syntax::{Span, Symbol};
use rustc_hash::FxHashMap;
use tadka_core::IBig;

const READER: &str = "_impl#readsPrec#Prelude.Read#";
const LIST_READER: &str = "_impl#readList#Prelude.Read#";
const INSTANCE: &str = "_inst#Prelude.Read#";

/// That of a form which never needs parentheses.
const HIGHEST_PRECEDENCE: u8 = 11;

/// The functions of a module, with their positions by name.
struct Module<'f> {
    functions: &'f [Function],
    positions: FxHashMap<Symbol, usize>,
}

/// What one instance gets.
struct Rewriting {
    instance: usize,
    /// The hidden methods, which are the last two, and what they call.
    added: Vec<Function>,
    /// The position of `readsPrec` and its new body, if a form starts with an operand.
    reader: Option<(usize, Expr)>,
}

/// `first_key` and the numbers after it, one for each function, must belong to no other module.
pub(super) fn share_left_operands(functions: &mut Vec<Function>, first_key: usize) {
    let positions = functions.iter().enumerate().map(|(position, function)| (function.name.name, position)).collect();
    let module = Module { functions, positions };
    let rewritings = (0..functions.len()).filter_map(|position| module.rewriting(position, first_key + position));
    for Rewriting { instance, added, reader } in Vec::from_iter(rewritings) {
        let Some((parameters, body)) = &mut functions[instance].rule else { continue };
        let (Some(fields), Some((_, context))) = (dictionary_fields(body), parameters.split_last()) else { continue };
        fields.extend(added[added.len() - 2..].iter().map(|method| Expr::Call(method.name, variables(context))));
        if let Some((position, shared)) = reader
            && let Some((_, body)) = &mut functions[position].rule
        {
            *body = shared;
        }
        functions.extend(added);
    }
}

impl Module<'_> {
    fn rule(&self, name: Symbol) -> Option<&(Vec<usize>, Expr)> {
        self.functions[*self.positions.get(&name)?].rule.as_ref()
    }

    fn rewriting(&self, position: usize, key: usize) -> Option<Rewriting> {
        let function = &self.functions[position];
        let subject = function.name.name.as_str().strip_prefix(READER)?;
        let instance = *self.positions.get(&Symbol::new(&format!("{INSTANCE}{subject}")))?;
        let (parameters, body) = function.rule.as_ref()?;
        let (context, &[precedence, text]) = parameters.split_last_chunk()?;
        let (_, list_reader) = self.rule(Symbol::new(&format!("{LIST_READER}{subject}")))?;
        let has_default_lists =
            matches!(list_reader.spine(), (Expr::Call(name, _), _) if name.name.as_str().starts_with("_def#readList#"));
        if !has_default_lists || dictionaries_of_read(&function.ty) != context.len() {
            return None;
        }
        let (mut added, mut forms) = (Vec::new(), Vec::new());
        for alternative in alternatives(body) {
            let [needs_parentheses, reader, read] = arguments_of("readParen", alternative)?;
            let own = precedence_of(needs_parentheses, precedence)?;
            if !is_variable(read, text) || !is_call_on(reader, context) {
                return None;
            }
            forms.push(match self.leading_form(function.name, reader, &own) {
                Some((function, form)) => {
                    added.push(function);
                    form
                }
                None => Expr::Construct(prelude("PlainForm"), vec![own, reader.clone()]),
            });
        }
        let method = |name: &str| renamed(function.name, &format!("_impl#{name}#Prelude.Read#{subject}"));
        let [of_forms, of_key] = ["readerForms", "readerKey"].map(method);
        let [own_forms, own_key] = [of_forms, of_key].map(|name| Expr::Call(name, variables(context)));
        let shared = call("readsSharedForms", [Expr::Variable(precedence), own_key, own_forms, Expr::Variable(text)]);
        let reader = (!added.is_empty()).then_some((position, shared));
        let forms = forms.into_iter().rfold(nil(), |rest, form| Expr::Construct(prelude(":"), vec![form, rest]));
        added.extend([define(of_forms, context, forms), define(of_key, context, reader_key(key, context))]);
        Some(Rewriting { instance, added, reader })
    }

    /// For a reader that starts with an operand, a function that makes its form, and the call of that.
    fn leading_form(&self, owner: Name, reader: &Expr, own: &Expr) -> Option<(Function, Expr)> {
        let Expr::Call(name, captured) = reader else { return None };
        let (parameters, body) = self.rule(name.name).filter(|_| name.module == owner.module)?;
        let (&text, parameters) = parameters.split_last().filter(|(_, others)| others.len() == captured.len())?;
        let [step, start, source] = arguments_of("foldr", body)?;
        let (Expr::Call(method, _), arguments) = source.spine() else { return None };
        let (context, &[precedence, read]) = arguments.split_last_chunk()?;
        let dictionary = match (method.name.as_str().strip_prefix(READER), context) {
            (Some(subject), _) => {
                let instance = renamed(*method, &format!("{INSTANCE}{subject}"));
                Expr::Call(instance, context.iter().copied().cloned().collect())
            }
            (None, &[dictionary]) if method.is_prelude("readsPrec") => dictionary.clone(),
            _ => return None,
        };
        let parts = [step, start, precedence, &dictionary];
        if !is_variable(read, text) || !parts.into_iter().all(|part| is_call_on(part, parameters)) {
            return None;
        }
        let only_here = call("flip", [Expr::Construct(prelude(":"), Vec::new()), nil()]);
        let go_on = call("foldr", [step.clone(), start.clone()]);
        let form = call("leadingForm", [dictionary, own.clone(), precedence.clone(), only_here, go_on]);
        let maker = renamed(*name, &format!("{}._#form", name.name));
        Some((define(maker, parameters, form), Expr::Call(maker, captured.clone())))
    }
}

/// The number is made negative, since the library's instances have the others.
fn reader_key(number: usize, context: &[usize]) -> Expr {
    let own = call("readerKeyOf", [Expr::Literal(Literal::Int(-IBig::from(number)))]);
    let keys = variables(context).into_iter().map(|dictionary| call("readerKey", [dictionary]));
    keys.fold(own, |front, back| call("joinReaderKeys", [front, back]))
}

fn dictionaries_of_read(mut ty: &Type) -> usize {
    let mut count = 0;
    while let Some((_, _, result)) = ty.split_dictionary().filter(|(class, ..)| class.is_prelude("Read")) {
        (ty, count) = (result, count + 1);
    }
    count
}

/// The two official fields in the body of an instance.
fn dictionary_fields(body: &mut Expr) -> Option<&mut Vec<Expr>> {
    let Expr::Case { branches, .. } = body else { return None };
    match &mut branches[..] {
        [(_, Expr::Construct(name, fields))] if name.is_prelude("_Dict#Read") && fields.len() == 2 => Some(fields),
        _ => None,
    }
}

/// The operands of a chain of `++`.
fn alternatives(mut body: &Expr) -> Vec<&Expr> {
    let mut found = Vec::new();
    while let Some([first, rest]) = arguments_of("++", body) {
        found.push(first);
        body = rest;
    }
    found.push(body);
    found
}

/// The 6 of `6 < context`.
fn precedence_of(needs_parentheses: &Expr, context: usize) -> Option<Expr> {
    match needs_parentheses.spine() {
        (Expr::Construct(name, _), _) if name.is_prelude("False") => {
            Some(Expr::Literal(Literal::Int(HIGHEST_PRECEDENCE.into())))
        }
        (Expr::Call(name, _), arguments)
            if name.name.as_str().trim_end_matches('#') == "_impl#<#Prelude.Ord#Prelude.Int"
                && let [own @ Expr::Literal(_), other] = arguments[..] =>
        {
            is_variable(other, context).then(|| own.clone())
        }
        _ => None,
    }
}

/// Those of a call of this function of the Prelude.
fn arguments_of<'e, const COUNT: usize>(function: &str, expr: &'e Expr) -> Option<[&'e Expr; COUNT]> {
    let (Expr::Call(name, _), arguments) = expr.spine() else { return None };
    arguments.try_into().ok().filter(|_| name.is_prelude(function))
}

fn is_variable(expr: &Expr, variable: usize) -> bool {
    matches!(*expr, Expr::Variable(own) if own == variable)
}

/// Whether it has only names, literals and these variables.
fn is_call_on(expr: &Expr, allowed: &[usize]) -> bool {
    match expr {
        Expr::Variable(variable) => allowed.contains(variable),
        Expr::Literal(_) => true,
        Expr::Call(_, parts) | Expr::Construct(_, parts) => parts.iter().all(|part| is_call_on(part, allowed)),
        _ => false,
    }
}

fn prelude(name: &str) -> Name {
    Name { module: Symbol::new("Prelude"), name: Symbol::new(name), span: Span::NONE }
}

fn renamed(original: Name, name: &str) -> Name {
    Name { name: Symbol::new(name), ..original }
}

fn call<const COUNT: usize>(function: &str, arguments: [Expr; COUNT]) -> Expr {
    Expr::Call(prelude(function), arguments.into())
}

fn nil() -> Expr {
    Expr::Construct(prelude("[]"), Vec::new())
}

fn variables(numbers: &[usize]) -> Vec<Expr> {
    numbers.iter().copied().map(Expr::Variable).collect()
}

/// Only a function that a program starts from needs its true type.
fn define(name: Name, parameters: &[usize], body: Expr) -> Function {
    Function { name, ty: Type::Variable(0), rule: Some((parameters.to_vec(), body)) }
}
