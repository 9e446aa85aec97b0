//! The types at the border between a program and its host: those of its exports and of the host's functions.
//!
//! All types are nodes of one table. A node refers only to earlier ones, so the record is flat and has no cycle.

mod scopes;
mod text;

pub use scopes::{Head, Scoped, Scopes};

use crate::MAX_ARITY;
use bincode::{Decode, Encode};

/// An index of [`Interface::nodes`].
pub type NodeId = u32;

#[derive(Clone, Debug, Default, PartialEq, Eq, Encode, Decode)]
pub struct Interface {
    /// In the order of their names. The entry knows each by its position.
    pub exports: Vec<Signature>,
    /// In the order of their names. Two modules may declare one name.
    pub host_functions: Vec<Signature>,
    pub nodes: Vec<Node>,
    pub declarations: Vec<Declaration>,
}

#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Signature {
    pub name: String,
    pub parameters: Vec<NodeId>,
    /// For an action, what it gives once it has run.
    pub result: NodeId,
    pub is_action: bool,
}

/// A type, with its synonyms expanded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Encode, Decode)]
pub enum Node {
    /// In a declaration, its parameter at this position. In a signature, any type.
    Variable(u32),
    /// An index of [`Interface::declarations`].
    Declared(u32),
    Apply(NodeId, NodeId),
    /// A type that the compiler does not know, such as that of a field in FlatCurry.
    Unknown,
}

/// A type constructor.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Declaration {
    pub module: String,
    pub name: String,
    pub sort: Sort,
    pub parameters: u32,
    pub constructors: Vec<Constructor>,
}

/// What the values of a type are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode)]
pub enum Sort {
    Int,
    Float,
    Char,
    Bool,
    List,
    Tuple,
    Function,
    Data,
    /// It has one constructor with one field, and its values are those of the field.
    Newtype,
    /// Only the machine makes its values, as of `IO` and `IORef`.
    Abstract,
    /// The program declares it with no constructors, so its values are whatever the host gives.
    Foreign,
    /// `Text`, which a host gives as a string.
    Text,
    /// `ByteString`, which a host gives as a list of integers.
    Bytes,
    /// A vector of lazy items, which a host gives as a list.
    Vector,
    /// The same for unboxed items.
    UnboxedVector,
}

#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Constructor {
    pub name: String,
    pub fields: Vec<NodeId>,
    /// One for each field of a record, and otherwise none.
    pub labels: Vec<String>,
}

impl Interface {
    /// An export and its position.
    pub fn export(&self, name: &str) -> Option<(usize, &Signature)> {
        let position = self.exports.binary_search_by(|export| export.name.as_str().cmp(name)).ok()?;
        Some((position, &self.exports[position]))
    }

    /// The declarations of a host function.
    pub fn host_functions_named(&self, name: &str) -> &[Signature] {
        let later = &self.host_functions[self.host_functions.partition_point(|it| it.name.as_str() < name)..];
        &later[..later.partition_point(|it| it.name == name)]
    }

    /// Checks what the readers rely on. It does not check kinds, nor that the code has these types.
    pub(crate) fn verify(&self) -> Result<(), &'static str> {
        let require = |holds: bool, complaint| if holds { Ok(()) } else { Err(complaint) };
        let are_nodes = |nodes: &[NodeId]| {
            let are_known = nodes.iter().all(|&node| (node as usize) < self.nodes.len());
            require(are_known && nodes.len() <= MAX_ARITY, "a list of types is malformed")
        };
        let is_name = |name: &String| require(!name.contains(char::is_control), "a name has a control character");
        for (position, node) in (0..).zip(&self.nodes) {
            let is_sound = match *node {
                Node::Declared(declaration) => (declaration as usize) < self.declarations.len(),
                Node::Apply(function, argument) => function.max(argument) < position,
                Node::Variable(_) | Node::Unknown => true,
            };
            require(is_sound, "a type refers to one that does not come before it")?;
        }
        require(self.exports.is_sorted_by(|one, next| one.name < next.name), "the exports are out of order")?;
        require(self.host_functions.is_sorted_by_key(|it| &it.name), "the host functions are out of order")?;
        for signature in self.exports.iter().chain(&self.host_functions) {
            is_name(&signature.name)?;
            are_nodes(&signature.parameters)?;
            are_nodes(&[signature.result])?;
        }
        for Declaration { module, name, sort, parameters, constructors } in &self.declarations {
            [module, name].into_iter().try_for_each(is_name)?;
            for Constructor { name, fields, labels } in constructors {
                labels.iter().chain([name]).try_for_each(is_name)?;
                are_nodes(fields)?;
                require(labels.is_empty() || labels.len() == fields.len(), "a record lacks a label")?;
            }
            let suits_its_sort = match sort {
                Sort::List => *parameters == 1,
                Sort::Function => *parameters == 2,
                Sort::Newtype => matches!(&constructors[..], [only] if only.fields.len() == 1),
                _ => true,
            };
            require(suits_its_sort && *parameters as usize <= MAX_ARITY, "a declaration is malformed")?;
        }
        Ok(())
    }
}
