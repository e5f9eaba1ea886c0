//! Source text, spans, the reader and diagnostics.

mod span;

pub use span::Span;
