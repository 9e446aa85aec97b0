//! Printing Core. Names are made unique, so that the text parses back.

use super::{KEYWORDS, continues_name, starts_name};
use crate::{
    Atom, Builtin, Case, Constructor, DataType, Expr, Function, Label, Literal, Pattern, Program, Rep, Returns, Role,
    Var,
};
use rustc_hash::{FxHashMap, FxHashSet};
use std::fmt::{self, Write};

/// Deeper code is not indented further, so that the text stays linear in the program.
const DEEPEST_INDENT: usize = 60;

/// The names given out so far, each with the last suffix that was tried on it.
#[derive(Default)]
pub struct Names(FxHashMap<String, u32>);

impl Names {
    /// A name that is like `wanted`, is neither here nor in `outer`, and reads as one token.
    pub fn unique(&mut self, wanted: &str, outer: &Names) -> String {
        let wanted =
            &if wanted.is_empty() || KEYWORDS.contains(&wanted) { "v".into() } else { wanted.replace('`', "'") };
        let mut name = wanted.to_string();
        while self.0.contains_key(&name) || outer.0.contains_key(&name) {
            let suffix = self.0.entry(wanted.to_string()).or_default();
            *suffix += 1;
            name = format!("{wanted}_{suffix}");
        }
        self.0.insert(name.clone(), 0);
        let is_plain = name.starts_with(starts_name) && name.chars().all(continues_name);
        if is_plain { name } else { format!("`{name}`") }
    }
}

struct Printer<'p, 'o> {
    program: &'p Program,
    out: &'o mut dyn Write,
    globals: Names,
    constructors: Vec<String>,
    functions: Vec<String>,
    locals: Names,
    vars: FxHashMap<Var, String>,
    used: FxHashSet<Var>,
    labels: FxHashMap<Label, usize>,
}

impl fmt::Display for Program {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut globals, none) = (Names::default(), Names::default());
        let constructors = self.constructors.iter().map(|con| globals.unique(&con.name, &none)).collect();
        let functions = self.functions.iter().map(|function| globals.unique(&function.name, &none)).collect();
        Printer {
            program: self,
            out,
            globals,
            constructors,
            functions,
            locals: Names::default(),
            vars: FxHashMap::default(),
            used: FxHashSet::default(),
            labels: FxHashMap::default(),
        }
        .program()
    }
}

/// What follows a binder.
pub fn mark(rep: Rep) -> &'static str {
    match rep {
        Rep::Any => "",
        Rep::Evaluated => "!",
        Rep::Float => "#",
    }
}

fn escape(code: u32) -> String {
    match char::from_u32(code) {
        Some(plain @ ' '..='~') if !"\\'\"".contains(plain) => plain.to_string(),
        _ => format!("\\{code};"),
    }
}

fn float(bits: u64) -> String {
    let number = f64::from_bits(bits);
    if number.is_finite() { format!("{number:?}") } else { format!("0f{bits:x}") }
}

pub fn literal(literal: &Literal) -> String {
    match literal {
        Literal::Int(number) => number.to_string(),
        Literal::Char(code) => format!("'{}'", escape(*code)),
        Literal::Float(bits) => float(*bits),
        Literal::RawFloat(bits) => format!("{}#", float(*bits)),
        Literal::String(text) => format!("\"{}\"", text.iter().map(|&code| escape(code)).collect::<String>()),
    }
}

/// What follows a function's parameters.
pub fn returns(returns: &Returns) -> String {
    match returns {
        Returns::One(Rep::Any) => String::new(),
        Returns::One(rep) => format!(" -> {rep}"),
        Returns::Fields(reps) => format!(" -> ({})", reps.iter().map(Rep::to_string).collect::<Vec<_>>().join(", ")),
    }
}

/// Declares the types that are not built in, given the name to print for each constructor.
pub fn write_types(
    types: &[DataType],
    constructors: &[Constructor],
    names: &[String],
    out: &mut dyn Write,
) -> fmt::Result {
    for data in
        types.iter().filter(|data| data.constructors.first().is_some_and(|con| con.index() >= Builtin::ALL.len()))
    {
        let rows = data.constructors.iter().map(|con| {
            let fields = constructors[con.index()].fields.iter().map(|rep| format!(" {rep}"));
            format!("{}{}", names[con.index()], fields.collect::<String>())
        });
        let rows = rows.collect::<Vec<_>>().join(" | ");
        let keyword = if data.is_dictionary { "dictionary" } else { "data" };
        writeln!(out, "{keyword} {} = {rows};", Names::default().unique(&data.name, &Names::default()))?;
    }
    Ok(())
}

impl Printer<'_, '_> {
    fn program(&mut self) -> fmt::Result {
        let program = self.program;
        write_types(&program.types, &program.constructors, &self.constructors, self.out)?;
        if let Some(entry) = self.functions.get(program.entry.function.0 as usize) {
            writeln!(self.out, "entry {entry}")?;
        }
        program.functions.iter().enumerate().try_for_each(|(index, function)| self.function(index, function))
    }

    fn function(&mut self, index: usize, function: &Function) -> fmt::Result {
        self.locals = Default::default();
        self.vars.clear();
        self.used.clear();
        self.labels.clear();
        function.body.walk(&mut |expr| expr.for_each_atom(|atom| self.used.extend(atom.var())));
        let role = match function.role {
            Role::Plain { dictionaries: 0 } | Role::HeldBack => String::new(),
            Role::Plain { dictionaries } => format!("overloaded {dictionaries} "),
            Role::Instance => "instance ".into(),
            Role::Selector => "selector ".into(),
            Role::Opaque => "opaque ".into(),
            Role::Input => "input ".into(),
        };
        let returns = returns(&function.returns);
        let (cached, params) = (if function.cached { "cached " } else { "" }, self.binders(&function.params));
        write!(self.out, "\n{cached}{role}{}({params}){returns} =", self.functions[index])?;
        self.block(&function.body, 0)?;
        writeln!(self.out)
    }

    fn var(&mut self, var: Var) -> String {
        let name = self.program.variables.name(var);
        self.vars.entry(var).or_insert_with(|| self.locals.unique(name, &self.globals)).clone()
    }

    fn binder(&mut self, var: Var) -> String {
        let name = if self.used.contains(&var) { self.var(var) } else { "_".into() };
        name + mark(self.program.variables.rep(var)) + if self.program.variables.is_flat_list(var) { "*" } else { "" }
    }

    fn binders(&mut self, vars: &[Var]) -> String {
        vars.iter().map(|&var| self.binder(var)).collect::<Vec<_>>().join(", ")
    }

    fn label(&mut self, label: Label) -> String {
        let count = self.labels.len();
        format!("j{}", self.labels.entry(label).or_insert(count))
    }

    fn atom(&mut self, atom: &Atom) -> String {
        match atom {
            Atom::Var(var) => self.var(*var),
            Atom::Literal(value) => literal(value),
            Atom::Con(con) => self.constructors[con.0 as usize].clone(),
            Atom::Function(function) => self.functions[function.0 as usize].clone(),
        }
    }

    fn call(&mut self, keyword: &str, head: &str, atoms: &[Atom]) -> fmt::Result {
        let atoms = atoms.iter().map(|atom| self.atom(atom)).collect::<Vec<_>>().join(", ");
        write!(self.out, "{keyword}{head}({atoms})")
    }

    fn line(&mut self, depth: usize) -> fmt::Result {
        write!(self.out, "\n{:1$}", "", 2 * depth.min(DEEPEST_INDENT))
    }

    /// Prints a short expression on this line, and a long one indented below it.
    fn block(&mut self, expr: &Expr, depth: usize) -> fmt::Result {
        if expr.is_leaf() || matches!(expr, Expr::Lambda(..)) {
            self.out.write_char(' ')?;
            self.expr(expr, depth)
        } else {
            self.line(depth + 1)?;
            self.expr(expr, depth + 1)
        }
    }

    /// Prints a block and the word that ends it.
    fn enclosed(&mut self, expr: &Expr, end: &str, depth: usize) -> fmt::Result {
        self.block(expr, depth)?;
        if expr.is_leaf() {
            self.out.write_char(' ')?
        } else {
            self.line(depth)?
        }
        self.out.write_str(end)
    }

    fn binding(&mut self, head: String, value: &Expr, body: &Expr, depth: usize) -> fmt::Result {
        write!(self.out, "{head} =")?;
        self.enclosed(value, "in", depth)?;
        self.line(depth)?;
        self.expr(body, depth)
    }

    fn expr(&mut self, expr: &Expr, depth: usize) -> fmt::Result {
        match expr {
            Expr::Atom(atom) => {
                let atom = self.atom(atom);
                self.out.write_str(&atom)
            }
            Expr::Con(con, atoms) => self.call("", &self.constructors[con.0 as usize].clone(), atoms),
            Expr::Call(function, atoms, _) => self.call("", &self.functions[function.0 as usize].clone(), atoms),
            Expr::Partial(function, atoms, _) => {
                self.call("partial ", &self.functions[function.0 as usize].clone(), atoms)
            }
            Expr::Apply(function, atoms, _) => {
                let function = self.atom(function);
                self.call("apply ", &function, atoms)
            }
            Expr::Primitive(primitive, atoms, _) => self.call("%", primitive.name(), atoms),
            Expr::Jump(label, atoms) => {
                let label = self.label(*label);
                self.call("jump ", &label, atoms)
            }
            Expr::Fields(atoms) => self.call("fields", "", atoms),
            Expr::Fail(_) => self.out.write_str("fail"),
            Expr::Lambda(params, body) => {
                let params = self.binders(params);
                write!(self.out, "\\({params}) ->")?;
                self.block(body, depth)
            }
            Expr::Let(var, value, body) => {
                let head = format!("let {}", self.binder(*var));
                self.binding(head, value, body, depth)
            }
            Expr::Receive(vars, value, body) => {
                let head = format!("receive ({})", self.binders(vars));
                self.binding(head, value, body, depth)
            }
            Expr::Join(join) => {
                let head = format!("join {}({})", self.label(join.label), self.binders(&join.params));
                self.binding(head, &join.target, &join.body, depth)
            }
            Expr::LetRec(bindings, body) => {
                self.out.write_str("letrec")?;
                for (index, (var, value)) in bindings.iter().enumerate() {
                    let binder = self.binder(*var);
                    self.line(depth + 1)?;
                    write!(self.out, "{binder} =")?;
                    self.block(value, depth + 1)?;
                    self.out.write_str(if index + 1 < bindings.len() { ";" } else { "" })?;
                }
                self.line(depth)?;
                self.out.write_str("in")?;
                self.line(depth)?;
                self.expr(body, depth)
            }
            Expr::Free(var, body) => {
                let binder = self.binder(*var);
                write!(self.out, "free {binder} in")?;
                self.line(depth)?;
                self.expr(body, depth)
            }
            Expr::Choice(left, right, _) => {
                self.out.write_str("choice")?;
                self.enclosed(left, "or", depth)?;
                self.block(right, depth)
            }
            Expr::Case(case) => match &case.default {
                Some(body) if case.alts.is_empty() => {
                    let head = format!("force {}", self.binder(case.binder));
                    self.binding(head, &case.scrutinee, body, depth)
                }
                _ => self.case(case, depth),
            },
        }
    }

    fn case(&mut self, case: &Case, depth: usize) -> fmt::Result {
        self.out.write_str(if case.flexible { "fcase" } else { "case" })?;
        let is_named = self.used.contains(&case.binder) || case.alts.is_empty();
        let end = if is_named { format!("as {} of {{", self.binder(case.binder)) } else { "of {".into() };
        self.enclosed(&case.scrutinee, &end, depth)?;
        for (index, body) in case.branches().enumerate() {
            let pattern = match case.alts.get(index).map(|alt| &alt.pattern) {
                None => "_".into(),
                Some(Pattern::Literal(value)) => literal(value),
                Some(Pattern::Con(con, vars)) if vars.is_empty() => self.constructors[con.0 as usize].clone(),
                Some(Pattern::Con(con, vars)) => {
                    let vars = self.binders(vars);
                    format!("{}({vars})", self.constructors[con.0 as usize])
                }
            };
            self.out.write_str(if index > 0 { ";" } else { "" })?;
            self.line(depth + 1)?;
            write!(self.out, "{pattern} ->")?;
            self.block(body, depth + 1)?;
        }
        self.line(depth)?;
        self.out.write_char('}')
    }
}
