//! Keeps the executables that `run` builds.
//!
//! An entry is two files. The manifest, named by a hash of the request and the compiler, lists every
//! lookup that the build made, and the hash of the executable, which is that file's name. Both are
//! written atomically and checked against their hashes when read, so damage or a race is only a miss.
//! No failure here is an error: the program is simply built again.

use std::env;
use std::ffi::OsStr;
use std::fmt::Debug;
use std::fs::{self, File};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{DirBuilderExt, MetadataExt};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use xxhash_rust::xxh3::xxh3_128;

use crate::files::{self, Lookups};
use crate::{Input, Options};

const SIZE_LIMIT: u64 = 256 << 20;
const HASH_DIGITS: usize = 32;

/// The place in the cache of one request.
pub(crate) struct Entry {
    folder: PathBuf,
    manifest: PathBuf,
}

impl Entry {
    pub fn for_request(input: &Input, options: &Options) -> Option<Entry> {
        Entry::for_key(&(env::current_dir().ok()?, input, options))
    }

    /// The key holds all that the executable depends on, but for the compiler and the files that it reads.
    pub fn for_key(key: &dyn Debug) -> Option<Entry> {
        let variable = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
        let root = variable("TAILWATER_CACHE")
            .or_else(|| Some(variable("XDG_CACHE_HOME")?.join("tailwater")))
            .or_else(|| Some(variable("HOME")?.join(".cache/tailwater")))?;
        // Eviction deletes whatever is in this folder, so it is never the one that the user named.
        let folder = std::path::absolute(root).ok()?.join("tailwater-executables");
        let compiler = fs::metadata(env::current_exe().ok()?).ok()?;
        let build = (compiler.ino(), compiler.len(), compiler.ctime(), compiler.ctime_nsec());
        let request = format!("{:?}", (build, key));
        Some(Entry { manifest: folder.join(hash(request.as_bytes()) + ".manifest"), folder })
    }

    /// The executable, if it is whole and every lookup would still give what it gave.
    pub fn load(&self) -> Option<PathBuf> {
        let manifest = fs::read(&self.manifest).ok()?;
        let (checksum, body) = manifest.split_at_checked(HASH_DIGITS)?;
        if checksum != hash(body).as_bytes() {
            return None;
        }
        let fields: Vec<&[u8]> = body.split(|&byte| byte == 0).collect();
        let (name, lookups) = fields.split_first()?;
        let executable = self.folder.join(OsStr::from_bytes(name));
        let is_current = hash_file(&executable)?.as_bytes() == *name
            && lookups.chunks_exact(2).all(|lookup| {
                hash_file(OsStr::from_bytes(lookup[0]).as_ref())
                    .is_some_and(|now| now.as_bytes() == lookup[1])
            });
        is_current.then(|| {
            for used in [&self.manifest, &executable] {
                let _ = File::open(used).and_then(|file| file.set_modified(SystemTime::now()));
            }
            executable
        })
    }

    /// Returns where the executable now is.
    pub fn store(&self, executable: &[u8], lookups: &Lookups) -> Option<PathBuf> {
        fs::DirBuilder::new().recursive(true).mode(0o700).create(&self.folder).ok()?;
        evict(&self.folder, SIZE_LIMIT.checked_sub(executable.len() as u64)?);
        let name = hash(executable);
        let mut body = name.clone().into_bytes();
        for lookup in &lookups.0 {
            let content = lookup.content.map(hexadecimal).unwrap_or_default();
            for field in [lookup.path.as_os_str().as_bytes(), content.as_bytes()] {
                body.push(0);
                body.extend(field);
            }
        }
        let path = self.folder.join(name);
        files::write_atomically(&path, executable, files::EXECUTABLE_MODE).ok()?;
        let manifest = [hash(&body).as_bytes(), &body].concat();
        files::write_atomically(&self.manifest, &manifest, files::DATA_MODE).ok()?;
        Some(path)
    }
}

fn hexadecimal(hash: u128) -> String {
    format!("{hash:0HASH_DIGITS$x}")
}

fn hash(bytes: &[u8]) -> String {
    hexadecimal(xxh3_128(bytes))
}

/// The hash of a file, or an empty string if it cannot be read. A pipe has none: reading it here would
/// take its text from the compiler.
fn hash_file(path: &Path) -> Option<String> {
    if fs::metadata(path).is_ok_and(|data| !data.is_file() && !data.is_dir()) {
        return None;
    }
    Some(fs::read(path).map(|bytes| hash(&bytes)).unwrap_or_default())
}

/// Deletes the files used longest ago until the rest fit in `limit` bytes.
fn evict(folder: &Path, limit: u64) {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut files: Vec<_> = entries
        .filter_map(|entry| {
            let data = entry.metadata().ok()?;
            Some((data.modified().ok()?, data.len(), entry.path()))
        })
        .collect();
    files.sort();
    let mut kept = 0;
    for (_, size, path) in files.into_iter().rev() {
        kept += size;
        if kept > limit {
            let _ = fs::remove_file(path);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn eviction_keeps_the_newest_files_that_fit() {
        let folder = tempfile::tempdir().unwrap();
        for (name, age) in [("old", 30), ("new", 10), ("middle", 20)] {
            let file = File::create(folder.path().join(name)).unwrap();
            file.set_len(100).unwrap();
            file.set_modified(SystemTime::now() - Duration::from_secs(age)).unwrap();
        }
        evict(folder.path(), 250);
        let left = ["old", "middle", "new"].map(|name| folder.path().join(name).exists());
        assert_eq!(left, [false, true, true]);
    }
}
