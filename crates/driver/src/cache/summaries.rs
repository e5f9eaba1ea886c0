//! Keeps the summaries of the user's libraries, a file to each. The expander decides whether one still holds.

use std::path::PathBuf;

use tailwater_summary::Store;

use super::{Shelf, hexadecimal, mark_used};

pub(crate) struct Summaries {
    shelf: Shelf,
    has_grown: bool,
}

impl Summaries {
    pub fn open() -> Option<Summaries> {
        Some(Summaries { shelf: Shelf::open("tailwater-summaries")?, has_grown: false })
    }

    fn path(&self, key: u128) -> PathBuf {
        self.shelf.path_for(&hexadecimal(key), "summary")
    }
}

impl Store for Summaries {
    fn load(&mut self, key: u128) -> Option<Vec<u8>> {
        let path = self.path(key);
        self.shelf.read_checked(&path).inspect(|_| mark_used(&path))
    }

    fn save(&mut self, key: u128, bytes: &[u8]) {
        self.has_grown = true;
        self.shelf.write_checked(&self.path(key), bytes);
    }
}

/// The folder is brought back within its limit once, when all is saved.
impl Drop for Summaries {
    fn drop(&mut self) {
        if self.has_grown {
            self.shelf.evict(0);
        }
    }
}
