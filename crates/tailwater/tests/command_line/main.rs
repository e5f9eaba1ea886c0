//! Tests of the `tailwater` command as a user meets it: files, messages and exit statuses.

mod analysis;
mod build;
mod debugging;
mod driving;
mod foreign;
mod inspect;
mod libraries;
mod manual;
mod run;
mod shell;
mod summaries;

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use tailwater_harness::process::{self, Outcome};
use tailwater_harness::transcript;
use tempfile::TempDir;

const HELLO: &str = "(import (scheme base) (scheme write))\n(display \"hello\")\n";

/// A folder of source files, with a cache of its own.
struct Project(TempDir);

impl Project {
    /// A project whose `main.scm` holds this text.
    fn new(main: &str) -> Project {
        let project = Project(TempDir::new().unwrap());
        project.write("main.scm", main);
        project
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn command(&self, arguments: &[&str]) -> Command {
        let mut command = process::limited(env!("CARGO_BIN_EXE_tailwater"));
        command.args(arguments).current_dir(self.0.path()).env("TAILWATER_CACHE", self.path("cache"));
        command
    }

    /// Runs the compiler with these words, and the file `stdin` if there is one.
    #[track_caller]
    fn expect(&self, status: i32, line: &str) -> Outcome {
        let stdin = Some(self.path("stdin")).filter(|path| path.exists());
        let words: Vec<_> = line.split(' ').collect();
        let outcome = process::run(&mut self.command(&words), stdin.as_deref()).unwrap();
        assert_eq!(outcome.status, status, "tailwater {line}\n{}", outcome.stderr);
        outcome
    }

    /// The standard output of a command that must succeed.
    #[track_caller]
    fn output(&self, line: &str) -> String {
        self.expect(0, line).stdout_text()
    }

    /// What a command for `sh` prints on either stream. It must succeed, and has the compiler on its path.
    #[track_caller]
    fn shell(&self, line: &str) -> String {
        transcript::shell(line, self.0.path(), env!("CARGO_BIN_EXE_tailwater").as_ref()).unwrap()
    }

    /// The standard output of an executable in the project.
    #[track_caller]
    fn execute(&self, name: &str) -> String {
        let outcome = process::run(&mut process::limited(self.path(name)), None).unwrap();
        assert_eq!(outcome.status, 0, "{}", outcome.stderr);
        outcome.stdout_text()
    }
}

#[track_caller]
fn assert_contains(text: &str, part: &str) {
    assert!(text.contains(part), "{part:?} is not in:\n{text}");
}
