//! Keeps the executables that `run` builds.
//!
//! An entry is two files. The manifest, named by a hash of the request and the compiler, lists every
//! lookup that the build made, and the hash of the executable, which is that file's name.

use std::ffi::OsStr;
use std::fmt::Debug;
use std::io::ErrorKind;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::{env, fs};

use super::{BLOCK_BYTES, Shelf, hash, hexadecimal, mark_used};
use crate::files::{EXECUTABLE_MODE, Lookups};
use crate::{Input, Options};

/// The place in the cache of one request.
pub(crate) struct Entry {
    shelf: Shelf,
    manifest: PathBuf,
}

impl Entry {
    pub fn for_request(input: &Input, options: &Options) -> Option<Entry> {
        Entry::for_key(&(env::current_dir().ok()?, input, options))
    }

    /// The key holds all that the executable depends on, but for the compiler and the files that it reads.
    pub fn for_key(key: &dyn Debug) -> Option<Entry> {
        let shelf = Shelf::open("tailwater-executables")?;
        Some(Entry { manifest: shelf.path_for(&format!("{key:?}"), "manifest"), shelf })
    }

    /// The executable, if it is whole and every lookup would still give what it gave.
    pub fn load(&self) -> Option<PathBuf> {
        let manifest = self.shelf.read_checked(&self.manifest)?;
        let fields: Vec<&[u8]> = manifest.split(|&byte| byte == 0).collect();
        let (name, lookups) = fields.split_first()?;
        let executable = self.shelf.folder.join(OsStr::from_bytes(name));
        let is_current = hash_file(&executable)?.as_bytes() == *name
            && lookups.chunks_exact(2).all(|lookup| {
                hash_file(OsStr::from_bytes(lookup[0]).as_ref())
                    .is_some_and(|now| now.as_bytes() == lookup[1])
            });
        is_current.then(|| {
            mark_used(&self.manifest);
            mark_used(&executable);
            executable
        })
    }

    /// Returns where the executable now is.
    pub fn store(&self, executable: &[u8], lookups: &Lookups) -> Option<PathBuf> {
        let name = hash(executable);
        let mut manifest = name.clone().into_bytes();
        for lookup in &lookups.all {
            let content = lookup.content.map(hexadecimal).unwrap_or_default();
            for field in [lookup.path.as_os_str().as_bytes(), content.as_bytes()] {
                manifest.push(0);
                manifest.extend(field);
            }
        }
        self.shelf.evict((executable.len() + manifest.len()) as u64 + BLOCK_BYTES);
        let path = self.shelf.folder.join(name);
        self.shelf.write(&path, executable, EXECUTABLE_MODE)?;
        self.shelf.write_checked(&self.manifest, &manifest)?;
        Some(path)
    }
}

/// The hash of a file, or an empty string if there is no such file. One that cannot be read has none. Nor has
/// a pipe: reading it here would take its text from the compiler.
fn hash_file(path: &Path) -> Option<String> {
    match fs::metadata(path) {
        Ok(data) if data.is_file() => Some(hash(&fs::read(path).ok()?)),
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            Some(String::new())
        }
        _ => None,
    }
}
