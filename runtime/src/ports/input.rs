//! The buffer of an input port: filling it, and finding characters and lines in it.
//!
//! Text is UTF-8 in the buffer, and is validated as it is taken out.

use tailwater_abi::port::Window;

use super::Failure;
use super::descriptor::Descriptor;
use super::utf16::Utf16Decoder;
use crate::text::utf8;
use crate::value::Value;

const READ_SIZE: usize = 64 << 10;

#[derive(Default)]
#[repr(C)]
pub struct Input {
    /// Its index is the first unread byte. Each end is the buffer's length once the port is known
    /// to be good for that kind of reading, and zero again whenever the buffer changes.
    pub window: Window,
    buffer: Vec<u8>,
    source: Option<Box<Source>>,
    /// Set by `#!fold-case`.
    pub fold_case: bool,
}

struct Source {
    descriptor: Descriptor,
    /// Whether it is too late to look for a byte-order mark.
    started: bool,
    decoder: Option<Utf16Decoder>,
    /// The end has been seen but not yet given to the program. A terminal reports it only once.
    at_end: bool,
    /// A line ended with the buffer's last byte, a CR. Waiting then to see if LF follows could block.
    after_carriage_return: bool,
    /// The lines that have left the buffer, for messages.
    lines_dropped: usize,
}

impl Input {
    pub fn from_bytes(buffer: Vec<u8>) -> Self {
        super::count_memory(buffer.capacity());
        Self { buffer, ..Self::default() }
    }

    pub fn from_descriptor(descriptor: Descriptor) -> Self {
        let source = Source {
            descriptor,
            started: false,
            decoder: None,
            at_end: false,
            after_carriage_return: false,
            lines_dropped: 0,
        };
        Self { source: Some(Box::new(source)), ..Self::default() }
    }

    pub fn close(&mut self) {
        if let Some(source) = std::mem::take(self).source {
            // Nothing is lost if closing an input fails.
            let _ = source.descriptor.close();
        }
    }

    #[inline(always)]
    pub fn unread(&self) -> &[u8] {
        &self.buffer[self.window.index..]
    }

    #[inline(always)]
    pub fn advance(&mut self, count: usize) {
        self.window.index += count;
    }

    #[inline]
    pub fn begin_text(&mut self) -> Result<(), Failure> {
        if self.source.as_ref().is_some_and(|source| !source.started) {
            self.read_byte_order_mark()?;
        }
        self.window.bytes = self.buffer.as_ptr().expose_provenance();
        self.window.text_end = self.buffer.len();
        Ok(())
    }

    #[inline]
    pub fn begin_binary(&mut self) {
        if let Some(source) = &mut self.source {
            source.started = true;
        }
        self.window.bytes = self.buffer.as_ptr().expose_provenance();
        self.window.binary_end = self.buffer.len();
    }

    /// Waits for no more input than it takes to rule a mark out, since that may be all there is yet.
    #[cold]
    fn read_byte_order_mark(&mut self) -> Result<(), Failure> {
        while self.may_become_mark() && self.fill()? {}
        let (length, decoder) = match self.unread() {
            [0xEF, 0xBB, 0xBF, ..] => (3, None),
            // This is UTF-32, whose first byte is then reported as invalid.
            [0xFF, 0xFE, 0, 0, ..] => (0, None),
            [0xFF, 0xFE, ..] => (2, Some(Utf16Decoder::new(false))),
            [0xFE, 0xFF, ..] => (2, Some(Utf16Decoder::new(true))),
            _ => (0, None),
        };
        self.window.index += length;
        if let Some(source) = &mut self.source {
            source.started = true;
            source.decoder = decoder;
            if let Some(decoder) = &mut source.decoder {
                decoder.transcode(&mut self.buffer, self.window.index, source.at_end);
            }
        }
        Ok(())
    }

    fn may_become_mark(&self) -> bool {
        matches!(self.unread(), [] | [0xEF] | [0xEF, 0xBB] | [0xFE] | [0xFF] | [0xFF, 0xFE] | [0xFF, 0xFE, 0])
    }

    /// Reads once more, keeping what is unread. Returns false if nothing more will come.
    pub fn fill(&mut self) -> Result<bool, Failure> {
        let Some(source) = self.source.as_mut().filter(|source| !source.at_end) else { return Ok(false) };
        source.lines_dropped += count_lines(&self.buffer[..self.window.index]);
        self.buffer.drain(..self.window.index);
        self.window = Window::default();
        let kept = self.buffer.len();
        if self.buffer.capacity() - kept < READ_SIZE / 2 {
            super::grow(&mut self.buffer, READ_SIZE);
        }
        source.at_end = source.descriptor.read(&mut self.buffer)? == 0;
        if let Some(decoder) = &mut source.decoder {
            decoder.transcode(&mut self.buffer, kept, source.at_end);
        }
        if !self.buffer.is_empty() && std::mem::take(&mut source.after_carriage_return) {
            self.window.index = usize::from(self.buffer[0] == b'\n');
        }
        Ok(!source.at_end || self.buffer.len() > kept)
    }

    /// Fills until `count` bytes are unread or the input ends.
    pub fn fill_to(&mut self, count: usize) -> Result<(), Failure> {
        while self.unread().len() < count && self.fill()? {}
        Ok(())
    }

    /// Whether [`Input::fill`] would return at once.
    pub fn can_fill(&self) -> bool {
        self.source.as_ref().is_none_or(|source| source.at_end || source.descriptor.is_ready())
    }

    /// Gives the program the end of the input. A later read tries again, as a terminal needs.
    pub fn take_end(&mut self) -> Value {
        if let Some(source) = &mut self.source {
            source.at_end = false;
        }
        Value::EOF
    }

    /// Whether the next character can be had without waiting.
    pub fn has_character(&mut self) -> Result<bool, Failure> {
        loop {
            if self.source.as_ref().is_some_and(|source| !source.started) && !self.may_become_mark() {
                self.read_byte_order_mark()?;
            }
            if self.unread().first().is_some_and(|&first| utf8::width(first) <= self.unread().len()) {
                return Ok(true);
            }
            if !self.can_fill() {
                return Ok(false);
            }
            if !self.fill()? {
                return Ok(true);
            }
        }
    }

    pub fn peek_character(&mut self) -> Result<Option<char>, Failure> {
        self.fill_to(1)?;
        let Some(&first) = self.unread().first() else { return Ok(None) };
        if first.is_ascii() {
            return Ok(Some(first.into()));
        }
        self.fill_to(utf8::width(first))?;
        let unread = self.unread();
        match str::from_utf8(&unread[..utf8::width(first).min(unread.len())]) {
            Ok(text) => Ok(text.chars().next()),
            Err(_) => Err(self.invalid_text(0)),
        }
    }

    /// A line ends with LF, CRLF, CR or the end of the input.
    pub fn read_line(&mut self) -> Result<Value, Failure> {
        let mut scanned = 0;
        let length = loop {
            if let Some(index) = memchr::memchr2(b'\n', b'\r', &self.unread()[scanned..]) {
                break scanned + index;
            }
            scanned = self.unread().len();
            if !self.fill()? {
                return if scanned == 0 { Ok(self.take_end()) } else { self.take_string(scanned) };
            }
        };
        let line = self.take_string(length)?;
        if let (b"\r", Some(source)) = (&self.buffer[self.window.index..], &mut self.source) {
            source.after_carriage_return = true;
        }
        self.window.index += if self.unread().starts_with(b"\r\n") { 2 } else { 1 };
        Ok(line)
    }

    pub fn read_string(&mut self, count: usize) -> Result<Value, Failure> {
        let (mut length, mut found) = (0, 0);
        while found < count {
            match self.unread().get(length).copied() {
                Some(first) => (length, found) = (length + utf8::width(first), found + 1),
                None if self.fill()? => {}
                None if found == 0 => return Ok(self.take_end()),
                None => break,
            }
        }
        self.fill_to(length)?;
        self.take_string(length.min(self.unread().len()))
    }

    #[inline]
    fn take_string(&mut self, length: usize) -> Result<Value, Failure> {
        let string = utf8::decode(&self.unread()[..length]).map_err(|offset| self.invalid_text(offset))?;
        self.window.index += length;
        Ok(string)
    }

    /// Moves past the bad byte at `offset`, so that a program that goes on makes progress.
    #[cold]
    fn invalid_text(&mut self, offset: usize) -> Failure {
        let byte = self.unread()[offset];
        let failure = self.malformed(offset, &self.describe_invalid(byte));
        self.window.index += offset + 1;
        failure
    }

    pub fn describe_invalid(&self, byte: u8) -> String {
        match self.source.as_ref().and_then(|source| source.decoder.as_ref()) {
            Some(_) => "the text is not valid UTF-16".to_owned(),
            None => format!("byte 0x{byte:02X} is not valid UTF-8"),
        }
    }

    /// A read error about the unread byte at `offset`.
    #[cold]
    pub fn malformed(&self, offset: usize, complaint: &str) -> Failure {
        Failure::read(match &self.source {
            Some(source) => {
                let line = 1 + source.lines_dropped + count_lines(&self.buffer[..self.window.index + offset]);
                format!("{complaint}, at line {line} of {}", source.descriptor.name())
            }
            None => complaint.to_owned(),
        })
    }
}

fn count_lines(bytes: &[u8]) -> usize {
    memchr::memchr_iter(b'\n', bytes).count()
}
