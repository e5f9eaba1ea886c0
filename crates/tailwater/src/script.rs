//! Gives a script its own arguments.
//!
//! The kernel starts `./script -x` as `tailwater run ./script -x`, with no `--` to say whose `-x` it is.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::Read;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use clap::Parser;

use crate::arguments::Arguments;

/// Puts `--` after the name of a script that is being run, unless the line has a proper one already.
pub fn separate_arguments(mut words: Vec<OsString>) -> Vec<OsString> {
    if words.get(1).is_none_or(|command| command != "run") {
        return words;
    }
    let is_whole_command = |length: usize| Arguments::try_parse_from(&words[..length]).is_ok();
    if words.iter().position(|word| word == "--").is_some_and(is_whole_command) {
        return words;
    }
    let file_end = (3..=words.len()).find(|&length| is_whole_command(length));
    if let Some(end) = file_end.filter(|&end| is_script(words[end - 1].as_ref())) {
        words.insert(end, "--".into());
    }
    words
}

/// Only a regular file is opened, since reading a pipe would take its text from the compiler.
fn is_script(path: &Path) -> bool {
    let mut start = [0; 2];
    fs::metadata(path).is_ok_and(|data| data.is_file() && data.permissions().mode() & 0o111 != 0)
        && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == *b"#!"
}
