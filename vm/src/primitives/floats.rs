//! Floats: their functions, their rounding and their text.

use super::{Computed, integers};
use crate::host::Stop;
use crate::memory::{Heap, Value};
use dashu_int::IBig;
use tadka_format::Primitive;

/// The function of a primitive from one float to another.
pub(super) fn unary(primitive: Primitive) -> Option<fn(f64) -> f64> {
    Some(match primitive {
        Primitive::NegateFloat => |float| -float,
        Primitive::SqrtFloat => f64::sqrt,
        Primitive::ExpFloat => f64::exp,
        Primitive::LogFloat => f64::ln,
        Primitive::SinFloat => f64::sin,
        Primitive::CosFloat => f64::cos,
        Primitive::TanFloat => f64::tan,
        Primitive::AsinFloat => f64::asin,
        Primitive::AcosFloat => f64::acos,
        Primitive::AtanFloat => f64::atan,
        Primitive::SinhFloat => f64::sinh,
        Primitive::CoshFloat => f64::cosh,
        Primitive::TanhFloat => f64::tanh,
        Primitive::AsinhFloat => f64::asinh,
        Primitive::AcoshFloat => f64::acosh,
        Primitive::AtanhFloat => f64::atanh,
        _ => return None,
    })
}

/// The float without its fraction, if that is far inside the small integers.
#[inline(always)]
pub(super) fn to_small(float: f64) -> Option<Value> {
    (float.abs() < 1e18).then(|| Value::small(float as i64))
}

/// The integer that a whole float is.
pub(super) fn to_integer(heap: &mut Heap, whole: f64) -> Computed {
    const EXACT: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;
    if !whole.is_finite() {
        return Err(Stop::Raise(format!("{} cannot be rounded to an integer", show(whole))));
    }
    let (mut mantissa, mut shift) = (whole, 0);
    while mantissa.abs() > EXACT {
        (mantissa, shift) = (mantissa / 2.0, shift + 1);
    }
    Ok(integers::from_big(heap, &(IBig::from(mantissa as i64) << shift)))
}

/// The fewest digits that identify the number: plain from 0.0001 to below 10¹⁵, and otherwise like `1.5e+15`.
pub(super) fn show(float: f64) -> String {
    let with_point = |digits: &str| if digits.contains('.') { digits.into() } else { format!("{digits}.0") };
    match float.abs() {
        magnitude if magnitude.is_nan() => "NaN".into(),
        f64::INFINITY => if float < 0.0 { "-Infinity" } else { "Infinity" }.into(),
        0.0 | 1e-4..1e15 => with_point(&float.to_string()),
        magnitude => {
            let text = format!("{float:e}");
            let (digits, exponent) = text.split_once('e').unwrap_or((&text, "0"));
            format!("{}e{}{exponent}", with_point(digits), if magnitude < 1.0 { "" } else { "+" })
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn show_switches_to_an_exponent_at_both_ends() {
        let floats = [0.0, -0.0, 3.0, 0.0001, 0.00001, 999999999999999.0, 1e15, -1.5e300, f64::NEG_INFINITY, f64::NAN];
        let shown = "0.0 -0.0 3.0 0.0001 1.0e-5 999999999999999.0 1.0e+15 -1.5e+300 -Infinity NaN";
        assert_eq!(floats.map(super::show).join(" "), shown);
    }
}
