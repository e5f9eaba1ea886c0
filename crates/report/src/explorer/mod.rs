//! The page that `explore` writes. This module gathers its data; the page's own code is in `explorer/`,
//! beside `src/`, and `docs/explorer.md` tells what it shows.

mod book;
mod checks;
mod expressions;
mod level;
mod page;

use serde_json::{Value, json};
use tailwater_flow::{Diagnosis, Options};
use tailwater_ir::{PrintOptions, anf};
use tailwater_syntax::{Sources, Span};

pub use level::ExploredLevel;

use crate::Comparison;
use crate::flow_dump::flow_listing;
use book::Book;

/// All that is known of one program.
pub struct Exploration<'a> {
    pub sources: &'a Sources,
    pub core: &'a tailwater_core::Program,
    pub anf: &'a anf::Program,
    pub flow: Options,
    /// It has the answers to every question, about all of the user's code.
    pub diagnosis: &'a Diagnosis,
    pub target: String,
    pub baseline: ExploredLevel,
    pub optimized: ExploredLevel,
    /// There is one if the program was run.
    pub comparison: Option<Comparison>,
}

impl Exploration<'_> {
    pub fn into_page(self) -> String {
        let files = self.sources.user_files();
        let program = json!({
            "target": self.target,
            // One position lies between two files, so a span is a range of the texts joined by newlines.
            "files": files.iter().map(|file| json!({"name": file.name(), "text": file.text()})).collect::<Value>(),
            "levels": [self.baseline.summary(), self.optimized.summary()],
            "comparison": self.comparison.as_ref().map(Comparison::to_value),
            "facts": expressions::describe(&self),
        });
        let shown = PrintOptions::default();
        let front = [
            ("core", tailwater_core::list(self.core, false, None)),
            ("anf", anf::list(self.anf, &shown, &())),
            ("flow", flow_listing(self.anf, &self.flow, &shown)),
        ];
        let mut parts = vec![("program".to_owned(), program.to_string())];
        parts.extend(front.map(|(stage, listing)| (stage.to_owned(), Book::of(listing).to_json())));
        for (index, level) in [self.baseline, self.optimized].into_iter().enumerate() {
            parts.extend(level.into_books().map(|(name, book)| (format!("{name}-{index}"), book.to_json())));
        }
        page::assemble(files[0].name(), parts)
    }
}

/// The standard library is not in the page, so its spans are null.
fn span_to_json(span: Span) -> Value {
    if span.is_user() { json!([span.start, span.end]) } else { Value::Null }
}
