//! What a program that embeds the machine gives to a run and takes from it.

use super::{Computed, Context, data, ill_typed, integers, items, slices, terms, text};
use crate::host::{Conversion, DEEPEST, Stop, Term, map_parts, typing};
use crate::logic::Store;
use crate::memory::{CONS_WORDS, Header, Kind, Shape, Slice, Sort, Value, Word};
use dashu_int::IBig;
use rustc_hash::FxHashMap;
use std::panic::{self, AssertUnwindSafe};
use tadka_format::interface::{NodeId, Signature};
use tadka_format::{Artifact, Rep};

/// The characters that take as much room as a term.
const CHARS_PER_TERM: usize = size_of::<Term>();
/// In terms.
const SMALL_ANSWER: usize = 1 << 12;

fn refuse<T>(reason: String) -> Result<T, Stop> {
    Err(Stop::Raise(reason))
}

fn too_deep<T>() -> Result<T, Stop> {
    refuse(format!("a value that is nested more than {DEEPEST} deep cannot pass between Curry and Rust"))
}

/// A call of an export.
pub(crate) struct Request {
    /// As the entry takes it: a pair of the export and a list of the arguments.
    term: Term,
    /// The position of the export, if the artifact records its type.
    export: Option<usize>,
}

impl Request {
    /// It is refused if it does not fit the types that the artifact records.
    pub fn new(artifact: &Artifact, name: &str, arguments: &[Term], conversion: Conversion) -> Result<Request, String> {
        let pair = |export, arguments| Term::Tuple(vec![export, Term::List(arguments)]);
        let Some(interface) = artifact.interface() else {
            return Ok(Request { term: pair(name.into(), arguments.to_vec()), export: None });
        };
        let (position, arguments) = typing::check_call(interface, name, arguments, conversion)?;
        Ok(Request { term: pair(Term::Int(position as i64), arguments), export: Some(position) })
    }

    pub fn signature<'run>(&self, artifact: &'run Artifact) -> Option<&'run Signature> {
        artifact.interface()?.exports.get(self.export?)
    }
}

/// The variables that pass between Curry and Rust in one call, and how much more may pass.
struct Converter {
    variables: FxHashMap<usize, Value>,
    numbers: FxHashMap<Value, usize>,
    /// How many more terms may be made. Shared parts are copied each time, so a small value can be a huge term.
    room: usize,
    /// Whether it gives up at a thunk or a long integer.
    is_trial: bool,
}

impl Context<'_, '_> {
    fn converter(&mut self) -> Converter {
        let room = self.most_words() / 2;
        Converter { variables: FxHashMap::default(), numbers: FxHashMap::default(), room, is_trial: false }
    }

    /// The first item of the list that the entry gave.
    pub fn answer_term(&mut self, root: Value) -> Result<Term, Stop> {
        let answer = self.store.follow(root).and_then(Value::as_cons).map_or(Value::UNIT, |(answer, _)| answer);
        let converter = self.converter();
        self.typed_answer(converter, answer)
    }

    /// The same if it is small and wholly evaluated. Any other answer must first pass the printer, which finds what is left to
    /// evaluate, and counts its work.
    pub fn small_answer_term(&mut self, root: Value) -> Option<Term> {
        let (answer, _) = self.store.follow(root)?.as_cons()?;
        let converter = self.converter();
        self.typed_answer(Converter { room: converter.room.min(SMALL_ANSWER), is_trial: true, ..converter }, answer)
            .ok()
    }

    fn typed_answer(&mut self, mut converter: Converter, answer: Value) -> Result<Term, Stop> {
        let mut term = converter.term(self.store, answer, 0)?;
        let signature = self.state.request.as_ref().and_then(|request| request.signature(self.store.program.artifact));
        self.restore_strings([&mut term].into_iter().zip(signature.map(|signature| signature.result)));
        Ok(term)
    }

    fn restore_strings<'term>(&self, typed_terms: impl Iterator<Item = (&'term mut Term, NodeId)>) {
        if let Some(interface) = self.store.program.artifact.interface()
            && self.host.conversion() != Conversion::Plain
        {
            typed_terms.for_each(|(term, ty)| typing::restore_strings(interface, term, ty));
        }
    }

    /// Lends out the term of the host's request. With no host, that is for `main`.
    fn with_request(&mut self, work: impl FnOnce(&mut Self, &Term) -> Computed) -> Computed {
        let Some(request) = self.state.request.take() else {
            let main = Request::new(self.store.program.artifact, "main", &[], Conversion::Plain);
            return work(self, &main.map_err(Stop::Raise)?.term);
        };
        let computed = work(self, &request.term);
        self.state.request = Some(request);
        computed
    }

    pub(super) fn host_request(&mut self) -> Computed {
        self.with_request(|this, request| {
            let converter = this.converter();
            this.import(converter, request)
        })
    }

    pub(super) fn ground_request(&mut self) -> Computed {
        self.with_request(|this, request| {
            if has_variable(request) {
                return Ok(Value::NIL);
            }
            let converter = this.converter();
            let request = this.import(converter, request)?;
            Ok(this.store.heap.list([request].into_iter()))
        })
    }

    pub(super) fn call_host(&mut self, name: Value, arguments: Value) -> Computed {
        let (name, arguments) = (text(self.store, name)?, items(self.store, arguments)?);
        let mut converter = self.converter();
        let mut arguments = converter.terms(self.store, arguments, 0)?;
        let interface = self.store.program.artifact.interface();
        let declarations = interface.map_or(&[][..], |interface| interface.host_functions_named(&name));
        if let [only] = declarations {
            self.restore_strings(arguments.iter_mut().zip(only.parameters.iter().copied()));
        }
        // What an action writes must come after what the program has written.
        if declarations.iter().any(|signature| signature.is_action) {
            self.host.flush()?;
        }
        let Some(function) = self.host.function(&name) else {
            return refuse(format!("`{name}` is external, and the program that embeds Tadka has not defined it"));
        };
        let mut result = panic::catch_unwind(AssertUnwindSafe(|| function(&arguments))).map_err(|payload| {
            self.state.panic = Some(payload);
            Stop::HostPanic
        })?;
        if let Some(interface) = interface {
            result = result.and_then(|it| typing::check_result(interface, declarations, it, self.host.conversion()));
        }
        self.import(converter, &result.map_err(Stop::Raise)?)
    }

    fn import(&mut self, mut converter: Converter, term: &Term) -> Computed {
        self.admit_result(words_of(term, 0))?;
        converter.value(self.store, term, 0)
    }
}

fn has_variable(term: &Term) -> bool {
    let mut pending = vec![term];
    while let Some(term) = pending.pop() {
        match term {
            Term::Variable(_) => return true,
            Term::List(parts) | Term::Tuple(parts) | Term::Constructor(_, parts) => pending.extend(parts),
            _ => {}
        }
    }
    false
}

/// About how many words of the heap a term takes.
fn words_of(term: &Term, depth: usize) -> usize {
    match term {
        Term::Constructor(name, parts) if let Some(text) = packed_text(name, parts) => text.len() / size_of::<Word>(),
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

type Opened = (Term, Vec<Value>);

impl Converter {
    fn take_room(&mut self, terms: usize) -> Result<(), Stop> {
        self.room =
            self.room.checked_sub(terms).ok_or_else(|| Stop::Raise("a value is too large to pass to Rust".into()))?;
        Ok(())
    }

    fn terms(&mut self, store: &mut Store<'_>, values: Vec<Value>, depth: usize) -> Result<Vec<Term>, Stop> {
        map_parts(&values, |_, &value| self.term(store, value, depth))
    }

    /// This and [`Converter::value`] recurse, so their frames hold little else.
    fn term(&mut self, store: &mut Store<'_>, value: Value, depth: usize) -> Result<Term, Stop> {
        let (mut term, values) = self.outermost_term(store, value, depth)?;
        if let Term::List(parts) | Term::Tuple(parts) | Term::Constructor(_, parts) = &mut term {
            *parts = self.terms(store, values, depth + 1)?;
        }
        Ok(term)
    }

    /// A term with no parts yet, and the values of those.
    fn outermost_term(&mut self, store: &mut Store<'_>, value: Value, depth: usize) -> Result<Opened, Stop> {
        self.take_room(1)?;
        let Some(value) = store.follow(value).filter(|_| depth < DEEPEST) else { return too_deep() };
        let leaf = match value.shape() {
            Shape::Variable => {
                let number = self.numbers.len();
                self.variables.entry(number).or_insert(value);
                Term::Variable(*self.numbers.entry(value).or_insert(number))
            }
            Shape::Constructor => match terms::items_of_vector(store, value) {
                Some(list) => return self.outermost_term(store, list, depth + 1),
                None => return self.application(store, value),
            },
            Shape::Slice => return self.slice(store, Slice::of(value).ok_or_else(ill_typed)?),
            Shape::Unevaluated | Shape::Integer if self.is_trial && value.as_small().is_none() => {
                return Err(Stop::TooLarge);
            }
            Shape::Integer => self.integer(value)?,
            Shape::Char => Term::Char(value.as_char().and_then(char::from_u32).unwrap_or(char::REPLACEMENT_CHARACTER)),
            Shape::Float => value.as_float().map_or(Term::Opaque, Term::Float),
            Shape::Unevaluated | Shape::Function | Shape::Reference => Term::Opaque,
        };
        Ok((leaf, Vec::new()))
    }

    fn integer(&mut self, value: Value) -> Result<Term, Stop> {
        let number = integers::to_big(value)?;
        if let Ok(number) = i64::try_from(&number) {
            return Ok(Term::Int(number));
        }
        let digits = number.to_string();
        self.take_room(digits.len() / CHARS_PER_TERM)?;
        Ok(Term::BigInt(digits))
    }

    /// Characters come out as a string, and all other items as a list.
    fn slice(&mut self, store: &mut Store<'_>, slice: Slice) -> Result<Opened, Stop> {
        let (span, sort) = (slice.span(), slice.sort());
        if sort == Sort::Text {
            self.take_room(span.length() / CHARS_PER_TERM)?;
            return Ok((Term::String(String::from_utf8_lossy(span.bytes()).into()), Vec::new()));
        }
        self.take_room(span.length())?;
        let items = (0..span.length()).map(|index| slices::item_value(&mut store.heap, slice, index));
        let items = items.collect::<Option<Vec<_>>>().ok_or_else(ill_typed)?;
        Ok(match sort {
            Sort::Chars => (Term::String(data::string_of(&items).ok_or_else(ill_typed)?), Vec::new()),
            _ => (Term::List(Vec::new()), items),
        })
    }

    fn application(&mut self, store: &mut Store<'_>, value: Value) -> Result<Opened, Stop> {
        if (value == Value::NIL || value.as_cons().is_some())
            && let Ok(items) = items(store, value)
        {
            if !items.is_empty() && items.iter().all(|item| item.as_char().is_some()) {
                self.take_room(items.len() / CHARS_PER_TERM)?;
                return Ok((Term::String(text(store, value)?), Vec::new()));
            }
            return Ok((Term::List(Vec::new()), items));
        }
        let mut fields = Vec::new();
        if let Some(object) = value.as_constructor() {
            fields.extend((0..object.header().size()).map(|index| terms::field(&mut store.heap, object, index)));
        }
        let term = match store.program.constructor_name(value.constructor_number().unwrap_or_default()) {
            _ if value == Value::TRUE || value == Value::FALSE => Term::Bool(value == Value::TRUE),
            name if name.starts_with('(') => Term::Tuple(Vec::new()),
            name => Term::Constructor(name.into(), Vec::new()),
        };
        Ok((term, fields))
    }

    fn value(&mut self, store: &mut Store<'_>, term: &Term, depth: usize) -> Result<Value, Stop> {
        let parts = match term {
            _ if depth >= DEEPEST => return too_deep(),
            Term::Constructor(name, parts) if let Some(text) = packed_text(name, parts) => {
                return Ok(store.heap.slice_of_bytes(Sort::Text, text.as_bytes())?);
            }
            Term::List(parts) | Term::Tuple(parts) | Term::Constructor(_, parts) => &parts[..],
            _ => &[],
        };
        let parts = map_parts(parts, |_, part| self.value(store, part, depth + 1))?;
        self.outermost_value(store, term, parts)
    }

    /// The value of a term, from those of its parts.
    fn outermost_value(&mut self, store: &mut Store<'_>, term: &Term, parts: Vec<Value>) -> Result<Value, Stop> {
        let heap = &mut store.heap;
        Ok(match term {
            Term::Int(number) => integers::from_big(heap, &(*number).into()),
            Term::BigInt(digits) => match digits.parse::<IBig>() {
                Ok(number) => integers::from_big(heap, &number),
                Err(_) => return refuse(format!("`{digits}` is not an integer")),
            },
            Term::Float(float) => heap.float(*float),
            Term::Char(character) => Value::char((*character).into()),
            Term::Bool(truth) => Value::bool(*truth),
            Term::String(text) => heap.string(text),
            Term::List(_) => heap.list(parts.into_iter()),
            Term::Tuple(_) if parts.len() == 1 => parts[0],
            Term::Tuple(_) => construct(store, &format!("({})", ",".repeat(parts.len().saturating_sub(1))), parts)?,
            Term::Constructor(name, _) if name == typing::PACKED => pack(store, &parts)?,
            Term::Constructor(name, _) => construct(store, name, parts)?,
            Term::Variable(number) => *self.variables.entry(*number).or_insert_with(|| store.fresh_variable()),
            Term::Opaque => return refuse("a function or an `IORef` cannot be given to a program".into()),
        })
    }
}

fn packed_text<'term>(name: &str, parts: &'term [Term]) -> Option<&'term str> {
    match parts {
        [Term::Int(sort), Term::String(text)] if name == typing::PACKED && *sort == Sort::Text as i64 => Some(text),
        _ => None,
    }
}

/// A byte string or a vector, from the number of its sort and the list of its items.
fn pack(store: &mut Store<'_>, parts: &[Value]) -> Computed {
    let &[sort, list] = parts else { return Err(ill_typed()) };
    let (sort, items) = (slices::sort(sort)?, data::spine(store, list)?);
    let slice = slices::of_items(&mut store.heap, sort, &items)?;
    if sort == Sort::Values { construct(store, typing::VECTOR, vec![list, slice]) } else { Ok(slice) }
}

fn construct(store: &mut Store<'_>, name: &str, fields: Vec<Value>) -> Result<Value, Stop> {
    let number = store.program.artifact.constructor_named(name);
    let Some((number, reps)) = number.and_then(|number| Some((number, store.program.tables.constructor(number)?)))
    else {
        return refuse(format!("the program has no constructor `{name}`"));
    };
    if reps.len() != fields.len() {
        return refuse(format!("the constructor `{name}` has {} fields, but {} were given", reps.len(), fields.len()));
    }
    if fields.is_empty() {
        return Ok(Value::nullary(number));
    }
    let words = fields.into_iter().zip(reps.iter()).map(|(value, rep)| match rep {
        Rep::Float => value.as_float().map(Word::from_float),
        _ => Some(value).filter(|value| rep == Rep::Any || !value.is_cell()).map(Word::from),
    });
    let Some(words) = words.collect::<Option<Vec<_>>>() else {
        return refuse(format!("a field of `{name}` has the wrong type"));
    };
    let raw = store.program.raw_fields(number);
    let kind = if raw == 0 { Kind::Constructor } else { Kind::MixedConstructor };
    let object = store.heap.allocate(Header::new(kind, raw, words.len(), number));
    for (index, word) in words.into_iter().enumerate() {
        object.set(index, word);
    }
    Ok(object.tagged(kind.tag()))
}
