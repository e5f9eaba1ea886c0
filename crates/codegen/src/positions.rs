//! The table of [`Position`]s, from which the runtime makes its reports of errors.

use rustc_hash::FxHashMap;
use tailwater_abi::image::{NO_POSITION, Position};
use tailwater_ir::{InlinedCall, Site, Tables, cps};
use tailwater_syntax::{Sources, Span};

use crate::image::Texts;
use crate::procedures::Procedures;

/// A longer line is generated or minified, and showing it would not help.
const LONGEST_SOURCE_LINE: usize = 240;

pub struct Positions<'a> {
    tables: &'a Tables,
    sources: &'a Sources,
    procedures: Procedures,
    pub entries: Vec<[u32; size_of::<Position>() / 4]>,
    /// By the start of a span and the index of its inlined call.
    indices: FxHashMap<(u32, u32), u32>,
    of_inlined_calls: FxHashMap<InlinedCall, u32>,
}

impl<'a> Positions<'a> {
    pub fn new(program: &'a cps::Program, sources: &'a Sources) -> Positions<'a> {
        let (indices, of_inlined_calls) = Default::default();
        Positions {
            tables: &program.tables,
            sources,
            procedures: Procedures::new(program),
            entries: Vec::new(),
            indices,
            of_inlined_calls,
        }
    }

    /// An index into the table, or [`NO_POSITION`].
    pub fn of_site(&mut self, site: Site, texts: &mut Texts) -> u32 {
        let calls = std::iter::successors(site.inlined_at, |&call| self.tables.inlined_calls[call].1);
        let unplaced: Vec<_> = calls.take_while(|call| !self.of_inlined_calls.contains_key(call)).collect();
        for call in unplaced.into_iter().rev() {
            let (span, outer) = self.tables.inlined_calls[call];
            let index = self.add(span, outer, texts);
            self.of_inlined_calls.insert(call, index);
        }
        self.add(site.span, site.inlined_at, texts)
    }

    fn add(&mut self, span: Span, inlined_at: Option<InlinedCall>, texts: &mut Texts) -> u32 {
        let outer = inlined_at.map_or(NO_POSITION, |call| self.of_inlined_calls[&call]);
        let Some(file) = self.sources.file_of(span).filter(|_| span.is_user()) else { return outer };
        *self.indices.entry((span.start, outer)).or_insert_with(|| {
            let (line, column) = file.line_and_column(file.extent(span).start);
            let starts = file.line_starts();
            let text = file.text()[starts[line - 1]..starts.get(line).copied().unwrap_or(file.text().len())]
                .trim_end();
            let procedure = self.procedures.holding(span).map_or("", |(_, name)| &self.tables.names[name]);
            let [[a, b], [c, d], [e, f]] =
                [file.name(), procedure, if text.len() > LONGEST_SOURCE_LINE { "" } else { text }]
                    .map(|text| texts.add(text));
            self.entries.push([a, b, line as u32, column as u32, c, d, e, f, outer]);
            self.entries.len() as u32 - 1
        })
    }
}
