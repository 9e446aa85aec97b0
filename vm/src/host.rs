//! What a program that embeds the machine gives to a run and takes from it.

use crate::heap::{CONS_WORDS, Header, Kind};
use crate::machine::Machine;
use crate::primitives::integers;
use crate::system::Stop;
use crate::value::Value;
use dashu_int::IBig;
use rustc_hash::FxHashMap;
use std::any::Any;
use std::panic::{self, AssertUnwindSafe};
use tadka_format::{Builtin, Rep};

/// A Curry value in normal form.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Term {
    Int(i64),
    /// The decimal digits of an integer that `Int` cannot hold, after a minus if it is negative.
    BigInt(String),
    Float(f64),
    Char(char),
    Bool(bool),
    /// A list of characters. A value has no type, so an empty one comes out as an empty `List`.
    String(String),
    List(Vec<Term>),
    /// With no parts, `()`.
    Tuple(Vec<Term>),
    /// Any other constructor, with its fields. Where two modules declare the name, it may be given as `Module.Name`.
    Constructor(String, Vec<Term>),
    /// An unbound variable. Within one answer, or the arguments of one call, equal numbers are the same variable.
    Variable(usize),
    /// A function or an `IORef`. It cannot be given to a program.
    Opaque,
}

/// A Rust function for an `external` declaration. Its error is raised as an `IOError`.
pub type HostFunction = Box<dyn FnMut(&[Term]) -> Result<Term, String> + Send>;

#[derive(Default)]
pub(crate) struct Host {
    /// The exported function to call, and its arguments.
    pub request: Option<(String, Vec<Term>)>,
    pub functions: FxHashMap<String, HostFunction>,
    /// What a function panicked with. Nothing can unwind through generated code, so the machine halts first.
    pub panic: Option<Box<dyn Any + Send>>,
}

/// Terms are converted, compared and dropped by recursion, so they must not be nested deeper than this.
const DEEPEST: usize = 1000;
/// The characters that take as much room as a term.
const CHARS_PER_TERM: usize = size_of::<Term>();

fn refuse<T>(reason: String) -> Result<T, Stop> {
    Err(Stop::Raise(reason))
}

fn too_deep<T>() -> Result<T, Stop> {
    refuse(format!("a value that is nested more than {DEEPEST} deep cannot pass between Curry and Rust"))
}

struct Converter<'vm, 'run> {
    machine: &'vm mut Machine<'run>,
    variables: FxHashMap<usize, Value>,
    numbers: FxHashMap<Value, usize>,
    /// How many more terms may be made. Shared parts are copied each time, so a small value can be a huge term.
    room: usize,
}

impl<'run> Machine<'run> {
    fn converter(&mut self) -> Converter<'_, 'run> {
        let room = self.policy.most_words() / 2;
        Converter { machine: self, variables: FxHashMap::default(), numbers: FxHashMap::default(), room }
    }

    /// The first item of the list that the entry gave.
    pub fn answer_term(&mut self, root: Value) -> Result<Term, Stop> {
        let answer = self.follow(root).and_then(Value::as_cons).map_or(Value::UNIT, |(answer, _)| answer);
        self.converter().term(answer, 0)
    }

    /// A pair of the name that the host asks for and a list of the arguments. With no host, that is `main`.
    pub fn host_request(&mut self) -> Result<Value, Stop> {
        let (name, arguments) = self.system.host.request.clone().unwrap_or(("main".into(), Vec::new()));
        self.converter().whole_value(&Term::Tuple(vec![Term::String(name), Term::List(arguments)]))
    }

    pub fn call_host(&mut self, name: Value, arguments: Value) -> Result<Value, Stop> {
        let (name, arguments) = (self.text(name)?, self.items(arguments)?);
        let mut converter = self.converter();
        let arguments =
            arguments.into_iter().map(|argument| converter.term(argument, 0)).collect::<Result<Vec<_>, _>>()?;
        let host = &mut converter.machine.system.host;
        let Some(function) = host.functions.get_mut(&name) else {
            return refuse(format!("`{name}` is external, and the program that embeds Tadka has not defined it"));
        };
        match panic::catch_unwind(AssertUnwindSafe(|| function(&arguments))) {
            Ok(result) => converter.whole_value(&result.map_err(Stop::Raise)?),
            Err(payload) => {
                host.panic = Some(payload);
                Err(Stop::HostPanic)
            }
        }
    }
}

/// About how many words of the heap a term takes.
fn words_of(term: &Term, depth: usize) -> usize {
    match term {
        Term::String(text) => CONS_WORDS * text.chars().count(),
        Term::BigInt(digits) => 2 + digits.len() / 19,
        Term::Float(_) | Term::Variable(_) => 2,
        Term::List(parts) | Term::Tuple(parts) | Term::Constructor(_, parts) if depth < DEEPEST => {
            let links = if matches!(term, Term::List(_)) { CONS_WORDS * parts.len() } else { 1 + parts.len() };
            links + parts.iter().map(|part| words_of(part, depth + 1)).sum::<usize>()
        }
        _ => 0,
    }
}

impl Converter<'_, '_> {
    fn take_room(&mut self, terms: usize) -> Result<(), Stop> {
        self.room =
            self.room.checked_sub(terms).ok_or_else(|| Stop::Raise("a value is too large to pass to Rust".into()))?;
        Ok(())
    }

    fn term(&mut self, value: Value, depth: usize) -> Result<Term, Stop> {
        self.take_room(1)?;
        let Some(value) = self.machine.follow(value).filter(|_| depth < DEEPEST) else { return too_deep() };
        if let Some(variable) = value.as_cell().filter(|cell| cell.header().is(Kind::Variable)) {
            let number = self.numbers.len();
            self.variables.entry(number).or_insert(variable.as_cell());
            return Ok(Term::Variable(*self.numbers.entry(value).or_insert(number)));
        }
        if let Some(items) = self.machine.items(value).ok().filter(|_| value == Value::NIL || value.as_cons().is_some())
        {
            if !items.is_empty() && items.iter().all(|item| item.as_char().is_some()) {
                self.take_room(items.len() / CHARS_PER_TERM)?;
                return self.machine.text(value).map(Term::String);
            }
            return items.into_iter().map(|item| self.term(item, depth + 1)).collect::<Result<_, _>>().map(Term::List);
        }
        let Some(number) = value.constructor_number() else {
            let term = scalar(value);
            self.take_room(if let Term::BigInt(digits) = &term { digits.len() / CHARS_PER_TERM } else { 0 })?;
            return Ok(term);
        };
        let mut fields = Vec::new();
        if let Some(object) = value.as_constructor() {
            for index in 0..object.header().size() {
                let field = self.machine.field(object, index);
                fields.push(self.term(field, depth + 1)?);
            }
        }
        Ok(match self.machine.program.constructor_name(number) {
            _ if value == Value::TRUE || value == Value::FALSE => Term::Bool(value == Value::TRUE),
            name if name.starts_with('(') => Term::Tuple(fields),
            name => Term::Constructor(name.into(), fields),
        })
    }

    fn whole_value(&mut self, term: &Term) -> Result<Value, Stop> {
        self.machine.admit_result(words_of(term, 0))?;
        self.value(term, 0)
    }

    fn values(&mut self, terms: &[Term], depth: usize) -> Result<Vec<Value>, Stop> {
        terms.iter().map(|term| self.value(term, depth + 1)).collect()
    }

    fn value(&mut self, term: &Term, depth: usize) -> Result<Value, Stop> {
        let heap = &mut self.machine.heap;
        Ok(match term {
            _ if depth >= DEEPEST => return too_deep(),
            Term::Int(number) => integers::from_big(heap, &(*number).into()),
            Term::BigInt(digits) => match digits.parse::<IBig>() {
                Ok(number) => integers::from_big(heap, &number),
                Err(_) => return refuse(format!("`{digits}` is not an integer")),
            },
            Term::Float(float) => heap.float(*float),
            Term::Char(character) => Value::char((*character).into()),
            Term::Bool(truth) => Value::bool(*truth),
            Term::String(text) => heap.string(text),
            Term::List(items) => self.values(items, depth).map(|items| self.machine.heap.list(items.into_iter()))?,
            Term::Tuple(parts) if parts.len() == 1 => self.value(&parts[0], depth + 1)?,
            Term::Tuple(parts) => {
                self.construct(&format!("({})", ",".repeat(parts.len().saturating_sub(1))), parts, depth)?
            }
            Term::Constructor(name, fields) => self.construct(name, fields, depth)?,
            Term::Variable(number) => *self.variables.entry(*number).or_insert_with(|| self.machine.fresh_variable()),
            Term::Opaque => return refuse("a function or an `IORef` cannot be given to a program".into()),
        })
    }

    fn construct(&mut self, name: &str, fields: &[Term], depth: usize) -> Result<Value, Stop> {
        let (names, tables) = (self.machine.program.artifact.names(), self.machine.program.tables);
        let qualified = |&number: &usize| {
            let module = name.strip_suffix(&names.constructors[number]).and_then(|rest| rest.strip_suffix('.'));
            module.is_some() && module == names.module_of(number)
        };
        let mut candidates = (0..names.constructors.len()).filter(|number| *number != Builtin::Done as usize);
        let plain = candidates.clone().filter(|&number| names.constructors[number] == name);
        let number = plain
            .max_by_key(|&number| names.module_of(number) == Some(&names.module))
            .or_else(|| candidates.find(qualified));
        let Some((number, reps)) = number.and_then(|number| Some((number as u32, tables.constructor(number as u32)?)))
        else {
            return refuse(format!("the program has no constructor `{name}`"));
        };
        if reps.len() != fields.len() {
            return refuse(format!(
                "the constructor `{name}` has {} fields, but {} were given",
                reps.len(),
                fields.len()
            ));
        }
        if fields.is_empty() {
            return Ok(Value::nullary(number));
        }
        let words = self.values(fields, depth)?.into_iter().zip(reps.iter()).map(|(value, rep)| match rep {
            Rep::Float => value.as_float().map(Value::from_raw_float),
            _ => Some(value).filter(|value| rep == Rep::Any || !value.is_cell()),
        });
        let Some(words) = words.collect::<Option<Vec<_>>>() else {
            return refuse(format!("a field of `{name}` has the wrong type"));
        };
        let raw = self.machine.program.raw_fields(number);
        let kind = if raw == 0 { Kind::Constructor } else { Kind::MixedConstructor };
        let object = self.machine.heap.allocate(Header::new(kind, raw, words.len(), number));
        words.into_iter().enumerate().for_each(|(index, word)| object.set(index, word));
        Ok(object.tagged(kind.tag()))
    }
}

fn scalar(value: Value) -> Term {
    match (value.as_char(), value.as_float(), integers::to_big(value)) {
        (Some(code), ..) => Term::Char(char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)),
        (_, Some(float), _) => Term::Float(float),
        (.., Ok(number)) => i64::try_from(&number).map_or_else(|_| Term::BigInt(number.to_string()), Term::Int),
        _ => Term::Opaque,
    }
}

macro_rules! conversions {
    ($($source:ty => $variant:ident,)*) => {$(
        impl From<$source> for Term {
            fn from(value: $source) -> Term {
                Term::$variant(value.into())
            }
        }
    )*};
}

conversions! {
    i32 => Int,
    i64 => Int,
    f64 => Float,
    char => Char,
    bool => Bool,
    &str => String,
    String => String,
}

impl<Item: Into<Term>> From<Vec<Item>> for Term {
    fn from(items: Vec<Item>) -> Term {
        Term::List(items.into_iter().map(Into::into).collect())
    }
}
