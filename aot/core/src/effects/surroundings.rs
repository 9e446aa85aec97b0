//! Finds the surroundings of each call in one function, given those of the function.
//!
//! # Note [What surrounds a call]
//! A call has two surroundings: those in which it runs, and those in which the parts of its result are used later. A thunk
//! runs wherever its variable is used. So the facts flow forwards along the code, from a choice to all that follows it, and
//! backwards along the data, from each use of a variable to the code that gives its value.
//!
//! An operand gets what the callee and the *other* operands may do to it. What a value does to its own parts is added by the
//! code that makes it. So `print (if c then 0 ? 1 else work n)` leaves `work` quiet.

use super::{Effects, Flags, ValueEffects};
use crate::graph::Successors;
use crate::{Atom, Case, Effect, Expr, FunId, Label, Primitive, Program, Rep, Returns, Surroundings, Var};
use rustc_hash::FxHashMap;

/// The surroundings of a call.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Site {
    /// It has [`Surroundings::LOGICAL`] if the callee or an argument does.
    pub now: Surroundings,
    pub later: Surroundings,
}

impl Site {
    pub const QUIET: Site = Site { now: Surroundings::QUIET, later: Surroundings::QUIET };

    pub fn all(self) -> Surroundings {
        self.now | self.later
    }
}

pub struct Findings {
    /// Those of all the function's own code.
    pub own: Surroundings,
    /// One for each mention of a function, in the order of [`Expr::for_each_function`].
    pub mentions: Vec<(FunId, Site)>,
}

type Node = usize;

/// The node that stands for a result whose parts nothing uses.
const UNUSED: Node = 0;

/// The nodes of an expression's two surroundings.
#[derive(Clone, Copy)]
struct Around {
    now: Node,
    later: Node,
}

struct Mention {
    callee: FunId,
    around: Around,
    is_logical: bool,
}

struct Flow<'f> {
    program: &'f Program,
    effects: &'f Effects,
    makes_logic: &'f [bool],
    /// The effects that the function's surroundings do not rule out.
    possible: Flags,
    facts: Vec<Surroundings>,
    /// Whether each node is a point in time, and not a value. Only a value can be for logical code.
    is_moment: Vec<bool>,
    edges: Vec<(Node, Node)>,
    vars: FxHashMap<Var, Node>,
    labels: FxHashMap<Label, (Node, &'f [Var])>,
    mentions: Vec<Mention>,
}

/// `makes_logic` tells of each function whether it can reach a choice or a free variable with no help from its arguments.
pub fn find_sites(program: &Program, effects: &Effects, makes_logic: &[bool], function: FunId, site: Site) -> Findings {
    let is_logical = site.all().has(Surroundings::LOGICAL);
    let mut flow = Flow {
        program,
        effects,
        makes_logic,
        possible: effects.possible().without(if is_logical { Flags::NONE } else { Flags::LOGICAL }),
        facts: vec![Surroundings::QUIET],
        is_moment: vec![false],
        edges: Vec::new(),
        vars: FxHashMap::default(),
        labels: FxHashMap::default(),
        mentions: Vec::new(),
    };
    let around = Around { now: flow.moment(site.now.without(Surroundings::LOGICAL)), later: flow.value(site.later) };
    flow.expr(&program[function].body, around);
    flow.spread();
    let site_of = |&Mention { callee, around, is_logical }: &Mention| {
        let logical = if is_logical { Surroundings::LOGICAL } else { Surroundings::QUIET };
        (callee, Site { now: flow.facts[around.now] | logical, later: flow.facts[around.later] })
    };
    Findings {
        own: flow.facts.iter().fold(site.all(), |all, &fact| all | fact),
        mentions: flow.mentions.iter().map(site_of).collect(),
    }
}

/// What a primitive may do to its operands, if it looks beyond their outermost constructors or keeps them.
fn reach_of(primitive: Primitive) -> Option<Flags> {
    match primitive.effect() {
        Effect::Cheap | Effect::Pure | Effect::Raises | Effect::Throws | Effect::Io => None,
        Effect::Scans | Effect::Mutates | Effect::ReadsReference | Effect::ReadsGlobal => None,
        Effect::Holds => Some(Flags::NONE),
        Effect::Inspects | Effect::Evaluates | Effect::Selects | Effect::Unifies | Effect::Logic => Some(Flags::NONE),
        Effect::Catches => Some(Flags::HANDLES),
        Effect::Keeps => Some(Flags::KEEPS),
        Effect::Imports | Effect::Builds | Effect::Constrains | Effect::Searches => Some(Flags::ALL),
    }
}

impl<'f> Flow<'f> {
    fn node(&mut self, fact: Surroundings, is_moment: bool) -> Node {
        self.facts.push(fact);
        self.is_moment.push(is_moment);
        self.facts.len() - 1
    }

    fn moment(&mut self, fact: Surroundings) -> Node {
        self.node(fact, true)
    }

    fn value(&mut self, fact: Surroundings) -> Node {
        self.node(fact, false)
    }

    /// A moment that has all the facts of another node.
    fn following(&mut self, earlier: Node, fact: Surroundings) -> Node {
        let moment = self.moment(fact);
        self.edges.push((earlier, moment));
        moment
    }

    fn bind(&mut self, var: Var) -> Node {
        let node = self.value(Surroundings::QUIET);
        self.vars.insert(var, node);
        node
    }

    fn spread(&mut self) {
        let successors = Successors::new(self.facts.len(), self.edges.drain(..));
        let mut pending: Vec<Node> = (0..self.facts.len()).collect();
        while let Some(node) = pending.pop() {
            for next in successors.of(node) {
                let blocked = if self.is_moment[next] { Surroundings::LOGICAL } else { Surroundings::QUIET };
                let joined = self.facts[next] | self.facts[node].without(blocked);
                if std::mem::replace(&mut self.facts[next], joined) != joined {
                    pending.push(next);
                }
            }
        }
    }

    /// All that a function may do with no help from its arguments.
    fn own_flags(&self, function: FunId) -> Flags {
        let flags = self.effects.summary(function).effects.all().own() & self.possible;
        if self.makes_logic[function.index()] { flags | Flags::LOGICAL } else { flags.without(Flags::LOGICAL) }
    }

    fn flags(&self, atom: &Atom) -> Flags {
        match atom {
            Atom::Var(var) => self.effects.held(*var).all() & self.possible,
            Atom::Function(function) => self.own_flags(*function),
            Atom::Literal(_) | Atom::Con(_) => Flags::NONE,
        }
    }

    fn all_flags(&self, atoms: &[Atom]) -> Flags {
        atoms.iter().fold(Flags::NONE, |flags, atom| flags | self.flags(atom))
    }

    /// Gives the node of a function value, which may be applied many times.
    fn closure(&mut self, function: FunId, flags: Flags) -> Node {
        let node = self.value(self.effects.surroundings_from(flags));
        self.mentions.push(Mention { callee: function, around: Around { now: node, later: node }, is_logical: false });
        node
    }

    /// A parameter has no node: its caller has allowed for all that may happen to it here.
    fn operand(&mut self, atom: &Atom, around: Around, others: Flags) {
        let node = match atom {
            Atom::Var(var) => self.vars.get(var).copied(),
            Atom::Function(function) => Some(self.closure(*function, self.own_flags(*function))),
            Atom::Literal(_) | Atom::Con(_) => None,
        };
        if let Some(node) = node {
            self.facts[node] |= self.effects.surroundings_from(others);
            self.edges.extend([(around.now, node), (around.later, node)]);
        }
    }

    /// Operands that meet each other in code with the effects `own`.
    fn operands<'a>(
        &mut self,
        atoms: impl Iterator<Item = &'a Atom> + Clone,
        own: Flags,
        around: impl Fn(usize) -> Around,
    ) {
        let (mut of_one, mut of_several) = (Flags::NONE, own);
        for flags in atoms.clone().map(|atom| self.flags(atom)) {
            of_several |= of_one & flags;
            of_one |= flags;
        }
        for (index, atom) in atoms.enumerate() {
            self.operand(atom, around(index), of_several | of_one.without(self.flags(atom)));
        }
    }

    fn call(&mut self, callee: FunId, arguments: &[Atom], around: Around) {
        let (own, result) = (self.own_flags(callee), self.effects.summary(callee).effects.deep);
        let keeping = |is_kept: bool| Around { later: if is_kept { around.later } else { UNUSED }, ..around };
        let is_logical = (own | self.all_flags(arguments)).has(Flags::LOGICAL);
        let has_parts = result != Flags::NONE || !matches!(self.program[callee].returns, Returns::One(_));
        self.mentions.push(Mention { callee, around: keeping(has_parts), is_logical });
        self.operands(arguments.iter(), own, |index| keeping(result.has(ValueEffects::symbol(index).all())));
    }

    fn thunk(&mut self, value: &'f Expr, node: Node) {
        let now = self.following(node, Surroundings::QUIET);
        self.expr(value, Around { now, later: node });
    }

    /// The moment after the source of a variable has run.
    fn after(&mut self, source: Var, now: Node) -> Node {
        let may_choose = (self.effects.source(source).effects.head & self.possible).has(Flags::LOGICAL);
        if may_choose { self.following(now, Surroundings::OBSERVED) } else { now }
    }

    fn case(&mut self, case: &'f Case, around: Around) {
        let value = self.bind(case.binder);
        let is_evaluated =
            matches!(&case.scrutinee, Expr::Atom(atom) if self.program.variables.rep_of(atom) != Rep::Any);
        let has_parts = self.effects.source(case.binder).effects.deep != Flags::NONE;
        let now = if is_evaluated { UNUSED } else { around.now };
        self.expr(&case.scrutinee, Around { now, later: if has_parts { value } else { UNUSED } });
        self.vars.extend(case.alts.iter().flat_map(|alt| alt.pattern.vars()).map(|&field| (field, value)));
        let now = self.after(case.binder, around.now);
        case.branches().for_each(|branch| self.expr(branch, Around { now, ..around }));
    }

    fn expr(&mut self, mut expr: &'f Expr, around: Around) {
        while let Expr::Let(var, value, body) = expr {
            let node = self.bind(*var);
            self.thunk(value, node);
            expr = body;
        }
        match expr {
            Expr::Let(..) | Expr::Fail(_) => {}
            Expr::Atom(atom) => self.operand(atom, around, Flags::NONE),
            Expr::Con(_, atoms) | Expr::Fields(atoms) => self.operands(atoms.iter(), Flags::NONE, |_| around),
            Expr::Call(callee, arguments, _) => self.call(*callee, arguments, around),
            Expr::Partial(callee, arguments, _) => {
                let node = self.closure(*callee, self.own_flags(*callee) | self.all_flags(arguments));
                self.edges.extend([(around.now, node), (around.later, node)]);
                self.operands(arguments.iter(), Flags::NONE, |_| Around { now: node, later: node });
            }
            Expr::Apply(function, arguments, _) => {
                self.operands([function].into_iter().chain(arguments), Flags::NONE, |_| around);
            }
            Expr::Primitive(primitive, atoms, _) => match reach_of(*primitive) {
                Some(own) => self.operands(atoms.iter(), own, |_| around),
                None => {
                    let functions = atoms.iter().filter(|atom| matches!(atom, Atom::Function(_)));
                    self.operands(functions, Flags::NONE, |_| around);
                }
            },
            Expr::Lambda(_, body) => {
                let node = self.value(self.effects.surroundings_from(Flags::ALL));
                self.thunk(body, node);
            }
            Expr::LetRec(bindings, body) => {
                let nodes: Vec<Node> = bindings.iter().map(|(var, _)| self.bind(*var)).collect();
                bindings.iter().zip(nodes).for_each(|((_, value), node)| self.thunk(value, node));
                self.expr(body, around);
            }
            Expr::Free(_, body) => self.expr(body, around),
            Expr::Case(case) => self.case(case, around),
            Expr::Choice(..) => {
                let now = self.following(around.now, Surroundings::OBSERVED);
                expr.for_each_child(|side| self.expr(side, Around { now, ..around }));
            }
            Expr::Join(join) => {
                let now = self.moment(Surroundings::QUIET);
                self.labels.insert(join.label, (now, &join.params));
                for &param in &join.params {
                    self.bind(param);
                }
                self.expr(&join.target, Around { now, ..around });
                self.expr(&join.body, around);
            }
            Expr::Jump(label, arguments) => {
                let (target, params) = self.labels[label];
                self.edges.push((around.now, target));
                for (argument, param) in arguments.iter().zip(params) {
                    self.operand(argument, Around { now: UNUSED, later: self.vars[param] }, Flags::NONE);
                }
            }
            Expr::Receive(vars, value, body) => {
                let fields = self.value(Surroundings::QUIET);
                self.vars.extend(vars.iter().map(|&var| (var, fields)));
                self.expr(value, Around { later: fields, ..around });
                let now = match vars.first() {
                    Some(&first) => self.after(first, around.now),
                    None => self.following(around.now, Surroundings::OBSERVED),
                };
                self.expr(body, Around { now, ..around });
            }
        }
    }
}
