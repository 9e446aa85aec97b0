//! The text of a program, in each form of FlatCurry.

use super::term::{Expr, ExprKind, Function, Name, Pattern, Program, Var};
use super::types::Type;
use super::{FlatForm, Writer};
use crate::shown::{Printer, Shown};
use crate::syntax::ast::Associativity;
use rustc_hash::FxHashMap;
use tadka_core::Literal;

pub(super) struct FlatPrinter<'w, 's> {
    pub writer: &'w mut Writer<'s>,
    pub shown: Shown,
    form: FlatForm,
    /// The numbers in the declaration at hand.
    pub type_variables: FxHashMap<Type, usize>,
    variables: FxHashMap<Var, usize>,
}

impl Printer for FlatPrinter<'_, '_> {
    fn shown(&mut self) -> &mut Shown {
        &mut self.shown
    }
}

pub(super) fn print(writer: &mut Writer<'_>, program: &Program, form: FlatForm) -> String {
    let (type_variables, variables) = Default::default();
    let mut printer = FlatPrinter { writer, shown: Shown::default(), form, type_variables, variables };
    printer.program(program);
    printer.shown.finish()
}

fn type_of(expr: &Expr) -> Type {
    expr.ty.expect("typing comes before printing")
}

/// The head of a call: its name, how many arguments it lacks, and whether it is a constructor.
type Callee = (Name, usize, bool);

impl FlatPrinter<'_, '_> {
    /// A constructor whose name has the form's prefix.
    fn node(&mut self, name: &str, fields: impl FnOnce(&mut Self)) {
        match self.form {
            FlatForm::Version4 | FlatForm::Version5 => self.term(name, fields),
            FlatForm::Typed if name == "Var" => self.term("TVarE", fields),
            FlatForm::Typed => self.term(&format!("T{name}"), fields),
            FlatForm::Annotated => self.term(&format!("A{name}"), fields),
        }
    }

    /// The same, with a type as its first field in both typed forms.
    fn typed_leaf(&mut self, name: &str, ty: Type, fields: impl FnOnce(&mut Self)) {
        self.node(name, |this| {
            if this.has_types() {
                this.ty(ty);
            }
            fields(this);
        });
    }

    /// The same, with a type as its first field in the annotated form alone.
    fn annotated(&mut self, name: &str, ty: Type, fields: impl FnOnce(&mut Self)) {
        if self.form == FlatForm::Annotated { self.typed_leaf(name, ty, fields) } else { self.node(name, fields) }
    }

    fn has_types(&self) -> bool {
        matches!(self.form, FlatForm::Typed | FlatForm::Annotated)
    }

    fn program(&mut self, program: &Program) {
        self.node("Prog", |this| {
            this.shown.string(this.writer.session[this.writer.module].name.as_str());
            this.list(&program.imports, |this, import| this.shown.string(import));
            this.list(&program.types, Self::type_declaration);
            this.list(&program.functions, Self::function);
            this.list(&program.operators, |this, (name, fixity)| {
                this.term("Op", |this| {
                    this.name(*name);
                    this.shown.constant(match fixity.associativity {
                        Associativity::Left => "InfixlOp",
                        Associativity::Right => "InfixrOp",
                        Associativity::None => "InfixOp",
                    });
                    this.shown.count(fixity.precedence.into());
                });
            });
        });
    }

    fn function(&mut self, &Function { name, arity, is_public, ty, is_selector, ref rule }: &Function) {
        self.type_variables.clear();
        self.variables.clear();
        self.node("Func", |this| {
            this.name(name);
            this.shown.count(arity);
            this.visibility(is_public);
            if is_selector {
                this.selector_scheme(ty)
            } else {
                this.scheme(ty)
            }
            match rule {
                None => {
                    this.typed_leaf("External", ty, |this| this.shown.string(&format!("{}.{}", name.module, name.name)))
                }
                Some((parameters, body)) => this.annotated("Rule", ty, |this| {
                    this.binders(parameters, this.has_types());
                    this.expr(body);
                }),
            }
        });
    }

    /// Variables are numbered from 1 as they are bound.
    fn number(&mut self, var: Var) -> usize {
        let next = self.variables.len() + 1;
        *self.variables.entry(var).or_insert(next)
    }

    fn variable(&mut self, var: Var) {
        let number = self.number(var);
        self.shown.count(number);
    }

    fn typed_variable(&mut self, var: Var) {
        self.pair(|this| this.variable(var), |this| this.ty(this.writer.variable_types[&var]));
    }

    fn binders(&mut self, variables: &[Var], with_types: bool) {
        self.list(variables, |this, &var| if with_types { this.typed_variable(var) } else { this.variable(var) });
    }

    fn binding(&mut self, (var, value): &(Var, Expr)) {
        self.tuple(|this| {
            if this.has_types() {
                this.typed_variable(*var)
            } else {
                this.variable(*var)
            }
            if this.form == FlatForm::Version5 {
                this.shown.comma();
                this.ty(this.writer.variable_types[var]);
            }
            this.shown.comma();
            this.expr(value);
        });
    }

    fn literal(&mut self, literal: &Literal) {
        match literal {
            Literal::Int(number) => self.term("Intc", |this| this.shown.integer(number)),
            Literal::Float(bits) | Literal::RawFloat(bits) => {
                self.term("Floatc", |this| this.shown.float(f64::from_bits(*bits)))
            }
            Literal::Char(code) => self.term("Charc", |this| this.shown.character(*code)),
            Literal::String(_) => unreachable!("a string is a list"),
        }
    }

    /// A name that is given arguments of these types.
    fn head(&mut self, name: Name, arguments: Vec<Type>, result: Type) {
        if self.form != FlatForm::Annotated {
            return self.name(name);
        }
        let ty = self.writer.types.functions(arguments.into_iter(), result);
        self.pair(|this| this.name(name), |this| this.ty(ty));
    }

    fn call(
        &mut self,
        (name, missing, is_constructor): Callee,
        types: Vec<Type>,
        ty: Type,
        arguments: impl FnOnce(&mut Self),
    ) {
        self.typed_leaf("Comb", ty, |this| {
            match (missing, is_constructor) {
                (0, false) => this.shown.constant("FuncCall"),
                (0, true) => this.shown.constant("ConsCall"),
                (_, false) => this.term("FuncPartCall", |this| this.shown.count(missing)),
                (_, true) => this.term("ConsPartCall", |this| this.shown.count(missing)),
            }
            this.head(name, types, ty);
            arguments(this);
        });
    }

    fn call_with(&mut self, callee: Callee, arguments: &[&Expr], ty: Type) {
        let types = arguments.iter().copied().map(type_of).collect();
        self.call(callee, types, ty, |this| this.list(arguments, |this, argument| this.expr(argument)));
    }

    fn text(&mut self, codes: &[u32], ty: Type) {
        let Some((&first, rest)) = codes.split_first() else {
            return self.call_with((Name::prelude("[]"), 0, true), &[], ty);
        };
        let character = self.writer.type_of_literal(&Literal::Char(first));
        self.call((Name::prelude(":"), 0, true), vec![character, ty], ty, |this| {
            this.list([true, false], |this, is_first| match is_first {
                true => this.typed_leaf("Lit", character, |this| this.literal(&Literal::Char(first))),
                false => this.text(rest, ty),
            });
        });
    }

    fn pattern(&mut self, pattern: &Pattern, ty: Type) {
        match pattern {
            Pattern::Literal(literal) => self.typed_leaf("LPattern", ty, |this| this.literal(literal)),
            Pattern::Constructor(global, fields) => self.typed_leaf("Pattern", ty, |this| {
                this.head(global.name, fields.iter().map(|field| this.writer.variable_types[field]).collect(), ty);
                this.binders(fields, this.has_types());
            }),
        }
    }

    fn expr(&mut self, expr: &Expr) {
        let ty = type_of(expr);
        match &expr.kind {
            ExprKind::Variable(var) => self.typed_leaf("Var", ty, |this| this.variable(*var)),
            ExprKind::Literal(Literal::String(codes)) => self.text(codes, ty),
            ExprKind::Literal(literal) => self.typed_leaf("Lit", ty, |this| this.literal(literal)),
            ExprKind::Call(global, arguments) => {
                let callee = (global.name, global.arity - arguments.len(), global.is_constructor);
                self.call_with(callee, &Vec::from_iter(arguments), ty);
            }
            ExprKind::Apply(function, argument) => {
                self.call_with((Name::prelude("apply"), 0, false), &[function, argument], ty)
            }
            ExprKind::Let(bindings, body) => self.annotated("Let", ty, |this| {
                bindings.iter().for_each(|(var, _)| _ = this.number(*var));
                this.list(bindings, Self::binding);
                this.expr(body);
            }),
            ExprKind::Free(variables, body) => self.annotated("Free", ty, |this| {
                this.binders(variables, this.form != FlatForm::Version4);
                this.expr(body);
            }),
            ExprKind::Or(first, second) => {
                self.annotated("Or", ty, |this| [first, second].into_iter().for_each(|side| this.expr(side)))
            }
            ExprKind::Case { flexible, scrutinee, branches } => self.annotated("Case", ty, |this| {
                this.shown.constant(if *flexible { "Flex" } else { "Rigid" });
                this.expr(scrutinee);
                this.list(branches, |this, (pattern, body)| {
                    this.node("Branch", |this| {
                        this.pattern(pattern, type_of(scrutinee));
                        this.expr(body);
                    });
                });
            }),
            ExprKind::Typed(inner, written) => self.annotated("Typed", ty, |this| {
                this.expr(inner);
                this.ty(*written);
            }),
            ExprKind::Lambda(..) | ExprKind::DataOf(_) => unreachable!("typing and lifting have left none"),
        }
    }
}
