//! The `repl` command: compiles the loop in `(tailwater repl)` once, and runs it behind a line editor.

use std::io::{self, BufRead, BufReader, IsTerminal, PipeReader, PipeWriter, Write};
use std::os::fd::{AsFd, AsRawFd};
use std::path::{Path, PathBuf};
use std::process::Child;
use std::sync::Arc;
use std::{env, fs};

use rustix::io::{FdFlags, fcntl_setfd};
use tailwater_editor::Editor;

use crate::cache::Entry;
use crate::compile::Compilation;
use crate::files::{self, Lookups};
use crate::link::Linkage;
use crate::run::shell_status;
use crate::{Error, Input, Options, Timings, target};

/// A runaway recursion is then stopped in about a second, and not when it has taken the machine's memory.
const DEFAULT_STACK_LIMIT: &str = "1G";

/// The input's file is loaded first, unless its path is empty. Returns the session's exit status.
pub fn repl(input: &Input, options: &Options, timings: Timings) -> Result<u8, Error> {
    if !target::is_host(&options.triple) {
        return Err(Error::Usage("`repl` runs only on the machine's own target".into()));
    }
    let failed = |error| Error::Environment(format!("the session cannot go on: {error}"));
    let mut evaluator = if io::stdin().is_terminal() {
        let version = env!("CARGO_PKG_VERSION");
        writeln!(io::stdout(), "Tailwater {version}. Tab completes, Ctrl-C interrupts, Ctrl-D leaves.")
            .map_err(failed)?;
        let ((their_entries, entries), (names, their_names)) =
            (io::pipe().map_err(failed)?, io::pipe().map_err(failed)?);
        let paths =
            [inheritable(&their_entries).map_err(failed)?, inheritable(&their_names).map_err(failed)?];
        let evaluator = start(input, options, &paths, timings)?;
        drop((their_entries, their_names));
        edit(entries, names).map_err(failed)?;
        evaluator
    } else {
        start(input, options, &Default::default(), timings)?
    };
    evaluator.wait().map(shell_status).map_err(failed)
}

/// The path by which a child can open the pipe.
fn inheritable(pipe: &impl AsFd) -> io::Result<String> {
    fcntl_setfd(pipe, FdFlags::empty())?;
    Ok(format!("/proc/self/fd/{}", pipe.as_fd().as_raw_fd()))
}

fn start(
    input: &Input,
    options: &Options,
    pipes: &[String; 2],
    mut timings: Timings,
) -> Result<Child, Error> {
    let spawn = |executable: &Path| {
        let mut command = target::launcher(&options.triple, executable, "repl".as_ref());
        command.args(pipes).arg(&input.file).args(input.file.parent()).args(&input.library_folders);
        if env::var_os("TAILWATER_STACK_LIMIT").is_none() {
            command.env("TAILWATER_STACK_LIMIT", DEFAULT_STACK_LIMIT);
        }
        command.spawn().map_err(|error| Error::launch(&command, error))
    };
    // The loop reads no file of the user's until it runs, so one executable serves every folder.
    let entry = input.use_cache.then(|| Entry::for_key(&("repl", &input.features, options))).flatten();
    if let Some(child) = entry.as_ref().and_then(|entry| spawn(&entry.load()?).ok()) {
        return Ok(child);
    }
    let folder = files::scratch_folder()?;
    let (file, path) = (folder.path().join("repl.scm"), folder.path().join("repl"));
    files::write_atomically(&file, program_text().as_bytes(), files::DATA_MODE)?;
    let input = Input { file, library_folders: Vec::new(), ..input.clone() };
    let mut compilation = Compilation::new(&input, options);
    let object = compilation.object(&mut timings)?;
    let executable = compilation.executable(&object, Linkage::Dynamic, &mut timings)?;
    eprint!("{timings}");
    entry.and_then(|entry| entry.store(&executable, &Lookups::default()));
    files::write_atomically(&path, &executable, files::EXECUTABLE_MODE)?;
    spawn(&path)
}

/// Evaluated code can import only the standard libraries that the program does, so it names them all.
fn program_text() -> String {
    let names = tailwater_expand::STANDARD_FILES.iter().filter_map(|(path, _)| path.strip_suffix(".sld"));
    let public = names.filter(|name| !name.starts_with("tailwater/"));
    let imports: String = public.map(|name| format!(" (only ({}))", name.replace('/', " "))).collect();
    format!("(import (tailwater repl) (only (tailwater ffi)){imports})\n(run-repl)\n")
}

/// Passes entries on until either the input or the evaluator ends. `(tailwater repl)` gives the protocol.
fn edit(mut entries: PipeWriter, names: PipeReader) -> io::Result<()> {
    // The terminal sends Ctrl-C to both processes, and it is meant for the other.
    signal_hook::flag::register(signal_hook::consts::SIGINT, Arc::default())?;
    let (mut editor, mut lines) = (Editor::new(history_file())?, BufReader::new(names).lines());
    let mut names = Vec::new();
    while let Some(line) = lines.next().transpose()? {
        if !line.is_empty() {
            names.push(line);
        } else if let Some(entry) = editor.read(std::mem::take(&mut names))? {
            entries.write_all(format!("{}\n{entry}", entry.len()).as_bytes())?;
        } else {
            break;
        }
    }
    Ok(())
}

fn history_file() -> Option<PathBuf> {
    let variable = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let state = variable("XDG_STATE_HOME").or_else(|| Some(variable("HOME")?.join(".local/state")))?;
    fs::create_dir_all(state.join("tailwater")).ok()?;
    Some(state.join("tailwater/history"))
}
