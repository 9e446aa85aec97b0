//! The pragmas before a module's header. To the lexer they are comments.

use super::Span;
use super::ast::{ContractOptions, Pragmas, Preprocessor};
use super::lexer::block_comment_length;
use crate::{Code, Diagnostic};

const EXTENSIONS: &str = "the extensions are AnonFreeVars, CPP, FlexibleContexts, FlexibleInstances, \
    FunctionalDependencies, FunctionalPatterns,\nMultiParamTypeClasses, NegativeLiterals, NoAnonFreeVars, \
    NoDataDeriving, NoFunctionalPatterns and NoImplicitPrelude";

/// Reads the pragmas up to the first token.
pub fn read(text: &str, base: u32) -> Result<Pragmas, Diagnostic> {
    let span_of = |word: &str| {
        let start = base + (word.as_ptr().addr() - text.as_ptr().addr()) as u32;
        Span { start, end: start + word.len() as u32 }
    };
    let mut pragmas = Pragmas::default();
    let mut rest = text.trim_start();
    loop {
        let length = if rest.starts_with("--") {
            rest.find('\n')
        } else if rest.starts_with("{-") {
            block_comment_length(rest)
        } else {
            None
        };
        let Some(length) = length else { return Ok(with_built_in_preprocessor(pragmas)) };
        let inside = rest[..length].strip_prefix("{-#").and_then(|inside| inside.strip_suffix("#-}")).unwrap_or("");
        let words = inside
            .split_whitespace()
            .flat_map(|word| word.split(move |next| next == ',' && !word.starts_with("--optF=")));
        let mut words = words.filter(|word| !word.is_empty());
        match words.next().unwrap_or("").to_ascii_uppercase().as_str() {
            "LANGUAGE" => words.try_for_each(|word| extend(&mut pragmas, word, span_of(word)))?,
            "OPTIONS" | "OPTIONS_FRONTEND" | "OPTIONS_CYMAKE" => {
                words.try_for_each(|word| set_option(&mut pragmas, word, span_of(word)))?;
            }
            _ => {}
        }
        rest = rest[length..].trim_start();
    }
}

fn extend(pragmas: &mut Pragmas, name: &str, span: Span) -> Result<(), Diagnostic> {
    let extensions = &mut pragmas.extensions;
    match name {
        "AnonFreeVars" | "NoAnonFreeVars" => extensions.no_anonymous_free_variables = name.starts_with("No"),
        "FunctionalPatterns" | "NoFunctionalPatterns" => extensions.no_functional_patterns = name.starts_with("No"),
        "CPP" => extensions.conditional_compilation = true,
        "FlexibleContexts" => extensions.flexible_contexts = true,
        "FlexibleInstances" => extensions.flexible_instances = true,
        "FunctionalDependencies" => {
            extensions.functional_dependencies = true;
            extensions.multi_parameter_classes = true;
        }
        "MultiParamTypeClasses" => extensions.multi_parameter_classes = true,
        "NegativeLiterals" => extensions.negative_literals = true,
        "NoDataDeriving" => extensions.no_data_deriving = true,
        "NoImplicitPrelude" => (extensions.no_implicit_prelude, extensions.no_data_deriving) = (true, true),
        _ => {
            let error = Diagnostic::new(Code::Extension, span, format!("Curry has no extension `{name}`"));
            return Err(match without_extension(name) {
                Some(cure) => error.help(format!("leave it out; {cure}")),
                None => error.note(EXTENSIONS),
            });
        }
    }
    Ok(())
}

/// How to do without an extension of Haskell.
fn without_extension(name: &str) -> Option<&'static str> {
    Some(match name {
        "BangPatterns" | "Strict" | "StrictData" => "`seq` and `$!` evaluate a value first",
        "LambdaCase" => "for `\\case`, write `\\x -> case x of`",
        "TupleSections" => "for `(, y)`, write `\\x -> (x, y)`",
        "MultiWayIf" => "use guards, or `if ... else if ...`",
        "OverloadedStrings" => "`pack` makes a `Text` or a `ByteString` of a string",
        "ScopedTypeVariables" => "a local definition needs no signature",
        "RecordWildCards" | "NamedFieldPuns" => "name each field, as in `{ name = name }`",
        "TypeApplications" => "state a type with `::`",
        "ViewPatterns" | "PatternGuards" => "use `case`, or a functional pattern",
        "InstanceSigs" => "the class gives each method its type",
        "DeriveFunctor" | "GeneralizedNewtypeDeriving" => "write the instance by hand",
        "NumericUnderscores" => "write the digits with no `_`",
        "ImportQualifiedPost" => "write `import qualified`",
        _ => return None,
    })
}

fn set_option(pragmas: &mut Pragmas, option: &str, span: Span) -> Result<(), Diagnostic> {
    if let Some(switch) = option.strip_prefix("-W") {
        pragmas.warnings.push(switch.into());
    } else if let Some(name) = option.strip_prefix("-X") {
        extend(pragmas, name, span)?;
    } else if option == "--case-mode=free" {
        pragmas.free_case = true;
    } else if let Some(program) = option.strip_prefix("--pgmF=") {
        pragmas.preprocessor.program = program.into();
        pragmas.preprocessor.note_word(span, program.ends_with("currypp"));
    } else if let Some(option) = option.strip_prefix("--optF=") {
        pragmas.preprocessor.options.push(option.into());
        pragmas.preprocessor.note_word(span, !matches!(option, "foreigncode" | "seqrules"));
    }
    Ok(())
}

fn with_built_in_preprocessor(pragmas: Pragmas) -> Pragmas {
    let preprocessor = &pragmas.preprocessor;
    let contracts = ContractOptions {
        are_checked: preprocessor.has("contracts") || preprocessor.has_all_targets(),
        are_encapsulated: preprocessor.has("-e"),
        are_for_outer_calls: preprocessor.has("-t"),
    };
    Pragmas { default_rules: preprocessor.has("defaultrules"), contracts, ..pragmas }
}

impl Preprocessor {
    fn note_word(&mut self, span: Span, is_built_in: bool) {
        self.words.push(span);
        self.demand = self.demand.or((!is_built_in).then_some(span));
    }

    fn has(&self, option: &str) -> bool {
        self.options.iter().any(|own| own == option)
    }

    /// `currypp` takes no target to mean all.
    fn has_all_targets(&self) -> bool {
        self.program.ends_with("currypp") && !["defaultrules", "contracts", "foreigncode"].iter().any(|it| self.has(it))
    }

    /// Whether the program could do no more than Tadka does.
    pub fn is_built_in(&self) -> bool {
        self.demand.is_none() && !self.has_all_targets()
    }

    /// The error for a module that cannot do without the program.
    pub(super) fn refusal(&self) -> Option<Diagnostic> {
        let (place, program) = (self.demand?, &self.program);
        if program.is_empty() {
            return Some(
                Diagnostic::new(Code::Preprocessor, place, "this needs a preprocessor")
                    .help("name it with `-F --pgmF=currypp`"),
            );
        }
        let error =
            Diagnostic::new(Code::Preprocessor, place, format!("this module needs the preprocessor `{program}`"))
                .note("Tadka runs no preprocessor without your leave");
        Some(error.help(format!(
            "if you trust it, pass `--allow-preprocessor {program}`, or name it in TADKA_ALLOW_PREPROCESSORS"
        )))
    }
}
