//! Modules in the forms that Curry's own tools read.

use crate::sources::{Files, SearchPath};
use crate::stack::on_large_stack;
use crate::{Diagnostic, Options, front_options};
use std::cell::RefCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use tadka_front::{Loader, Macros, Root, Source, Target, Translation};

/// A module that has been loaded.
pub struct Loaded<'a> {
    pub name: &'a str,
    /// Its source, unless it is built in.
    pub file: Option<&'a Path>,
    pub imports: &'a [&'a str],
}

/// Notes where each module was found.
struct Noting<'a> {
    search_path: SearchPath<'a>,
    files: &'a RefCell<HashMap<String, PathBuf>>,
}

impl Loader for Noting<'_> {
    fn load(&mut self, module: &str) -> Result<Option<Source>, String> {
        let found = self.search_path.load(module)?;
        self.files.borrow_mut().extend(found.as_ref().map(|source| (module.into(), source.path.clone().into())));
        Ok(found)
    }
}

/// Checks a module and all that it imports, and writes each for the targets that `wanted` gives. That is asked about a module
/// after it has been about all its imports.
pub fn translate(
    root: Root,
    macros: Macros,
    options: &Options,
    wanted: &mut (dyn FnMut(Loaded<'_>) -> Vec<Target> + Send),
) -> Result<Translation, Vec<Diagnostic>> {
    on_large_stack(|room| {
        let file = if let Root::File(file) = &root { Some(file.clone()) } else { None };
        let (mut contents, files) = (Files::default(), RefCell::new(HashMap::new()));
        if let Some(file) = &file {
            files.borrow_mut().insert(file.module_name(), PathBuf::from(&file.path));
        }
        let mut loader = Noting { search_path: contents.search_path(file.as_ref(), options), files: &files };
        tadka_front::translate(root, macros, &mut loader, &front_options(options, room), &mut |name, imports| {
            wanted(Loaded { name, file: files.borrow().get(name).map(PathBuf::as_path), imports })
        })
    })
}
