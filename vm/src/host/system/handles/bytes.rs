//! Reading and writing bytes, for texts and byte strings.

use super::{Handles, write_error};
use crate::host::Stop;
use crate::host::system::reader::Reader;

impl Handles {
    pub fn make_binary(&mut self, handle: i64) -> Result<(), Stop> {
        if let Ok(reader) = self.reader(handle) {
            reader.make_binary();
            if !self.is_writable(handle) {
                return Ok(());
            }
        }
        self.writer(handle).map(|writer| writer.make_binary())
    }

    pub fn put_bytes(&mut self, handle: i64, bytes: &[u8]) -> Result<(), Stop> {
        self.writer(handle)?.put_bytes(bytes).map_err(|cause| write_error(handle, &cause))?;
        self.flush_if_errors(handle)
    }

    /// The reader, once its next byte or its end is known.
    fn reader_with_bytes(&mut self, handle: i64, is_text: bool) -> Result<&mut Reader, Stop> {
        if !is_text {
            self.reader(handle)?.keep_mark();
        }
        while !self.reader(handle)?.has_bytes() {
            self.flush_before_reading(handle)?;
            self.reader(handle)?.fill_block().map_err(|cause| Stop::failed("read", &cause))?;
        }
        self.reader(handle)
    }

    /// At least `least` bytes unless the input ends, and of those that have arrived then, at most `most`.
    pub fn get_bytes(
        &mut self,
        handle: i64,
        is_text: bool,
        (least, most): (usize, usize),
        limit: usize,
    ) -> Result<Vec<u8>, Stop> {
        let mut bytes = Vec::new();
        self.reader(handle)?;
        while bytes.len() < least.min(most) {
            let wanted = most - bytes.len();
            match self.reader_with_bytes(handle, is_text)?.take_bytes(|_| wanted) {
                [] => break,
                more => append(&mut bytes, more, limit)?,
            }
        }
        Ok(bytes)
    }

    pub fn take_line(&mut self, handle: i64, longest: usize) -> Option<&[u8]> {
        self.readers.get_mut(&handle)?.take_line(longest)
    }

    /// The bytes up to the next newline, with that.
    pub fn get_byte_line(&mut self, handle: i64, is_text: bool, limit: usize) -> Result<Vec<u8>, Stop> {
        let line_length = |unread: &[u8]| memchr::memchr(b'\n', unread).map_or(unread.len(), |index| index + 1);
        let mut line = Vec::new();
        while line.last() != Some(&b'\n') {
            match self.reader_with_bytes(handle, is_text)?.take_bytes(line_length) {
                [] => break,
                more => append(&mut line, more, limit)?,
            }
        }
        Ok(line)
    }
}

fn append(bytes: &mut Vec<u8>, more: &[u8], limit: usize) -> Result<(), Stop> {
    if bytes.len() + more.len() > limit || bytes.try_reserve(more.len()).is_err() {
        return Err(Stop::TooLarge);
    }
    bytes.extend_from_slice(more);
    Ok(())
}
