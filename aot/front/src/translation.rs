//! Modules in the forms that Curry's own tools read.

use crate::entities::ModuleId;
use crate::modules::{Modules, Reported, base};
use crate::session::Session;
use crate::syntax::ast::Ident;
use crate::syntax::{Macros, Span, Symbol, parse_module};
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
///
/// If the loader has a Prelude, nothing of Tadka's own is used: no module that is built in, and no macro.
pub fn translate(
    root: Root,
    macros: Macros,
    loader: &mut dyn Loader,
    options: &Options,
    wanted: &mut dyn FnMut(&str, &[&str]) -> Vec<Target>,
) -> Result<Translation, Vec<Diagnostic>> {
    let mut driver = Driver::default();
    driver.session.derives_portably = true;
    driver.session.kept_syntax = Some(Default::default());
    let modules = driver.attempt(options, |driver| {
        load(driver, root, macros, loader)?;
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

fn load(driver: &mut Driver, root: Root, mut macros: Macros, loader: &mut dyn Loader) -> Result<ModuleId, Reported> {
    let session = &mut driver.session;
    let refuse = |session: &mut Session, reason: String| session.report_all(vec![Diagnostic::plain(&reason)]);
    let (prelude, root) = match root {
        Root::File(file) if file.module_name() == "Prelude" => (Some(file), Root::Library("Prelude".into())),
        root => (loader.load("Prelude").map_err(|reason| refuse(session, reason))?, root),
    };
    let other_prelude = prelude.filter(|source| !source.is_library_copy() && !flat::is_flat(source));
    let is_own = other_prelude.is_none();
    if is_own {
        macros.definitions.splice(..0, Macros::default().definitions);
    }
    session.sources.macros = macros.into();
    let parsed = match other_prelude {
        Some(source) => parse_module(&mut session.sources, source),
        None => base::parse_prelude_for_tools(&mut session.sources),
    };
    let prelude = parsed.map_err(|errors| session.report_all(errors))?;
    session.define_prelude(prelude, is_own)?;
    match root {
        Root::Library(name) if is_own || name == "Prelude" => {
            let name = Ident { symbol: Symbol::new(&name), span: Span::NONE };
            Modules::new(session, loader)?.load_library(session, name)
        }
        Root::File(file) if is_own => driver.open(Some(file), loader),
        Root::File(file) if !file.is_library_copy() => driver.open(Some(file), &mut SourcesOnly(loader)),
        Root::File(file) => Err(refuse(session, lacks_source(&file.module_name()))),
        Root::Library(name) => Err(refuse(session, lacks_source(&name))),
    }
}

/// Keeps out the modules that are built in, and FlatCurry, which is linked with those.
struct SourcesOnly<'l>(&'l mut dyn Loader);

impl Loader for SourcesOnly<'_> {
    fn load(&mut self, module: &str) -> Result<Option<Source>, String> {
        let source = self.0.load(module)?.filter(|source| !flat::is_flat(source));
        source.map(Some).ok_or_else(|| lacks_source(module))
    }
}

fn lacks_source(module: &str) -> String {
    format!("the load path has a Prelude of its own, but no source of the module `{module}` to go with it")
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
