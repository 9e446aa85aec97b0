//! The shape of MIL.
//!
//! A temporary is defined once, by a statement or as a block's parameter, and is used only where that dominates.
//! Only [`Exit::Goto`] may lead to a block that has other predecessors.

mod dominators;
mod walk;

pub(crate) use dominators::Dominators;

use smallvec::{SmallVec, smallvec};
use std::rc::Rc;
use tadka_core::{ConId, Constructor, DataType, Entry, FunId, Literal, Place, Places, Primitive, Rep, Returns};
use tadka_format::Selector;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Temp(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct BlockId(pub u32);

impl Temp {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl BlockId {
    /// Its parameters are the function's.
    pub const ENTRY: BlockId = BlockId(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Constant {
    Literal(Literal),
    /// As a value, a constructor with no fields. As a pattern, any constructor.
    Con(ConId),
    Function(FunId),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operand {
    Temp(Temp),
    Constant(Constant),
}

impl Operand {
    pub fn as_temp(&self) -> Option<Temp> {
        match self {
            Operand::Temp(temp) => Some(*temp),
            Operand::Constant(_) => None,
        }
    }
}

/// What to do when an evaluation gives an unbound variable.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum OnUnbound {
    /// Take it as the result.
    Lax,
    /// Wait until it is bound.
    Rigid,
    /// Bind it to each pattern in turn.
    Flexible(Rc<[Constant]>),
}

impl OnUnbound {
    pub fn result(&self) -> Rep {
        if *self == OnUnbound::Lax { Rep::Any } else { Rep::Evaluated }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operation {
    Copy,
    Eval(OnUnbound),
    /// It has one result, or one for each field that the function gives.
    Call(FunId, OnUnbound),
    /// Applies the first operand to the others.
    Apply(OnUnbound),
    Construct(ConId),
    Closure(FunId),
    Thunk(FunId),
    /// The one thunk that the machine keeps for a function of no parameters.
    Cached(FunId),
    Free,
    /// A cell that stands for a recursive binding.
    Hole,
    /// Gives the hole in the first operand its value. It has no result.
    Fill,
    /// Gives the unentered thunk in the first operand its value. It has no result.
    Settle,
    /// The result of `field` is the field as it is.
    Primitive(Primitive),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Statement {
    pub results: Vec<Temp>,
    pub operation: Operation,
    pub operands: Vec<Operand>,
    pub place: Place,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Test {
    /// Whether the first operand is the second, which is an immediate constant.
    Is,
    /// Whether the operand is a thunk or a free variable.
    IsCell,
    /// A primitive that compares two numbers or characters.
    Compare(Primitive),
}

/// A test that runs no code, and gives what it finds to the parameters of a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Guard {
    /// Finds the value of an operand that needs no evaluation. It may miss that of a cell.
    Value,
    /// Finds the arguments of a closure of this function, if it has one for each parameter of the block.
    Closure(FunId),
    /// Finds the captures of an unentered thunk of this function. It may miss one.
    Thunk(FunId),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Exit {
    /// Gives the operand, which is evaluated first if it may be a thunk.
    Return,
    ReturnFields,
    TailCall(FunId),
    TailApply,
    /// The operands become the block's parameters.
    Goto(BlockId),
    /// The parameters of an arm are the fields of its constructor. With no default, the arms cover the type.
    Switch {
        arms: Vec<(ConId, BlockId)>,
        default: Option<BlockId>,
    },
    Test {
        test: Test,
        then: BlockId,
        otherwise: BlockId,
    },
    Guard {
        guard: Guard,
        then: BlockId,
        otherwise: BlockId,
    },
    Choice {
        left: BlockId,
        right: BlockId,
    },
    Fail,
}

impl Exit {
    /// The blocks that can come next. The first is the one that is best placed straight after.
    pub fn successors(&self) -> SmallVec<[BlockId; 4]> {
        match self {
            Exit::Goto(target) => smallvec![*target],
            Exit::Switch { arms, default } => arms.iter().map(|&(_, arm)| arm).chain(*default).collect(),
            Exit::Test { then, otherwise, .. } | Exit::Guard { then, otherwise, .. } => smallvec![*then, *otherwise],
            Exit::Choice { left, right } => smallvec![*right, *left],
            _ => SmallVec::new(),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Block {
    pub params: Vec<Temp>,
    pub statements: Vec<Statement>,
    pub exit: Exit,
    /// The operands and the place of the exit.
    pub operands: Vec<Operand>,
    pub place: Place,
}

#[derive(Clone, Debug)]
pub(crate) struct Function {
    pub name: Rc<str>,
    pub returns: Returns,
    pub blocks: Vec<Block>,
    /// The representation of each temporary.
    pub reps: Vec<Rep>,
    pub selector: Option<Selector>,
    pub place: Place,
}

impl Function {
    /// A function with an entry block that fails.
    pub fn new(name: Rc<str>, returns: Returns, place: Place) -> Function {
        let mut function = Function { name, returns, blocks: Vec::new(), reps: Vec::new(), selector: None, place };
        function.add_block(Vec::new());
        function
    }

    pub fn fresh(&mut self, rep: Rep) -> Temp {
        self.reps.push(rep);
        Temp(self.reps.len() as u32 - 1)
    }

    /// A new block, which fails until it is given another exit.
    pub fn add_block(&mut self, params: Vec<Temp>) -> BlockId {
        self.blocks.push(Block {
            params,
            statements: Vec::new(),
            exit: Exit::Fail,
            operands: Vec::new(),
            place: self.place,
        });
        BlockId(self.blocks.len() as u32 - 1)
    }

    pub fn block(&self, block: BlockId) -> &Block {
        &self.blocks[block.index()]
    }

    pub fn block_mut(&mut self, block: BlockId) -> &mut Block {
        &mut self.blocks[block.index()]
    }

    pub fn params(&self) -> &[Temp] {
        &self.block(BlockId::ENTRY).params
    }

    pub fn rep(&self, operand: &Operand) -> Rep {
        match operand {
            Operand::Temp(temp) => self.reps[temp.index()],
            Operand::Constant(Constant::Literal(Literal::RawFloat(_))) => Rep::Float,
            Operand::Constant(_) => Rep::Evaluated,
        }
    }

    /// The reachable blocks, each before its successors but for the heads of loops.
    pub fn order(&self) -> Vec<BlockId> {
        let (mut seen, mut order) = (vec![false; self.blocks.len()], Vec::new());
        let mut path = vec![(BlockId::ENTRY, self.block(BlockId::ENTRY).exit.successors())];
        seen[0] = true;
        while let Some((block, successors)) = path.last_mut() {
            match successors.pop() {
                Some(next) if std::mem::replace(&mut seen[next.index()], true) => {}
                Some(next) => path.push((next, self.block(next).exit.successors())),
                None => {
                    order.push(*block);
                    path.pop();
                }
            }
        }
        order.reverse();
        order
    }
}

/// A whole program in MIL.
#[derive(Clone, Debug)]
pub struct Module {
    pub(crate) functions: Vec<Function>,
    pub(crate) types: Vec<DataType>,
    pub(crate) constructors: Vec<Constructor>,
    pub(crate) places: Places,
    pub(crate) entry: Entry,
    /// Whether its bytecode is to have fused instructions.
    pub(crate) fuses: bool,
}

impl Module {
    pub(crate) fn function(&self, function: FunId) -> &Function {
        &self.functions[function.0 as usize]
    }

    pub(crate) fn constructor(&self, constructor: ConId) -> &Constructor {
        &self.constructors[constructor.0 as usize]
    }
}
