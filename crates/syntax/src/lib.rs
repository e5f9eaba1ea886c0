//! Source text, spans, the reader and diagnostics.
//!
//! The reader serves both the compiler and the runtime's `read`, so it knows nothing of files,
//! spans or diagnostics: it takes bytes and gives each datum to a [`Builder`].

mod atom;
mod diagnostic;
mod encoding;
mod lexer;
mod parentheses;
mod read_error;
mod reader;
mod sources;
mod span;

pub use atom::{CHARACTER_NAMES, symbol_needs_bars};
pub use diagnostic::{Diagnostic, Label, Severity, render};
pub use parentheses::diagnose_read_error;
pub use read_error::{ReadError, ReadErrorKind};
pub use reader::{Builder, Extent, Outcome, Reader};
pub use sources::{File, FileId, Location, MAX_SOURCE_BYTES, Sources};
pub use span::Span;
