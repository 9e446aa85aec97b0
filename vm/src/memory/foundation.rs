//! What a machine starts from.

use super::{Heap, OutOfMemory, Program, Roots};
use crate::host::PageSource;
use tadka_format::Artifact;

/// The parts of a machine whose making takes time with the size of the program, or calls of the system. They hold no object.
pub(crate) struct Foundation<'run> {
    pub program: Program<'run>,
    pub roots: Roots,
    pub heap: Heap,
}

fn rows(program: &Program<'_>) -> usize {
    program.tables.constant_count() + program.tables.function_count()
}

impl<'run> Foundation<'run> {
    pub fn new(artifact: &'run Artifact, page_source: PageSource) -> Result<Foundation<'run>, OutOfMemory> {
        Foundation::under(Program::new(artifact), page_source)
    }

    fn under(program: Program<'run>, page_source: PageSource) -> Result<Foundation<'run>, OutOfMemory> {
        Ok(Foundation { roots: Roots::new(rows(&program)), heap: Heap::new(page_source)?, program })
    }

    /// What is left of a machine's parts. A heap that has grown gives its memory back.
    pub fn left_by(program: Program<'run>, mut roots: Roots, heap: Heap) -> Result<Foundation<'run>, OutOfMemory> {
        let page_source = heap.page_source;
        let Some(heap) = heap.emptied() else { return Foundation::under(program, page_source) };
        roots.unset_young(rows(&program));
        Ok(Foundation { program, roots, heap })
    }
}
