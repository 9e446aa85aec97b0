//! Return addresses that carry the profiler's state.
//!
//! A relay looks like a return address in generated code: the offset of the one in bytecode that it stands for, the same site, and
//! [`NATIVE_OPCODE`]. So it goes wherever its frame goes: through a barrier, into a waiting thread, or into an inner search.

use super::{NATIVE_OPCODE, Pc};
use std::mem::offset_of;
use tadka_format::{Site, Tables};

#[repr(C)]
pub(crate) struct Relay {
    offset: [u8; 4],
    site: [u8; Site::WIDTH],
    opcode: u8,
    pub context: u32,
    pub activation: usize,
    /// The return address in bytecode.
    pub next: Pc,
}

impl Relay {
    /// For the return address at this offset of verified code.
    pub fn new(tables: &Tables<'_>, offset: u32, activation: usize, context: u32) -> Relay {
        let next = Pc::entry(tables, offset as usize);
        let (offset, site) = (offset.to_le_bytes(), next.site().to_bytes());
        Relay { offset, site, opcode: NATIVE_OPCODE, context, activation, next }
    }

    /// # Safety
    /// The relay stays where it is for as long as the machine runs.
    #[inline(always)]
    pub unsafe fn pc(&self) -> Pc {
        // SAFETY: the place starts with the opcode, and has a site and an offset before it.
        unsafe { Pc::at(std::ptr::from_ref(self).expose_provenance() + offset_of!(Relay, opcode)) }
    }

    /// The relay that a return address is, if it is one.
    ///
    /// # Safety
    /// The machine has no generated code.
    #[inline(always)]
    pub unsafe fn at<'run>(pc: Pc) -> Option<&'run Relay> {
        let start = std::ptr::with_exposed_provenance(pc.address().wrapping_sub(offset_of!(Relay, opcode)));
        // SAFETY: without generated code, only a relay has this opcode.
        (pc.opcode() == NATIVE_OPCODE).then(|| unsafe { &*start })
    }
}
