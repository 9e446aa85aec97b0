//! Counts the work of operations on long integers, texts, arrays and whole terms, each of which is one instruction.
//!
//! The figure is the words that an operation reads or makes. It is found from outside the operation, and only in a run that counts.

use super::Machine;
use crate::logic::Buffer;
use crate::memory::{Pc, Slice, Value, WORD};
use crate::primitives::{MOST_PAIRS, VISITS_PER_STEP};
use smallvec::SmallVec;
use tadka_format::{Primitive, operands as op};

/// An operation on fewer words costs about as much as any other instruction.
const LEAST_BULK: usize = 8;

/// The words of a long integer, or of the items of a slice or a buffer. Any other value has none.
fn words_of(value: Value) -> usize {
    let Some(object) = value.as_other() else { return 0 };
    let of_slice = || Slice::of(value).map(|slice| slice.span().words());
    let of_buffer = || Buffer::of(value).map(|buffer| buffer.element().words(buffer.length()));
    object.digits().map(<[u64]>::len).or_else(of_slice).or_else(of_buffer).unwrap_or(0)
}

/// How to find the work of a primitive.
#[derive(Clone, Copy)]
enum Measure {
    /// By its first two operands and the words that it has allocated.
    Words(fn([usize; 2], usize) -> usize),
    /// By how far its result lies from one end of the second operand.
    Search { is_backward: bool },
    /// By the whole of its third operand.
    Hashing,
}

fn measure(primitive: Primitive) -> Option<Measure> {
    use Primitive::*;
    Some(match primitive {
        Field | PackItems | PackValues | JoinItems | JoinValues | RepeatItems | ConvertText | NewBuffer | Freeze
        | GrowIndex | ReadGlobal | WriteGlobal | CallHost | GetLine | GetChunk | GetBlock | ReadOn | GetBytes
        | GetByteLine | ListDirectory => Measure::Words(|_, made| made),
        AndInt | OrInt | XorInt | ShiftLeft | ShiftRight | CountOnes | IntToFloat | FirstInvalidByte | PutBytes => {
            Measure::Words(|[first, second], made| first + second + made)
        }
        ShowInt => Measure::Words(|[number, _], made| if number == 0 { 0 } else { number + made }),
        CompareBytes | SameShape => Measure::Words(|[left, right], _| left.min(right)),
        FillBuffer => Measure::Words(|[buffer, _], _| buffer),
        CopyItems => Measure::Words(|[target, source], _| target.min(source)),
        FindBytes | FindLastBytes => Measure::Search { is_backward: primitive == FindLastBytes },
        ClaimEntry => Measure::Hashing,
        _ => return None,
    })
}

impl Machine<'_> {
    pub(super) fn count_bulk(&mut self, words: usize) {
        if words >= LEAST_BULK {
            self.bulk_words += words as u64;
            #[cfg(feature = "profile")]
            if let Some(profiler) = &mut self.profiler {
                profiler.charge_bulk(words as u64, &self.store.heap);
            }
        }
    }

    pub(super) fn count_arithmetic(&mut self, lhs: Value, rhs: Value) {
        self.count_bulk(words_of(lhs) + words_of(rhs));
    }

    #[cold]
    #[inline(never)]
    pub fn count_comparison(&mut self, lhs: Value, rhs: Value) {
        self.count_bulk(words_of(lhs).min(words_of(rhs)));
    }

    /// An answer is written by the machine, with no instruction.
    pub(super) fn count_answer(&mut self, text: &str) {
        self.count_bulk(text.len() / WORD);
    }

    /// [`Machine::primitive_at`] in a run that counts.
    #[inline(never)]
    pub fn counted_primitive_at(&mut self, pc: Pc) -> Pc {
        use Primitive::{Assign, IsLogged, IsNormal, MarkNormal, MayAssign, Unify};
        let primitive = Primitive::from_number(op::Primitive::at(pc).primitive);
        if matches!(primitive, Some(Assign | IsLogged | IsNormal | MarkNormal | MayAssign | Unify)) {
            return self.measure_walk_at(pc);
        }
        match primitive.and_then(measure) {
            Some(measure) => self.measure_primitive_at(pc, measure),
            None => self.primitive_at(pc),
        }
    }

    /// The first operands of the primitive at `pc`, which takes no raw float.
    #[inline(always)]
    fn operands_at<const N: usize>(&self, pc: Pc) -> [Value; N] {
        let (registers, frame) = (op::Primitive::at(pc).arguments, self.store.search.stack.top);
        std::array::from_fn(|index| registers.get(index).map_or(Value::UNIT, |register| frame.get(register)))
    }

    /// Runs the primitive at `pc`. One that fails or raises an error goes on elsewhere, and may have moved its operands on the way.
    #[inline(always)]
    fn try_primitive_at(&mut self, pc: Pc) -> Result<Pc, Pc> {
        let (collections, onward) = (self.collector.figures.collections(), self.primitive_at(pc));
        let is_done = onward == op::Primitive::at(pc).next && self.collector.figures.collections() == collections;
        if is_done { Ok(onward) } else { Err(onward) }
    }

    /// For a primitive that walks terms. It counts a long walk over one term as steps, and tells of one over two.
    #[inline(always)]
    fn measure_walk_at(&mut self, pc: Pc) -> Pc {
        let ([left, right], steps) = (self.operands_at(pc), self.meter.steps());
        self.meter.has_unified_much = false;
        let next = match self.try_primitive_at(pc) {
            Ok(next) if self.meter.has_unified_much || self.meter.steps() != steps => next,
            Ok(onward) | Err(onward) => return onward,
        };
        let compared = if self.meter.has_unified_much { self.words_in_step(left, right, Some(MOST_PAIRS)) } else { 0 };
        self.count_bulk(compared + self.meter.steps().saturating_sub(steps) as usize * VISITS_PER_STEP);
        next
    }

    #[inline(never)]
    fn measure_primitive_at(&mut self, pc: Pc, measure: Measure) -> Pc {
        let ([first, second, third], used) = (self.operands_at(pc), self.store.heap.used());
        let onward = match self.try_primitive_at(pc) {
            Ok(next) => next,
            Err(elsewhere) => return elsewhere,
        };
        let (frame, [dst]) = (self.store.search.stack.top, op::Primitive::at(pc).dst);
        let words = match measure {
            Measure::Words(work) => work([words_of(first), words_of(second)], self.store.heap.used() - used),
            Measure::Search { is_backward } => {
                let passed = |found: usize| if is_backward { words_of(second) - found / WORD } else { found / WORD };
                words_of(first) + frame.get(dst).as_index().map_or(words_of(second), passed)
            }
            Measure::Hashing => self.words_in_step(third, third, None),
        };
        self.count_bulk(words);
        onward
    }

    /// The words that a walk over two terms reads, as far as both are evaluated. A unification looks at only so many pairs, and
    /// skips a part that the terms share.
    #[inline(never)]
    fn words_in_step(&mut self, left: Value, right: Value, most_pairs: Option<usize>) -> usize {
        let dependency = self.store.search.dependency;
        let (mut pair, mut pending, mut pairs, mut words) = (Some((left, right)), SmallVec::<[_; 8]>::new(), 0, 0);
        while let Some((left, right)) = pair.filter(|_| Some(pairs) != most_pairs) {
            let Some((left, right)) = self.store.head_of(left).zip(self.store.head_of(right)) else { break };
            match left.as_constructor().zip(right.as_constructor()) {
                _ if left == right && most_pairs.is_some() => {}
                Some((left, right)) if left.header().id() == right.header().id() => {
                    let header = left.header();
                    let fields = (0..header.short_size()).rev().filter(|&index| !header.is_raw(index));
                    pending.extend(fields.map(|index| (left.get(index), right.get(index))));
                    (pairs, words) = (pairs + 1, words + header.short_size());
                }
                _ => words += words_of(left).min(words_of(right)),
            }
            pair = pending.pop();
        }
        self.store.search.dependency = dependency;
        words
    }
}
