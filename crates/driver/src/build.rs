//! The `build` and `dump` commands.

use std::path::{Path, PathBuf};

use crate::compile::Compilation;
use crate::files::{self, DATA_MODE, EXECUTABLE_MODE};
use crate::link::Linkage;
use crate::{DumpFormat, DumpRequest, Error, Input, Options, Stage, Timings, target};

#[derive(Clone, Copy, Debug)]
pub enum Product {
    Executable(Linkage),
    Object,
    Assembly,
}

pub struct BuildRequest {
    pub product: Product,
    /// By default, the source's name with the product's extension, in the current folder.
    pub output: Option<PathBuf>,
    /// Where to write a Make rule that lists the files read.
    pub depfile: Option<PathBuf>,
}

/// Compiles the program and writes the product. After an error, the output is as it was.
pub fn build(
    input: &Input,
    options: &Options,
    request: &BuildRequest,
    timings: &mut Timings,
) -> Result<(), Error> {
    // The product must be the same wherever its sources lie, and from wherever they are named.
    let options = &Options { names_from: input.file.parent().map(Path::to_owned), ..options.clone() };
    let mut compilation = Compilation::new(input, options);
    compilation.warns = true;
    let (bytes, extension, mode) = match request.product {
        Product::Executable(linkage) => {
            // A missing runtime is reported before the work of compiling, not after.
            target::runtime_archive(&options.triple)?;
            let object = compilation.object(timings)?;
            (compilation.executable(&object, linkage, timings)?, "", EXECUTABLE_MODE)
        }
        Product::Object => (compilation.object(timings)?.bytes, "o", DATA_MODE),
        Product::Assembly => {
            let listing = DumpRequest {
                stage: Stage::Asm,
                after: None,
                function: None,
                all: true,
                format: DumpFormat::Text,
            };
            (compilation.dump(&listing, timings)?.into_bytes(), "s", DATA_MODE)
        }
    };
    let default_output = Path::new(input.file.file_name().unwrap_or_default()).with_extension(extension);
    let output = request.output.as_ref().unwrap_or(&default_output);
    compilation.lookups.refuse_overwriting(output)?;
    if let Some(depfile) = &request.depfile {
        compilation.lookups.refuse_overwriting(depfile)?;
        if std::path::absolute(depfile).ok() == std::path::absolute(output).ok() {
            return Err(Error::Usage("`--depfile` names the output; give it a file of its own".into()));
        }
        files::write_atomically(depfile, &compilation.lookups.make_rule(output), DATA_MODE)?;
    }
    files::write_atomically(output, &bytes, mode)
}

/// The program's text at one stage of the pipeline.
pub fn dump(
    input: &Input,
    options: &Options,
    request: &DumpRequest,
    timings: &mut Timings,
) -> Result<String, Error> {
    Compilation::new(input, options).dump(request, timings)
}
