//! A program under optimization, with what is known of it. The knowledge outlasts each pass, and follows its changes.

use crate::effects::{Effects, Precision};
use crate::engine::{Engine, Pass};
use crate::outline::Outlines;
use crate::rename::Renamer;
use crate::{Expr, FunId, Place, Program, Rep, Returns, Role};

pub struct Workspace<'p> {
    pub program: &'p mut Program,
    pub engine: Engine,
    pub outlines: Outlines,
    /// As of the last [`Workspace::analyze`].
    pub effects: Effects,
}

impl<'p> Workspace<'p> {
    pub fn new(program: &'p mut Program, engine: Engine) -> Workspace<'p> {
        let mut outlines = Outlines::default();
        outlines.extend(program);
        Workspace { program, engine, outlines, effects: Effects::default() }
    }

    /// Brings the effects up to date. No variable may be bound in two functions.
    pub fn analyze(&mut self) {
        self.outlines.extend(self.program);
        self.effects.update(self.program, &mut self.outlines, Precision::Best);
    }

    /// The same at less cost, where it matters little what the simplifier has removed.
    pub fn refresh(&mut self) {
        self.outlines.extend(self.program);
        self.effects.update(self.program, &mut self.outlines, Precision::Sound);
    }

    /// Runs rules on one function, and takes in its change if any fires.
    pub fn rewrite(&mut self, function: FunId, rules: impl FnOnce(&mut Program, &mut Engine, &Effects)) {
        let fired = self.engine.fired();
        self.engine.subject = self.program[function].name.clone();
        rules(self.program, &mut self.engine, &self.effects);
        if self.engine.fired() != fired {
            self.changed(function);
        }
    }

    /// Takes in a change to a function's body, parameters or representations.
    pub fn changed(&mut self, function: FunId) {
        self.outlines.update(self.program, function);
    }

    /// Which functions the entry reaches, or all of them if shaking is switched off.
    fn needed(&mut self) -> Vec<bool> {
        self.outlines.extend(self.program);
        let mut is_reached = vec![!self.engine.is_enabled(Pass::Shake); self.program.functions.len()];
        let held_back = self.program.function_ids().filter(|&id| self.program[id].role == Role::HeldBack);
        let mut pending = Vec::from_iter(held_back.chain([self.program.entry.function]));
        while let Some(function) = pending.pop() {
            if !std::mem::replace(&mut is_reached[function.index()], true) {
                pending.extend(&self.outlines[function].mentions);
            }
        }
        is_reached
    }

    /// Empties the functions that the entry cannot reach. The others keep their numbers, and so what is known of them.
    pub fn shake(&mut self) {
        for (id, is_needed) in self.program.function_ids().zip(self.needed()) {
            let function = &mut self.program[id];
            if !(is_needed || (function.params.is_empty() && function.body == Expr::Fail(Place::NONE))) {
                function.params = Vec::new();
                function.body = Expr::Fail(Place::NONE);
                function.returns = Returns::One(Rep::Evaluated);
                self.changed(id);
            }
        }
    }

    /// Drops the functions that the entry cannot reach, and keeps the order of the others. The effects are forgotten.
    pub fn drop_functions(&mut self) {
        let mut kept = (0..).map(FunId);
        let numbers: Vec<Option<FunId>> =
            self.needed().into_iter().map(|is_needed| if is_needed { kept.next() } else { None }).collect();
        self.effects.forget();
        if numbers.iter().all(Option::is_some) {
            return;
        }
        let mut old_numbers = numbers.iter();
        self.program.functions.retain(|_| old_numbers.next().is_some_and(Option::is_some));
        let renumber = |function: &mut FunId| *function = numbers[function.index()].unwrap_or(*function);
        for function in &mut self.program.functions {
            function.body.for_each_function_mut(renumber);
        }
        renumber(&mut self.program.entry.function);
        self.outlines.renumber(&numbers);
    }

    /// The same, and numbers the variables and labels afresh, so that each is bound once in the whole program.
    pub fn compact(&mut self) {
        self.drop_functions();
        let old = std::mem::take(&mut self.program.variables);
        let mut renamer = Renamer::new(Some(&old), &mut self.program.variables);
        for function in &mut self.program.functions {
            renamer.function(function);
        }
    }
}
