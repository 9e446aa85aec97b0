//! Building a program whose FlatCurry a tool has rewritten.
//!
//! PAKCS compiles from the front end's files, so a tool such as `curry2cgi` changes a program by changing one of those before
//! it calls `:save` or `:eval`. A module of FlatCurry has no types for a source to import, so the whole program then goes that way.

use crate::compiler::Compiler;
use crate::installation::{Outputs, System};
use crate::messages::{Failure, say};
use crate::replace;
use crate::source_files::relative_path;
use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use tadka_aot::{FlatForm, Goal, Loaded, Options, Root, Source, Target};

/// FlatCurry by the name of its module.
type Texts = BTreeMap<String, Vec<u8>>;

pub struct Rewritten {
    root: String,
    /// The root and all its imports that are not built in.
    modules: Texts,
    changed_files: Vec<PathBuf>,
    options: Options,
}

/// What the sources give for the wanted modules among a file and its imports.
fn translate(
    file: &Source,
    compiler: &Compiler,
    system: System,
    mut is_wanted: impl FnMut(Loaded<'_>) -> bool + Send,
) -> Result<Texts, Failure> {
    let target = Target::Flat(if system.has_flat_4 { FlatForm::Version4 } else { FlatForm::Version5 });
    let mut targets = |loaded: Loaded<'_>| Vec::from_iter(is_wanted(loaded).then_some(target));
    let translation = compiler.with_options(|options| {
        tadka_aot::translate(Root::File(file.clone()), system.macros(), options, &mut targets)
    })?;
    let texts = translation.modules.into_iter().filter_map(|mut it| Some((it.module, it.texts.pop()?.1.into_bytes())));
    Ok(texts.collect())
}

impl Rewritten {
    /// Gives nothing unless a file of the front end is newer than its sources, and yet is not what they give.
    pub fn find(file: &Source, compiler: &Compiler, system: System) -> Result<Option<Rewritten>, Failure> {
        let (root, mut outputs) = (file.module_name(), Outputs::of(system));
        outputs.note(&root, Some(Path::new(&file.path)), &[]);
        // The comparison costs a check of the whole program, so it is made only where a tool has been at work.
        if !outputs.path(&root, "fcy").is_some_and(|path| path.parent().is_some_and(Path::is_dir)) {
            return Ok(None);
        }
        let originals = translate(file, compiler, system, |Loaded { name, file, imports }| {
            outputs.note(name, file.filter(|file| file.is_file()), imports);
            outputs.current(name, "fcy").is_some()
        })?;
        let (mut changes, mut changed_files) = (Texts::new(), Vec::new());
        for (module, original) in originals {
            let Some(path) = outputs.path(&module, "fcy") else { continue };
            let stored = tadka_aot::read_source(&path).map_err(Failure::refused)?.bytes;
            if stored != original {
                changes.insert(module, stored);
                changed_files.push(path);
            }
        }
        if changes.is_empty() {
            return Ok(None);
        }
        let mut modules = translate(file, compiler, system, |loaded| loaded.file.is_some())?;
        modules.extend(changes);
        let options = compiler.with_options(|options| Ok(options.clone()))?;
        Ok(Some(Rewritten { root, modules, changed_files, options }))
    }

    /// Whether the root has this function.
    pub fn defines(&self, function: &str) -> bool {
        let head = format!("Func (\"{}\",\"{function}\")", self.root);
        self.modules.get(&self.root).is_some_and(|text| String::from_utf8_lossy(text).contains(&head))
    }

    /// The artifact that starts from a function of the root.
    pub fn build(self, function: &str) -> Result<Vec<u8>, Failure> {
        for path in &self.changed_files {
            say(&format!("note: `{}` has been rewritten, and is used in place of its source", path.display()));
        }
        let folder = tempfile::tempdir().map_err(Failure::cannot_write(&std::env::temp_dir()))?;
        let path_of = |module: &str| folder.path().join(relative_path(module)).with_extension("fcy");
        for (module, text) in &self.modules {
            let path = path_of(module);
            replace::make_folders_for(&path)
                .and_then(|()| fs::write(&path, text))
                .map_err(Failure::cannot_write(&path))?;
        }
        let file = tadka_aot::read_source(&path_of(&self.root)).map_err(Failure::refused)?;
        let mut options = self.options;
        options.import_folders.insert(0, folder.path().into());
        let mut compiler = Compiler::new(Some(&file), options);
        Ok(compiler.build(Goal::Function { file, name: function.into() })?.artifact)
    }
}
