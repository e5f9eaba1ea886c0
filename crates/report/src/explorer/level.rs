//! The record of one compilation: the code after each pass, and how long each check lasted.

use serde_json::{Value, json};
use tailwater_ir::listing::Section;
use tailwater_ir::{PrintOptions, cps};

use super::book::Book;
use super::checks::Lifetimes;

#[derive(Default)]
pub struct ExploredLevel {
    pub(super) name: String,
    pub(super) passes: Vec<Pass>,
    pub(super) checks: Lifetimes,
    /// A listing for each of the passes.
    code: Book,
    clif: Book,
    assembly: Book,
}

pub(super) struct Pass {
    pub name: &'static str,
    stage: &'static str,
    lines: usize,
    has_changed: bool,
}

impl ExploredLevel {
    pub fn new(name: String) -> ExploredLevel {
        ExploredLevel { name, ..ExploredLevel::default() }
    }

    /// A stage is shown as the last of its passes left it.
    pub fn add_pass(&mut self, stage: &'static str, name: &'static str, program: &cps::Program) {
        let add_listing = || {
            let listing = cps::list(program, &PrintOptions::default());
            (listing.iter().map(|section| section.lines.len()).sum(), self.code.add(listing))
        };
        let ((lines, has_changed), ()) =
            rayon::join(add_listing, || self.checks.note(self.passes.len(), program));
        self.passes.push(Pass { name, stage, lines, has_changed });
    }

    pub fn set_clif(&mut self, listing: Vec<Section>) {
        self.clif = Book::of(listing);
    }

    pub fn set_assembly(&mut self, listing: Vec<Section>) {
        self.assembly = Book::of(listing);
    }

    pub(super) fn summary(&self) -> Value {
        let passes = self.passes.iter().map(|Pass { name, stage, lines, has_changed }| {
            json!({"name": name, "stage": stage, "lines": lines, "hasChanged": has_changed})
        });
        json!({"name": self.name, "passes": passes.collect::<Value>()})
    }

    pub(super) fn into_books(self) -> [(&'static str, Book); 3] {
        [("passes", self.code), ("clif", self.clif), ("asm", self.assembly)]
    }
}
