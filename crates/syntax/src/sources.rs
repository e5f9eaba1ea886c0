//! All the source files of a compilation, in one space of positions.

use std::borrow::Cow;
use std::sync::OnceLock;

use crate::{Extent, Span, encoding};

/// The limit on the total size of the user's files.
pub const MAX_SOURCE_BYTES: usize = 64 << 20;

#[derive(Debug, Default)]
pub struct Sources {
    user: Vec<File>,
    library: Vec<File>,
}

/// The position of a file's first byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FileId(pub(crate) u32);

#[derive(Debug)]
pub struct File {
    name: String,
    start: u32,
    bytes: Cow<'static, [u8]>,
    /// Most files are never shown, so this is made on demand.
    shown: OnceLock<Shown>,
}

#[derive(Debug)]
struct Shown {
    text: String,
    line_starts: Vec<usize>,
    /// The count of characters before each block of bytes, so that columns on a huge line are cheap.
    block_characters: Vec<usize>,
}

const BLOCK_BYTES: usize = 256;

/// Lines and columns count from 1, and columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Location<'a> {
    pub file: &'a str,
    pub line: u32,
    pub column: u32,
}

impl std::fmt::Display for Location<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}

impl Sources {
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a file of the user's as it was saved. The error says why it cannot be source text.
    pub fn add(&mut self, name: impl Into<String>, bytes: Vec<u8>) -> Result<FileId, String> {
        let start = self.user.last().map_or(0, File::next_start);
        if start as usize + bytes.len() > MAX_SOURCE_BYTES {
            return Err(format!("the program's source exceeds the limit of {} MB", MAX_SOURCE_BYTES >> 20));
        }
        let bytes = encoding::to_utf8(bytes)?.into();
        self.user.push(File { name: name.into(), start, bytes, shown: OnceLock::new() });
        Ok(FileId(start))
    }

    /// Adds a file of the standard library.
    pub fn add_library(&mut self, name: impl Into<String>, bytes: Cow<'static, [u8]>) -> FileId {
        let start = self.library.last().map_or(Span::LIBRARY_START, File::next_start);
        self.library.push(File { name: name.into(), start, bytes, shown: OnceLock::new() });
        FileId(start)
    }

    /// The user's files, in the order in which they were read.
    pub fn user_files(&self) -> &[File] {
        &self.user
    }

    pub fn file(&self, id: FileId) -> &File {
        self.file_of(Span { start: id.0, end: id.0 }).expect("a file id comes from these sources")
    }

    /// The file that a span starts in. Generated code has none.
    pub fn file_of(&self, span: Span) -> Option<&File> {
        let files = if span.is_user() { &self.user } else { &self.library };
        let index = files.partition_point(|file| file.start <= span.start).checked_sub(1)?;
        Some(&files[index]).filter(|file| span.start < file.next_start())
    }

    pub fn locate(&self, span: Span) -> Option<Location<'_>> {
        let file = self.file_of(span)?;
        let (line, column) = file.line_and_column(file.extent(span).start);
        Some(Location { file: &file.name, line: line as u32, column: column as u32 })
    }

    /// The source text of a span, which is empty for generated code.
    pub fn text(&self, span: Span) -> &str {
        let text = self.file_of(span).and_then(|file| {
            let extent = file.extent(span);
            file.text().get(extent.start..extent.end)
        });
        text.unwrap_or("")
    }
}

impl File {
    pub fn id(&self) -> FileId {
        FileId(self.start)
    }

    /// The path as the user gave it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What the reader reads: UTF-8, but for any invalid bytes that the file had.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The text for showing. It has the same offsets as [`File::bytes`], and every line ends in `\n`.
    pub fn text(&self) -> &str {
        &self.shown().text
    }

    pub fn span(&self, extent: Extent) -> Span {
        Span { start: self.start + extent.start as u32, end: self.start + extent.end as u32 }
    }

    pub fn whole(&self) -> Span {
        self.span(Extent { start: 0, end: self.bytes.len() })
    }

    /// The offsets in this file of a span that starts in it.
    pub fn extent(&self, span: Span) -> Extent {
        let offset = |position: u32| (position.saturating_sub(self.start) as usize).min(self.bytes.len());
        Extent { start: offset(span.start), end: offset(span.end.max(span.start)) }
    }

    /// The offset of the first byte of each line.
    pub fn line_starts(&self) -> &[usize] {
        &self.shown().line_starts
    }

    /// Both count from 1.
    pub fn line_and_column(&self, offset: usize) -> (usize, usize) {
        let shown = self.shown();
        let characters_before = |offset: usize| {
            let block = offset / BLOCK_BYTES;
            shown.block_characters[block]
                + count_characters(&shown.text.as_bytes()[block * BLOCK_BYTES..offset])
        };
        let line = shown.line_starts.partition_point(|&start| start <= offset);
        (line, characters_before(offset) - characters_before(shown.line_starts[line - 1]) + 1)
    }

    /// One position is left between files, so that the end of each belongs to it.
    fn next_start(&self) -> u32 {
        self.start + self.bytes.len() as u32 + 1
    }

    fn shown(&self) -> &Shown {
        self.shown.get_or_init(|| {
            let text = encoding::displayable(&self.bytes);
            let line_starts = [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
            let mut block_characters = vec![0];
            for block in text.as_bytes().chunks(BLOCK_BYTES) {
                block_characters.push(block_characters[block_characters.len() - 1] + count_characters(block));
            }
            Shown { text, line_starts, block_characters }
        })
    }
}

fn count_characters(utf8: &[u8]) -> usize {
    utf8.iter().filter(|&&byte| byte & 0xC0 != 0x80).count()
}
