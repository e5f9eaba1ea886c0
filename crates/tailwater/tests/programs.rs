//! Runs every program under `tests/cases`, `tests/programs` and `examples`.

use std::path::Path;
use std::process::ExitCode;

fn main() -> tailwater_harness::Result<ExitCode> {
    let trials = tailwater_harness::programs::trials(Path::new(env!("CARGO_BIN_EXE_tailwater")))?;
    Ok(libtest_mimic::run(&libtest_mimic::Arguments::from_args(), trials).exit_code())
}
