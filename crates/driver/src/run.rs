//! The `run` command: builds a program or finds it in the cache, then runs it.

use std::ffi::OsString;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::ExitStatus;

use crate::cache::Entry;
use crate::compile::Compilation;
use crate::link::Linkage;
use crate::{Error, Input, Options, Timings, files, target};

/// Replaces this process with the program where it can; otherwise returns the program's exit status.
/// The timings are printed before the program starts.
pub fn run(
    input: &Input,
    options: &Options,
    arguments: &[OsString],
    mut timings: Timings,
) -> Result<u8, Error> {
    let launcher = |executable: &Path| {
        let mut command = target::launcher(&options.triple, executable, input.file.as_os_str());
        command.args(arguments);
        command
    };
    // `exec` returns only if it fails, as when the entry was just evicted or its file system forbids
    // execution. The way without the cache then either works or reports the reason.
    let entry = if input.use_cache { Entry::for_request(input, options) } else { None };
    if let Some(cached) = entry.as_ref().and_then(|entry| timings.time("cache", || entry.load())) {
        eprint!("{timings}");
        let _ = launcher(&cached).exec();
    }

    let mut compilation = Compilation::new(input, options);
    let object = compilation.object(&mut timings)?;
    let executable = compilation.executable(&object, Linkage::Dynamic, &mut timings)?;
    eprint!("{timings}");
    if let Some(cached) = entry.and_then(|entry| entry.store(&executable, &compilation.lookups)) {
        let _ = launcher(&cached).exec();
    }

    let folder = files::scratch_folder()?;
    let path = folder.path().join("program");
    files::write_atomically(&path, &executable, files::EXECUTABLE_MODE)?;
    let mut command = launcher(&path);
    let mut child = command.spawn().map_err(|error| Error::launch(&command, error))?;
    if target::is_host(&options.triple) {
        // The kernel holds the file now, and an interrupt would leave the folder behind.
        drop(folder);
    }
    child.wait().map(shell_status).map_err(|error| Error::launch(&command, error))
}

/// The status as a shell reports it.
pub(crate) fn shell_status(status: ExitStatus) -> u8 {
    status.code().unwrap_or_else(|| 128 + status.signal().unwrap_or(0)) as u8
}
