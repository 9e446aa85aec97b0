//! Dictionaries.
//!
//! A dictionary is a function from `()` to the constructor of its class, so a method of no arguments is evaluated anew
//! at each use. The fields are the superclasses, the methods, and for `Eq` and `Ord` whether they compare by structure.

use super::calls::Operand;
use super::expressions::constant;
use super::functions::Callee;
use super::{Lowering, Step, atoms, built_in, construct, wrap};
use crate::entities::{ClassId, InstanceId, ValueId, ValueRole};
use crate::syntax::ast::Literal;
use crate::tree::{Evidence, EvidenceId, LocalId, OverloadingId, Site};
use std::rc::Rc;
use tadka_core::{Alt, Atom, Builtin, ConId, Expr, Pattern, Place, Rep, Var};

#[derive(Clone, PartialEq)]
pub(super) enum Dictionary {
    Parameter(OverloadingId, usize),
    Local(LocalId),
    Instance(InstanceId, Rc<[Dictionary]>),
    /// Never of an instance.
    Superclass(ClassId, usize, Rc<Dictionary>),
}

impl Dictionary {
    fn all_parameters(&self, test: &impl Fn(OverloadingId) -> bool) -> bool {
        match self {
            Dictionary::Parameter(overloading, _) => test(*overloading),
            Dictionary::Local(_) => false,
            Dictionary::Instance(_, context) => context.iter().all(|part| part.all_parameters(test)),
            Dictionary::Superclass(_, _, subclass) => subclass.all_parameters(test),
        }
    }
}

impl Lowering<'_> {
    /// The dictionaries of a site, with all that is known of them.
    pub(super) fn dictionaries_at(&mut self, site: Site) -> Vec<Dictionary> {
        (0..self.session[site].len()).map(|index| self.dictionary(self.session[site][index])).collect()
    }

    fn dictionary(&mut self, evidence: EvidenceId) -> Dictionary {
        match self.session[evidence].clone() {
            Evidence::Missing => unreachable!("a program with errors is not lowered"),
            Evidence::Local(local) => Dictionary::Local(local),
            Evidence::Same(other) => self.dictionary(other),
            Evidence::Parameter(overloading, index) => self.parameter(overloading, index),
            Evidence::Instance(id, context) => {
                Dictionary::Instance(id, context.into_iter().map(|part| self.dictionary(part)).collect())
            }
            Evidence::Superclass(class, index, subclass) => {
                let subclass = self.dictionary(subclass);
                self.superclass(class, index, subclass)
            }
        }
    }

    fn parameter(&mut self, overloading: OverloadingId, index: usize) -> Dictionary {
        match self.constant_dictionaries(overloading) {
            Some(constant) => self.substitute(&constant[index], &mut Lowering::parameter),
            None => Dictionary::Parameter(overloading, index),
        }
    }

    fn superclass(&mut self, class: ClassId, index: usize, subclass: Dictionary) -> Dictionary {
        if let Dictionary::Instance(id, context) = &subclass {
            let (_, site) = self.session.superclass_dictionaries(*id);
            if self.session.errors.is_empty() {
                let general = self.dictionary(self.session[site][index]);
                return self.substitute(&general, &mut |_, _, position| context[position].clone());
            }
        }
        Dictionary::Superclass(class, index, Rc::new(subclass))
    }

    fn substitute(
        &mut self,
        dictionary: &Dictionary,
        parameter: &mut dyn FnMut(&mut Self, OverloadingId, usize) -> Dictionary,
    ) -> Dictionary {
        match dictionary {
            Dictionary::Parameter(overloading, index) => parameter(self, *overloading, *index),
            Dictionary::Local(local) => Dictionary::Local(*local),
            Dictionary::Instance(id, context) => {
                Dictionary::Instance(*id, context.iter().map(|part| self.substitute(part, parameter)).collect())
            }
            Dictionary::Superclass(class, index, subclass) => {
                let subclass = self.substitute(subclass, parameter);
                self.superclass(*class, *index, subclass)
            }
        }
    }

    /// Most overloaded local functions are used at one type. Then they take no dictionaries, and use these instead.
    pub(super) fn constant_dictionaries(&mut self, overloading: OverloadingId) -> Option<Rc<[Dictionary]>> {
        if self.session[overloading].uses.is_empty() {
            return None;
        } else if let Some(known) = self.constant_dictionaries.get(&overloading) {
            return known.clone();
        }
        self.constant_dictionaries.insert(overloading, None);
        let own = self.parameters_of(overloading);
        let mut agreed: Option<Vec<Dictionary>> = None;
        for site in self.session[overloading].uses.clone() {
            let passed = self.dictionaries_at(site);
            if passed != own && *agreed.get_or_insert_with(|| passed.clone()) != passed {
                return None;
            }
        }
        let inner = &self.session[overloading].extent;
        let encloses = |outer: OverloadingId| {
            let outer = &self.session[outer].extent;
            outer.start < inner.start && inner.end < outer.end
        };
        let agreed = agreed.filter(|agreed| agreed.iter().all(|one| one.all_parameters(&encloses))).map(Rc::from);
        self.constant_dictionaries.insert(overloading, agreed.clone());
        agreed
    }

    fn parameters_of(&self, overloading: OverloadingId) -> Vec<Dictionary> {
        (0..self.session[overloading].classes.len()).map(|index| Dictionary::Parameter(overloading, index)).collect()
    }

    /// Variables for the dictionaries that a function takes.
    pub(super) fn dictionary_parameters(&mut self, overloading: OverloadingId) -> Vec<Var> {
        if overloading == OverloadingId::default() || self.constant_dictionaries(overloading).is_some() {
            return Vec::new();
        }
        let session = &*self.session;
        let var = |&class: &ClassId| self.program.variables.fresh(format!("d{}", session[class].name).into(), Rep::Any);
        let vars: Vec<Var> = session[overloading].classes.iter().map(var).collect();
        self.current.dictionaries.insert(overloading, atoms(&vars));
        vars
    }

    pub(super) fn dictionary_atom(&mut self, dictionary: &Dictionary, steps: &mut Vec<Step>) -> Atom {
        let value = match dictionary {
            Dictionary::Parameter(overloading, index) => return self.current.dictionaries[overloading][*index].clone(),
            Dictionary::Local(local) => return self.current.atoms[local].clone(),
            Dictionary::Instance(id, context) => {
                self.call(Callee::Instance(*id), context, Vec::new(), Place::NONE, steps)
            }
            Dictionary::Superclass(class, index, subclass) => {
                let subclass = std::slice::from_ref(&**subclass);
                self.call(Callee::Superclass(*class, *index), subclass, Vec::new(), Place::NONE, steps)
            }
        };
        self.delay(value, steps)
    }

    /// A call of a method, whose first dictionary is that of its class. A known instance needs no selection.
    pub(super) fn method(
        &mut self,
        method: ValueId,
        dictionaries: &[Dictionary],
        operands: Vec<Operand<'_>>,
        place: Place,
        steps: &mut Vec<Step>,
    ) -> Expr {
        let (ValueRole::Method(class, index), [Dictionary::Instance(id, context), further @ ..]) =
            (self.session[method].role, dictionaries)
        else {
            return self.call(Callee::Value(method), dictionaries, operands, place, steps);
        };
        if class == self.session.known().read && self.session[method].name == "readerKey" && self.has_reader_key(*id) {
            return self.reader_key(method, *id, context, steps);
        }
        match (self.session.instance_methods(*id)[index], self.session[class].defaults[index]) {
            (Some(own), _) => self.call(Callee::Value(own), &[&context[..], further].concat(), operands, place, steps),
            (None, Some(default)) => self.call(Callee::Value(default), dictionaries, operands, place, steps),
            (None, None) => self.call(Callee::MissingMethod(*id, index), &[], Vec::new(), place, steps),
        }
    }

    /// Dictionaries of other classes cannot be told apart.
    fn has_reader_key(&self, id: InstanceId) -> bool {
        self.session[id].context.iter().all(|predicate| predicate.class == self.session.known().read)
    }

    /// See Note [Left operands are read once], in the Prelude.
    fn reader_key(&mut self, method: ValueId, id: InstanceId, context: &[Dictionary], steps: &mut Vec<Step>) -> Expr {
        let number = Operand::Atom(constant(&Literal::Int(id.0.into()), false));
        let own = self.call_prelude("readerKeyOf", vec![number], Place::NONE, steps);
        context.iter().fold(own, |front, part| {
            let back = self.method(method, std::slice::from_ref(part), Vec::new(), Place::NONE, steps);
            let operands = [front, back].map(|key| Operand::Atom(self.delay(key, steps)));
            self.call_prelude("joinReaderKeys", operands.into(), Place::NONE, steps)
        })
    }

    pub(super) fn dictionary_constructor(&mut self, class: ClassId) -> ConId {
        let (session, info) = (&*self.session, &self.session[class]);
        *self.dictionary_constructors.entry(class).or_insert_with(|| {
            let size = session.dictionary_size(class);
            let name = format!("{}.Dict#{}", session[info.module].name, info.name);
            let added = self.program.add_type(name.into(), true, [(format!("Dict#{}", info.name).into(), size)]);
            self.program[added].constructors[0]
        })
    }

    pub(super) fn selector(&mut self, class: ClassId, field: usize) -> (Vec<Var>, Expr) {
        let (constructor, dictionary) = (self.dictionary_constructor(class), self.temporary(Rep::Any));
        let fields = self.temporaries(self.program[constructor].fields.len());
        let alt = Alt { body: Expr::Atom(Atom::Var(fields[field])), pattern: Pattern::Con(constructor, fields) };
        let opened = Expr::Apply(Atom::Var(dictionary), vec![built_in(Builtin::Unit)], Place::NONE);
        (vec![dictionary], self.switch(opened, false, vec![alt], None, Place::NONE))
    }

    pub(super) fn instance_function(&mut self, id: InstanceId) -> (Vec<Var>, Expr) {
        let (class, (overloading, superclasses)) =
            (self.session[id].head.class, self.session.superclass_dictionaries(id));
        let mut params = self.dictionary_parameters(overloading);
        params.push(self.temporary(Rep::Any));
        if !self.session.errors.is_empty() {
            return (params, Expr::Fail(Place::NONE));
        }
        let own = [Dictionary::Instance(id, self.parameters_of(overloading).into())];
        let (mut steps, mut fields) = (Vec::new(), Vec::new());
        for superclass in self.dictionaries_at(superclasses) {
            fields.push(self.dictionary_atom(&superclass, &mut steps));
        }
        for method in self.session[class].methods.clone() {
            let value = self.method(method, &own, Vec::new(), Place::NONE, &mut steps);
            fields.push(self.delay(value, &mut steps));
        }
        if self.session.has_structural_flag(class) {
            let value = self.structural_test(class, &own);
            fields.push(self.delay(value, &mut steps));
        }
        (params, wrap(steps, construct(self.dictionary_constructor(class), fields)))
    }
}
