//! `doc`.

mod markup;
mod pages;

use crate::compiler::{Compiler, with_curry_path};
use crate::messages::{Failure, Status, print};
use crate::package::{Package, enclosing_folder, working_package};
use crate::preprocessors::PreprocessorFlags;
use crate::program_file::ProgramFile;
use crate::replace;
use crate::source_files::sources_in;
use clap::Args;
use std::fs;
use std::path::{Path, PathBuf};
use tadka_aot::{Options, Source};

/// Where CPM puts a package's documentation.
const DEFAULT_FOLDER: &str = "cdoc";

#[derive(Args)]
pub struct Doc {
    /// .curry or .lcurry sources, folders, or a package's folder [default: the package here, unless --library is given]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Write the pages into this folder [default: cdoc]
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// Document all of the built-in library
    #[arg(long)]
    library: bool,
    /// Look for imports here, after a source's own folder and before CURRYPATH
    #[arg(short = 'I', value_name = "DIR")]
    import_folders: Vec<PathBuf>,
    #[command(flatten)]
    preprocessors: PreprocessorFlags,
}

/// What is to be documented.
#[derive(Default)]
struct Subject {
    /// The name and the version of a package.
    title: Option<String>,
    sources: Vec<Source>,
    /// The modules that a package does not export.
    hidden: Vec<String>,
}

impl Subject {
    fn add(&mut self, path: &Path) -> Result<(), String> {
        let Some(package) = Package::at(path)? else {
            for file in if path.is_dir() { sources_in(path) } else { vec![path.into()] } {
                self.sources.push(ProgramFile::read_source(&file)?);
            }
            return Ok(());
        };
        let exported = &package.manifest.exported_modules;
        for file in package.source_files() {
            let source = ProgramFile::read_source(&file)?;
            let name = source.module_name();
            if exported.is_empty() || exported.contains(&name) {
                self.sources.push(source);
            } else {
                self.hidden.push(name);
            }
        }
        self.title = Some(format!("{} {}", package.manifest.name, package.manifest.version));
        Ok(())
    }
}

pub fn doc(command: Doc) -> Result<Status, Failure> {
    let here = (command.paths.is_empty() && !command.library).then(|| working_package("PATH")).transpose()?;
    let mut subject = Subject::default();
    for path in command.paths.iter().chain(&here) {
        let earlier = subject.sources.len();
        subject.add(path).map_err(Failure::refused)?;
        if subject.sources.len() == earlier {
            return Err(Failure::refused(format!("`{}` has no modules to document", path.display())));
        }
    }
    let package_of = |path: &PathBuf| enclosing_folder(path).and_then(|folder| folder.join(".").canonicalize().ok());
    if command.paths.windows(2).any(|pair| package_of(&pair[0]) != package_of(&pair[1])) {
        return Err(Failure::usage("the paths lie in different packages; document one package at a time".into()));
    }
    let import_folders = with_curry_path(command.import_folders);
    let options = Options { import_folders, preprocessors: command.preprocessors.allowed(), ..Options::default() };
    let Subject { title, sources, hidden } = subject;
    let title = title.unwrap_or_else(|| if sources.is_empty() { "Tadka's library" } else { "Modules" }.into());
    let reference = Compiler::new(sources.first(), options)
        .with_options(|options| tadka_aot::document(sources, command.library, &hidden, options))?;
    let folder = command.output.unwrap_or_else(|| here.unwrap_or_default().join(DEFAULT_FOLDER));
    fs::create_dir_all(&folder).map_err(Failure::cannot_write(&folder))?;
    for (name, text) in pages::files(&title, &reference) {
        let path = folder.join(name);
        replace::file(&path, text.as_bytes()).map_err(Failure::cannot_write(&path))?;
    }
    print(&folder.join("index.html").display().to_string())
}
