//! Where an error happened, and the report of one that nothing caught.

use crate::printer::{self, Labels, Sink, Style};
use crate::stack::frames::FrameRecord;
use crate::value::Value;
use crate::{backtrace, exit};

/// An irritant is cut short after about this many bytes, so that a huge one does not bury the message.
const IRRITANT_LIMIT: usize = 1000;
const MESSAGE_LIMIT: usize = 1 << 16;

struct Excerpt {
    bytes: Vec<u8>,
    limit: usize,
}

impl Sink for Excerpt {
    type Error = ();

    fn buffer(&mut self) -> &mut Vec<u8> {
        &mut self.bytes
    }

    fn relieve(&mut self) -> Result<(), ()> {
        if self.bytes.len() <= self.limit { Ok(()) } else { Err(()) }
    }
}

impl Excerpt {
    fn add(&mut self, object: Value, style: Style, room: usize) {
        self.limit = self.bytes.len() + room;
        if printer::print(object, style, Labels::CyclesInExcerpt, self).is_err() {
            self.bytes.extend_from_slice(b"...");
        }
    }
}

/// The message as `display` shows it, then each irritant as `write` does.
pub fn describe(message: Value, mut irritants: Value) -> String {
    let mut excerpt = Excerpt { bytes: Vec::new(), limit: 0 };
    excerpt.add(message, Style::Display, MESSAGE_LIMIT);
    while let Some((irritant, rest)) = irritants.as_pair() {
        if excerpt.bytes.len() > MESSAGE_LIMIT {
            excerpt.bytes.extend_from_slice(b" ...");
            break;
        }
        excerpt.bytes.push(b' ');
        excerpt.add(irritant, Style::Write, IRRITANT_LIMIT);
        irritants = rest;
    }
    String::from_utf8_lossy(&excerpt.bytes).into_owned()
}

/// Scheme calls this as `tw_report_uncaught`, whose assembly adds the last argument.
///
/// # Safety
/// `innermost` must be the record of that call.
pub unsafe extern "C" fn report(
    message: Value,
    irritants: Value,
    position: Value,
    innermost: *mut FrameRecord,
) -> ! {
    // SAFETY: The caller vouches for the record.
    let calls = unsafe { backtrace::describe(position.as_fixnum().map(|index| index as u32), innermost) };
    exit::fatal(format_args!("{}{calls}", describe(message, irritants)))
}
