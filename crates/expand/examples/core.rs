//! Prints the Core of a program, or with no argument checks the whole standard library, without
//! building the rest of the compiler: `cargo run --release -p tailwater-expand --example core [FILE]`.

use std::path::Path;
use std::process::ExitCode;

use tailwater_expand::{Host, Options, expand, expand_standard_library};
use tailwater_syntax::{Sources, render};

struct Disk;

impl Host for Disk {
    fn read(&mut self, path: &Path) -> std::io::Result<Vec<u8>> {
        std::fs::read(path)
    }
}

fn main() -> ExitCode {
    let mut sources = Sources::new();
    let result = match std::env::args_os().nth(1) {
        Some(path) => expand(Path::new(&path), &mut sources, &mut Disk, &Options::default()),
        None => expand_standard_library(&mut sources, &mut Disk),
    };
    let text = result.map_err(|diagnostics| render(&diagnostics, &sources, false)).map(|program| {
        (tailwater_core::verify(&program).map(|()| tailwater_core::print(&program, false, None)), program)
    });
    match text {
        Ok((Ok(text), program)) => {
            print!("{text}");
            // The deepest programs need more stack to drop than the main thread has.
            std::mem::forget(program);
            ExitCode::SUCCESS
        }
        Ok((Err(message), _)) | Err(message) => {
            eprintln!("{message}");
            ExitCode::FAILURE
        }
    }
}
