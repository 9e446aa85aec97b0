//! Instructions and primitives that make cells, constants and references.

use super::integers;
use crate::code::Pc;
use crate::heap::{Kind, Object};
use crate::inner::{CONSTANTS, MAIN};
use crate::machine::Machine;
use crate::notes::Chain;
use crate::roots::Roots;
use crate::stamps::Level;
use crate::value::Value;
use dashu_int::{IBig, Sign, UBig};
use tadka_format::{Builtin, ConstantRow, Opcode, operands as op};

impl Machine<'_> {
    /// The row of the roots that holds the cached thunk of a function.
    #[inline(always)]
    pub fn cache_row(&self, function: u32) -> usize {
        self.program.tables.constant_count() + function as usize
    }

    /// A constant, which is built on first need.
    pub fn constant(&mut self, number: u32) -> Value {
        if self.roots.get(number as usize) == Roots::UNSET {
            let value = match self.program.tables.constant(number) {
                Some(ConstantRow::Int { negative, digits }) => {
                    let bytes: Vec<u8> = digits.iter().flat_map(u32::to_le_bytes).collect();
                    let sign = if negative { Sign::Negative } else { Sign::Positive };
                    integers::from_big(&mut self.heap, &IBig::from_parts(sign, UBig::from_le_bytes(&bytes)))
                }
                Some(ConstantRow::Float(float)) => self.heap.float(float),
                Some(ConstantRow::String(codes)) => self.heap.list(codes.iter().map(Value::char)),
                Some(ConstantRow::Function(function)) => {
                    self.heap.make(Kind::Closure, self.program.arity(function) as u32, function, &[])
                }
                None => Value::NIL,
            };
            self.roots.set(number as usize, value);
        }
        self.roots.get(number as usize)
    }

    /// Runs the `LoadConstant` or `LoadCached` at `pc`, which have the same operands.
    #[inline(never)]
    pub fn load_first_time(&mut self, pc: Pc) -> Pc {
        let op::LoadCached { dst, function: number, next } = op::LoadCached::at(pc);
        let value = if pc.opcode() == Opcode::LoadConstant as u8 {
            self.constant(number)
        } else {
            let owner = if self.program.artifact.names().has_searches { CONSTANTS } else { MAIN };
            let thunk = self.heap.make(Kind::Thunk, owner, number, &[Chain::EMPTY.0]);
            self.roots.set(self.cache_row(number), thunk);
            thunk
        };
        self.deliver(Ok(value), dst, pc, next)
    }

    #[inline(never)]
    pub fn free_at(&mut self, pc: Pc) -> Pc {
        let op::Free { dst, next } = op::Free::at(pc);
        let variable = self.fresh_variable();
        self.deliver(Ok(variable), dst, pc, next)
    }

    #[inline(never)]
    pub fn hole_at(&mut self, pc: Pc) -> Pc {
        let op::Hole { dst, next } = op::Hole::at(pc);
        let hole = self.heap.make(Kind::Hole, self.search.number, 0, &[Chain::EMPTY.0]);
        self.deliver(Ok(hole), dst, pc, next)
    }

    #[inline(never)]
    pub fn fill_at(&mut self, pc: Pc) -> Pc {
        let (op::Fill { hole, value, next }, frame) = (op::Fill::at(pc), self.search.stack.top);
        let Some(hole) = frame.get(hole).as_cell().filter(|cell| cell.header().is(Kind::Hole)) else {
            return self.ill_typed_at(pc);
        };
        self.heap.settle(hole, frame.get(value));
        next
    }

    /// Nothing that outlives the present level can reach the reference. So its first content is a note of that level,
    /// which the next write replaces.
    pub(super) fn new_reference(&mut self, content: Value) -> Value {
        self.search.depend_on_top();
        let words = match self.search.dep {
            Level::TRUNK => [Chain::EMPTY.0, content],
            _ => {
                let note = [self.search.stamps.top.to_value(), content, Chain::EMPTY.0];
                [self.heap.make(Kind::ValueNote, 0, 0, &note), Value::UNIT]
            }
        };
        self.heap.make(Kind::Reference, self.search.number, 0, &words)
    }

    pub fn content_of(&mut self, reference: Object) -> Value {
        let notes = if self.owns(reference) {
            Chain::of(reference).alive(&mut self.search.stamps)
        } else {
            self.rely_on(reference.header().extra(), None);
            self.outside_notes(reference)
        };
        notes.content(Kind::ValueNote).unwrap_or(reference.get(1))
    }

    pub(super) fn read_reference(&mut self, reference: Object) -> Value {
        let content = self.content_of(reference);
        self.search.depend_on_top();
        self.heap.construct(Builtin::Done, &[content])
    }

    /// The reference is one of the running search.
    pub(super) fn write_reference(&mut self, reference: Object, content: Value) -> Value {
        self.search.depend_on_top();
        if self.search.dep == Level::TRUNK {
            reference.set(0, Chain::EMPTY.0);
            reference.set(1, content);
            self.heap.note_write(reference);
        } else {
            self.write_note(reference, Kind::ValueNote, content, self.search.dep);
        }
        Value::UNIT
    }
}
