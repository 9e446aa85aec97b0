//! The checker: definitions before uses, arities, representations, and the shape of the edges between blocks.
//!
//! The emitter and the passes rely on all of it, so text from outside is checked before they see it.

use crate::ir::{
    Block, BlockId, Constant, Exit, Function, Guard, Module, OnUnbound, Operand, Operation, Statement, Temp, Test,
};
use rustc_hash::FxHashSet;
use std::fmt;
use tadka_core::{FunId, Literal, Place, Primitive, Rep, Returns};
use tadka_format::Immediate;

/// A broken invariant of MIL.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CheckError {
    pub line: u32,
    pub message: String,
}

impl fmt::Display for CheckError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "ill-formed MIL at line {}: {}", self.line, self.message)
    }
}

impl std::error::Error for CheckError {}

type Checked = Result<(), String>;

const ANY: Returns = Returns::One(Rep::Any);

fn require(condition: bool, message: &str) -> Checked {
    if condition { Ok(()) } else { Err(message.into()) }
}

/// Checks all that the types of MIL promise in their comments.
pub fn check(module: &Module) -> Result<(), CheckError> {
    for (number, function) in (0..).zip(&module.functions) {
        let mut checker = Checker { module, function, place: function.place };
        let is_callable = function.params().is_empty() && function.returns.fits(&ANY);
        require(is_callable || module.entry.function != FunId(number), "the entry must take nothing and give a value")
            .and_then(|()| checker.function())
            .map_err(|fault| CheckError {
                line: module.places[checker.place].line,
                message: format!("in `{}`, {fault}", function.name),
            })?;
    }
    Ok(())
}

struct Checker<'m> {
    module: &'m Module,
    function: &'m Function,
    /// Where the checker is.
    place: Place,
}

impl Checker<'_> {
    fn function(&mut self) -> Checked {
        let (function, order) = (self.function, self.function.order());
        if let Some(selector) = function.selector {
            let field = self.module.constructors[selector.constructor as usize].fields.get(selector.field as usize);
            let is_sound = function.params().len() == 1 && field.is_some_and(|&rep| rep != Rep::Float);
            require(is_sound, "a selector takes one value, and gives a field of it that is no raw float")?;
        }
        let mut predecessors = vec![Vec::new(); function.blocks.len()];
        for &id in &order {
            for next in function.block(id).exit.successors() {
                predecessors[next.index()].push(id);
            }
        }
        for block in order.iter().map(|&id| function.block(id)) {
            for statement in &block.statements {
                self.place = statement.place;
                self.statement(statement)?;
            }
            self.place = block.place;
            self.exit(block)?;
            for next in block.exit.successors() {
                require(next != BlockId::ENTRY, "nothing may lead back to the first block")?;
                let may_share = matches!(block.exit, Exit::Goto(_)) || predecessors[next.index()].len() == 1;
                require(may_share, "only `goto` may lead to a block that is reached in another way too")?;
            }
        }
        self.scopes(&order, &predecessors)
    }

    /// Walks back from each use. Reaching the entry shows a path on which the temporary is not defined.
    fn scopes(&mut self, order: &[BlockId], predecessors: &[Vec<BlockId>]) -> Checked {
        let (mut home, mut uses) = (vec![None; self.function.reps.len()], Vec::new());
        for &id in order {
            let block = self.function.block(id);
            let head = [(&[][..], &block.params[..], block.place)].into_iter();
            let statements = block.statements.iter().map(|it| (&it.operands[..], &it.results[..], it.place));
            for (operands, results, place) in
                head.chain(statements).chain([(&block.operands[..], &[][..], block.place)])
            {
                self.place = place;
                for temp in operands.iter().filter_map(Operand::as_temp) {
                    require(home[temp.index()].is_some(), "a temporary is used where it is not defined")?;
                    uses.push((temp, id, place));
                }
                for temp in results {
                    require(home[temp.index()].replace(id).is_none(), "a temporary is defined twice")?;
                }
            }
        }
        uses.sort_unstable();
        let mut last_seen: Vec<Option<Temp>> = vec![None; self.function.blocks.len()];
        for (temp, user, place) in uses {
            self.place = place;
            let mut pending = vec![user];
            while let Some(block) = pending.pop() {
                if Some(block) != home[temp.index()] && last_seen[block.index()].replace(temp) != Some(temp) {
                    require(block != BlockId::ENTRY, "a temporary is not defined on every path to its use")?;
                    pending.extend(&predecessors[block.index()]);
                }
            }
        }
        Ok(())
    }

    fn params(&self, callee: FunId) -> Vec<Rep> {
        self.module.function(callee).reps_of(self.module.function(callee).params())
    }

    fn operands(&self, operands: &[Operand], wanted: &[Rep]) -> Checked {
        if operands.len() != wanted.len() {
            return Err(format!("there are {} operands where {} are wanted", operands.len(), wanted.len()));
        }
        for (position, (operand, &wanted)) in (1..).zip(operands.iter().zip(wanted)) {
            match operand {
                Operand::Constant(Constant::Con(constructor)) => {
                    require(self.module.constructor(*constructor).fields.is_empty(), "a constructor lacks its fields")?
                }
                Operand::Constant(Constant::Function(callee)) => self.closure(*callee, &[])?,
                Operand::Constant(Constant::Literal(literal)) => self.literal(literal)?,
                Operand::Temp(_) => {}
            }
            let given = self.function.rep(operand);
            if !given.fits(wanted) {
                return Err(format!("operand {position} is {given}, but must be {wanted}"));
            }
        }
        Ok(())
    }

    fn literal(&self, literal: &Literal) -> Checked {
        let is_character = |&code: &u32| code <= char::MAX as u32;
        match literal {
            Literal::Char(code) => require(is_character(code), "a character is out of range"),
            Literal::String(codes) => {
                require(!codes.is_empty() && codes.iter().all(is_character), "a string is empty or out of range")
            }
            _ => Ok(()),
        }
    }

    /// The machine calls a function from a thunk or a closure, and knows only one convention there.
    fn delayed(&self, callee: FunId) -> Checked {
        let is_plain = self.module.function(callee).returns.fits(&ANY) && !self.params(callee).contains(&Rep::Float);
        require(is_plain, "a function in a thunk or a closure must take and give values")
    }

    fn closure(&self, callee: FunId, operands: &[Operand]) -> Checked {
        self.operands(operands, &self.captures(callee, operands.len())?)
    }

    /// The representations of the arguments that a closure has, if it can have so many.
    fn captures(&self, callee: FunId, count: usize) -> Result<Vec<Rep>, String> {
        let mut params = self.params(callee);
        require(count < params.len(), "a function is used as a value, but lacks no argument")?;
        let missing = params.split_off(count);
        require(
            missing.iter().all(|&rep| rep == Rep::Any),
            "a function as a value must take its other arguments as any",
        )?;
        self.delayed(callee).map(|()| params)
    }

    fn application(&self, operands: &[Operand]) -> Checked {
        self.operands(operands, &vec![Rep::Any; operands.len().max(2)])
    }

    fn demanded(&self, demand: &OnUnbound) -> Result<Vec<Rep>, String> {
        if let OnUnbound::Flexible(patterns) = demand {
            require(!patterns.is_empty(), "there is nothing to narrow to")?;
            for pattern in patterns.iter() {
                match pattern {
                    Constant::Con(constructor) => {
                        let is_lazy = self.module.constructor(*constructor).fields.iter().all(|&rep| rep == Rep::Any);
                        require(is_lazy, "a constructor that is narrowed to must take any fields")?
                    }
                    Constant::Literal(literal @ (Literal::Int(_) | Literal::Char(_) | Literal::Float(_))) => {
                        self.literal(literal)?
                    }
                    _ => return Err("only a constructor, a number or a character can be narrowed to".into()),
                }
            }
        }
        Ok(vec![if *demand == OnUnbound::Lax { Rep::Any } else { Rep::Evaluated }])
    }

    fn statement(&self, Statement { results, operation, operands, .. }: &Statement) -> Checked {
        let (shape, given) = match operation {
            Operation::Copy => {
                let rep = operands.first().map_or(Rep::Any, |operand| self.function.rep(operand));
                (self.operands(operands, &[rep]), vec![rep])
            }
            Operation::Eval(demand) => (self.operands(operands, &[Rep::Any]), self.demanded(demand)?),
            Operation::Apply(demand) => (self.application(operands), self.demanded(demand)?),
            Operation::Call(callee, demand) => {
                let given = match &self.module.function(*callee).returns {
                    returns if returns.fits(&ANY) => self.demanded(demand)?,
                    _ if matches!(demand, OnUnbound::Flexible(_)) => return Err("only a value can be narrowed".into()),
                    Returns::One(rep) => vec![*rep],
                    Returns::Fields(reps) => reps.clone(),
                };
                (self.operands(operands, &self.params(*callee)), given)
            }
            Operation::Construct(constructor) => {
                require(!operands.is_empty(), "a constructor with no fields is not allocated")?;
                (self.operands(operands, &self.module.constructor(*constructor).fields), vec![Rep::Evaluated])
            }
            Operation::Closure(callee) => {
                require(!operands.is_empty(), "a function with no arguments is not allocated")?;
                (self.closure(*callee, operands), vec![Rep::Evaluated])
            }
            Operation::Thunk(callee) | Operation::Cached(callee) => {
                require(operands.is_empty() || matches!(operation, Operation::Thunk(_)), "a cached call has operands")?;
                (self.delayed(*callee).and_then(|()| self.operands(operands, &self.params(*callee))), vec![Rep::Any])
            }
            Operation::Free | Operation::Hole => (self.operands(operands, &[]), vec![Rep::Any]),
            Operation::Fill => (self.operands(operands, &[Rep::Any; 2]), Vec::new()),
            Operation::Settle => (self.operands(operands, &[Rep::Any, Rep::Evaluated]), Vec::new()),
            Operation::Primitive(primitive) => (self.operands(operands, primitive.params()), vec![primitive.result()]),
        };
        shape?;
        let declared = Returns::Fields(self.function.reps_of(results));
        require(Returns::Fields(given).fits(&declared), "the results are not what the operation gives")
    }

    fn exit(&self, Block { exit, operands, .. }: &Block) -> Checked {
        let params = |block: &BlockId| self.function.reps_of(&self.function.block(*block).params);
        let bare = |blocks: &[BlockId]| {
            require(blocks.iter().all(|block| params(block).is_empty()), "nothing gives a block its parameters")
        };
        let gives =
            |given: &Returns| require(given.fits(&self.function.returns), "a tail call gives another kind of result");
        match (exit, &self.function.returns) {
            (Exit::Return, Returns::One(rep)) => self.operands(operands, &[*rep]),
            (Exit::ReturnFields, Returns::Fields(reps)) => self.operands(operands, reps),
            (Exit::Return | Exit::ReturnFields, _) => {
                Err("the function is declared with another kind of result".into())
            }
            (Exit::TailCall(callee), _) => {
                gives(&self.module.function(*callee).returns)?;
                self.operands(operands, &self.params(*callee))
            }
            (Exit::TailApply, _) => gives(&ANY).and_then(|()| self.application(operands)),
            (Exit::Goto(target), _) => self.operands(operands, &params(target)),
            (Exit::Switch { arms, default }, _) => {
                let Some(&(first, _)) = arms.first() else { return Err("a case has no arms".into()) };
                let (owner, mut seen) = (self.module.constructor(first).owner, FxHashSet::default());
                for (constructor, arm) in arms {
                    let declared = self.module.constructor(*constructor);
                    require(
                        seen.insert(constructor) && declared.owner == owner,
                        "the arms are not different constructors of one type",
                    )?;
                    require(params(arm) == declared.fields, "an arm does not take the fields of its constructor")?;
                }
                let is_covered = arms.len() == self.module.types[owner.0 as usize].constructors.len();
                require(default.is_some() || is_covered, "a case needs a default, or an arm for each constructor")?;
                bare(default.as_slice()).and_then(|()| self.operands(operands, &[Rep::Evaluated]))
            }
            (Exit::Test { test, then, otherwise }, _) => {
                bare(&[*then, *otherwise]).and_then(|()| self.test(*test, operands))
            }
            (Exit::Guard { guard, then, otherwise }, _) => {
                bare(&[*otherwise]).and_then(|()| self.guard(*guard, operands, params(then)))
            }
            (Exit::Choice { left, right }, _) => bare(&[*left, *right]),
            (Exit::Fail, _) => Ok(()),
        }
    }

    fn guard(&self, guard: Guard, operands: &[Operand], declared: Vec<Rep>) -> Checked {
        let (subject, found) = match guard {
            Guard::Value => (Rep::Any, vec![Rep::Evaluated]),
            Guard::Closure(callee) => (Rep::Evaluated, self.captures(callee, declared.len())?),
            Guard::Thunk(callee) => (Rep::Any, self.delayed(callee).map(|()| self.params(callee))?),
        };
        self.operands(operands, &[subject])?;
        require(Returns::Fields(found).fits(&Returns::Fields(declared)), "a block does not take what its guard finds")
    }

    fn test(&self, test: Test, operands: &[Operand]) -> Checked {
        use Primitive::{EqChar, EqFloat, EqInt, LeChar, LeFloat, LeInt, LtChar, LtFloat, LtInt};
        match test {
            Test::IsCell => self.operands(operands, &[Rep::Any]),
            Test::Is => {
                self.operands(operands, &[Rep::Evaluated; 2])?;
                let is_immediate = match &operands[1] {
                    Operand::Constant(Constant::Literal(Literal::Int(number))) => {
                        number.try_into().ok().and_then(Immediate::int).is_some()
                    }
                    other => matches!(other, Operand::Constant(Constant::Con(_) | Constant::Literal(Literal::Char(_)))),
                };
                require(is_immediate, "`is` compares with a small number, a character or a constructor")
            }
            Test::Compare(it @ (EqInt | LtInt | LeInt | EqChar | LtChar | LeChar | EqFloat | LtFloat | LeFloat)) => {
                self.operands(operands, it.params())
            }
            Test::Compare(_) => Err("the primitive is no comparison".into()),
        }
    }
}
