//! The instructions that no handler runs itself, and that neither choose nor evaluate. Each gives the position to go on at.

use super::{Halt, Machine, Outcome};
use crate::host::Stop;
use crate::logic::Chain;
use crate::memory::{Frame, Kind, Pc, Value, Word};
use crate::primitives::{self, Context, Operands, ill_typed};
use tadka_format::{Primitive, Register, operands as op};

impl Machine<'_> {
    /// Ends an instruction whose frame is at the top.
    #[inline(always)]
    pub fn deliver(&mut self, result: impl Into<Word>, dst: Register, next: Pc) -> Pc {
        self.store.search.stack.top.set(dst, result);
        self.arm_poll();
        next
    }

    #[inline(always)]
    fn deliver_or_stop(&mut self, result: Result<impl Into<Word>, Stop>, dst: Register, pc: Pc, next: Pc) -> Pc {
        match result {
            Ok(result) => self.deliver(result, dst, next),
            Err(stop) => self.stop_at(stop, pc),
        }
    }

    /// Ends the instruction at `pc` with the result of a primitive that has that instruction to itself.
    #[inline(always)]
    pub fn deliver_from<Given: Into<Word>>(
        &mut self,
        (pc, dst, next): (Pc, Register, Pc),
        primitive: impl FnOnce(&mut Context<'_, '_>, Frame) -> Result<Given, Stop>,
    ) -> Pc {
        let frame = self.store.search.stack.top;
        let result = primitive(&mut self.context(), frame);
        self.deliver_or_stop(result, dst, pc, next)
    }

    /// The primitive of the instruction at `pc`, its operands, the register for its result, and the next instruction.
    #[inline(always)]
    fn decode_primitive(&self, pc: Pc) -> (Option<Primitive>, Operands, Register, Pc) {
        let op::Primitive { primitive, arguments, dst: [dst], next } = op::Primitive::at(pc);
        (
            Primitive::from_number(primitive),
            Operands { frame: self.store.search.stack.top, registers: arguments },
            dst,
            next,
        )
    }

    #[inline(never)]
    pub fn primitive_at(&mut self, pc: Pc) -> Pc {
        let (primitive, operands, dst, next) = self.decode_primitive(pc);
        let result = match primitive {
            Some(Primitive::PutChar) if self.role.is_none() || !self.heeds_effects() => return self.put_char_at(pc),
            Some(primitive) => primitives::quick(&mut self.store, &mut self.meter, primitive, operands),
            None => None,
        };
        match result {
            Some(result) => self.deliver(result, dst, next),
            None => self.any_primitive_at(pc),
        }
    }

    /// The same for `claimEntry`, which generated code calls with no look at what primitive it is.
    #[cfg(native_tier)]
    #[inline(always)]
    pub fn claim_entry_at(&mut self, pc: Pc) -> Pc {
        if self.role.is_some() {
            return self.any_primitive_at(pc);
        }
        let (_, operands, dst, next) = self.decode_primitive(pc);
        let [slots, keys, key, fresh] = [0, 1, 2, 3].map(|index| operands.value(index));
        let entry = self.context().claim_entry(slots, keys, key, fresh);
        self.deliver_or_stop(entry, dst, pc, next)
    }

    #[inline(never)]
    fn put_char_at(&mut self, pc: Pc) -> Pc {
        let (_, operands, dst, next) = self.decode_primitive(pc);
        let (Some(handle), Some(code)) = (operands.value(0).as_small(), operands.value(1).as_char()) else {
            return self.any_primitive_at(pc);
        };
        let result = self.put_char(handle, code).map(|()| Value::UNIT);
        self.deliver_or_stop(result, dst, pc, next)
    }

    #[inline(never)]
    fn any_primitive_at(&mut self, pc: Pc) -> Pc {
        use Primitive::{ConstrainIntegers, ConstrainReals, Label, StartLabelling, TellBinding};
        let (primitive, operands, dst, next) = self.decode_primitive(pc);
        let result = match primitive {
            Some(Primitive::Raise) => {
                let control = self.raise(operands.value(0), Some(pc));
                return self.drive(control);
            }
            Some(Primitive::Assign)
                if primitives::try_assign(&mut self.store, operands.value(0), operands.value(1)) =>
            {
                Ok(Value::NIL.into())
            }
            Some(Primitive::Unify | Primitive::Assign) => return self.unify_at(pc),
            Some(primitive @ (ConstrainIntegers | ConstrainReals | TellBinding | StartLabelling | Label)) => {
                return self.constrain_at(pc, primitive, operands, dst, next);
            }
            Some(Primitive::Observe) => Ok(self.report_at(pc, operands).into()),
            Some(primitive) if self.role.is_some() => self.run_in_role(primitive, operands),
            Some(primitive) => self.context().run(primitive, operands),
            None => Err(ill_typed()),
        };
        self.deliver_or_stop(result, dst, pc, next)
    }

    #[inline(never)]
    fn unify_at(&mut self, pc: Pc) -> Pc {
        let (_, operands, dst, next) = self.decode_primitive(pc);
        let Some(pending) = self.unify(operands.value(0), operands.value(1)) else { return self.fail_at(pc) };
        operands.frame.set(dst, pending);
        next
    }

    /// Gives the list of the terms that are left to unify, or `None` on a clash.
    #[inline(always)]
    pub fn unify(&mut self, left: Value, right: Value) -> Option<Value> {
        let pending = primitives::unify(&mut self.store, &mut self.meter, left, right);
        self.arm_poll();
        pending
    }

    /// Ends the arithmetic instruction at `pc`, for any integers. Each instruction has a copy, for its one operation.
    #[inline(always)]
    pub fn compute_at(&mut self, pc: Pc, operation: Primitive, lhs: Value, rhs: Value, dst: Register, next: Pc) -> Pc {
        self.count_long(pc, lhs, rhs);
        let result = match self.primitives.compute_short(&mut self.store.heap, operation, lhs, rhs) {
            Some(result) => result,
            None => self.context().compute(operation, lhs, rhs),
        };
        self.deliver_or_stop(result, dst, pc, next)
    }

    /// The same for generated code, unless that would raise an error or count as a step.
    #[cfg(native_tier)]
    #[inline(always)]
    pub fn compute_short(&mut self, operation: Primitive, lhs: Value, rhs: Value) -> Option<Value> {
        let result = self.primitives.compute_short(&mut self.store.heap, operation, lhs, rhs)?.ok();
        self.arm_poll();
        result
    }

    #[inline(never)]
    pub fn free_at(&mut self, pc: Pc) -> Pc {
        let op::Free { dst, next } = op::Free::at(pc);
        let variable = self.store.fresh_variable();
        self.deliver(variable, dst, next)
    }

    #[inline(never)]
    pub fn hole_at(&mut self, pc: Pc) -> Pc {
        let op::Hole { dst, next } = op::Hole::at(pc);
        let hole = self.store.heap.make(Kind::Hole, self.store.search.number, 0, &[Chain::EMPTY.0]);
        self.deliver(hole, dst, next)
    }

    #[inline(never)]
    pub fn fill_at(&mut self, pc: Pc) -> Pc {
        let (op::Fill { hole, value, next }, frame) = (op::Fill::at(pc), self.store.search.stack.top);
        let Some(hole) = frame.get(hole).as_cell().filter(|cell| cell.header().is(Kind::Hole)) else {
            return self.ill_typed_at(pc);
        };
        self.store.heap.settle(hole, frame.get(value));
        next
    }

    /// Verifies the function that is being called for the first time, and starts it.
    #[inline(never)]
    pub fn verify_at(&mut self, pc: Pc) -> Pc {
        match self.store.program.verify(pc) {
            Ok(start) => start,
            Err(reason) => {
                let control = self.stop(Halt::Ended(Outcome::Refused(reason.to_string())));
                self.drive(control)
            }
        }
    }
}
