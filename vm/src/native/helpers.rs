//! The functions that generated code calls. Each gives the position to go on at, in either tier.

use crate::code::Pc;
use crate::control::Control;
use crate::heap::Object;
use crate::machine::Machine;
use crate::search::Alternative;
use crate::value::Value;

/// The words are the three scratch registers.
pub(super) type Helper = for<'vm, 'run> extern "C" fn(&'vm mut Machine<'run>, Word, Value, Value) -> Pc;

#[derive(Clone, Copy)]
#[repr(transparent)]
pub(super) struct Word(usize);

impl Word {
    fn pc(self) -> Pc {
        Pc::at(self.0)
    }

    fn cell(self) -> Object {
        Object::at(self.0)
    }

    fn value(self) -> Value {
        Value::from_bits(self.0 as u64)
    }
}

macro_rules! helpers {
    ($($name:ident = |$vm:ident, $first:ident, $second:pat_param, $third:pat_param| $body:expr;)*) => {$(
        pub(super) extern "C" fn $name($vm: &mut Machine<'_>, $first: Word, $second: Value, $third: Value) -> Pc {
            $body
        }
    )*};
}

helpers! {
    enter = |vm, function, _, _| vm.drive(Control::Enter(function.0 as u32));
    poll_at_entry = |vm, function, _, _| vm.drive_entry(function.0 as u32);
    poll_in_loop = |vm, at, _, _| vm.poll_in_loop(at.pc());
    give = |vm, result, _, _| vm.drive_return(result.value());
    give_variable = |vm, variable, _, _| vm.drive_variable(variable.value());
    narrow = |vm, variable, alternative, _| {
        let control = match Alternative::from_word(alternative) {
            Alternative::Narrow(index) => vm.narrow(variable.cell(), index),
            _ => Control::Fail,
        };
        vm.drive_on(control)
    };
    bind_pattern = |vm, variable, pattern, _| {
        let control = vm.bind(variable.cell(), pattern, pattern);
        vm.drive_on(control)
    };
    evaluate = |vm, cell, _, _| vm.drive_evaluation(cell.value());
    fail = |vm, at, _, _| vm.fail_at(at.pc());
    primitive = |vm, at, _, _| vm.primitive_at(at.pc());
    bind = |vm, at, variable, value| vm.bind_at(at.pc(), variable, value);
    catch = |vm, _at, action, handler| vm.catch(action, handler);
    advance = |vm, at, search, wanted| vm.advance_at(at.pc(), search, wanted);
}

/// What [`unify`] gives on a clash. It is no value.
pub(super) const CLASH: i64 = 0;

/// Unlike the others, it gives the primitive's result, and does not look at the stack.
pub(super) extern "C" fn unify(vm: &mut Machine<'_>, _: Word, left: Value, right: Value) -> Value {
    vm.unify(left, right).unwrap_or(Value::from_bits(CLASH as u64))
}
