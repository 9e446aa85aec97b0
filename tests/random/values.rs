//! The reference evaluator's values: their arithmetic, and how an answer prints.

use std::rc::Rc;
use tadka_core::{Builtin, ConId, Expr, FunId, IBig, Join, Label, Literal, Pattern, Primitive, Program, Var};

#[derive(Clone)]
pub enum Value<'p> {
    /// A thunk or a free variable.
    Cell(usize),
    Int(IBig),
    Char(u32),
    /// With a box or without.
    Float(f64),
    Data(ConId, Rc<[Value<'p>]>),
    Partial(FunId, Rc<[Value<'p>]>),
    Closure(&'p [Var], &'p Expr, Environment<'p>),
    Fields(Rc<[Value<'p>]>),
    /// The place of its content in the heap.
    Reference(usize),
}

enum Entry<'p> {
    Var(Var, Value<'p>),
    Join(&'p Join),
}

#[derive(Clone, Default)]
pub struct Environment<'p>(Option<Rc<(Entry<'p>, Environment<'p>)>>);

impl<'p> Environment<'p> {
    pub fn with(&self, var: Var, value: Value<'p>) -> Self {
        Environment(Some(Rc::new((Entry::Var(var, value), self.clone()))))
    }

    pub fn with_join(&self, join: &'p Join) -> Self {
        Environment(Some(Rc::new((Entry::Join(join), self.clone()))))
    }

    pub fn get(&self, wanted: Var) -> Value<'p> {
        match self.0.as_deref().expect("the variable is in scope") {
            (Entry::Var(var, value), _) if *var == wanted => value.clone(),
            (_, outer) => outer.get(wanted),
        }
    }

    /// A join point, and what is in scope in its target.
    pub fn join(&self, label: Label) -> (&'p Join, Self) {
        match self.0.as_deref().expect("the label is in scope") {
            (Entry::Join(join), _) if join.label == label => (join, self.clone()),
            (_, outer) => outer.join(label),
        }
    }
}

impl<'p> Value<'p> {
    pub fn data(con: ConId, fields: Vec<Value<'p>>) -> Self {
        Value::Data(con, fields.into())
    }

    pub fn unit() -> Self {
        Value::data(Builtin::Unit.into(), Vec::new())
    }

    pub fn list(items: impl IntoIterator<Item = Self, IntoIter: DoubleEndedIterator>) -> Self {
        let empty = Value::data(Builtin::Nil.into(), Vec::new());
        items.into_iter().rfold(empty, |rest, item| Value::data(Builtin::Cons.into(), vec![item, rest]))
    }

    fn text(text: &str) -> Self {
        Value::list(text.chars().map(|character| Value::Char(character.into())))
    }

    pub fn truth(holds: bool) -> Self {
        Value::data(if holds { Builtin::True } else { Builtin::False }.into(), Vec::new())
    }

    pub fn of_literal(literal: &Literal) -> Self {
        match literal {
            Literal::Int(number) => Value::Int(number.clone()),
            Literal::Char(code) => Value::Char(*code),
            Literal::Float(bits) | Literal::RawFloat(bits) => Value::Float(f64::from_bits(*bits)),
            Literal::String(text) => Value::list(text.iter().copied().map(Value::Char)),
        }
    }

    fn has_shape_of(&self, other: &Value) -> bool {
        match (self, other) {
            (Value::Int(left), Value::Int(right)) => left == right,
            (Value::Char(left), Value::Char(right)) => left == right,
            (Value::Float(left), Value::Float(right)) => left == right,
            (Value::Data(left, _), Value::Data(right, _)) => left == right,
            _ => false,
        }
    }

    /// The least that the primitive `unify` may do: it compares two heads, and leaves all else to its caller.
    pub fn unify_heads(&self, other: &Self) -> Option<Self> {
        let terms = match (self, other) {
            (Value::Cell(_), _) | (_, Value::Cell(_)) => vec![self.clone(), other.clone()],
            _ if !self.has_shape_of(other) => return None,
            (Value::Data(_, left), Value::Data(_, right)) => {
                left.iter().zip(right.iter()).flat_map(|(left, right)| [left.clone(), right.clone()]).collect()
            }
            _ => Vec::new(),
        };
        Some(Value::list(terms))
    }

    /// The fields, if the value matches.
    pub fn matches(&self, pattern: &Pattern) -> Option<&[Value<'p>]> {
        match (self, pattern) {
            (Value::Data(con, fields), Pattern::Con(wanted, _)) => (con == wanted).then_some(fields),
            (_, Pattern::Literal(literal)) => self.has_shape_of(&Value::of_literal(literal)).then_some(&[]),
            _ => None,
        }
    }
}

pub fn is_huge(number: &IBig) -> bool {
    let bound = IBig::ONE << 4000;
    *number > bound || *number < -bound
}

/// The fewest digits, with an exponent below 0.0001 and from 10¹⁵ on.
fn float_text(number: f64) -> String {
    let scientific = format!("{number:e}");
    let Some((digits, exponent)) = scientific.split_once('e') else { return scientific.replace("inf", "Infinity") };
    let exponent: i32 = exponent.parse().expect("an exponent");
    let (digits, suffix) = if (-4..15).contains(&exponent) {
        (number.to_string(), String::new())
    } else {
        (digits.into(), format!("e{exponent:+}"))
    };
    format!("{digits}{}{suffix}", if digits.contains('.') { "" } else { ".0" })
}

/// The primitives that only compute. An error has no result.
pub fn arithmetic<'p>(primitive: Primitive, operands: &[Value<'p>]) -> Option<Value<'p>> {
    use Primitive as Is;
    use Value::{Char, Float, Int};
    Some(match (primitive, operands) {
        (Is::Raise, _) => return None,
        (Is::DivInt | Is::ModInt | Is::QuotInt | Is::RemInt, [_, Int(divisor)]) if divisor.is_zero() => return None,
        (Is::AddInt, [Int(left), Int(right)]) => Int(left + right),
        (Is::SubInt, [Int(left), Int(right)]) => Int(left - right),
        (Is::MulInt, [Int(left), Int(right)]) => Int(left * right),
        (Is::QuotInt, [Int(left), Int(right)]) => Int(left / right),
        (Is::RemInt, [Int(left), Int(right)]) => Int(left % right),
        (Is::ModInt, [Int(left), Int(right)]) => Int((left % right + right) % right),
        (Is::DivInt, [Int(left), Int(right)]) => Int((left - (left % right + right) % right) / right),
        (Is::EqInt | Is::EqChar | Is::EqFloat | Is::SameShape, [left, right]) => Value::truth(left.has_shape_of(right)),
        (Is::LtInt, [Int(left), Int(right)]) => Value::truth(left < right),
        (Is::LeInt, [Int(left), Int(right)]) => Value::truth(left <= right),
        (Is::LtChar, [Char(left), Char(right)]) => Value::truth(left < right),
        (Is::LeChar, [Char(left), Char(right)]) => Value::truth(left <= right),
        (Is::Ord, [Char(code)]) => Int((*code).into()),
        (Is::BoxFloat | Is::UnboxFloat, [Float(number)]) => Float(*number),
        (Is::AddFloat, [Float(left), Float(right)]) => Float(left + right),
        (Is::SubFloat, [Float(left), Float(right)]) => Float(left - right),
        (Is::MulFloat, [Float(left), Float(right)]) => Float(left * right),
        (Is::DivFloat, [Float(left), Float(right)]) => Float(left / right),
        (Is::SqrtFloat, [Float(number)]) => Float(number.sqrt()),
        (Is::RoundFloat, [Float(number)]) => Int(IBig::try_from(number.round()).ok()?),
        (Is::ShowInt, [Int(number)]) => Value::text(&number.to_string()),
        (Is::ShowFloat, [Float(number)]) => Value::text(&float_text(*number)),
        (Is::NegateFloat, [Float(number)]) => Float(-number),
        (Is::LtFloat, [Float(left), Float(right)]) => Value::truth(left < right),
        (Is::LeFloat, [Float(left), Float(right)]) => Value::truth(left <= right),
        (Is::IntToFloat, [Int(number)]) => Float(number.to_f64().value()),
        (Is::TruncateFloat, [Float(number)]) => Int(IBig::try_from(number.trunc()).ok()?),
        (Is::SameVariable, pair) => {
            Value::truth(matches!(pair, [Value::Cell(left), Value::Cell(right)] if left == right))
        }
        (Is::FieldCount, [Value::Data(_, fields)]) => Int(fields.len().into()),
        (Is::FieldCount, [Int(_) | Char(_) | Float(_) | Value::Partial(..) | Value::Closure(..)]) => Int(0.into()),
        (Is::IsMarked | Is::MarkNormal, [value]) => {
            Value::truth(!matches!(value, Value::Data(_, fields) if !fields.is_empty()))
        }
        (Is::IsDivided, _) => Value::truth(false),
        (Is::FreshShape, [other]) => other.clone(),
        _ => panic!("the reference cannot run {} on these operands", primitive.name()),
    })
}

/// A longer answer may be cyclic.
const LONGEST_ANSWER: usize = 2000;

struct Printer<'a, 'p> {
    program: &'a Program,
    resolve: &'a mut dyn FnMut(&Value<'p>) -> Option<Value<'p>>,
    variables: Vec<usize>,
    parts: usize,
}

/// Prints numbers, lists, tuples, prefix constructors and variables. Gives up where `resolve` does.
pub fn print<'p>(
    program: &Program,
    value: &Value<'p>,
    resolve: &mut dyn FnMut(&Value<'p>) -> Option<Value<'p>>,
) -> Option<String> {
    Printer { program, resolve, variables: Vec::new(), parts: 0 }.value(value, false)
}

impl<'p> Printer<'_, 'p> {
    fn resolve(&mut self, value: &Value<'p>) -> Option<Value<'p>> {
        self.parts += 1;
        if self.parts > LONGEST_ANSWER { None } else { (self.resolve)(value) }
    }

    fn joined(&mut self, values: &[Value<'p>], separator: &str, is_nested: bool) -> Option<String> {
        Some(values.iter().map(|value| self.value(value, is_nested)).collect::<Option<Vec<_>>>()?.join(separator))
    }

    fn value(&mut self, value: &Value<'p>, is_nested: bool) -> Option<String> {
        let enclose = |text: String, needs_it: bool| if needs_it { format!("({text})") } else { text };
        let mut items = Vec::new();
        let mut rest = self.resolve(value)?;
        while let Value::Data(con, fields) = &rest
            && *con == Builtin::Cons.into()
        {
            items.push(fields[0].clone());
            rest = self.resolve(&fields[1])?;
        }
        Some(match rest {
            Value::Data(..) if !items.is_empty() => format!("[{}]", self.joined(&items, ",", false)?),
            _ if !items.is_empty() => enclose(self.joined(&[items, vec![rest]].concat(), ":", true)?, is_nested),
            Value::Int(number) => enclose(number.to_string(), number < IBig::ZERO),
            Value::Float(number) => enclose(float_text(number), float_text(number).starts_with('-')),
            Value::Data(con, fields) => match &*self.program[con].name {
                name if fields.is_empty() => name.to_string(),
                name if name.starts_with("(,") => enclose(self.joined(&fields, ",", false)?, true),
                name => enclose(format!("{name} {}", self.joined(&fields, " ", true)?), is_nested),
            },
            Value::Cell(variable) => {
                if !self.variables.contains(&variable) {
                    self.variables.push(variable);
                }
                let number = self.variables.iter().position(|&known| known == variable)?;
                format!("_{}", char::from(*b"abcdefghijklmnopqrstuvwxyz".get(number)?))
            }
            _ => panic!("the generators make no such answer"),
        })
    }
}
