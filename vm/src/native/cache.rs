//! The code cache, which all machines that run one artifact share.
//!
//! Each batch has a mapping of its own, which is written once and then made executable. Batches reach each other through
//! the table of entries, so no code is ever patched.

use super::batch::{Assembled, Batch, Style};
use super::layout::Entry;
use super::lower::Resumption;
use memmap2::{Mmap, MmapMut};
use parking_lot::Mutex;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use tadka_format::Artifact;

/// A function that has been compiled, with the addresses that the interpreter jumps to.
#[derive(Clone)]
pub(super) struct Compiled {
    pub function: u32,
    pub start: usize,
    /// By the offset of each loop's bytecode.
    pub loops: Vec<(usize, usize)>,
    pub resumptions: Vec<Resumption>,
}

#[derive(Default)]
struct Contents {
    mappings: Vec<Mmap>,
    compiled: Vec<Compiled>,
    /// The functions that have been compiled, or found unfit for it.
    taken: Vec<bool>,
    /// The system gives no executable memory.
    refused: bool,
}

/// What generated code needs to run at all.
pub(super) struct Runtime {
    pub trampoline: usize,
    pub entries: Box<[AtomicUsize]>,
}

pub(crate) struct CodeCache {
    perf_map: bool,
    contents: Mutex<Contents>,
    runtime: OnceLock<Runtime>,
}

impl CodeCache {
    pub fn new(perf_map: bool) -> CodeCache {
        CodeCache { perf_map, contents: Mutex::default(), runtime: OnceLock::new() }
    }

    pub(super) fn runtime(&self) -> Option<&Runtime> {
        self.runtime.get()
    }

    /// Compiles the wanted functions. Gives all that has been compiled,
    /// by any machine, but for the first `known` functions.
    pub(super) fn compile(&self, artifact: &Artifact, wanted: &[u32], style: Style, known: usize) -> Vec<Compiled> {
        let mut contents = self.contents.lock();
        contents.taken.resize(artifact.tables().function_count(), false);
        let mut wanted = wanted.iter().copied();
        while wanted.len() > 0 && !contents.refused {
            if let Some(assembled) = Batch::assemble(artifact, &mut wanted, style, &mut contents.taken) {
                contents.refused = self.install(artifact, assembled, &mut contents).is_err();
            }
        }
        if let Some(newest) = contents.mappings.last() {
            dynasmrt::cache_control::prepare_for_execution(newest);
        }
        contents.compiled[known..].to_vec()
    }

    fn install(&self, artifact: &Artifact, assembled: Assembled, contents: &mut Contents) -> std::io::Result<()> {
        let mut writable = MmapMut::map_anon(assembled.code.len())?;
        writable.copy_from_slice(&assembled.code);
        let mapping = writable.make_exec()?;
        dynasmrt::cache_control::synchronize_icache(&mapping);
        let (base, functions) = (mapping.as_ptr().expose_provenance(), contents.taken.len());
        contents.mappings.push(mapping);
        if self.perf_map {
            super::listing::extend_perf_map(artifact, &assembled, base);
        }
        let runtime = self.runtime.get_or_init(|| {
            let fallback = |entry| assembled.shared.fallbacks.iter().find(|(it, _)| *it == entry).map_or(0, |it| it.1);
            let column = |entry| std::iter::repeat_n(base + fallback(entry), functions).map(AtomicUsize::new);
            Runtime { trampoline: base + assembled.shared.trampoline, entries: Entry::all().flat_map(column).collect() }
        });
        for (function, _, entries) in assembled.functions {
            for (entry, offset) in entries.from_native {
                runtime.entries[entry.index(function, functions)].store(base + offset, Ordering::Release);
            }
            let loops = entries.loops.into_iter().map(|(bytecode, offset)| (bytecode, base + offset)).collect();
            let resumptions =
                entries.resumptions.into_iter().map(|it| Resumption { native: base + it.native, ..it }).collect();
            contents.compiled.push(Compiled { function, start: base + entries.from_interpreter, loops, resumptions });
        }
        Ok(())
    }
}
