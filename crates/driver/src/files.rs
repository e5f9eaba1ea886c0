//! Reads source files while recording what was looked at, and writes outputs without losing anything.

use std::collections::HashMap;
use std::fs::{self, File, Permissions};
use std::io::{self, Read, Write};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

use tailwater_expand::Host;
use tailwater_syntax::MAX_SOURCE_BYTES;
use tempfile::TempDir;
use xxhash_rust::xxh3::xxh3_128;

use crate::Error;

pub(crate) const EXECUTABLE_MODE: u32 = 0o777;
pub(crate) const DATA_MODE: u32 = 0o666;

/// Every path that a compilation tried to read.
#[derive(Default)]
pub(crate) struct Lookups {
    pub all: Vec<Lookup>,
    /// What came from pipes. A program that cannot be compiled in stages is read a second time.
    piped: HashMap<PathBuf, Vec<u8>>,
}

pub(crate) struct Lookup {
    pub path: PathBuf,
    /// The hash of what was read. A failed lookup matters too: a file that appears there would be used.
    pub content: Option<u128>,
}

impl Host for Lookups {
    fn read(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        if let Some(bytes) = self.piped.get(path) {
            return Ok(bytes.clone());
        }
        let read = File::open(path).and_then(|file| {
            let (data, mut bytes) = (file.metadata()?, Vec::new());
            // One byte past the limit is enough for the reader to refuse a file, which may have no end.
            let limit = MAX_SOURCE_BYTES as u64 + 1;
            bytes.reserve(data.len().min(limit) as usize);
            file.take(limit).read_to_end(&mut bytes)?;
            if !data.is_file() {
                self.piped.insert(path.into(), bytes.clone());
            }
            Ok(bytes)
        });
        self.all.push(Lookup { path: path.into(), content: read.as_ref().ok().map(|bytes| xxh3_128(bytes)) });
        read
    }
}

impl Lookups {
    fn files_read(&self) -> Vec<&Path> {
        let found = self.all.iter().filter(|lookup| lookup.content.is_some());
        let mut paths: Vec<_> = found.map(|lookup| lookup.path.as_path()).collect();
        paths.sort();
        paths.dedup();
        paths
    }

    /// Fails if `output` is one of the files read, under any name.
    pub fn refuse_overwriting(&self, output: &Path) -> Result<(), Error> {
        self.files_read().into_iter().try_for_each(|input| refuse_same_file(input, output))
    }

    /// A Make rule that `output` depends on every file read.
    pub fn make_rule(&self, output: &Path) -> Vec<u8> {
        let mut rule = escape_for_make(output);
        rule.push(b':');
        for path in self.files_read() {
            rule.push(b' ');
            rule.extend(escape_for_make(path));
        }
        rule.push(b'\n');
        rule
    }
}

pub(crate) fn refuse_same_file(input: &Path, output: &Path) -> Result<(), Error> {
    let identity = |path: &Path| fs::metadata(path).ok().map(|data| (data.dev(), data.ino()));
    if identity(output).is_none_or(|target| identity(input) != Some(target)) {
        return Ok(());
    }
    let (output, input) = (output.display(), input.display());
    Err(Error::Usage(format!("writing {output} would overwrite the input {input}; name another output")))
}

fn escape_for_make(path: &Path) -> Vec<u8> {
    let mut escaped = Vec::new();
    for &byte in path.as_os_str().as_bytes() {
        match byte {
            b' ' | b'#' | b':' => escaped.push(b'\\'),
            b'$' => escaped.push(b'$'),
            _ => {}
        }
        escaped.push(byte);
    }
    escaped
}

/// Replaces `path` in one step, so that it never holds part of `bytes`.
pub(crate) fn write_atomically(path: &Path, bytes: &[u8], mode: u32) -> Result<(), Error> {
    let write = || {
        // A rename would replace a device or a pipe, such as `/dev/null`, and not write to it.
        if fs::metadata(path).is_ok_and(|data| !data.is_file()) {
            return fs::write(path, bytes);
        }
        let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let folder = path.parent().unwrap_or(&path);
        fs::metadata(folder)?;
        let mut file = tempfile::Builder::new()
            .prefix(".tailwater")
            .permissions(Permissions::from_mode(mode))
            .tempfile_in(folder)?;
        file.write_all(bytes)?;
        // The file is closed first, since one that is open for writing cannot be executed.
        Ok(file.into_temp_path().persist(&path)?)
    };
    write().map_err(|error| Error::file("write", path, error))
}

/// A folder that is removed when the value is dropped.
pub(crate) fn scratch_folder() -> Result<TempDir, Error> {
    TempDir::with_prefix("tailwater")
        .map_err(|error| Error::file("make a folder in", &std::env::temp_dir(), error))
}
