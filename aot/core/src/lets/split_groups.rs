//! Splits each recursive `let` into the smallest groups that mention each other.

use crate::engine::{Engine, Pass, Rule};
use crate::graph::components;
use crate::{Expr, Var};
use rustc_hash::FxHashMap;

/// Before: `letrec x = S(y); y = e in body`
/// After:  `let y = e in let x = S(y) in body`, without the bindings that `body` cannot reach
const SPLIT: Rule = Rule(Pass::FloatLocal, "split-letrec");

/// A recursive `let` that is being walked. The last row of `edges` is for its body.
struct Group {
    walking: usize,
    edges: Vec<Vec<usize>>,
}

struct Splitter<'e> {
    engine: &'e mut Engine,
    groups: Vec<Group>,
    members: FxHashMap<Var, (usize, usize)>,
}

pub fn split_groups(expr: &mut Expr, engine: &mut Engine) {
    Splitter { engine, groups: Vec::new(), members: FxHashMap::default() }.expr(expr);
}

impl Splitter<'_> {
    fn expr(&mut self, expr: &mut Expr) {
        let Expr::LetRec(bindings, body) = expr else {
            expr.for_each_atom(|atom| {
                if let Some(&(depth, member)) = atom.var().and_then(|var| self.members.get(&var)) {
                    let group = &mut self.groups[depth];
                    group.edges[group.walking].push(member);
                }
            });
            expr.for_each_child_mut(|child| self.expr(child));
            return;
        };
        let (depth, count) = (self.groups.len(), bindings.len());
        self.members.extend(bindings.iter().enumerate().map(|(member, (var, _))| (*var, (depth, member))));
        self.groups.push(Group { walking: 0, edges: vec![Vec::new(); count + 1] });
        for (member, part) in bindings.iter_mut().map(|(_, value)| value).chain([&mut **body]).enumerate() {
            self.groups[depth].walking = member;
            self.expr(part);
        }
        let edges = self.groups.remove(depth).edges;
        let groups = components(&edges);
        let is_cycle = |members: &[usize]| members.len() > 1 || edges[members[0]].contains(&members[0]);
        let is_minimal = matches!(&groups[..], [only, _] if is_cycle(only) && !edges[count].is_empty());
        if is_minimal || !self.engine.fire(SPLIT) {
            return;
        }
        let mut is_needed = vec![false; count + 1];
        is_needed[count] = true;
        let mut rows: Vec<_> = bindings.drain(..).map(Some).collect();
        let mut result = body.take();
        for members in groups.iter().rev() {
            if !members.iter().any(|&member| is_needed[member]) {
                continue;
            }
            members.iter().flat_map(|&member| &edges[member]).for_each(|&needed| is_needed[needed] = true);
            let mut group: Vec<_> = members.iter().filter_map(|&member| rows.get_mut(member)?.take()).collect();
            if is_cycle(members) {
                result = Expr::LetRec(group, Box::new(result));
            } else if let Some((var, value)) = group.pop() {
                result = Expr::Let(var, Box::new(value), Box::new(result));
            }
        }
        *expr = result;
    }
}
