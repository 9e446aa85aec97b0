//! From checked definitions to Core, for just what the entry reaches.
//!
//! A function is declared when a call of it is first lowered, which for the base library is also when it is checked.

mod bindings;
mod branch_labels;
mod call_tree;
mod calls;
mod coverage;
mod defaults;
mod dictionaries;
mod entry;
mod exports;
mod expressions;
mod flat_lists;
mod functional;
mod functions;
mod interface;
mod matching;
mod partial;
mod tracing;
mod unification;

use crate::entities::{ClassId, ConstructorId, InstanceId, ModuleId, Shape, TypeId, ValueId};
use crate::exports::Export;
use crate::session::Session;
use crate::syntax::Span;
use crate::syntax::ast::Literal;
use crate::tree::{Goal, LocalId, OverloadingId};
use crate::{Options, Trace};
use call_tree::{Reporting, Selection};
use calls::Special;
use dictionaries::Dictionary;
use functions::Callee;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;
use std::rc::Rc;
use tadka_core::{Alt, Atom, Builtin, Case, ConId, Expr, FunId, Label, Pattern, Place, PlaceInfo, Program, Rep, Var};

/// A program that finds constructors by name has the tuples up to this size, whether or not it mentions them.
const LARGEST_NAMED_TUPLE: usize = 7;

/// The only truth value with which an expression can lead to an answer, if there is one.
type Required = Option<bool>;

/// What the entry is for.
#[derive(Clone, Copy)]
pub enum Purpose<'g> {
    Run {
        goal: &'g Goal,
        is_action: bool,
    },
    /// To be called by a program that embeds this one, and that supplies its external functions.
    Exports(&'g [Export]),
}

/// Something that happens before an expression.
enum Step {
    Let(Var, Expr),
    LetRec(Vec<(Var, Expr)>),
    Free(Var),
    /// Evaluates as far as the variable's representation says.
    Force(Var, Expr, Place),
    /// A flexible case with this one alternative.
    Match(Var, Expr, Pattern, Place),
}

struct Lowering<'s> {
    session: &'s mut Session,
    program: Program,
    /// The names of the external functions that the host supplies. A program that embeds this one supplies any.
    supplied: Option<&'s [String]>,
    /// Those of them that have been reached.
    host_functions: Vec<ValueId>,
    trace: Option<Trace>,
    selection: Selection<'s>,
    labels_branches: bool,
    /// Each function that has been declared, and the number of its parameters.
    functions: FxHashMap<Callee, (FunId, usize)>,
    /// The functions in the order in which they are to be lowered, and what those that still wait are made from.
    queue: VecDeque<FunId>,
    undefined: FxHashMap<FunId, Callee>,
    /// For functions of the library, whether a call can fail or raise an error.
    partial: FxHashMap<FunId, bool>,
    first_constructors: FxHashMap<TypeId, ConId>,
    dictionary_constructors: FxHashMap<ClassId, ConId>,
    specials: FxHashMap<ValueId, Special>,
    structural: FxHashMap<InstanceId, bool>,
    /// For the dictionary parameters of local functions, what all uses pass, if they agree.
    constant_dictionaries: FxHashMap<OverloadingId, Option<Rc<[Dictionary]>>>,
    /// Whether the program can ask for a constructor by its name.
    finds_constructors: bool,
    temporary: Rc<str>,
    current: Current,
}

/// The state of the function that is being lowered.
#[derive(Default)]
struct Current {
    name: Rc<str>,
    module: Rc<str>,
    is_library: bool,
    /// Whether a program cannot name it: it is private to the library, or generated.
    is_helper: bool,
    /// Whether a choice has been made between two of its rules, or of a local function's.
    has_overlap: bool,
    atoms: FxHashMap<LocalId, Atom>,
    dictionaries: FxHashMap<OverloadingId, Vec<Atom>>,
    used_labels: FxHashSet<Label>,
    /// By the start of the file, and the line.
    places: FxHashMap<(u32, u32), Place>,
    reporting: Reporting,
    /// Those of the innermost match.
    matched_rules: Vec<Span>,
}

/// Adds to the session's errors those in what the goal reaches.
pub fn lower(session: &mut Session, module: ModuleId, purpose: Purpose<'_>, options: &Options) -> Program {
    let mut lowering = Lowering {
        specials: Special::table(session),
        session,
        program: Program::default(),
        supplied: matches!(purpose, Purpose::Run { .. }).then_some(&options.externals),
        host_functions: Vec::new(),
        trace: options.trace,
        selection: Selection::new(&options.traced),
        labels_branches: options.labels_branches,
        functions: FxHashMap::default(),
        queue: VecDeque::new(),
        undefined: FxHashMap::default(),
        partial: FxHashMap::default(),
        first_constructors: FxHashMap::default(),
        dictionary_constructors: FxHashMap::default(),
        structural: FxHashMap::default(),
        constant_dictionaries: FxHashMap::default(),
        finds_constructors: false,
        temporary: "t".into(),
        current: Current::default(),
    };
    match purpose {
        Purpose::Run { goal, is_action } => lowering.define_entry(module, goal, is_action),
        Purpose::Exports(exports) => lowering.define_exports(module, exports),
    }
    lowering.check_selection();
    lowering.program
}

fn wrap(steps: Vec<Step>, body: Expr) -> Expr {
    steps.into_iter().rev().fold(body, |body, step| match step {
        Step::Let(var, value) => Expr::Let(var, Box::new(value), Box::new(body)),
        Step::LetRec(bindings) => Expr::LetRec(bindings, Box::new(body)),
        Step::Free(var) => Expr::Free(var, Box::new(body)),
        Step::Force(binder, scrutinee, place) => {
            Expr::Case(Box::new(Case { scrutinee, binder, flexible: false, alts: vec![], default: Some(body), place }))
        }
        Step::Match(binder, scrutinee, pattern, place) => {
            let alts = vec![Alt { pattern, body }];
            Expr::Case(Box::new(Case { scrutinee, binder, flexible: true, alts, default: None, place }))
        }
    })
}

fn is_allocation(value: &Expr) -> bool {
    matches!(value, Expr::Con(..) | Expr::Partial(..) | Expr::Lambda(..))
}

fn built_in(constructor: Builtin) -> Atom {
    Atom::Con(constructor.into())
}

fn text(text: &str) -> Atom {
    expressions::constant(&Literal::String(text.chars().map(u32::from).collect()), false)
}

fn truth(value: bool) -> ConId {
    if value { Builtin::True } else { Builtin::False }.into()
}

fn construct(constructor: ConId, fields: Vec<Atom>) -> Expr {
    if fields.is_empty() { Expr::Atom(Atom::Con(constructor)) } else { Expr::Con(constructor, fields) }
}

fn atoms(vars: &[Var]) -> Vec<Atom> {
    vars.iter().copied().map(Atom::Var).collect()
}

impl Lowering<'_> {
    fn temporary(&mut self, rep: Rep) -> Var {
        self.program.variables.fresh(self.temporary.clone(), rep)
    }

    fn temporaries(&mut self, count: usize) -> Vec<Var> {
        (0..count).map(|_| self.temporary(Rep::Any)).collect()
    }

    /// A new variable, which from now on stands for the local.
    fn variable_for(&mut self, local: LocalId, rep: Rep) -> Var {
        let var = self.named_like(local, rep);
        self.current.atoms.insert(local, Atom::Var(var));
        var
    }

    fn named_like(&mut self, local: LocalId, rep: Rep) -> Var {
        match self.session[local].name.as_str() {
            name if name.contains('#') => self.temporary(rep),
            name => self.program.variables.fresh(name.into(), rep),
        }
    }

    /// Makes an atom of a value, with no evaluation.
    fn delay(&mut self, value: Expr, steps: &mut Vec<Step>) -> Atom {
        if let Expr::Atom(atom) = value {
            return atom;
        }
        let var = self.temporary(if is_allocation(&value) { Rep::Evaluated } else { Rep::Any });
        steps.push(Step::Let(var, value));
        Atom::Var(var)
    }

    fn list(&mut self, elements: &[Atom], steps: &mut Vec<Step>) -> Atom {
        let cons =
            |rest, element: &Atom| self.delay(Expr::Con(Builtin::Cons.into(), vec![element.clone(), rest]), steps);
        elements.iter().rev().fold(built_in(Builtin::Nil), cons)
    }

    /// Makes an atom of a value by evaluating it.
    fn force(&mut self, value: Expr, rep: Rep, place: Place, steps: &mut Vec<Step>) -> Atom {
        let var = self.temporary(rep);
        steps.push(Step::Force(var, value, place));
        Atom::Var(var)
    }

    /// The expression that `build` gives, after the steps that it adds.
    fn block(&mut self, build: impl FnOnce(&mut Self, &mut Vec<Step>) -> Expr) -> Expr {
        let mut steps = Vec::new();
        let body = build(self, &mut steps);
        wrap(steps, body)
    }

    fn switch(&mut self, scrutinee: Expr, flexible: bool, alts: Vec<Alt>, default: Option<Expr>, place: Place) -> Expr {
        Expr::Case(Box::new(Case { scrutinee, binder: self.temporary(Rep::Evaluated), flexible, alts, default, place }))
    }

    /// A rigid `if`.
    fn branch(&mut self, condition: Expr, yes: Expr, no: Expr, place: Place) -> Expr {
        let alt = |value, body| Alt { pattern: Pattern::Con(truth(value), Vec::new()), body };
        self.switch(condition, false, vec![alt(true, yes), alt(false, no)], None, place)
    }

    fn place(&mut self, span: Span) -> Place {
        let Some(file) = self.session.sources.file(span) else { return Place::NONE };
        let line = file.line(span.start);
        *self.current.places.entry((file.start(), line)).or_insert_with(|| {
            let name = file.path().rsplit(['/', '\\']).next().unwrap_or_default();
            self.program.places.add(PlaceInfo {
                file: name.into(),
                module: self.current.module.clone(),
                function: self.current.name.clone(),
                line,
                library: self.current.is_library,
                helper: self.current.is_helper,
                overlaps: false,
            })
        })
    }

    /// Declares every constructor that the program could be asked for by name.
    fn declare_all_constructors(&mut self) {
        for size in 2..=LARGEST_NAMED_TUPLE {
            self.session.tuple(size);
        }
        for id in (0..self.session.constructors.len() as u32).map(ConstructorId) {
            let session = &*self.session;
            if session[session[session[id].owner].module].is_loaded && !self.is_erased(id) {
                self.constructor(id);
            }
        }
    }

    fn is_erased(&self, id: ConstructorId) -> bool {
        self.session[self.session[id].owner].is_newtype()
    }

    fn constructor(&mut self, id: ConstructorId) -> ConId {
        if let Shape::Dictionary(class) = self.session[self.session[id].owner].shape {
            return self.dictionary_constructor(class);
        }
        let session = &*self.session;
        let (owner, index) = (session[id].owner, session[id].index);
        let first = *self.first_constructors.entry(owner).or_insert_with(|| {
            let info = &session[owner];
            let is_this = |one: &&Builtin| info.module == ModuleId::PRELUDE && info.name == one.type_name();
            Builtin::ALL.iter().find(is_this).map(|&first| ConId::from(first)).unwrap_or_else(|| {
                let name = format!("{}.{}", session[info.module].name, info.name);
                let constructors =
                    info.constructors.iter().map(|&one| (session[one].name.as_str().into(), session[one].arity));
                let added = self.program.add_type(name.into(), false, constructors);
                for (&one, con) in info.constructors.iter().zip(self.program[added].constructors.clone()) {
                    let is_float = |&it: &usize| {
                        session.types.head_constructor(session[one].fields[it]) == Some(session.known().float)
                    };
                    self.program[con].float_fields = (0..session[one].fields.len()).filter(is_float).collect();
                }
                self.program[added].constructors[0]
            })
        });
        ConId(first.0 + index as u32)
    }
}
