//! Runs the commands that a page of the manual shows, and checks the output that it quotes.
//!
//! A `scheme` block whose first line is `;; NAME.scm` is written to that file. In a `console` block, each
//! line that starts with `$ ` is a command for `sh`, and the lines after it are what it prints, on
//! either stream. They are compared word by word: a line `...` stands for any lines, and a word that
//! starts with `~` for any word. Other blocks are left alone.

use std::env;
use std::path::Path;

use crate::{Result, files, process};

/// Runs the page's commands in `folder`, with `compiler` first on the path. Returns how many there were.
pub fn check(page: &Path, folder: &Path, compiler: &Path) -> Result<usize> {
    let text = files::read_text(page)?;
    let mut commands = 0;
    for (language, body) in text.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n')) {
        let name = body.lines().next().and_then(|line| line.strip_prefix(";; "));
        if let ("scheme", Some(name)) = (language, name.filter(|name| name.ends_with(".scm"))) {
            files::write(&folder.join(name), body)?;
        } else if language == "console" {
            for step in format!("\n{body}").split("\n$ ").skip(1) {
                let (command, quoted) = step.split_once('\n').unwrap_or((step, ""));
                run(command, quoted, folder, compiler)
                    .map_err(|failure| format!("{}: $ {command}\n{failure}", page.display()))?;
                commands += 1;
            }
        }
    }
    Ok(commands)
}

fn run(command: &str, quoted: &str, folder: &Path, compiler: &Path) -> Result<()> {
    let printed = shell(command, folder, compiler)?;
    if !lines_match(&words(quoted), &words(&printed)) {
        return Err(format!("the page quotes\n{quoted}\nbut the command prints\n{printed}"));
    }
    Ok(())
}

/// What a command for `sh`, which must succeed, prints on either stream.
pub fn shell(command: &str, folder: &Path, compiler: &Path) -> Result<String> {
    let inherited = env::var_os("PATH").unwrap_or_default();
    let folders = compiler.parent().map(Path::to_owned).into_iter().chain(env::split_paths(&inherited));
    let mut shell = process::limited("sh");
    shell
        .args(["-c", &format!("exec 2>&1\n{command}")])
        .current_dir(folder)
        .env("PATH", env::join_paths(folders).map_err(|error| error.to_string())?)
        .env("TAILWATER_CACHE", folder.join(".cache"));
    let outcome = process::run(&mut shell, None)?;
    let printed = outcome.stdout_text();
    outcome.expect_status(0).map_err(|failure| failure + &printed)?;
    Ok(printed)
}

/// The words of each line that has any.
fn words(text: &str) -> Vec<Vec<&str>> {
    let lines = text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>());
    lines.filter(|words| !words.is_empty()).collect()
}

fn lines_match(quoted: &[Vec<&str>], printed: &[Vec<&str>]) -> bool {
    let Some((wanted, rest)) = quoted.split_first() else { return printed.is_empty() };
    if wanted[..] == ["..."] {
        return (0..=printed.len()).any(|skipped| lines_match(rest, &printed[skipped..]));
    }
    printed.split_first().is_some_and(|(line, later)| {
        line.len() == wanted.len()
            && wanted.iter().zip(line).all(|(wanted, word)| wanted == word || wanted.starts_with('~'))
            && lines_match(rest, later)
    })
}

#[cfg(test)]
mod tests {
    use super::{lines_match, words};

    #[test]
    fn only_marked_lines_and_words_may_differ() {
        let matches = |quoted| lines_match(&words(quoted), &words("one\n\nseconds  1.5\nthree\n"));
        assert!(["one\nseconds ~2\nthree", "...\nthree", "...\nseconds 1.5\n..."].map(matches) == [true; 3]);
        assert!(
            ["one\nseconds 2\nthree", "one\n...\nfour", "one\nseconds ~2", ""].map(matches) == [false; 4]
        );
    }
}
