//! Primitives that evaluate nothing. They never collect, so the values in their hands stay where they are.

mod bits;
mod buffers;
mod bytes;
pub(crate) mod constants;
mod constraints;
mod data;
mod digits;
mod division;
mod embedding;
mod floats;
mod fourier;
mod globals;
mod hashing;
pub(crate) mod integers;
mod large;
mod logs;
mod long;
mod marks;
mod occurs;
mod open_domains;
mod printing;
mod readiness;
mod reading;
pub(crate) mod slices;
pub(crate) mod small;
mod system;
mod terms;
mod unify;

#[cfg(native_tier)]
pub(crate) use bytes::find_nearby;
pub(crate) use constraints::Metered;
pub(crate) use data::{items, text};
pub(crate) use embedding::Request;
pub(crate) use marks::mark_normal;
pub(crate) use occurs::{VISITS_PER_STEP, before_lazy_binding};
pub(crate) use printing::Unprintable;
#[cfg(feature = "observe")]
pub(crate) use printing::{is_operator, prefix_name, variable_name};
pub(crate) use readiness::try_assign;
pub(crate) use reading::already_read;
#[cfg(feature = "observe")]
pub(crate) use terms::{field, items_of_vector};
pub(crate) use unify::{MOST_PAIRS, unify};

use crate::collector::Collector;
use crate::host::{Host, Stop};
use crate::logic::{Meter, Store};
use crate::memory::{Frame, Kind, Pc, Sort, Value, WORD, Word};
use std::any::Any;
use tadka_format::{Access, Builtin, List, Primitive, Register};

type Computed = Result<Value, Stop>;

#[cold]
pub(crate) fn ill_typed() -> Stop {
    Stop::Raise("an operation was given a value of the wrong type".into())
}

/// What primitives keep from one call to the next.
#[derive(Default)]
pub(crate) struct PrimitiveState {
    digits: integers::Room,
    globals: globals::Globals,
    /// It is drawn on first need.
    hash_key: Option<ahash::RandomState>,
    rewrites: Vec<system::Rewrite>,
    /// What an embedding program has called.
    pub request: Option<Request>,
    /// What a function of the host panicked with. Nothing can unwind through generated code, so the machine halts first.
    pub panic: Option<Box<dyn Any + Send>>,
}

impl PrimitiveState {
    pub fn has_rewrites(&self) -> bool {
        !self.rewrites.is_empty()
    }
}

/// All that a primitive may use.
pub(crate) struct Context<'vm, 'run> {
    pub store: &'vm mut Store<'run>,
    pub state: &'vm mut PrimitiveState,
    pub meter: &'vm mut Meter,
    pub collector: &'vm mut Collector,
    pub host: &'vm mut dyn Host,
}

/// The operands of a primitive, where they lie. Its row of the table says which are floats.
#[derive(Clone, Copy)]
pub(crate) struct Operands {
    pub frame: Frame,
    pub registers: List<Pc, Register>,
}

impl Operands {
    #[inline(always)]
    pub fn value(self, index: usize) -> Value {
        self.registers.get(index).map_or(Value::UNIT, |register| self.frame.get(register))
    }

    #[inline(always)]
    fn float(self, index: usize) -> f64 {
        self.registers.get(index).map_or(f64::NAN, |register| self.frame.raw(register).to_float())
    }
}

/// The usual cases of the primitives that loops use. `None` has changed nothing.
#[inline(always)]
pub(crate) fn quick(
    store: &mut Store<'_>,
    meter: &mut Meter,
    primitive: Primitive,
    operands: Operands,
) -> Option<Word> {
    let (first, second) = (|| operands.value(0), || operands.value(1));
    let value = match primitive {
        Primitive::FieldCount => Value::small(terms::field_count(first()) as i64),
        Primitive::Field => {
            let index =
                usize::try_from(second().as_small()?).ok().filter(|&index| index < terms::field_count(first()))?;
            terms::field(&mut store.heap, first().as_constructor()?, index)
        }
        Primitive::SameShape => Value::bool(terms::same_shape(first(), second())),
        Primitive::SameVariable => {
            store.search.depend_on_top();
            Value::bool(store.unbound(first()).is_some_and(|variable| store.unbound(second()) == Some(variable)))
        }
        Primitive::IsReady => Value::bool(store.ready_head(first()).is_some()),
        Primitive::IsNormal => Value::bool(readiness::is_normal(store, meter, first())),
        Primitive::MayAssign => Value::bool(readiness::may_assign(store, meter, first(), second())),
        Primitive::MayPrune => Value::bool(!store.search.is_scheduled),
        Primitive::IntToFloat => return Some(Word::from_float(first().as_small()? as f64)),
        Primitive::TruncateFloat => floats::to_small(operands.float(0))?,
        Primitive::RoundFloat => floats::to_small(operands.float(0).round())?,
        Primitive::ShowInt => integers::show_small(&mut store.heap, first().as_small()?),
        Primitive::PowFloat => return Some(Word::from_float(operands.float(0).powf(operands.float(1)))),
        Primitive::Chr => data::character(first().as_small()?),
        Primitive::BlockByte => data::block_byte(first(), second())?,
        Primitive::AndInt | Primitive::OrInt | Primitive::XorInt | Primitive::ShiftLeft | Primitive::ShiftRight => {
            bits::of_small(primitive, first().as_small()?, second().as_small()?)?
        }
        Primitive::FindBytes => bytes::find_nearby(first(), second())?,
        Primitive::NewSearch => store.new_search(first(), second()),
        Primitive::Adopt => store.adopt(first()),
        Primitive::IsMarked => Value::bool(marks::is_marked(store, first())),
        Primitive::MarkNormal => Value::bool(mark_normal(store, meter, first())),
        Primitive::OpenLog => logs::open(store),
        Primitive::LogTerm => logs::add(store, first(), second())?,
        Primitive::IsLogged => logs::contains(store, meter, first(), second())?,
        Primitive::CloseLog => logs::close(store, first())?,
        Primitive::NewRef => store.new_reference(first()),
        Primitive::ReadRef => {
            let content = store.content_of(first().as_kind(Kind::Reference)?);
            store.search.depend_on_top();
            store.heap.construct(Builtin::Done, &[content])
        }
        Primitive::WriteRef => {
            let reference = first().as_kind(Kind::Reference).filter(|&reference| store.owns(reference))?;
            store.write_reference(reference, second());
            Value::UNIT
        }
        _ => return Some(Word::from_float(floats::unary(primitive)?(operands.float(0)))),
    };
    Some(value.into())
}

impl Context<'_, '_> {
    /// Runs what [`quick`] has left. A primitive that has an instruction of its own is an error here.
    #[inline(never)]
    pub fn run(&mut self, primitive: Primitive, operands: Operands) -> Result<Word, Stop> {
        let (store, first, second) = (&mut *self.store, || operands.value(0), || operands.value(1));
        let value = match primitive {
            Primitive::IntToFloat => return Ok(Word::from_float(integers::to_big(first())?.to_f64().value())),
            Primitive::TruncateFloat => floats::to_integer(&mut store.heap, operands.float(0).trunc())?,
            Primitive::RoundFloat => floats::to_integer(&mut store.heap, operands.float(0).round())?,
            Primitive::ShowFloat => store.heap.string(&floats::show(operands.float(0))),
            Primitive::ReadFloat => return Ok(Word::from_float(text(store, first())?.parse().unwrap_or(f64::NAN))),
            Primitive::ShowInt => self.show_integer(first())?,
            Primitive::Chr => data::character(data::saturated(first())?),
            Primitive::WriteRef if first().as_kind(Kind::Reference).is_some() => {
                return Err(Stop::Raise("an encapsulated search cannot write to an `IORef` from outside".into()));
            }
            Primitive::FreshShape => match first().as_constructor() {
                Some(object) => terms::fresh_shape(store, object.header().id())?,
                None => first(),
            },
            Primitive::IsDivided => Value::FALSE,
            Primitive::ShapeKind => Value::small(terms::shape_kind(store, first())),
            Primitive::ShapeName => {
                let name = first().constructor_number().map_or("", |number| store.program.constructor_name(number));
                store.heap.string(name)
            }
            Primitive::ShapeRank => Value::small(first().constructor_number().unwrap_or(0).into()),
            Primitive::FindShape => terms::find_shape(store, first(), second())?,
            Primitive::VariableNumber => self.state.globals.variable_number(store, first())?,
            Primitive::ReadGlobal => self.state.globals.read(store, first())?,
            Primitive::WriteGlobal => self.state.globals.write(store, first(), second())?,
            Primitive::GroundRequest => self.ground_request()?,
            Primitive::HostRequest => self.host_request()?,
            Primitive::CallHost => self.call_host(first(), second())?,
            Primitive::Trace => self.trace(first(), second(), operands.value(2))?,
            Primitive::CollectGarbage => {
                self.collector.policy.major_requested = true;
                store.heap.request_collection();
                Value::UNIT
            }
            Primitive::MachineFigure => Value::small(match first().as_small() {
                Some(0) => (store.heap.used() * WORD) as i64,
                Some(1) => (store.search.stack.height() * WORD) as i64,
                _ => self.collector.figures.collections() as i64,
            }),
            Primitive::AndInt | Primitive::OrInt | Primitive::XorInt | Primitive::ShiftLeft | Primitive::ShiftRight => {
                self.on_bits(primitive, first(), second())?
            }
            Primitive::ClaimEntry => self.claim_entry(first(), second(), operands.value(2), operands.value(3))?,
            Primitive::NewBookmark => reading::bookmark(&mut store.heap, first().as_small().ok_or_else(ill_typed)?),
            Primitive::ReadOn => self.read_on(first())?,
            Primitive::GetByteLine => self.byte_line(operands)?,
            Primitive::CountOnes => bits::count_ones(first())?,
            _ if primitive.access() != Access::Machine => self.call_system(primitive, operands)?,
            _ => self.on_arrays(primitive, operands)?,
        };
        Ok(value.into())
    }

    #[inline(never)]
    fn on_arrays(&mut self, primitive: Primitive, operands: Operands) -> Computed {
        let (first, second, third) = (|| operands.value(0), || operands.value(1), || operands.value(2));
        let sort = || slices::sort(first());
        match primitive {
            Primitive::Field => self.unpack(first()),
            Primitive::PackItems => self.pack(sort()?, second()),
            Primitive::PackValues => self.pack(Sort::Values, first()),
            Primitive::JoinItems => self.join(sort()?, second()),
            Primitive::JoinValues => self.join(Sort::Values, first()),
            Primitive::RepeatItems => self.repeat(first(), second()),
            Primitive::WithSort => self.with_sort(sort()?, second()),
            Primitive::CompareBytes => self.compare_bytes(first(), second()),
            Primitive::FindBytes => self.find_bytes(first(), second()),
            Primitive::FindLastBytes => self.find_last_bytes(first(), second()),
            Primitive::FirstInvalidByte => self.first_invalid_byte(first()),
            Primitive::ConvertText => self.convert_text(first(), second()),
            Primitive::NewBuffer => self.new_buffer(sort()?, second(), third()),
            Primitive::ViewBuffer => self.view_buffer(first(), second(), third()),
            Primitive::FillBuffer => self.fill_buffer(first(), second()),
            Primitive::CopyItems => self.copy_items(first(), second()),
            Primitive::Freeze => self.freeze(sort()?, second()),
            Primitive::GrowIndex => self.grow_index(first(), second()),
            _ => Err(ill_typed()),
        }
    }

    /// The most words that may be live.
    fn most_words(&mut self) -> usize {
        self.collector.policy.most_words(self.host)
    }

    #[inline]
    fn admit_result(&mut self, words: usize) -> Result<(), Stop> {
        self.collector.policy.admit_result(words, &mut self.store.heap, self.host)
    }
}
