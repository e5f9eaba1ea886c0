//! Links an object file with the runtime, through the C compiler.

use std::fs;
use std::process::Command;

use tailwater_abi::memory::{DATA_SECTION, DATA_START, YOUNG_SECTION, YOUNG_START};
use target_lexicon::Triple;

use crate::{Error, files, target};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Linkage {
    Dynamic,
    Static,
}

/// Returns the executable's bytes.
pub(crate) fn link(object: &[u8], triple: &Triple, linkage: Linkage) -> Result<Vec<u8>, Error> {
    // The names are fixed and relative, so that no trace of the folder reaches the executable.
    let folder = files::scratch_folder()?;
    for (name, bytes) in [("program.o", object), ("runtime.a", target::runtime_archive(triple)?)] {
        let path = folder.path().join(name);
        fs::write(&path, bytes).map_err(|error| Error::file("write", &path, error))?;
    }
    let mut command = Command::new(target::c_compiler(triple));
    command
        .current_dir(folder.path())
        .args(["-o", "program", "program.o", "runtime.a", "-no-pie", "-fno-use-linker-plugin"])
        // Whatever the system's default is: gold, for one, crashes on the two sections at fixed addresses.
        .arg("-fuse-ld=bfd")
        .arg(match linkage {
            // Rust's standard library names the unwinder, which would otherwise be a shared library.
            Linkage::Dynamic => "-static-libgcc",
            Linkage::Static => "-static",
        })
        .arg("-Wl,--gc-sections,--strip-debug,--as-needed,-z,noexecstack")
        // Code reaches this section by absolute addresses alone, which the linker does not count as uses.
        .arg(format!("-Wl,--undefined={}", tailwater_abi::symbols::DATA))
        .arg(format!("-Wl,--section-start={YOUNG_SECTION}={YOUNG_START:#x}"))
        .arg(format!("-Wl,--section-start={DATA_SECTION}={DATA_START:#x}"))
        .args(["-lm", "-lpthread", "-ldl"]);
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
