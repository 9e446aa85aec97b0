//! Applying a function that is not known, or not evaluated, to any number of arguments.

use super::{Control, Machine};
use crate::memory::{Header, Kind, Pc, ReturnWord, SystemFrame, Tag, Value};
use tadka_format::{Register, Site};

impl Machine<'_> {
    /// Leaves each argument in a frame of its own, the first on top, and evaluates the function.
    pub(super) fn apply(&mut self, function: Value, arguments: impl DoubleEndedIterator<Item = Value>) -> Control {
        for argument in arguments.rev() {
            self.store.search.stack.push(SystemFrame::Apply, [argument.into()]);
            if let Err(halt) = self.make_room(0, None) {
                return halt;
            }
        }
        Control::Evaluate(function)
    }

    /// Runs an application whose frame is at the top. Unless it is a tail call, it `returns` to a site and a position.
    #[inline(always)]
    pub fn apply_registers(
        &mut self,
        function: Register,
        arguments: impl Iterator<Item = Register>,
        returns: Option<(Site, Pc)>,
    ) -> Pc {
        let frame = self.store.search.stack.top;
        let function = frame.get(function);
        self.passing.extend(arguments.map(|register| frame.get(register)));
        if let Some((site, next)) = returns {
            self.store.search.stack.top = frame.suspend(site.size.into(), ReturnWord::new(next));
        }
        self.apply_to_passing(function)
    }

    #[inline(never)]
    fn apply_to_passing(&mut self, function: Value) -> Pc {
        let mut arguments = std::mem::take(&mut self.passing);
        let control = self.apply(function, arguments.drain(..));
        self.passing = arguments;
        self.drive(control)
    }

    /// Gives an evaluated function as many of the waiting arguments as it takes.
    pub(super) fn apply_to_frames(&mut self, function: Value) -> Control {
        let Some(closure) = function.as_kind(Kind::Closure) else {
            return self.fault("a value that is not a function was applied", None);
        };
        #[cfg(feature = "profile")]
        if self.profiler.is_some() {
            self.profile_application(closure);
        }
        let header = closure.header();
        let (held, missing) = (header.short_size(), header.extra() as usize);
        self.passing.clear();
        while self.passing.len() < missing {
            let (word, frame) = self.store.search.stack.peek();
            if !word.is(SystemFrame::Apply) {
                break;
            }
            self.passing.push(frame.value(0));
            self.store.search.stack.pop(frame);
        }
        let given = self.passing.len();
        if given == missing {
            let frame = self.store.search.stack.top;
            frame.load(closure, header, 0);
            for (index, argument) in self.passing.drain(..).enumerate() {
                frame.set_word(held + index, argument);
            }
            return Control::Enter(header.id());
        }
        let larger = Header::new(Kind::Closure, (missing - given) as u32, held + given, header.id());
        let larger = self.store.heap.copy(closure, larger);
        for (index, argument) in self.passing.drain(..).enumerate() {
            larger.set(held + index, argument);
        }
        Control::Give(larger.tagged(Tag::Other))
    }
}
