//! The commands of the tutorial run, and print what it says that they do.

use std::path::Path;

use tailwater_harness::{Result, files, transcript};

#[test]
fn the_tutorial_is_true() -> Result<()> {
    let (page, compiler) =
        (files::root().join("docs/tutorial.md"), Path::new(env!("CARGO_BIN_EXE_tailwater")));
    let commands = transcript::check(&page, files::scratch_folder()?.path(), compiler)?;
    assert_eq!(commands, files::read_text(&page)?.matches("\n$ ").count());
    Ok(())
}
