//! The entry of a program that another one embeds: it answers a call of any function that it exports. A request is the
//! position of an export and a list of its arguments, which the machine has checked against the recorded types.
//!
//! # Note [Two programs in one]
//! An argument from the host may hold free variables, and code that allows for them is slow. So the exports are lowered
//! twice, and each call takes the copy that suits its arguments. A call has a fresh heap, so the two copies never meet,
//! and they share only the types that an argument or the result of a host function can have. The second copy has its own
//! constructors for all others, and leaves the fields of the first one's as tight as they would be with no host.
//!
//! The host finds a constructor by its name, and takes the last. That is what a polymorphic export is given.

use super::calls::Operand;
use super::{Lowering, Step, interface};
use crate::entities::{ModuleId, TypeId, Typing, ValueId};
use crate::exports::Export;
use crate::syntax::Span;
use crate::types::{Node, Type};
use rustc_hash::FxHashSet;
use tadka_core::{Alt, Atom, Builtin, Expr, FunId, Literal, Pattern, Place, Primitive, Rep, Role, Var};

/// Which requests a copy answers.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Arguments {
    Ground,
    Any,
}

impl Lowering<'_> {
    pub(super) fn define_exports(&mut self, module: ModuleId, exports: &[Export]) {
        let entry = self.declare_entry(module, false);
        let ground = self.define_answering(module, exports, Arguments::Ground);
        self.functions.clear();
        if let Some(shared) = self.host_types(exports) {
            self.first_constructors.retain(|owner, _| shared.contains(owner));
        }
        let general = self.define_answering(module, exports, Arguments::Any);
        self.declare_all_constructors();
        self.open_to_host(None, exports);

        let place = self.begin_goal(module, Span::NONE);
        let fields = self.temporaries(2);
        let body = Expr::Call(ground, vec![Atom::Var(fields[0])], place);
        let if_ground = Alt { pattern: Pattern::Con(Builtin::Cons.into(), fields), body };
        let otherwise = self.block(|this, steps| {
            let request = Expr::Primitive(Primitive::HostRequest, Vec::new(), place);
            Expr::Call(general, vec![this.force(request, Rep::Evaluated, place, steps)], place)
        });
        let requests = Expr::Primitive(Primitive::GroundRequest, Vec::new(), place);
        self.program[entry].body = self.switch(requests, false, vec![if_ground], Some(otherwise), place);
    }

    /// Lets the host build the constructors of these types, or of all that are declared, and records the program's interface.
    pub(super) fn open_to_host(&mut self, types: Option<FxHashSet<TypeId>>, exports: &[Export]) {
        let mut types = Vec::from_iter(types.unwrap_or_else(|| self.first_constructors.keys().copied().collect()));
        types.sort();
        for owner in types.into_iter().filter(|&owner| !self.session[owner].is_newtype()).collect::<Vec<_>>() {
            for id in self.session[owner].constructors.clone() {
                let constructor = self.constructor(id);
                self.program[constructor].is_imported = true;
            }
        }
        self.program.entry.interface = Some(interface::record(self.session, exports, &self.host_functions));
    }

    /// Gives a function that answers a request, and lowers all that it reaches.
    fn define_answering(&mut self, module: ModuleId, exports: &[Export], arguments: Arguments) -> FunId {
        let function = self.add_function("answer", Role::Plain { dictionaries: 0 });
        let place = self.begin_goal(module, Span::NONE);
        let request = self.temporary(Rep::Any);
        let is_wanted = |export: &Export| arguments == Arguments::Ground || !export.parameters.is_empty();
        let alts = exports.iter().enumerate().filter(|(_, export)| is_wanted(export)).map(|(number, export)| Alt {
            pattern: Pattern::Literal(Literal::Int(number.into())),
            body: self.call_export(export, request, arguments, place),
        });
        let alts = alts.collect();
        let operands = vec![Operand::Atom(Atom::Var(request))];
        let number = self.block(|this, steps| this.call_prelude("fst", operands, place, steps));
        self.program[function].body = self.switch(number, false, alts, Some(Expr::Fail(place)), place);
        self.program[function].params = vec![request];
        self.define_declared();
        function
    }

    fn call_export(&mut self, export: &Export, request: Var, kind: Arguments, place: Place) -> Expr {
        let rep = if kind == Arguments::Ground { Rep::Evaluated } else { Rep::Any };
        self.block(|this, steps| {
            let mut arguments = Vec::new();
            let mut rest = this.call_prelude("snd", vec![Operand::Atom(Atom::Var(request))], place, steps);
            for _ in &export.parameters {
                let (binder, fields) = (this.temporary(Rep::Evaluated), this.temporaries(2));
                let (argument, list) = (fields[0], std::mem::replace(&mut rest, Expr::var(fields[1])));
                steps.push(Step::Match(binder, list, Pattern::Con(Builtin::Cons.into(), fields), place));
                arguments.push(this.force(Expr::var(argument), rep, place, steps));
            }
            this.run_goal(&export.goal, arguments, export.is_action, place)
        })
    }

    /// The types whose constructors the host may build for the code so far. None stands for all.
    pub(super) fn host_types(&mut self, exports: &[Export]) -> Option<FxHashSet<TypeId>> {
        let result = |&id: &ValueId| match &self.session[id].typing {
            Typing::Polymorphic(scheme) => Some(self.session.types.uncurry(scheme.body).1),
            _ => None,
        };
        let mut pending: Vec<Type> = self.host_functions.iter().filter_map(result).collect();
        if self.finds_constructors || !self.session.types.leaves(&pending).is_empty() {
            return None;
        }
        pending.extend(exports.iter().flat_map(|export| &export.parameters));
        let (session, mut seen, mut shared) = (&*self.session, FxHashSet::default(), FxHashSet::default());
        while let Some(ty) = pending.pop() {
            match session.types.node(ty) {
                _ if !seen.insert(ty) => {}
                Node::Apply(function, argument) => pending.extend([function, argument]),
                Node::Constructor(owner) if shared.insert(owner) => {
                    for &constructor in &session[owner].constructors {
                        // FlatCurry gives its fields no types.
                        if session[constructor].fields.len() != session[constructor].arity {
                            return None;
                        }
                        pending.extend(session[constructor].fields.iter());
                    }
                }
                _ => {}
            }
        }
        Some(shared)
    }
}
