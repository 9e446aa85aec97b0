//! Saving a program whose FlatCurry a tool has rewritten.
//!
//! PAKCS compiles from the front end's files, so a tool such as `curry2cgi` changes a program by changing one of those before
//! it calls `:save`. A module of FlatCurry has no types for a source to import, so the whole program then goes that way.

use crate::compiler::Compiler;
use crate::installation::{Outputs, System, relative_path};
use crate::messages::{Failure, say};
use std::fs;
use std::path::Path;
use tadka_aot::{FlatForm, Goal, Loaded, Options, Root, Source, Target};

/// The FlatCurry of a module and of all its imports that are not built in.
pub struct Rewritten {
    root: String,
    modules: Vec<(String, Vec<u8>)>,
    options: Options,
}

impl Rewritten {
    /// Gives nothing unless the front end has run on the module, and one of its files has been changed since.
    pub fn find(root: &str, file: &Source, compiler: &Compiler, system: System) -> Result<Option<Rewritten>, Failure> {
        let mut outputs = Outputs::of(system);
        outputs.note(root, Some(Path::new(&file.path)), &[]);
        if outputs.current(root, "fcy").is_none() {
            return Ok(None);
        }
        let target = Target::Flat(if system.has_flat_4 { FlatForm::Version4 } else { FlatForm::Version5 });
        let mut wanted = |Loaded { name, file, imports }: Loaded<'_>| {
            outputs.note(name, file.filter(|file| file.is_file()), imports);
            Vec::from_iter(file.map(|_| target))
        };
        let (translation, options) = compiler.with_options(|options| {
            Ok((tadka_aot::translate(Root::File(file.clone()), options, &mut wanted)?, options.clone()))
        })?;
        let (mut modules, mut is_rewritten) = (Vec::new(), false);
        for translated in translation.modules {
            let mut text = Vec::from_iter(translated.texts.into_iter().flat_map(|(_, text)| text.into_bytes()));
            if let Some(path) = outputs.current(&translated.module, "fcy") {
                let stored = tadka_aot::read_source(&path).map_err(Failure::refused)?.bytes;
                if stored != text {
                    say(&format!("note: `{}` has been rewritten, and is used in place of its source", path.display()));
                    (text, is_rewritten) = (stored, true);
                }
            }
            modules.push((translated.module, text));
        }
        Ok(is_rewritten.then(|| Rewritten { root: root.into(), modules, options }))
    }

    /// The artifact that starts from a function of the root.
    pub fn build(self, function: &str) -> Result<Vec<u8>, Failure> {
        let folder = tempfile::tempdir().map_err(Failure::cannot_write(&std::env::temp_dir()))?;
        let path_of = |module: &str| folder.path().join(relative_path(module)).with_extension("fcy");
        for (module, text) in &self.modules {
            let path = path_of(module);
            let parent = path.parent().map_or(Ok(()), fs::create_dir_all);
            parent.and_then(|()| fs::write(&path, text)).map_err(Failure::cannot_write(&path))?;
        }
        let file = tadka_aot::read_source(&path_of(&self.root)).map_err(Failure::refused)?;
        let mut options = self.options;
        options.import_folders.insert(0, folder.path().into());
        let mut compiler = Compiler::new(Some(&file), options);
        Ok(compiler.build(Goal::Function { file, name: function.into() })?.artifact)
    }
}
