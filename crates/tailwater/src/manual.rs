//! Manual pages and shell completions, both made from the grammar of the command line.

use std::fs;
use std::path::Path;

use clap::CommandFactory;
use clap_complete::Shell;
use tailwater_driver::Error;

use crate::arguments::Arguments;

pub fn completions(shell: Shell) -> String {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "tailwater", &mut script);
    String::from_utf8_lossy(&script).into_owned()
}

/// Writes `tailwater.1`, and a page for each command.
pub fn write_pages(folder: &Path) -> Result<(), Error> {
    fs::create_dir_all(folder)
        .and_then(|()| clap_mangen::generate_to(Arguments::command(), folder))
        .map_err(|error| Error::Environment(format!("cannot write in {}: {error}", folder.display())))
}
