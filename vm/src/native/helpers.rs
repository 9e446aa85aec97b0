//! The functions that generated code calls. Each gives the position to go on at, in either tier.

use crate::logic::Alternative;
use crate::machine::{Control, Machine};
use crate::memory::{Object, Pc, Tag, Value, Word};
use crate::primitives::{find_nearby, integers};
use tadka_format::Primitive;

/// The words are the three scratch registers. Each helper says what the first must hold, and which of the others are values.
pub(super) type Helper = for<'vm, 'run> unsafe extern "C" fn(&'vm mut Machine<'run>, Word, Word, Word) -> Pc;

/// What generated code passes in a register.
trait Argument {
    /// # Safety
    /// The word stands for one of these.
    unsafe fn from_word(word: Word) -> Self;
}

impl Argument for Word {
    unsafe fn from_word(word: Word) -> Word {
        word
    }
}

impl Argument for u32 {
    unsafe fn from_word(word: Word) -> u32 {
        word.bits() as u32
    }
}

impl Argument for Value {
    unsafe fn from_word(word: Word) -> Value {
        // SAFETY: the caller's promise.
        unsafe { word.assume_value() }
    }
}

/// A cell.
impl Argument for Object {
    unsafe fn from_word(word: Word) -> Object {
        // SAFETY: the caller's promise.
        unsafe { word.assume_value().assume_tagged(Tag::Cell) }
    }
}

impl Argument for Pc {
    unsafe fn from_word(word: Word) -> Pc {
        // SAFETY: the caller's promise.
        unsafe { Pc::at(word.bits() as usize) }
    }
}

macro_rules! helpers {
    ($($name:ident = |$vm:ident $(, $argument:ident: $kind:ty)*| $body:expr;)*) => {$(
        /// # Safety
        /// The registers hold the arguments that its row names, in order.
        pub(super) unsafe extern "C" fn $name($vm: &mut Machine<'_>, first: Word, second: Word, third: Word) -> Pc {
            let [$($argument,)* ..] = [first, second, third];
            // SAFETY: the caller's promise.
            $(let $argument = unsafe { <$kind as Argument>::from_word($argument) };)*
            $body
        }
    )*};
}

helpers! {
    enter = |vm, function: u32| vm.drive(Control::Enter(function));
    poll_at_entry = |vm, function: u32| vm.drive_entry(function);
    poll_in_loop = |vm, at: Pc| vm.poll_in_loop(at);
    give = |vm, result: Word| {
        // SAFETY: generated code returns what the verified bytecode would.
        unsafe { vm.drive_word(result) }
    };
    give_variable = |vm, variable: Value| vm.drive_variable(variable);
    narrow = |vm, variable: Object, alternative: Word| {
        let control = match Alternative::from_word(alternative) {
            Alternative::Narrow(index) => vm.narrow(variable, index),
            _ => Control::Fail,
        };
        vm.drive_on(control)
    };
    bind_pattern = |vm, variable: Object, pattern: Value| {
        let control = vm.bind(variable, pattern, pattern);
        vm.drive_on(control)
    };
    evaluate = |vm, cell: Value| vm.drive_evaluation(cell);
    fail = |vm, at: Pc| vm.fail_at(at);
    primitive = |vm, at: Pc| vm.primitive_at(at);
    claim_entry = |vm, at: Pc| vm.claim_entry_at(at);
    bind = |vm, at: Pc, variable: Value, value: Value| vm.bind_at(at, variable, value);
    catch = |vm, _at: Word, action: Value, handler: Value| vm.catch(action, handler);
    advance = |vm, at: Pc, search: Value, wanted: Value| vm.advance_at(at, search, wanted);
}

/// What [`unify`] gives on a clash. It is no value.
pub(super) const CLASH: i64 = 0;

/// Unlike the others, it gives the primitive's result, and does not look at the stack.
pub(super) extern "C" fn unify(vm: &mut Machine<'_>, _: Word, left: Value, right: Value) -> Word {
    vm.unify(left, right).map_or(Word::from_bits(CLASH as u64), Word::from)
}

/// What the helpers below give where they leave the instruction to the machine. It is no value.
pub(super) const DECLINED: i64 = 0;

/// A helper that gives a result for two integers, and does not look at the stack.
pub(super) type OnIntegers = for<'vm, 'run> extern "C" fn(&'vm mut Machine<'run>, Word, Value, Value) -> Word;

/// The operation is the primitive with this number.
pub(super) extern "C" fn compute<const PRIMITIVE: u16>(vm: &mut Machine<'_>, _: Word, lhs: Value, rhs: Value) -> Word {
    let result = Primitive::from_number(PRIMITIVE).and_then(|operation| vm.compute_short(operation, lhs, rhs));
    result.map_or(Word::from_bits(DECLINED as u64), Word::from)
}

/// Gives -1, 0 or 1.
pub(super) extern "C" fn compare(_: &mut Machine<'_>, _: Word, lhs: Value, rhs: Value) -> Word {
    integers::compare(lhs, rhs).map_or(Word::from_bits(DECLINED as u64), |order| Value::small(order as i64).into())
}

/// The result of `findBytes`, if the needle is one byte and the search is short.
pub(super) extern "C" fn find_byte(_: &mut Machine<'_>, _: Word, needle: Value, haystack: Value) -> Word {
    find_nearby(needle, haystack).map_or(Word::from_bits(DECLINED as u64), Word::from)
}
