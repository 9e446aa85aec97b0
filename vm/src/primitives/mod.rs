//! Primitives that evaluate nothing. They never collect, so the values in their hands stay where they are.

mod cells;
mod data;
mod digits;
pub(crate) mod floats;
pub(crate) mod integers;
mod logs;
mod long;
mod occurs;
pub(crate) mod small;
mod system;
mod terms;
mod unify;

pub(crate) use terms::{Remembered, is_raw};

use crate::code::Pc;
use crate::heap::{Kind, WORD};
use crate::machine::Machine;
use crate::system::Stop;
use crate::value::Value;
use tadka_format::{Access, Primitive, Register, operands as op};

type Computed = Result<Value, Stop>;

#[cold]
pub(crate) fn ill_typed() -> Stop {
    Stop::Raise("an operation was given a value of the wrong type".into())
}

impl Machine<'_> {
    /// Ends the instruction at `pc`, whose frame is at the top.
    #[inline(always)]
    fn deliver(&mut self, result: Computed, dst: Register, pc: Pc, next: Pc) -> Pc {
        match result {
            Ok(value) => self.search.stack.top.set(dst, value),
            Err(stop) => return self.stop_at(stop, pc),
        }
        self.arm_poll();
        next
    }

    #[inline(never)]
    pub fn primitive_at(&mut self, pc: Pc) -> Pc {
        let op::Primitive { primitive, arguments, dst: [dst], next } = op::Primitive::at(pc);
        let frame = self.search.stack.top;
        let [first, second] = [0, 1].map(|index| arguments.get(index).map_or(Value::UNIT, |src| frame.get(src)));
        let Some(result) = Primitive::from_number(primitive).and_then(|it| self.quick(it, first, second)) else {
            return self.general_at(pc);
        };
        frame.set(dst, result);
        self.arm_poll();
        next
    }

    /// The usual cases of the primitives that loops use, which take at most two operands. `None` has changed nothing.
    #[inline(always)]
    fn quick(&mut self, primitive: Primitive, first: Value, second: Value) -> Option<Value> {
        Some(match primitive {
            Primitive::FieldCount => Value::small(terms::field_count(first) as i64),
            Primitive::Field => {
                let index = second.as_small().and_then(|index| usize::try_from(index).ok());
                self.field(first.as_constructor()?, index.filter(|&index| index < terms::field_count(first))?)
            }
            Primitive::SameShape => Value::bool(terms::same_shape(first, second)),
            Primitive::SameVariable => {
                self.search.depend_on_top();
                Value::bool(self.unbound(first).is_some_and(|variable| self.unbound(second) == Some(variable)))
            }
            Primitive::IntToFloat => Value::from_raw_float(first.as_small()? as f64),
            Primitive::TruncateFloat => floats::to_small(first.raw_float())?,
            Primitive::RoundFloat => floats::to_small(first.raw_float().round())?,
            Primitive::ShowInt => integers::show_small(&mut self.heap, first.as_small()?),
            Primitive::PowFloat => Value::from_raw_float(first.raw_float().powf(second.raw_float())),
            Primitive::PutChar => {
                self.system.buffer_char(first.as_small()?, second.as_char()?).then_some(Value::UNIT)?
            }
            Primitive::Chr => data::character(first.as_small()?),
            Primitive::NewSearch => self.new_search(first, second),
            Primitive::Adopt => self.adopt(first),
            Primitive::OpenLog => self.open_log(),
            Primitive::LogTerm => self.log_term(first, second).ok()?,
            Primitive::IsLogged => self.is_logged(first, second).ok()?,
            Primitive::CloseLog => self.close_log(first).ok()?,
            Primitive::NewRef => self.new_reference(first),
            Primitive::ReadRef => self.read_reference(first.as_kind(Kind::Reference)?),
            Primitive::WriteRef => {
                self.write_reference(first.as_kind(Kind::Reference).filter(|&it| self.owns(it))?, second)
            }
            _ => Value::from_raw_float(floats::unary(primitive)?(first.raw_float())),
        })
    }

    #[inline(never)]
    fn general_at(&mut self, pc: Pc) -> Pc {
        let op::Primitive { primitive, arguments, dst: [dst], next } = op::Primitive::at(pc);
        let frame = self.search.stack.top;
        let [first, second] = [0, 1].map(|index| arguments.get(index).map_or(Value::UNIT, |src| frame.get(src)));
        let result = match Primitive::from_number(primitive) {
            Some(Primitive::Raise) => {
                let control = self.raise(first, Some(pc));
                return self.drive(control);
            }
            Some(Primitive::Unify) => return self.unify_at(pc),
            Some(Primitive::ShowInt) => match self.show_integer(first, pc) {
                Ok(result) => result,
                Err(halt) => return self.drive(halt),
            },
            Some(Primitive::FreshShape) => {
                first.as_constructor().map_or(Ok(first), |object| self.fresh_shape(object.header().id()))
            }
            Some(Primitive::PutChar) if let Some((handle, code)) = first.as_small().zip(second.as_char()) => {
                self.system.put_char(handle, code).map(|()| Value::UNIT)
            }
            Some(primitive) => self.general(primitive, &Vec::from_iter(arguments.iter().map(|src| frame.get(src)))),
            None => Err(ill_typed()),
        };
        self.deliver(result, dst, pc, next)
    }

    /// The rest. A primitive that has an instruction of its own is an error here.
    #[inline(never)]
    fn general(&mut self, primitive: Primitive, operands: &[Value]) -> Computed {
        Ok(match (primitive, operands) {
            (Primitive::IntToFloat, &[number]) => Value::from_raw_float(integers::to_big(number)?.to_f64().value()),
            (Primitive::TruncateFloat, &[float]) => floats::to_integer(&mut self.heap, float.raw_float().trunc())?,
            (Primitive::RoundFloat, &[float]) => floats::to_integer(&mut self.heap, float.raw_float().round())?,
            (Primitive::Chr, &[code]) => data::character(data::saturated(code)?),
            (Primitive::WriteRef, &[reference, _]) if reference.as_kind(Kind::Reference).is_some() => {
                return Err(Stop::Raise("an encapsulated search cannot write to an `IORef` from outside".into()));
            }
            (Primitive::ShowFloat, &[float]) => self.heap.string(&floats::show(float.raw_float())),
            (Primitive::ReadFloat, &[text]) => Value::from_raw_float(self.text(text)?.parse().unwrap_or(f64::NAN)),
            (Primitive::ShapeKind, &[value]) => Value::small(terms::shape_kind(value)),
            (Primitive::ShapeName, &[value]) => {
                self.heap.string(value.constructor_number().map_or("", |number| self.program.constructor_name(number)))
            }
            (Primitive::ShapeRank, &[value]) => Value::small(value.constructor_number().unwrap_or(0).into()),
            (Primitive::FindShape, &[module, name]) => {
                let (module, name) = (self.text(module)?, self.text(name)?);
                self.find_shape(&module, &name)?
            }
            (Primitive::VariableNumber, &[variable]) => self.variable_number(variable)?,
            (Primitive::ReadGlobal, &[name]) => self.text(name).map(|name| self.read_global(&name))?,
            (Primitive::WriteGlobal, &[name, value]) => {
                self.text(name).and_then(|name| self.write_global(name, value))?
            }
            (Primitive::HostRequest, _) => self.host_request()?,
            (Primitive::CallHost, &[name, arguments]) => self.call_host(name, arguments)?,
            (Primitive::Trace, &[event, name, arguments]) => {
                let (event, name, dependency) = (self.text(event)?, self.text(name)?, self.search.dep);
                let call = self.sketch_call(&name, arguments);
                self.search.dep = dependency;
                self.system.write_trace(&format!("{event}{call}"));
                Value::UNIT
            }
            (Primitive::CollectGarbage, _) => {
                self.policy.major_requested = true;
                self.heap.request_collection();
                Value::UNIT
            }
            (Primitive::MachineFigure, &[figure]) => Value::small(match figure.as_small() {
                Some(0) => (self.heap.used() * WORD) as i64,
                Some(1) => (self.search.stack.height() * WORD) as i64,
                _ => (self.stats.minor_collections + self.stats.major_collections) as i64,
            }),
            _ if primitive.access() != Access::Machine => self.call_system(primitive, operands)?,
            _ => return Err(ill_typed()),
        })
    }
}
