//! What a file declares, from its syntax alone.

use super::Kind;
use crate::declare::defined_name;
use crate::syntax::ast::{Data, Declaration, Ident};
use crate::syntax::{SourceFile, SourceMap, Span, Symbol, parse_with_errors};
use crate::{Place, Source};
use rustc_hash::FxHashMap;

#[derive(Debug)]
pub struct Declared {
    pub name: String,
    pub kind: Kind,
    /// Its type, if that is written.
    pub detail: Option<String>,
    pub name_place: Place,
    pub place: Place,
    pub members: Vec<Declared>,
}

/// In the order of the text.
pub fn outline(source: Source) -> Vec<Declared> {
    let mut sources = SourceMap::default();
    let Ok(module) = parse_with_errors(&mut sources, source) else { return Vec::new() };
    let Some(file) = sources.file(module.body_start) else { return Vec::new() };
    Outliner { file }.block(&module.declarations, Kind::Function)
}

struct Outliner<'f> {
    file: &'f SourceFile,
}

impl Outliner<'_> {
    /// The words of a span on one line.
    fn words(&self, span: Span) -> String {
        let text = &self.file.text()[self.file.position(span.start)..self.file.position(span.end)];
        Vec::from_iter(text.split_whitespace().filter(|&word| word != ">")).join(" ")
    }

    fn entry(&self, name: Ident, kind: Kind, whole: Span, members: Vec<Declared>) -> Declared {
        let (name_place, mut place) = (self.file.place(name.span), self.file.place(whole));
        place.end = members.iter().map(|member| member.place.end).fold(place.end, Ord::max);
        Declared { name: name.symbol.to_string(), kind, detail: None, name_place, place, members }
    }

    fn block(&self, declarations: &[Declaration], kind: Kind) -> Vec<Declared> {
        let (mut entries, mut functions) = (Vec::new(), FxHashMap::<Symbol, usize>::default());
        for declaration in declarations {
            let (names, whole) = match declaration {
                Declaration::Signature { names, ty } => (names.clone(), names[0].span.to(ty.ty.span)),
                Declaration::Rule(rule) => {
                    (Vec::from_iter(defined_name(rule, |name| name.symbol.looks_like_constructor())), rule.span)
                }
                other => {
                    entries.extend(self.other(other));
                    continue;
                }
            };
            for name in names {
                let position = *functions.entry(name.symbol).or_insert(entries.len());
                if position == entries.len() {
                    entries.push(self.entry(name, kind, whole, Vec::new()));
                } else if position + 1 == entries.len() {
                    entries[position].place.end = self.file.place(whole).end;
                }
                if matches!(declaration, Declaration::Signature { .. }) {
                    entries[position].detail =
                        self.words(whole).split_once("::").map(|(_, ty)| with_closers(ty.trim()));
                }
            }
        }
        entries
    }

    fn other(&self, declaration: &Declaration) -> Option<Declared> {
        Some(match declaration {
            Declaration::Data(data) => self.entry(data.name, Kind::Type, data.span, self.constructors(data)),
            Declaration::Synonym(synonym) => self.entry(synonym.name, Kind::Type, synonym.span, Vec::new()),
            Declaration::Class(class) => {
                self.entry(class.name, Kind::Class, class.span, self.block(&class.declarations, Kind::Method))
            }
            Declaration::Instance(instance) => {
                let (class, methods) = (instance.head.class, self.block(&instance.declarations, Kind::Method));
                let entry = self.entry(
                    Ident { symbol: class.symbol, span: class.span },
                    Kind::Instance,
                    instance.span,
                    methods,
                );
                Declared { name: self.words(instance.span), ..entry }
            }
            _ => return None,
        })
    }

    fn constructors(&self, data: &Data) -> Vec<Declared> {
        let field = |&label: &Ident| self.entry(label, Kind::Field, label.span, Vec::new());
        let constructors = data.constructors.iter();
        constructors
            .map(|one| {
                self.entry(one.name, Kind::Constructor, one.span, one.labels.iter().flatten().map(field).collect())
            })
            .collect()
    }
}

/// The span of a type leaves out the parentheses around all of it.
fn with_closers(ty: &str) -> String {
    format!("{ty}{}", ")".repeat(ty.matches('(').count().saturating_sub(ty.matches(')').count())))
}
