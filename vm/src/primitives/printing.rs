//! Prints an answer from its structure, as PAKCS does.

use super::{Computed, Context, floats, integers, slices, terms, text};
use crate::host::Stop;
use crate::memory::{Object, Shape, Slice, Sort, Value};
use dashu_int::IBig;
use rustc_hash::FxHashMap;
use std::fmt::Write;

enum Item {
    /// A value, with whether it needs parentheses unless it is atomic.
    Value(Value, bool),
    Text(&'static str),
    Name(u32),
    /// The rest of a list after an item, with what goes before each further item.
    Rest(Value, Separator),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Separator {
    Comma,
    /// For a list that does not end in `[]`.
    Colon,
}

struct Printer<'call, 'vm, 'run> {
    context: &'call mut Context<'vm, 'run>,
    text: String,
    /// What is still to be written, last first.
    agenda: Vec<Item>,
    variables: FxHashMap<Value, String>,
    unnamed: usize,
    /// Whether it is for a trace, which shows `_` for what is not evaluated and cuts a long value short.
    is_sketch: bool,
}

pub(crate) enum Unprintable {
    /// The first part of the answer that is not evaluated.
    Unevaluated(Value),
    /// Its text would not fit in the heap, as that of a ring, or the run has ended during the work on a huge integer.
    Stopped(Stop),
}

type Printed<T = ()> = Result<T, Unprintable>;

/// The most characters of one value in a trace, and the most items of a list.
const SKETCH: usize = 120;
/// Up to this length, a text is not worth asking the host for the size of its memory.
const SHORT_TEXT: usize = 1 << 16;

impl Context<'_, '_> {
    /// The line for what the entry gave: a list of the answer and the goal's variables. An action's `()` has none.
    pub fn print_answer(&mut self, root: Value) -> Printed<Option<String>> {
        let names = self.store.program.artifact.names();
        let mut printer = Printer::new(self, false);
        let values = printer.items(root)?;
        let (answer, bindings) = values.split_first().map_or((Value::UNIT, &[][..]), |(first, rest)| (*first, rest));
        if names.is_action && answer == Value::UNIT {
            return Ok(None);
        }
        for (name, &variable) in names.variables.iter().zip(bindings).filter(|(_, value)| value.is_cell()) {
            printer.variables.entry(variable).or_insert_with(|| name.clone());
        }
        for (index, (name, &value)) in names.variables.iter().zip(bindings).enumerate() {
            let _ = write!(printer.text, "{}{name}=", if index == 0 { "{" } else { ", " });
            printer.print(value)?;
        }
        if !printer.text.is_empty() {
            printer.text.push_str("} ");
        }
        printer.print(answer)?;
        let Printer { mut text, variables, .. } = printer;
        if !variables.is_empty() {
            let named = variables.iter().map(|(&variable, name)| (variable, name.as_str()));
            text += &self.open_domains(named).map_err(Unprintable::Stopped)?;
        }
        Ok(Some(text))
    }

    /// Writes a line of a trace. What it shows makes no dependency.
    pub(super) fn trace(&mut self, event: Value, name: Value, arguments: Value) -> Computed {
        let (event, name) = (text(self.store, event)?, text(self.store, name)?);
        let dependency = self.store.search.dependency;
        let call = self.sketch_call(&name, arguments);
        self.store.search.dependency = dependency;
        self.host.write_trace(&format!("{event}{call}"));
        Ok(Value::UNIT)
    }

    /// A value as far as it is evaluated. If it is long, it is cut short with `...`.
    #[cfg(feature = "observe")]
    pub fn sketch(&mut self, value: Value) -> String {
        let mut printer = Printer::new(self, true);
        let ending = if printer.print(value).is_ok() { "" } else { "..." };
        printer.text + ending
    }

    /// The literal for a short string.
    #[cfg(feature = "observe")]
    pub fn quote(&mut self, codes: &[u32]) -> String {
        let mut printer = Printer::new(self, false);
        let _ = printer.quoted(codes.iter().copied());
        printer.text
    }

    /// A function's name, and after it each item of a list as far as it is evaluated.
    fn sketch_call(&mut self, name: &str, arguments: Value) -> String {
        let (mut printer, mut line) = (Printer::new(self, true), prefix_name(name));
        for argument in printer.items(arguments).unwrap_or_default() {
            printer.agenda = vec![Item::Value(argument, true)];
            let ending = if printer.work_off().is_ok() { "" } else { "..." };
            let _ = write!(line, " {}{ending}", std::mem::take(&mut printer.text));
        }
        line
    }
}

impl<'call, 'vm, 'run> Printer<'call, 'vm, 'run> {
    fn new(context: &'call mut Context<'vm, 'run>, is_sketch: bool) -> Self {
        Printer {
            context,
            text: String::new(),
            agenda: Vec::new(),
            variables: FxHashMap::default(),
            unnamed: 0,
            is_sketch,
        }
    }

    fn check_length(&mut self, length: usize) -> Printed {
        let fits = if self.is_sketch {
            length <= SKETCH
        } else {
            length < SHORT_TEXT || length < 4 * self.context.most_words()
        };
        if fits { Ok(()) } else { Err(Unprintable::Stopped(Stop::Limit("length of an answer"))) }
    }

    /// An evaluated value or an unbound variable.
    fn resolve(&mut self, value: Value) -> Printed<Value> {
        let end = self.context.store.follow(value).filter(|end| !end.is_cell() || end.shape() == Shape::Variable);
        end.or(self.is_sketch.then_some(value)).ok_or(Unprintable::Unevaluated(value))
    }

    /// Visits the items of a list, and gives what ends it.
    fn walk(&mut self, list: Value, mut visit: impl FnMut(&mut Self, Value)) -> Printed<Value> {
        let (mut count, mut rest) = (0, self.resolve(list)?);
        while let Some((head, tail)) = rest.as_cons() {
            self.check_length(if self.is_sketch { count } else { 8 * count })?;
            let item = self.resolve(head)?;
            visit(self, item);
            (count, rest) = (count + 1, self.resolve(tail)?);
        }
        Ok(rest)
    }

    fn items(&mut self, list: Value) -> Printed<Vec<Value>> {
        let mut items = Vec::new();
        self.walk(list, |_, item| items.push(item))?;
        Ok(items)
    }

    fn print(&mut self, value: Value) -> Printed {
        self.agenda.push(Item::Value(value, false));
        self.work_off()
    }

    fn work_off(&mut self) -> Printed {
        while let Some(item) = self.agenda.pop() {
            self.check_length(if self.is_sketch { self.text.len() } else { self.text.len() + 16 * self.agenda.len() })?;
            match item {
                Item::Text(text) => self.text.push_str(text),
                Item::Name(constructor) => self.text.push_str(self.context.store.program.constructor_name(constructor)),
                Item::Rest(rest, separator) => self.rest(rest, separator)?,
                Item::Value(value, nested) => match self.resolve(value)? {
                    list if list.as_cons().is_some() => self.list(list, nested)?,
                    vector if let Some(items) = terms::items_of_vector(self.context.store, vector) => {
                        self.agenda.push(Item::Value(items, nested));
                    }
                    packed if let Some(slice) = Slice::of(packed) => self.slice(slice)?,
                    value => match value.as_constructor() {
                        Some(object) => self.application(object, nested),
                        None => self.atom(value)?,
                    },
                },
            }
        }
        Ok(())
    }

    /// Schedules values with a separator between them, inside brackets.
    fn sequence(&mut self, [open, separator, close]: [&'static str; 3], values: &[Value], nested: bool) {
        self.text.push_str(open);
        self.agenda.push(Item::Text(close));
        for (index, &value) in values.iter().enumerate().rev() {
            self.agenda.push(Item::Value(value, nested));
            self.agenda.extend((index > 0).then_some(Item::Text(separator)));
        }
    }

    /// Only one item of a list is on the agenda at a time, so a long one takes no memory but its text.
    fn list(&mut self, list: Value, nested: bool) -> Printed {
        let mut is_string = true;
        let end = self.walk(list, |_, item| is_string &= item.as_char().is_some())?;
        let (open, separator, close) = match end {
            Value::NIL if is_string => return self.string(list),
            Value::NIL => ("[", Separator::Comma, "]"),
            _ if nested => ("(", Separator::Colon, ")"),
            _ => ("", Separator::Colon, ""),
        };
        self.text.push_str(open);
        self.agenda.push(Item::Text(close));
        self.item(list, separator);
        Ok(())
    }

    /// Schedules the first item of a list and its rest, or else what ends it.
    fn item(&mut self, list: Value, separator: Separator) {
        let (head, tail) = list.as_cons().map_or((list, None), |(head, tail)| (head, Some(tail)));
        self.agenda.extend(tail.map(|tail| Item::Rest(tail, separator)));
        self.agenda.push(Item::Value(head, separator == Separator::Colon));
    }

    fn rest(&mut self, rest: Value, separator: Separator) -> Printed {
        let rest = self.resolve(rest)?;
        if rest != Value::NIL {
            self.text.push(if separator == Separator::Comma { ',' } else { ':' });
            self.item(rest, separator);
        }
        Ok(())
    }

    fn string(&mut self, list: Value) -> Printed {
        self.text.push('"');
        let mut is_after_number = false;
        self.walk(list, |printer, item| printer.in_string(item.as_char().unwrap_or_default(), &mut is_after_number))?;
        self.text.push('"');
        Ok(())
    }

    fn in_string(&mut self, code: u32, is_after_number: &mut bool) {
        if *is_after_number && (48..58).contains(&code) {
            self.text.push_str("\\&");
        }
        *is_after_number = self.character(code, '"');
    }

    fn quoted(&mut self, codes: impl Iterator<Item = u32>) -> Printed {
        self.text.push('"');
        let mut is_after_number = false;
        for code in codes {
            self.check_length(self.text.len())?;
            self.in_string(code, &mut is_after_number);
        }
        self.text.push('"');
        Ok(())
    }

    /// A text and a byte string are shown as strings, and a vector as the list of its items.
    fn slice(&mut self, slice: Slice) -> Printed {
        let span = slice.span();
        match slice.sort() {
            Sort::Text => return self.quoted(String::from_utf8_lossy(span.bytes()).chars().map(u32::from)),
            Sort::Bytes => return self.quoted(span.bytes().iter().map(|&byte| byte.into())),
            Sort::Chars => {
                return self.quoted((0..span.length()).filter_map(|index| Some(span.value(index)?.as_small()? as u32)));
            }
            Sort::Values => self.text.push_str("<reference>"),
            Sort::Ints | Sort::Bools | Sort::Floats => {
                self.text.push('[');
                for index in 0..span.length() {
                    self.check_length(self.text.len())?;
                    self.text.push_str(if index > 0 { "," } else { "" });
                    slices::item_value(&mut self.context.store.heap, slice, index)
                        .map_or(Ok(()), |it| self.atom(it))?;
                }
                self.text.push(']');
            }
        }
        Ok(())
    }

    fn application(&mut self, object: Object, nested: bool) {
        let header = object.header();
        let name = self.context.store.program.constructor_name(header.id());
        let fields: Vec<Value> =
            (0..header.short_size()).map(|index| terms::field(&mut self.context.store.heap, object, index)).collect();
        let (open, close) = if nested { ("(", ")") } else { ("", "") };
        match fields[..] {
            _ if name.starts_with("(,") => self.sequence(["(", ",", ")"], &fields, false),
            [left, right] if is_operator(name) => {
                self.text.push_str(open);
                let (left, right, space) = (Item::Value(left, true), Item::Value(right, true), || Item::Text(" "));
                self.agenda.extend([Item::Text(close), right, space(), Item::Name(header.id()), space(), left]);
            }
            _ => {
                let _ = write!(self.text, "{open}{}", prefix_name(name));
                self.sequence([" ", " ", close], &fields, true);
            }
        }
    }

    fn atom(&mut self, value: Value) -> Printed {
        let text = match value.shape() {
            Shape::Char => {
                self.text.push('\'');
                self.character(value.as_char().unwrap_or_default(), '\'');
                "'".into()
            }
            Shape::Unevaluated => "_".into(),
            Shape::Variable => {
                let fresh = || {
                    self.unnamed += 1;
                    variable_name(self.unnamed - 1)
                };
                self.variables.entry(value).or_insert_with(fresh).clone()
            }
            Shape::Constructor => {
                prefix_name(self.context.store.program.constructor_name(value.as_nullary().unwrap_or_default()))
            }
            Shape::Float => floats::show(value.as_float().unwrap_or_default()),
            Shape::Integer => {
                let integer = integers::to_big(value).map_err(Unprintable::Stopped)?;
                if self.is_sketch { integer.to_string() } else { self.integer(integer)? }
            }
            Shape::Function => "<function>".into(),
            Shape::Slice | Shape::Reference => "<reference>".into(),
        };
        let _ = if text.starts_with('-') { write!(self.text, "({text})") } else { self.text.write_str(&text) };
        Ok(())
    }

    fn integer(&mut self, integer: IBig) -> Printed<String> {
        const DECIMALS_PER_DIGIT: usize = 19;
        self.check_length(self.text.len() + DECIMALS_PER_DIGIT * integers::digit_count(&integer))?;
        self.context.decimal(integer).map_err(Unprintable::Stopped)
    }

    /// Writes a character as it stands between these quotes. Tells whether it took a number, which a digit must not follow.
    fn character(&mut self, code: u32, quote: char) -> bool {
        match char::from_u32(code).unwrap_or(char::MAX) {
            special if special == quote || special == '\\' => self.text.extend(['\\', special]),
            plain @ ' '..='~' => self.text.push(plain),
            '\x07'..='\r' => self.text.extend(['\\', char::from(b"abtnvfr"[code as usize - 7])]),
            _ => return write!(self.text, "\\{code:02}").is_ok(),
        }
        false
    }
}

pub(crate) fn is_operator(name: &str) -> bool {
    name.starts_with(|first| "~!@#$%^&*+-=<>?./|\\:".contains(first))
}

pub(crate) fn prefix_name(name: &str) -> String {
    if is_operator(name) { format!("({name})") } else { name.into() }
}

/// `_a` to `_z`, and then numbers.
pub(crate) fn variable_name(index: usize) -> String {
    ('a'..='z').nth(index).map_or_else(|| format!("_{index}"), |letter| format!("_{letter}"))
}
