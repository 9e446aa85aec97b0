//! Which parameters are worth a copy of the function when their argument is a known function.

use crate::graph::{CallGraph, reachable};
use crate::{Atom, Expr, FunId, Program, Var};
use rustc_hash::FxHashMap;

/// The parameters that get applied sooner or later, and that recursive calls do not build upon.
#[derive(Clone, Copy, Default)]
pub struct Interest(u32);

const WIDTH: usize = u32::BITS as usize;

impl Interest {
    pub fn has(self, index: usize) -> bool {
        index < WIDTH && self.0 >> index & 1 == 1
    }
}

/// The interest of each of `functions`, given that of the others.
pub fn find(
    program: &Program,
    graph: &CallGraph,
    functions: &[FunId],
    known: impl Fn(FunId) -> Interest,
) -> Vec<Interest> {
    let first_node: FxHashMap<FunId, usize> =
        functions.iter().enumerate().map(|(row, &function)| (function, row * WIDTH)).collect();
    let (mut edges, mut applied) = (Vec::new(), Vec::new());
    let mut grows = vec![false; functions.len() * WIDTH];
    for &function in functions {
        let mut nodes: FxHashMap<Var, usize> =
            program[function].params.iter().copied().take(WIDTH).zip(first_node[&function]..).collect();
        program[function].body.walk(&mut |expr| {
            let node = |atom: &Atom| nodes.get(&atom.var()?).copied();
            match expr {
                Expr::Apply(head, ..) => applied.extend(node(head)),
                Expr::Call(callee, arguments, _) | Expr::Partial(callee, arguments) => {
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
                    if let Expr::Atom(atom) = &case.scrutinee {
                        nodes.extend(node(atom).map(|node| (case.binder, node)));
                    }
                }
                _ => {}
            }
        });
    }
    edges.retain(|&(from, _)| !grows[from]);
    let is_applied = reachable(grows.len(), edges, applied);
    let bit = |node: usize| u32::from(is_applied[node] && !grows[node]) << (node % WIDTH);
    (0..functions.len()).map(|row| Interest((row * WIDTH..(row + 1) * WIDTH).map(bit).sum())).collect()
}
