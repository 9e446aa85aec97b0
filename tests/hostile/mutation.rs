//! Changes the instructions of a sound artifact, and runs what the verifier lets through. The fuzz targets use it too.

use std::sync::Arc;
use tadka_format::{Artifact, Instruction, Live, Opcode, Primitive, Register};
use tadka_vm::{Conversion, HostFunctions, Native, Options, Outcome, System, Term};

/// The bytes of input that describe one change.
pub const CHANGE: usize = 5;

pub fn mend_checksum(bytes: &mut [u8]) {
    if let Some((header, rest)) = bytes.split_at_mut_checked(16) {
        header[12..].copy_from_slice(&crc32fast::hash(rest).to_le_bytes());
    }
}

/// A sound artifact, with the offset in the file of each of its instructions.
pub struct Original {
    bytes: Vec<u8>,
    starts: Vec<usize>,
}

impl Original {
    pub fn new(bytes: Vec<u8>) -> Original {
        let word = |at: usize| u32::from_le_bytes(*bytes[at..].first_chunk().unwrap()) as usize;
        let (code, mut instruction) = (&bytes[..word(28) + word(32)], Instruction::new(Opcode::Fail));
        let mut starts =
            Vec::from_iter(std::iter::successors(Some(word(28)), |&start| instruction.decode(code, start)));
        starts.pop();
        Original { bytes, starts }
    }

    /// Each change keeps the length of its instruction, so the jumps around it stay right.
    pub fn changed(&self, changes: &[u8]) -> Vec<u8> {
        let mut bytes = self.bytes.clone();
        for &[low, high, kind, which, value] in changes.as_chunks::<CHANGE>().0 {
            let index = usize::from(u16::from_le_bytes([low, high])) % self.starts.len();
            let (start, mut instruction) = (self.starts[index], Instruction::new(Opcode::Fail));
            let Some(end) = instruction.decode(&bytes, start) else { continue };
            let neighbour = self.starts.get(index + usize::from(value % 8) + 1).map_or(0, |later| later - start);
            change(&mut instruction, kind, which.into(), value, neighbour as i32);
            let mut encoded = Vec::new();
            instruction.encode(&mut encoded);
            bytes[start..end].copy_from_slice(&encoded);
            if kind >= 240 {
                bytes[start] = tadka_format::FUSED[usize::from(value) % tadka_format::FUSED.len()].opcode;
            }
            if kind == u8::MAX {
                let anywhere = usize::from(u16::from_le_bytes([low, which])) % bytes.len();
                bytes[anywhere] = value;
            }
        }
        mend_checksum(&mut bytes);
        bytes
    }
}

fn change(instruction: &mut Instruction, kind: u8, which: usize, value: u8, neighbour: i32) {
    let Instruction { opcode, reads, arguments, writes, targets, number, live, site } = instruction;
    let mut registers: Vec<&mut Register> =
        reads.iter_mut().chain(arguments).chain(writes).chain([&mut site.dst]).collect();
    let (one, other) = (which % registers.len(), usize::from(value) % registers.len());
    match kind % 10 {
        0 | 1 => *registers[one] = Register(u16::from(value % 6)),
        2 => (*registers[one], *registers[other]) = (*registers[other], *registers[one]),
        3 => *number = number.wrapping_add([1, -1, 2, -2, 16, -16][which % 6]),
        4 => *number = i64::from(value as i8) << (which % 24),
        5 | 6 => {
            let alike = Vec::from_iter(Opcode::ALL.iter().filter(|other| other.operands() == opcode.operands()));
            *opcode = *alike[which % alike.len()];
        }
        7 => targets.iter_mut().skip(which % 2).take(1).for_each(|target| *target = neighbour),
        8 => (*live, site.live) = (Live(live.0 ^ 1 << (value % 6)), Live(site.live.0 ^ 1 << (value % 6))),
        _ if which.is_multiple_of(2) => site.size = site.size.wrapping_add(u16::from(value % 3)).wrapping_sub(1),
        _ => site.demand.0 = u32::from(value % 2),
    }
}

/// Whether a run may wait, or differ from the next for a good reason.
fn looks_at_the_machine(artifact: &Artifact) -> bool {
    use Primitive::{ClockTime, ElapsedTime, MachineFigure, ProcessorTime, SleepSeconds, WaitForInput};
    let (mut instruction, mut start) = (Instruction::new(Opcode::Fail), 0);
    while let Some(end) = instruction.decode(artifact.tables().code, start) {
        let primitive =
            Primitive::from_number(instruction.number as u16).filter(|_| instruction.opcode == Opcode::Primitive);
        if matches!(
            primitive,
            Some(ClockTime | ElapsedTime | MachineFigure | ProcessorTime | SleepSeconds | WaitForInput)
        ) {
            return true;
        }
        start = end;
    }
    false
}

fn run(artifact: &Artifact, native: Native, stress: bool) -> (Vec<u8>, Outcome, u64) {
    let (max_steps, max_heap, max_stack) = (Some(if stress { 500 } else { 5_000 }), Some(1 << 20), Some(1 << 18));
    let options = Options { native, stress, max_steps, max_heap, max_stack, first: Some(50), ..Options::default() };
    let mut system = System::captured(b"some input\n".into());
    system.set_sandboxed(true);
    let report = tadka_vm::run(artifact, &options, &mut system);
    (system.captured_output(), report.outcome, report.stats.minor_collections + report.stats.major_collections)
}

/// Terms of many shapes, some of which fit the types of `2/Typed.tdk`.
fn terms() -> Vec<Term> {
    let constructor = |name: &str, fields| Term::Constructor(name.into(), fields);
    let leaf = constructor("Node", vec![constructor("Label", vec!["".into()]), Term::List(Vec::new())]);
    let tree = constructor("Node", vec!["root".into(), vec![leaf, Term::Variable(0)].into()]);
    vec![tree, 1.into(), "".into(), Term::Tuple(vec![1.5.into(), constructor("Just", vec!['c'.into()])])]
}

/// Prints the recorded types, and calls each export with each term, which is also what the host's functions give.
fn call_exports(artifact: &Artifact) {
    let Some(interface) = artifact.interface() else { return };
    interface.declarations.iter().for_each(|declaration| _ = interface.show_declaration(declaration));
    interface.exports.iter().chain(&interface.host_functions).for_each(|it| _ = interface.show_signature(it));
    let options = Options { max_steps: Some(500), max_heap: Some(1 << 20), ..Options::default() };
    for term in terms() {
        let (mut system, mut functions) = (System::captured(Vec::new()), HostFunctions::default());
        for signature in &interface.host_functions {
            let result = term.clone();
            Arc::make_mut(&mut functions).insert(signature.name.clone(), Arc::new(move |_| Ok(result.clone())));
        }
        system.supply(functions, Conversion::Loose);
        system.set_sandboxed(true);
        for export in interface.exports.iter().take(8) {
            let arguments = vec![term.clone(); export.parameters.len()];
            tadka_vm::call(artifact, &options, &mut system, &export.name, &arguments).take(5).for_each(drop);
        }
    }
}

/// Tells whether the verifier let the file through. Then both tiers must run it alike, and the heap must stay sound.
pub fn verify_and_run(bytes: Vec<u8>) -> bool {
    let Ok(artifact) = Artifact::from_bytes(bytes) else { return false };
    if artifact.verify_all().is_err() {
        return false;
    }
    if looks_at_the_machine(&artifact) {
        return true;
    }
    let [interpreted, compiled] = [Native::Off, Native::Always].map(|native| run(&artifact, native, false));
    // The collector trusts what a row says of a selector, so after a collection a changed function may show or not.
    if interpreted.2 + compiled.2 == 0
        && ![&interpreted.1, &compiled.1].iter().any(|it| matches!(it, Outcome::Limit(_)))
    {
        assert_eq!(String::from_utf8_lossy(&interpreted.0), String::from_utf8_lossy(&compiled.0));
        assert_eq!(std::mem::discriminant(&interpreted.1), std::mem::discriminant(&compiled.1), "{:?}", compiled.1);
    }
    run(&artifact, Native::Mixed, true);
    call_exports(&artifact);
    true
}
