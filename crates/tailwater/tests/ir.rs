//! Runs the tests of IR text: the files under `tests/ir`, and dumps read back, whole and damaged.

use std::path::Path;
use std::process::ExitCode;

fn main() -> tailwater_harness::Result<ExitCode> {
    let trials = tailwater_harness::ir::trials(Path::new(env!("CARGO_BIN_EXE_tailwater")))?;
    Ok(libtest_mimic::run(&libtest_mimic::Arguments::from_args(), trials).exit_code())
}
