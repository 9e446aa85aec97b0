//! Arithmetic on small integers and raw floats. Whatever else an integer may be or become is the slow path's.

use super::*;
use crate::primitives::small;

macro_rules! integers {
    ($($name:ident $instruction:ident $operation:ident;)*) => { family! { |vm, pc, frame, bump| $($name => {
        let op::$instruction { dst, lhs, rhs, next } = op::$instruction::at(pc);
        let (lhs, rhs) = (frame.get(lhs), rhs.value(frame));
        let Some(result) = (lhs.is_small() && rhs.is_small()).then(|| small::$operation(lhs, rhs)).flatten() else {
            return rarely::<op::$instruction<Pc>>(vm, pc, frame, bump);
        };
        frame.set(dst, result);
        proceed::<Rest>(vm, next, frame, bump)
    };)* } };
}

integers! {
    add Add add;
    subtract Subtract subtract;
    multiply Multiply multiply;
    div Div div;
    modulo Mod modulo;
    quot Quot quot;
    rem Rem rem;
    add_integer AddInteger add;
    multiply_integer MultiplyInteger multiply;
    div_integer DivInteger div;
    mod_integer ModInteger modulo;
}

macro_rules! floats {
    ($($name:ident $instruction:ident { $($operand:ident),* } $result:expr;)*) => {
        family! { |vm, pc, frame, bump| $($name => {
            let op::$instruction { dst, $($operand,)* next } = op::$instruction::at(pc);
            $(let $operand = frame.raw($operand).to_float();)*
            frame.set(dst, Word::from_float($result));
            proceed::<Rest>(vm, next, frame, bump)
        };)* }
    };
}

floats! {
    add_float AddFloat { lhs, rhs } lhs + rhs;
    subtract_float SubtractFloat { lhs, rhs } lhs - rhs;
    multiply_float MultiplyFloat { lhs, rhs } lhs * rhs;
    divide_float DivideFloat { lhs, rhs } lhs / rhs;
    square_root SquareRoot { src } src.sqrt();
}

pub(crate) extern "C-unwind" fn unbox_float<Rest: Run>(vm: &mut Machine<'_>, pc: Pc, frame: Frame, bump: Bump) -> Exit {
    let op::UnboxFloat { dst, src, next } = op::UnboxFloat::at(pc);
    let Some(float) = frame.get(src).as_float() else { return ill_typed(vm, pc, frame, bump) };
    frame.set(dst, Word::from_float(float));
    proceed::<Rest>(vm, next, frame, bump)
}

pub(crate) extern "C-unwind" fn ord<Rest: Run>(vm: &mut Machine<'_>, pc: Pc, frame: Frame, bump: Bump) -> Exit {
    let op::Ord { dst, src, next } = op::Ord::at(pc);
    let Some(code) = frame.get(src).as_char() else { return ill_typed(vm, pc, frame, bump) };
    frame.set(dst, Value::small(code.into()));
    proceed::<Rest>(vm, next, frame, bump)
}
