//! Applying a function that is not known, or not evaluated, to any number of arguments.

use super::Control;
use crate::code::{Own, Pc, ReturnWord};
use crate::heap::{Header, Kind};
use crate::machine::Machine;
use crate::stack::Frame;
use crate::value::Value;
use tadka_format::{Opcode, Operand, Register, Site};

impl Machine<'_> {
    /// Leaves each argument in a frame of its own, the first on top, and evaluates the function.
    pub fn apply(&mut self, function: Value, arguments: impl DoubleEndedIterator<Item = Value>) -> Control {
        for argument in arguments.rev() {
            self.search.stack.push(Own::Apply, [argument]);
            if let Err(halt) = self.make_room(0) {
                return halt;
            }
        }
        Control::Evaluate(function)
    }

    /// Runs the application at `pc`, whose frame is at the top.
    #[inline(never)]
    pub fn apply_at(&mut self, pc: Pc) -> Pc {
        let (frame, mut arguments) = (self.search.stack.top, std::mem::take(&mut self.passing));
        let (count, is_tail) = match Opcode::from_byte(pc.opcode()) {
            Some(Opcode::Apply1) => (Some(1), false),
            Some(Opcode::Apply2) => (Some(2), false),
            Some(Opcode::Apply3) => (Some(3), false),
            Some(Opcode::ApplyMany) => (None, false),
            Some(Opcode::TailApply1) => (Some(1), true),
            Some(Opcode::TailApply2) => (Some(2), true),
            Some(Opcode::TailApply3) => (Some(3), true),
            _ => (None, true),
        };
        let cursor = &mut pc.jump(1);
        let function = frame.get(Register::read(cursor));
        let count = count.unwrap_or_else(|| u16::read(cursor));
        arguments.extend((0..count).map(|_| frame.get(Register::read(cursor))));
        if !is_tail {
            let site = Site::read(cursor);
            self.search.stack.top = frame.suspend(site.size.into(), ReturnWord::new(*cursor));
        }
        let control = self.apply(function, arguments.drain(..));
        self.passing = arguments;
        self.drive(control)
    }

    /// Gives an evaluated function as many of the waiting arguments as it takes.
    pub(super) fn apply_to_frames(&mut self, function: Value) -> Control {
        let Some(closure) = function.as_kind(Kind::Closure) else {
            return self.fault("a value that is not a function was applied", None);
        };
        let header = closure.header();
        let (held, missing) = (header.short_size(), header.extra() as usize);
        self.passing.clear();
        while self.passing.len() < missing {
            let (word, frame) = self.search.stack.peek();
            if !word.is(Own::Apply) {
                break;
            }
            self.passing.push(frame.word(0));
            self.search.stack.pop(frame);
        }
        let given = self.passing.len();
        let (arguments, control) = if given == missing {
            (self.search.stack.top, Control::Enter(header.id()))
        } else {
            let larger = Header::new(Kind::Closure, (missing - given) as u32, held + given, header.id());
            let larger = self.heap.allocate(larger);
            (Frame::within(larger, 0), Control::Give(larger.tagged(Value::OTHER_TAG)))
        };
        arguments.copy_from(Frame::within(closure, 0), held);
        self.passing.drain(..).enumerate().for_each(|(index, argument)| arguments.set_word(held + index, argument));
        control
    }
}
