//! The function with which a program starts.

use super::bindings::RuleResult;
use super::call_tree::Reporting;
use super::calls::Operand;
use super::matching::Fallback;
use super::{Lowering, Step, built_in};
use crate::entities::ModuleId;
use crate::tree::Goal;
use rustc_hash::FxHashSet;
use tadka_core::{Alt, Atom, Builtin, Entry, Expr, FunId, Pattern, Place, Rep, Role};

impl Lowering<'_> {
    pub(super) fn define_entry(&mut self, module: ModuleId, goal: &Goal, is_action: bool) {
        let function = self.declare_entry(module, is_action);
        self.program.entry.variables = goal.variables.iter().map(|&id| self.session[id].name.to_string()).collect();
        let place = self.begin_goal(module, goal.rule.span);
        self.current.reporting = Reporting::of_goal();
        self.program[function].body = self.run_goal(goal, Vec::new(), is_action, place);
        self.program[function].place = place;
        self.define_declared();
        let imported = if self.host_functions.is_empty() { Some(FxHashSet::default()) } else { self.host_types(&[]) };
        if self.finds_constructors || imported.is_none() {
            self.declare_all_constructors();
        }
        if !self.host_functions.is_empty() {
            self.open_to_host(imported, &[]);
        }
    }

    pub(super) fn declare_entry(&mut self, module: ModuleId, is_action: bool) -> FunId {
        let function = self.add_function("entry", Role::Plain { dictionaries: 0 });
        let module = self.session[module].name.to_string();
        self.program.entry = Entry { function, is_action, variables: Vec::new(), module, interface: None };
        function
    }

    /// Applies the goal to the arguments, runs it if it is an action, and gives its answer.
    pub(super) fn run_goal(&mut self, goal: &Goal, arguments: Vec<Atom>, is_action: bool, place: Place) -> Expr {
        self.block(|this, steps| {
            this.groups(&goal.rule.locals, steps);
            let value = this.body(&goal.rule, RuleResult::Value(None), Fallback::Fail(place));
            let mut value = this.force(value, Rep::Any, place, steps);
            if !arguments.is_empty() {
                value = this.force(Expr::Apply(value, arguments, place), Rep::Any, place, steps);
            }
            if !is_action {
                return this.answer(value, goal, place, steps);
            }
            let result = this.temporary(Rep::Any);
            let body = this.block(|this, steps| this.answer(Atom::Var(result), goal, place, steps));
            let done = Alt { pattern: Pattern::Con(Builtin::Done.into(), vec![result]), body };
            this.switch(Expr::Apply(value, vec![built_in(Builtin::Unit)], place), false, vec![done], None, place)
        })
    }

    /// The list of the answer and the goal's variables, in normal form.
    fn answer(&mut self, answer: Atom, goal: &Goal, place: Place, steps: &mut Vec<Step>) -> Expr {
        let variables = goal.variables.iter().map(|local| self.current.atoms[local].clone());
        let parts: Vec<Atom> = [answer].into_iter().chain(variables).collect();
        for part in &parts {
            let normalize = self.call_prelude("normalize", vec![Operand::Atom(part.clone())], place, steps);
            self.force(normalize, Rep::Any, place, steps);
        }
        Expr::Atom(self.list(&parts, steps))
    }
}
