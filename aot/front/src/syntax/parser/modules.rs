//! Headers, exports and imports.

use super::{Parsed, Parser};
use crate::syntax::Symbol;
use crate::syntax::ast::{Entity, Export, Ident, Import, ImportList, Members, Module};
use crate::syntax::token::Kind;
use crate::{Code, Diagnostic};

impl Parser<'_> {
    pub(super) fn module(&mut self) -> Module {
        let mut module = Module::default();
        if self.eat(Kind::Module) && self.header(&mut module).is_err() {
            self.skip_header(&mut module);
        }
        module.body_start = self.token().span;
        if self.top_level_block(&mut module).and_then(|()| self.end_of_file()).is_err() {
            self.give_up();
        }
        Module { lookalikes: std::mem::take(&mut self.lookalikes), ..module }
    }

    fn header(&mut self, module: &mut Module) -> Parsed<()> {
        module.name = Some(self.module_name()?);
        if self.peek() == Kind::OpenParenthesis {
            module.exports = Some(self.name_list(Self::export)?);
        }
        module.header_end = self.token().span;
        self.expect(Kind::Where, "`where`")
    }

    pub(super) fn top_level_item(&mut self, module: &mut Module) -> Parsed<()> {
        if self.peek() != Kind::Import {
            module.declarations.push(self.top_level_declaration()?);
            return Ok(());
        }
        let import = self.import()?;
        if !module.declarations.is_empty() {
            let message = "imports must come before all other declarations";
            self.errors.push(Diagnostic::new(Code::Syntax, import.span, message));
        }
        module.imports.push(import);
        Ok(())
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
