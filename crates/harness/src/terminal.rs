//! Runs a command on a pseudo-terminal, which util-linux's `script` provides, and types at it.

use std::io::{Read, Write};
use std::path::Path;
use std::process::{Child, Stdio};

use crate::{Result, process};

pub struct Terminal {
    child: Child,
    /// What has been shown and not yet expected, without escape sequences or carriage returns.
    unread: Vec<u8>,
    is_in_escape: bool,
}

impl Terminal {
    /// The command is for `sh`. It runs in `folder`, with these variables set.
    pub fn start(command: &str, folder: &Path, variables: &[(&str, &Path)]) -> Result<Terminal> {
        let mut script = process::limited("script");
        script
            .args(["--quiet", "--return", "--flush", "--command", &format!("exec {command}"), "/dev/null"])
            .current_dir(folder)
            .envs([("TERM", "xterm"), ("SHELL", "/bin/sh")])
            .envs(variables.iter().copied());
        let child = script.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let child = child.map_err(|error| format!("cannot run `script`: {error}"))?;
        Ok(Terminal { child, unread: Vec::new(), is_in_escape: false })
    }

    pub fn type_keys(&mut self, keys: &str) -> Result<()> {
        let keyboard = self.child.stdin.as_mut().expect("it is piped");
        keyboard.write_all(keys.as_bytes()).map_err(|error| format!("cannot type {keys:?}: {error}"))
    }

    /// Waits until the text is shown, and returns what was shown before it.
    pub fn expect(&mut self, text: &str) -> Result<String> {
        while !self.unread.ends_with(text.as_bytes()) {
            let mut byte = [0];
            if self.child.stdout.as_mut().expect("it is piped").read_exact(&mut byte).is_err() {
                let shown = String::from_utf8_lossy(&self.unread);
                return Err(format!("the terminal closed before it showed {text:?}. It showed:\n{shown}"));
            }
            match byte[0] {
                0x1b => self.is_in_escape = true,
                byte if self.is_in_escape => self.is_in_escape = !byte.is_ascii_alphabetic(),
                b'\r' => {}
                byte => self.unread.push(byte),
            }
        }
        let shown = std::mem::take(&mut self.unread);
        Ok(String::from_utf8_lossy(&shown[..shown.len() - text.len()]).into_owned())
    }

    /// Waits for the command to end by itself, and returns its exit status.
    pub fn finish(mut self) -> Result<i32> {
        // The keyboard is kept open, since `script` types Ctrl-D when it closes.
        let _keyboard = self.child.stdin.take();
        let status = self.child.wait().map_err(|error| error.to_string())?;
        status.code().ok_or_else(|| format!("`script` ended by {status}"))
    }
}
