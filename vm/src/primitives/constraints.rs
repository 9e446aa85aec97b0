//! The primitives that post constraints and label variables. They turn values into a solver's terms, and its findings into bindings.

use super::data::{items, saturated};
use super::{Context, Operands, ill_typed};
use crate::constraints::finite::{
    self, Comparison, Constraint, Order, Plan, Progress, Relation, Selection, Split, Turn, View,
};
use crate::constraints::reals::{Operand, Sign};
use crate::constraints::{Pace, Setback, Solved};
use crate::host::{Host, Stop};
use crate::logic::{Meter, Network, Store, Unknown};
use crate::memory::{Kind, Object, OutOfMemory, Value};
use tadka_format::{Builtin, Primitive};

/// After so much work a solver looks at the limits.
const LONG_WORK: usize = 1 << 14;

/// The first part of a primitive's result. The second is a list of terms.
#[derive(Clone, Copy)]
enum Reply {
    /// The terms are to be unified, two by two.
    Done = 0,
    /// The same, and then the labelling is to be asked again.
    AskAgain = 1,
    Choose = 2,
    /// Nothing has been posted. The term is to be evaluated first.
    NeedsValue = 3,
    /// The same for a variable from outside the running search, which is to be waited for.
    NeedsBinding = 4,
}

/// Why a primitive has not come to its end.
pub(crate) enum Hindrance {
    Setback(Setback),
    Stop(Stop),
    /// An operand is a thunk, or a variable of another search.
    Unready(Object),
}

impl From<Setback> for Hindrance {
    fn from(setback: Setback) -> Hindrance {
        Hindrance::Setback(setback)
    }
}

impl From<Stop> for Hindrance {
    fn from(stop: Stop) -> Hindrance {
        Hindrance::Stop(stop)
    }
}

impl From<OutOfMemory> for Hindrance {
    fn from(_: OutOfMemory) -> Hindrance {
        Hindrance::Stop(Stop::HEAP_LIMIT)
    }
}

type Attempt<T = ()> = Result<T, Hindrance>;

/// Counts a solver's work as steps. A word of it takes about as long as one, and the schedulers take steps for time.
pub(crate) struct Metered<'vm> {
    meter: &'vm mut Meter,
    host: &'vm dyn Host,
    pub work: usize,
    counted: usize,
    stop: Option<Stop>,
}

impl<'vm> Metered<'vm> {
    pub fn new(meter: &'vm mut Meter, host: &'vm dyn Host) -> Metered<'vm> {
        Metered { meter, host, work: 0, counted: 0, stop: None }
    }

    /// Counts the rest of the work. Gives `None` for a failure.
    pub fn conclude<T>(&mut self, outcome: Solved<T>) -> Result<Option<T>, Stop> {
        self.meter.charge(self.work - self.counted);
        let message = match outcome {
            Ok(result) => return Ok(Some(result)),
            Err(Setback::Failure) => return Ok(None),
            Err(Setback::Stopped) => return Err(self.stop.take().unwrap_or(Stop::Cancelled)),
            Err(Setback::TooLarge) => {
                "a finite domain is too large: its values and the numbers of its constraints must be within 10^18 of 0"
            }
            Err(Setback::Unbounded) => {
                "a variable that is to be labelled has endless values; give it both bounds with `domain`"
            }
            Err(Setback::Imprecise) => {
                "the constraints over reals cannot be solved in floating point: a number is too large or not finite"
            }
        };
        Err(Stop::Raise(message.into()))
    }
}

impl Pace for Metered<'_> {
    fn spend(&mut self, work: usize) -> Solved {
        self.work += work;
        if self.work - self.counted >= LONG_WORK {
            let steps = self.work - std::mem::replace(&mut self.counted, self.work);
            self.stop = self.meter.take_steps(steps, self.host).err();
        }
        if self.stop.is_some() { Err(Setback::Stopped) } else { Ok(()) }
    }
}

/// An evaluated operand.
enum Term {
    Known(Value),
    Linked(Unknown),
    Free(Object),
}

/// One call of a primitive.
struct Call<'call, 'run> {
    store: &'call mut Store<'run>,
    network: &'call mut Network,
    pace: Metered<'call>,
    /// Variables that threads wait for, each with its value.
    pending: Vec<Value>,
}

impl Context<'_, '_> {
    /// Runs one of these primitives. Gives its result unless it fails, and the work that it took.
    #[inline(never)]
    pub fn constrain(&mut self, primitive: Primitive, operands: Operands) -> (Result<Option<Value>, Stop>, usize) {
        if !matches!(primitive, Primitive::Label | Primitive::TellBinding) {
            self.store.provide_network(operands.value(0));
        }
        let Some(mut network) = self.store.take_network() else { return (Err(ill_typed()), 0) };
        let pace = Metered::new(self.meter, self.host);
        let mut call = Call { store: self.store, network: &mut network, pace, pending: Vec::new() };
        let result = match call.run(primitive, operands) {
            Ok(result) => Ok(result),
            Err(Hindrance::Setback(setback)) => Err(setback),
            Err(Hindrance::Stop(stop)) => {
                call.pace.stop = Some(stop);
                Err(Setback::Stopped)
            }
            Err(Hindrance::Unready(cell)) => {
                let reply = if cell.header().is(Kind::Variable) { Reply::NeedsBinding } else { Reply::NeedsValue };
                call.pending = vec![cell.as_cell()];
                Ok(call.reply(reply))
            }
        };
        let outcome = (call.pace.conclude(result), call.pace.work);
        self.store.put_back(network);
        outcome
    }
}

impl Call<'_, '_> {
    fn run(&mut self, primitive: Primitive, operands: Operands) -> Attempt<Value> {
        let number = |index: usize| operands.value(index).as_index().ok_or_else(ill_typed);
        match primitive {
            Primitive::Label => return self.label(number(0)?, number(1)?),
            Primitive::StartLabelling => return self.start_labelling(operands.value(1), operands.value(2)),
            Primitive::ConstrainIntegers => {
                self.constrain_integers(number(1)?, operands.value(2), operands.value(3))?
            }
            Primitive::ConstrainReals => self.constrain_reals(number(1)?, operands.value(2), operands.value(3))?,
            _ => self.tell_binding(number(0)?, operands.value(1))?,
        }
        self.store.report_fixed(self.network, &mut self.pending);
        Ok(self.reply(Reply::Done))
    }

    fn reply(&mut self, reply: Reply) -> Value {
        let terms = self.store.heap.list(self.pending.iter().copied());
        self.store.heap.construct(Builtin::Pair, &[Value::small(reply as i64), terms])
    }

    fn term(&mut self, value: Value) -> Attempt<Term> {
        let end = self.store.follow(value).ok_or_else(ill_typed)?;
        let Some(cell) = end.as_cell() else { return Ok(Term::Known(end)) };
        if !cell.header().is(Kind::Variable) || !self.store.owns(cell) {
            return Err(Hindrance::Unready(cell));
        }
        let Some(link) = self.store.link_of(cell) else { return Ok(Term::Free(cell)) };
        Ok(Term::Linked(self.network.unknown(link).ok_or_else(ill_typed)?))
    }

    fn link(&mut self, variable: Object, unknown: Unknown) -> Attempt {
        Ok(self.store.link(self.network, variable, unknown, &mut self.pending)?)
    }

    fn view(&mut self, value: Value) -> Attempt<View> {
        match self.term(value)? {
            Term::Known(number) => Ok(View::constant(saturated(number)?)?),
            Term::Linked(Unknown::Integer(view)) => Ok(view),
            Term::Linked(Unknown::Real(_)) => Err(ill_typed().into()),
            Term::Free(variable) => {
                let view = View::of(self.network.finite.new_variable());
                self.link(variable, Unknown::Integer(view)).map(|()| view)
            }
        }
    }

    fn views(&mut self, values: &[Value]) -> Attempt<Box<[View]>> {
        values.iter().map(|&value| self.view(value)).collect()
    }

    fn integers(&mut self, list: Value) -> Attempt<Vec<i64>> {
        let integer = |value: Value| Ok(finite::within_limit(saturated(value)?.into())?);
        items(self.store, list)?.into_iter().map(integer).collect()
    }

    fn real(&mut self, value: Value) -> Attempt<Operand> {
        match self.term(value)? {
            Term::Known(number) => Ok(Operand::Number(number.as_float().ok_or_else(ill_typed)?)),
            Term::Linked(Unknown::Real(variable)) => Ok(Operand::Variable(variable)),
            Term::Linked(Unknown::Integer(_)) => Err(ill_typed().into()),
            Term::Free(cell) => {
                let variable = self.network.reals.new_variable();
                self.link(cell, Unknown::Real(variable)).map(|()| Operand::Variable(variable))
            }
        }
    }

    fn constrain_integers(&mut self, kind: usize, numbers: Value, values: Value) -> Attempt {
        let (numbers, values) = (self.integers(numbers)?, items(self.store, values)?);
        let relation = match (kind, &numbers[..], &values[..]) {
            (0, &[min, max], _) => {
                for view in self.views(&values)? {
                    self.network.finite.restrict(view, min, max)?;
                }
                return Ok(self.network.finite.propagate(&mut self.pace)?);
            }
            (1, &[offset], &[result, operand]) => {
                let view = self.view(operand)?.plus(offset)?;
                return self.identify(result, Unknown::Integer(view));
            }
            (2, &[comparison, constant, ref coefficients @ ..], _) => {
                let comparison = *Comparison::NUMBERED.get(comparison as usize).ok_or_else(ill_typed)?;
                Relation::Linear { coefficients: coefficients.into(), comparison, constant }
            }
            (3, [], _) => Relation::Product,
            (4, [], _) => Relation::Different,
            (5, [], _) => Relation::Distinct,
            (6, &[value], _) => Relation::Count(value),
            (7, [], _) => Relation::Element,
            (8, _, _) => Relation::Table(numbers.into()),
            (9, [], _) => Relation::Cumulative,
            _ => return Err(ill_typed().into()),
        };
        let constraint = Constraint { relation, operands: self.views(&values)? };
        if !constraint.is_well_formed() {
            return Err(ill_typed().into());
        }
        self.network.finite.post(constraint)?;
        Ok(self.network.finite.propagate(&mut self.pace)?)
    }

    fn constrain_reals(&mut self, kind: usize, numbers: Value, values: Value) -> Attempt {
        let (factors, values) = (items(self.store, numbers)?, items(self.store, values)?);
        let operands = values.into_iter().map(|value| self.real(value)).collect::<Attempt<Vec<_>>>()?;
        let terms = factors.iter().zip(&operands).map(|(factor, &operand)| Some((factor.as_float()?, operand)));
        let (terms, reals) = (terms.collect::<Option<Vec<_>>>().ok_or_else(ill_typed)?, &mut self.network.reals);
        match (kind, &operands[..]) {
            (0..=3, _) => reals.post(&terms, Sign::NUMBERED[kind])?,
            (4, _) => reals.minimize(&terms, &mut self.pace)?,
            (5, &[result, Operand::Variable(left), Operand::Variable(right)]) => {
                reals.post_product(result, [left, right])?
            }
            (5, &[result, Operand::Number(factor), other] | &[result, other, Operand::Number(factor)]) => {
                reals.post(&[(factor, other), (-1.0, result)], Sign::Zero)?;
            }
            _ => return Err(ill_typed().into()),
        }
        Ok(reals.propagate(&mut self.pace)?)
    }

    fn tell_binding(&mut self, link: usize, value: Value) -> Attempt {
        self.identify(value, self.network.unknown(link).ok_or_else(ill_typed)?)?;
        self.network.unfinished = self.network.unfinished.saturating_sub(1);
        Ok(())
    }

    /// Makes a value equal to something of a solver's.
    fn identify(&mut self, value: Value, unknown: Unknown) -> Attempt {
        match (self.term(value)?, unknown) {
            (Term::Free(variable), _) => return self.link(variable, unknown),
            (Term::Known(number), Unknown::Integer(view)) => {
                let number = finite::clamped(saturated(number)?.into());
                self.network.finite.restrict(view, number, number)?;
            }
            (Term::Linked(_), Unknown::Integer(view)) => {
                let other = self.view(value)?;
                self.network.finite.post(Constraint::equal(view, other))?;
            }
            (_, Unknown::Real(variable)) => {
                let terms = [(1.0, Operand::Variable(variable)), (-1.0, self.real(value)?)];
                self.network.reals.post(&terms, Sign::Zero)?;
                return Ok(self.network.reals.propagate(&mut self.pace)?);
            }
        }
        Ok(self.network.finite.propagate(&mut self.pace)?)
    }

    /// Gives the reply with the labelling's number as its one term.
    fn start_labelling(&mut self, options: Value, values: Value) -> Attempt<Value> {
        let (options, values) = (self.integers(options)?, items(self.store, values)?);
        let views = self.views(&values)?;
        let (
            &[selection, variable_seed, order, value_seed, split, direction, has_tally],
            [objective, tally, variables @ ..],
        ) = (&options[..], &views[..])
        else {
            return Err(ill_typed().into());
        };
        use Selection::{FewestValues, GreatestMax, LeastMin, Leftmost, MostConstraints};
        let selections =
            [Leftmost, FewestValues, MostConstraints, LeastMin, GreatestMax, Selection::Random(variable_seed)];
        let plan = Plan {
            variables: variables.into(),
            selection: *selections.get(selection as usize).ok_or_else(ill_typed)?,
            order: *[Order::Up, Order::Down, Order::Random(value_seed)].get(order as usize).ok_or_else(ill_typed)?,
            split: *[Split::Step, Split::Enumerate, Split::Bisect].get(split as usize).ok_or_else(ill_typed)?,
            objective: (direction != 0).then_some((*objective, direction < 0)),
            tally: (has_tally != 0).then_some(*tally),
        };
        let labelling = self.network.finite.start_labelling(plan);
        self.network.unfinished += 1;
        // Branch and bound learns from one branch for the next, so no scheduler may reorder or divide its choices.
        self.network.was_scheduled.resize(labelling, false);
        self.network.was_scheduled.push(self.store.search.is_scheduled);
        self.store.search.is_scheduled &= direction == 0;
        self.pending = vec![Value::small(labelling as i64)];
        Ok(self.reply(Reply::Done))
    }

    fn label(&mut self, labelling: usize, step: usize) -> Attempt<Value> {
        let (finite, pace) = (&mut self.network.finite, &mut self.pace);
        if !finite.has_labelling(labelling) {
            return Err(ill_typed().into());
        }
        match step {
            0 => {}
            1 | 2 => finite.take_turn(labelling, if step == 1 { Turn::Left } else { Turn::Right }, pace)?,
            _ => {
                self.store.search.is_scheduled = self.network.was_scheduled[labelling];
                finite.adopt_best(labelling, step == 3, pace)?;
                return Ok(self.end_labelling());
            }
        }
        if self.has_threads_to_wake() {
            return Ok(self.reply(Reply::AskAgain));
        }
        match self.network.finite.decide(labelling, &mut self.pace)? {
            Progress::Choice => Ok(self.reply(Reply::Choose)),
            Progress::Solution if !self.network.finite.is_optimizing(labelling) => Ok(self.end_labelling()),
            Progress::Solution if self.has_threads_to_wake() => Ok(self.reply(Reply::AskAgain)),
            Progress::Solution => {
                self.network.finite.record_solution(labelling);
                Err(Setback::Failure.into())
            }
        }
    }

    /// See Note [Links].
    fn has_threads_to_wake(&mut self) -> bool {
        if self.network.is_awaited {
            self.store.report_fixed(self.network, &mut self.pending);
        }
        !self.pending.is_empty()
    }

    fn end_labelling(&mut self) -> Value {
        self.network.unfinished = self.network.unfinished.saturating_sub(1);
        self.store.report_fixed(self.network, &mut self.pending);
        self.reply(Reply::Done)
    }
}
