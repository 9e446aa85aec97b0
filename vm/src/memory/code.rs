//! Positions in code, and system frames, which the machine pushes for itself.
//!
//! A return address has a [`Site`] just before it. System frames return to rows of a static table that look
//! the same, so returning, scanning and copying treat all frames alike.

use tadka_format::{Cursor, Demand, Live, Operand, Register, Site, Tables};

/// The first byte of each place in generated code that the interpreter can go to. On x86-64 it is `nop`.
pub(crate) const NATIVE_OPCODE: u8 = 0x90;
/// In place of an offset in bytecode, before a return address where arguments wait for their function.
pub(crate) const NO_BYTECODE: u32 = u32::MAX;
/// Stands for the first instruction of a function that has not been verified.
pub(crate) const UNVERIFIED_OPCODE: u8 = 0xfe;

/// The start of an instruction in verified code, or a byte with an opcode of the machine's own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub(crate) struct Pc(*const u8);

impl Cursor for Pc {
    #[inline(always)]
    fn take<const N: usize>(&mut self) -> [u8; N] {
        // SAFETY: the verifier found each instruction whole inside the code section, which outlives the machine.
        let bytes = unsafe { self.0.cast::<[u8; N]>().read() };
        self.skip(N);
        bytes
    }

    #[inline(always)]
    fn skip(&mut self, bytes: usize) {
        self.0 = self.0.wrapping_add(bytes);
    }
}

impl Pc {
    /// The start of a function, given the offset from its row in verified tables.
    pub fn entry(tables: &Tables<'_>, offset: usize) -> Pc {
        Pc(tables.code[offset..].as_ptr())
    }

    /// A byte that holds [`UNVERIFIED_OPCODE`].
    pub(super) fn unverified(byte: &u8) -> Pc {
        Pc(byte)
    }

    /// # Safety
    /// The address is that of a `Pc`, or of a place in generated code that starts with [`NATIVE_OPCODE`].
    #[cfg(any(native_tier, feature = "profile"))]
    #[inline(always)]
    pub unsafe fn at(address: usize) -> Pc {
        Pc(std::ptr::with_exposed_provenance(address))
    }

    /// The return address in bytecode that this one stands for. In generated code its offset lies before the site.
    pub fn in_bytecode(self, tables: &Tables<'_>) -> Pc {
        if self.opcode() != NATIVE_OPCODE {
            return self;
        }
        match u32::read(&mut self.jump(-4 - Site::WIDTH as i32)) {
            NO_BYTECODE => SystemFrame::Apply.pc(),
            offset => Pc::entry(tables, offset as usize),
        }
    }

    /// Where this is in the code section, if it is there.
    pub fn offset_in(self, tables: &Tables<'_>) -> Option<usize> {
        Some(self.0.addr().wrapping_sub(tables.code.as_ptr().addr())).filter(|&offset| offset <= tables.code.len())
    }

    #[inline(always)]
    pub fn address(self) -> usize {
        self.0.expose_provenance()
    }

    #[inline(always)]
    pub fn opcode(mut self) -> u8 {
        let [opcode] = self.take();
        opcode
    }

    /// The target of a jump in the instruction that starts here.
    #[inline(always)]
    pub fn jump(self, distance: i32) -> Pc {
        Pc(self.0.wrapping_offset(distance as isize))
    }

    /// The site of a return address.
    #[inline(always)]
    pub fn site(self) -> Site {
        Site::read(&mut Pc(self.0.wrapping_sub(Site::WIDTH)))
    }
}

/// A return address as the stack holds it, with four flags in its top bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub(crate) struct ReturnWord(pub(super) u64);

impl ReturnWord {
    /// The word is more than the plain address of machine code, so a return cannot simply jump to it.
    const INDIRECT: u64 = 1 << 63;
    /// One collection has scanned all the frames below this word.
    pub const SEEN: u64 = 1 << 62;
    /// Two have, so those frames point to old objects only.
    pub const CLEAN: u64 = 1 << 61;
    /// The frames below this word, as far as they are one thread's, have a copy in the heap.
    pub const SAVED: u64 = 1 << 60;
    pub const FLAG_BITS: u32 = 4;

    #[inline(always)]
    pub fn new(pc: Pc) -> ReturnWord {
        ReturnWord(pc.address() as u64 | ReturnWord::INDIRECT)
    }

    #[inline(always)]
    pub const fn has(self, mark: u64) -> bool {
        self.0 & mark != 0
    }

    /// The same word, with the collector's marks, for an address in native code.
    #[cfg(native_tier)]
    pub fn moved_to(self, native: Pc) -> ReturnWord {
        let (plain, marks) = (ReturnWord(native.address() as u64), self.0 & (ReturnWord::SEEN | ReturnWord::CLEAN));
        if marks == 0 { plain } else { plain.marked(marks) }
    }

    pub const fn marked(self, mark: u64) -> ReturnWord {
        ReturnWord(self.0 | mark | ReturnWord::INDIRECT)
    }

    #[inline(always)]
    pub const fn unmarked(self) -> ReturnWord {
        ReturnWord(self.0 & !(ReturnWord::SEEN | ReturnWord::CLEAN | ReturnWord::SAVED))
    }

    #[inline(always)]
    pub fn pc(self) -> Pc {
        Pc(std::ptr::with_exposed_provenance((self.0 & u64::MAX >> ReturnWord::FLAG_BITS) as usize))
    }

    /// The words of system frames are never marked, so they can be compared.
    #[inline(always)]
    pub fn is(self, kind: SystemFrame) -> bool {
        self == kind.word()
    }

    #[inline(always)]
    pub fn is_system(self) -> bool {
        self.0.wrapping_sub(SystemFrame::ALL[0].word().0) < (ROW * SystemFrame::ALL.len()) as u64
    }

    #[inline(always)]
    pub fn system_frame(self) -> Option<SystemFrame> {
        let row = self.0.wrapping_sub(SystemFrame::ALL[0].word().0) / ROW as u64;
        SystemFrame::ALL.get(row as usize).copied()
    }
}

/// A frame that the machine pushes for itself. Its comment lists the words that it holds below its return word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SystemFrame {
    /// A thunk under evaluation, and the dependency level to go back to.
    Update,
    /// A choice point. [`super::Barrier`] names its words.
    Barrier,
    /// An argument for the function that comes back.
    Apply,
    /// The base of a thread that has not waited. It holds the result for the frame below.
    Caller,
    /// The same, holding the threads to run next.
    Resume,
    /// The base of a thread that has waited.
    End,
    /// The piece of the running thread that is still in the heap.
    Rest,
    /// The level of the choice point that holds the handler.
    Catch,
    /// The answer, once a first try at printing it has found a part that is not evaluated.
    Answer,
    /// The caller of the main thread: reaching it means that every thread waits.
    Stuck,
    /// The first word of a stack. As an instruction, it stops the machine.
    Bottom,
}

const ROW: usize = 16;

static ROWS: [[u8; ROW]; SystemFrame::ALL.len()] = {
    let mut rows = [[0; ROW]; SystemFrame::ALL.len()];
    let mut index = 0;
    while index < rows.len() {
        let (site, opcode) = rows[index].split_at_mut(Site::WIDTH);
        site.copy_from_slice(&SystemFrame::ALL[index].site().to_bytes());
        opcode[0] = SystemFrame::ALL[index].opcode();
        index += 1;
    }
    rows
};

impl SystemFrame {
    pub const ALL: [SystemFrame; 11] = [
        SystemFrame::Update,
        SystemFrame::Barrier,
        SystemFrame::Apply,
        SystemFrame::Caller,
        SystemFrame::Resume,
        SystemFrame::End,
        SystemFrame::Rest,
        SystemFrame::Catch,
        SystemFrame::Answer,
        SystemFrame::Stuck,
        SystemFrame::Bottom,
    ];

    /// No instruction of the format has an opcode this high.
    pub const fn opcode(self) -> u8 {
        0xf0 + self as u8
    }

    /// The words of the frame, its return word included. The result goes just above them.
    #[inline(always)]
    pub const fn size(self) -> usize {
        self.site().size as usize
    }

    #[inline(always)]
    const fn site(self) -> Site {
        let (size, live) = match self {
            SystemFrame::Update => (3, 0b01),
            SystemFrame::Barrier => (6, 0b011),
            SystemFrame::Apply
            | SystemFrame::Caller
            | SystemFrame::Resume
            | SystemFrame::Rest
            | SystemFrame::Answer => (2, 0b1),
            SystemFrame::Catch => (2, 0),
            SystemFrame::End | SystemFrame::Stuck | SystemFrame::Bottom => (1, 0),
        };
        let demand = if matches!(self, SystemFrame::Apply) { Demand::RIGID } else { Demand::LAX };
        Site { demand, live: Live(live), size, dst: Register(size) }
    }

    #[inline(always)]
    pub fn pc(self) -> Pc {
        Pc(ROWS.as_flattened().as_ptr().wrapping_add(self as usize * ROW + Site::WIDTH))
    }

    #[inline(always)]
    pub fn word(self) -> ReturnWord {
        ReturnWord::new(self.pc())
    }
}
