//! From Rust values to terms.

use super::{Fault, Whole};
use crate::Term;
use serde_core::ser::{self, Serialize};
use tadka_vm::DEEPEST;

type Made<T = Term> = Result<T, Fault>;

#[derive(Clone, Copy)]
pub(super) struct Serializer {
    pub depth: usize,
}

/// A list, a tuple or a constructor in the making.
pub(super) struct Compound {
    whole: Whole<'static>,
    parts: Vec<Term>,
    depth: usize,
    /// In a map, the key that waits for its value.
    key: Option<Term>,
}

impl Serializer {
    fn begin(self, whole: Whole<'static>) -> Made<Compound> {
        if self.depth >= DEEPEST {
            return Err(Fault::new(format!("it is nested more than {DEEPEST} deep")));
        }
        Ok(Compound { whole, parts: Vec::new(), depth: self.depth + 1, key: None })
    }

    fn constructor(self, name: &'static str) -> Made<Compound> {
        self.begin(Whole::Constructor(name, &[]))
    }

    fn wrapped<T: Serialize + ?Sized>(self, name: &'static str, field: &T) -> Made {
        let mut compound = self.constructor(name)?;
        compound.add(field)?;
        compound.finish()
    }
}

impl Compound {
    fn part<T: Serialize + ?Sized>(&self, value: &T) -> Made {
        value.serialize(Serializer { depth: self.depth }).map_err(|fault| fault.within(self.whole, self.parts.len()))
    }

    fn add<T: Serialize + ?Sized>(&mut self, value: &T) -> Made<()> {
        self.parts.push(self.part(value)?);
        Ok(())
    }

    fn finish(self) -> Made {
        Ok(match self.whole {
            Whole::List => Term::List(self.parts),
            Whole::Tuple => Term::Tuple(self.parts),
            Whole::Constructor(name, _) => Term::Constructor(name.into(), self.parts),
        })
    }
}

macro_rules! integers {
    ($($method:ident: $integer:ty),*) => {$(
        #[allow(clippy::unnecessary_fallible_conversions, reason = "it can fail for some of the types")]
        fn $method(self, number: $integer) -> Made {
            Ok(i64::try_from(number).map_or_else(|_| Term::BigInt(number.to_string()), Term::Int))
        }
    )*};
}

macro_rules! scalars {
    ($($method:ident: $scalar:ty),*) => {$(
        fn $method(self, value: $scalar) -> Made {
            Ok(value.into())
        }
    )*};
}

impl ser::Serializer for Serializer {
    type Ok = Term;
    type Error = Fault;
    type SerializeSeq = Compound;
    type SerializeTuple = Compound;
    type SerializeTupleStruct = Compound;
    type SerializeTupleVariant = Compound;
    type SerializeMap = Compound;
    type SerializeStruct = Compound;
    type SerializeStructVariant = Compound;

    integers!(serialize_i8: i8, serialize_i16: i16, serialize_i32: i32, serialize_i128: i128);
    integers!(serialize_u8: u8, serialize_u16: u16, serialize_u32: u32, serialize_u64: u64, serialize_u128: u128);
    scalars!(serialize_i64: i64, serialize_f64: f64, serialize_bool: bool, serialize_char: char, serialize_str: &str);

    fn serialize_f32(self, float: f32) -> Made {
        Ok(Term::Float(float.into()))
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Made {
        self.collect_seq(bytes)
    }

    fn serialize_none(self) -> Made {
        self.serialize_unit_struct("Nothing")
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Made {
        self.wrapped("Just", value)
    }

    fn serialize_unit(self) -> Made {
        Ok(Term::Tuple(Vec::new()))
    }

    fn serialize_unit_struct(self, name: &'static str) -> Made {
        Ok(Term::Constructor(name.into(), Vec::new()))
    }

    fn serialize_unit_variant(self, _: &'static str, _: u32, name: &'static str) -> Made {
        self.serialize_unit_struct(name)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, name: &'static str, field: &T) -> Made {
        self.wrapped(name, field)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(self, _: &str, _: u32, name: &'static str, field: &T) -> Made {
        self.wrapped(name, field)
    }

    fn serialize_seq(self, _: Option<usize>) -> Made<Compound> {
        self.begin(Whole::List)
    }

    fn serialize_tuple(self, _: usize) -> Made<Compound> {
        self.begin(Whole::Tuple)
    }

    fn serialize_tuple_struct(self, name: &'static str, _: usize) -> Made<Compound> {
        self.constructor(name)
    }

    fn serialize_tuple_variant(self, _: &'static str, _: u32, name: &'static str, _: usize) -> Made<Compound> {
        self.constructor(name)
    }

    fn serialize_map(self, _: Option<usize>) -> Made<Compound> {
        self.begin(Whole::List)
    }

    fn serialize_struct(self, name: &'static str, _: usize) -> Made<Compound> {
        self.constructor(name)
    }

    fn serialize_struct_variant(self, _: &'static str, _: u32, name: &'static str, _: usize) -> Made<Compound> {
        self.constructor(name)
    }
}

macro_rules! compounds {
    ($($kind:ident: $method:ident($($label:ident)?);)*) => {$(
        impl ser::$kind for Compound {
            type Ok = Term;
            type Error = Fault;

            fn $method<T: Serialize + ?Sized>(&mut self, $($label: &'static str,)? value: &T) -> Made<()> {
                self.add(value)
            }

            $(fn skip_field(&mut self, $label: &'static str) -> Made<()> {
                Err(Fault::new(format!("the field `{}` is skipped, but a constructor needs all of its fields", $label)))
            })?

            fn end(self) -> Made {
                self.finish()
            }
        }
    )*};
}

compounds! {
    SerializeSeq: serialize_element();
    SerializeTuple: serialize_element();
    SerializeTupleStruct: serialize_field();
    SerializeTupleVariant: serialize_field();
    SerializeStruct: serialize_field(_label);
    SerializeStructVariant: serialize_field(_label);
}

impl ser::SerializeMap for Compound {
    type Ok = Term;
    type Error = Fault;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Made<()> {
        self.key = Some(self.part(key)?);
        Ok(())
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Made<()> {
        let key = self.key.take().ok_or_else(|| Fault::new("a value of a map has no key"))?;
        self.parts.push(Term::Tuple(vec![key, self.part(value)?]));
        Ok(())
    }

    fn end(self) -> Made {
        self.finish()
    }
}
