//! The process's entry point.

use std::ffi::{c_char, c_int};

use crate::settings::Settings;
use crate::{assembly, exit, heap, image, stack};

#[unsafe(no_mangle)]
unsafe extern "C" fn main(count: c_int, arguments: *const *const c_char) -> c_int {
    // SAFETY: The C library passes this many arguments.
    unsafe { image::set_command_line(std::slice::from_raw_parts(arguments, count as usize)) };
    let settings = Settings::from_environment();
    heap::initialize(&settings);
    crate::malloc::set_limit(settings.heap_limit);
    let top = stack::initialize(settings.stack_limit);
    crate::foreign::initialize();
    std::panic::set_hook(Box::new(|panic| {
        exit::fatal(format_args!("a bug in Tailwater's runtime: {panic}"))
    }));
    // SAFETY: The heap and the stack are ready, and this is the program's top level.
    unsafe { assembly::tw_enter(image::program().entry, top) }
}
