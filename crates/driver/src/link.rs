//! Links an object file with the runtime and the C libraries asked for, through the C compiler.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tailwater_abi::memory::{
    DATA_SECTION, DATA_START, LEAD_IN_SECTION, LEAD_IN_START, YOUNG_SECTION, YOUNG_START,
};
use tailwater_expand::Host;
use tailwater_ir::ForeignSymbol;
use tailwater_syntax::Diagnostic;

use crate::compile::{Compilation, Object, wants_colour};
use crate::{Error, Options, Timings, files, target};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Linkage {
    Dynamic,
    Static,
}

/// The C libraries that a program is linked with, beside libc and libm.
#[derive(Clone, Debug, Default)]
pub struct CLibraries {
    /// As the linker's `-l` takes them.
    pub names: Vec<String>,
    /// The linker searches these first, and so does the executable.
    pub folders: Vec<PathBuf>,
}

impl CLibraries {
    /// The files in [`Self::folders`] that the linker may choose from.
    fn candidates(&self) -> impl Iterator<Item = PathBuf> {
        let files = self.names.iter().flat_map(|name| match name.strip_prefix(':') {
            Some(file) => vec![file.to_owned()],
            None => vec![format!("lib{name}.so"), format!("lib{name}.a")],
        });
        files.flat_map(|file| self.folders.iter().map(move |folder| folder.join(&file)))
    }
}

impl Compilation<'_> {
    /// Returns the executable's bytes.
    pub fn executable(
        &mut self,
        object: &Object,
        linkage: Linkage,
        timings: &mut Timings,
    ) -> Result<Vec<u8>, Error> {
        // The cache and `--depfile` must know of the libraries, which may change as a source does.
        for path in self.options.c_libraries.candidates() {
            let _ = self.lookups.read(&path);
        }
        timings.time("link", || link(&object.bytes, self.options, linkage)).map_err(|error| {
            let Error::Environment(log) = &error else { return error };
            let mut diagnostics = missing_libraries(log, linkage);
            diagnostics.extend(missing_symbols(log, &object.foreign_symbols));
            if diagnostics.is_empty() {
                return error;
            }
            Error::Program(tailwater_syntax::render(&diagnostics, &self.sources, wants_colour()))
        })
    }
}

pub(crate) fn link(object: &[u8], options: &Options, linkage: Linkage) -> Result<Vec<u8>, Error> {
    // The names are fixed and relative, so that no trace of the folder reaches the executable.
    let folder = files::scratch_folder()?;
    for (name, bytes) in [("program.o", object), ("runtime.a", target::runtime_archive(&options.triple)?)] {
        let path = folder.path().join(name);
        fs::write(&path, bytes).map_err(|error| Error::file("write", &path, error))?;
    }
    let mut command = Command::new(target::c_compiler(&options.triple));
    command
        .current_dir(folder.path())
        // The log is searched for English phrases.
        .env("LC_ALL", "C")
        .args(["-o", "program", "program.o", "runtime.a", "-no-pie", "-fno-use-linker-plugin"])
        // Whatever the system's default is: gold, for one, crashes on the sections at fixed addresses.
        .arg("-fuse-ld=bfd")
        .arg(match linkage {
            // Rust's standard library names the unwinder, which would otherwise be a shared library.
            Linkage::Dynamic => "-static-libgcc",
            Linkage::Static => "-static",
        })
        .arg("-Wl,--gc-sections,--as-needed,-z,noexecstack")
        .args((!options.debug).then_some("-Wl,--strip-debug"))
        // Code reaches this section by absolute addresses alone, which the linker does not count as uses.
        .arg(format!("-Wl,--undefined={}", tailwater_abi::symbols::DATA))
        .arg(format!("-Wl,--section-start={LEAD_IN_SECTION}={LEAD_IN_START:#x}"))
        .arg(format!("-Wl,--section-start={YOUNG_SECTION}={YOUNG_START:#x}"))
        .arg(format!("-Wl,--section-start={DATA_SECTION}={DATA_START:#x}"));
    for folder in &options.c_libraries.folders {
        command.args(search_arguments(folder, linkage)?);
    }
    command.args(options.c_libraries.names.iter().map(|name| format!("-l{name}")));
    command.args(["-lm", "-lpthread", "-ldl"]);
    let output = command.output().map_err(|error| Error::launch(&command, error))?;
    if !output.status.success() {
        let log = String::from_utf8_lossy(&output.stderr);
        let linker = command.get_program().display();
        return Err(Error::Environment(format!(
            "`{linker}` could not link the program:\n{}",
            log.trim_end()
        )));
    }
    let executable = folder.path().join("program");
    fs::read(&executable).map_err(|error| Error::file("read", &executable, error))
}

/// The path is made absolute, since neither the linker nor the executable runs in the current folder.
fn search_arguments(folder: &Path, linkage: Linkage) -> Result<Vec<OsString>, Error> {
    let folder: OsString =
        std::path::absolute(folder).map_err(|error| Error::file("find", folder, error))?.into();
    let mut arguments = vec!["-L".into(), folder.clone()];
    if linkage == Linkage::Dynamic {
        // With the older kind of path, a library in the folder also finds those that it needs there.
        arguments.extend(["-Wl,--disable-new-dtags,-rpath".into(), "-Xlinker".into(), folder]);
    }
    Ok(arguments)
}

fn missing_libraries(log: &str, linkage: Linkage) -> Vec<Diagnostic> {
    let named = log.lines().filter_map(|line| Some(line.split_once("cannot find -l")?.1));
    let report = |rest: &str| {
        let name = rest.split_once(": ").map_or(rest, |(name, _reason)| name);
        let sought = match (name.strip_prefix(':'), linkage) {
            (Some(file), _) => file.to_owned(),
            (None, Linkage::Dynamic) => format!("lib{name}.so or lib{name}.a"),
            (None, Linkage::Static) => format!("lib{name}.a"),
        };
        Diagnostic::error("missing-c-library", format!("cannot find the C library of `-l {name}`"))
            .note(format!("the linker found no {sought} for this target"))
            .help("install the library's development package, or name its folder with `-L DIR`")
    };
    named.map(report).collect()
}

fn missing_symbols(log: &str, symbols: &[ForeignSymbol]) -> Vec<Diagnostic> {
    let mut missing: Vec<_> = symbols
        .iter()
        .filter(|symbol| log.contains(&format!("undefined reference to `{}'", symbol.name)))
        .collect();
    missing.sort_by_key(|symbol| symbol.span);
    missing.dedup();
    let report = |symbol: &ForeignSymbol| {
        Diagnostic::error("missing-c-symbol", format!("no C library defines `{}`", symbol.name))
            .primary(symbol.span, "")
            .help("name its library with `-l LIB`; only libc and libm are linked without that")
    };
    missing.into_iter().map(report).collect()
}
