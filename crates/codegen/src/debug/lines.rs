//! The table from addresses to lines of the user's source.

use cranelift_codegen::gimli::LineEncoding;
use cranelift_codegen::gimli::write::{FileId, LineProgram, LineString};
use tailwater_syntax::{Sources, Span};

use super::{ENCODING, address, text};

pub struct Lines<'a> {
    sources: &'a Sources,
    program: LineProgram,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Line {
    pub file: FileId,
    pub number: u64,
}

impl<'a> Lines<'a> {
    pub fn new(sources: &'a Sources, folder: &[u8], main_file: &[u8]) -> Self {
        let [folder, main_file] = [folder, main_file].map(|name| LineString::String(name.to_vec()));
        Lines {
            sources,
            program: LineProgram::new(ENCODING, LineEncoding::default(), folder, None, main_file, None),
        }
    }

    /// There is none in the standard library, whose files are not on the user's disk.
    pub fn line_of(&mut self, span: Span) -> Option<Line> {
        let file = self.sources.file_of(span).filter(|_| span.is_user())?;
        let (number, _) = file.line_and_column(file.extent(span).start);
        let name = LineString::String(text(file.name()));
        Some(Line {
            file: self.program.add_file(name, self.program.default_directory(), None),
            number: number as u64,
        })
    }

    /// Adds one function, in which each line lasts from its offset to the next one's, or to `end`.
    pub fn add_sequence(&mut self, rows: &[(u64, Line)], end: u64) {
        let Some(&(start, _)) = rows.first() else { return };
        self.program.begin_sequence(Some(address(start)));
        for (index, &(offset, line)) in rows.iter().enumerate() {
            // A debugger takes the second row for the end of the prologue, so it stays even if it repeats.
            if index < 2 || rows[index - 1].1 != line {
                let row = self.program.row();
                (row.address_offset, row.file, row.line) = (offset - start, line.file, line.number);
                self.program.generate_row();
            }
        }
        self.program.end_sequence(end - start);
    }

    pub fn finish(self) -> LineProgram {
        self.program
    }
}
