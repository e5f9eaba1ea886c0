//! Tests of the flow analysis, on programs in source form.

mod agreement;
mod facts;
mod scale;

use std::io;
use std::path::Path;

use tailwater_expand::Host;
use tailwater_ir::anf;
use tailwater_syntax::Sources;

struct OneFile<'a>(&'a str);

impl Host for OneFile<'_> {
    fn read(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        if path == Path::new("test.scm") { Ok(self.0.into()) } else { Err(io::ErrorKind::NotFound.into()) }
    }
}

fn lower(source: &str) -> anf::Program {
    let mut sources = Sources::new();
    match tailwater_expand::expand(
        Path::new("test.scm"),
        &mut sources,
        &mut OneFile(source),
        &Default::default(),
    ) {
        Ok(core) => tailwater_ir::lower(&core),
        Err(errors) => panic!("{}", tailwater_syntax::render(&errors, &sources, false)),
    }
}
