//! Adding a section to a Windows executable.
//!
//! A resource, such as `libsui` adds, would take the place of the runner's own icon and manifest.

use super::{DAMAGED, Outcome, put};
use object::pe::{self, ImageDataDirectory, ImageSectionHeader};
use object::read::pe::PeFile64;
use object::{LittleEndian as LE, U32};

const NAME: [u8; 8] = *b".tadka\0\0";
/// The largest that the format allows.
const MOST_FILE_ALIGNMENT: u32 = 1 << 16;

/// Gives the section's address.
pub fn add_section(bytes: &mut Vec<u8>, contents: &[u8]) -> Outcome<u64> {
    let file = PeFile64::parse(&**bytes)?;
    let (headers_start, mut headers) = (file.dos_header().nt_headers_offset() as usize, *file.nt_headers());
    let (sections, optional) = (file.section_table(), &mut headers.optional_header);
    let directories_start = headers_start + size_of::<pe::ImageNtHeaders64>();
    let optional_length = usize::from(headers.file_header.size_of_optional_header.get(LE));
    let row_start =
        directories_start - size_of_val(optional) + optional_length + sections.len() * pe::IMAGE_SIZEOF_SECTION_HEADER;
    if row_start + pe::IMAGE_SIZEOF_SECTION_HEADER > bytes.len().min(optional.size_of_headers.get(LE) as usize) {
        return Err("its header has no room for another section".into());
    }
    let (old_end, address) = (sections.max_section_file_offset() as usize, optional.size_of_image.get(LE));
    let (file_alignment, length) = (optional.file_alignment.get(LE), u32::try_from(contents.len())?);
    let padded = length.checked_next_multiple_of(file_alignment).filter(|_| file_alignment <= MOST_FILE_ALIGNMENT);
    let image_end =
        address.checked_add(length).and_then(|end| end.checked_next_multiple_of(optional.section_alignment.get(LE)));
    let (padded, image_end) =
        padded.zip(image_end).filter(|_| (row_start..=bytes.len()).contains(&old_end)).ok_or(DAMAGED)?;

    // An Authenticode signature comes last in its file, and would no longer be true.
    if let Some(signature) = file.data_directory(pe::IMAGE_DIRECTORY_ENTRY_SECURITY) {
        bytes.truncate(old_end.max(signature.virtual_address.get(LE) as usize));
        let none = ImageDataDirectory { virtual_address: U32::default(), size: U32::default() };
        put(bytes, directories_start + pe::IMAGE_DIRECTORY_ENTRY_SECURITY * size_of_val(&none), &[none]);
    }

    let row = ImageSectionHeader {
        name: NAME,
        virtual_size: U32::new(LE, length),
        virtual_address: U32::new(LE, address),
        size_of_raw_data: U32::new(LE, padded),
        pointer_to_raw_data: U32::new(LE, old_end.try_into()?),
        characteristics: U32::new(LE, pe::IMAGE_SCN_CNT_INITIALIZED_DATA | pe::IMAGE_SCN_MEM_READ),
        ..ImageSectionHeader::default()
    };
    put(bytes, row_start, &[row]);
    optional.size_of_image.set(LE, image_end);
    optional.check_sum.set(LE, 0);
    let (count, symbols) =
        (&mut headers.file_header.number_of_sections, &mut headers.file_header.pointer_to_symbol_table);
    count.set(LE, count.get(LE).wrapping_add(1));
    // A table of symbols follows the last section.
    if symbols.get(LE) != 0 {
        symbols.set(LE, symbols.get(LE).wrapping_add(padded));
    }
    put(bytes, headers_start, &[headers]);
    let padding = std::iter::repeat_n(0, (padded - length) as usize);
    bytes.splice(old_end..old_end, contents.iter().copied().chain(padding));
    Ok(headers.optional_header.image_base.get(LE).wrapping_add(address.into()))
}
