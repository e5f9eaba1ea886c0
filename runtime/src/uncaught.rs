//! Where an error happened, and the report of one that nothing caught.

use std::fmt::Write;

use crate::printer::{self, Labels, Sink, Style};
use crate::value::Value;
use crate::{exit, position};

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

#[unsafe(no_mangle)]
pub extern "C" fn tw_report_uncaught(message: Value, irritants: Value, position: Value) -> ! {
    let mut report = describe(message, irritants);
    if let Some(place) = position.as_fixnum().and_then(|index| position::position(index as u32)) {
        write!(report, "\n  at {}:{}:{}", place.file, place.line, place.column).expect("a string has room");
    }
    exit::fatal(format_args!("{report}"))
}
