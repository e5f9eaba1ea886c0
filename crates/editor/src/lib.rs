//! The line editor of the REPL: whole forms over several lines, history, and completion.
//!
//! It knows the syntax of data and a list of names, and nothing of what a form means.

mod assistant;
mod nesting;

use std::io::{self, Write};
use std::path::PathBuf;

use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, EventHandler, KeyCode, KeyEvent, Modifiers};

use crate::assistant::{Assistant, IndentOnEnter};

const PROMPT: &str = "> ";
const HISTORY_ENTRIES: usize = 2000;

pub struct Editor {
    lines: rustyline::Editor<Assistant, FileHistory>,
    history: Option<PathBuf>,
}

impl Editor {
    /// The history is kept in the file, if that can be read and written.
    pub fn new(history: Option<PathBuf>) -> io::Result<Editor> {
        let config = Config::builder().max_history_size(HISTORY_ENTRIES).map_err(io::Error::other)?;
        let config = config.completion_type(CompletionType::List).completion_show_all_if_ambiguous(true);
        let mut lines = rustyline::Editor::with_config(config.build()).map_err(io::Error::other)?;
        lines.set_helper(Some(Assistant::default()));
        for enter in [KeyEvent(KeyCode::Enter, Modifiers::NONE), KeyEvent::ctrl('J')] {
            lines.bind_sequence(enter, EventHandler::Conditional(Box::new(IndentOnEnter)));
        }
        if let Some(path) = &history {
            let _ = lines.load_history(path);
        }
        Ok(Editor { lines, history })
    }

    /// The next entry, in which no form is left open, or none at the end of the input. Tab completes `names`.
    pub fn read(&mut self, names: Vec<String>) -> io::Result<Option<String>> {
        self.lines.set_helper(Some(Assistant::new(names)));
        self.start_line()?;
        loop {
            match self.lines.readline(PROMPT) {
                Ok(entry) if entry.trim().is_empty() => {}
                Ok(entry) => {
                    self.remember(&entry);
                    return Ok(Some(entry));
                }
                Err(ReadlineError::Interrupted) => {}
                Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                    writeln!(io::stderr(), "error: the entry is not valid UTF-8")?;
                }
                Err(ReadlineError::Eof) => return Ok(None),
                Err(error) => return Err(io::Error::other(error)),
            }
        }
    }

    /// The prompt erases its line, which may hold output with no newline after it. A whole row of spaces
    /// wraps to the next line only in that case.
    fn start_line(&mut self) -> io::Result<()> {
        let Some((columns, _)) = self.lines.dimensions() else { return Ok(()) };
        write!(io::stdout(), "{:1$}\r", "", usize::from(columns))?;
        io::stdout().flush()
    }

    /// A history that cannot be saved is no reason to end the session.
    fn remember(&mut self, entry: &str) {
        let _ = self.lines.add_history_entry(entry.trim_end());
        if let Some(path) = &self.history {
            let _ = self.lines.append_history(path);
        }
    }
}
