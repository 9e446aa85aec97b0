//! What each function mentions and which forms it has, so that a pass need not walk a body to find that out.

use crate::graph::{CallGraph, reachable};
use crate::{Atom, ConId, Effect, Expr, FunId, Function, Pattern, Primitive, Program, Selection};
use std::ops::Index;
use std::rc::Rc;

/// Names one body of one function. No other body ever has the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Revision(u32);

#[derive(Debug, Default, PartialEq)]
pub struct Outline {
    pub size: usize,
    /// The other functions that it mentions, once for each mention.
    pub mentions: Vec<FunId>,
    pub mentions_itself: bool,
    /// The functions that it calls, perhaps itself too.
    pub calls: Vec<FunId>,
    /// The constructors whose fields it names, each once.
    pub matched: Vec<ConId>,
    /// The constructors with fields that it builds, each once.
    pub built: Vec<ConId>,
    /// Its primitives, each once, but for the cheap ones.
    pub primitives: Vec<Primitive>,
    pub has_choice: bool,
    pub has_free: bool,
    pub has_lambda: bool,
    pub has_letrec: bool,
    pub has_join: bool,
    /// Whether it makes a function value.
    pub has_closure: bool,
    /// Whether it may build a constructor or box a float that it has already.
    pub may_rebuild: bool,
    /// Whether it has a thunk that only selects a field.
    pub has_selector: bool,
}

impl Outline {
    pub fn new(id: FunId, function: &Function) -> Outline {
        let mut outline = Outline::default();
        function.body.walk(&mut |expr| outline.add(id, expr));
        outline.matched.sort_unstable();
        outline.matched.dedup();
        let constructions = outline.built.len();
        outline.built.sort_unstable();
        outline.built.dedup();
        outline.may_rebuild |= outline.built.len() < constructions
            || outline.built.iter().any(|con| outline.matched.binary_search(con).is_ok());
        outline
    }

    fn add(&mut self, own: FunId, expr: &Expr) {
        self.size += 1;
        match expr {
            Expr::Call(callee, ..) => {
                self.calls.push(*callee);
                self.mention(own, *callee);
            }
            Expr::Partial(callee, ..) => {
                self.has_closure = true;
                self.mention(own, *callee);
            }
            Expr::Con(con, _) => self.built.push(*con),
            Expr::Primitive(Primitive::BoxFloat, ..) => self.may_rebuild = true,
            Expr::Let(_, value, _) => self.has_selector |= Selection::of(value).is_some(),
            Expr::Primitive(primitive, ..) if primitive.effect() != Effect::Cheap && !self.has(*primitive) => {
                self.primitives.push(*primitive);
            }
            Expr::Case(case) => self.matched.extend(case.alts.iter().filter_map(|alt| match &alt.pattern {
                Pattern::Con(con, fields) if !fields.is_empty() => Some(*con),
                _ => None,
            })),
            Expr::Lambda(..) => (self.has_lambda, self.has_closure) = (true, true),
            Expr::Choice(..) => self.has_choice = true,
            Expr::Free(..) => self.has_free = true,
            Expr::LetRec(..) => self.has_letrec = true,
            Expr::Join(_) => self.has_join = true,
            _ => {}
        }
        expr.for_each_atom(|atom| {
            if let Atom::Function(callee) = atom {
                self.has_closure = true;
                self.mention(own, *callee);
            }
        });
    }

    fn mention(&mut self, own: FunId, callee: FunId) {
        if callee == own { self.mentions_itself = true } else { self.mentions.push(callee) }
    }

    pub fn has(&self, primitive: Primitive) -> bool {
        self.primitives.contains(&primitive)
    }
}

/// The outline of each function of a program. Whoever changes a function must [`Outlines::update`] it.
#[derive(Default)]
pub struct Outlines {
    rows: Vec<(Outline, Revision)>,
    newest: Revision,
    graph: Option<Rc<CallGraph>>,
}

impl Outlines {
    /// Takes in the functions that have been added.
    pub fn extend(&mut self, program: &Program) {
        for id in program.function_ids().skip(self.rows.len()) {
            self.newest.0 += 1;
            self.rows.push((Outline::new(id, &program[id]), self.newest));
            self.graph = None;
        }
    }

    /// Takes in a change of a function, and gives its old outline.
    pub fn update(&mut self, program: &Program, id: FunId) -> Outline {
        self.extend(program);
        self.newest.0 += 1;
        let (old, _) = std::mem::replace(&mut self.rows[id.index()], (Outline::new(id, &program[id]), self.newest));
        if old.mentions != self[id].mentions || old.mentions_itself != self[id].mentions_itself {
            self.graph = None;
        }
        old
    }

    /// Follows the functions to their new numbers, which keep their order. One with no number is gone.
    pub fn renumber(&mut self, numbers: &[Option<FunId>]) {
        let mut old_numbers = numbers.iter();
        self.rows.retain(|_| old_numbers.next().is_some_and(Option::is_some));
        for (outline, _) in &mut self.rows {
            for mention in outline.mentions.iter_mut().chain(&mut outline.calls) {
                *mention = numbers[mention.index()].unwrap_or(*mention);
            }
        }
        self.graph = None;
    }

    pub fn revision(&self, id: FunId) -> Revision {
        self.rows[id.index()].1
    }

    pub fn iter(&self) -> impl Iterator<Item = (FunId, &Outline)> {
        (0..).map(FunId).zip(self.rows.iter().map(|(outline, _)| outline))
    }

    /// Whether any function has this primitive, which must not be a cheap one.
    pub fn any_has(&self, primitive: Primitive) -> bool {
        self.iter().any(|(_, outline)| outline.has(primitive))
    }

    /// Which functions are wanted, or can reach one that is.
    pub fn reaching(&self, is_wanted: impl Fn(&Outline) -> bool) -> Vec<bool> {
        let (mut wanted, mut edges) = (Vec::new(), Vec::new());
        for (function, outline) in self.iter() {
            edges.extend(outline.mentions.iter().map(|callee| (callee.index(), function.index())));
            wanted.extend(is_wanted(outline).then_some(function.index()));
        }
        reachable(self.rows.len(), edges, wanted)
    }

    pub fn graph(&mut self) -> Rc<CallGraph> {
        let mentions = self.rows.iter().zip(0..).map(|((outline, _), own)| {
            outline.mentions.iter().copied().chain(outline.mentions_itself.then_some(FunId(own)))
        });
        self.graph.get_or_insert_with(|| Rc::new(CallGraph::new(mentions))).clone()
    }
}

impl Index<FunId> for Outlines {
    type Output = Outline;
    fn index(&self, id: FunId) -> &Outline {
        &self.rows[id.index()].0
    }
}
