//! Pieces of Scheme with holes, and their filling.
//!
//! In a template, `@` stands for the number of the piece, `$` for a number from 2 to 63, and `^` for a
//! procedure that mixes two integers into a checksum.

use std::fmt::Write;

use fastrand::Rng;

pub(super) struct Templates {
    templates: Vec<&'static str>,
    random: Rng,
    /// How many pieces have been made, which is the number of the next.
    pub count: usize,
}

/// The parts of a file of templates, without its opening comment.
pub(super) fn paragraphs(file: &'static str) -> impl Iterator<Item = &'static str> {
    file.trim_end().split("\n\n").skip(1)
}

impl Templates {
    pub fn new(templates: impl IntoIterator<Item = &'static str>) -> Templates {
        Templates { templates: templates.into_iter().collect(), random: Rng::with_seed(1), count: 0 }
    }

    /// Makes pieces until they fill `lines` lines. Each picks one of `mixers`.
    pub fn fill(&mut self, lines: usize, mixers: &[impl AsRef<str>]) -> String {
        let mut text = String::new();
        let mut written = 0;
        while written < lines {
            let template = self.templates[self.random.usize(..self.templates.len())];
            let mixer = mixers[self.random.usize(..mixers.len())].as_ref();
            for character in template.chars().chain(['\n']) {
                written += usize::from(character == '\n');
                match character {
                    '@' => write!(text, "{}", self.count),
                    '$' => write!(text, "{}", self.random.u32(2..64)),
                    '^' => text.write_str(mixer),
                    _ => text.write_char(character),
                }
                .expect("a string takes any text");
            }
            self.count += 1;
        }
        text
    }
}
