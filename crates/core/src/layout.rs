//! Lays out S-expressions as a person would indent them, for the printers of every IR.

use tailwater_syntax::Span;

use crate::listing::Line;

/// Lines are kept within this many columns where they can be.
const WIDTH: usize = 100;
/// Deeper code is not indented further, so that the text stays linear in the size of the program.
const MAX_INDENT: usize = 80;

#[derive(Debug)]
pub struct Doc {
    shape: Shape,
    /// Its width on one line, or `usize::MAX` if it must be broken.
    width: usize,
    comment: Option<String>,
    span: Option<Span>,
}

#[derive(Debug)]
enum Shape {
    Atom(String),
    List(Style, Vec<Doc>),
}

#[derive(Clone, Copy, Debug)]
enum Style {
    Call,
    Column,
    Form { header: usize },
}

impl Doc {
    pub fn atom(text: impl Into<String>) -> Doc {
        let text = text.into();
        Doc { width: text.chars().count(), shape: Shape::Atom(text), comment: None, span: None }
    }

    /// `(operator operand ...)`. When broken, the operands line up under the first, as do the arms of `if`.
    pub fn call(items: Vec<Doc>) -> Doc {
        Doc::list(Style::Call, items)
    }

    /// A list whose items line up under the first when it is broken, such as the bindings of a `let`.
    pub fn column(items: Vec<Doc>) -> Doc {
        Doc::list(Style::Column, items)
    }

    /// `(keyword header ... body ...)`. When broken, the header stays on the first line and the body is
    /// indented by two columns.
    pub fn form(keyword: impl Into<String>, header: Vec<Doc>, body: Vec<Doc>) -> Doc {
        let style = Style::Form { header: header.len() };
        Doc::list(style, std::iter::once(Doc::atom(keyword)).chain(header).chain(body).collect())
    }

    /// Breaks this list, and those around it, even if it would fit on a line.
    pub fn broken(mut self) -> Doc {
        self.width = usize::MAX;
        self
    }

    /// Adds `; comment` at the end of the line on which this starts. The lists around it are broken.
    pub fn commented(mut self, comment: impl Into<String>) -> Doc {
        self.comment = Some(comment.into());
        self
    }

    /// Says where in the source this comes from. A line has the span of the first thing that starts on it.
    pub fn at(mut self, span: Span) -> Doc {
        self.span = Some(span).filter(|span| span.is_user());
        self
    }

    /// Unlike dropping a `Doc`, this needs no stack for deep ones.
    pub fn render(self) -> Vec<Line> {
        let mut writer = Writer::default();
        let mut pending = vec![Step::Write(self, false)];
        while let Some(step) = pending.pop() {
            match step {
                Step::Text(text) => writer.write(text),
                Step::NewLine(indent) => writer.new_line(indent),
                Step::Write(doc, is_flat) => writer.start(doc, is_flat, &mut pending),
            }
        }
        writer.new_line(0);
        writer.lines
    }

    fn list(style: Style, items: Vec<Doc>) -> Doc {
        let inner = |item: &Doc| if item.comment.is_some() { usize::MAX } else { item.width };
        let width = items.iter().map(inner).fold(items.len().max(1) + 1, usize::saturating_add);
        Doc { shape: Shape::List(style, items), width, comment: None, span: None }
    }
}

enum Step {
    Text(&'static str),
    NewLine(usize),
    /// The flag says that an enclosing list fits on the line.
    Write(Doc, bool),
}

#[derive(Default)]
struct Writer {
    lines: Vec<Line>,
    /// The line being written.
    text: String,
    span: Option<Span>,
    column: usize,
    comments: Vec<String>,
}

impl Writer {
    fn write(&mut self, text: &str) {
        self.text.push_str(text);
        self.column += text.chars().count();
    }

    fn new_line(&mut self, indent: usize) {
        for comment in self.comments.drain(..) {
            self.text.push_str("  ; ");
            self.text.push_str(&comment);
        }
        self.column = indent.min(MAX_INDENT);
        let span = self.span.take().unwrap_or(Span::NONE);
        self.lines.push(Line { text: std::mem::take(&mut self.text), span });
        self.text.extend(std::iter::repeat_n(' ', self.column));
    }

    /// Writes the start of `doc`, and leaves the rest on `pending`.
    fn start(&mut self, doc: Doc, is_flat: bool, pending: &mut Vec<Step>) {
        self.comments.extend(doc.comment);
        self.span = self.span.or(doc.span);
        let (style, items) = match doc.shape {
            Shape::Atom(text) => return self.write(&text),
            Shape::List(style, items) => (style, items),
        };
        let is_flat = is_flat || doc.width <= WIDTH.saturating_sub(self.column);
        // `on_first_line` items stay beside the parenthesis, and each of the others starts a line at `indent`.
        let (on_first_line, indent) = match (style, items.first()) {
            _ if is_flat => (items.len(), 0),
            (Style::Form { header }, _) => (header + 1, self.column + 2),
            (Style::Call, Some(Doc { shape: Shape::Atom(_), width, .. })) => {
                let aligned = self.column + width + 2;
                if *width <= 16 && aligned <= WIDTH / 2 { (2, aligned) } else { (1, self.column + 2) }
            }
            _ => (1, self.column + 1),
        };
        self.write("(");
        pending.push(Step::Text(")"));
        for (index, item) in items.into_iter().enumerate().rev() {
            pending.push(Step::Write(item, is_flat));
            if index > 0 {
                pending.push(if index < on_first_line { Step::Text(" ") } else { Step::NewLine(indent) });
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Doc;

    fn call(words: &str) -> Doc {
        Doc::call(words.split(' ').map(Doc::atom).collect())
    }

    fn text(doc: Doc) -> String {
        doc.render().into_iter().map(|line| line.text + "\n").collect()
    }

    #[test]
    fn what_fits_stays_on_one_line() {
        assert_eq!(text(Doc::form("lambda", vec![call("x")], vec![call("f x")])), "(lambda (x) (f x))\n");
    }

    #[test]
    fn a_comment_breaks_the_lists_around_it() {
        let choice =
            Doc::call(vec![Doc::atom("if"), call("p x"), call("f x").commented("direct"), Doc::atom("0")]);
        let text = text(Doc::form("define", vec![call("g x")], vec![choice]));
        assert_eq!(text, "(define (g x)\n  (if (p x)\n      (f x)  ; direct\n      0))\n");
    }
}
