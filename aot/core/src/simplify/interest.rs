//! Which parameters are worth a copy of the function when their argument is a known function.

use crate::graph::{CallGraph, reachable};
use crate::{Atom, Expr, FunId, Primitive, Program, Var};
use rustc_hash::FxHashMap;

/// One bit for each parameter.
#[derive(Clone, Copy, Default, Hash)]
pub struct Interest {
    /// Those that get applied sooner or later, and do not grow.
    applied: u32,
    /// Those that recursive calls build upon. A copy for one of them would only ask for the next copy.
    growing: u32,
}

const WIDTH: usize = u32::BITS as usize;

fn has_bit(bits: u32, index: usize) -> bool {
    index < WIDTH && bits >> index & 1 == 1
}

fn bits(flags: impl Iterator<Item = bool>) -> u32 {
    flags.take(WIDTH).enumerate().map(|(index, flag)| u32::from(flag) << index).sum()
}

impl Interest {
    pub fn has(self, index: usize) -> bool {
        has_bit(self.applied, index)
    }

    /// What a copy knows from the start, given the original and the position of each of its parameters. It cannot
    /// find that out itself, since its recursive calls still lead to the original.
    pub fn inherited(origins: impl Iterator<Item = (Interest, usize)>) -> Interest {
        Interest { applied: 0, growing: bits(origins.map(|(origin, index)| has_bit(origin.growing, index))) }
    }
}

/// The interest of each of `functions`, given what is known so far of them and of the others.
pub fn find(
    program: &Program,
    graph: &CallGraph,
    functions: &[FunId],
    known: impl Fn(FunId) -> Interest,
) -> Vec<Interest> {
    let first_node: FxHashMap<FunId, usize> =
        functions.iter().enumerate().map(|(row, &function)| (function, row * WIDTH)).collect();
    let (mut edges, mut applied) = (Vec::new(), Vec::new());
    let grew = |&function: &FunId| {
        let growing = known(function).growing;
        (0..WIDTH).map(move |index| has_bit(growing, index))
    };
    let mut grows: Vec<bool> = functions.iter().flat_map(grew).collect();
    for &function in functions {
        let mut nodes: FxHashMap<Var, usize> =
            program[function].params.iter().copied().take(WIDTH).zip(first_node[&function]..).collect();
        program[function].body.walk(&mut |expr| {
            let node = |atom: &Atom| nodes.get(&atom.var()?).copied();
            match expr {
                Expr::Apply(head, ..) => applied.extend(node(head)),
                Expr::Call(callee, arguments, _) | Expr::Partial(callee, arguments, _) => {
                    for (index, argument) in arguments.iter().enumerate().take(WIDTH) {
                        match (first_node.get(callee), node(argument)) {
                            (Some(first), Some(node)) => edges.push((first + index, node)),
                            (Some(first), None) => {
                                grows[first + index] |= argument.var().is_some()
                                    && graph.is_recursive(function, *callee)
                                    && (*callee == function || matches!(expr, Expr::Call(..)));
                            }
                            (None, node) => applied.extend(node.filter(|_| known(*callee).has(index))),
                        }
                    }
                }
                Expr::Case(case) => {
                    let same = match &case.scrutinee {
                        Expr::Atom(atom) => node(atom),
                        Expr::Primitive(Primitive::Adopt, operands, _) => node(&operands[0]),
                        _ => None,
                    };
                    nodes.extend(same.map(|node| (case.binder, node)));
                }
                _ => {}
            }
        });
    }
    edges.retain(|&(from, _)| !grows[from]);
    let is_applied = reachable(grows.len(), edges, applied);
    let interest = |(is_applied, grows): (&[bool], &[bool])| {
        let growing = bits(grows.iter().copied());
        Interest { applied: bits(is_applied.iter().copied()) & !growing, growing }
    };
    is_applied.chunks(WIDTH).zip(grows.chunks(WIDTH)).map(interest).collect()
}
