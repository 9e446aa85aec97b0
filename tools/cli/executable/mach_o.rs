//! Adding a section to a macOS executable, and signing it ad hoc. `libsui` does both, to a file that has been checked for it.

use super::{DAMAGED, Outcome, put};
use libsui::apple_codesign::MachoSigner;
use object::macho::{self, LinkeditDataCommand, MachHeader64, Section64, SegmentCommand64};
use object::read::macho::MachOFile64;
use object::{Endianness, Object, ObjectSection, ObjectSegment, U32};
use std::mem::offset_of;

const NAME: &str = "__tadka";
const NEW_COMMAND_BYTES: usize = size_of::<SegmentCommand64<Endianness>>() + size_of::<Section64<Endianness>>();

type File<'bytes> = MachOFile64<'bytes, Endianness>;

/// Gives the section's address.
pub fn add_section(bytes: &mut Vec<u8>, contents: &[u8]) -> Outcome<u64> {
    const PROCESSOR: usize = offset_of!(MachHeader64<Endianness>, cputype);
    let file = File::parse(bytes)?;
    check(&file)?;
    let processor = file.macho_header().cputype;
    // For Intel's processors the crate would append the bytes, which `strip` drops. A segment is the same for both kinds.
    put(bytes, PROCESSOR, &[U32::new(Endianness::Little, macho::CPU_TYPE_ARM64)]);
    libsui::Macho::from(std::mem::take(bytes))?.write_section(NAME, contents.to_vec())?.build(bytes)?;
    put(bytes, PROCESSOR, &[processor]);
    Ok(File::parse(bytes)?.section_by_name(NAME).ok_or(DAMAGED)?.address())
}

/// Puts a new signature in the place of the runner's, if that had one.
pub fn signed(bytes: Vec<u8>) -> Outcome<Vec<u8>> {
    if signature_start(&File::parse(&bytes)?)?.is_none() {
        return Ok(bytes);
    }
    let mut executable = Vec::new();
    MachoSigner::new(bytes)?.sign(&mut executable)?;
    Ok(executable)
}

fn signature_start(file: &File<'_>) -> Outcome<Option<u64>> {
    let mut commands = file.macho_load_commands()?;
    while let Some(command) = commands.next()? {
        if command.cmd() == macho::LC_CODE_SIGNATURE {
            return Ok(Some(command.data::<LinkeditDataCommand<_>>()?.dataoff.get(file.endian()).into()));
        }
    }
    Ok(None)
}

fn check(file: &File<'_>) -> Outcome<()> {
    let header = file.macho_header();
    let needed = (size_of_val(header) + header.sizeofcmds.get(file.endian()) as usize + NEW_COMMAND_BYTES) as u64;
    if file.sections().filter_map(|section| section.file_range()).any(|(start, length)| length > 0 && start < needed) {
        return Err("its header has no room for another segment; link it with `-headerpad`".into());
    }
    let tables = file.segments().last().filter(|segment| segment.name() == Ok(Some("__LINKEDIT")));
    let (start, length) = tables.ok_or(DAMAGED)?.file_range();
    let (mut commands, mut commands_length) = (file.macho_load_commands()?, 0);
    while let Some(command) = commands.next()? {
        commands_length += command.cmdsize();
    }
    if start < needed
        || length == 0
        || commands_length != header.sizeofcmds.get(file.endian())
        || !file.is_little_endian()
    {
        return Err(DAMAGED.into());
    }
    match signature_start(file)? {
        Some(signature) if !(start..start + length).contains(&signature) => Err(DAMAGED.into()),
        None if header.cputype.get(file.endian()) == macho::CPU_TYPE_ARM64 => {
            Err("it has no signature to replace; `codesign --sign -` gives it one".into())
        }
        _ => Ok(()),
    }
}
