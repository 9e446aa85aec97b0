//! Modules in the forms that Curry's own tools read.

use crate::entities::ModuleId;
use crate::modules::Modules;
use crate::session::Session;
use crate::syntax::ast::Ident;
use crate::syntax::{Span, Symbol};
use crate::{
    AbstractForm, Diagnostic, Driver, FlatForm, Loader, Options, Source, abstract_curry, flat, interface_file,
};

/// What a module is to be written as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    Flat(FlatForm),
    Abstract(AbstractForm),
    Interface,
}

/// The module to start from.
#[derive(Clone, Debug)]
pub enum Root {
    File(Source),
    /// One of the base library.
    Library(String),
}

/// One module, as far as it was wanted.
#[derive(Debug)]
pub struct Translated {
    pub module: String,
    pub texts: Vec<(Target, String)>,
}

/// The result of [`translate`].
#[derive(Debug)]
pub struct Translation {
    /// Each comes after those that it imports.
    pub modules: Vec<Translated>,
    /// About the root.
    pub warnings: Vec<Diagnostic>,
}

/// Checks a module and all that it imports, and writes each for the targets that `wanted` gives for its name. Those are asked for
/// once all have been loaded, each with the names of its imports. One that has only FlatCurry is left out.
pub fn translate(
    root: Root,
    loader: &mut dyn Loader,
    options: &Options,
    wanted: &mut dyn FnMut(&str, &[&str]) -> Vec<Target>,
) -> Result<Translation, Vec<Diagnostic>> {
    let mut driver = Driver::default();
    driver.session.derives_portably = true;
    driver.session.kept_syntax = Some(Default::default());
    let modules = driver.attempt(options, |driver| {
        match root {
            Root::File(file) => driver.open(Some(file), loader)?,
            Root::Library(name) => {
                let name = Ident { symbol: Symbol::new(&name), span: Span::NONE };
                Modules::new(&mut driver.session, loader)?.load_library(&mut driver.session, name)?
            }
        };
        let session = &mut driver.session;
        let mut translated = Vec::new();
        for module in (0..session.modules.len() as u32).map(ModuleId) {
            let imports =
                Vec::from_iter(session[module].scope.imports.iter().map(|it| session[it.module].name.as_str()));
            let name = session[module].name.as_str();
            let targets = if session[module].flat.is_some() { Vec::new() } else { wanted(name, &imports) };
            if !targets.is_empty() {
                translated.push(Translated { module: name.into(), texts: write(session, module, targets) });
            }
        }
        session.no_errors_since(0).map(|()| translated)
    })?;
    Ok(Translation { modules, warnings: driver.take_warnings() })
}

fn write(session: &mut Session, module: ModuleId, targets: Vec<Target>) -> Vec<(Target, String)> {
    let syntax = session.kept_syntax.as_mut().and_then(|kept| kept.remove(&module)).unwrap_or_default();
    let (mut texts, mut forms) = (Vec::new(), Vec::new());
    for target in targets {
        match target {
            Target::Flat(form) => forms.push(form),
            Target::Abstract(form) => texts.push((target, abstract_curry::write(session, module, &syntax, form))),
            Target::Interface => texts.push((target, interface_file::write(session, module))),
        }
    }
    if !forms.is_empty() {
        texts.extend(forms.iter().copied().map(Target::Flat).zip(flat::write(session, module, &forms)));
    }
    texts
}
