//! From Core to MIL: each delayed expression and each lambda becomes a function of what it captures.
//!
//! A nested function finds its captures as it is lowered, so nesting costs no more than the captures themselves.

mod bindings;
mod cases;
mod expressions;

use crate::ir::{BlockId, Constant, Exit, Function, Module, OnUnbound, Operand, Operation, Statement, Temp};
use rustc_hash::FxHashMap;
use tadka_core::{Atom, Expr, FunId, Label, Place, Primitive, Program, Rep, Returns, Selection, Var};
use tadka_format::Selector;

const MOST_BINDINGS_AHEAD: usize = 8;

/// Where the result of an expression goes.
#[derive(Clone)]
enum Goal {
    Return,
    /// To the newest entry of [`Draft::arrivals`].
    Continue(OnUnbound),
}

/// A temporary of the function at this depth of nesting, or a constant.
#[derive(Clone)]
struct Binding {
    depth: usize,
    operand: Operand,
}

/// A function that is being lowered.
struct Draft {
    function: Function,
    current: BlockId,
    /// The temporaries of enclosing functions that this one uses, each with the parameter that it arrives in.
    captures: Vec<(Binding, Temp)>,
    captured: FxHashMap<(usize, Temp), Temp>,
    /// Unboxes the raw floats among the captures.
    prologue: Vec<Statement>,
    /// The block of each join point, and whether anything jumps to it.
    labels: FxHashMap<Label, (BlockId, bool)>,
    /// For each enclosing strict expression, the open blocks that have its results.
    arrivals: Vec<Vec<(BlockId, Vec<Operand>)>>,
}

struct Lowering<'core> {
    program: &'core Program,
    scope: Vec<Option<Binding>>,
    /// The innermost is last.
    drafts: Vec<Draft>,
    /// The functions that were nested. Their numbers follow those of the program's own.
    lifted: Vec<Function>,
    /// How many of them came from earlier functions of the program.
    lifted_before: usize,
    /// The place of the newest expression that had one.
    place: Place,
}

/// Lowers a program that passes Core's checker.
pub fn lower(program: &Program) -> Module {
    let scope = vec![None; program.variables.count()];
    let mut lowering =
        Lowering { program, scope, drafts: Vec::new(), lifted: Vec::new(), lifted_before: 0, place: Place::NONE };
    let mut functions = Vec::new();
    for source in &program.functions {
        lowering.place = source.place;
        lowering.lifted_before = lowering.lifted.len();
        let function = Function::new(source.name.clone(), source.returns.clone(), source.place);
        functions.push(lowering.function(function, &source.params, &source.body).0);
    }
    functions.append(&mut lowering.lifted);
    Module {
        fuses: false,
        functions,
        types: program.types.clone(),
        constructors: program.constructors.clone(),
        places: program.places.settled(),
        entry: program.entry.clone(),
    }
}

/// What the collector may do in place of a function of one value, if the body only selects a field of it.
fn selector(body: &Expr, program: &Program) -> Option<Selector> {
    let selection = Selection::of(body).filter(|selection| program.variables.rep(selection.result) != Rep::Float)?;
    Some(Selector { constructor: selection.con.0, field: selection.field as u32 })
}

/// The first place that an expression comes to after a few bindings, which have none of their own.
fn first_place(mut expr: &Expr) -> Place {
    for _ in 0..MOST_BINDINGS_AHEAD {
        expr = match expr {
            Expr::Let(.., body) | Expr::LetRec(_, body) | Expr::Free(_, body) | Expr::Lambda(_, body) => body,
            Expr::Receive(_, value, _) => value,
            _ => break,
        };
    }
    expr.place().unwrap_or(Place::NONE)
}

/// Whether the first thing that a function looks at is a temporary, which can then only be a parameter.
fn examines_param(function: &Function) -> bool {
    let entry = function.block(BlockId::ENTRY);
    entry
        .statements
        .first()
        .map_or(&entry.operands, |first| &first.operands)
        .first()
        .and_then(Operand::as_temp)
        .is_some()
}

impl Lowering<'_> {
    fn draft(&mut self) -> &mut Draft {
        let innermost = self.drafts.len() - 1;
        &mut self.drafts[innermost]
    }

    fn open(&mut self, function: Function) {
        self.drafts.push(Draft {
            function,
            current: BlockId::ENTRY,
            captures: Vec::new(),
            captured: FxHashMap::default(),
            prologue: Vec::new(),
            labels: FxHashMap::default(),
            arrivals: Vec::new(),
        });
    }

    fn close(&mut self) -> Draft {
        self.drafts.remove(self.drafts.len() - 1)
    }

    /// Fills a function, and gives it with the captures that come before its parameters.
    fn function(&mut self, function: Function, params: &[Var], body: &Expr) -> (Function, Vec<Binding>) {
        self.open(function);
        let params = self.declare(params);
        self.expression(body, &Goal::Return);
        let Draft { mut function, captures, prologue, .. } = self.close();
        let (captures, mut all_params): (Vec<_>, Vec<_>) = captures.into_iter().unzip();
        all_params.extend(params);
        function.selector = selector(body, self.program).filter(|_| all_params.len() == 1 && examines_param(&function));
        let entry = function.block_mut(BlockId::ENTRY);
        entry.params = all_params;
        entry.statements.splice(0..0, prologue);
        (function, captures)
    }

    /// Makes a new function of a nested expression, and gives it with the operands that it captures.
    fn lift(&mut self, params: &[Var], body: &Expr) -> (FunId, Vec<Operand>) {
        let place = self.place;
        let (function, captures) = self.function(Function::new("".into(), Returns::One(Rep::Any), place), params, body);
        self.place = place;
        let operands = captures.into_iter().map(|binding| {
            let operand = self.localize(binding);
            self.boxed(operand)
        });
        let operands = operands.collect();
        (self.add_lifted(function), operands)
    }

    /// Numbers a nested function, and names it after the program's function that it came from.
    fn add_lifted(&mut self, mut function: Function) -> FunId {
        function.name =
            format!("{}/{}", self.drafts[0].function.name, self.lifted.len() - self.lifted_before + 1).into();
        self.lifted.push(function);
        FunId((self.program.functions.len() + self.lifted.len() - 1) as u32)
    }

    /// The operand as a value.
    fn boxed(&mut self, operand: Operand) -> Operand {
        match self.rep(&operand) {
            Rep::Float => self.assign(Operation::Primitive(Primitive::BoxFloat), vec![operand], Rep::Evaluated),
            _ => operand,
        }
    }

    /// A binding as an operand of the innermost function, which captures it if need be.
    fn localize(&mut self, binding: Binding) -> Operand {
        let Some(outer) = binding.operand.as_temp().filter(|_| binding.depth + 1 < self.drafts.len()) else {
            return binding.operand;
        };
        let rep = self.drafts[binding.depth].function.reps[outer.index()];
        let Draft { function, captures, captured, prologue, .. } = self.draft();
        Operand::Temp(*captured.entry((binding.depth, outer)).or_insert_with(|| {
            let param = function.fresh(if rep == Rep::Float { Rep::Evaluated } else { rep });
            captures.push((binding, param));
            if rep != Rep::Float {
                return param;
            }
            let (raw, operation) = (function.fresh(Rep::Float), Operation::Primitive(Primitive::UnboxFloat));
            let operands = vec![Operand::Temp(param)];
            prologue.push(Statement { results: vec![raw], operation, operands, place: function.place });
            raw
        }))
    }

    fn bind(&mut self, var: Var, operand: Operand) {
        self.scope[var.0 as usize] = Some(Binding { depth: self.drafts.len() - 1, operand });
    }

    /// Gives each variable a new temporary of its representation.
    fn declare(&mut self, vars: &[Var]) -> Vec<Temp> {
        let declared = vars.iter().map(|&var| {
            let rep = self.program.variables.rep(var);
            let temp = self.draft().function.fresh(rep);
            self.bind(var, Operand::Temp(temp));
            temp
        });
        declared.collect()
    }

    fn atom(&mut self, atom: &Atom) -> Operand {
        match atom {
            Atom::Var(var) => {
                let binding = self.scope[var.0 as usize].clone().expect("Core's checker finds unbound variables");
                self.localize(binding)
            }
            Atom::Literal(literal) => Operand::Constant(Constant::Literal(literal.clone())),
            Atom::Con(constructor) => Operand::Constant(Constant::Con(*constructor)),
            Atom::Function(function) => Operand::Constant(Constant::Function(*function)),
        }
    }

    fn atoms(&mut self, atoms: &[Atom]) -> Vec<Operand> {
        atoms.iter().map(|atom| self.atom(atom)).collect()
    }

    /// The atoms as operands of these representations. One that Core knows to be evaluated may be a hole here.
    fn atoms_as(&mut self, atoms: &[Atom], reps: impl IntoIterator<Item = Rep>) -> Vec<Operand> {
        let coerced = atoms.iter().zip(reps).map(|(atom, rep)| {
            let operand = self.atom(atom);
            if rep == Rep::Evaluated { self.evaluated(operand, &OnUnbound::Rigid) } else { operand }
        });
        coerced.collect()
    }

    fn param_reps(&self, function: FunId) -> Vec<Rep> {
        self.program[function].params.iter().map(|&param| self.program.variables.rep(param)).collect()
    }

    fn rep(&mut self, operand: &Operand) -> Rep {
        self.draft().function.rep(operand)
    }

    fn evaluated(&mut self, operand: Operand, demand: &OnUnbound) -> Operand {
        match self.rep(&operand) {
            Rep::Any => self.assign(Operation::Eval(demand.clone()), vec![operand], demand.result()),
            _ => operand,
        }
    }

    fn note_place(&mut self, place: Place) {
        if place != Place::NONE {
            self.place = place;
        }
    }

    fn statement(&mut self, operation: Operation, operands: Vec<Operand>, reps: &[Rep]) -> Vec<Operand> {
        let (place, draft) = (self.place, self.draft());
        let results: Vec<Temp> = reps.iter().map(|&rep| draft.function.fresh(rep)).collect();
        let given = results.iter().copied().map(Operand::Temp).collect();
        draft.function.block_mut(draft.current).statements.push(Statement { results, operation, operands, place });
        given
    }

    fn assign(&mut self, operation: Operation, operands: Vec<Operand>, rep: Rep) -> Operand {
        self.statement(operation, operands, &[rep]).remove(0)
    }

    /// Ends the current block.
    fn exit(&mut self, exit: Exit, operands: Vec<Operand>) {
        let (place, draft) = (self.place, self.draft());
        let block = draft.function.block_mut(draft.current);
        block.exit = exit;
        block.operands = operands;
        block.place = place;
    }

    fn new_block(&mut self, params: Vec<Temp>) -> BlockId {
        self.draft().function.add_block(params)
    }

    fn go_on_in(&mut self, block: BlockId) {
        self.draft().current = block;
    }
}
