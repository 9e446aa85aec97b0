//! The index of a hash table: a buffer of *slots*, each 0 or the number of an entry with a part of its key's hash.
//!
//! The hash is aHash under a key that each run draws, so nobody can choose keys that collide. Nothing that a program can see
//! depends on it: entries are numbered in the order of their coming, and a search for a slot counts as no step.

use super::buffers::buffer_of;
use super::terms::{field, same_shape};
use super::{Computed, Context, ill_typed};
use crate::host::Stop;
use crate::memory::{Element, Slice, Span, Value};
use ahash::AHasher;
use smallvec::{SmallVec, smallvec};
use std::hash::{BuildHasher, Hash, Hasher, RandomState};

const HASH_BITS: u32 = 30;
const ENTRY_BITS: u32 = 32;
/// The walk over a key counts as a step for each so many parts, which also ends that of a ring.
const PARTS_PER_STEP: usize = 64;

/// The slots in the order in which they are tried for a hash. A larger hash starts later, whatever their number.
#[inline(always)]
fn probes(hash: i64, slots: Span) -> impl Iterator<Item = (usize, i64)> {
    let first = ((hash as u64 * slots.length() as u64) >> HASH_BITS) as usize;
    (first..first + slots.length()).map_while(move |turn| {
        let position = turn.checked_sub(slots.length()).unwrap_or(turn);
        Some((position, slots.value(position)?.as_small()?))
    })
}

fn hash_of_slot(slot: i64) -> i64 {
    slot >> ENTRY_BITS & ((1 << HASH_BITS) - 1)
}

fn draw_secret() -> ahash::RandomState {
    let source = RandomState::new();
    let [first, second, third, fourth] = [0, 1, 2, 3].map(|index| source.hash_one(index));
    ahash::RandomState::with_seeds(first, second, third, fourth)
}

/// Equal values have equal hashes, as `same_shape` compares them.
fn hash_head(value: Value, hasher: &mut AHasher) {
    let of_float = |float: f64, hasher: &mut AHasher| hasher.write_u64((float + 0.0).to_bits());
    let Some(object) = value.as_object() else { return hasher.write_u64(value.bits()) };
    if value.as_constructor().is_some() {
        hasher.write_u32(object.header().id());
    } else if let Some(float) = value.as_float() {
        of_float(float, hasher);
    } else if let Some(span) = Slice::of(value).map(Slice::span).filter(|span| span.element() != Element::Value) {
        hasher.write_u64(span.length() as u64);
        let indexes = 0..span.length();
        match span.element() {
            Element::Byte => hasher.write(span.bytes()),
            Element::Float => indexes.filter_map(|it| span.get(it)).for_each(|raw| of_float(raw.to_float(), hasher)),
            _ => indexes.filter_map(|index| span.value(index)).for_each(|number| hash_head(number, hasher)),
        }
    } else {
        (object.header().kind() as u8, object.digits()).hash(hasher);
    }
}

impl Context<'_, '_> {
    fn evaluated(&mut self, value: Value) -> Computed {
        self.store.follow(value).filter(|value| !value.is_cell()).ok_or_else(ill_typed)
    }

    #[inline(always)]
    fn hash(&mut self, key: Value) -> Result<i64, Stop> {
        let mut hasher = self.state.hash_key.get_or_insert_with(draw_secret).build_hasher();
        match Slice::span_of(key, Element::Byte) {
            Some(span) => hasher.write(span.bytes()),
            None if key.is_small() => hasher.write_u64(key.bits()),
            None => self.hash_parts(key, &mut hasher)?,
        }
        Ok((hasher.finish() >> (u64::BITS - HASH_BITS)) as i64)
    }

    #[inline(never)]
    fn hash_parts(&mut self, key: Value, hasher: &mut AHasher) -> Result<(), Stop> {
        let (mut pending, mut parts): (SmallVec<[Value; 8]>, usize) = (smallvec![key], 0);
        while let Some(part) = pending.pop() {
            let part = self.evaluated(part)?;
            hash_head(part, hasher);
            if let Some(object) = part.as_constructor() {
                let fields = (0..object.header().short_size()).rev();
                pending.extend(fields.map(|index| field(&mut self.store.heap, object, index)));
            }
            parts += 1;
            if parts.is_multiple_of(PARTS_PER_STEP) {
                self.meter.take_steps(1, self.host)?;
                if pending.len() > self.most_words() {
                    return Err(Stop::HEAP_LIMIT);
                }
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn are_same_keys(&mut self, key: Value, other: Value) -> Result<bool, Stop> {
        match Slice::span_of(key, Element::Byte).zip(Slice::span_of(other, Element::Byte)) {
            Some((left, right)) => Ok(memchr::arch::all::is_equal(left.bytes(), right.bytes())),
            None => Ok(key == other || self.have_same_parts(key, other)?),
        }
    }

    /// The first key has been hashed, so it is finite.
    #[inline(never)]
    fn have_same_parts(&mut self, key: Value, other: Value) -> Result<bool, Stop> {
        let mut pending: SmallVec<[(Value, Value); 8]> = smallvec![(key, other)];
        while let Some((left, right)) = pending.pop() {
            let (left, right) = (self.evaluated(left)?, self.evaluated(right)?);
            if left != right && !same_shape(left, right) {
                return Ok(false);
            }
            if let Some((left, right)) = left.as_constructor().zip(right.as_constructor()).filter(|_| left != right) {
                let heap = &mut self.store.heap;
                let fields = (0..left.header().short_size()).rev();
                pending.extend(fields.map(|index| (field(heap, left, index), field(heap, right, index))));
            }
        }
        Ok(true)
    }

    #[inline(always)]
    fn items(&mut self, buffer: Value, element: Element) -> Result<Span, Stop> {
        match self.store.ready_span(buffer, element, false) {
            Some(span) => Ok(span),
            None => Ok(self.store.span_to_read(buffer_of(buffer, element)?)?),
        }
    }

    /// The number of the entry with this key. If there is none, it is `fresh`, which gets a slot unless it is negative.
    #[inline(never)]
    pub(crate) fn claim_entry(&mut self, slots: Value, keys: Value, key: Value, fresh: Value) -> Computed {
        let (hash, keys) = (self.hash(key)?, self.items(keys, Element::Value)?);
        for (position, slot) in probes(hash, self.items(slots, Element::Int)?) {
            if slot == 0 {
                if let Some(entry) = fresh.as_small().filter(|entry| (0..i64::from(u32::MAX)).contains(entry)) {
                    self.take_slot(slots, position, hash << ENTRY_BITS | (entry + 1))?;
                }
                return Ok(fresh);
            }
            let entry = (slot as u32).wrapping_sub(1);
            if hash_of_slot(slot) == hash
                && self.are_same_keys(key, keys.value(entry as usize).ok_or_else(ill_typed)?)?
            {
                return Ok(Value::small(entry.into()));
            }
        }
        Err(ill_typed())
    }

    #[inline(never)]
    fn take_slot(&mut self, slots: Value, position: usize, slot: i64) -> Result<(), Stop> {
        let span = self.span_to_write(buffer_of(slots, Element::Int)?, position..position + 1)?;
        span.set(0, Value::small(slot).into()).ok_or_else(ill_typed)
    }

    /// A new index of so many slots, with the entries of another.
    pub(super) fn grow_index(&mut self, slots: Value, length: Value) -> Computed {
        let old = self.store.span_to_read(buffer_of(slots, Element::Int)?)?;
        let length = length.as_index().filter(|&length| length > old.length()).ok_or_else(ill_typed)?;
        if length > 1 << HASH_BITS {
            return Err(Stop::Limit("size of a hash table"));
        }
        let new = self.new_block(Element::Int, length)?;
        self.store.heap.fill_items(new, Value::small(0).into());
        for slot in (0..old.length()).filter_map(|position| old.value(position)?.as_small()).filter(|&slot| slot != 0) {
            let free = probes(hash_of_slot(slot), new).find(|&(_, taken)| taken == 0);
            free.and_then(|(position, _)| new.set(position, Value::small(slot).into())).ok_or_else(ill_typed)?;
        }
        Ok(self.store.new_buffer(new))
    }
}
