//! From terms to Rust values.

use super::{Fault, Whole};
use crate::Term;
use serde_core::de::value::{BorrowedStrDeserializer, SeqDeserializer};
use serde_core::de::{self, DeserializeSeed, Visitor};
use serde_core::forward_to_deserialize_any;

type Read<T> = Result<T, Fault>;

#[derive(Clone, Copy)]
pub(super) struct Deserializer<'term>(pub &'term Term);

/// Whether Rust's name for a constructor, which may have its module before it, is for this one.
fn names(wanted: &str, name: &str) -> bool {
    wanted.strip_suffix(name).is_some_and(|module| module.is_empty() || module.ends_with('.'))
}

impl<'term> Deserializer<'term> {
    fn unexpected<T>(self, expected: impl std::fmt::Display) -> Read<T> {
        Err(Fault::new(format!("expected {expected}, found {}", self.0.description())))
    }

    /// The fields of the wanted constructor. Where that is a newtype's, it does not appear.
    fn fields<'name>(self, wanted: &'name str, count: usize, labels: &'name [&'name str]) -> Read<Parts<'term, 'name>> {
        let fields = match self.0 {
            Term::Constructor(name, fields) if names(wanted, name) => &fields[..],
            term if count == 1 => std::slice::from_ref(term),
            _ => return self.unexpected(format_args!("the constructor `{wanted}`")),
        };
        if fields.len() != count {
            let found = fields.len();
            return Err(Fault::new(format!("`{wanted}` has {count} fields in Rust, and {found} in the term")));
        }
        Ok(Parts::new(Whole::Constructor(wanted, labels), fields))
    }

    /// The labels hold each field's aliases too, so they may be more than the fields.
    fn labelled<V: Visitor<'term>>(self, name: &str, labels: &[&str], visitor: V) -> Read<V::Value> {
        match self.0 {
            Term::Constructor(given, fields) if names(name, given) && fields.len() < labels.len() => {
                Parts::new(Whole::Constructor(name, &[]), fields).visit(visitor)
            }
            _ => self.fields(name, labels.len(), labels)?.visit(visitor),
        }
    }

    /// The term, if it is one that the visitor asks for.
    fn scalar<V: Visitor<'term>>(self, is_wanted: bool, visitor: V) -> Read<V::Value> {
        if is_wanted { de::Deserializer::deserialize_any(self, visitor) } else { self.refuse(&visitor) }
    }

    fn refuse<T>(self, visitor: &dyn de::Expected) -> Read<T> {
        self.unexpected(visitor)
    }
}

macro_rules! scalars {
    ($($($method:ident)* => $pattern:pat,)*) => {$($(
        fn $method<V: Visitor<'term>>(self, visitor: V) -> Read<V::Value> {
            self.scalar(matches!(self.0, $pattern), visitor)
        }
    )*)*};
}

impl<'term> de::Deserializer<'term> for Deserializer<'term> {
    type Error = Fault;

    /// A constructor is its name, or with fields a map from its name to them, as serde shows a variant.
    fn deserialize_any<V: Visitor<'term>>(self, visitor: V) -> Read<V::Value> {
        match self.0 {
            &Term::Int(number) => visitor.visit_i64(number),
            Term::BigInt(digits) => match (digits.parse(), digits.parse(), digits.parse()) {
                (Ok(number), ..) => visitor.visit_u64(number),
                (_, Ok(number), _) => visitor.visit_i128(number),
                (.., Ok(number)) => visitor.visit_u128(number),
                _ => self.refuse(&visitor),
            },
            &Term::Float(float) => visitor.visit_f64(float),
            &Term::Char(character) => visitor.visit_char(character),
            &Term::Bool(truth) => visitor.visit_bool(truth),
            Term::String(text) => visitor.visit_borrowed_str(text),
            Term::List(items) => Parts::new(Whole::List, items).visit(visitor),
            Term::Tuple(parts) if parts.is_empty() => visitor.visit_unit(),
            Term::Tuple(parts) => Parts::new(Whole::Tuple, parts).visit(visitor),
            Term::Constructor(name, fields) => match (name.as_str(), &fields[..]) {
                ("Nothing", []) | ("Just", [_]) => self.deserialize_option(visitor),
                (name, []) => visitor.visit_borrowed_str(name),
                (name, fields) => visitor.visit_map(Tagged { name, fields, has_given_name: false }),
            },
            _ => self.refuse(&visitor),
        }
    }

    scalars! {
        deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_i128 => Term::Int(_) | Term::BigInt(_),
        deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128 => Term::Int(_) | Term::BigInt(_),
        deserialize_f32 deserialize_f64 => Term::Float(_),
        deserialize_bool => Term::Bool(_),
        deserialize_char => Term::Char(_),
        deserialize_unit => Term::Tuple(_),
    }

    forward_to_deserialize_any! { <W: Visitor<'term>> identifier }

    fn deserialize_ignored_any<V: Visitor<'term>>(self, visitor: V) -> Read<V::Value> {
        visitor.visit_unit()
    }

    fn deserialize_str<V: Visitor<'term>>(self, visitor: V) -> Read<V::Value> {
        let character = |item: &Term| if let &Term::Char(character) = item { Some(character) } else { None };
        match self.0 {
            Term::String(text) => visitor.visit_borrowed_str(text),
            Term::List(items) if items.is_empty() => visitor.visit_borrowed_str(""),
            Term::List(items) => match items.iter().map(character).collect() {
                Some(text) => visitor.visit_string(text),
                None => self.refuse(&visitor),
            },
            _ => self.refuse(&visitor),
        }
    }

    fn deserialize_string<V: Visitor<'term>>(self, visitor: V) -> Read<V::Value> {
        self.deserialize_str(visitor)
    }

    fn deserialize_bytes<V: Visitor<'term>>(self, visitor: V) -> Read<V::Value> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_byte_buf<V: Visitor<'term>>(self, visitor: V) -> Read<V::Value> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_option<V: Visitor<'term>>(self, visitor: V) -> Read<V::Value> {
        match self.0 {
            Term::Constructor(name, fields) if name == "Nothing" && fields.is_empty() => visitor.visit_none(),
            Term::Constructor(name, fields) if name == "Just" && fields.len() == 1 => {
                visitor.visit_some(Deserializer(&fields[0])).map_err(|it| it.within(Whole::Constructor(name, &[]), 0))
            }
            _ => self.unexpected("`Nothing` or `Just`"),
        }
    }

    fn deserialize_seq<V: Visitor<'term>>(self, visitor: V) -> Read<V::Value> {
        match self.0 {
            Term::String(text) => SeqDeserializer::new(text.chars()).deserialize_any(visitor),
            term => self.scalar(matches!(term, Term::List(_)), visitor),
        }
    }

    fn deserialize_tuple<V: Visitor<'term>>(self, count: usize, visitor: V) -> Read<V::Value> {
        match self.0 {
            Term::Tuple(parts) if parts.len() == count => Parts::new(Whole::Tuple, parts).visit(visitor),
            term if count == 1 => Parts::new(Whole::Tuple, std::slice::from_ref(term)).visit(visitor),
            _ => self.refuse(&visitor),
        }
    }

    fn deserialize_map<V: Visitor<'term>>(self, visitor: V) -> Read<V::Value> {
        match self.0 {
            Term::List(pairs) => visitor.visit_map(Pairs { pairs, next: 0 }),
            _ => self.unexpected("a list of pairs"),
        }
    }

    fn deserialize_unit_struct<V: Visitor<'term>>(self, name: &'static str, visitor: V) -> Read<V::Value> {
        self.fields(name, 0, &[])?;
        visitor.visit_unit()
    }

    fn deserialize_newtype_struct<V: Visitor<'term>>(self, name: &'static str, visitor: V) -> Read<V::Value> {
        let field = self.fields(name, 1, &[])?;
        visitor.visit_newtype_struct(Deserializer(&field.parts[0])).map_err(|fault| fault.within(field.whole, 0))
    }

    fn deserialize_tuple_struct<V: Visitor<'term>>(
        self,
        name: &'static str,
        count: usize,
        visitor: V,
    ) -> Read<V::Value> {
        self.fields(name, count, &[])?.visit(visitor)
    }

    fn deserialize_struct<V: Visitor<'term>>(
        self,
        name: &'static str,
        labels: &'static [&'static str],
        visitor: V,
    ) -> Read<V::Value> {
        self.labelled(name, labels, visitor)
    }

    fn deserialize_enum<V: Visitor<'term>>(
        self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Read<V::Value> {
        let Term::Constructor(given, _) = self.0 else {
            return self.unexpected(format_args!("a constructor of `{name}`"));
        };
        let name = variants.iter().copied().find(|variant| names(variant, given)).unwrap_or(given);
        visitor.visit_enum(Variant { name, term: self })
    }
}

/// The items, components or fields of a term.
struct Parts<'term, 'name> {
    whole: Whole<'name>,
    parts: &'term [Term],
    next: usize,
}

impl<'term, 'name> Parts<'term, 'name> {
    fn new(whole: Whole<'name>, parts: &'term [Term]) -> Self {
        Parts { whole, parts, next: 0 }
    }

    fn visit<V: Visitor<'term>>(mut self, visitor: V) -> Read<V::Value> {
        let value = visitor.visit_seq(&mut self)?;
        if self.next < self.parts.len() {
            return Err(Fault::new("the Rust type has no room for it").within(self.whole, self.next));
        }
        Ok(value)
    }
}

impl<'term> de::SeqAccess<'term> for Parts<'term, '_> {
    type Error = Fault;

    fn next_element_seed<T: DeserializeSeed<'term>>(&mut self, seed: T) -> Read<Option<T::Value>> {
        let Some(part) = self.parts.get(self.next) else { return Ok(None) };
        self.next += 1;
        seed.deserialize(Deserializer(part)).map(Some).map_err(|fault| fault.within(self.whole, self.next - 1))
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.parts.len() - self.next)
    }
}

impl<'term> de::Deserializer<'term> for Parts<'term, '_> {
    type Error = Fault;

    fn deserialize_any<V: Visitor<'term>>(self, visitor: V) -> Read<V::Value> {
        self.visit(visitor)
    }

    forward_to_deserialize_any! {
        <W: Visitor<'term>>
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option unit unit_struct
        newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

/// A list of pairs as a map.
struct Pairs<'term> {
    pairs: &'term [Term],
    next: usize,
}

impl<'term> Pairs<'term> {
    fn component<T: DeserializeSeed<'term>>(&self, index: usize, seed: T) -> Read<T::Value> {
        let read = match self.pairs.get(self.next) {
            Some(Term::Tuple(parts)) if parts.len() == 2 => {
                seed.deserialize(Deserializer(&parts[index])).map_err(|fault| fault.within(Whole::Tuple, index))
            }
            Some(other) => Deserializer(other).unexpected("a pair"),
            None => Err(Fault::new("the list has ended")),
        };
        read.map_err(|fault| fault.within(Whole::List, self.next))
    }
}

impl<'term> de::MapAccess<'term> for Pairs<'term> {
    type Error = Fault;

    fn next_key_seed<T: DeserializeSeed<'term>>(&mut self, seed: T) -> Read<Option<T::Value>> {
        (self.next < self.pairs.len()).then(|| self.component(0, seed)).transpose()
    }

    fn next_value_seed<T: DeserializeSeed<'term>>(&mut self, seed: T) -> Read<T::Value> {
        self.component(1, seed).inspect(|_| self.next += 1)
    }
}

/// A constructor as a map with one entry.
struct Tagged<'term> {
    name: &'term str,
    fields: &'term [Term],
    has_given_name: bool,
}

impl<'term> de::MapAccess<'term> for Tagged<'term> {
    type Error = Fault;

    fn next_key_seed<T: DeserializeSeed<'term>>(&mut self, seed: T) -> Read<Option<T::Value>> {
        let is_first = !std::mem::replace(&mut self.has_given_name, true);
        is_first.then(|| seed.deserialize(BorrowedStrDeserializer::new(self.name))).transpose()
    }

    fn next_value_seed<T: DeserializeSeed<'term>>(&mut self, seed: T) -> Read<T::Value> {
        let whole = Whole::Constructor(self.name, &[]);
        match self.fields {
            [only] => seed.deserialize(Deserializer(only)).map_err(|fault| fault.within(whole, 0)),
            fields => seed.deserialize(Parts::new(whole, fields)),
        }
    }
}

/// A constructor as a variant of an enum, with Rust's name for it.
struct Variant<'term> {
    name: &'term str,
    term: Deserializer<'term>,
}

impl<'term> de::EnumAccess<'term> for Variant<'term> {
    type Error = Fault;
    type Variant = Self;

    fn variant_seed<T: DeserializeSeed<'term>>(self, seed: T) -> Read<(T::Value, Self)> {
        Ok((seed.deserialize(BorrowedStrDeserializer::<Fault>::new(self.name))?, self))
    }
}

impl<'term> de::VariantAccess<'term> for Variant<'term> {
    type Error = Fault;

    fn unit_variant(self) -> Read<()> {
        self.term.fields(self.name, 0, &[]).map(drop)
    }

    fn newtype_variant_seed<T: DeserializeSeed<'term>>(self, seed: T) -> Read<T::Value> {
        let field = self.term.fields(self.name, 1, &[])?;
        seed.deserialize(Deserializer(&field.parts[0])).map_err(|fault| fault.within(field.whole, 0))
    }

    fn tuple_variant<V: Visitor<'term>>(self, count: usize, visitor: V) -> Read<V::Value> {
        self.term.fields(self.name, count, &[])?.visit(visitor)
    }

    fn struct_variant<V: Visitor<'term>>(self, labels: &'static [&'static str], visitor: V) -> Read<V::Value> {
        self.term.labelled(self.name, labels, visitor)
    }
}
