//! Finds out whether a program can look at its own tree of choices.

use crate::engine::Pass;
use crate::workspace::Workspace;

/// The mode of an inner search that stops at each choice.
const TREE_SEARCH: &str = "Prelude.treeSearch";

/// A `SearchTree` has a node for each choice, even for one whose branch is sure to fail. A compiled unification can
/// find a clash before it has made all the choices of a normal form.
pub fn keep_shape(work: &mut Workspace) {
    if work.program.functions.iter().any(|function| &*function.name == TREE_SEARCH) {
        work.engine.disable(Pass::Prune);
        work.engine.disable(Pass::Unify);
    }
}
