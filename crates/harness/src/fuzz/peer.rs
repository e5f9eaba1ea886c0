//! Runs a batch under Chez Scheme, which shares no code with us and so can find what is wrong at
//! every level. `peer.ss` makes our choice wherever the report leaves one.

use tempfile::TempDir;

use super::Run;
use crate::process::{self, Outcome};
use crate::{Result, chez, files};

/// The report fixes neither which faults are errors, nor how complex arithmetic rounds.
pub const OPEN_FEATURES: [&str; 6] = ["faults", "proofs", "contexts", "words", "counted", "complex"];
const DRIVER: &str = include_str!("peer.ss");
/// The line that the driver prints after each program, before its status.
const END: &str = "#end ";

/// A folder with the compiled R7RS library and driver.
pub struct Peer(TempDir);

impl Peer {
    pub fn new() -> Result<Peer> {
        let folder = files::scratch_folder()?;
        chez::install_library(folder.path())?;
        files::write(&folder.path().join("peer.ss"), DRIVER)?;
        process::run(&mut chez::compiling("(compile-file \"peer.ss\")", folder.path(), 2)?, None)?
            .expect_status(0)?;
        Ok(Peer(folder))
    }

    /// What each of these runs, all first turns, prints, and its status.
    pub fn run(&self, text: &str, runs: &[Run]) -> Result<Vec<Outcome>> {
        let folder = files::scratch_folder()?;
        let source = folder.path().join("batch.scm");
        files::write(&source, text)?;
        let mut command = process::confined(chez::COMMAND);
        command.args(["--script", "peer.so"]).args(runs.iter().map(|run| run.program.to_string()));
        let all = process::run(command.current_dir(self.0.path()), Some(&source))?;
        all.expect_status(0).map_err(|failure| format!("Chez failed: {failure}"))?;
        let mut outcomes = vec![Outcome::default()];
        for line in all.stdout_text().split_inclusive('\n') {
            let current = outcomes.last_mut().expect("there is always one");
            match line.strip_prefix(END) {
                Some(status) => {
                    current.status = status.trim().parse().expect("the driver prints a number");
                    outcomes.push(Outcome::default());
                }
                None => current.stdout.extend(line.as_bytes()),
            }
        }
        outcomes.pop();
        if outcomes.len() != runs.len() {
            return Err(format!(
                "Chez stopped after {} of {} programs: {}",
                outcomes.len(),
                runs.len(),
                all.stderr
            ));
        }
        Ok(outcomes)
    }
}

/// Checks that the two agree, but for the spelling of flonums, of cycles and of objects with no written form.
pub fn compare(ours: &Outcome, theirs: &Outcome) -> Result<()> {
    let ours = Outcome { stdout: normalize(&ours.stdout_text()), status: ours.status, ..Outcome::default() };
    ours.expect(theirs.status, &normalize(&theirs.stdout_text()))
}

fn normalize(text: &str) -> Vec<u8> {
    let lines = text.split_inclusive('\n').map(|line| if line.contains("#0=") { "#0=\n" } else { line });
    lines.flat_map(normalize_words).collect()
}

fn normalize_words(mut text: &str) -> Vec<u8> {
    let mut normal = String::new();
    while !text.is_empty() {
        let is_opaque = text.starts_with("#<");
        let end = if is_opaque { text.find('>') } else { text.find([' ', '(', ')', '\n', '"']) };
        let word;
        (word, text) = text.split_at(end.map_or(text.len(), |end| (end + usize::from(is_opaque)).max(1)));
        // Chez adds the precision to a subnormal number, as in `5e-324|1`.
        let numeral = word.split('|').next().filter(|_| word.contains(['.', 'e']));
        match numeral.and_then(|numeral| numeral.parse::<f64>().ok()) {
            Some(flonum) => normal += &format!("{flonum:?}"),
            None => normal += if is_opaque { "#<>" } else { word },
        }
    }
    normal.into_bytes()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_spelling_is_ignored() {
        assert_eq!(
            normalize("(1e21 #<procedure f> 5e-324|1)\n"),
            normalize("(1.0e21 #<procedure> 5.0e-324)\n")
        );
        assert_eq!(normalize("1\n(2 . #0=(3 . #0#))\n4\n"), normalize("1\n#0=\n4\n"));
        assert_ne!(normalize("1"), normalize("1.0"));
        assert_ne!(normalize("0.0"), normalize("-0.0"));
    }
}
