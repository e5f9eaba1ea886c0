//! The table of [`Position`]s, from which the runtime makes its reports of errors.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;
use tailwater_abi::image::{NO_POSITION, Position};
use tailwater_ir::{InlinedCall, Name, Site, Tables, cps};
use tailwater_syntax::{Sources, Span};

use crate::image::Texts;

/// A longer line is generated or minified, and showing it would not help.
const LONGEST_SOURCE_LINE: usize = 240;

pub struct Positions<'a> {
    tables: &'a Tables,
    sources: &'a Sources,
    /// The user's named procedures, in the order in which they start.
    procedures: Vec<Procedure>,
    pub entries: Vec<[u32; size_of::<Position>() / 4]>,
    /// By the start of a span and the index of its inlined call.
    indices: FxHashMap<(u32, u32), u32>,
    of_inlined_calls: FxHashMap<InlinedCall, u32>,
}

struct Procedure {
    span: Span,
    name: Name,
    /// The index of the one whose text holds this one's.
    parent: Option<usize>,
}

impl<'a> Positions<'a> {
    pub fn new(program: &'a cps::Program, sources: &'a Sources) -> Positions<'a> {
        // Functions that were inlined away still count, since their code lives on.
        let named = program.functions.iter().filter(|&(func, function)| {
            func != program.main
                && function.span.is_user()
                && &program.tables.names[function.name] != "lambda"
        });
        let mut spans: Vec<_> = named.map(|(_, function)| (function.span, function.name)).collect();
        spans.sort_by_key(|&(span, _)| (span.start, Reverse(span.end)));
        spans.dedup_by_key(|&mut (span, _)| span);
        let mut procedures = Vec::new();
        for (span, name) in spans {
            procedures.push(Procedure { span, name, parent: innermost_holding(&procedures, span) });
        }
        let (indices, of_inlined_calls) = Default::default();
        Positions {
            tables: &program.tables,
            sources,
            procedures,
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
            let holder = innermost_holding(&self.procedures, span);
            let procedure = holder.map_or("", |index| &self.tables.names[self.procedures[index].name]);
            let [[a, b], [c, d], [e, f]] =
                [file.name(), procedure, if text.len() > LONGEST_SOURCE_LINE { "" } else { text }]
                    .map(|text| texts.add(text));
            self.entries.push([a, b, line as u32, column as u32, c, d, e, f, outer]);
            self.entries.len() as u32 - 1
        })
    }
}

fn innermost_holding(procedures: &[Procedure], span: Span) -> Option<usize> {
    let last_before =
        procedures.partition_point(|procedure| procedure.span.start <= span.start).checked_sub(1);
    std::iter::successors(last_before, |&index| procedures[index].parent).find(|&index| {
        // The call that enters a named `let` has the span of the procedure, but is outside it.
        let holder = procedures[index].span;
        span.end <= holder.end && holder != span
    })
}
