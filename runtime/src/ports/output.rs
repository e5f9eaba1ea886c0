//! The buffer of an output port, and when it is emptied.

use super::Failure;
use super::descriptor::Descriptor;
use crate::printer::Sink;
use crate::text::utf8;

const FILE_BUFFER_SIZE: usize = 64 << 10;
const FIRST_MEMORY_SIZE: usize = 104;

#[derive(Default)]
pub struct Output {
    buffer: Vec<u8>,
    /// While the buffer is shorter than this, a character may be added with no other check. It is at
    /// most the capacity, and zero unless the port is known to be good for text.
    text_room: usize,
    /// The same for bytes.
    binary_room: usize,
    /// The length at which the buffer is written out or, in memory, made larger.
    threshold: usize,
    mode: Mode,
    descriptor: Option<Box<Descriptor>>,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Mode {
    #[default]
    Memory,
    Blocks,
    /// A terminal shows each line as it is finished.
    Lines,
    /// Standard error shows everything at once, after whatever standard output holds.
    Immediate,
}

impl Output {
    pub fn to_descriptor(descriptor: Descriptor) -> Self {
        let mode = if descriptor.is_standard_error() {
            Mode::Immediate
        } else if descriptor.is_terminal() {
            Mode::Lines
        } else {
            Mode::Blocks
        };
        Self { mode, descriptor: Some(Box::new(descriptor)), ..Self::default() }
    }

    pub fn is_in_memory(&self) -> bool {
        self.mode == Mode::Memory
    }

    pub fn contents(&self) -> &[u8] {
        &self.buffer
    }

    /// Adds an ASCII character if that is all there is to do.
    #[inline(always)]
    pub fn try_ascii(&mut self, byte: u8) -> bool {
        self.try_push(byte, self.text_room)
    }

    /// Adds a byte if that is all there is to do.
    #[inline(always)]
    pub fn try_byte(&mut self, byte: u8) -> bool {
        self.try_push(byte, self.binary_room)
    }

    #[inline(always)]
    fn try_push(&mut self, byte: u8, room: usize) -> bool {
        let length = self.buffer.len();
        if length < room {
            // SAFETY: Neither room exceeds the capacity.
            unsafe {
                self.buffer.as_mut_ptr().add(length).write(byte);
                self.buffer.set_len(length + 1);
            }
        }
        length < room
    }

    /// Starts an operation on a port that has been checked to allow it.
    #[inline]
    pub fn begin(&mut self, is_text: bool) {
        if self.threshold == 0 {
            self.enlarge(if self.is_in_memory() { FIRST_MEMORY_SIZE } else { FILE_BUFFER_SIZE });
        }
        match self.mode {
            Mode::Memory | Mode::Blocks if is_text => self.text_room = self.threshold,
            Mode::Memory | Mode::Blocks => self.binary_room = self.threshold,
            Mode::Lines => {}
            Mode::Immediate => super::flush_standard_output(),
        }
    }

    #[inline]
    pub fn finish(&mut self) -> Result<(), Failure> {
        match self.mode {
            Mode::Immediate => self.flush(),
            Mode::Lines if memchr::memchr(b'\n', &self.buffer).is_some() => self.flush(),
            _ => self.relieve(),
        }
    }

    pub fn write_characters(&mut self, characters: &[char]) -> Result<(), Failure> {
        characters.chunks(FILE_BUFFER_SIZE / 4).try_for_each(|chunk| {
            utf8::encode(chunk, &mut self.buffer);
            self.relieve()
        })
    }

    pub fn write_bytes(&mut self, bytes: &[u8]) -> Result<(), Failure> {
        bytes.chunks(FILE_BUFFER_SIZE).try_for_each(|chunk| {
            self.buffer.extend_from_slice(chunk);
            self.relieve()
        })
    }

    #[cold]
    fn enlarge(&mut self, extra: usize) {
        // A write that overflowed has made the vector grow without telling the collector.
        super::count_memory(self.buffer.capacity() - self.threshold);
        super::grow(&mut self.buffer, extra);
        self.threshold = self.buffer.capacity();
    }

    /// What cannot be written is dropped, since the program is told, and should be told only once.
    pub fn flush(&mut self) -> Result<(), Failure> {
        let Some(descriptor) = &self.descriptor else { return Ok(()) };
        let result = descriptor.drain(&mut self.buffer);
        self.buffer.clear();
        super::end_if_pipe_broken();
        result
    }

    /// What cannot be written is kept, so that the next flush fails and reports it.
    pub fn flush_if_possible(&mut self) {
        if let Some(descriptor) = &self.descriptor {
            let _ = descriptor.drain(&mut self.buffer);
            super::end_if_pipe_broken();
        }
    }

    /// A port in memory keeps its contents, which programs often fetch after closing it.
    pub fn close(&mut self) -> Result<(), Failure> {
        (self.text_room, self.binary_room) = (0, 0);
        let Some(descriptor) = self.descriptor.take() else { return Ok(()) };
        let written = descriptor.drain(&mut std::mem::take(&mut self.buffer));
        self.threshold = 0;
        written.and(descriptor.close())
    }
}

impl Sink for Output {
    type Error = Failure;

    #[inline(always)]
    fn buffer(&mut self) -> &mut Vec<u8> {
        &mut self.buffer
    }

    #[inline(always)]
    fn relieve(&mut self) -> Result<(), Failure> {
        if self.buffer.len() < self.threshold {
            Ok(())
        } else if self.is_in_memory() {
            self.enlarge(self.buffer.len());
            Ok(())
        } else {
            self.flush()
        }
    }
}
