//! The meaning of Core. A choice copies the heap, so branches share nothing and nothing is ever undone.
//!
//! It also holds a program to its declarations: a thunk where a value is declared is a panic.

use crate::values::{Environment, Value, arithmetic, is_huge, print};
use std::collections::{HashMap, HashSet};
use std::rc::Rc;
use tadka_core::{Atom, Builtin, Case, ConId, Expr, IBig, Join, Literal, Pattern, Primitive, Program, Rep, Var};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// The search is over, or has given as many answers as were asked for.
    Finished,
    Error,
    OutOfFuel,
}

/// What a program has done.
pub struct Run {
    /// Its output and its answers, as the machine prints them.
    pub lines: Vec<String>,
    pub answers: usize,
    pub ending: Ending,
}

#[derive(Clone)]
enum Cell<'p> {
    Thunk(&'p Expr, Environment<'p>),
    Busy,
    Done(Value<'p>),
    Free(Vec<Thread<'p>>),
    /// The content of a reference.
    Content(Value<'p>),
}

#[derive(Clone)]
enum Control<'p> {
    Run(&'p Expr, Environment<'p>),
    Evaluate(Value<'p>),
    Return(Value<'p>),
    /// Binds a variable to the pattern of this alternative, and to those after it.
    Narrow(usize, &'p Case, Environment<'p>, usize),
    Resume(Thread<'p>),
    /// Every thread waits.
    Stuck,
}

#[derive(Clone)]
enum Frame<'p> {
    Update(usize),
    Case(&'p Case, Environment<'p>),
    Receive(&'p [Var], &'p Expr, Environment<'p>),
    Apply(Vec<Value<'p>>),
    IsUnbound,
    /// What a new or woken thread interrupted.
    Caller(Control<'p>),
    /// The bottom of a thread that has waited.
    End,
    /// The position of the handler among the pending branches.
    Catch(usize),
    Answer,
    InnerAnswer,
}

type Thread<'p> = Rc<(Control<'p>, Vec<Frame<'p>>)>;

#[derive(Clone)]
struct Branch<'p> {
    stack: Vec<Frame<'p>>,
    heap: Vec<Cell<'p>>,
    /// The threads that wait for a thunk, oldest first.
    blocked: Vec<(usize, Thread<'p>)>,
}

struct Pending<'p> {
    branch: Branch<'p>,
    control: Control<'p>,
    is_handler: bool,
}

/// How an inner search stands to the one around it.
#[derive(Default)]
struct Outside<'p> {
    /// The cells below this number are not its own.
    cells: usize,
    copies_thunks: bool,
    /// A cell to be evaluated out there, or a variable to be bound.
    needed: Option<usize>,
    answers: Vec<Value<'p>>,
}

struct Search<'p> {
    program: &'p Program,
    now: Branch<'p>,
    pending: Vec<Pending<'p>>,
    /// Backtracking takes none of it back.
    output: String,
    answers: usize,
    outside: Outside<'p>,
    fuel: usize,
}

/// Why a branch does not go on.
enum Stop {
    Failed,
    Raised,
}

type Step<'p> = Result<Control<'p>, Stop>;

/// Runs a program until it has given so many answers. The second answer of an action is an error.
pub fn run(program: &Program, most: usize, fuel: usize) -> Run {
    let mut search = Search::new(program, Vec::new(), Frame::Answer, fuel);
    let goal = Control::Run(&program[program.entry.function].body, Environment::default());
    let ending = search.run_until(goal, |search| search.answers == most);
    Run { lines: search.output.lines().map(String::from).collect(), answers: search.answers, ending }
}

impl<'p> Search<'p> {
    fn new(program: &'p Program, heap: Vec<Cell<'p>>, bottom: Frame<'p>, fuel: usize) -> Search<'p> {
        let outside = Outside { cells: heap.len(), ..Outside::default() };
        let now = Branch { stack: vec![Frame::Caller(Control::Stuck), bottom], heap, blocked: Vec::new() };
        Search { program, now, pending: Vec::new(), output: String::new(), answers: 0, outside, fuel }
    }

    fn run_until(&mut self, mut control: Control<'p>, is_enough: impl Fn(&Self) -> bool) -> Ending {
        while !is_enough(self) {
            let Some(fuel) = self.fuel.checked_sub(1) else { return Ending::OutOfFuel };
            self.fuel = fuel;
            control = match self.step(control) {
                Ok(control) => control,
                Err(stop) => {
                    let is_error = matches!(stop, Stop::Raised);
                    match std::iter::from_fn(|| self.pending.pop()).find(|next| next.is_handler || !is_error) {
                        Some(next) => (self.now = next.branch, next.control).1,
                        None => return if is_error { Ending::Error } else { Ending::Finished },
                    }
                }
            };
        }
        Ending::Finished
    }

    /// Runs an inner search from its start, on a copy of the heap, to the wanted answer or to a cell that it needs.
    fn advance(&mut self, mode: &IBig, goal: Value<'p>, wanted: &IBig) -> Step<'p> {
        let (unit, index) = (Value::unit(), usize::try_from(wanted).unwrap_or(0));
        let fuel = self.fuel.saturating_sub(self.now.heap.len() / 16);
        let mut inner = Search::new(self.program, self.now.heap.clone(), Frame::InnerAnswer, fuel);
        inner.outside.copies_thunks = !mode.is_zero();
        inner.now.stack.push(Frame::Apply(vec![unit.clone()]));
        let is_enough = |inner: &Self| inner.outside.needed.is_some() || inner.outside.answers.len() > index;
        let ending = inner.run_until(Control::Evaluate(goal), is_enough);
        self.fuel = inner.fuel;
        let (reason, payload) = match (ending, inner.outside.needed, inner.outside.answers.get(index)) {
            (Ending::Error, ..) => return Err(Stop::Raised),
            (_, Some(cell), _) => (if matches!(self.now.heap[cell], Cell::Free(_)) { 4 } else { 3 }, Value::Cell(cell)),
            (_, _, Some(answer)) => (1, self.imported(answer, inner.outside.cells, &mut HashMap::new())),
            _ => (0, unit),
        };
        Ok(Control::Return(Value::data(Builtin::Pair.into(), vec![Value::Int(reason.into()), payload])))
    }

    /// An answer of an inner search, with new variables for those from `first_own` on.
    fn imported(&mut self, value: &Value<'p>, first_own: usize, new: &mut HashMap<usize, Value<'p>>) -> Value<'p> {
        match value {
            Value::Data(con, fields) => {
                Value::data(*con, fields.iter().map(|field| self.imported(field, first_own, new)).collect())
            }
            &Value::Cell(cell) if cell >= first_own => {
                new.entry(cell).or_insert_with(|| self.allocate(Cell::Free(Vec::new()))).clone()
            }
            other => other.clone(),
        }
    }

    /// Stops an inner search until the one around it has evaluated or bound a cell.
    fn ask_for(&mut self, cell: usize) -> Control<'p> {
        self.outside.needed = Some(cell);
        Control::Stuck
    }

    /// A normal form without its cells. A cyclic one uses up the fuel.
    fn detached(&mut self, value: &Value<'p>) -> Value<'p> {
        self.fuel = self.fuel.saturating_sub(1);
        match self.follow(value.clone()).expect("a normal form has no ring of aliases") {
            Value::Data(con, fields) if self.fuel > 0 => {
                Value::data(con, fields.iter().map(|it| self.detached(it)).collect())
            }
            other => other,
        }
    }

    fn allocate(&mut self, cell: Cell<'p>) -> Value<'p> {
        self.now.heap.push(cell);
        Value::Cell(self.now.heap.len() - 1)
    }

    fn fork(&mut self, control: Control<'p>, is_handler: bool) {
        self.fuel = self.fuel.saturating_sub((self.now.heap.len() + self.now.stack.len()) / 16);
        self.pending.push(Pending { branch: self.now.clone(), control, is_handler });
    }

    /// The end of a chain of finished cells. A ring has none.
    fn follow(&self, mut value: Value<'p>) -> Option<Value<'p>> {
        for _ in 0..=self.now.heap.len() {
            match value {
                Value::Cell(cell) if let Cell::Done(next) = &self.now.heap[cell] => value = next.clone(),
                _ => return Some(value),
            }
        }
        None
    }

    fn atom(&self, atom: &Atom, environment: &Environment<'p>) -> Value<'p> {
        match atom {
            Atom::Var(var) => environment.get(*var),
            Atom::Literal(literal) => Value::of_literal(literal),
            Atom::Con(con) => Value::data(*con, Vec::new()),
            Atom::Function(function) => Value::Partial(*function, Vec::new().into()),
        }
    }

    fn atoms(&self, atoms: &[Atom], environment: &Environment<'p>) -> Vec<Value<'p>> {
        atoms.iter().map(|atom| self.atom(atom, environment)).collect()
    }

    fn bind_all(&self, environment: &Environment<'p>, vars: &[Var], values: &[Value<'p>]) -> Environment<'p> {
        vars.iter().zip(values).fold(environment.clone(), |environment, (&var, value)| {
            let is_lazy = self.program.variables.rep(var) == Rep::Any;
            let is_value = !matches!(value, Value::Cell(_)) || self.is_knot(value);
            assert!(is_lazy || is_value, "`{}` is declared evaluated", self.program.variables.name(var));
            environment.with(var, value.clone())
        })
    }

    /// A constructor or a function of a recursive `let` lives in a cell, so that it can mention itself.
    fn is_knot(&self, value: &Value<'p>) -> bool {
        matches!(value, Value::Cell(cell) if matches!(self.now.heap[*cell], Cell::Done(Value::Data(..) | Value::Partial(..) | Value::Closure(..))))
    }

    fn value(&self, expr: &'p Expr, environment: &Environment<'p>) -> Option<Value<'p>> {
        Some(match expr {
            Expr::Con(con, atoms) => Value::data(*con, self.atoms(atoms, environment)),
            Expr::Partial(function, atoms, _) => Value::Partial(*function, self.atoms(atoms, environment).into()),
            Expr::Lambda(params, body) => Value::Closure(params, body, environment.clone()),
            Expr::Fields(atoms) => Value::Fields(self.atoms(atoms, environment).into()),
            _ => return None,
        })
    }

    fn step(&mut self, control: Control<'p>) -> Step<'p> {
        match control {
            Control::Run(expr, environment) => self.run(expr, environment),
            Control::Evaluate(value) => Ok(self.evaluate(value)),
            Control::Return(value) => self.give(value),
            Control::Narrow(variable, case, environment, index) => {
                if index + 1 < case.alts.len() {
                    self.fork(Control::Narrow(variable, case, environment.clone(), index + 1), false);
                }
                let value = match &case.alts[index].pattern {
                    Pattern::Con(con, vars) => self.fresh_shape(*con, vars.len()),
                    Pattern::Literal(literal) => Value::of_literal(literal),
                };
                self.now.stack.push(Frame::Case(case, environment));
                Ok(self.bind(variable, value.clone(), value))
            }
            Control::Resume(thread) => {
                self.now.stack.extend(thread.1.iter().cloned());
                Ok(thread.0.clone())
            }
            Control::Stuck => Err(Stop::Failed),
        }
    }

    fn fresh_shape(&mut self, con: ConId, count: usize) -> Value<'p> {
        Value::data(con, (0..count).map(|_| self.allocate(Cell::Free(Vec::new()))).collect())
    }

    fn run(&mut self, expr: &'p Expr, environment: Environment<'p>) -> Step<'p> {
        Ok(match expr {
            Expr::Atom(atom) => Control::Evaluate(self.atom(atom, &environment)),
            Expr::Con(..) | Expr::Partial(..) | Expr::Lambda(..) | Expr::Fields(_) => {
                Control::Return(self.value(expr, &environment).expect("these forms are values"))
            }
            Expr::Call(function, atoms, _) => {
                let (callee, arguments) = (&self.program[*function], self.atoms(atoms, &environment));
                Control::Run(&callee.body, self.bind_all(&Environment::default(), &callee.params, &arguments))
            }
            Expr::Apply(function, atoms, _) => {
                self.now.stack.push(Frame::Apply(self.atoms(atoms, &environment)));
                Control::Evaluate(self.atom(function, &environment))
            }
            Expr::Primitive(primitive, atoms, _) => return self.primitive(*primitive, self.atoms(atoms, &environment)),
            Expr::Let(var, value, body) => {
                let value = match &**value {
                    Expr::Atom(atom) => self.atom(atom, &environment),
                    Expr::Primitive(Primitive::Field, operands, _) => {
                        let [term, index] = [0, 1].map(|at| self.atom(&operands[at], &environment));
                        self.field(term, index)
                    }
                    _ => self
                        .value(value, &environment)
                        .unwrap_or_else(|| self.allocate(Cell::Thunk(value, environment.clone()))),
                };
                Control::Run(body, self.bind_all(&environment, &[*var], &[value]))
            }
            Expr::LetRec(bindings, body) => {
                let cells = bindings.iter().zip(self.now.heap.len()..);
                let inside =
                    cells.fold(environment, |environment, ((var, _), cell)| environment.with(*var, Value::Cell(cell)));
                for (_, value) in bindings {
                    self.allocate(self.value(value, &inside).map_or(Cell::Thunk(value, inside.clone()), Cell::Done));
                }
                Control::Run(body, inside)
            }
            Expr::Free(var, body) => Control::Run(body, environment.with(*var, self.allocate(Cell::Free(Vec::new())))),
            Expr::Case(case) => {
                self.now.stack.push(Frame::Case(case, environment.clone()));
                Control::Run(&case.scrutinee, environment)
            }
            Expr::Receive(vars, value, body) => {
                self.now.stack.push(Frame::Receive(vars, body, environment.clone()));
                Control::Run(value, environment)
            }
            Expr::Choice(left, right, _) => {
                self.fork(Control::Run(right, environment.clone()), false);
                Control::Run(left, environment)
            }
            Expr::Fail(_) => return Err(Stop::Failed),
            Expr::Join(join) => Control::Run(&join.body, environment.with_join(join)),
            Expr::Jump(label, atoms) => {
                let (Join { params, target, .. }, outer) = environment.join(*label);
                Control::Run(target, self.bind_all(&outer, params, &self.atoms(atoms, &environment)))
            }
        })
    }

    fn evaluate(&mut self, value: Value<'p>) -> Control<'p> {
        let Some(end) = self.follow(value.clone()) else { return self.park(value, None) };
        let Value::Cell(cell) = end else { return Control::Return(end) };
        let may_copy = self.outside.copies_thunks && matches!(self.now.heap[cell], Cell::Thunk(..));
        if cell < self.outside.cells && !may_copy && !matches!(self.now.heap[cell], Cell::Free(_)) {
            return self.ask_for(cell);
        }
        match self.now.heap[cell].clone() {
            Cell::Thunk(expr, environment) => {
                self.now.heap[cell] = Cell::Busy;
                self.now.stack.push(Frame::Update(cell));
                Control::Run(expr, environment)
            }
            Cell::Busy => self.park(value, Some(cell)),
            _ => Control::Return(end),
        }
    }

    fn give(&mut self, value: Value<'p>) -> Step<'p> {
        let frame = self.now.stack.pop().expect("a caller frame lies at the bottom");
        let waits = match &frame {
            Frame::Case(case, _) => !case.flexible && self.program.variables.rep(case.binder) == Rep::Evaluated,
            other => matches!(other, Frame::Apply(_)),
        };
        let narrows = matches!(&frame, Frame::Case(case, _) if case.flexible);
        Ok(match (frame, value) {
            (_, Value::Cell(variable)) if (waits || narrows) && variable < self.outside.cells => self.ask_for(variable),
            (frame, Value::Cell(variable)) if waits => {
                self.now.stack.push(frame);
                self.park(Value::Cell(variable), Some(variable))
            }
            (Frame::Case(case, environment), Value::Cell(variable)) if case.flexible => {
                Control::Narrow(variable, case, environment, 0)
            }
            (Frame::Case(case, environment), value) => {
                let environment = environment.with(case.binder, value.clone());
                match case.alts.iter().find_map(|alt| Some((alt, value.matches(&alt.pattern)?))) {
                    Some((alt, fields)) => {
                        Control::Run(&alt.body, self.bind_all(&environment, alt.pattern.vars(), fields))
                    }
                    None => Control::Run(case.default.as_ref().ok_or(Stop::Failed)?, environment),
                }
            }
            (Frame::Update(cell), value) => {
                self.now.heap[cell] = Cell::Done(value.clone());
                Control::Return(value)
            }
            (Frame::Receive(vars, body, environment), Value::Fields(fields)) => {
                Control::Run(body, self.bind_all(&environment, vars, &fields))
            }
            (Frame::Receive(..), _) => panic!("one result came where fields were expected"),
            (Frame::Apply(arguments), function) => self.apply(function, arguments),
            (Frame::IsUnbound, value) => Control::Return(Value::truth(matches!(value, Value::Cell(_)))),
            (Frame::Caller(control), _) => control,
            (Frame::End, _) => self.switch(),
            (Frame::Catch(position), value) => {
                self.pending.truncate(position);
                Control::Return(value)
            }
            (Frame::InnerAnswer, value) => {
                let answer = self.detached(&value);
                self.outside.answers.push(answer);
                return Err(Stop::Failed);
            }
            (Frame::Answer, list) => return self.answer(list),
        })
    }

    fn answer(&mut self, list: Value<'p>) -> Step<'p> {
        let Value::Data(_, fields) = &list else { panic!("the entry gives a list") };
        let mut unevaluated = None;
        let text = print(self.program, &fields[0], &mut |value| {
            let end = self.follow(value.clone());
            let end =
                end.filter(|end| !matches!(end, Value::Cell(cell) if !matches!(self.now.heap[*cell], Cell::Free(_))));
            end.or_else(|| unevaluated.replace(value.clone()).and(None))
        });
        match (text, unevaluated) {
            (Some(_), _) if self.program.entry.is_action && self.answers > 0 => {
                self.pending.clear();
                return Err(Stop::Raised);
            }
            (Some(text), _) => {
                self.output += &format!("{text}\n");
                self.answers += 1;
            }
            // A variable was bound to a thunk after it had been passed.
            (None, Some(part)) => {
                self.now.stack.extend([Frame::Answer, Frame::Caller(Control::Return(list))]);
                self.now.stack.push(Frame::IsUnbound);
                return Ok(Control::Evaluate(part));
            }
            (None, None) => self.fuel = 0,
        }
        if self.fuel == 0 { Ok(Control::Stuck) } else { Err(Stop::Failed) }
    }

    fn apply(&mut self, function: Value<'p>, mut arguments: Vec<Value<'p>>) -> Control<'p> {
        let (params, body, environment) = match function {
            Value::Partial(function, earlier) => {
                arguments.splice(..0, earlier.iter().cloned());
                if arguments.len() < self.program[function].params.len() {
                    return Control::Return(Value::Partial(function, arguments.into()));
                }
                (&self.program[function].params[..], &self.program[function].body, Environment::default())
            }
            Value::Closure(params, body, environment) => (params, body, environment),
            _ => panic!("only a function can be applied"),
        };
        let environment = self.bind_all(&environment, params, &arguments);
        if arguments.len() < params.len() {
            return Control::Return(Value::Closure(&params[arguments.len()..], body, environment));
        }
        self.now
            .stack
            .extend((arguments.len() > params.len()).then(|| Frame::Apply(arguments.split_off(params.len()))));
        Control::Run(body, environment)
    }

    fn primitive(&mut self, primitive: Primitive, operands: Vec<Value<'p>>) -> Step<'p> {
        let ends: Vec<Value> =
            operands.iter().map(|operand| self.follow(operand.clone()).unwrap_or(operand.clone())).collect();
        let (frame, operand) = match (primitive, &ends[..]) {
            (Primitive::MayPrune, _) => return Ok(Control::Return(Value::truth(true))),
            (Primitive::IsReady, [term]) => return Ok(Control::Return(Value::truth(self.is_ready(term)))),
            (Primitive::IsNormal, [term]) => {
                return Ok(Control::Return(Value::truth(self.is_ready(term) && self.is_normal(term))));
            }
            (Primitive::MayAssign, [variable, part]) => {
                let is_inside = matches!(variable, Value::Cell(variable) if self.open_cells(part).contains(variable));
                return Ok(Control::Return(Value::truth(self.is_normal(part) && !is_inside)));
            }
            // With no check at all, so that a wrong use shows.
            (Primitive::Assign, [_, term])
                if let Value::Cell(variable) = operands[0]
                    && self.is_ready_variable(variable) =>
            {
                return Ok(self.bind(variable, term.clone(), Value::list([])));
            }
            (Primitive::Unify, [Value::Cell(variable), term @ Value::Data(..)]) if self.is_inside(*variable, term) => {
                return Err(Stop::Failed);
            }
            (Primitive::NewRef | Primitive::OpenLog, _) => {
                self.now.heap.push(Cell::Content(operands.first().cloned().unwrap_or(Value::list([]))));
                return Ok(Control::Return(Value::Reference(self.now.heap.len() - 1)));
            }
            (Primitive::ReadRef, [Value::Reference(reference)]) => {
                return Ok(Control::Return(Value::data(Builtin::Done.into(), vec![self.content(*reference)])));
            }
            (Primitive::WriteRef, [Value::Reference(reference), _]) => {
                self.now.heap[*reference] = Cell::Content(operands[1].clone());
                return Ok(Control::Return(Value::unit()));
            }
            (Primitive::LogTerm, [Value::Reference(log), term]) => {
                self.now.heap[*log] = Cell::Content(Value::list([term.clone(), self.content(*log)]));
                return Ok(Control::Return(Value::unit()));
            }
            (Primitive::IsLogged, [Value::Reference(log), Value::Cell(variable)]) => {
                return Ok(Control::Return(Value::truth(self.open_cells(&self.content(*log)).contains(variable))));
            }
            (Primitive::CloseLog, _) => return Ok(Control::Return(Value::truth(true))),
            (Primitive::PutChar, [_, Value::Char(code)]) => {
                self.output.extend(char::from_u32(*code));
                return Ok(Control::Return(Value::unit()));
            }
            // A chain of squares would fill the memory long before the fuel ran out.
            (Primitive::MulInt, [Value::Int(left), Value::Int(right)]) if is_huge(left) || is_huge(right) => {
                self.fuel = 0;
                return Ok(Control::Stuck);
            }
            (Primitive::Unify | Primitive::Assign, [left, right]) => {
                return left.unify_heads(right).map(Control::Return).ok_or(Stop::Failed);
            }
            (Primitive::NewSearch, _) => return Ok(Control::Return(Value::data(Builtin::Pair.into(), ends))),
            (Primitive::Advance, [Value::Data(_, search), Value::Int(wanted)]) if let Value::Int(mode) = &search[0] => {
                return self.advance(mode, search[1].clone(), wanted);
            }
            (Primitive::Adopt, [Value::Cell(cell)]) if let Cell::Thunk(expr, environment) = &self.now.heap[*cell] => {
                return Ok(if *cell < self.outside.cells {
                    Control::Run(expr, environment.clone())
                } else {
                    Control::Evaluate(ends[0].clone())
                });
            }
            (Primitive::Adopt, _) => return Ok(Control::Evaluate(ends[0].clone())),
            (Primitive::IsUnbound, _) => (Frame::IsUnbound, 0),
            (Primitive::Spark, _) => (Frame::Caller(Control::Return(Value::unit())), 0),
            (Primitive::Catch, _) => {
                let error =
                    Value::data(Builtin::FailError.into(), vec![Value::of_literal(&Literal::String([33].into()))]);
                self.now.stack.push(Frame::Apply(vec![error]));
                self.fork(Control::Evaluate(operands[1].clone()), true);
                self.now.stack.pop();
                self.now.stack.push(Frame::Catch(self.pending.len() - 1));
                (Frame::Apply(vec![Value::unit()]), 0)
            }
            (Primitive::Bind, [Value::Cell(variable), term]) if *variable < self.outside.cells => {
                return Ok(match *term {
                    Value::Cell(own) if own >= self.outside.cells && matches!(self.now.heap[own], Cell::Free(_)) => {
                        self.bind(own, ends[0].clone(), Value::truth(true))
                    }
                    _ => self.ask_for(*variable),
                });
            }
            (Primitive::Bind, [Value::Cell(variable), _]) => {
                return Ok(self.bind(*variable, operands[1].clone(), Value::truth(true)));
            }
            (Primitive::Field, [term, index]) => return Ok(Control::Evaluate(self.field(term.clone(), index.clone()))),
            (Primitive::FreshShape, [Value::Data(con, fields)]) => {
                return Ok(Control::Return(self.fresh_shape(*con, fields.len())));
            }
            _ => return arithmetic(primitive, &ends).map(Control::Return).ok_or(Stop::Raised),
        };
        self.now.stack.push(frame);
        Ok(Control::Evaluate(operands[operand].clone()))
    }

    fn content(&self, reference: usize) -> Value<'p> {
        let Cell::Content(content) = &self.now.heap[reference] else { panic!("a reference has a content") };
        content.clone()
    }

    /// The variables and thunks at which the evaluated part of a term ends.
    fn open_cells(&self, term: &Value<'p>) -> Vec<usize> {
        let (mut open, mut visited, mut pending) = (Vec::new(), HashSet::new(), vec![term.clone()]);
        while let Some(part) = pending.pop() {
            match part {
                Value::Data(_, fields) if visited.insert(fields.as_ptr()) => pending.extend(fields.iter().cloned()),
                Value::Cell(cell) => match self.follow(part) {
                    Some(Value::Cell(end)) => open.push(end),
                    Some(value) => pending.push(value),
                    None => open.push(cell),
                },
                _ => {}
            }
        }
        open
    }

    /// Whether the term is in normal form, and holds the unbound variable.
    fn is_inside(&self, variable: usize, term: &Value<'p>) -> bool {
        self.open_cells(term).contains(&variable) && self.is_normal(term)
    }

    fn is_normal(&self, term: &Value<'p>) -> bool {
        self.open_cells(term).iter().all(|&cell| matches!(self.now.heap[cell], Cell::Free(_)))
    }

    fn is_ready_variable(&self, cell: usize) -> bool {
        cell >= self.outside.cells && matches!(&self.now.heap[cell], Cell::Free(waiting) if waiting.is_empty())
    }

    fn is_ready(&self, end: &Value<'p>) -> bool {
        !matches!(end, Value::Cell(cell) if !self.is_ready_variable(*cell))
    }

    /// A field as it is: a `let` makes no thunk to load it.
    fn field(&self, term: Value<'p>, index: Value<'p>) -> Value<'p> {
        let (Some(Value::Data(_, fields)), Some(Value::Int(index))) = (self.follow(term), self.follow(index)) else {
            panic!("the operands of `field` are evaluated")
        };
        fields[usize::try_from(index).expect("an index")].clone()
    }

    /// Runs the threads that waited for the variable, oldest first, and then returns `result`.
    fn bind(&mut self, variable: usize, value: Value<'p>, result: Value<'p>) -> Control<'p> {
        let Cell::Free(waiting) = std::mem::replace(&mut self.now.heap[variable], Cell::Done(value)) else {
            panic!("only an unbound variable can be bound");
        };
        waiting.into_iter().rfold(Control::Return(result), |afterwards, thread| {
            self.now.stack.push(Frame::Caller(afterwards));
            Control::Resume(thread)
        })
    }

    /// Puts the running thread aside until `cell` has a value, when it will evaluate `value` again.
    fn park(&mut self, value: Value<'p>, cell: Option<usize>) -> Control<'p> {
        let base =
            self.now.stack.iter().rposition(|frame| matches!(frame, Frame::Caller(_))).map_or(0, |caller| caller + 1);
        let frames = self.now.stack.drain(base..).filter(|frame| !matches!(frame, Frame::End));
        let thread = Rc::new((Control::Evaluate(value), [Frame::End].into_iter().chain(frames).collect()));
        match cell.map(|cell| (cell, &mut self.now.heap[cell])) {
            Some((_, Cell::Free(waiting))) => waiting.push(thread),
            Some((cell, _)) => self.now.blocked.push((cell, thread)),
            None => {}
        }
        self.switch()
    }

    fn switch(&mut self) -> Control<'p> {
        let Branch { stack, heap, blocked } = &mut self.now;
        match blocked.iter().position(|(cell, _)| matches!(heap[*cell], Cell::Done(_))) {
            Some(ready) => Control::Resume(blocked.remove(ready).1),
            None => match stack.pop() {
                Some(Frame::Caller(control)) => control,
                _ => panic!("a thread lies on a caller frame"),
            },
        }
    }
}
