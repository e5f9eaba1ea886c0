//! The cache: the executables that `run` builds, and the summaries of libraries.
//!
//! Every file is written atomically and checked against a hash when read, so damage or a race is only a
//! miss. No failure here is an error: the work is simply done again.

mod executables;
mod summaries;

use std::env;
use std::fs::{self, File};
use std::os::unix::fs::{DirBuilderExt, MetadataExt};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use xxhash_rust::xxh3::xxh3_128;

pub(crate) use executables::Entry;
pub(crate) use summaries::Summaries;

use crate::files;

const DEFAULT_MEGABYTES: u64 = 512;
/// What even an empty file takes of the disk.
const BLOCK_BYTES: u64 = 4096;
const HASH_DIGITS: usize = 32;

/// One of the cache's two folders.
struct Shelf {
    folder: PathBuf,
    /// Tells this build of the compiler from others.
    compiler: String,
    limit: u64,
}

impl Shelf {
    fn open(name: &str) -> Option<Shelf> {
        let variable = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
        let root = variable("TAILWATER_CACHE")
            .or_else(|| Some(variable("XDG_CACHE_HOME")?.join("tailwater")))
            .or_else(|| Some(variable("HOME")?.join(".cache/tailwater")))?;
        let megabytes = env::var("TAILWATER_CACHE_MB").ok().and_then(|text| text.parse().ok());
        let compiler = fs::metadata(env::current_exe().ok()?).ok()?;
        Some(Shelf {
            // Eviction deletes whatever is in this folder, so it is never the one that the user named.
            folder: std::path::absolute(root).ok()?.join(name),
            compiler: format!(
                "{:?}",
                (compiler.ino(), compiler.len(), compiler.ctime(), compiler.ctime_nsec())
            ),
            limit: megabytes.unwrap_or(DEFAULT_MEGABYTES).saturating_mul(1 << 20) / 2,
        })
    }

    fn path_for(&self, key: &str, extension: &str) -> PathBuf {
        self.folder.join(hash(format!("{} {key}", self.compiler).as_bytes())).with_extension(extension)
    }

    fn write(&self, path: &Path, bytes: &[u8], mode: u32) -> Option<()> {
        if bytes.len() as u64 > self.limit {
            return None;
        }
        fs::DirBuilder::new().recursive(true).mode(0o700).create(&self.folder).ok()?;
        files::write_atomically(path, bytes, mode).ok()
    }

    fn write_checked(&self, path: &Path, body: &[u8]) -> Option<()> {
        self.write(path, &[body, checksum(path, body).as_bytes()].concat(), files::DATA_MODE)
    }

    /// What [`Shelf::write_checked`] wrote under this name, if it is whole.
    fn read_checked(&self, path: &Path) -> Option<Vec<u8>> {
        let mut body = fs::read(path).ok()?;
        let stored = body.split_off(body.len().checked_sub(HASH_DIGITS)?);
        (stored == checksum(path, &body).as_bytes()).then_some(body)
    }

    /// Deletes the files used longest ago, until the rest leave room for `more` bytes.
    fn evict(&self, more: u64) {
        let entries = fs::read_dir(&self.folder).into_iter().flatten().flatten();
        let mut files: Vec<_> = entries
            .filter_map(|entry| {
                let data = entry.metadata().ok()?;
                Some((data.modified().ok()?, data.len().max(BLOCK_BYTES), entry.path()))
            })
            .collect();
        files.sort();
        let mut kept = more;
        for (_, size, path) in files.into_iter().rev() {
            kept += size;
            if kept > self.limit {
                let _ = fs::remove_file(path);
            }
        }
    }
}

fn mark_used(path: &Path) {
    let _ = File::open(path).and_then(|file| file.set_modified(SystemTime::now()));
}

fn checksum(path: &Path, body: &[u8]) -> String {
    hexadecimal(xxh3_128(body) ^ xxh3_128(path.file_name().unwrap_or_default().as_encoded_bytes()))
}

fn hexadecimal(hash: u128) -> String {
    format!("{hash:0HASH_DIGITS$x}")
}

fn hash(bytes: &[u8]) -> String {
    hexadecimal(xxh3_128(bytes))
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn eviction_keeps_the_files_used_last_that_fit() {
        let folder = tempfile::tempdir().unwrap();
        let files = [("used", 40), ("old", 30), ("middle", 20), ("new", 10)];
        for (name, age) in files {
            let file = File::create(folder.path().join(name)).unwrap();
            file.set_len(10_000).unwrap();
            file.set_modified(SystemTime::now() - Duration::from_secs(age)).unwrap();
        }
        mark_used(&folder.path().join("used"));
        Shelf { folder: folder.path().into(), compiler: String::new(), limit: 35_000 }.evict(10_000);
        assert_eq!(files.map(|(name, _)| folder.path().join(name).exists()), [true, false, false, true]);
    }
}
