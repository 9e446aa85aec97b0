//! What the reference pages of some modules have to say.

use crate::sources::Files;
use crate::stack::on_large_stack;
use crate::{Diagnostic, Options, Source, front_options};
use std::collections::HashSet;
use tadka_front::documentation::{Documenter, Reference};

/// Checks some files, and perhaps all of the base library. An import among the `hidden` modules gets no page.
pub fn document(
    sources: Vec<Source>,
    has_library: bool,
    hidden: &[String],
    options: &Options,
) -> Result<Reference, Vec<Diagnostic>> {
    on_large_stack(|room| {
        let (mut documenter, mut files, mut errors) = (Documenter::default(), Files::default(), Vec::new());
        let settings = front_options(options, room);
        for source in sources {
            let mut loader = files.search_path(Some(&source), options);
            errors.extend(documenter.add(source, &mut loader, &settings).err().unwrap_or_default());
        }
        if has_library {
            documenter.add_library(&mut files.search_path(None, options), &settings)?;
        }
        // An error in a module is reported again for each file that imports it.
        let mut seen = HashSet::new();
        errors.retain(|error| seen.insert(error.to_json()));
        if errors.is_empty() { Ok(documenter.finish(hidden)) } else { Err(errors) }
    })
}
