//! One round of simplification over the whole program.
//!
//! A depth-first walk from the entry finishes each function before its callers, so that they see its final size. A
//! function that is met again while it is still open closes a cycle, and is that cycle's loop breaker.

use super::Simplifier;
use super::interest::{self, Interest};
use super::lineage::Lineage;
use super::occurrence::Occurrences;
use super::specialize::{Key, Origin};
use crate::effects::Effects;
use crate::engine::Engine;
use crate::fuse::{self, Driver, Fusions};
use crate::ir::loops;
use crate::lets::{float_in, split_groups};
use crate::{Atom, Expr, FunId, Function, Program, Role};
use rustc_hash::{FxHashMap, FxHashSet, FxHasher};
use std::hash::{Hash, Hasher};

/// What a round does besides the small rewrites.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Stage {
    /// Specializes for dictionaries, callers first, so that methods that are never selected are never looked at.
    Dictionaries,
    /// Inlines, and specializes for functions.
    Functions,
    /// The same, and fuses.
    Fusion,
    /// Inlines, after a pass that changed calls.
    Cleanup,
    /// The same, once no more unboxing will follow.
    Last,
}

impl Stage {
    pub(super) fn inlines(self) -> bool {
        self != Stage::Dictionaries
    }

    pub(super) fn specializes(self) -> bool {
        !matches!(self, Stage::Cleanup | Stage::Last)
    }

    pub(super) fn reuses_boxes(self) -> bool {
        self == Stage::Last
    }

    /// How often one function is walked at most.
    fn walks(self) -> usize {
        match self {
            Stage::Dictionaries => 2,
            Stage::Fusion => 16,
            _ => 6,
        }
    }
}

/// A large function is walked fewer times in a round, so that its size times its walks stays below this.
const WORK_FOR_EACH_FUNCTION: usize = 10_000;

/// A larger function that only builds constructors is left as it is. It has little to gain, and each walk would copy it.
const LARGEST_SIMPLIFIED_DATA: usize = 1000;

fn is_data(mut body: &Expr) -> bool {
    while let Expr::Let(_, value, rest) = body
        && let Expr::Con(..) = **value
    {
        body = rest;
    }
    matches!(body, Expr::Con(..))
}

/// How much more code all rounds together may copy, and what they need not look at again. See Note [Inlining stops].
#[derive(Default)]
pub struct Budget {
    pub inlining: usize,
    pub copying: usize,
    /// The fingerprints of the functions in which a walk has found nothing to do.
    settled: FxHashSet<u64>,
    pub(super) lineage: Lineage,
}

impl Budget {
    pub fn new(program: &Program) -> Budget {
        let size: usize = program.functions.iter().map(|function| function.body.size()).sum();
        Budget { inlining: 50_000 + 40 * size, copying: 20_000 + 8 * size, ..Budget::default() }
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Progress {
    #[default]
    Waiting,
    Open,
    Done,
}

#[derive(Default)]
pub(super) struct Info {
    progress: Progress,
    is_loop_breaker: bool,
    /// The other functions that it mentions, once for each mention.
    pub mentions: Vec<FunId>,
    mentions_itself: bool,
    /// How often other live functions mention it.
    pub uses: usize,
    pub size: usize,
    pub interest: Interest,
    /// See [`fuse::is_first_step`].
    pub is_first_step: bool,
    pub has_loop: bool,
    /// For a selector.
    pub selected_field: Option<usize>,
}

impl Info {
    fn new(id: FunId, function: &Function) -> Info {
        let mut info = Info::default();
        info.measure(id, function);
        if function.role == Role::Selector && function.params.len() == 1 {
            function.body.walk(&mut |expr| {
                if let Expr::Case(case) = expr
                    && let [alt] = &case.alts[..]
                    && let Expr::Atom(Atom::Var(selected)) = &alt.body
                {
                    info.selected_field = alt.pattern.vars().iter().position(|var| var == selected);
                }
            });
        }
        info
    }

    /// Takes in a new body, and gives the old mentions.
    fn measure(&mut self, id: FunId, function: &Function) -> Vec<FunId> {
        let old = std::mem::take(&mut self.mentions);
        self.size = 0;
        self.mentions_itself = false;
        function.body.walk(&mut |expr| {
            self.size += 1;
            expr.for_each_own_function(|callee| match callee == id {
                true => self.mentions_itself = true,
                false => self.mentions.push(callee),
            });
        });
        old
    }

    pub fn is_inlinable(&self) -> bool {
        self.progress == Progress::Done && !self.is_loop_breaker
    }
}

/// What the simplifier knows beyond the function at hand.
pub(super) struct Knowledge {
    pub stage: Stage,
    pub budget: Budget,
    pub effects: Effects,
    pub occurrences: Occurrences,
    pub functions: Vec<Info>,
    pub copies: FxHashMap<Key, FunId>,
    /// The copies that have a number, but are not in the program yet.
    pub orders: Vec<Key>,
}

pub struct Round<'r> {
    program: &'r mut Program,
    engine: &'r mut Engine,
    knowledge: Knowledge,
    fusions: Fusions,
}

impl Round<'_> {
    /// No variable may be bound in two functions.
    pub fn run(program: &mut Program, engine: &mut Engine, stage: Stage, budget: &mut Budget) {
        let effects = if stage == Stage::Dictionaries { Effects::unknown(program) } else { Effects::analyze(program) };
        let ids: Vec<FunId> = program.function_ids().collect();
        let mut functions: Vec<Info> = ids.iter().map(|&id| Info::new(id, &program[id])).collect();
        if stage.specializes() && stage.inlines() {
            let interests = interest::find(program, effects.graph(), &ids, |_| Interest::default());
            functions.iter_mut().zip(interests).for_each(|(info, interest)| info.interest = interest);
        }
        let knowledge = Knowledge {
            stage,
            budget: std::mem::take(budget),
            effects,
            occurrences: Occurrences::default(),
            functions,
            copies: FxHashMap::default(),
            orders: Vec::new(),
        };
        let entry = program.entry.function;
        let mut round = Round { program, engine, knowledge, fusions: Fusions::default() };
        round.count_uses(vec![entry], true);
        round.visit(entry);
        *budget = round.knowledge.budget;
    }

    fn update_interest(&mut self, function: FunId) {
        let Knowledge { stage, effects, functions, .. } = &mut self.knowledge;
        if stage.specializes() && stage.inlines() {
            let known = |other: FunId| functions.get(other.index()).map_or(Interest::default(), |info| info.interest);
            functions[function.index()].interest = interest::find(self.program, effects.graph(), &[function], known)[0];
        }
    }

    /// Adds or removes one use of each function. What a function mentions counts only while it is used itself.
    fn count_uses(&mut self, mut functions: Vec<FunId>, is_added: bool) {
        while let Some(function) = functions.pop() {
            let info = &mut self.knowledge.functions[function.index()];
            info.uses = if is_added { info.uses + 1 } else { info.uses - 1 };
            if info.uses == usize::from(is_added) {
                functions.extend(&info.mentions);
            }
        }
    }

    /// Brings all that is known of a function up to date with its body.
    fn analyze(&mut self, function: FunId) {
        self.engine.subject = self.program[function].name.clone();
        let Knowledge { effects, occurrences, functions, .. } = &mut self.knowledge;
        split_groups(&mut self.program[function].body, self.engine);
        effects.annotate(self.program, function);
        let mut body = self.program[function].body.take();
        occurrences.analyze(&mut body, self.program, effects, self.engine);
        self.program[function].body = body;

        let info = &mut functions[function.index()];
        let old = info.measure(function, &self.program[function]);
        if info.uses > 0 && info.mentions != old {
            let new = info.mentions.clone();
            self.count_uses(new, true);
            self.count_uses(old, false);
        }
    }

    fn visit_callees(&mut self, function: FunId) {
        let info = &mut self.knowledge.functions[function.index()];
        info.is_loop_breaker |= info.mentions_itself;
        for callee in info.mentions.clone() {
            let info = &mut self.knowledge.functions[callee.index()];
            match info.progress {
                Progress::Waiting => self.visit(callee),
                Progress::Open => info.is_loop_breaker = true,
                Progress::Done => {}
            }
        }
        self.engine.subject = self.program[function].name.clone();
    }

    /// A summary of all that a walk's decisions depend on, but for effects. Equal ones may hide a rewrite, and no more.
    fn fingerprint(&self, function: FunId) -> u64 {
        let (mut hasher, variables) = (FxHasher::default(), &self.program.variables);
        let row = &self.program[function];
        (self.knowledge.stage, &row.name, &row.returns).hash(&mut hasher);
        row.params.iter().for_each(|&param| variables.rep(param).hash(&mut hasher));
        row.body.walk(&mut |expr| {
            std::mem::discriminant(expr).hash(&mut hasher);
            expr.for_each_binder(|var| variables.rep(var).hash(&mut hasher));
            expr.for_each_atom(|atom| (std::mem::discriminant(atom), variables.rep_of(atom)).hash(&mut hasher));
            match expr {
                Expr::Call(callee, ..) | Expr::Partial(callee, _) => {
                    let info = &self.knowledge.functions[callee.index()];
                    (info.size, info.uses == 1, info.is_inlinable(), &self.program[*callee].returns).hash(&mut hasher);
                }
                Expr::Case(case) => case.flexible.hash(&mut hasher),
                _ => {}
            }
        });
        hasher.finish()
    }

    fn visit(&mut self, function: FunId) {
        let stage = self.knowledge.stage;
        self.knowledge.functions[function.index()].progress = Progress::Open;
        if stage.inlines() {
            self.visit_callees(function);
        }
        let is_large = self.knowledge.functions[function.index()].size > LARGEST_SIMPLIFIED_DATA;
        if self.program[function].role == Role::Selector || (is_large && is_data(&self.program[function].body)) {
            self.analyze(function);
        } else if stage == Stage::Dictionaries || !self.knowledge.budget.settled.contains(&self.fingerprint(function)) {
            self.settle(function);
        }
        self.visit_callees(function);
        self.update_interest(function);
        let functions = &mut self.knowledge.functions;
        let is_loop = |callee: FunId| functions[callee.index()].is_loop_breaker;
        let is_first_step = stage.specializes() && fuse::is_first_step(&self.program[function], is_loop);
        let has_loop = stage == Stage::Last && !loops(&self.program[function].body).is_empty();
        let info = &mut functions[function.index()];
        info.progress = Progress::Done;
        info.is_first_step = is_first_step;
        info.has_loop = has_loop;
    }

    fn settle(&mut self, function: FunId) {
        let stage = self.knowledge.stage;
        self.analyze(function);
        let mut allowance = 1000 + 8 * self.knowledge.functions[function.index()].size;
        let affordable = WORK_FOR_EACH_FUNCTION / self.knowledge.functions[function.index()].size;
        for walk in 0..stage.walks().min(affordable.max(2)) {
            let fired = self.engine.fired();
            self.simplify(function, &mut allowance);
            self.analyze(function);
            let is_quiet = self.engine.fired() == fired;
            if stage.inlines() {
                self.visit_callees(function);
                if is_quiet || walk % 2 == 1 {
                    self.rearrange(function);
                }
            }
            if self.engine.fired() == fired {
                let fingerprint = self.fingerprint(function);
                self.knowledge.budget.settled.insert(fingerprint);
                break;
            }
        }
    }

    fn rearrange(&mut self, function: FunId) {
        let fired = self.engine.fired();
        float_in(self.program, function, &self.knowledge.effects, self.engine);
        if self.knowledge.stage == Stage::Fusion {
            fuse::fuse(self, function);
        }
        if self.engine.fired() != fired {
            self.analyze(function);
        }
    }

    fn simplify(&mut self, host: FunId, allowance: &mut usize) {
        let mut variables = std::mem::take(&mut self.program.variables);
        let mut simplifier = Simplifier {
            program: self.program,
            variables: &mut variables,
            engine: self.engine,
            knowledge: &mut self.knowledge,
            host,
            frames: 0,
            meanings: FxHashMap::default(),
            targets: FxHashMap::default(),
            facts: FxHashMap::default(),
            available: FxHashMap::default(),
            recursive_vars: FxHashSet::default(),
            sources: FxHashMap::default(),
            trail: Vec::new(),
            pending: Vec::new(),
            speculable_from: 0,
            allocations_from: 0,
            allowance: *allowance,
        };
        let body = simplifier.run();
        *allowance = simplifier.allowance;
        self.program.variables = variables;
        // A copy of the host is made from its old body, which mentions no function that is only ordered.
        for key in std::mem::take(&mut self.knowledge.orders) {
            let (function, origins) = key.build(self.program);
            let (source, host) = (&self.program[key.function], &self.program[host]);
            self.knowledge.budget.lineage.record(&function, source, host, key.knows_functions);
            self.add(function, &origins);
        }
        self.program[host].body = body;
    }
}

impl Driver for Round<'_> {
    fn program(&self) -> &Program {
        self.program
    }

    fn program_mut(&mut self) -> &mut Program {
        self.program
    }

    fn engine(&mut self) -> &mut Engine {
        self.engine
    }

    fn fusions(&mut self) -> &mut Fusions {
        &mut self.fusions
    }

    fn effects(&self) -> &Effects {
        &self.knowledge.effects
    }

    fn is_done(&self, function: FunId) -> bool {
        self.knowledge.functions[function.index()].progress == Progress::Done
    }

    fn is_first_step(&self, function: FunId) -> bool {
        self.knowledge.functions[function.index()].is_first_step
    }

    fn is_visited(&self, function: FunId) -> bool {
        self.knowledge.functions[function.index()].progress != Progress::Waiting
    }

    fn may_call_back(&self, caller: FunId, callee: FunId) -> bool {
        let info = &self.knowledge.functions[callee.index()];
        self.effects().graph().is_recursive(caller, callee) || info.mentions.contains(&caller)
    }

    fn visit_now(&mut self, function: FunId) {
        self.count_uses(vec![function], true);
        self.visit(function);
        self.count_uses(vec![function], false);
    }

    fn afford(&mut self, size: usize) -> bool {
        let Some(left) = self.knowledge.budget.copying.checked_sub(size) else { return false };
        self.knowledge.budget.copying = left;
        true
    }

    fn add(&mut self, function: Function, origins: &[Origin]) -> FunId {
        let Knowledge { effects, functions, .. } = &mut self.knowledge;
        let mut held: Vec<_> = origins.iter().map(|&(owner, index)| effects.param(owner, index)).collect();
        held.resize_with(function.params.len(), || effects.applied());
        let interests = origins.iter().map(|&(owner, index)| (functions[owner.index()].interest, index));
        let (interest, id) = (Interest::inherited(interests), self.program.add_function(function));
        functions.push(Info { interest, ..Info::new(id, &self.program[id]) });
        effects.adopt(self.program, id, held);
        self.update_interest(id);
        id
    }
}
