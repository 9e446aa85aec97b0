//! Random well-typed Core, as text.
//!
//! The goal binds some shared values, and then demands them in different orders in different branches.

use crate::draws::Draws;

#[derive(Clone, Copy, PartialEq)]
enum Type {
    /// `U` of `library.core`.
    Term,
    Int,
    Float,
    /// `R Int U Float`, after any fields that only make it wide.
    Record,
    /// From `Int` to `Int`.
    IntFunction,
    /// From `U` to `U`.
    TermFunction,
}

const TYPES: [Type; 10] = {
    use Type::*;
    [Term, Term, Term, Term, Int, Int, Float, Record, IntFunction, TermFunction]
};

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Leaf,
    Build,
    Let,
    Force,
    Match,
    Test,
    Open,
    Call,
    Apply,
    Join,
    Fail,
    Raise,
    Knot,
    Choice,
    Free,
    Unify,
    Give,
    Both,
    Catch,
    Read,
    Write,
}

const PURE: [(usize, Form); 13] = {
    use Form::*;
    [
        (12, Leaf),
        (24, Build),
        (20, Let),
        (10, Force),
        (16, Match),
        (8, Test),
        (6, Open),
        (24, Call),
        (6, Apply),
        (3, Join),
        (1, Fail),
        (1, Raise),
        (1, Knot),
    ]
};

/// What each kind of program has besides. A handler and a waiting thread never meet.
const MIXES: [&[(usize, Form)]; 7] = {
    use Form::*;
    [
        &[],
        &[(4, Choice)],
        &[(16, Choice)],
        &[(10, Choice), (6, Free), (8, Unify), (3, Give)],
        &[(10, Choice), (6, Free), (8, Unify), (14, Give), (18, Both)],
        &[(10, Choice), (10, Catch), (2, Raise), (2, Fail)],
        &[(5, Choice), (10, Catch), (2, Raise), (2, Fail), (10, Read), (10, Write)],
    ]
};

#[derive(Clone)]
struct Signature {
    /// The name, and for a recursive call its first argument, which is smaller than the caller's.
    head: (String, Option<String>),
    params: Vec<Type>,
    result: Type,
}

struct Generator<'d> {
    draws: &'d mut Draws,
    forms: Vec<(usize, Form)>,
    scope: Vec<(String, Type)>,
    functions: Vec<Signature>,
    /// The goal's own free variables.
    variables: Vec<String>,
    /// How many fields come first in a record.
    padding: usize,
    /// Whether the goal's reference `cell`, which holds an `Int`, is in scope.
    has_cell: bool,
    names: usize,
}

pub fn generate(draws: &mut Draws) -> String {
    let forms = [&PURE[..], draws.pick(&MIXES)].concat();
    let padding = draws.pick(&[0, 0, 0, 21, 22, 30, 70]);
    let (scope, functions, variables) = Default::default();
    let mut generator = Generator { draws, forms, scope, functions, variables, padding, has_cell: false, names: 0 };
    let mut text = format!("data Record = R {}any any any;\n", "any ".repeat(padding));
    generator.repeat(4, |generator| text += &generator.function());
    text += "goal() =\n";
    if generator.has(Form::Read) {
        text += "  force cell! = %newRef(0) in\n";
        generator.has_cell = true;
    }
    for _ in 0..if generator.has(Form::Free) { 1 + generator.draws.below(3) } else { 0 } {
        let variable = generator.bind(Type::Term);
        text += &format!("  free {variable} in\n");
        generator.variables.push(variable);
    }
    generator.repeat(5, |generator| {
        let kind = generator.draws.pick(&TYPES);
        let value = generator.expr(kind, 3);
        text += &format!("  let {} = {value} in\n", generator.bind(kind));
    });
    text + "  " + &generator.goal(3) + "\n"
}

impl Generator<'_> {
    fn has(&self, form: Form) -> bool {
        self.forms.iter().any(|&(_, known)| known == form)
    }

    fn repeat(&mut self, most: usize, mut item: impl FnMut(&mut Self)) {
        for _ in 0..most {
            let start = self.draws.position();
            if self.draws.below(4) > 0 {
                item(self);
            }
            self.draws.close_part(start);
        }
    }

    fn name(&mut self) -> String {
        self.names += 1;
        format!("x{}", self.names)
    }

    fn bind(&mut self, kind: Type) -> String {
        let name = self.name();
        self.scope.push((name.clone(), kind));
        name
    }

    /// Some new variables, and an expression that may use them.
    fn under(&mut self, kinds: &[Type], result: Type, depth: usize) -> (String, String) {
        let outer = self.scope.len();
        let names: Vec<String> = kinds.iter().map(|&kind| self.bind(kind)).collect();
        let body = self.expr(result, depth);
        self.scope.truncate(outer);
        (names.join(", "), body)
    }

    fn function(&mut self) -> String {
        let (name, result) = (format!("f{}", self.functions.len()), self.draws.pick(&TYPES));
        let params: Vec<Type> = (0..self.draws.below(4)).map(|_| self.draws.pick(&TYPES)).collect();
        let names: Vec<String> = params.iter().map(|&kind| self.bind(kind)).collect();
        let recur = |this: &mut Self, smaller: &str| {
            this.functions.push(Signature {
                head: (name.clone(), Some(smaller.into())),
                params: params[1..].to_vec(),
                result,
            });
            let body = this.expr(result, 3);
            this.functions.pop();
            body
        };
        let body = match (params.first(), self.draws.below(4) > 0) {
            (Some(Type::Int), true) => {
                let (count, base, step) = (&names[0], self.expr(result, 2), recur(self, "less"));
                let less = format!("force k! = {count} in force m! = %modInt(k, 4) in %subInt(m, 1)");
                format!(
                    "force n! = {count} in case %leInt(n, 0) of {{ True -> {base}; False -> let less = {less} in {step} }}"
                )
            }
            (Some(Type::Term), true) => {
                let (keyword, base, [head, tail]) = (
                    self.draws.pick(&["case", "fcase"]),
                    self.expr(result, 2),
                    [(); 2].map(|()| self.bind(Type::Term)),
                );
                format!(
                    "{keyword} {} of {{ A -> {base}; P({head}, {tail}) -> {}; _ -> {base} }}",
                    names[0],
                    recur(self, &tail)
                )
            }
            _ => self.expr(result, 4),
        };
        self.scope.clear();
        let text = format!("{name}({}) = {body}\n", names.join(", "));
        self.functions.push(Signature { head: (name, None), params, result });
        text
    }

    fn goal(&mut self, depth: usize) -> String {
        match if depth == 0 { 0 } else { self.draws.below(8) } {
            0 | 1 => {
                let parts = [Type::Term, Type::Int, self.draws.pick(&[Type::Term, Type::Float])];
                let parts = parts.map(|kind| self.expr(kind, 2));
                format!(
                    "let a = {} in let b = {} in let c = {} in let d = `(,)`(b, c) in `(,)`(a, d)",
                    parts[0], parts[1], parts[2]
                )
            }
            2 | 3 if self.has(Form::Choice) => {
                format!("choice ({}) or ({})", self.goal(depth - 1), self.goal(depth - 1))
            }
            4..=6 if self.has(Form::Both) => {
                let mut parts = vec![self.expr(Type::Term, 2), self.expr(Type::Term, 2)];
                parts.extend(self.variables.clone().iter().map(|variable| self.give(variable)));
                let all = parts.into_iter().rev().reduce(|right, left| both(&left, &right)).unwrap_or_default();
                format!("force _ = {all} in\n  {}", self.goal(depth - 1))
            }
            _ => {
                let kind = self.draws.pick(&TYPES);
                format!("force _ = {} in\n  {}", self.expr(kind, 2), self.goal(depth - 1))
            }
        }
    }

    fn give(&mut self, variable: &str) -> String {
        format!(
            "fcase {variable} of {{ {} }}",
            self.draws.pick(&["A -> A", "B -> A", "A -> A; B -> A", "B -> A; A -> A"])
        )
    }

    fn variable(&mut self, kind: Type) -> Option<String> {
        let names: Vec<&String> =
            self.scope.iter().rev().filter(|(_, known)| *known == kind).map(|(name, _)| name).collect();
        let reach = self.draws.pick(&[0, 2, 2, 2, 99, 99, 99, 99]).min(names.len());
        (reach > 0).then(|| names[self.draws.below(reach)].clone())
    }

    /// Ends with `rest` of atoms of these types, after the bindings that make them.
    fn with_atoms(&mut self, kinds: &[Type], depth: usize, rest: impl FnOnce(&[String]) -> String) -> String {
        let mut lets = String::new();
        let mut atom = |&kind: &Type| {
            let known = if self.draws.below(3) == 2 { None } else { self.variable(kind) };
            known.unwrap_or_else(|| {
                let name = self.name();
                lets += &format!("let {name} = {} in ", self.expr(kind, depth));
                name
            })
        };
        let atoms: Vec<String> = kinds.iter().map(&mut atom).collect();
        lets + &rest(&atoms)
    }

    /// A record up to its `Int`, with this in each field before it.
    fn record_start(&self, filling: &str) -> String {
        format!("R({}", format!("{filling}, ").repeat(self.padding))
    }

    fn leaf(&mut self, kind: Type) -> String {
        self.variable(kind).unwrap_or_else(|| {
            let options: &[&str] = match kind {
                Type::Term => &["A", "B", "P(B, A)"],
                Type::Int => &["0", "1", "2", "3", "-7", "4611686018427387903", "-18446744073709551617"],
                Type::Float => &["1.0", "-2.5", "0.0"],
                Type::Record => &["R(1, A, 2.0)", "R(3, B, 0.5)"],
                Type::IntFunction => &["\\(y) -> y", "\\(y) -> 2"],
                Type::TermFunction => &["\\(y) -> y", "\\(y) -> S(y)"],
            };
            self.draws.pick(options).replace("R(", &self.record_start("B"))
        })
    }

    fn build(&mut self, kind: Type, depth: usize) -> String {
        let floats = "force a! = l in force b! = r in force p# = %unboxFloat(a) in force q# = %unboxFloat(b) in";
        match (kind, self.draws.below(6)) {
            (Type::Term, 0 | 1) => self.with_atoms(&[kind], depth, |atoms| format!("S({})", atoms[0])),
            (Type::Term, _) => self.with_atoms(&[kind; 2], depth, |atoms| format!("P({})", atoms.join(", "))),
            (Type::Record, _) => {
                let start = self.record_start("A");
                self.with_atoms(&[Type::Int, Type::Term, Type::Float], depth, |atoms| {
                    format!("{start}{})", atoms.join(", "))
                })
            }
            (Type::Int, 5) => {
                let [left, right] = [(); 2].map(|()| self.expr(Type::Float, depth));
                format!(
                    "let l = {left} in let r = {right} in {floats} case %ltFloat(p, q) of {{ True -> 1; False -> 0 }}"
                )
            }
            (Type::Int, _) => {
                let operation = self.draws.pick(&[
                    "addInt", "addInt", "subInt", "subInt", "mulInt", "mulInt", "divInt", "modInt", "quotInt", "remInt",
                ]);
                self.with_atoms(&[kind; 2], depth, |atoms| {
                    format!("force a! = {} in force b! = {} in %{operation}(a, b)", atoms[0], atoms[1])
                })
            }
            (Type::Float, _) => {
                let (operation, [left, right]) = (
                    self.draws.pick(&["addFloat", "mulFloat", "subFloat", "divFloat"]),
                    [(); 2].map(|()| self.expr(kind, depth)),
                );
                format!("let l = {left} in let r = {right} in {floats} force s# = %{operation}(p, q) in %boxFloat(s)")
            }
            (Type::IntFunction | Type::TermFunction, roll) => {
                let value = if kind == Type::IntFunction { Type::Int } else { Type::Term };
                let fits = |signature: &Signature| {
                    signature.result == value && signature.params.len() > 1 && signature.params.last() == Some(&value)
                };
                if let Some(signature) = self.signature(fits).filter(|_| roll > 2) {
                    return self.call("partial ", &signature, signature.params.len() - 1, depth);
                }
                let (param, body) = self.under(&[value], value, depth + 1);
                format!("\\({param}) -> {body}")
            }
        }
    }

    fn signature(&mut self, fits: impl Fn(&Signature) -> bool) -> Option<Signature> {
        let fitting: Vec<Signature> =
            self.functions.iter().rev().filter(|signature| fits(signature)).cloned().collect();
        let reach = self.draws.pick(&[1, 9]).min(fitting.len());
        (reach > 0).then(|| self.draws.pick(&fitting[..reach]))
    }

    fn call(&mut self, keyword: &str, signature: &Signature, count: usize, depth: usize) -> String {
        let (name, first) = &signature.head;
        self.with_atoms(&signature.params[..count], depth, |atoms| {
            format!("{keyword}{name}({})", [first.as_slice(), atoms].concat().join(", "))
        })
    }

    fn expr(&mut self, kind: Type, depth: usize) -> String {
        let start = self.draws.position();
        let form = if depth == 0 { Form::Leaf } else { self.draws.weighted(&self.forms) };
        let text = self.form(form, kind, depth.saturating_sub(1));
        self.draws.close_part(start);
        if text.contains(" in ") || text.contains("->") || text.contains(" or ") { format!("({text})") } else { text }
    }

    fn form(&mut self, form: Form, kind: Type, depth: usize) -> String {
        let term = Type::Term;
        match form {
            Form::Leaf => self.leaf(kind),
            Form::Build => self.build(kind, depth),
            Form::Let | Form::Force => {
                let bound = self.draws.pick(&TYPES);
                let (value, (name, body)) = (self.expr(bound, depth), self.under(&[bound], kind, depth));
                let (keyword, mark) =
                    if form == Form::Let { ("let", "") } else { ("force", self.draws.pick(&["", "!"])) };
                format!("{keyword} {name}{mark} = {value} in {body}")
            }
            Form::Knot => {
                let name = self.bind(term);
                let (value, body) = (self.expr(term, depth), self.expr(kind, depth));
                self.scope.pop();
                format!("letrec {name} = {value} in {body}")
            }
            Form::Match => {
                let scrutinee_depth = self.draws.pick(&[0, depth]);
                let (keyword, scrutinee) = (self.draws.pick(&["fcase", "case"]), self.expr(term, scrutinee_depth));
                let mut patterns = vec![("A", 0), ("B", 0), ("S", 1), ("P", 2)];
                let mut alts = Vec::new();
                for _ in 0..self.draws.pick(&[1, 2, 2, 3, 4, 4]) {
                    let (con, arity) = patterns.remove(self.draws.below(patterns.len()));
                    let shallower = depth.saturating_sub(self.draws.below(2));
                    let (fields, body) = self.under(&vec![term; arity], kind, shallower);
                    alts.push(if arity == 0 {
                        format!("{con} -> {body}")
                    } else {
                        format!("{con}({fields}) -> {body}")
                    });
                }
                alts.extend((self.draws.below(6) > 0).then(|| format!("_ -> {}", self.expr(kind, depth / 2))));
                format!("{keyword} {scrutinee} of {{ {} }}", alts.join("; "))
            }
            Form::Test => {
                let (test, [yes, no]) =
                    (self.draws.pick(&["eqInt", "ltInt", "leInt"]), [(); 2].map(|()| self.expr(kind, depth)));
                if self.draws.below(4) == 3 {
                    return format!("fcase {} of {{ 1 -> {yes}; _ -> {no} }}", self.expr(Type::Int, depth));
                }
                let condition = self.with_atoms(&[Type::Int; 2], depth, |atoms| {
                    format!("force a! = {} in force b! = {} in %{test}(a, b)", atoms[0], atoms[1])
                });
                format!("case {condition} of {{ True -> {yes}; False -> {no} }}")
            }
            Form::Open => {
                let (record, (fields, body)) =
                    (self.expr(Type::Record, depth), self.under(&[Type::Int, term, Type::Float], kind, depth));
                format!("fcase {record} of {{ {}{fields}) -> {body} }}", self.record_start("_"))
            }
            Form::Call => match self.signature(|signature| signature.result == kind) {
                Some(signature) => self.call("", &signature, signature.params.len(), depth),
                None => self.build(kind, depth),
            },
            Form::Apply if matches!(kind, Type::Int | Type::Term) => {
                let function = if kind == term { Type::TermFunction } else { Type::IntFunction };
                self.with_atoms(&[function, kind], depth, |atoms| format!("apply {}({})", atoms[0], atoms[1]))
            }
            Form::Apply => self.build(kind, depth),
            Form::Join => {
                let passed = self.draws.pick(&TYPES);
                let (param, target) = self.under(&[passed], kind, depth);
                let [first, second] =
                    [(); 2].map(|()| self.with_atoms(&[passed], depth, |atoms| format!("jump j{param}({})", atoms[0])));
                let body = match self.has(Form::Choice) && self.draws.below(3) == 2 {
                    true => format!("choice {first} or {second}"),
                    false => format!("case {} of {{ A -> {first}; _ -> {second} }}", self.expr(term, depth)),
                };
                format!("join j{param}({param}) = {target} in {body}")
            }
            Form::Fail => "fail".into(),
            Form::Raise => "let error! = UserError(\"stop\") in %raise(error)".into(),
            Form::Choice => format!("choice {} or {}", self.expr(kind, depth), self.expr(kind, depth)),
            Form::Free => {
                let (name, body) = self.under(&[term], kind, depth);
                format!("free {name} in {body}")
            }
            Form::Unify => {
                let relation = self.draws.pick(&["unify", "unify", "match"]);
                let constraint =
                    self.with_atoms(&[term; 2], depth, |atoms| format!("{relation}({})", atoms.join(", ")));
                format!("force _ = {constraint} in {}", self.expr(kind, depth))
            }
            Form::Give => {
                let variable = self.variable(term).unwrap_or("A".into());
                format!("force _ = {} in {}", self.give(&variable), self.expr(kind, depth))
            }
            Form::Both => format!(
                "force _ = {} in {}",
                both(&self.expr(term, depth), &self.expr(term, depth)),
                self.expr(kind, depth)
            ),
            Form::Read | Form::Write if !self.has_cell => self.build(kind, depth),
            Form::Read => {
                let (content, body) = self.under(&[Type::Int], kind, depth);
                format!("case %readRef(cell) of {{ Done({content}) -> {body} }}")
            }
            Form::Write => {
                let write = self.with_atoms(&[Type::Int], depth, |atoms| format!("%writeRef(cell, {})", atoms[0]));
                format!("force _ = ({write}) in {}", self.expr(kind, depth))
            }
            Form::Catch => {
                let [action, handler] = [(); 2].map(|()| self.expr(kind, depth));
                format!("let action = \\(_) -> {action} in let handler = \\(_) -> {handler} in %catch(action, handler)")
            }
        }
    }
}

fn both(left: &str, right: &str) -> String {
    format!("(let first = {left} in let second = {right} in both(first, second))")
}
