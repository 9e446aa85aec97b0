//! What stands in for the native tier in a build that has none.

use crate::Native;
use crate::code::Pc;
use crate::machine::Machine;
use tadka_format::Artifact;

pub(crate) struct CodeCache;

impl CodeCache {
    pub fn new(_perf_map: bool) -> CodeCache {
        CodeCache
    }
}

pub(crate) struct Tier;

impl Tier {
    pub fn new(_: Native) -> Tier {
        Tier
    }

    pub fn warm_up(&self) -> Option<i64> {
        None
    }

    pub fn loop_head(&self, head: Pc) -> Pc {
        head
    }
}

impl Machine<'_> {
    pub fn sample(&mut self, _function: u32) -> Option<i64> {
        None
    }

    pub fn sample_stack(&mut self) {}

    pub fn compile_everything(&mut self) {}
}

pub(crate) fn listing(_: &Artifact) -> String {
    "This build of Tadka has no native tier.\n".into()
}
