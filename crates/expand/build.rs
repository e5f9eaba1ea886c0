//! Embeds the standard library: writes a table of every file under `runtime/lib`.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let folder = |name| PathBuf::from(env::var_os(name).expect("cargo sets this variable"));
    let root = folder("CARGO_MANIFEST_DIR").join("../../runtime/lib");
    println!("cargo::rerun-if-changed=build.rs");
    let mut files = Vec::new();
    if env::var_os("CARGO_FEATURE_STANDARD_LIBRARY").is_some() {
        println!("cargo::rerun-if-changed=../../runtime/lib");
        collect(&root, &mut files)?;
        files.sort();
    }
    let mut table = String::from("&[\n");
    for file in files {
        let name = file.strip_prefix(&root).expect("the file was found under the root");
        writeln!(table, "({name:?}, include_bytes!({file:?})),").expect("a string takes every write");
    }
    fs::write(folder("OUT_DIR").join("standard_files.rs"), table + "]")
}

fn collect(folder: &Path, files: &mut Vec<PathBuf>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            collect(&path, files)?;
        } else if path.extension().is_some_and(|extension| extension == "sld" || extension == "scm") {
            files.push(path);
        }
    }
    Ok(())
}
