//! Which procedures each stretch of code belongs to: its function, and those that were inlined there.

use std::ops::Range;

use cranelift_codegen::gimli::write::{self, AttributeValue, RangeList, Unit, UnitEntryId};
use cranelift_codegen::gimli::{self, DwAt};
use rustc_hash::FxHashMap;
use tailwater_ir::{Func, Site, cps};
use tailwater_syntax::Span;

use super::lines::{Line, Lines};
use super::{address, text};
use crate::procedures::Procedures;

pub struct Scopes<'a> {
    program: &'a cps::Program,
    procedures: Procedures,
    /// The entry that all inlined copies of a procedure refer to, by its span. A debugger looks names up there.
    originals: FxHashMap<Span, UnitEntryId>,
}

/// An inlined copy: the scope that holds it, the span of the call, and that of the procedure.
type CopyKey = (UnitEntryId, Span, Span);

impl<'a> Scopes<'a> {
    pub fn new(program: &'a cps::Program) -> Self {
        Scopes { program, procedures: Procedures::new(program), originals: FxHashMap::default() }
    }

    /// `located` gives the offsets at which the code of each site starts, in order.
    pub fn add_function(
        &mut self,
        unit: &mut Unit,
        lines: &mut Lines,
        func: Func,
        extent: Range<u64>,
        located: impl Iterator<Item = (u64, Site)>,
    ) {
        let function = &self.program.functions[func];
        let (own, definition) =
            (unit.add(unit.root(), gimli::DW_TAG_subprogram), lines.line_of(function.span));
        let entry = unit.get_mut(own);
        entry.set(gimli::DW_AT_name, AttributeValue::String(text(&self.program.tables.names[function.name])));
        entry.set(gimli::DW_AT_low_pc, AttributeValue::Address(address(extent.start)));
        entry.set(gimli::DW_AT_high_pc, AttributeValue::Udata(extent.end - extent.start));
        set_line(unit, own, [gimli::DW_AT_decl_file, gimli::DW_AT_decl_line], definition);

        // Code with no place in the user's source counts with what precedes it.
        let placed = located.map(|(offset, site)| (offset, self.user_spans(site)));
        let placed: Vec<_> = placed.filter(|(_, spans)| !spans.is_empty()).collect();
        let ends = placed.iter().skip(1).map(|&(offset, _)| offset).chain([extent.end]);
        let mut rows: Vec<_> = definition.map(|line| (extent.start, line)).into_iter().collect();
        let mut copies = FxHashMap::<CopyKey, UnitEntryId>::default();
        let mut ranges = FxHashMap::<UnitEntryId, Vec<Range<u64>>>::default();
        let mut previous: &[Span] = &[];
        for (&(start, ref spans), end) in placed.iter().zip(ends).filter(|((start, _), end)| start < end) {
            // The line of an inlined call gets an empty row where the copy starts, for a breakpoint there.
            let shared =
                spans[..spans.len() - 1].iter().zip(previous).take_while(|(new, old)| new == old).count();
            rows.extend(spans[shared..].iter().filter_map(|&span| Some((start, lines.line_of(span)?))));
            previous = spans;
            let mut scope = own;
            for (call, procedure) in self.inlined_procedures(function.span, spans) {
                scope = *copies
                    .entry((scope, call, procedure.0))
                    .or_insert_with(|| self.add_copy(unit, lines, scope, call, procedure));
                let ranges = ranges.entry(scope).or_default();
                let start = ranges.pop_if(|last| last.end == start).map_or(start, |last| last.start);
                ranges.push(start..end);
            }
        }
        lines.add_sequence(&rows, extent.end);
        for (scope, ranges) in ranges {
            let pairs = ranges
                .into_iter()
                .map(|range| write::Range::OffsetPair { begin: range.start, end: range.end });
            let list = unit.ranges.add(RangeList(pairs.collect()));
            unit.get_mut(scope).set(gimli::DW_AT_ranges, AttributeValue::RangeListRef(list));
        }
    }

    /// The inlined calls that lead to a site, from the outermost, and then the site itself.
    fn user_spans(&self, site: Site) -> Vec<Span> {
        let calls = &self.program.tables.inlined_calls;
        let outer = std::iter::successors(site.inlined_at, |&call| calls[call].1).map(|call| calls[call].0);
        let mut spans: Vec<_> = [site.span].into_iter().chain(outer).filter(|span| span.is_user()).collect();
        spans.reverse();
        spans
    }

    /// For each frame that inlining has merged with that of the function at `host`: the span of its
    /// call, and its procedure's span and name.
    fn inlined_procedures(&self, host: Span, spans: &[Span]) -> Vec<(Span, (Span, &'a str))> {
        let names = &self.program.tables.names;
        let holders = spans.iter().map(|&span| {
            self.procedures.holding(span).map_or((Span::NONE, "lambda"), |(span, name)| (span, &names[name]))
        });
        let mut frames: Vec<_> = [Span::NONE].iter().chain(spans).copied().zip(holders).collect();
        // The first span is in the function's own text, unless several calls share one copy. That leaves no
        // record of their place; but a procedure inside the function, such as a loop, starts where it stands.
        let (first, (holder, _)) = (spans[0], frames[0].1);
        let contains = |outer: Span, inner: Span| outer.start <= inner.start && inner.end <= outer.end;
        if holder == Span::NONE || (contains(holder, host) && contains(host, first)) {
            frames.remove(0);
        } else if contains(host, holder) {
            frames[0].0 = holder;
        }
        frames
    }

    fn add_copy(
        &mut self,
        unit: &mut Unit,
        lines: &mut Lines,
        parent: UnitEntryId,
        call: Span,
        (span, name): (Span, &str),
    ) -> UnitEntryId {
        let original = *self.originals.entry(span).or_insert_with(|| {
            let original = unit.add(unit.root(), gimli::DW_TAG_subprogram);
            unit.get_mut(original).set(gimli::DW_AT_name, AttributeValue::String(text(name)));
            unit.get_mut(original).set(gimli::DW_AT_inline, AttributeValue::Inline(gimli::DW_INL_inlined));
            set_line(unit, original, [gimli::DW_AT_decl_file, gimli::DW_AT_decl_line], lines.line_of(span));
            original
        });
        let copy = unit.add(parent, gimli::DW_TAG_inlined_subroutine);
        unit.get_mut(copy).set(gimli::DW_AT_abstract_origin, AttributeValue::UnitRef(original));
        set_line(unit, copy, [gimli::DW_AT_call_file, gimli::DW_AT_call_line], lines.line_of(call));
        copy
    }
}

fn set_line(unit: &mut Unit, entry: UnitEntryId, [file, number]: [DwAt; 2], line: Option<Line>) {
    if let Some(line) = line {
        unit.get_mut(entry).set(file, AttributeValue::FileIndex(Some(line.file)));
        unit.get_mut(entry).set(number, AttributeValue::Udata(line.number));
    }
}
