//! What the reference pages of some modules have to say. How they look is not decided here.

mod comments;
mod items;
mod pages;

pub(crate) use comments::CommentReader;

use crate::entities::ModuleId;
use crate::modules::{Mark, Modules, base};
use crate::syntax::ast::Ident;
use crate::syntax::{Span, Symbol};
use crate::{Diagnostic, Driver, Loader, Options, Source};

/// Some modules and all that they import. Each [`Target`] in it exists.
#[derive(Debug, Default)]
pub struct Reference {
    /// In the order of their names.
    pub modules: Vec<Module>,
    pub listings: Vec<Listing>,
}

#[derive(Debug)]
pub struct Module {
    pub name: String,
    /// Tells it from other modules, on any file system and in a URL.
    pub page: String,
    pub group: Group,
    pub comment: String,
    pub source: Option<Target>,
    pub items: Vec<Item>,
}

/// Why a module has a page.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Group {
    Requested,
    Imported,
    Library,
}

/// The text of a source file.
#[derive(Debug)]
pub struct Listing {
    pub name: String,
    /// Tells it from other listings.
    pub page: String,
    pub text: String,
}

/// Something that a module exports.
#[derive(Debug)]
pub struct Item {
    pub name: String,
    pub kind: Kind,
    pub declaration: Code,
    pub fixity: Option<String>,
    pub comment: String,
    pub source: Option<Target>,
    /// The name and the page of the module that it is re-exported from, if that has a page.
    pub origin: Option<(String, String)>,
    pub members: Vec<Item>,
    pub instances: Vec<Code>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Type,
    Class,
    Constructor,
    Field,
    Method,
    Function,
}

/// Pieces of text, of which the names of types and classes have a target.
pub type Code = Vec<(String, Option<Target>)>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    /// A type or a class on the page of a [`Module`].
    Type { page: String, name: String },
    /// A line of a [`Listing`].
    Line { page: String, line: u32 },
}

/// Checks modules one after another, and then gives their [`Reference`].
pub struct Documenter {
    driver: Driver,
    requested: Vec<ModuleId>,
}

impl Default for Documenter {
    fn default() -> Documenter {
        let mut driver = Driver::default();
        driver.session.kept_syntax = Some(Default::default());
        Documenter { driver, requested: Vec::new() }
    }
}

impl Documenter {
    pub fn add(&mut self, file: Source, loader: &mut dyn Loader, options: &Options) -> Result<(), Vec<Diagnostic>> {
        self.driver.session.unload_since(Mark::default());
        self.requested.push(self.driver.attempt(options, |driver| driver.open(Some(file), loader))?);
        Ok(())
    }

    /// Adds each module of the base library.
    pub fn add_library(&mut self, loader: &mut dyn Loader, options: &Options) -> Result<(), Vec<Diagnostic>> {
        self.driver.session.unload_since(Mark::default());
        self.driver.attempt(options, |Driver { session, .. }| {
            let mut modules = Modules::new(session, loader)?;
            base::module_names().try_for_each(|name| {
                modules.load_library(session, Ident { symbol: Symbol::new(&name), span: Span::NONE }).map(drop)
            })
        })
    }

    /// The `hidden` modules get no page, unless they were added.
    pub fn finish(mut self, hidden: &[String]) -> Reference {
        let session = &mut self.driver.session;
        let pages = pages::Pages::new(session, &self.requested, hidden);
        items::describe(session, pages)
    }
}
