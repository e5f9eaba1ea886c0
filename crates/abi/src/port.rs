//! The part of a port that generated code uses to move one byte or ASCII character without a call.

use crate::routines::RoutineId;

/// A view of a port's buffer. A transfer at `index` needs no other check while that is below the end
/// for its kind, so the runtime sets an end to zero to have every such transfer come to it.
#[derive(Default)]
#[repr(C)]
pub struct Window {
    pub index: usize,
    pub text_end: usize,
    pub binary_end: usize,
    /// The address of the buffer's first byte.
    pub bytes: usize,
}

/// Where the two windows are, from the address in the word after a port's header.
pub const INPUT_WINDOW: usize = 0;
pub const OUTPUT_WINDOW: usize = 72;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Action {
    /// `(port) -> element`.
    Read,
    /// `(port) -> element`, which stays unread.
    Peek,
    /// `(element, port) -> #t`.
    Write,
}

/// What a routine does when the window allows it. It is otherwise run by [`crate::symbols::SLOW`].
#[derive(Clone, Copy)]
pub struct Transfer {
    pub action: Action,
    /// Whether the element is a character, and not a byte.
    pub is_text: bool,
}

impl Transfer {
    pub fn of_routine(routine: RoutineId) -> Option<Transfer> {
        let (action, is_text) = match routine {
            RoutineId::tw_read_char => (Action::Read, true),
            RoutineId::tw_peek_char => (Action::Peek, true),
            RoutineId::tw_write_char => (Action::Write, true),
            RoutineId::tw_read_u8 => (Action::Read, false),
            RoutineId::tw_peek_u8 => (Action::Peek, false),
            RoutineId::tw_write_u8 => (Action::Write, false),
            _ => return None,
        };
        Some(Transfer { action, is_text })
    }
}
