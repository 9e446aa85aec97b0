//! One round of simplification over the whole program.
//!
//! A depth-first walk from the entry finishes each function before its callers, so that they see its final size. A
//! function that is met again while it is still open closes a cycle, and is that cycle's loop breaker.
//!
//! A function is walked again only while something shows that this will pay: the occurrence analysis has found a binding
//! to move, a callee has something new to offer, or the last walk has said that it left work over.

use super::interest::{self, Interest};
use super::knowledge::{Info, Knowledge, Progress};
use super::memory::{Due, Settled};
use super::specialize::Origin;
use super::{Leftovers, Memory, Simplifier, Stage};
use crate::effects::Effects;
use crate::engine::Engine;
use crate::fuse::{self, Driver, Fusions};
use crate::ir::loops;
use crate::lets::{float_in, split_groups};
use crate::outline::Outline;
use crate::workspace::Workspace;
use crate::{Effect, Expr, FunId, Function, Primitive, Program, Role};
use rustc_hash::FxHashMap;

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

pub struct Round<'r> {
    program: &'r mut Program,
    engine: &'r mut Engine,
    knowledge: Knowledge<'r>,
    fusions: Fusions,
}

impl Round<'_> {
    /// No variable may be bound in two functions.
    pub fn run(work: &mut Workspace, stage: Stage, memory: &mut Memory) {
        match stage {
            Stage::Dictionaries => work.effects.survey_adoption(work.program, &work.outlines),
            _ => work.refresh(),
        }
        let Workspace { program, engine, outlines, effects } = work;
        let mut functions: Vec<Info> = program.functions.iter().map(Info::new).collect();
        let does_io = outlines.reaching(|outline| outline.primitives.iter().any(|it| it.effect() == Effect::Io));
        functions.iter_mut().zip(does_io).for_each(|(info, does_io)| info.does_io = does_io);
        if stage.specializes() {
            let acts =
                |primitive: &Primitive| matches!(primitive.effect(), Effect::Io | Effect::Mutates | Effect::Keeps);
            let actions = outlines.reaching(|outline| outline.primitives.iter().any(acts));
            functions.iter_mut().zip(actions).for_each(|(info, is_action)| info.is_action = is_action);
        }
        if stage.specializes() && stage.inlines() {
            let ids: Vec<FunId> = program.function_ids().collect();
            let interests = interest::find(program, effects.graph(), &ids, |_| Interest::default());
            functions.iter_mut().zip(interests).for_each(|(info, interest)| info.interest = interest);
        }
        let (copies, orders) = (FxHashMap::default(), Vec::new());
        let knowledge = Knowledge { stage, memory, effects, outlines, functions, copies, orders };
        let entry = program.entry.function;
        let mut round = Round { program, engine, knowledge, fusions: Fusions::default() };
        round.knowledge.count_uses(vec![entry], true);
        round.visit(entry);
        work.effects.cover(&work.outlines);
    }

    fn update_interest(&mut self, function: FunId) {
        let Knowledge { stage, effects, functions, .. } = &mut self.knowledge;
        if stage.specializes() && stage.inlines() {
            let known = |other: FunId| functions.get(other.index()).map_or(Interest::default(), |info| info.interest);
            functions[function.index()].interest = interest::find(self.program, effects.graph(), &[function], known)[0];
        }
    }

    /// Brings all that is known of a function up to date with its body, which has changed if any rule has fired since
    /// the count was `fired`. Tells whether a walk would find something to do.
    fn analyze(&mut self, function: FunId, fired: u64) -> bool {
        self.engine.subject = self.program[function].name.clone();
        let Knowledge { effects, memory, outlines, .. } = &mut self.knowledge;
        if self.engine.fired() == fired && outlines[function].has_letrec {
            split_groups(&mut self.program[function].body, self.engine);
        }
        effects.annotate(self.program, function);
        let has_work = memory.occurrences.analyze(self.program, function, effects, self.engine);
        if self.engine.fired() != fired {
            self.knowledge.measure(self.program, function);
        }
        has_work
    }

    fn visit_callees(&mut self, function: FunId) {
        self.knowledge.functions[function.index()].is_loop_breaker |= self.knowledge.outlines[function].mentions_itself;
        for index in 0..self.knowledge.outlines[function].mentions.len() {
            let callee = self.knowledge.outlines[function].mentions[index];
            let info = &mut self.knowledge.functions[callee.index()];
            match info.progress {
                Progress::Waiting => self.visit(callee),
                Progress::Open => info.is_loop_breaker = true,
                Progress::Done => {}
            }
        }
        self.engine.subject = self.program[function].name.clone();
    }

    fn due(&self, function: FunId) -> Due {
        let Knowledge { stage, memory, outlines, .. } = &self.knowledge;
        memory.due(
            outlines.revision(function),
            outlines[function].may_rebuild,
            *stage,
            self.knowledge.offers(self.program, function),
        )
    }

    fn visit(&mut self, function: FunId) {
        let (stage, revision) = (self.knowledge.stage, self.knowledge.outlines.revision(function));
        self.knowledge.functions[function.index()].progress = Progress::Open;
        if stage.inlines() {
            self.visit_callees(function);
        }
        let is_large = self.knowledge.size(function) > LARGEST_SIMPLIFIED_DATA;
        if self.program[function].role == Role::Selector {
            self.analyze(function, self.engine.fired());
        } else if !(is_large && is_data(&self.program[function].body)) {
            self.settle(function, self.due(function));
        }
        self.visit_callees(function);
        if self.knowledge.outlines.revision(function) != revision {
            self.update_interest(function);
        }
        let Knowledge { functions, outlines, .. } = &mut self.knowledge;
        let is_loop = |callee: FunId| functions[callee.index()].is_loop_breaker;
        let is_first_step = stage.specializes() && fuse::is_first_step(&self.program[function], is_loop);
        let has_loop =
            stage == Stage::Last && outlines[function].has_join && !loops(&self.program[function].body).is_empty();
        let info = &mut functions[function.index()];
        info.progress = Progress::Done;
        info.is_first_step = is_first_step;
        info.has_loop = has_loop;
    }

    fn settle(&mut self, function: FunId, due: Due) {
        if due == Due::Nothing {
            return;
        }
        let stage = self.knowledge.stage;
        let has_work = due != Due::Rearrange && self.analyze(function, self.engine.fired());
        let mut must_walk = has_work || due == Due::Walk;
        let mut allowance = stage.allowance(self.knowledge.size(function));
        let affordable = WORK_FOR_EACH_FUNCTION / self.knowledge.size(function);
        let mut walks = 0..stage.walks().min(affordable.max(2));
        let mut arranged = None;
        loop {
            let mut is_second = false;
            if must_walk {
                let Some(walk) = walks.next() else { return };
                must_walk = self.walk(function, &mut allowance);
                is_second = walk % 2 == 1;
            }
            if stage.inlines()
                && (is_second || !must_walk)
                && arranged != Some(self.knowledge.outlines.revision(function))
            {
                must_walk |= self.rearrange(function);
                arranged = Some(self.knowledge.outlines.revision(function));
            }
            if !must_walk {
                let settled =
                    Settled { stage, offers: self.knowledge.offers(self.program, function), is_forgotten: false };
                self.knowledge.memory.settled.insert(self.knowledge.outlines.revision(function), settled);
                return;
            }
        }
    }

    /// Tells whether another walk would find more to do.
    fn walk(&mut self, function: FunId, allowance: &mut usize) -> bool {
        let fired = self.engine.fired();
        let leftovers = self.simplify(function, allowance);
        let Some(leftovers) = leftovers else { return false };
        if leftovers.has_letrec {
            split_groups(&mut self.program[function].body, self.engine);
        }
        let has_work = self.analyze(function, fired);
        if self.engine.fired() == fired {
            // Tidying may have changed the outline.
            if self.knowledge.outlines[function] != Outline::new(function, &self.program[function]) {
                self.knowledge.measure(self.program, function);
            }
            return false;
        }
        if self.knowledge.stage.inlines() {
            self.visit_callees(function);
        }
        let knowledge = &self.knowledge;
        let is_alone_now =
            |&callee: &FunId| knowledge.info(callee).uses == 1 && knowledge.may_inline(self.program, callee);
        has_work
            || leftovers.has_work
            || leftovers.shared_callees.iter().any(is_alone_now)
            || (knowledge.stage.inlines()
                && leftovers.called_copies.iter().any(|&copy| knowledge.may_inline(self.program, copy)))
    }

    /// Tells whether that has left something for a walk to do.
    fn rearrange(&mut self, function: FunId) -> bool {
        let (fired, size) = (self.engine.fired(), self.knowledge.size(function));
        let is_fusing = self.fusions.is_under_way();
        let mut has_work = float_in(self.program, function, size, is_fusing, self.knowledge.effects, self.engine);
        let mut fused = Vec::new();
        if self.knowledge.stage == Stage::Fusion {
            let outcome = fuse::fuse(self, function);
            has_work |= outcome.has_work;
            fused = outcome.called;
        }
        self.engine.fired() != fired
            && (self.analyze(function, fired)
                || has_work
                || fused.into_iter().any(|callee| self.knowledge.may_inline(self.program, callee)))
    }

    /// Gives nothing if the new body would only have other names. The old one then stays, with all that is known of it.
    fn simplify(&mut self, host: FunId, allowance: &mut usize) -> Option<Leftovers> {
        let mut variables = std::mem::take(&mut self.program.variables);
        let mut places = std::mem::take(&mut self.program.places);
        let (fired, old_variables) = (self.engine.fired(), variables.count());
        let simplifier = Simplifier::new(
            self.program,
            &mut variables,
            &mut places,
            self.engine,
            &mut self.knowledge,
            host,
            allowance,
        );
        let (body, leftovers) = simplifier.run();
        (self.program.variables, self.program.places) = (variables, places);
        if self.engine.fired() == fired && !leftovers.has_tidied.get() {
            self.program.variables.truncate(old_variables);
            return None;
        }
        // A copy of the host is made from its old body, which mentions no function that is only ordered.
        for order in std::mem::take(&mut self.knowledge.orders) {
            let ((function, origins), key) = (order.build(self.program), &order.key);
            let is_recursive = self.knowledge.info(key.function).is_loop_breaker
                || self.knowledge.effects.graph().is_cyclic(key.function);
            let (source, host) = (&self.program[key.function], &self.program[host]);
            self.knowledge.memory.lineage.record(key, &function, source, host, is_recursive);
            let copy = self.add_function(function, &origins);
            let is_action = key.does_io || order.has_places() || self.knowledge.info(key.function).is_action;
            let info = &mut self.knowledge.functions[copy.index()];
            (info.does_io, info.is_action) = (key.does_io, is_action);
        }
        self.program[host].body = body;
        Some(leftovers)
    }

    /// Adds a function, given for each parameter the function and position that it comes from. Any further ones hold
    /// what some function is applied to. It is simplified once a live function mentions it.
    fn add_function(&mut self, function: Function, origins: &[Origin]) -> FunId {
        let Knowledge { effects, outlines, functions, .. } = &mut self.knowledge;
        let mut held: Vec<_> = origins.iter().map(|&(owner, index)| effects.param(owner, index)).collect();
        held.resize_with(function.params.len(), || effects.applied());
        let interests = origins.iter().map(|&(owner, index)| (functions[owner.index()].interest, index));
        let (interest, id) = (Interest::inherited(interests), self.program.add_function(function));
        functions.push(Info { interest, ..Info::new(&self.program[id]) });
        outlines.extend(self.program);
        effects.adopt(self.program, id, held);
        self.update_interest(id);
        id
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
        self.knowledge.effects
    }

    fn is_done(&self, function: FunId) -> bool {
        self.knowledge.info(function).progress == Progress::Done
    }

    fn is_first_step(&self, function: FunId) -> bool {
        self.knowledge.info(function).is_first_step
    }

    fn is_visited(&self, function: FunId) -> bool {
        self.knowledge.info(function).progress != Progress::Waiting
    }

    fn may_call_back(&self, caller: FunId, callee: FunId) -> bool {
        self.effects().graph().is_recursive(caller, callee)
            || self.knowledge.outlines[callee].mentions.contains(&caller)
    }

    fn visit_now(&mut self, function: FunId) {
        self.knowledge.count_uses(vec![function], true);
        self.visit(function);
        self.knowledge.count_uses(vec![function], false);
    }

    fn afford(&mut self, size: usize) -> bool {
        let Some(left) = self.knowledge.memory.budget.copying.checked_sub(size) else { return false };
        self.knowledge.memory.budget.copying = left;
        true
    }

    fn add(&mut self, function: Function, consumer: FunId, origins: &[Origin]) -> FunId {
        self.knowledge.memory.lineage.record_fusion(&function, &self.program[consumer]);
        self.add_function(function, origins)
    }
}
