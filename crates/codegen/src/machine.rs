//! Cranelift's settings for each target.

use cranelift_codegen::isa::{self, OwnedTargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use target_lexicon::Architecture;

use crate::Options;

pub fn target_isa(options: &Options) -> Result<OwnedTargetIsa, String> {
    let mut shared = settings::builder();
    let flags = [
        // Our own passes have done the work of Cranelift's optimizer, which would stretch the lives
        // of constants across calls and so make every call save registers.
        ("opt_level", "none"),
        ("enable_pinned_reg", "true"),
        ("preserve_frame_pointers", "true"),
        // A frame of 64 KB or more is touched step by step, so that it cannot pass over the stack's guard.
        ("enable_probestack", "true"),
        ("probestack_strategy", "inline"),
        ("probestack_size_log2", "16"),
        ("unwind_info", if options.debug.is_some() { "true" } else { "false" }),
        ("enable_verifier", if options.verify { "true" } else { "false" }),
    ];
    for (name, value) in flags {
        shared.set(name, value).map_err(|error| error.to_string())?;
    }
    let mut builder = isa::lookup(options.triple.clone()).map_err(|error| error.to_string())?;
    if options.triple.architecture == Architecture::X86_64 {
        // The second level, from 2009, is the first that can round a double.
        builder.enable("x86-64-v2").map_err(|error| error.to_string())?;
    }
    builder.finish(settings::Flags::new(shared)).map_err(|error| error.to_string())
}
