//! The language implementations that are compared, and how each builds a program.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;

use tailwater_harness::chez::Chez;
use tailwater_harness::rivals::RIVALS;
use tailwater_harness::{Result, files, process};

use crate::program::Program;

/// Without the second flag, GCC fuses multiplications with additions on AArch64, which changes the outputs.
const C_FLAGS: [&str; 2] = ["-O2", "-ffp-contract=off"];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum System {
    Tailwater,
    C,
    OCaml,
    SafeChez,
    UnsafeChez,
    /// An index into [`RIVALS`].
    Rival(usize),
}

impl System {
    /// The systems that run a translation of the Scheme program.
    pub const TWINS: [Self; 2] = [Self::C, Self::OCaml];

    pub fn name(self) -> &'static str {
        match self {
            Self::Tailwater => "ours",
            Self::C => "C",
            Self::OCaml => "OCaml",
            Self::SafeChez => "Chez 2",
            Self::UnsafeChez => "Chez 3",
            Self::Rival(index) => RIVALS[index].name,
        }
    }

    /// The extension of its source files.
    pub fn extension(self) -> &'static str {
        match self {
            Self::C => "c",
            Self::OCaml => "ml",
            _ => "scm",
        }
    }

    pub fn empty_program(self) -> &'static str {
        match self {
            Self::C => "int main(void) { return 0; }",
            Self::OCaml => "",
            _ => "(import (scheme base))",
        }
    }

    pub fn runs(self, program: &Program) -> bool {
        program.file(self.extension()).is_some()
    }

    /// A rival's shim is partial, so its failure leaves a gap in the table and does not fail the program.
    pub fn may_fail(self) -> bool {
        matches!(self, Self::Rival(_))
    }
}

/// The compilers that the command line chose.
pub struct Tools<'a> {
    pub compiler: &'a Path,
    pub flags: Vec<&'a str>,
    pub chez: Chez,
}

impl Tools<'_> {
    /// The system's version and settings.
    pub fn describe(&self, system: System) -> Result<String> {
        let output = |command: &str, flag: &str| -> Result<String> {
            let outcome = process::run(Command::new(command).arg(flag), None)?;
            outcome.expect_status(0)?;
            Ok(outcome.stdout_text().trim().into())
        };
        Ok(match system {
            System::Tailwater => format!("{} {}", self.compiler.display(), self.flags.join(" ")),
            System::C => format!("gcc {}, {}", output("gcc", "-dumpfullversion")?, C_FLAGS.join(" ")),
            System::OCaml => format!("ocamlopt {}", output("ocamlopt", "-version")?),
            System::SafeChez => format!("Chez Scheme {}, optimize-level 2 (safe)", self.chez.version()?),
            System::UnsafeChez => format!("Chez Scheme {}, optimize-level 3 (unsafe)", self.chez.version()?),
            System::Rival(index) => RIVALS[index].command.join(" ").trim_end_matches(" -o").into(),
        })
    }

    /// Compiles the system's version of the program into `scratch`.
    pub fn build(&self, system: System, program: &Program, scratch: &Path) -> Result<Executable> {
        let source = program.source.with_extension(system.extension());
        let output = scratch.join(format!("program-{}", system.extension()));
        let compile = |command: &mut Command| -> Result<Vec<OsString>> {
            process::run(command.arg("-o").arg(&output).current_dir(scratch), None)?.expect_status(0)?;
            Ok(vec![output.clone().into()])
        };
        let words = match system {
            System::Tailwater => {
                process::build(self.compiler, &source, &output, &self.flags)?;
                vec![output.into()]
            }
            System::C => compile(process::limited("gcc").args(C_FLAGS).arg(&source).arg("-lm"))?,
            System::OCaml => {
                // The compiler leaves its object files beside the source, so it gets a copy.
                files::write(&scratch.join("program.ml"), files::read(&source)?)?;
                compile(process::limited("ocamlopt").arg("program.ml"))?
            }
            System::SafeChez => self.chez.build(&source, scratch, 2)?,
            System::UnsafeChez => self.chez.build(&source, scratch, 3)?,
            System::Rival(index) => vec![RIVALS[index].build(&source, scratch)?.into()],
        };
        Ok(Executable { system, words })
    }
}

/// The command line that runs a compiled program.
pub struct Executable {
    system: System,
    words: Vec<OsString>,
}

impl Executable {
    /// A command with a time limit.
    pub fn limited(&self) -> Command {
        let limit = if self.system.may_fail() { process::confined } else { process::limited };
        self.with_arguments(limit(&self.words[0]))
    }

    /// A command without the wrapper that sets the limit, which takes longer to start than some programs.
    pub fn bare(&self) -> Command {
        self.with_arguments(Command::new(&self.words[0]))
    }

    fn with_arguments(&self, mut command: Command) -> Command {
        command.args(&self.words[1..]);
        command
    }
}
