//! The buffer of an output port, and when it is emptied.

use tailwater_abi::port::Window;

use super::Failure;
use super::descriptor::Descriptor;
use crate::printer::Sink;
use crate::text::utf8;

const FILE_BUFFER_SIZE: usize = 64 << 10;
const FIRST_MEMORY_SIZE: usize = 104;

#[derive(Default)]
#[repr(C)]
pub struct Output {
    /// While either end is not zero, the index is the buffer's true length. Each method that uses
    /// the buffer closes the window first.
    pub window: Window,
    buffer: Vec<u8>,
    /// The length at which the buffer is written out or, in memory, made larger. It is at most the capacity.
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

    pub fn contents(&mut self) -> &[u8] {
        self.close_window();
        &self.buffer
    }

    #[inline(always)]
    fn close_window(&mut self) {
        if self.window.text_end | self.window.binary_end != 0 {
            // SAFETY: Generated code has written every byte below the index, which is within the capacity.
            unsafe { self.buffer.set_len(self.window.index) };
            (self.window.text_end, self.window.binary_end) = (0, 0);
        }
    }

    /// Starts an operation on a port that has been checked to allow it.
    #[inline(always)]
    pub fn begin(&mut self) {
        self.close_window();
        if self.threshold == 0 {
            self.enlarge(if self.is_in_memory() { FIRST_MEMORY_SIZE } else { FILE_BUFFER_SIZE });
        }
        if self.mode == Mode::Immediate {
            super::flush_standard_output();
        }
    }

    /// Ends the operation, and lets generated code do more of its kind.
    #[inline(always)]
    pub fn finish(&mut self, is_text: bool) -> Result<(), Failure> {
        match self.mode {
            Mode::Immediate => self.flush(),
            Mode::Lines if self.buffer.contains(&b'\n') => self.flush(),
            Mode::Lines => self.relieve(),
            Mode::Memory | Mode::Blocks => {
                self.relieve()?;
                let (text_end, binary_end) = if is_text { (self.threshold, 0) } else { (0, self.threshold) };
                let bytes = self.buffer.as_mut_ptr().expose_provenance();
                self.window = Window { index: self.buffer.len(), text_end, binary_end, bytes };
                Ok(())
            }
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
        self.close_window();
        let Some(descriptor) = &self.descriptor else { return Ok(()) };
        let result = descriptor.drain(&mut self.buffer);
        self.buffer.clear();
        super::end_if_pipe_broken();
        result
    }

    /// What cannot be written is kept, so that the next flush fails and reports it.
    pub fn flush_if_possible(&mut self) {
        self.close_window();
        if let Some(descriptor) = &self.descriptor {
            let _ = descriptor.drain(&mut self.buffer);
            super::end_if_pipe_broken();
        }
    }

    /// A port in memory keeps its contents, which programs often fetch after closing it.
    pub fn close(&mut self) -> Result<(), Failure> {
        self.close_window();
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
