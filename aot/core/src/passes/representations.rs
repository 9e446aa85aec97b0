//! Finds the parameters, results and fields that only ever hold values, and the fields that only hold floats.
//!
//! Everything is assumed to hold values until a thunk or a free variable can flow into it. A cheap thunk is no thunk
//! if all that it evaluates is a value, so a counter that starts as a number and goes on as `n + 1` stays a number.
//! A field may also be given a light thunk, which is then evaluated before the constructor is built.
//! None of this depends on strictness, and so it holds among choices too.

use crate::effects::{Effects, Flags, may_speculate};
use crate::engine::{Engine, Pass, Rule};
use crate::graph::reachable;
use crate::outline::Outlines;
use crate::workspace::Workspace;
use crate::{
    Atom, Builtin, Case, ConId, Expr, FunId, Label, Literal, Pattern, Place, Primitive, Program, Rep, Returns,
    Surroundings, Var,
};
use rustc_hash::FxHashMap;
use std::ops::Range;
use tadka_format::MAX_RAW_FIELDS;

/// Declares all those `Evaluated`, and forces the cheap thunks. One rewrite, since the declarations lean on each other.
const EVALUATED: Rule = Rule(Pass::Strictness, "evaluated");

/// Before: `fcase e of alts`, where `e` never gives an unbound variable
/// After:  `case e of alts`
const RIGID: Rule = Rule(Pass::Strictness, "rigid");

/// Before: `data V = V evaluated`, where the field always holds a float
/// After:  `data V = V float`
///
/// Only for the first fields of a wide constructor, since an object's header has a bit for each raw one.
const RAW_FIELD: Rule = Rule(Pass::Unbox, "float-field");

const LARGEST_SPECULATED: usize = 20;

/// How values flow. The nodes are the variables, then the results of functions, then the fields.
struct Flow<'p> {
    program: &'p Program,
    effects: &'p Effects,
    host: FunId,
    /// The variables that are declared to hold anything, each with its function.
    declared: Vec<(FunId, Var)>,
    /// The functions with a flexible case that may be rigid.
    rigid_hosts: Vec<FunId>,
    /// Whether each constructor is built at all, and whether for code that has free variables.
    is_built: Vec<bool>,
    is_logical: Vec<bool>,
    results: Vec<Range<usize>>,
    fields: Vec<Range<usize>>,
    labels: FxHashMap<Label, &'p [Var]>,
    edges: Vec<(usize, usize)>,
    /// From what a cheap thunk evaluates, to the thunk.
    conditions: Vec<(usize, usize)>,
    /// From a variable that can be evaluated on its way into a field, to the field.
    forced: Vec<(usize, usize)>,
    /// The nodes that anything may flow into.
    unknown: Vec<usize>,
    thunks: Vec<usize>,
    not_floats: Vec<usize>,
    /// The nodes that hold values, or floats, whatever seems to flow into them.
    is_value: Vec<bool>,
    is_float: Vec<bool>,
}

fn result_reps(returns: &mut Returns) -> &mut [Rep] {
    match returns {
        Returns::One(rep) => std::slice::from_mut(rep),
        Returns::Fields(reps) => reps,
    }
}

pub fn tighten_representations(work: &mut Workspace) {
    work.analyze();
    let mut flow = Flow::new(work.program, &work.effects);
    for function in work.program.function_ids() {
        flow.function(function);
    }
    flow.open_foreign_fields(&work.outlines);
    let is_lazy = flow.spread(&flow.is_value, [&flow.edges, &flow.conditions], &flow.thunks);
    let is_no_float = flow.spread(&flow.is_float, [&flow.edges, &flow.forced], &flow.not_floats);
    let Flow { results, fields, declared, mut rigid_hosts, .. } = flow;

    let mut is_consistent = true;
    rigid_hosts.dedup();
    for host in rigid_hosts {
        work.engine.subject = work.program[host].name.clone();
        is_consistent &= make_rigid(&mut work.program[host].body, &work.effects, &mut work.engine);
    }
    let tighten = |rep: Rep, node: usize| if rep == Rep::Any && !is_lazy[node] { Rep::Evaluated } else { rep };
    let is_tighter = |rep: Rep, node: usize| tighten(rep, node) != rep;
    let Workspace { program, engine, .. } = work;
    let mut changed = vec![false; program.functions.len()];
    for &(host, var) in &declared {
        changed[host.index()] |= is_tighter(program.variables.rep(var), var.index());
    }
    for ((function, nodes), changed) in program.functions.iter_mut().zip(&results).zip(&mut changed) {
        *changed |=
            result_reps(&mut function.returns).iter().zip(nodes.clone()).any(|(&rep, node)| is_tighter(rep, node));
    }
    let mut field_reps = program.constructors.iter().flat_map(|row| &row.fields).zip(fields.iter().cloned().flatten());
    let is_news = changed.contains(&true) || field_reps.any(|(&rep, node)| is_tighter(rep, node));
    engine.subject = "the program".into();
    if !is_consistent || (is_news && !engine.fire(EVALUATED)) {
        return;
    }
    for (_, var) in declared {
        program.variables.set_rep(var, tighten(program.variables.rep(var), var.index()));
    }
    for ((function, nodes), _) in
        program.functions.iter_mut().zip(results).zip(&changed).filter(|(_, changed)| **changed)
    {
        result_reps(&mut function.returns).iter_mut().zip(nodes).for_each(|(rep, node)| *rep = tighten(*rep, node));
        function.body.walk_mut(&mut |expr| {
            if let Expr::Let(var, value, body) = expr
                && !is_lazy[var.index()]
                && !value.is_allocation()
            {
                *expr = Expr::force(*var, value.take(), body.take(), Place::NONE);
            }
        });
    }
    let mut has_new_fields = vec![false; fields.len()];
    for ((constructor, nodes), is_new) in program.constructors.iter_mut().zip(fields).zip(&mut has_new_fields) {
        for (position, (rep, node)) in constructor.fields.iter_mut().zip(nodes).enumerate() {
            let before = std::mem::replace(rep, tighten(*rep, node));
            if *rep == Rep::Evaluated && !is_no_float[node] && position < MAX_RAW_FIELDS && engine.fire(RAW_FIELD) {
                *rep = Rep::Float;
            }
            *is_new |= *rep != before;
        }
    }
    for (function, is_tighter) in work.program.function_ids().zip(changed) {
        let variables = work.program.variables.count();
        let outline = &work.outlines[function];
        if outline.built.iter().chain(&outline.matched).any(|con| has_new_fields[con.index()]) {
            let mut body = work.program[function].body.take();
            body.walk_mut(&mut |expr| convert_fields(expr, work.program));
            work.program[function].body = body;
        }
        if work.program.variables.count() != variables || is_tighter {
            work.changed(function);
        }
    }
}

/// Tells whether each case that may be rigid now is.
fn make_rigid(body: &mut Expr, effects: &Effects, engine: &mut Engine) -> bool {
    let mut is_complete = true;
    body.walk_mut(&mut |expr| {
        if let Expr::Case(case) = expr
            && case.flexible
            && !may_be_unbound(case, effects)
        {
            case.flexible = !engine.fire(RIGID);
            is_complete &= !case.flexible;
        }
    });
    is_complete
}

fn may_be_unbound(case: &Case, effects: &Effects) -> bool {
    effects.source(case.binder).effects.head.has(Flags::LOGIC)
}

/// Evaluates and unboxes what goes into a field as far as that needs it, and boxes what comes out of a raw one.
fn convert_fields(expr: &mut Expr, program: &mut Program) {
    let Program { constructors, variables, .. } = program;
    let built = match expr {
        Expr::Let(_, value, _) => &mut **value,
        Expr::Case(case) => {
            for alt in &mut case.alts {
                let Pattern::Con(con, vars) = &mut alt.pattern else { continue };
                for (var, &rep) in vars.iter_mut().zip(&constructors[con.index()].fields) {
                    if rep != variables.rep(*var) {
                        let boxed = std::mem::replace(var, variables.like(*var, rep));
                        let boxing = Expr::Primitive(Primitive::BoxFloat, vec![Atom::Var(*var)], Place::NONE);
                        alt.body = Expr::force(boxed, boxing, alt.body.take(), Place::NONE);
                    }
                }
            }
            return;
        }
        _ => &mut *expr,
    };
    let Expr::Con(con, fields) = built else { return };
    let mut steps = Vec::new();
    for (field, &rep) in fields.iter_mut().zip(&constructors[con.index()].fields) {
        while !variables.rep_of(field).fits(rep) {
            let (next, value) = match variables.rep_of(field) {
                Rep::Any => (Rep::Evaluated, Expr::Atom(field.clone())),
                _ => (Rep::Float, Expr::Primitive(Primitive::UnboxFloat, vec![field.clone()], Place::NONE)),
            };
            let var = variables.fresh("field".into(), next);
            *field = Atom::Var(var);
            steps.push((var, value));
        }
    }
    *expr = steps.into_iter().rfold(expr.take(), |body, (var, value)| Expr::force(var, value, body, Place::NONE));
}

impl<'p> Flow<'p> {
    fn new(program: &'p Program, effects: &'p Effects) -> Flow<'p> {
        let mut count = program.variables.count();
        let mut take = |length: usize| {
            let start = count;
            count += length;
            start..count
        };
        let results: Vec<_> =
            program.functions.iter().map(|row| take(result_reps(&mut row.returns.clone()).len())).collect();
        let fields: Vec<_> = program.constructors.iter().map(|row| take(row.fields.len())).collect();
        let unknown = fields[..Builtin::ALL.len()]
            .iter()
            .chain([&results[program.entry.function.index()]])
            .cloned()
            .flatten()
            .collect();
        let mut is_float = vec![false; count];
        for (row, nodes) in program.constructors.iter().zip(&fields) {
            row.float_fields.iter().for_each(|position| is_float[nodes.start + position] = true);
        }
        let mut flow = Flow {
            program,
            effects,
            host: program.entry.function,
            declared: Vec::new(),
            rigid_hosts: Vec::new(),
            is_built: vec![false; program.constructors.len()],
            is_logical: vec![false; program.constructors.len()],
            results,
            fields,
            labels: FxHashMap::default(),
            edges: Vec::new(),
            conditions: Vec::new(),
            forced: Vec::new(),
            unknown,
            thunks: Vec::new(),
            not_floats: Vec::new(),
            is_value: Vec::new(),
            is_float,
        };
        flow.is_value = flow.representations().into_iter().map(|rep| rep != Rep::Any).collect();
        flow
    }

    fn function(&mut self, function: FunId) {
        self.host = function;
        self.program[function].params.iter().for_each(|&param| self.declare(param));
        self.expr(&self.program[function].body, &self.results[function.index()].clone().collect::<Vec<_>>());
    }

    fn declare(&mut self, var: Var) {
        if self.program.variables.rep(var) == Rep::Any {
            self.declared.push((self.host, var));
        }
    }

    /// Opens the fields that the machine may fill with free variables. A constructor that is never built says nothing
    /// about its fields either.
    fn open_foreign_fields(&mut self, outlines: &Outlines) {
        let (finds_by_name, copies_shapes) =
            (outlines.any_has(Primitive::FindShape), outlines.any_has(Primitive::FreshShape));
        for con in (0..self.program.constructors.len() as u32).map(ConId) {
            if finds_by_name
                || (copies_shapes && self.is_logical[con.index()])
                || self.program[con].is_imported
                || !self.is_built[con.index()]
            {
                self.open_fields(con);
            }
        }
    }

    fn representations(&self) -> Vec<Rep> {
        let vars = (0..self.program.variables.count() as u32).map(|var| self.program.variables.rep(Var(var)));
        let results = self.program.functions.iter().flat_map(|row| result_reps(&mut row.returns.clone()).to_vec());
        vars.chain(results).chain(self.program.constructors.iter().flat_map(|row| row.fields.clone())).collect()
    }

    fn spread(&self, is_exempt: &[bool], edges: [&Vec<(usize, usize)>; 2], seeds: &[usize]) -> Vec<bool> {
        let edges = edges.into_iter().flatten().copied().filter(|&(_, to)| !is_exempt[to]).collect();
        reachable(
            is_exempt.len(),
            edges,
            seeds.iter().chain(&self.unknown).copied().filter(|&node| !is_exempt[node]).collect(),
        )
    }

    fn atom(&mut self, atom: &Atom, node: usize) {
        match atom {
            Atom::Var(var) => self.edges.push((var.index(), node)),
            Atom::Literal(Literal::Float(_)) => {}
            _ => self.not_floats.push(node),
        }
    }

    fn atoms(&mut self, atoms: &[Atom], nodes: impl IntoIterator<Item = usize>) {
        atoms.iter().zip(nodes).for_each(|(atom, node)| self.atom(atom, node));
    }

    fn arguments(&mut self, function: FunId, atoms: &[Atom]) {
        let mut params = self.program[function].params.iter().map(|param| param.index());
        self.atoms(atoms, params.by_ref());
        self.unknown.extend(params);
    }

    fn open_fields(&mut self, con: ConId) {
        self.unknown.extend(self.fields[con.index()].clone());
    }

    /// Whether the expression is cheap and total, once the variables that it evaluates are values.
    fn is_speculable(&mut self, expr: &Expr, thunk: Var) -> bool {
        match expr {
            Expr::Atom(atom) => {
                self.conditions.extend(atom.var().map(|var| (var.index(), thunk.index())));
                true
            }
            Expr::Primitive(primitive, operands, _) => may_speculate(*primitive, operands),
            Expr::Let(var, _, body) => {
                self.conditions.push((var.index(), thunk.index()));
                self.is_speculable(body, thunk)
            }
            Expr::Case(case) => {
                self.program.is_exhaustive(case)
                    && [&case.scrutinee].into_iter().chain(case.branches()).all(|part| self.is_speculable(part, thunk))
            }
            _ => expr.is_allocation(),
        }
    }

    /// `into` has the nodes that take the expression's results.
    fn expr(&mut self, expr: &'p Expr, into: &[usize]) {
        expr.for_each_atom(|atom| {
            if let Atom::Function(function) = atom {
                self.arguments(*function, &[]);
            }
        });
        expr.for_each_binder(|var| self.declare(var));
        if expr.is_allocation() {
            self.not_floats.extend(into);
        }
        match expr {
            Expr::Atom(atom) => into.iter().for_each(|&node| self.atom(atom, node)),
            Expr::Fields(atoms) => self.atoms(atoms, into.iter().copied()),
            Expr::Con(con, atoms) => {
                self.is_built[con.index()] = true;
                self.is_logical[con.index()] |= self.program[self.host].surroundings.has(Surroundings::LOGICAL);
                for (atom, field) in atoms.iter().zip(self.fields[con.index()].clone()) {
                    match atom.var() {
                        Some(var) if self.effects.of_var(var).is_light() => self.forced.push((var.index(), field)),
                        _ => self.atom(atom, field),
                    }
                }
            }
            Expr::Partial(function, atoms, _) => self.arguments(*function, atoms),
            Expr::Call(function, atoms, _) => {
                self.arguments(*function, atoms);
                self.edges.extend(self.results[function.index()].clone().zip(into.iter().copied()));
            }
            Expr::Apply(..) => self.unknown.extend(into),
            Expr::Lambda(params, body) => {
                self.unknown.extend(params.iter().map(|param| param.index()));
                self.expr(body, &[]);
            }
            Expr::Primitive(Primitive::BoxFloat | Primitive::Raise, ..) | Expr::Fail(_) => {}
            Expr::Primitive(primitive, operands, _) => {
                if let (Primitive::UnboxFloat, [Atom::Var(var)]) = (primitive, &operands[..]) {
                    self.is_float[var.index()] = true;
                }
                (if primitive.result() == Rep::Any { &mut self.unknown } else { &mut self.not_floats }).extend(into);
            }
            Expr::Let(var, value, body) => {
                if !(value.is_allocation() || (value.is_within(LARGEST_SPECULATED) && self.is_speculable(value, *var)))
                {
                    self.thunks.push(var.index());
                }
                self.expr(value, &[var.index()]);
                self.expr(body, into);
            }
            Expr::LetRec(bindings, body) => {
                for (var, value) in bindings {
                    // While the group is being built it is only a hole, which no evaluated parameter or field can take.
                    self.is_value[var.index()] = false;
                    self.unknown.push(var.index());
                    if let Expr::Con(con, _) = value {
                        self.open_fields(*con);
                    }
                    self.expr(value, &[]);
                }
                self.expr(body, into);
            }
            Expr::Free(var, body) => {
                self.unknown.push(var.index());
                self.expr(body, into);
            }
            Expr::Case(case) => {
                let may_be_unbound = may_be_unbound(case, self.effects);
                self.is_value[case.binder.index()] |= !may_be_unbound;
                self.rigid_hosts.extend((case.flexible && !may_be_unbound).then_some(self.host));
                self.expr(&case.scrutinee, &[case.binder.index()]);
                for alt in &case.alts {
                    if let Pattern::Con(con, vars) = &alt.pattern {
                        self.edges.extend(self.fields[con.index()].clone().zip(vars.iter().map(|var| var.index())));
                        if case.flexible && may_be_unbound {
                            self.open_fields(*con);
                        }
                    }
                }
                case.branches().for_each(|branch| self.expr(branch, into));
            }
            Expr::Choice(..) => expr.for_each_child(|side| self.expr(side, into)),
            Expr::Join(join) => {
                self.labels.insert(join.label, &join.params);
                expr.for_each_child(|part| self.expr(part, into));
            }
            Expr::Jump(label, atoms) => self.atoms(atoms, self.labels[label].iter().map(|param| param.index())),
            Expr::Receive(vars, value, body) => {
                self.expr(value, &vars.iter().map(|var| var.index()).collect::<Vec<_>>());
                self.expr(body, into);
            }
        }
    }
}
