//! The solver for linear constraints over reals, in floating point.
//!
//! Equations are solved at once, so each variable is either a *parameter* or defined as a form over parameters. An inequality is
//! a variable of its own, its *slack*, which must not be negative. A product waits until one of its factors has a value.

mod form;
mod interior;
mod programs;

pub(crate) use form::Variable;
pub(crate) use interior::Bound;

use super::{Pace, Setback, Solved};
use form::Form;

/// A pivot is at least this part of the largest coefficient, so that errors stay small.
const LEAST_PIVOT: f64 = 0.01;

/// What must hold of a number.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sign {
    Zero,
    Positive,
    NotNegative,
    NotZero,
}

impl Sign {
    pub const NUMBERED: [Sign; 4] = [Sign::Zero, Sign::Positive, Sign::NotNegative, Sign::NotZero];

    fn check(self, number: f64) -> Solved {
        let holds = match self {
            Sign::Zero => number == 0.0,
            Sign::Positive => number > 0.0,
            Sign::NotNegative => number >= 0.0,
            Sign::NotZero => number != 0.0,
        };
        if holds { Ok(()) } else { Err(Setback::Failure) }
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Operand {
    Number(f64),
    Variable(Variable),
}

#[derive(Clone, Default)]
struct Entry {
    /// A parameter has none.
    definition: Option<Form>,
    /// A parameter's coordinate of the witness. See `interior.rs`.
    witness: f64,
    sign: Option<Sign>,
    /// The variables whose definitions have had this parameter.
    users: Vec<Variable>,
    /// The products of which it is a factor.
    products: Vec<usize>,
    /// The depth at which the trail last got it.
    saved_at: usize,
}

struct Product {
    result: Operand,
    factors: [Variable; 2],
    is_linear: bool,
}

/// What an entry was before it first changed at some depth. Its lists only grow.
struct Former {
    variable: Variable,
    definition: Option<Form>,
    witness: f64,
    users: usize,
    products: usize,
    saved_at: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct Mark {
    variables: usize,
    products: usize,
    fixed: usize,
    trail: usize,
    linear: usize,
    depth: usize,
    words: usize,
}

#[derive(Default)]
pub(crate) struct Solver {
    entries: Vec<Entry>,
    products: Vec<Product>,
    /// The variables that have a value, in the order in which they got it, and how many of them have woken their products.
    fixed: Vec<Variable>,
    woken: usize,
    /// The slacks that may not be positive at the witness.
    doubtful: Vec<Variable>,
    trail: Vec<Former>,
    /// The products that have become equations, oldest first.
    linear: Vec<usize>,
    /// How many marks there are.
    depth: usize,
    /// The words that it has written since it last told of its work.
    work: usize,
    /// About how much memory it takes.
    pub words: usize,
}

impl Solver {
    pub fn mark(&mut self) -> Mark {
        self.depth += 1;
        Mark {
            variables: self.entries.len(),
            products: self.products.len(),
            fixed: self.fixed.len(),
            trail: self.trail.len(),
            linear: self.linear.len(),
            depth: self.depth - 1,
            words: self.words,
        }
    }

    pub fn undo(&mut self, mark: &Mark) {
        for former in self.trail.drain(mark.trail..).rev() {
            let entry = &mut self.entries[former.variable.0];
            (entry.definition, entry.witness, entry.saved_at) = (former.definition, former.witness, former.saved_at);
            entry.users.truncate(former.users);
            entry.products.truncate(former.products);
        }
        for product in self.linear.drain(mark.linear..) {
            self.products[product].is_linear = false;
        }
        self.entries.truncate(mark.variables);
        self.products.truncate(mark.products);
        self.fixed.truncate(mark.fixed);
        self.doubtful.clear();
        (self.woken, self.depth, self.words) = (self.woken.min(mark.fixed), mark.depth, mark.words);
    }

    /// An entry that is about to change.
    fn changing(&mut self, variable: Variable) -> &mut Entry {
        let entry = &mut self.entries[variable.0];
        if entry.saved_at != self.depth {
            self.words += 9 + entry.definition.as_ref().map_or(0, Form::words);
            self.trail.push(Former {
                variable,
                definition: entry.definition.clone(),
                witness: entry.witness,
                users: entry.users.len(),
                products: entry.products.len(),
                saved_at: std::mem::replace(&mut entry.saved_at, self.depth),
            });
        }
        entry
    }

    pub fn new_variable(&mut self) -> Variable {
        self.words += 16;
        self.entries.push(Entry { saved_at: self.depth, ..Entry::default() });
        Variable(self.entries.len() - 1)
    }

    pub fn fixed(&self) -> &[Variable] {
        &self.fixed
    }

    pub fn value(&self, variable: Variable) -> Option<f64> {
        // Adding 0 turns a negative zero into a plain one.
        self.entries[variable.0]
            .definition
            .as_ref()
            .filter(|form| form.terms.is_empty())
            .map(|form| form.constant + 0.0)
    }

    pub fn product_count(&self) -> usize {
        self.products.len()
    }

    /// The number of the oldest product that still waits.
    pub fn waiting_product(&self) -> Option<usize> {
        self.products.iter().position(|product| !product.is_linear)
    }

    /// A weighted sum as a form over parameters.
    fn expanded(&self, terms: &[(f64, Operand)]) -> Solved<Form> {
        terms.iter().try_fold(Form::default(), |form, &(factor, operand)| match operand {
            Operand::Number(number) => form.plus(factor, &Form::constant(number)),
            Operand::Variable(variable) => match &self.entries[variable.0].definition {
                Some(definition) => form.plus(factor, definition),
                None => form.plus(factor, &Form::of(variable)),
            },
        })
    }

    /// Requires a weighted sum to have a sign. The caller must propagate afterwards.
    pub fn post(&mut self, terms: &[(f64, Operand)], sign: Sign) -> Solved {
        let form = self.expanded(terms)?;
        if sign == Sign::Zero {
            return self.solve(form);
        }
        if form.terms.is_empty() {
            return sign.check(form.constant);
        }
        let (slack, scale) = (self.new_variable(), form.largest_coefficient());
        self.entries[slack.0].sign = Some(sign);
        self.define(slack, form.divided(scale)?)
    }

    /// The same for `result = left * right`.
    pub fn post_product(&mut self, result: Operand, factors: [Variable; 2]) -> Solved {
        let number = self.products.len();
        self.products.push(Product { result, factors, is_linear: false });
        for factor in factors {
            self.changing(factor).products.push(number);
        }
        self.wake(number)
    }

    /// Turns a product into an equation, if a factor has a value.
    fn wake(&mut self, number: usize) -> Solved {
        let Product { result, factors: [left, right], is_linear } = self.products[number];
        let known = self.value(left).map(|value| (value, right)).or(self.value(right).map(|value| (value, left)));
        let Some((value, other)) = known.filter(|_| !is_linear) else { return Ok(()) };
        self.products[number].is_linear = true;
        self.linear.push(number);
        self.post(&[(value, Operand::Variable(other)), (-1.0, result)], Sign::Zero)
    }

    /// Makes a form 0, by solving it for the parameter that the fewest definitions have.
    fn solve(&mut self, form: Form) -> Solved {
        let (users, least) = (|it: Variable| self.entries[it.0].users.len(), LEAST_PIVOT * form.largest_coefficient());
        let candidates = form.terms.iter().rev().filter(|term| users(term.0) == 0 || term.1.abs() >= least);
        let Some(&(pivot, coefficient)) = candidates.min_by_key(|term| users(term.0)) else {
            return Sign::Zero.check(form.constant);
        };
        let solution = form.without(pivot).divided(-coefficient)?;
        for index in 0..self.entries[pivot.0].users.len() {
            let user = self.entries[pivot.0].users[index];
            let Some(definition) = &self.entries[user.0].definition else { continue };
            if let Some(factor) = definition.coefficient(pivot) {
                self.define(user, definition.plus(factor, &solution)?.without(pivot))?;
            }
        }
        self.define(pivot, solution)
    }

    fn define(&mut self, variable: Variable, form: Form) -> Solved {
        let former = self.changing(variable).definition.take().unwrap_or_default();
        let mut known = former.terms.iter().map(|term| term.0).peekable();
        for &(parameter, _) in &form.terms {
            while known.next_if(|&earlier| earlier < parameter).is_some() {}
            if known.peek() != Some(&parameter) {
                self.changing(parameter).users.push(variable);
                self.words += 1;
            }
        }
        self.words = self.words + form.words() - former.words();
        self.work += form.words();
        let (constant, is_fixed) = (form.constant, form.terms.is_empty());
        self.entries[variable.0].definition = Some(form);
        match self.entries[variable.0].sign {
            Some(sign) if is_fixed => return sign.check(constant),
            None if is_fixed => self.fixed.push(variable),
            Some(Sign::Positive | Sign::NotNegative) => self.doubtful.push(variable),
            Some(Sign::Zero | Sign::NotZero) | None => {}
        }
        Ok(())
    }

    /// Draws all that follows from what has been posted.
    pub fn propagate(&mut self, pace: &mut dyn Pace) -> Solved {
        loop {
            pace.spend(std::mem::take(&mut self.work))?;
            if let Some(&variable) = self.fixed.get(self.woken) {
                self.woken += 1;
                for index in 0..self.entries[variable.0].products.len() {
                    self.wake(self.entries[variable.0].products[index])?;
                }
            } else if let Some(slack) = self.doubtful.pop() {
                self.confirm(slack, pace)?;
            } else {
                return Ok(());
            }
        }
    }

    /// Takes in all that another solver knows, which has no product that waits. Gives the number to pass to [`Variable::absorbed`].
    pub fn absorb(&mut self, other: &Solver) -> usize {
        let earlier = self.entries.len();
        for entry in &other.entries {
            let mut copy = Entry { products: Vec::new(), saved_at: self.depth, ..entry.clone() };
            let defining = copy.definition.iter_mut().flat_map(|form| &mut form.terms).map(|term| &mut term.0);
            copy.users.iter_mut().chain(defining).for_each(|variable| *variable = variable.absorbed(earlier));
            self.entries.push(copy);
        }
        self.words += other.words;
        earlier
    }
}
