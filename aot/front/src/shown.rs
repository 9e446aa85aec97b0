//! Terms as Haskell's `show` writes them, which is how Curry's tools store programs.

use std::fmt::Write;
use tadka_core::IBig;

const CONTROLS: [&str; 32] = [
    "NUL", "SOH", "STX", "ETX", "EOT", "ENQ", "ACK", "a", "b", "t", "n", "v", "f", "r", "SO", "SI", "DLE", "DC1",
    "DC2", "DC3", "DC4", "NAK", "SYN", "ETB", "CAN", "EM", "SUB", "ESC", "FS", "GS", "RS", "US",
];

/// The text of a term, written from left to right.
#[derive(Default)]
pub struct Shown {
    text: String,
    /// Whether the next term is a field of a constructor.
    is_field: bool,
}

impl Shown {
    pub fn finish(self) -> String {
        self.text
    }

    /// Starts a term, and tells whether it has opened a parenthesis. Only a term with a space or a sign needs one.
    fn begin(&mut self, is_compound: bool) -> bool {
        let has_parentheses = self.is_field && is_compound;
        self.text += if has_parentheses {
            " ("
        } else if self.is_field {
            " "
        } else {
            ""
        };
        has_parentheses
    }

    /// A constructor with no fields.
    pub fn constant(&mut self, name: &str) {
        self.begin(false);
        self.text += name;
    }

    /// Opens a constructor with fields. Each term up to [`Shown::close`], which takes the result, is one of them.
    pub fn open(&mut self, name: &str) -> bool {
        let has_parentheses = self.begin(true);
        self.text += name;
        self.is_field = true;
        has_parentheses
    }

    pub fn close(&mut self, has_parentheses: bool) {
        self.text.extend(has_parentheses.then_some(')'));
        self.is_field = has_parentheses;
    }

    /// Opens a list with `[` or a tuple with `(`. [`Shown::comma`] stands between its items, and [`Shown::end`] takes the result.
    pub fn start(&mut self, bracket: char) -> bool {
        self.begin(false);
        self.text.push(bracket);
        std::mem::replace(&mut self.is_field, false)
    }

    pub fn comma(&mut self) {
        self.text.push(',');
    }

    pub fn end(&mut self, bracket: char, is_field: bool) {
        self.text.push(bracket);
        self.is_field = is_field;
    }

    fn signed(&mut self, numeral: &str) {
        let has_parentheses = self.begin(numeral.starts_with('-'));
        self.text += numeral;
        self.text.extend(has_parentheses.then_some(')'));
    }

    pub fn count(&mut self, number: usize) {
        self.signed(&number.to_string());
    }

    pub fn integer(&mut self, number: &IBig) {
        self.signed(&number.to_string());
    }

    /// Always with a point, and with an exponent outside 0.1 to 10^7.
    pub fn float(&mut self, number: f64) {
        let is_plain = number == 0.0 || (0.1..1e7).contains(&number.abs());
        let numeral = if is_plain { format!("{number:?}") } else { format!("{number:e}") };
        match numeral.split_once('e') {
            _ if number.is_infinite() => self.signed(if number < 0.0 { "-1.0e999" } else { "1.0e999" }),
            Some((digits, exponent)) if !digits.contains('.') => self.signed(&format!("{digits}.0e{exponent}")),
            _ => self.signed(&numeral),
        }
    }

    pub fn character(&mut self, code: u32) {
        self.quoted('\'', [code]);
    }

    pub fn string(&mut self, text: &str) {
        self.quoted('"', text.chars().map(u32::from));
    }

    pub fn quoted(&mut self, quote: char, codes: impl IntoIterator<Item = u32>) {
        self.begin(false);
        self.text.push(quote);
        let mut codes = codes.into_iter().peekable();
        while let Some(code) = codes.next() {
            let next = codes.peek().copied().and_then(char::from_u32);
            let (written, runs_on) = match char::from_u32(code) {
                Some(own) if own == quote || own == '\\' => (write!(self.text, "\\{own}"), false),
                Some(own @ ' '..='~') => (write!(self.text, "{own}"), false),
                Some('\x7f') => (write!(self.text, "\\DEL"), false),
                Some(own @ ..' ') => {
                    (write!(self.text, "\\{}", CONTROLS[code as usize]), own == '\x0e' && next == Some('H'))
                }
                _ => (write!(self.text, "\\{code}"), next.is_some_and(|next| next.is_ascii_digit())),
            };
            written.expect("a string takes any text");
            self.text += if runs_on { "\\&" } else { "" };
        }
        self.text.push(quote);
    }
}

/// A printer that has a [`Shown`], and can put its own parts into terms.
pub trait Printer: Sized {
    fn shown(&mut self) -> &mut Shown;

    fn term(&mut self, constructor: &str, fields: impl FnOnce(&mut Self)) {
        let opened = self.shown().open(constructor);
        fields(self);
        self.shown().close(opened);
    }

    fn list<Item>(&mut self, items: impl IntoIterator<Item = Item>, mut print: impl FnMut(&mut Self, Item)) {
        let started = self.shown().start('[');
        for (position, item) in items.into_iter().enumerate() {
            if position > 0 {
                self.shown().comma();
            }
            print(self, item);
        }
        self.shown().end(']', started);
    }

    /// `parts` puts a [`Shown::comma`] between two.
    fn tuple(&mut self, parts: impl FnOnce(&mut Self)) {
        let started = self.shown().start('(');
        parts(self);
        self.shown().end(')', started);
    }

    fn pair(&mut self, first: impl FnOnce(&mut Self), second: impl FnOnce(&mut Self)) {
        self.tuple(|this| {
            first(this);
            this.shown().comma();
            second(this);
        });
    }

    fn qualified_name(&mut self, module: &str, name: &str) {
        self.pair(|this| this.shown().string(module), |this| this.shown().string(name));
    }
}
