//! Adding a section to an ELF executable, by making its last segment longer.
//!
//! A new segment, such as `libsui` adds, needs the table of segments moved. GNU `strip` then spoils the file.

use super::{DAMAGED, Outcome, put};
use object::elf::{self, SectionHeader64};
use object::read::elf::{ElfFile64, FileHeader};
use object::{Endianness, U32, U64};

const NAME: &[u8] = b".tadka\0";
/// What follows the segment in the file moves by a multiple of this.
const ALIGNMENT: u64 = 64;
/// No runner has nearly as many variables that start as zero.
const MOST_ZEROS: u64 = 1 << 26;

/// Gives the section's address.
pub fn add_section(bytes: &mut Vec<u8>, contents: &[u8]) -> Outcome<u64> {
    let file = ElfFile64::<Endianness>::parse(bytes)?;
    let (endian, mut header) = (file.endian(), *file.elf_header());
    let mut segments = file.elf_program_headers().to_vec();
    let mut sections = Vec::from_iter(file.elf_section_table().iter().copied());
    let names_index = header.shstrndx(endian, &**bytes).ok();
    let loaded = segments.iter_mut().filter(|segment| segment.p_type.get(endian) == elf::PT_LOAD);
    let last = loaded.max_by_key(|segment| segment.p_vaddr.get(endian)).ok_or(DAMAGED)?;
    let (start, base) = (last.p_offset.get(endian), last.p_vaddr.get(endian));
    let (stored, mapped) = (last.p_filesz.get(endian), last.p_memsz.get(endian));
    if !(stored..stored + MOST_ZEROS).contains(&mapped) || base > u64::MAX / 2 {
        return Err(DAMAGED.into());
    }

    // The zeros that ended the segment only in memory now need room in the file.
    let (old_end, length) = (start + stored, mapped + contents.len() as u64);
    let mut added = [&vec![0; (mapped - stored) as usize], contents].concat();
    let growth = (added.len() as u64).next_multiple_of(ALIGNMENT);
    added.resize(growth as usize, 0);
    last.p_filesz.set(endian, length);
    last.p_memsz.set(endian, length);
    let table_start = header.e_phoff.get(endian);
    if table_start >= old_end || segments.iter().any(|segment| segment.p_offset.get(endian) > old_end) {
        return Err("its segments are not in the usual order".into());
    }
    put(bytes, table_start as usize, &segments);
    bytes.splice(old_end as usize..old_end as usize, added);

    for section in &mut sections {
        let (flags, address) = (section.sh_flags.get(endian) as u32, section.sh_addr.get(endian));
        if flags & (elf::SHF_ALLOC | elf::SHF_TLS) == elf::SHF_ALLOC && (base..base + mapped).contains(&address) {
            section.sh_offset.set(endian, start + (address - base));
            if section.sh_type.get(endian) == elf::SHT_NOBITS {
                section.sh_type.set(endian, elf::SHT_PROGBITS);
            }
        } else if flags & elf::SHF_ALLOC == 0 && section.sh_offset.get(endian) >= old_end {
            section.sh_offset.set(endian, section.sh_offset.get(endian).wrapping_add(growth));
        }
    }

    // `strip` keeps only what a section covers. A file with no sections is past stripping.
    if let Some(names) = names_index.and_then(|index| sections.get_mut(index as usize)) {
        let (names_start, names_length) = (names.sh_offset.get(endian) as usize, names.sh_size.get(endian) as usize);
        let old_names = bytes.get(names_start..).and_then(|rest| rest.get(..names_length)).ok_or(DAMAGED)?;
        let new_names = [old_names, NAME].concat();
        names.sh_offset.set(endian, bytes.len() as u64);
        names.sh_size.set(endian, new_names.len() as u64);
        bytes.extend(new_names);
        sections.push(SectionHeader64 {
            sh_name: U32::new(endian, names_length as u32),
            sh_type: U32::new(endian, elf::SHT_PROGBITS),
            sh_flags: U64::new(endian, (elf::SHF_ALLOC | elf::SHF_WRITE).into()),
            sh_addr: U64::new(endian, base + mapped),
            sh_offset: U64::new(endian, start + mapped),
            sh_size: U64::new(endian, contents.len() as u64),
            sh_link: U32::default(),
            sh_info: U32::default(),
            sh_addralign: U64::new(endian, 1),
            sh_entsize: U64::default(),
        });
        bytes.resize(bytes.len().next_multiple_of(size_of::<u64>()), 0);
        header.e_shoff.set(endian, bytes.len() as u64);
        header.e_shnum.set(endian, sections.len().try_into()?);
        bytes.extend(object::bytes_of_slice(&sections));
        put(bytes, 0, &[header]);
    }
    Ok(base + mapped)
}
