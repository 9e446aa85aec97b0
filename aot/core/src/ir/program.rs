//! A whole program in Core: its functions, and the tables that expressions refer to by number.

use crate::{Atom, Builtin, Case, Expr, Label, Literal, Pattern, Place, Places, Rep, Returns, Surroundings};
use std::ops::{Index, IndexMut};
use std::rc::Rc;

/// A local variable. [`Variables`] has its name and its representation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(pub u32);

/// A top-level function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FunId(pub u32);

/// A constructor. Its number is unique in the program, and those of one type are consecutive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ConId(pub u32);

/// A data type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TypeId(pub u32);

impl From<Builtin> for ConId {
    fn from(builtin: Builtin) -> ConId {
        ConId(builtin as u32)
    }
}

#[derive(Clone, Debug)]
pub struct DataType {
    pub name: Rc<str>,
    /// In declaration order.
    pub constructors: Vec<ConId>,
    /// Whether this is the dictionary of a class.
    pub is_dictionary: bool,
}

#[derive(Clone, Debug)]
pub struct Constructor {
    /// With no module, as answers print it. Tuples are `(,)`, `(,,)` and so on.
    pub name: Rc<str>,
    pub owner: TypeId,
    pub fields: Vec<Rep>,
    /// The positions of the fields whose declared type is `Float`, as far as that is known.
    pub float_fields: Vec<usize>,
    /// Whether a program that embeds this one may build it, with free variables in its fields.
    pub is_imported: bool,
}

/// The part that a function plays in dictionary passing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Any other function. Its first `dictionaries` parameters are dictionaries.
    Plain { dictionaries: usize },
    /// An instance. It takes the dictionaries of its context and then `()`, and builds the class's constructor.
    /// With all but the `()` it is a dictionary.
    Instance,
    /// A method or a superclass. It takes a dictionary, applies it to `()`, and evaluates one field.
    Selector,
    /// A function of the library that a later pass must still find. It is not inlined, copied or dropped.
    HeldBack,
    /// The same for one that may be dropped.
    Opaque,
    /// The function of the library that reads a file on demand. It is not inlined, so that its I/O can be told from others.
    Input,
}

#[derive(Clone, Debug)]
pub struct Function {
    /// With its module, such as `Prelude.map`.
    pub name: Rc<str>,
    pub params: Vec<Var>,
    pub returns: Returns,
    pub body: Expr,
    pub role: Role,
    /// Whether the machine keeps the value of this function of no parameters, and does not run it at each call.
    pub cached: bool,
    pub surroundings: Surroundings,
    pub place: Place,
}

impl Function {
    /// One that takes no dictionaries, gives any one result, and is not cached.
    pub(crate) fn plain(
        name: &str,
        params: Vec<Var>,
        body: Expr,
        surroundings: Surroundings,
        place: Place,
    ) -> Function {
        let (returns, role) = (Returns::One(Rep::Any), Role::Plain { dictionaries: 0 });
        Function { name: name.into(), params, returns, body, role, cached: false, surroundings, place }
    }
}

/// Where a run starts.
#[derive(Clone, Debug)]
pub struct Entry {
    /// A function of no parameters. Each of its values is a list: the answer in normal form, then each of `variables`.
    pub function: FunId,
    /// Whether the function runs an `IO` action. Then an answer of `()` is not printed, and a second answer is an error.
    pub is_action: bool,
    /// The names after `where ... free`.
    pub variables: Vec<String>,
    /// The name of the main module.
    pub module: String,
    /// The types of the exports and the host's functions, if there are any.
    pub interface: Option<tadka_format::interface::Interface>,
}

/// The names and representations of all local variables, and the supply of new ones and of labels.
#[derive(Clone, Debug, Default)]
pub struct Variables {
    rows: Vec<Variable>,
    labels: u32,
}

#[derive(Clone, Debug)]
struct Variable {
    name: Rc<str>,
    rep: Rep,
    is_flat_list: bool,
}

impl Variables {
    /// A variable that is not used yet. The name is for readers alone.
    pub fn fresh(&mut self, name: Rc<str>, rep: Rep) -> Var {
        self.rows.push(Variable { name, rep, is_flat_list: false });
        Var(self.rows.len() as u32 - 1)
    }

    /// A label that is not used yet.
    pub fn fresh_label(&mut self) -> Label {
        self.labels += 1;
        Label(self.labels - 1)
    }

    pub fn name(&self, var: Var) -> &Rc<str> {
        &self.rows[var.0 as usize].name
    }

    pub fn rep(&self, var: Var) -> Rep {
        self.rows[var.0 as usize].rep
    }

    /// Whether the variable is known to hold a list whose items have a bounded size, such as numbers or pairs of them.
    pub fn is_flat_list(&self, var: Var) -> bool {
        self.rows[var.index()].is_flat_list
    }

    pub fn mark_flat_list(&mut self, var: Var) {
        self.rows[var.index()].is_flat_list = true;
    }

    pub(crate) fn forget_flat_lists(&mut self) {
        self.rows.iter_mut().for_each(|row| row.is_flat_list = false);
    }

    /// A new variable with the name of another.
    pub(crate) fn like(&mut self, var: Var, rep: Rep) -> Var {
        self.fresh(self.name(var).clone(), rep)
    }

    /// Takes back the newest variables, which nothing may mention.
    pub(crate) fn truncate(&mut self, count: usize) {
        self.rows.truncate(count);
    }

    pub(crate) fn set_rep(&mut self, var: Var, rep: Rep) {
        self.rows[var.index()].rep = rep;
    }

    /// The representation of any atom.
    pub fn rep_of(&self, atom: &Atom) -> Rep {
        match atom {
            Atom::Var(var) => self.rep(*var),
            Atom::Literal(Literal::RawFloat(_)) => Rep::Float,
            _ => Rep::Evaluated,
        }
    }

    /// How many variables have been made.
    pub fn count(&self) -> usize {
        self.rows.len()
    }
}

#[derive(Clone, Debug)]
pub struct Program {
    pub types: Vec<DataType>,
    /// Begins with [`Builtin::ALL`].
    pub constructors: Vec<Constructor>,
    pub functions: Vec<Function>,
    pub variables: Variables,
    pub places: Places,
    pub entry: Entry,
}

impl Default for Program {
    /// A program with the built-in types and no functions yet. Its entry is the first function to be added.
    fn default() -> Program {
        let mut program = Program {
            types: Vec::new(),
            constructors: Vec::new(),
            functions: Vec::new(),
            variables: Variables::default(),
            places: Places::new(),
            entry: Entry {
                function: FunId(0),
                is_action: false,
                variables: Vec::new(),
                module: String::new(),
                interface: None,
            },
        };
        for family in Builtin::ALL.chunk_by(|left, right| left.type_name() == right.type_name()) {
            let constructors = family.iter().map(|builtin| (builtin.name().into(), builtin.arity()));
            program.add_type(family[0].type_name().into(), false, constructors);
        }
        program
    }
}

impl Program {
    /// Adds a type, given the name and the number of fields of each constructor.
    pub fn add_type(
        &mut self,
        name: Rc<str>,
        is_dictionary: bool,
        constructors: impl IntoIterator<Item = (Rc<str>, usize)>,
    ) -> TypeId {
        let owner = TypeId(self.types.len() as u32);
        let first = self.constructors.len() as u32;
        self.constructors.extend(constructors.into_iter().map(|(name, arity)| Constructor {
            name,
            owner,
            fields: vec![Rep::Any; arity],
            float_fields: Vec::new(),
            is_imported: false,
        }));
        let constructors = (first..self.constructors.len() as u32).map(ConId).collect();
        self.types.push(DataType { name, constructors, is_dictionary });
        owner
    }

    pub fn add_function(&mut self, function: Function) -> FunId {
        self.functions.push(function);
        FunId(self.functions.len() as u32 - 1)
    }

    pub(crate) fn function_ids(&self) -> impl Iterator<Item = FunId> + use<> {
        (0..self.functions.len() as u32).map(FunId)
    }

    /// How many constructors the type of this one has.
    pub(crate) fn family_size(&self, con: ConId) -> usize {
        self[self[con].owner].constructors.len()
    }

    /// Whether every value has a branch.
    pub fn is_exhaustive(&self, case: &Case) -> bool {
        case.default.is_some()
            || matches!(case.alts.first().map(|alt| &alt.pattern), Some(Pattern::Con(con, _)) if self.family_size(*con) == case.alts.len())
    }
}

macro_rules! tables {
    ($($id:ty => $table:ident: $row:ty;)*) => {$(
        impl Index<$id> for Program {
            type Output = $row;
            fn index(&self, id: $id) -> &$row {
                &self.$table[id.0 as usize]
            }
        }

        impl IndexMut<$id> for Program {
            fn index_mut(&mut self, id: $id) -> &mut $row {
                &mut self.$table[id.0 as usize]
            }
        }
    )*};
}

tables! {
    TypeId => types: DataType;
    ConId => constructors: Constructor;
    FunId => functions: Function;
}

macro_rules! numbers {
    ($($id:ty),*) => {$(
        impl $id {
            pub(crate) fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

numbers!(Var, FunId, ConId);
