//! The three standard streams, which are the only handles. Text crosses to JavaScript in blocks of whole characters.

use crate::imports;
use std::cell::RefCell;
use std::collections::VecDeque;
use tadka_vm::{Stop, decode_char};

const INPUT: i64 = 0;
const OUTPUT: i64 = 1;
const ERRORS: i64 = 2;
const BUFFER_BYTES: usize = 32 * 1024;
/// The most characters that lazy input puts on the heap at once.
const CHUNK_CHARS: usize = 4096;

#[derive(Default)]
pub struct Streams {
    is_closed: [bool; 3],
    /// Whether each character is one byte.
    is_binary: [bool; 3],
    /// What has been written to the handle `written_to`, and has not been sent.
    unsent: RefCell<Vec<u8>>,
    written_to: i64,
    unread: VecDeque<u8>,
    is_input_over: bool,
}

impl Streams {
    pub fn is_readable(&self, handle: i64) -> bool {
        handle == INPUT && !self.is_closed[INPUT as usize]
    }

    pub fn is_writable(&self, handle: i64) -> bool {
        matches!(handle, OUTPUT | ERRORS) && !self.is_closed[handle as usize]
    }

    pub fn check_readable(&self, handle: i64) -> Result<(), Stop> {
        if self.is_readable(handle) { Ok(()) } else { Err(Stop::Raise("the handle is not open for reading".into())) }
    }

    pub fn check_writable(&self, handle: i64) -> Result<(), Stop> {
        if self.is_writable(handle) { Ok(()) } else { Err(Stop::Raise("the handle is not open for writing".into())) }
    }

    pub fn close(&mut self, handle: i64) {
        if let INPUT..=ERRORS = handle {
            self.is_closed[handle as usize] = true;
        }
    }

    pub fn flush(&self) {
        let mut unsent = self.unsent.borrow_mut();
        if !unsent.is_empty() {
            let write = if self.written_to == OUTPUT { imports::write_output } else { imports::write_errors };
            write(&unsent);
            unsent.clear();
        }
    }

    pub fn make_binary(&mut self, handle: i64) {
        if let INPUT..=ERRORS = handle {
            self.is_binary[handle as usize] = true;
        }
    }

    pub fn put_char(&mut self, handle: i64, code: u32) -> Result<(), Stop> {
        self.check_writable(handle)?;
        if self.is_binary[handle as usize] {
            return self.put_bytes(handle, &[code as u8]);
        }
        let character = char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER);
        self.put_bytes(handle, character.encode_utf8(&mut [0; 4]).as_bytes())
    }

    pub fn put_bytes(&mut self, handle: i64, bytes: &[u8]) -> Result<(), Stop> {
        self.check_writable(handle)?;
        if handle != self.written_to || self.unsent.get_mut().len() >= BUFFER_BYTES {
            self.flush();
            self.written_to = handle;
        }
        self.unsent.get_mut().extend_from_slice(bytes);
        Ok(())
    }

    /// The byte so far ahead in the input, once it has come.
    fn peek(&mut self, ahead: usize) -> Option<u8> {
        while self.unread.len() <= ahead && !self.is_input_over {
            self.flush();
            match imports::read_input(&[]) {
                Some(bytes) => self.unread.extend(bytes),
                None => self.is_input_over = true,
            }
        }
        self.unread.get(ahead).copied()
    }

    fn next_char(&mut self) -> Option<char> {
        self.peek(0)?;
        if self.is_binary[INPUT as usize] {
            return self.unread.pop_front().map(char::from);
        }
        loop {
            if let Some((character, width)) = decode_char(self.unread.make_contiguous(), self.is_input_over) {
                self.unread.drain(..width);
                return Some(character);
            }
            self.peek(self.unread.len());
        }
    }

    pub fn is_at_end(&mut self, handle: i64) -> Result<bool, Stop> {
        self.check_readable(handle)?;
        Ok(self.peek(0).is_none())
    }

    pub fn get_char(&mut self, handle: i64) -> Result<char, Stop> {
        self.check_readable(handle)?;
        self.next_char().ok_or_else(|| Stop::Raise("cannot read past the end of the input".into()))
    }

    pub fn get_line(&mut self, handle: i64, most_chars: usize) -> Result<String, Stop> {
        let (mut line, mut next) = (String::new(), Some(self.get_char(handle)?));
        for _ in 0..=most_chars {
            let Some(character) = next.filter(|&character| character != '\n') else { return Ok(line) };
            line.push(character);
            next = self.next_char();
        }
        Err(Stop::TooLarge)
    }

    /// At least `least` bytes unless the input ends, and of those that have come then, at most `most`.
    pub fn get_bytes(&mut self, handle: i64, least: usize, most: usize, limit: usize) -> Result<Vec<u8>, Stop> {
        self.check_readable(handle)?;
        if let Some(last) = least.min(most).min(limit.saturating_add(1)).checked_sub(1) {
            self.peek(last);
        }
        let count = self.unread.len().min(most);
        if count > limit { Err(Stop::TooLarge) } else { Ok(self.unread.drain(..count).collect()) }
    }

    /// The bytes up to the next newline, with that.
    pub fn get_byte_line(&mut self, handle: i64, limit: usize) -> Result<Vec<u8>, Stop> {
        self.check_readable(handle)?;
        let end = (0..=limit).find(|&ahead| self.peek(ahead).is_none_or(|byte| byte == b'\n')).ok_or(Stop::TooLarge)?;
        self.get_bytes(handle, 0, end + 1, usize::MAX)
    }

    /// Some of the text that has come, and whether more may follow. If none can, the handle is closed.
    pub fn get_chunk(&mut self, handle: i64) -> Result<(String, bool), Stop> {
        if self.is_at_end(handle)? {
            self.close(handle);
            return Ok((String::new(), false));
        }
        let arrived = std::iter::from_fn(|| if self.unread.is_empty() { None } else { self.next_char() });
        Ok((arrived.take(CHUNK_CHARS).collect(), true))
    }
}
