//! What the loop itself says. It goes to standard error, whatever a form has done to that port.

use crate::text::utf8::to_string;
use crate::value::Value;
use crate::{ports, uncaught};

fn say(text: &str) {
    ports::flush_standard_output();
    ports::write_standard_error(format!("{text}\n").as_bytes());
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_write_note(text: Value) {
    say(&to_string(text));
}

/// Every form here is evaluated, so a message need not say that it comes from `eval`.
#[unsafe(no_mangle)]
pub extern "C" fn tw_report_survived(message: Value, irritants: Value) {
    let text = uncaught::describe(message, irritants);
    say(&format!("error: {}", text.strip_prefix("eval: ").unwrap_or(&text)));
}
