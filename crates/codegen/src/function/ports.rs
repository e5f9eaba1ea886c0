//! Reads and writes one byte or ASCII character in a port's buffer, so that such loops make no call.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};
use tailwater_abi::port::{Action, INPUT_WINDOW, OUTPUT_WINDOW, Transfer, Window};
use tailwater_abi::value::{self, OBJECT_TAG, PAYLOAD_SHIFT, TAG_BITS};
use tailwater_ir::{Op, RoutineId, Site, Tables};

use super::{Builder, MEMORY, WORD, offset};

/// The transfer that the operation is, with the routine for the cases that are not done in line.
pub fn transfer_of(op: Op, tables: &Tables) -> Option<(Transfer, RoutineId)> {
    let Op::Runtime(routine) = op else { return None };
    let id = tables.routines[routine].id?;
    Some((Transfer::of_routine(id)?, id))
}

impl Builder<'_, '_, '_> {
    pub(super) fn transfer(
        &mut self,
        transfer: Transfer,
        routine: RoutineId,
        values: &[Value],
        site: Site,
    ) -> Value {
        let Transfer { action, is_text } = transfer;
        let (done, slow) = (self.block(), self.cold_block());
        let junction = self.junction(done, 1);
        let port = values[values.len() - 1];
        let window = if action == Action::Write { OUTPUT_WINDOW } else { INPUT_WINDOW };
        let field = |offset: usize| (window + offset) as i32;
        let end_field = if is_text { offset_of!(Window, text_end) } else { offset_of!(Window, binary_end) };
        let shift = i64::from(if is_text { PAYLOAD_SHIFT } else { TAG_BITS });

        let state = self.clif.ins().load(WORD, MEMORY, port, offset(OBJECT_TAG, 1));
        let index = self.clif.ins().load(WORD, MEMORY, state, field(offset_of!(Window, index)));
        let end = self.clif.ins().load(WORD, MEMORY, state, field(end_field));
        let is_open = self.clif.ins().icmp(IntCC::UnsignedLessThan, index, end);
        self.continue_if(is_open, slow);
        let bytes = self.clif.ins().load(WORD, MEMORY, state, field(offset_of!(Window, bytes)));
        let address = self.clif.ins().iadd(bytes, index);
        let code = match action {
            Action::Write => self.clif.ins().ushr_imm_u(values[0], shift),
            _ => self.clif.ins().uload8(WORD, MEMORY, address, 0),
        };
        if is_text {
            let is_ascii = self.compare_with(IntCC::UnsignedLessThan, code, 0x80);
            self.continue_if(is_ascii, slow);
        }
        let result = if action == Action::Write {
            self.clif.ins().istore8(MEMORY, code, address, 0);
            self.word(value::TRUE)
        } else {
            let payload = self.clif.ins().ishl_imm_u(code, shift);
            self.clif.ins().iadd_imm_s(payload, if is_text { value::CHAR_BYTE as i64 } else { 0 })
        };
        if action != Action::Peek {
            let next = self.clif.ins().iadd_imm_s(index, 1);
            self.clif.ins().store(MEMORY, next, state, field(offset_of!(Window, index)));
        }
        self.jump_to_junction(&junction, Some(result));

        self.switch_to(slow);
        let result = self.call_slow(routine, [values[0], port], site);
        self.jump_to_junction(&junction, Some(result));
        self.enter_junction(&junction).expect("it has a result")
    }
}
