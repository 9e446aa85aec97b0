//! The kinds of errors and warnings. Tools match on their names, so a released name stays. `docs/errors.md` explains each.

macro_rules! codes {
    ($($code:ident $name:literal,)*) => {
        /// The kind of a diagnostic.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Code {
            $($code,)*
        }

        impl Code {
            pub const ALL: &[Code] = &[$(Code::$code,)*];

            /// That of a warning is also its switch, as in the official front end.
            pub fn name(self) -> &'static str {
                match self {
                    $(Code::$code => $name,)*
                }
            }
        }
    };
}

codes! {
    Syntax "syntax",
    Literate "literate",
    Conditional "conditional",
    Extension "extension",
    Preprocessor "preprocessor",
    UnknownModule "unknown-module",
    ImportCycle "import-cycle",
    Import "import",
    Export "export",
    UnknownName "unknown-name",
    UnknownType "unknown-type",
    UnknownMember "unknown-member",
    AmbiguousName "ambiguous-name",
    Duplicate "duplicate",
    Declaration "declaration",
    Signature "signature",
    Cycle "cycle",
    Fixity "fixity",
    Pattern "pattern",
    Record "record",
    Arity "arity",
    Kind "kind",
    Instance "instance",
    Deriving "deriving",
    TypeMismatch "type-mismatch",
    MissingInstance "missing-instance",
    MissingConstraint "missing-constraint",
    AmbiguousType "ambiguous-type",
    External "external",
    Limit "limit",
    Encoding "encoding",
    Lookalikes "lookalikes",
    UnusedBindings "unused-bindings",
    NameShadowing "name-shadowing",
    IncompletePatterns "incomplete-patterns",
    Overlapping "overlapping",
    DisjoinedRules "disjoined-rules",
    MissingMethods "missing-methods",
    IrregularCaseMode "irregular-case-mode",
    UncheckedContracts "unchecked-contracts",
}

impl Code {
    /// Whether such an error is found only after each name has its meaning.
    pub(crate) fn is_about_types(self) -> bool {
        matches!(self, Code::TypeMismatch | Code::MissingInstance | Code::MissingConstraint | Code::AmbiguousType)
    }
}
