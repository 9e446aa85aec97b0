//! The methods of derived instances, as syntax. They are then checked and compiled like written ones.
//!
//! The code is linear in the size of the type. It names the type's constructors without a qualifier, the library by
//! [`Qualifier::Prelude`](crate::syntax::ast::Qualifier), and its own variables in a way that no program can.

mod build;
mod comparison;
mod enumeration;
mod portable;
mod text;

pub use build::Builder;

use crate::syntax::Symbol;
use crate::syntax::ast::{Data, Declaration, Fixity};
use crate::{Code, Diagnostic};

/// A class of the Prelude that can be derived.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Class {
    Eq,
    Ord,
    Show,
    Read,
    Enum,
    Bounded,
    Data,
}

impl Class {
    pub fn named(name: &str) -> Option<Class> {
        Some(match name {
            "Eq" => Class::Eq,
            "Ord" => Class::Ord,
            "Show" => Class::Show,
            "Read" => Class::Read,
            "Enum" => Class::Enum,
            "Bounded" => Class::Bounded,
            "Data" => Class::Data,
            _ => return None,
        })
    }
}

/// Whether the type has the shape that the class needs.
pub fn check_shape(class: Class, data: &Data) -> Result<(), Diagnostic> {
    let refusal = || {
        let clause = data.deriving.iter().find(|name| Class::named(name.symbol.as_str()) == Some(class));
        let message = format!("`{class:?}` cannot be derived for `{}`", data.name.symbol);
        Diagnostic::new(Code::Deriving, clause.map_or(data.name.span, |name| name.span), message)
    };
    let with_fields = data.constructors.iter().find(|constructor| !constructor.fields.is_empty());
    match (class, with_fields) {
        (Class::Data, _) => Ok(()),
        _ if data.constructors.is_empty() => Err(refusal().label("the type has no constructor")),
        (Class::Enum, Some(constructor)) => {
            Err(refusal().also(constructor.span, "this has fields").note("no constructor of an `Enum` may have fields"))
        }
        (Class::Bounded, Some(constructor)) if data.constructors.len() > 1 => {
            let error = refusal().also(constructor.span, "this has fields");
            Err(error.note("`Bounded` needs a single constructor, or constructors without fields"))
        }
        _ => Ok(()),
    }
}

/// The rules of the instance's methods. Those of one method are adjacent.
pub fn methods(
    class: Class,
    data: &Data,
    fixity: &dyn Fn(Symbol) -> Fixity,
    is_portable: bool,
) -> Result<Vec<Declaration>, Diagnostic> {
    check_shape(class, data)?;
    let (build, constructors) = (Builder { span: data.name.span }, &data.constructors[..]);
    Ok(match class {
        _ if is_portable => portable::methods(class, build, constructors, fixity),
        Class::Eq => comparison::equality(build, constructors, "=="),
        Class::Ord => comparison::order(build, constructors),
        Class::Show => text::show(build, constructors, fixity),
        Class::Read => text::read(build, constructors, fixity),
        Class::Enum => enumeration::steps(build, constructors, &|least, greatest, first, second| {
            build.call("derivedEnumFromThen", [least, greatest, first(), second()])
        }),
        Class::Bounded => enumeration::bounds(build, constructors),
        Class::Data => {
            let mut rules = comparison::equality(build, constructors, "===");
            rules.extend(enumeration::values(build, constructors));
            rules
        }
    })
}
