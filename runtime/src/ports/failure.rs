//! Why a port or file routine failed, kept until its Scheme wrapper asks.

use std::io;

use crate::global::Global;
use crate::value::Value;
use crate::{allocate, symbols};

static PENDING: Global<Option<Failure>> = Global::new(None);

/// Boxed, so that a `Result` that may hold one travels in registers.
#[derive(Debug)]
pub struct Failure(Box<Details>);

#[derive(Debug)]
struct Details {
    /// The symbol that `read-error?` and `file-error?` look for.
    kind: Option<&'static str>,
    message: String,
}

impl Failure {
    /// The program asked a port for something that it cannot do.
    #[cold]
    pub fn usage(message: &str) -> Self {
        Self(Box::new(Details { kind: None, message: message.to_owned() }))
    }

    /// The input is malformed.
    #[cold]
    pub fn read(message: String) -> Self {
        Self(Box::new(Details { kind: Some("read"), message }))
    }

    /// The system refused to `verb` the file `name`.
    #[cold]
    pub fn file(verb: &str, name: &str, error: &io::Error) -> Self {
        let reason = error.to_string();
        let reason = reason.split(" (os error").next().unwrap_or_default();
        Self(Box::new(Details { kind: Some("file"), message: format!("cannot {verb} {name}: {reason}") }))
    }

    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// Keeps the failure for the wrapper, and gives the value that tells it so.
    #[cold]
    pub fn record(self) -> Value {
        PENDING.set(Some(self));
        Value::FALSE
    }

    /// What a routine with no result returns.
    #[inline]
    pub fn status(result: Result<(), Failure>) -> Value {
        result.map_or_else(Failure::record, |()| Value::TRUE)
    }
}

fn pending() -> &'static mut Option<Failure> {
    // SAFETY: Each routine below uses the reference once, and calls nothing that records a failure.
    unsafe { PENDING.borrow() }
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_failure_pending() -> Value {
    Value::boolean(pending().is_some())
}

#[unsafe(no_mangle)]
pub extern "C" fn tw_failure_kind() -> Value {
    pending().as_ref().and_then(|failure| failure.0.kind).map_or(Value::FALSE, symbols::intern)
}

/// Takes the pending failure, and gives its message under the name of the procedure `who`.
#[unsafe(no_mangle)]
pub extern "C" fn tw_failure_message(who: Value) -> Value {
    let failure = pending().take();
    let message = failure.as_ref().map_or("failed", Failure::message);
    allocate::string_from_str(&format!("{}: {message}", symbols::name(who)))
}
