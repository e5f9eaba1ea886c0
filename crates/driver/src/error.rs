//! The ways in which a command fails.

use std::io;
use std::path::Path;
use std::process::Command;

#[derive(Debug)]
pub enum Error {
    /// The program has errors. The text is the rendered diagnostics.
    Program(String),
    /// The command line asks for something that makes no sense.
    Usage(String),
    /// A file or a tool is missing or does not work.
    Environment(String),
    /// A bug in the compiler.
    Internal { pass: String, message: String },
}

impl Error {
    pub(crate) fn file(action: &str, path: &Path, error: io::Error) -> Error {
        Error::Environment(format!("cannot {action} {}: {error}", path.display()))
    }

    pub(crate) fn launch(command: &Command, error: io::Error) -> Error {
        let program = command.get_program().display();
        Error::Environment(if error.kind() == io::ErrorKind::NotFound {
            format!("cannot find `{program}`; install it (`make setup` does), or put it on PATH")
        } else {
            format!("cannot run `{program}`: {error}")
        })
    }

    pub fn exit_status(&self) -> u8 {
        match self {
            Error::Program(_) | Error::Environment(_) => 1,
            Error::Usage(_) => 2,
            Error::Internal { .. } => 101,
        }
    }

    /// The whole message for standard error, with its final newline.
    pub fn render(&self) -> String {
        match self {
            Error::Program(diagnostics) => diagnostics.clone(),
            Error::Usage(message) | Error::Environment(message) => format!("error: {message}\n"),
            Error::Internal { pass, message } => {
                let way_around = if crate::pipeline::pass_names().contains(&pass.as_str()) {
                    format!("`--disable {pass}`")
                } else {
                    "`-O0`, or `--disable` with the pass that `--verify` blames,".into()
                };
                format!(
                    "internal error in the pass `{pass}`: {message}\n\
                     This is a bug in Tailwater, not in your program; please report it.\n\
                     {way_around} may get around it.\n"
                )
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_internal_error_takes_the_blame_and_offers_a_way_around() {
        let text = |pass: &str| Error::Internal { pass: pass.into(), message: "oops".into() }.render();
        for part in ["in the pass `inline`: oops", "a bug in Tailwater", "`--disable inline`"] {
            assert!(text("inline").contains(part), "{part}");
        }
        assert!(text("cranelift").contains("`-O0`, or `--disable`"));
    }
}
