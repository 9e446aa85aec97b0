//! Finds the type of each expression and variable of a function, whose own type is known.
//!
//! Inference for the source has kept only what lowering needs. With dictionaries as arguments, plain Hindley-Milner finds the rest.

use super::Writer;
use super::globals::Entity;
use super::term::{Expr, ExprKind, Pattern, Var};
use super::types::{Level, Type};
use crate::entities::TypeId;
use tadka_core::Literal;

impl Writer<'_> {
    /// Gives the function's type, with the variables that its body has too.
    pub(super) fn find_types(&mut self, scheme: Type, parameters: &[Var], body: &mut Expr) -> Type {
        let ty = self.types.instantiate(scheme, 0);
        let result = self.bind_parameters(ty, parameters, 0);
        self.check(body, result, 0);
        self.supply_data(body, &mut parameters.to_vec());
        ty
    }

    fn split_function(&mut self, ty: Type, level: Level) -> (Type, Type) {
        self.types.as_function(ty).unwrap_or_else(|| {
            let (parameter, result) = (self.types.variable(level), self.types.variable(level));
            let function = self.types.function(parameter, result);
            self.types.unify(ty, function);
            (parameter, result)
        })
    }

    /// Gives the type of the result.
    fn bind_parameters(&mut self, mut ty: Type, parameters: &[Var], level: Level) -> Type {
        for &parameter in parameters {
            let (own, rest) = self.split_function(ty, level);
            self.variable_types.insert(parameter, own);
            ty = rest;
        }
        ty
    }

    pub(super) fn type_of_literal(&mut self, literal: &Literal) -> Type {
        let known = self.session.known();
        let mut named = |id: TypeId| self.types.constructor(self.session, id);
        match literal {
            Literal::Int(_) => named(known.int),
            Literal::Float(_) | Literal::RawFloat(_) => named(known.float),
            Literal::Char(_) => named(known.char),
            Literal::String(_) => {
                let (list, character) = (named(TypeId::LIST), named(known.char));
                self.types.apply(list, [character])
            }
        }
    }

    fn check(&mut self, expr: &mut Expr, expected: Type, level: Level) {
        expr.ty = Some(expected);
        match &mut expr.kind {
            ExprKind::Variable(var) => {
                let ty = self.types.instantiate(self.variable_types[var], level);
                self.types.unify(expected, ty);
            }
            ExprKind::Literal(literal) => {
                let ty = self.type_of_literal(literal);
                self.types.unify(expected, ty);
            }
            ExprKind::Call(global, arguments) => {
                let (mut ty, mut parameters) = (self.types.instantiate(global.ty, level), Vec::new());
                for _ in 0..arguments.len() {
                    let (parameter, rest) = self.split_function(ty, level);
                    parameters.push(parameter);
                    ty = rest;
                }
                self.types.unify(expected, ty);
                arguments.iter_mut().zip(parameters).for_each(|(argument, ty)| self.check(argument, ty, level));
            }
            ExprKind::Apply(function, argument) => {
                let parameter = self.types.variable(level);
                let ty = self.types.function(parameter, expected);
                self.check(function, ty, level);
                self.check(argument, parameter, level);
            }
            ExprKind::Lambda(_, parameters, body) => {
                let result = self.bind_parameters(expected, parameters, level);
                self.check(body, result, level);
            }
            ExprKind::Let(bindings, body) => {
                self.check_bindings(bindings, level);
                self.check(body, expected, level);
            }
            ExprKind::Free(variables, body) => {
                for &var in variables.iter() {
                    self.variable_types.entry(var).or_insert_with(|| self.types.variable(level));
                }
                self.check(body, expected, level);
            }
            ExprKind::Or(first, second) => {
                [first, second].into_iter().for_each(|side| self.check(side, expected, level))
            }
            ExprKind::Case { scrutinee, branches, .. } => {
                let subject = self.types.variable(level);
                self.check(scrutinee, subject, level);
                for (pattern, body) in branches {
                    let ty = match pattern {
                        Pattern::Literal(literal) => self.type_of_literal(literal),
                        Pattern::Constructor(global, fields) => {
                            let constructor = self.types.instantiate(global.ty, level);
                            self.bind_parameters(constructor, fields, level)
                        }
                    };
                    self.types.unify(subject, ty);
                    self.check(body, expected, level);
                }
            }
            ExprKind::Typed(inner, written) => {
                *written = self.types.instantiate(*written, level);
                self.types.unify(expected, *written);
                self.check(inner, expected, level);
            }
            ExprKind::DataOf(_) => {}
        }
    }

    /// Functions that need only each other are polymorphic.
    fn check_bindings(&mut self, bindings: &mut [(Var, Expr)], level: Level) {
        let is_general = bindings.iter().all(|(_, value)| value.is_local_function());
        let inner = level + Level::from(is_general);
        let declare = |(var, _): &(Var, Expr)| {
            let ty = *self.variable_types.entry(*var).or_insert_with(|| self.types.variable(inner));
            self.types.instantiate(ty, inner)
        };
        let types = Vec::from_iter(bindings.iter().map(declare));
        bindings.iter_mut().zip(&types).for_each(|((_, value), &ty)| self.check(value, ty, inner));
        if is_general {
            types.into_iter().for_each(|ty| self.types.generalize(ty, level));
        }
    }

    /// Puts a dictionary in the place of each [`ExprKind::DataOf`].
    fn supply_data(&mut self, expr: &mut Expr, parameters: &mut Vec<Var>) {
        if let ExprKind::DataOf(var) = expr.kind {
            *expr = self.data_dictionary(self.variable_types[&var], parameters);
            return;
        }
        let outer = parameters.len();
        if let ExprKind::Lambda(_, own, _) = &expr.kind {
            parameters.extend(own);
        }
        expr.parts_mut().into_iter().for_each(|part| self.supply_data(part, parameters));
        parameters.truncate(outer);
    }

    /// Unification never looks at its dictionary, so one that no instance and no parameter has as it is can be left out.
    fn data_dictionary(&mut self, ty: Type, parameters: &[Var]) -> Expr {
        let (class, (head, arguments)) = (self.session.known().data, self.types.spine(ty));
        let (record, unit) = (self.types.class(self.session, class), self.types.unit());
        let is_wanted = |var: &&Var| {
            let given = self.types.as_function(self.variable_types[var]).map(|(_, given)| self.types.spine(given));
            given.is_some_and(|(class, subject)| class == record && self.types.resolve(subject[0]) == head)
        };
        let parameter = parameters.iter().find(is_wanted).filter(|_| arguments.is_empty()).copied();
        let mut dictionary =
            match (self.types.origin(head).and_then(|id| self.session.instance_for(class, id)), parameter) {
                (Some(instance), _) => {
                    let context = self.session[instance].context.clone();
                    let subjects = context.iter().flat_map(|one| self.session.types.generic_positions(&one.arguments));
                    let subjects = Vec::from_iter(subjects.filter_map(|position| arguments.get(position).copied()));
                    let context = Vec::from_iter(subjects.into_iter().map(|ty| self.data_dictionary(ty, parameters)));
                    self.call(Entity::Instance(instance), context)
                }
                (None, Some(parameter)) => parameter.into(),
                (None, None) => self.failed(),
            };
        let record = self.types.apply(record, [ty]);
        dictionary.ty = Some(self.types.function(unit, record));
        dictionary
    }
}
