//! Return addresses in generated code, and the data before them.
//!
//! # Note [Landings]
//! A processor predicts a return from the calls that are open, far better than any other indirect jump. But it expects to come
//! back right after the call, and a return address must have its site before it. So a site lies out of line, and its return
//! address only jumps to the *landing* after the call. A return finds the landing in the site's data, and goes straight there.
//! Whatever else uses a return address is still right, and costs a misprediction. A hardware shadow stack would
//! take such a return for an attack, so in a process that has one, calls and returns are plain jumps.
//!
//! # Note [Deep recursion]
//! A processor remembers few open calls, and mispredicts each return beyond those. So a function that calls itself in one place
//! looks that many frames down. If the same return address is there too, it makes a plain jump, which is then easy to predict.

use super::assembler::{Assembler, Label, MacroAssembler};
use super::layout::SITE_DATA;
use tadka_format::Site;

/// About how many open calls a processor remembers.
pub(super) const PREDICTED_RETURNS: usize = 32;

#[derive(Clone, Copy)]
pub(super) struct Landing {
    label: Label,
    offset: usize,
}

impl Landing {
    /// The next instruction.
    pub fn here(assembler: &mut Assembler) -> Landing {
        let label = assembler.label();
        assembler.bind(label);
        Landing { label, offset: assembler.offset() }
    }
}

pub(super) struct SiteData {
    pub site: Site,
    /// The offset of the bytecode that it stands for.
    pub bytecode: u32,
    /// The offset in the batch of its table for narrowing.
    pub patterns: Option<usize>,
    /// With none, the code follows the return address.
    pub landing: Option<Landing>,
}

impl SiteData {
    /// Writes the data and then the return address, whose offset it gives.
    pub fn write(self, assembler: &mut Assembler, label: Label) -> usize {
        let address = assembler.offset() + SITE_DATA;
        assembler.data(&self.landing.map_or(0, |landing| (address - landing.offset) as u64).to_le_bytes());
        assembler.data(&self.patterns.map_or(0, |table| (address - table) as u32).to_le_bytes());
        assembler.data(&self.bytecode.to_le_bytes());
        assembler.data(&self.site.to_bytes());
        assembler.bind(label);
        assembler.marker();
        if let Some(landing) = self.landing {
            assembler.jump(landing.label);
        }
        address
    }
}
