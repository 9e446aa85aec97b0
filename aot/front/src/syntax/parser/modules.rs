//! Headers, exports and imports.

use super::{Parsed, Parser};
use crate::Diagnostic;
use crate::syntax::Symbol;
use crate::syntax::ast::{Entity, Export, Ident, Import, ImportList, Members, Module};
use crate::syntax::token::Kind;

impl Parser<'_> {
    pub(super) fn module(&mut self) -> Parsed<Module> {
        let mut module = Module::default();
        if self.eat(Kind::Module) {
            module.name = Some(self.module_name()?);
            if self.peek() == Kind::OpenParenthesis {
                module.exports = Some(self.name_list(Self::export)?);
            }
            self.expect(Kind::Where, "`where`")?;
        }
        self.top_level_block(&mut |parser| {
            if parser.peek() != Kind::Import {
                module.declarations.push(parser.top_level_declaration()?);
                return Ok(());
            }
            let import = parser.import()?;
            if !module.declarations.is_empty() {
                parser.errors.push(Diagnostic::error(import.span, "imports must come before all other declarations"));
            }
            module.imports.push(import);
            Ok(())
        })?;
        Ok(Module { lookalikes: std::mem::take(&mut self.lookalikes), ..module })
    }

    fn module_name(&mut self) -> Parsed<Ident> {
        let span = self.word("the name of a module")?.span;
        Ok(Ident { symbol: Symbol::new(self.source(span)), span })
    }

    /// Items in parentheses, where a comma too many does no harm.
    fn name_list<T>(&mut self, item: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let items = self.bracketed(Kind::CloseParenthesis, |parser| match parser.peek() {
            Kind::Comma | Kind::CloseParenthesis => Ok(None),
            _ => item(parser).map(Some),
        })?;
        Ok(items.into_iter().flatten().collect())
    }

    fn export(&mut self) -> Parsed<Export> {
        if self.eat(Kind::Module) { self.module_name().map(Export::Module) } else { self.entity().map(Export::Entity) }
    }

    fn entity(&mut self) -> Parsed<Entity> {
        let name = self.name("a name")?;
        let members = if self.peek() != Kind::OpenParenthesis {
            Members::None
        } else if self.peek_at(1) == Kind::DotDot {
            let opener = self.advance();
            self.advance();
            self.close(Kind::CloseParenthesis, opener)?;
            Members::All
        } else {
            Members::Listed(self.name_list(|parser| parser.declared_name("a constructor, a field or a method"))?)
        };
        Ok(Entity { name, members })
    }

    fn import(&mut self) -> Parsed<Import> {
        let start = self.advance();
        let qualified = self.eat_word("qualified");
        let module = self.module_name()?;
        let alias = if self.eat_word("as") { Some(self.module_name()?) } else { None };
        let hiding = self.eat_word("hiding");
        let list = if self.peek() == Kind::OpenParenthesis {
            let entities = self.name_list(|parser| {
                let entity = parser.entity()?;
                parser.unqualified(entity.name).map(|_| entity)
            })?;
            if hiding { ImportList::Hiding(entities) } else { ImportList::Only(entities) }
        } else if hiding {
            return Err(self.expected("the hidden names in parentheses"));
        } else {
            ImportList::All
        };
        Ok(Import { module, qualified, alias, list, span: self.since(start) })
    }
}
