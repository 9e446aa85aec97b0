//! The code cache, which all machines that run one artifact share.
//!
//! Each batch has a mapping of its own, which is written once and then made executable. Batches reach each other through
//! a table of entries, so no code is ever patched.
//!
//! Each machine has a table of its own, and fills it from what [`CodeCache::compile`] gives. On AArch64 a thread must synchronize
//! before it runs code that another has written, and a shared table would lead it there sooner.

use super::batch::{Assembled, Batch, Style, Taken};
use super::code_pages::CodePages;
use super::layout::Entry;
use super::lower::Resumption;
use super::stubs::Images;
use parking_lot::Mutex;
use std::fs::File;
use std::sync::OnceLock;
use tadka_format::Artifact;

/// A function that has been compiled, with the addresses that the interpreter jumps to.
#[derive(Clone)]
pub(super) struct Compiled {
    pub function: u32,
    pub start: usize,
    /// Where generated code enters it.
    pub entries: Vec<(Entry, usize)>,
    /// By the offset of each loop's bytecode.
    pub loops: Vec<(usize, usize)>,
    pub resumptions: Vec<Resumption>,
}

#[derive(Default)]
struct Contents {
    mappings: Vec<CodePages>,
    compiled: Vec<Compiled>,
    /// By function.
    taken: Vec<Taken>,
    images: Images,
    /// The system gives no executable memory.
    refused: bool,
}

/// What generated code needs to run at all.
pub(super) struct Runtime {
    pub trampoline: usize,
    /// Where each entry of a function leads while it is not compiled.
    fallbacks: Vec<usize>,
}

impl Runtime {
    /// A table of entries for so many functions, none of which is compiled.
    pub fn fresh_entries(&self, functions: usize) -> Vec<usize> {
        self.fallbacks.iter().flat_map(|&fallback| std::iter::repeat_n(fallback, functions)).collect()
    }
}

pub(crate) struct CodeCache {
    perf_map: Option<&'static File>,
    contents: Mutex<Contents>,
    runtime: OnceLock<Runtime>,
}

impl CodeCache {
    pub fn new(perf_map: bool) -> CodeCache {
        let perf_map = if perf_map { super::listing::perf_map() } else { None };
        CodeCache { perf_map, contents: Mutex::default(), runtime: OnceLock::new() }
    }

    pub(super) fn runtime(&self) -> Option<&Runtime> {
        self.runtime.get()
    }

    /// Readies this thread for all the code that there is, as it must be to take over a machine from another.
    pub fn synchronize(&self) {
        if cfg!(target_arch = "aarch64")
            && let Some(newest) = self.contents.lock().mappings.last()
        {
            dynasmrt::cache_control::prepare_for_execution(newest);
        }
    }

    /// Compiles the wanted functions. Gives all that has been compiled,
    /// by any machine, but for the first `known` functions.
    pub(super) fn compile(&self, artifact: &Artifact, wanted: &[u32], style: Style, known: usize) -> Vec<Compiled> {
        let contents = &mut *self.contents.lock();
        contents.taken.resize(artifact.tables().function_count(), Taken::Not);
        let mut wanted = wanted.iter().copied();
        while wanted.len() > 0 && !contents.refused {
            if let Some(assembled) =
                Batch::assemble(artifact, &mut wanted, style, &mut contents.taken, &mut contents.images)
            {
                contents.refused = self.install(artifact, assembled, contents).is_err();
            }
        }
        if let Some(newest) = contents.mappings.last() {
            dynasmrt::cache_control::prepare_for_execution(newest);
        }
        contents.compiled[known..].to_vec()
    }

    fn install(&self, artifact: &Artifact, assembled: Assembled, contents: &mut Contents) -> std::io::Result<()> {
        let mapping = CodePages::holding(&assembled.code)?;
        let base = mapping.as_ptr().expose_provenance();
        contents.mappings.push(mapping);
        if let Some(file) = self.perf_map {
            super::listing::extend_perf_map(file, artifact, &assembled, base);
        }
        self.runtime.get_or_init(|| {
            let fallback = |entry| assembled.shared.fallbacks.iter().find(|(it, _)| *it == entry).map_or(0, |it| it.1);
            let fallbacks = Entry::all().map(|entry| base + fallback(entry)).collect();
            Runtime { trampoline: base + assembled.shared.trampoline, fallbacks }
        });
        for (function, _, entries) in assembled.functions {
            let from_native = entries.from_native.into_iter().map(|(entry, offset)| (entry, base + offset)).collect();
            let loops = entries.loops.into_iter().map(|(bytecode, offset)| (bytecode, base + offset)).collect();
            let resumptions =
                entries.resumptions.into_iter().map(|it| Resumption { native: base + it.native, ..it }).collect();
            let start = base + entries.from_interpreter;
            contents.compiled.push(Compiled { function, start, entries: from_native, loops, resumptions });
        }
        Ok(())
    }
}
