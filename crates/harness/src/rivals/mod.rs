//! Compiles R7RS programs with Gambit and CHICKEN, safely and with their optimizers on.
//!
//! Neither has R7RS libraries as Debian ships it, so a shim replaces the imports. A program that needs
//! more than the shim has does not run.

use std::path::{Path, PathBuf};

use crate::{Result, chez, files, process};

pub struct Rival {
    pub name: &'static str,
    shim: &'static str,
    /// Followed by the executable to make, and the source.
    pub command: &'static [&'static str],
}

pub const RIVALS: [Rival; 2] = [
    Rival { name: "Gambit", shim: include_str!("gambit.scm"), command: &["gsc", "-exe", "-o"] },
    Rival {
        name: "CHICKEN",
        shim: include_str!("chicken.scm"),
        command: &["csc", "-O3", "-block", "-d0", "-C", "-O2", "-o"],
    },
];

impl Rival {
    /// Compiles `source` into `folder`, and returns the executable.
    pub fn build(&self, source: &Path, folder: &Path) -> Result<PathBuf> {
        let text = files::read_text(source)?;
        let body = chez::after_imports(&text).ok_or("the program does not start with an import")?;
        let file = format!("{}.scm", self.name);
        files::write(&folder.join(&file), format!("{}{body}", self.shim))?;
        let mut command = process::confined(self.command[0]);
        command.args(&self.command[1..]).args([self.name, &file]).current_dir(folder);
        process::run(&mut command, None)?.expect_status(0)?;
        Ok(folder.join(self.name))
    }
}
