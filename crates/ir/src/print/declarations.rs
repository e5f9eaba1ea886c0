//! Prints what a complete dump has before its functions: the header, the roots and the tables.

use super::{Printer, reps_attribute, words};
use crate::cps::Body;
use crate::{Rep, Stage};

/// The first word of the text.
pub(crate) const FORMAT: &str = "tailwater-ir";
/// It must grow with any change after which older text would be refused, or would mean something else.
pub(crate) const VERSION: u32 = 1;

const SYMBOLS_PER_LINE: usize = 8;

impl Printer<'_, Body> {
    /// The definitions must have been printed, since they decide which retired functions need declaring.
    pub(super) fn declarations(&mut self, stage: Stage) -> String {
        let (program, tables) = (self.program, &self.program.tables);
        let mut lines = vec![
            format!("({FORMAT} {VERSION} {})", words::word_in(&words::STAGES, stage)),
            format!("(main {})", self.function_name(program.main)),
            format!("(faults {})", program.faults.map(|fault| self.function_name(fault)).join(" ")),
        ];
        let symbols: Vec<String> = tables.symbols.texts().map(words::symbol).collect();
        lines.extend(symbols.chunks(SYMBOLS_PER_LINE).map(|chunk| format!("(symbols {})", chunk.join(" "))));
        for (record, data) in &tables.records {
            let spelling = &self.declared.records[record];
            let fields = spelling.fields.iter().zip(&data.fields);
            let fields = fields.map(|(word, field)| format!(" {word}{}", words::rep_suffix(field.1)));
            lines.push(format!("(record {}{})", spelling.name, fields.collect::<String>()));
        }
        lines.extend(tables.globals.iter().map(|(global, data)| {
            let held = if data.rep == Rep::Word { " word" } else { "" };
            format!("(global {}{held})", self.declared.globals[global])
        }));
        for func in &self.retired {
            let captures = tables.captured_reps.get(func).map(|reps| reps_attribute("#:captures", reps));
            lines.push(format!("(retired {}{})", self.function_names[func], captures.unwrap_or_default()));
        }
        lines.join("\n") + "\n"
    }
}
