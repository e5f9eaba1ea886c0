//! Manual pages and shell completions, both made from the grammar of the command line.

use std::fs;
use std::path::Path;

use clap::{Command, CommandFactory};
use clap_complete::Shell;
use clap_mangen::Man;
use tailwater_driver::Error;

use crate::arguments::Arguments;

pub fn completions(shell: Shell) -> String {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "tailwater", &mut script);
    String::from_utf8_lossy(&script).into_owned()
}

/// Writes `tailwater.1`, and a page for each command.
pub fn write_pages(folder: &Path) -> Result<(), Error> {
    let mut command = Arguments::command().disable_help_subcommand(true);
    command.build();
    let write_page = |command: &Command| {
        let (page, mut text) = (Man::new(command.clone()), Vec::new());
        page.render(&mut text)?;
        let text = String::from_utf8_lossy(&text).replace(".SH EXTRA\nExamples:\n", ".SH EXAMPLES\n");
        fs::write(folder.join(page.get_filename()), text)
    };
    fs::create_dir_all(folder)
        .and_then(|()| command.get_subcommands().chain([&command]).try_for_each(write_page))
        .map_err(|error| Error::Environment(format!("cannot write in {}: {error}", folder.display())))
}
