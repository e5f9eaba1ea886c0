//! Expands programs whose files are in memory.

use std::io;
use std::path::Path;

use tailwater_expand::{Host, Options, STACK_BYTES, expand};
use tailwater_syntax::{Sources, render};

pub struct Memory<'a>(pub &'a [(&'a str, &'a [u8])]);

impl Host for Memory<'_> {
    fn read(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        let file = self.0.iter().find(|(name, _)| Path::new(name) == path);
        file.map(|(_, bytes)| bytes.to_vec()).ok_or_else(|| io::ErrorKind::NotFound.into())
    }
}

/// The verified Core of the first file, or the diagnostics. The folder `lib` is on the search path.
pub fn expand_files(files: &[(&str, &[u8])]) -> Result<String, String> {
    stacker::grow(STACK_BYTES, || {
        let mut sources = Sources::new();
        let options = Options { search_path: vec!["lib".into()], features: vec!["extra".to_owned()] };
        let program = expand(Path::new(files[0].0), &mut sources, &mut Memory(files), &options)
            .map_err(|diagnostics| render(&diagnostics, &sources, false))?;
        assert_eq!(tailwater_core::verify(&program), Ok(()));
        Ok(tailwater_core::print(&program, false, None))
    })
}

pub fn expand_text(text: impl AsRef<[u8]>) -> Result<String, String> {
    expand_files(&[("main.scm", text.as_ref())])
}
