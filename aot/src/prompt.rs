//! The scope at a prompt, kept compiled from one input to the next.

use crate::sources::{Files, Import, SearchPath};
use crate::stack;
use crate::{Diagnostic, Input, Kept, Options, Query, Source, Steps, front_options};
use std::collections::BTreeMap;
use std::sync::Arc;

type Outcome<T> = Result<T, Vec<Diagnostic>>;

/// A file, and the imports and declarations that have been entered on top of it.
///
/// Each input sees the imported modules as they are on disk. If one has changed, all entries are checked again.
pub struct Prompt {
    file: Option<Arc<Source>>,
    kept: stack::Kept<State>,
}

/// What an input has added to the scope.
#[derive(Clone)]
pub enum Entry {
    /// Imports and declarations.
    Written(String),
    Kept(Arc<Kept>),
}

#[derive(Default)]
struct State {
    entries: Vec<Entry>,
    checked: Option<Checked>,
}

struct Checked {
    front: tadka_front::Prompt,
    /// What that rests on.
    file: Option<Arc<Source>>,
    imports: BTreeMap<String, Arc<Import>>,
}

impl Checked {
    fn new(
        file: Option<Arc<Source>>,
        entries: &[Entry],
        search_path: &mut SearchPath,
        options: &tadka_front::Options,
    ) -> Outcome<Checked> {
        let mut front = tadka_front::Prompt::open(file.as_deref().cloned(), search_path, options)?;
        for entry in entries {
            match entry {
                Entry::Written(text) => front.enter(text, search_path, options)?,
                // The user could not mend one that has lost its type, so it is left out.
                Entry::Kept(kept) => _ = front.keep(kept, options),
            }
        }
        let mut checked = Checked { front, file, imports: BTreeMap::new() };
        checked.rest_on(search_path);
        Ok(checked)
    }

    fn rest_on(&mut self, search_path: &mut SearchPath) {
        self.imports.extend(search_path.take_imports().into_iter().map(|import| (import.module.clone(), import)));
    }

    fn is_current(&self, file: &Option<Arc<Source>>, search_path: &mut SearchPath) -> bool {
        self.file == *file && self.imports.iter().all(|(module, import)| search_path.find(module) == *import)
    }
}

/// What one input works with.
struct Turn<'a> {
    entries: &'a mut Vec<Entry>,
    checked: &'a mut Checked,
    search_path: SearchPath<'a>,
    options: &'a Options,
    front_options: tadka_front::Options,
}

impl Prompt {
    /// All of the file's top level and imports are in scope. It is checked at the first use.
    pub fn new(file: Option<Source>) -> Prompt {
        Prompt { file: file.map(Arc::new), kept: stack::Kept::default() }
    }

    pub fn file(&self) -> Option<&Source> {
        self.file.as_deref()
    }

    /// Gives the file another path.
    pub fn move_file(&mut self, path: String) {
        if let Some(file) = &mut self.file {
            Arc::make_mut(file).path = path;
        }
    }

    /// Oldest first.
    pub fn entries(&mut self) -> Outcome<Vec<Entry>> {
        self.kept.with(|state, _| Ok(state.entries.clone()))
    }

    /// The names that have come into scope since the last call.
    pub fn new_names(&mut self) -> Outcome<Vec<String>> {
        self.kept.with(|state, _| Ok(state.checked.iter_mut().flat_map(|checked| checked.front.new_names()).collect()))
    }

    /// Checks all that is in scope.
    pub fn check(&mut self, options: &Options) -> Outcome<()> {
        self.take_turn(options, |_| Ok(()))
    }

    /// Adds imports and declarations, unless they have an error.
    pub fn enter(&mut self, entry: String, options: &Options) -> Outcome<()> {
        self.take_turn(options, |mut turn| {
            turn.checked.front.enter(&entry, &mut turn.search_path, &turn.front_options)?;
            turn.checked.rest_on(&mut turn.search_path);
            turn.entries.push(Entry::Written(entry));
            Ok(())
        })
    }

    /// Gives names to the value that an input has had. Warns of each part that cannot be kept.
    pub fn keep(&mut self, kept: Arc<Kept>, options: &Options) -> Outcome<Vec<Diagnostic>> {
        self.take_turn(options, |turn| {
            let warnings = turn.checked.front.keep(&kept, &turn.front_options)?;
            turn.entries.push(Entry::Kept(kept));
            Ok(warnings)
        })
    }

    pub fn ask(&mut self, query: Query, options: &Options) -> Outcome<Vec<String>> {
        self.take_turn(options, move |mut turn| {
            turn.checked.front.ask(&query, &mut turn.search_path, &turn.front_options)
        })
    }

    /// The artifact of an expression, perhaps with `where x, y free`, or of `pattern <- action`.
    pub fn build(&mut self, expression: String, options: &Options, steps: Steps) -> Outcome<Vec<u8>> {
        self.take_turn(options, move |turn| {
            let program = match tadka_front::classify(&expression) {
                (Input::Binding, _) => turn.checked.front.compile_binding(&expression, &turn.front_options)?,
                _ => turn.checked.front.compile(&expression, &turn.front_options)?,
            };
            crate::emit(crate::optimize(program, turn.options, &steps)?, turn.options, &steps)
        })
    }

    fn take_turn<R: Send + 'static>(
        &mut self,
        options: &Options,
        work: impl FnOnce(Turn) -> Outcome<R> + Send + 'static,
    ) -> Outcome<R> {
        let (file, options) = (self.file.clone(), Options { warnings: vec!["none".into()], ..options.clone() });
        self.kept.with(move |State { entries, checked }, room| {
            let (mut files, front_options) = (Files::default(), front_options(&options, room));
            let mut search_path = files.search_path(file.as_deref(), &options);
            let checked = match checked.take().filter(|checked| checked.is_current(&file, &mut search_path)) {
                Some(current) => checked.insert(current),
                None => checked.insert(Checked::new(file, entries, &mut search_path, &front_options)?),
            };
            work(Turn { entries, checked, search_path, options: &options, front_options })
        })
    }
}
