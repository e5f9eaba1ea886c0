//! Printed code whose lines remember the source that they come from. Every stage prints to this.

use tailwater_syntax::Span;

/// One top-level definition, or one function of the machine code.
#[derive(Clone, Debug)]
pub struct Section {
    /// The same for one function before and after a pass, while its name may be numbered anew.
    pub key: u32,
    pub lines: Vec<Line>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Line {
    pub text: String,
    pub span: Span,
}

/// The text of a dump, with an empty line between sections.
pub fn to_text(sections: &[Section]) -> String {
    let text_of = |section: &Section| section.lines.iter().flat_map(|line| [&line.text, "\n"]).collect();
    sections.iter().map(text_of).collect::<Vec<String>>().join("\n")
}
