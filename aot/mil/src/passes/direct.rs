//! Turns an application into direct calls, where the points-to analysis knows which closures can reach it.

use super::flow::{Object, Set};
use super::splice::{assign, copy_in, cut_out, guard, new_block, operands_of};
use crate::ir::{BlockId, Exit, Function, Guard, Module, OnUnbound, Operand, Operation};
use tadka_core::{Engine, FunId, Pass, Rep, Rule};

/// Before: `x <- apply (g, a)`, where `g` can only be the function `f`
/// After:  `x <- call f (a)`
const DIRECT_CALL: Rule = Rule(Pass::PointsTo, "direct-call");

/// Before: `x <- apply (g, a)`, where `g` can be only a few closures, and one is `f` with a capture
/// After:  `if closure f (g) then b`, and in `b (c)` the call `f (c, a)`. The application stays for the others.
///
/// Only where `f` is small, or does not lack just these arguments. Otherwise the application is as fast.
const CLOSURE: Rule = Rule(Pass::PointsTo, "closure");

/// Puts the code of a small function in place of a call that these rules have made.
const INLINE: Rule = Rule(Pass::PointsTo, "inline");

const MOST_CLOSURES: usize = 4;
const LARGEST_INLINED: usize = 24;

/// A closure that can reach an application.
struct Target {
    function: FunId,
    params: Vec<Rep>,
    given: usize,
    /// Its code, if that is small.
    code: Option<Function>,
}

/// Where the result of an application goes, unless it is the function's.
type Continuation = Option<(OnUnbound, BlockId)>;

/// Tells whether any rule fired. The function is not compact then.
pub fn call_directly(module: &mut Module, index: usize, sets: &[Set], engine: &mut Engine) -> bool {
    let fired = engine.fired();
    engine.subject = module.functions[index].name.clone();
    for id in module.functions[index].block_ids() {
        let block = module.functions[index].block(id);
        if block.exit == Exit::TailApply
            && let Some(plan) = Plan::new(module, &block.operands, sets, engine)
        {
            let function = &mut module.functions[index];
            let operands = std::mem::take(&mut function.block_mut(id).operands);
            plan.dispatch(function, id, operands, &None, engine);
        }
        for position in (0..module.functions[index].block(id).statements.len()).rev() {
            let statement = &module.functions[index].block(id).statements[position];
            if let Operation::Apply(demand) = &statement.operation
                && let Some(plan) = Plan::new(module, &statement.operands, sets, engine)
            {
                let (demand, function) = (demand.clone(), &mut module.functions[index]);
                let (application, rest) = cut_out(function, id, position);
                plan.dispatch(function, id, application.operands, &Some((demand, rest)), engine);
            }
        }
    }
    engine.fired() != fired
}

struct Plan {
    targets: Vec<Target>,
    /// Whether the one target is all that can come, and has nothing to load.
    needs_no_guard: bool,
}

impl Plan {
    fn new(module: &Module, operands: &[Operand], sets: &[Set], engine: &mut Engine) -> Option<Plan> {
        let set = sets.get(operands[0].as_temp()?.index()).filter(|it| it.objects.len() <= MOST_CLOSURES)?;
        let needs_no_guard = matches!(set.objects[..], [Object::Closure(_, 0)]);
        let targets = set.objects.iter().filter_map(|object| {
            let Object::Closure(function, given) = *object else { return None };
            let (callee, given) = (module.function(function), given as usize);
            let params = callee.reps_of(callee.params());
            let code = (callee.size() <= LARGEST_INLINED).then(|| callee.clone());
            let gains = needs_no_guard || code.is_some() || given + operands.len() - 1 != params.len();
            gains.then_some(Target { function, params, given, code })
        });
        let targets: Vec<Target> = targets.collect();
        (!targets.is_empty() && engine.fire(if needs_no_guard { DIRECT_CALL } else { CLOSURE }))
            .then_some(Plan { targets, needs_no_guard })
    }

    fn dispatch(
        self,
        function: &mut Function,
        mut id: BlockId,
        mut operands: Vec<Operand>,
        continuation: &Continuation,
        engine: &mut Engine,
    ) {
        // The function may still be a thunk, which is evaluated for what that does.
        operands[0] =
            assign(function, id, Operation::Eval(OnUnbound::Rigid), vec![operands[0].clone()], Rep::Evaluated);
        if self.needs_no_guard {
            return self.targets[0].call(function, id, operands.split_off(1), continuation, engine);
        }
        for target in &self.targets {
            let captures = &target.params[..target.given];
            let [then, otherwise] = guard(function, id, Guard::Closure(target.function), operands[0].clone(), captures);
            let arguments = [&operands_of(&function.block(then).params), &operands[1..]].concat();
            target.call(function, then, arguments, continuation, engine);
            id = otherwise;
        }
        function.block_mut(id).set_exit(Exit::TailApply, operands);
        go_on(function, id, continuation);
    }
}

impl Target {
    /// Ends a block with the application of the function to these arguments, which begin with its captures.
    fn call(
        &self,
        function: &mut Function,
        id: BlockId,
        mut arguments: Vec<Operand>,
        continuation: &Continuation,
        engine: &mut Engine,
    ) {
        let ends = if arguments.len() < self.params.len() {
            let closure = assign(function, id, Operation::Closure(self.function), arguments, Rep::Evaluated);
            function.block_mut(id).set_exit(Exit::Return, vec![closure]);
            vec![id]
        } else if arguments.len() > self.params.len() {
            let (extra, place) = (arguments.split_off(self.params.len()), function.block(id).place);
            let rest = new_block(function, &[Rep::Evaluated], place);
            let operands = [operands_of(&function.block(rest).params), extra].concat();
            function.block_mut(rest).set_exit(Exit::TailApply, operands);
            self.call(function, id, arguments, &Some((OnUnbound::Rigid, rest)), engine);
            vec![rest]
        } else if let Some(code) = self.code.as_ref().filter(|_| engine.fire(INLINE)) {
            copy_in(function, id, code, arguments)
        } else {
            function.block_mut(id).set_exit(Exit::TailCall(self.function), arguments);
            vec![id]
        };
        ends.into_iter().for_each(|end| go_on(function, end, continuation));
    }
}

/// Makes a block that leaves the function with a value hand it to the continuation.
fn go_on(function: &mut Function, id: BlockId, continuation: &Continuation) {
    let Some((demand, rest)) = continuation else { return };
    let operation = match function.block(id).exit {
        Exit::TailCall(callee) => Operation::Call(callee, demand.clone()),
        Exit::TailApply => Operation::Apply(demand.clone()),
        Exit::Return => Operation::Eval(demand.clone()),
        _ => return,
    };
    let operands = std::mem::take(&mut function.block_mut(id).operands);
    let result = assign(function, id, operation, operands, demand.result());
    function.block_mut(id).set_exit(Exit::Goto(*rest), vec![result]);
}
