//! Holds the host's terms against the types that an artifact records.
//!
//! A term that fits comes back in the form in which the machine takes it: with its constructors named by their modules,
//! and without those of newtypes. A type variable takes any term, each time anew.

mod complaints;
mod packed;
mod strings;

pub use complaints::place_in_term;
pub(crate) use packed::{Items, PACKED, VECTOR};
pub(crate) use strings::restore_strings;

use super::{Conversion, DEEPEST, Term, map_parts};
use complaints::{Misfit, Step};
use dashu_int::IBig;
use rustc_hash::FxHashMap;
use tadka_format::interface::{Constructor, Declaration, Head, Interface, Scoped, Scopes, Signature, Sort};

/// The position of an export and its arguments, or why the call is refused.
pub(crate) fn check_call(
    interface: &Interface,
    name: &str,
    arguments: &[Term],
    conversion: Conversion,
) -> Result<(usize, Vec<Term>), String> {
    let (position, signature) = interface.export(name).ok_or_else(|| complaints::no_export(interface, name))?;
    if arguments.len() != signature.parameters.len() {
        return Err(complaints::wrong_count(interface, signature, arguments.len()));
    }
    let mut checker = Checker::new(interface, conversion);
    let checked = (1..).zip(arguments).zip(&signature.parameters).map(|((number, argument), &parameter)| {
        let checked = checker.check(argument, Scoped::outermost(parameter), 0);
        checked.map_err(|misfit| misfit.message(&format!("argument {number} of `{name}`")))
    });
    Ok((position, checked.collect::<Result<_, _>>()?))
}

/// What a host function has given, if it fits one of the declarations of its name.
pub(crate) fn check_result(
    interface: &Interface,
    declarations: &[Signature],
    result: Term,
    conversion: Conversion,
) -> Result<Term, String> {
    let mut refusal = None;
    for signature in declarations {
        match Checker::new(interface, conversion).check(&result, Scoped::outermost(signature.result), 0) {
            Ok(checked) => return Ok(checked),
            Err(misfit) => refusal = Some(misfit.message(&format!("the result of the external `{}`", signature.name))),
        }
    }
    refusal.map_or(Ok(result), Err)
}

type Checked<T = Term> = Result<T, Misfit>;

struct Checker<'types> {
    scopes: Scopes<'types>,
    is_loose: bool,
    /// The type constructor at which each variable first stood.
    variables: FxHashMap<usize, &'types Declaration>,
}

/// A type as far as the outermost constructor of a term shows it.
struct Expected<'types> {
    ty: Scoped,
    /// With none, any term fits.
    head: Option<Head<'types>>,
    /// The newtypes around the head, outermost first.
    newtypes: Vec<&'types Declaration>,
}

/// The constructor that a host means by `Name` or `Module.Name`.
#[inline(never)]
fn constructor_named<'types>(declaration: &'types Declaration, name: &str) -> Option<&'types Constructor> {
    let plain = name.strip_prefix(&declaration.module).and_then(|rest| rest.strip_prefix('.')).unwrap_or(name);
    declaration.constructors.iter().find(|constructor| constructor.name == plain)
}

fn is_integer(digits: &str) -> bool {
    (!digits.is_empty() && digits.bytes().all(|digit| digit.is_ascii_digit())) || digits.parse::<IBig>().is_ok()
}

impl<'types> Checker<'types> {
    fn new(interface: &'types Interface, conversion: Conversion) -> Checker<'types> {
        let is_loose = conversion == Conversion::Loose;
        Checker { scopes: Scopes::new(interface), is_loose, variables: FxHashMap::default() }
    }

    fn expected(&mut self, ty: Scoped) -> Expected<'types> {
        let mut newtypes = Vec::new();
        Expected { ty, head: self.scopes.head(ty, |newtype| newtypes.push(newtype)), newtypes }
    }

    fn check(&mut self, term: &Term, ty: Scoped, depth: usize) -> Checked {
        let height = self.scopes.height();
        let expected = self.expected(ty);
        let checked = self.check_as(term, &expected, depth);
        self.scopes.return_to(height);
        checked
    }

    fn check_as(&mut self, mut term: &Term, expected: &Expected<'types>, depth: usize) -> Checked {
        for newtype in &expected.newtypes {
            if let Term::Constructor(name, fields) = term
                && let ([inner], Some(_)) = (&fields[..], constructor_named(newtype, name))
                && expected.head.is_none_or(|head| constructor_named(head.declaration, name).is_none())
            {
                term = inner;
            }
        }
        let Some(head) = expected.head.filter(|_| depth < DEEPEST) else { return copy(term, depth) };
        let Declaration { sort, parameters, constructors, .. } = head.declaration;
        match (term, sort) {
            (Term::Int(_) | Term::BigInt(_), Sort::Int)
            | (Term::Float(_), Sort::Float)
            | (Term::Char(_), Sort::Char)
            | (Term::Bool(_), Sort::Bool)
            | (Term::Opaque, _) => copy(term, depth),
            (&Term::Variable(number), _) => self.variable(number, head.declaration),
            (Term::String(text), Sort::List) if text.is_empty() || self.takes_characters(&head) => Ok(term.clone()),
            (Term::List(items), Sort::List) => self.items(items, &head, depth),
            (Term::Tuple(items), Sort::List) if self.is_loose => self.items(items, &head, depth),
            (Term::Tuple(parts), _) if parts.len() == 1 => self.check_as(&parts[0], expected, depth + 1),
            (_, Sort::Text | Sort::Bytes | Sort::Vector | Sort::UnboxedVector) => {
                self.packed(term, &head, depth)?.ok_or_else(|| self.misfit(term, expected))
            }
            (Term::Tuple(parts) | Term::List(parts), Sort::Tuple)
                if parts.len() == *parameters as usize && (self.is_loose || matches!(term, Term::Tuple(_))) =>
            {
                self.components(parts, &head, depth)
            }
            (Term::Constructor(name, fields), _) if !constructors.is_empty() => {
                self.application(name, fields, &head, depth)
            }
            _ => loosely(term, *sort).filter(|_| self.is_loose).ok_or_else(|| self.misfit(term, expected)),
        }
    }

    #[cold]
    fn misfit(&self, term: &Term, expected: &Expected<'_>) -> Misfit {
        let inner = expected.head.filter(|_| !expected.newtypes.is_empty()).map(|head| head.declaration);
        Misfit::unexpected(&self.scopes.show(expected.ty), inner, term)
    }

    fn variable(&mut self, number: usize, declaration: &'types Declaration) -> Checked {
        match *self.variables.entry(number).or_insert(declaration) {
            first if std::ptr::eq(first, declaration) => Ok(Term::Variable(number)),
            first => Err(Misfit::variable_of_two_types(number, first, declaration)),
        }
    }

    fn takes_characters(&mut self, list: &Head<'_>) -> bool {
        let item = self.scopes.arguments(list)[0];
        self.scopes.head(item, |_| {}).is_none_or(|head| head.declaration.sort == Sort::Char)
    }

    fn items(&mut self, items: &[Term], list: &Head<'_>, depth: usize) -> Checked {
        let (expected, height) = (self.expected(self.scopes.arguments(list)[0]), self.scopes.height());
        let item = |index, item: &Term| {
            self.scopes.return_to(height);
            self.check_as(item, &expected, depth + 1).map_err(|misfit| misfit.within(Step::Item(index)))
        };
        map_parts(items, item).map(Term::List)
    }

    fn components(&mut self, parts: &[Term], tuple: &Head<'_>, depth: usize) -> Checked {
        let component = |index, part: &Term| {
            let ty = self.scopes.arguments(tuple)[index];
            self.check(part, ty, depth + 1).map_err(|misfit| misfit.within(Step::Component(index)))
        };
        map_parts(parts, component).map(Term::Tuple)
    }

    fn application(&mut self, name: &str, fields: &[Term], head: &Head<'_>, depth: usize) -> Checked {
        let declaration = head.declaration;
        let constructor = constructor_named(declaration, name).ok_or_else(|| Misfit::unknown(declaration, name))?;
        if fields.len() != constructor.fields.len() {
            return Err(Misfit::wrong_field_count(constructor, fields.len()));
        }
        let checked = map_parts(fields, |index, field| {
            let checked = self.check(field, head.field(constructor.fields[index]), depth + 1);
            checked.map_err(|misfit| misfit.within(Step::Field(constructor, index)))
        })?;
        Ok(Term::Constructor([&declaration.module, ".", &constructor.name].concat(), checked))
    }
}

/// What a term stands for at another sort, for a host whose values do not tell the two apart.
fn loosely(term: &Term, sort: Sort) -> Option<Term> {
    match (term, sort) {
        (&Term::Int(number), Sort::Float) => Some(Term::Float(number as f64)),
        (Term::BigInt(digits), Sort::Float) => Some(Term::Float(digits.parse::<IBig>().ok()?.to_f64().value())),
        (Term::String(text), Sort::Char) => text.parse().ok().map(Term::Char),
        _ => None,
    }
}

/// A term that no type constrains any further.
fn copy(term: &Term, depth: usize) -> Checked {
    let copies = |parts: &[Term]| map_parts(parts, |_, part| copy(part, depth + 1));
    Ok(match term {
        _ if depth >= DEEPEST => return Err(Misfit::too_deep()),
        Term::Opaque => return Err(Misfit::opaque()),
        Term::BigInt(digits) if !is_integer(digits) => return Err(Misfit::no_integer(digits)),
        Term::List(items) => Term::List(copies(items)?),
        Term::Tuple(parts) => Term::Tuple(copies(parts)?),
        Term::Constructor(name, fields) => Term::Constructor(name.clone(), copies(fields)?),
        _ => term.clone(),
    })
}
