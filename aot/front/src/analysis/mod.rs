//! What an editor asks of a file: its errors, and what stands at each place. All of it works on text with errors.
//!
//! An [`Analysis`] is a session that records what it finds at each place. A module that has not changed, nor its imports, is not
//! checked again. A session frees nothing, so it is replaced by a new one once edits have made it an eighth larger.

mod actions;
mod calls;
mod completion;
mod determinism;
mod hover;
mod index;
mod outline;
mod realignment;
mod references;

pub use calls::Call;
pub use completion::{Completion, Completions};
pub use hover::Description;
pub use outline::{Declared, outline};
pub use references::{Mention, Renaming, Subject};

use crate::documentation::CommentReader;
use crate::entities::{Entity, ModuleId, TypeEntity, ValueEntity, ValueRole};
use crate::modules::{Doubts, Lookup, Mark, Modules};
use crate::recording::Referent;
use crate::session::Session;
use crate::syntax::ast::{Name, Qualifier};
use crate::syntax::{self, Kind as TokenKind, SourceFile, SourceMap, Span, Symbol, Token, Tokenized};
use crate::{Diagnostic, Loader, Options, Position, Source, flat, lint};
use determinism::Summaries;
use index::Index;
use rustc_hash::FxHashMap;
use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;

/// What sort of thing a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Module,
    Type,
    Class,
    Instance,
    Constructor,
    Field,
    Method,
    Function,
    Variable,
    Keyword,
}

pub struct Analysis {
    session: Session,
    indexes: FxHashMap<ModuleId, Rc<Index>>,
    comments: CommentReader,
    summaries: Summaries,
    /// The size of the session before the first edit.
    first_size: Option<usize>,
}

impl Default for Analysis {
    fn default() -> Analysis {
        Analysis::new(Session::new())
    }
}

impl Analysis {
    fn new(mut session: Session) -> Analysis {
        session.recording.finished = Some(FxHashMap::default());
        let (indexes, comments, summaries) = (FxHashMap::default(), CommentReader::default(), Summaries::default());
        Analysis { session, indexes, comments, summaries, first_size: None }
    }

    /// To be called after an edit. It gives back the memory of earlier checks, if that is worth checking all again.
    pub fn sweep(&mut self) {
        let size = self.session.sources.size() + self.session.types.count();
        if !self.session.modules.is_empty() && size > *self.first_size.get_or_insert(size) * 9 / 8 {
            *self = Analysis::new(std::mem::take(&mut self.session).renewed());
        }
    }

    /// Leaves the errors in the session. No preprocessor runs.
    fn load(&mut self, file: Arc<Source>, loader: &mut dyn Loader, options: &Options) -> Option<(ModuleId, Doubts)> {
        let session = &mut self.session;
        session.unload_since(Mark::default());
        session.errors.clear();
        session.room = options.room;
        if flat::is_flat(&file) {
            return None;
        }
        Modules::new(session, loader).ok()?.load_root_with_errors(session, file).ok()
    }

    /// The errors in a file and its imports, or else the warnings about the file. Each place has its own.
    pub fn diagnostics(&mut self, file: Arc<Source>, loader: &mut dyn Loader, options: &Options) -> Vec<Diagnostic> {
        let (loaded, session) = (self.load(file, loader, options), &mut self.session);
        let found = match loaded.filter(|&(module, _)| !session[module].is_faulty) {
            Some((module, _)) if session[module].is_library => Vec::new(),
            Some((module, doubts)) => lint::warnings(session, module, doubts, &options.warnings),
            None => std::mem::take(&mut session.errors),
        };
        session.one_for_each_place(found).into_iter().map(|diagnostic| diagnostic.locate(&session.sources)).collect()
    }

    /// There is none if the file's code cannot be told from its other text.
    pub fn view<'a>(
        &'a mut self,
        file: Arc<Source>,
        loader: &'a mut dyn Loader,
        options: &Options,
    ) -> Option<View<'a>> {
        let (module, _) = self.load(file.clone(), loader, options)?;
        self.session.errors.clear();
        let file = match &self.session[module] {
            copied if copied.is_library => syntax::add_text(&mut SourceMap::default(), Source::clone(&file)).ok()?,
            own => self.session.sources.file(own.import_places.inside())?.clone(),
        };
        Some(View { analysis: self, loader, module, file, tokenized: OnceCell::new() })
    }
}

/// A file that has been checked with its imports.
pub struct View<'a> {
    analysis: &'a mut Analysis,
    loader: &'a mut dyn Loader,
    module: ModuleId,
    /// That of a copy of the library is in no session.
    file: Arc<SourceFile>,
    tokenized: OnceCell<Tokenized>,
}

impl View<'_> {
    fn session(&self) -> &Session {
        &self.analysis.session
    }

    fn tokenized(&self) -> &Tokenized {
        self.tokenized.get_or_init(|| Tokenized::of(&self.file))
    }

    fn index(&mut self) -> Rc<Index> {
        let Analysis { session, indexes, .. } = &mut *self.analysis;
        let new = || {
            let facts = session.recording.finished.as_mut().and_then(|finished| finished.remove(&self.module));
            Rc::new(Index::new(session, &self.file, facts.unwrap_or_default()))
        };
        indexes.entry(self.module).or_insert_with(new).clone()
    }

    /// The name that a token is, with its qualifier.
    fn name_of(&self, token: &Token) -> Option<Name> {
        let (symbol, text) = (token.symbol()?, self.tokenized().text(token.span));
        let qualifier = text.strip_suffix(symbol.as_str())?.strip_suffix('.');
        let qualifier = qualifier.map_or(Qualifier::None, |module| Qualifier::Module(Symbol::new(module)));
        Some(Name { qualifier, symbol, span: token.span })
    }

    /// The token of the name that a cursor is on, or else just behind.
    fn name_token_at(&self, offset: u32) -> Option<usize> {
        let (tokens, next) = (&self.tokenized().tokens, self.tokenized().token_at(offset));
        [next, next.saturating_sub(1)]
            .into_iter()
            .find(|&at| tokens[at].span.touches(offset) && tokens[at].symbol().is_some())
    }

    /// What the name at a position stands for, and where that name lies.
    fn referent_at(&mut self, position: Position) -> Option<(Span, Referent)> {
        self.referent_of(self.name_token_at(self.file.offset(position))?)
    }

    /// In text that has not been checked, a name is taken to be no local one.
    fn referent_of(&mut self, token: usize) -> Option<(Span, Referent)> {
        let name = self.name_of(&self.tokenized().tokens[token])?;
        if let Some(found) = self.index().at(name.span) {
            return Some((found.name, found.referent));
        }
        let module = &self.session()[self.module];
        if !module.is_library && !module.gaps.as_ref().is_some_and(|gaps| gaps.covers(name.span)) {
            return None;
        }
        let (is_type, session) = (self.is_in_type(token), &mut self.analysis.session);
        match (session.lookup_type(self.module, name), session.lookup_value(self.module, name)) {
            (Lookup::Found(entity), _) if is_type => Some((name.span, entity.into())),
            (_, Lookup::Found(entity)) => Some((name.span, entity.into())),
            _ => None,
        }
    }

    /// Whether a type or a class would stand at a token, as far as those before it tell.
    fn is_in_type(&self, token: usize) -> bool {
        use TokenKind::*;
        let (tokenized, mut depth) = (self.tokenized(), 0);
        for at in (0..token).rev() {
            match tokenized.tokens[at].kind {
                _ if at + 1 < token && tokenized.starts_block_item(at + 1) => return false,
                DoubleColon | Data | Newtype | Type | Class | Instance | Deriving => return depth <= 0,
                CloseParenthesis | CloseBracket => depth += 1,
                OpenParenthesis | OpenBracket => depth -= 1,
                Identifier | QualifiedIdentifier | Comma | RightArrow | DoubleArrow | Underscore => {}
                _ => return matches!(tokenized.tokens[tokenized.item_around(at).start].kind, Data | Newtype | Type),
            }
        }
        false
    }
}

impl Session {
    fn name_of_referent(&self, referent: Referent) -> Symbol {
        match referent {
            Referent::Global(Entity::Value(ValueEntity::Value(id))) => self[id].name,
            Referent::Global(Entity::Value(ValueEntity::Constructor(id))) => self[id].name,
            Referent::Global(Entity::Type(entity)) => self.name_of_type(entity),
            Referent::Local(local) => self[local].name,
            Referent::Module(module) => self[module].name,
        }
    }

    fn kind_of(&self, referent: Referent) -> Kind {
        match referent {
            Referent::Global(Entity::Value(ValueEntity::Value(id))) => match self[id].role {
                ValueRole::Field(_) => Kind::Field,
                ValueRole::Method(..) => Kind::Method,
                _ => Kind::Function,
            },
            Referent::Global(Entity::Value(ValueEntity::Constructor(_))) => Kind::Constructor,
            Referent::Global(Entity::Type(TypeEntity::Type(_))) => Kind::Type,
            Referent::Global(Entity::Type(TypeEntity::Class(_))) => Kind::Class,
            Referent::Local(_) => Kind::Variable,
            Referent::Module(_) => Kind::Module,
        }
    }
}
