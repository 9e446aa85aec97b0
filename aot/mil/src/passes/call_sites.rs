//! Gives each use of a library function that can go wrong a copy of its own, so that a message can tell which use it was.
//!
//! A call that waits has a frame, which shows its place. A tail call, a thunk and a closure leave nothing behind: when `!!`
//! fails for `fourth xs = xs !! 3`, `fourth` is no longer on the stack. But if only one instruction of the program leads to this
//! copy of `!!`, the machine can find it afterwards. The copies run the same instructions as the original would.

use super::merge::shake;
use crate::ir::{Block, Constant, Exit, Function, Module, OnUnbound, Operand, Operation};
use rustc_hash::{FxHashMap, FxHashSet};
use tadka_core::{Effect, FunId, Place, Places};
use tadka_format::Access;

/// The most statements that are copied for one use.
const LARGEST_COPY: usize = 160;
/// All copies together may have this many statements, and a share of the program's.
const LEAST_BUDGET: usize = 1000;
const SHARE: usize = 16;

/// What can go wrong in library code. The copies for the greater risks are made first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Risk {
    None,
    /// It uses a handle that is open already.
    Slight,
    /// It makes a choice, or waits for a variable.
    Logic,
    /// It fails, or raises an error.
    Error,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Way {
    /// A call that waits, or the use of a cached constant.
    Call,
    TailCall,
    /// A thunk or a closure.
    Object,
}

fn for_each_mention(block: &mut Block, mut visit: impl FnMut(&mut FunId, Way, Place)) {
    let mut constants = Vec::new();
    for statement in &mut block.statements {
        match &mut statement.operation {
            Operation::Call(callee, _) | Operation::Cached(callee) => visit(callee, Way::Call, statement.place),
            Operation::Thunk(callee) | Operation::Closure(callee) => visit(callee, Way::Object, statement.place),
            _ => {}
        }
        constants.push((&mut statement.operands, statement.place));
    }
    if let Exit::TailCall(callee) = &mut block.exit {
        visit(callee, Way::TailCall, block.place);
    }
    for (operands, place) in constants.into_iter().chain([(&mut block.operands, block.place)]) {
        for operand in operands {
            if let Operand::Constant(Constant::Function(callee)) = operand {
                visit(callee, Way::Object, place);
            }
        }
    }
}

/// Whether nothing in a place says where in the user's code it is.
fn is_anonymous(place: Place, places: &Places) -> bool {
    places.own_part(place) == Place::NONE
}

fn own_risk(function: &Function, places: &Places, has_variables: bool) -> Risk {
    let of_operation = |operation: &Operation| match operation {
        Operation::Primitive(primitive) if primitive.access() == Access::Harmless => Risk::Slight,
        Operation::Primitive(primitive) => match primitive.effect() {
            Effect::Raises | Effect::Throws | Effect::Holds | Effect::Io | Effect::Mutates => Risk::Error,
            Effect::Constrains => Risk::Error,
            _ => Risk::None,
        },
        Operation::Eval(OnUnbound::Rigid) if has_variables => Risk::Logic,
        _ => Risk::None,
    };
    let of_exit = |exit: &Exit| match exit {
        Exit::Fail => Risk::Error,
        Exit::Choice { .. } => Risk::Logic,
        _ => Risk::None,
    };
    let statements = function.statements().map(|statement| (of_operation(&statement.operation), statement.place));
    let exits = function.blocks.iter().map(|block| (of_exit(&block.exit), block.place));
    let risks = statements.chain(exits).filter(|&(_, place)| is_anonymous(place, places));
    risks.map(|(risk, _)| risk).max().unwrap_or(Risk::None)
}

/// A place of the user's that leads to a function and leaves no frame.
type Use = (FunId, Place);

struct Survey {
    /// For each function, the greatest risk that it or its anonymous mentions have.
    risks: Vec<Risk>,
    /// For each function, those that it leads to anonymously and with no frame left.
    onward: Vec<Vec<FunId>>,
    /// How many mentions each function has in other functions.
    mentions: Vec<usize>,
    /// The functions that a guard looks for. Their objects must stay theirs.
    tested: FxHashSet<FunId>,
    uses: Vec<Use>,
}

impl Survey {
    fn new(Module { functions, places, .. }: &mut Module) -> Survey {
        let has_variables = functions.iter().flat_map(Function::statements).any(|it| it.operation == Operation::Free);
        let blocks = functions.iter().flat_map(|function| &function.blocks);
        let mut survey = Survey {
            risks: functions.iter().map(|function| own_risk(function, places, has_variables)).collect(),
            onward: vec![Vec::new(); functions.len()],
            mentions: vec![0; functions.len()],
            tested: blocks.filter_map(|block| block.exit.tested_function()).collect(),
            uses: Vec::new(),
        };
        let mut callers = vec![Vec::new(); functions.len()];
        for (index, function) in functions.iter_mut().enumerate() {
            for block in &mut function.blocks {
                for_each_mention(block, |&mut callee, way, place| {
                    if callee.0 as usize == index {
                        return;
                    }
                    survey.mentions[callee.0 as usize] += 1;
                    let may_move = survey.may_move(callee, way);
                    if is_anonymous(place, places) {
                        callers[callee.0 as usize].push(index);
                        survey.onward[index].extend(may_move.then_some(callee));
                    } else if may_move {
                        survey.uses.push((callee, place));
                    }
                });
            }
        }
        let mut pending = Vec::from_iter(0..functions.len());
        while let Some(callee) = pending.pop() {
            for &caller in &callers[callee] {
                if survey.risks[caller] < survey.risks[callee] {
                    survey.risks[caller] = survey.risks[callee];
                    pending.push(caller);
                }
            }
        }
        survey
    }

    fn may_move(&self, callee: FunId, way: Way) -> bool {
        way == Way::TailCall || (way == Way::Object && !self.tested.contains(&callee))
    }

    fn risk(&self, function: FunId) -> Risk {
        self.risks.get(function.0 as usize).copied().unwrap_or(Risk::None)
    }

    /// The risky functions that one leads to with no frame left, nearest first and as many as may be copied, with their size.
    fn family(&self, start: FunId, module: &Module) -> (Vec<FunId>, usize) {
        let (mut family, mut size, mut kept) = (vec![start], 0, 0);
        while let Some(&member) = family.get(kept).filter(|&&next| size + module.function(next).size() <= LARGEST_COPY)
        {
            (size, kept) = (size + module.function(member).size(), kept + 1);
            for &next in &self.onward[member.0 as usize] {
                if self.risk(next) == self.risk(start) && !family.contains(&next) {
                    family.push(next);
                }
            }
        }
        family.truncate(kept);
        (family, size)
    }
}

/// It changes neither the answers nor the instructions that run.
pub fn separate_call_sites(module: &mut Module) {
    let survey = Survey::new(module);
    let mut families = FxHashMap::default();
    let mut uses = Vec::from_iter(survey.uses.iter().copied().filter(|&(callee, _)| survey.risk(callee) > Risk::None));
    for &(callee, _) in &uses {
        families.entry(callee).or_insert_with(|| survey.family(callee, module));
    }
    families.retain(|_, (family, _)| family.iter().any(|member| survey.mentions[member.0 as usize] > 1));
    uses.retain(|(callee, _)| families.contains_key(callee));
    uses.sort_by_key(|&(callee, place)| (std::cmp::Reverse(survey.risk(callee)), families[&callee].1, callee, place));
    uses.dedup();

    let mut budget = LEAST_BUDGET + module.functions.iter().map(Function::size).sum::<usize>() / SHARE;
    let mut copies: FxHashMap<Use, FunId> = FxHashMap::default();
    for (callee, place) in uses {
        let (family, size) = &families[&callee];
        if let Some(left) = budget.checked_sub(*size) {
            budget = left;
            copies.insert((callee, place), copy_family(module, family, &survey));
        }
    }
    if copies.is_empty() {
        return;
    }
    for block in module.functions.iter_mut().flat_map(|function| &mut function.blocks) {
        for_each_mention(block, |callee, way, place| {
            if let Some(&copy) = copies.get(&(*callee, place)).filter(|_| survey.may_move(*callee, way)) {
                *callee = copy;
            }
        });
    }
    shake(module);
}

/// Adds copies that lead to each other as the originals do, and gives the first.
fn copy_family(module: &mut Module, family: &[FunId], survey: &Survey) -> FunId {
    let first = module.functions.len();
    for &member in family {
        let mut copy = module.function(member).clone();
        for block in &mut copy.blocks {
            for_each_mention(block, |callee, way, _| {
                if let Some(position) = family.iter().position(|member| member == callee)
                    && survey.may_move(*callee, way)
                {
                    *callee = FunId((first + position) as u32);
                }
            });
        }
        module.functions.push(copy);
    }
    FunId(first as u32)
}
