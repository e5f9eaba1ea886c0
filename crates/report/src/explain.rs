//! The words of `explain`: what flows to a place, and what the optimizer made of the code there.

use std::collections::BTreeMap;

use tailwater_flow::{Diagnosis, Fault, Observation};
use tailwater_ir::Type;
use tailwater_ir::cps::Program;
use tailwater_syntax::{Sources, Span};

use crate::check::{complaint, path_words};
use crate::facts::Remark;
use crate::inventory::{Inventory, Item, inventory};

const MAX_EXCERPT: usize = 60;

/// `source` is the program before optimization, and `diagnosis` has its possible faults and its
/// observations of the code that starts in `focus`.
pub fn explain_position(
    source: &Program,
    optimized: &Program,
    diagnosis: &Diagnosis,
    remarks: Vec<Remark>,
    focus: Span,
    sources: &Sources,
) -> String {
    let (before, after) = (inventory(source), inventory(optimized));
    let place = |span| {
        sources
            .locate(span)
            .filter(|_| Span::is_user(span))
            .map_or("the standard library".to_owned(), |at| at.to_string())
    };
    let mut notes: BTreeMap<Span, Vec<String>> = BTreeMap::new();
    for observation in &diagnosis.observations {
        match observation {
            Observation::Value { span, ty, .. } => {
                notes.entry(*span).or_default().push(format!("value: {ty}"))
            }
            Observation::Operand { span, name, ty } => {
                notes.entry(*span).or_default().push(format!("`{name}` here: {ty}"))
            }
            Observation::Call { span, targets, has_escaped_targets } => {
                let mut targets: Vec<String> =
                    targets.iter().map(|(name, span)| format!("`{name}` ({})", place(*span))).collect();
                targets.extend(has_escaped_targets.then(|| "procedures that have escaped".to_owned()));
                notes.entry(*span).or_default().push(format!("calls: {}", targets.join(", ")));
            }
        }
    }
    for (&span, items) in before.iter().filter(|&(&span, _)| (focus.start..focus.end).contains(&span.start)) {
        let is_reached = notes.contains_key(&span) || after.contains_key(&span);
        let lines = notes.entry(span).or_default();
        if !is_reached {
            lines.push("removed: it never runs".to_owned());
            continue;
        }
        let remaining = after.get(&span).cloned().unwrap_or_default();
        lines.extend(items.keys().filter_map(|&item| fate(item, &remaining, source)));
        let has_check = remaining
            .keys()
            .any(|item| matches!(item, Item::TypeCheck(_) | Item::Generic | Item::GenericCall));
        match diagnosis.findings.iter().find(|finding| finding.span == span) {
            Some(finding) => {
                let verb = if matches!(finding.fault, Fault::WrongType { .. }) && has_check {
                    "to blame"
                } else {
                    "note"
                };
                lines.push(format!("{verb}: {}", complaint(finding, &source.tables)));
                lines.extend(
                    path_words(&finding.path).map(|(span, words)| format!("  {}: {words}", place(span))),
                );
            }
            None if remaining.keys().any(|item| matches!(item, Item::TypeCheck(_))) => {
                lines.push(
                    "to blame: a bignum, or a value from a caller that the optimizer did not keep apart"
                        .to_owned(),
                );
            }
            None => {}
        }
    }
    for Remark { span, words } in remarks {
        let lines = notes.entry(span).or_default();
        if !lines.contains(&words) {
            lines.push(words);
        }
    }
    let mut notes: Vec<_> = notes.into_iter().collect();
    notes.sort_by_key(|(span, _)| (span.start, std::cmp::Reverse(span.end)));
    let sections = notes.iter().map(|(span, lines)| {
        format!(
            "{}: {}\n{}",
            place(*span),
            excerpt(sources, *span),
            lines.iter().map(|line| format!("  {line}\n")).collect::<String>()
        )
    });
    let text: String = sections.collect();
    if text.is_empty() { format!("{}: nothing is computed here\n", place(focus)) } else { text }
}

fn excerpt(sources: &Sources, span: Span) -> String {
    let text = sources.text(span);
    let shown: String = text.lines().next().unwrap_or_default().chars().take(MAX_EXCERPT).collect();
    if shown.len() < text.len() { shown + " ..." } else { shown }
}

/// What became of an item, given what is at its place after optimization.
fn fate(item: Item, remaining: &BTreeMap<Item, usize>, source: &Program) -> Option<String> {
    let among = |choices: &[(Item, &str)], otherwise: &str| {
        let found: Vec<&str> = choices
            .iter()
            .filter(|choice| remaining.contains_key(&choice.0))
            .map(|choice| choice.1)
            .collect();
        if found.is_empty() { otherwise.to_owned() } else { found.join("; in another copy, ") }
    };
    Some(match item {
        Item::TypeCheck(ty) => format!(
            "check for {}: {}",
            source.tables.describe_expected(ty),
            among(&[(item, "kept")], "removed")
        ),
        Item::BoundsCheck => format!("bounds check: {}", among(&[(item, "kept")], "removed")),
        Item::Closure => format!("closure: {}", among(&[(item, "allocated")], "not allocated")),
        Item::Generic => {
            let versions = [
                (Item::Fixnum, "on fixnums"),
                (Item::CheckedFixnum, "on fixnums, with a test for overflow"),
                (Item::Flonum, "on flonums"),
                (Item::Generic, "generic"),
            ];
            let test =
                if remaining.contains_key(&Item::Dispatch) { " (after a test of the operands)" } else { "" };
            format!("arithmetic: {}{test}", among(&versions, "folded, or left only for rare kinds of number"))
        }
        Item::GenericCall => {
            let versions = [
                (Item::DirectCall, "direct"),
                (Item::ExactCall, "through the closure, with no count of arguments"),
                (Item::GenericCall, "through the closure, which checks the count of arguments"),
            ];
            format!("call: {}", among(&versions, "inlined, or made a jump"))
        }
        _ => return None,
    })
}

/// A heading of the summary, and the items that count under it.
type Column = (&'static str, fn(Item) -> bool);

const COLUMNS: [Column; 5] = [
    ("type checks", |item| matches!(item, Item::TypeCheck(ty) if ty != Type::PROCEDURE)),
    ("bounds checks", |item| item == Item::BoundsCheck),
    ("generic arithmetic", |item| item == Item::Generic),
    ("indirect calls", |item| matches!(item, Item::GenericCall | Item::ExactCall)),
    ("closures", |item| item == Item::Closure),
];

/// A row for each top-level procedure: how many of its sites remain in any copy, of how many.
pub fn explain_procedures(source: &Program, optimized: &Program, sources: &Sources) -> String {
    let (before, after) = (inventory(source), inventory(optimized));
    let mut procedures: Vec<(Span, &str)> = source
        .live_functions()
        .filter(|&(func, function)| function.span.is_user() && func != source.main)
        .map(|(_, function)| (function.span, &source.tables.names[function.name]))
        .collect();
    procedures.sort_by_key(|(span, _)| (span.start, std::cmp::Reverse(span.end)));
    procedures.dedup_by(|inner, outer| inner.0.start < outer.0.end);

    let mut counts = vec![[(0, 0); COLUMNS.len()]; procedures.len() + 1];
    for &span in before.keys() {
        let enclosing =
            procedures.partition_point(|procedure| procedure.0.start <= span.start).checked_sub(1);
        let row = enclosing.filter(|&row| span.start < procedures[row].0.end).unwrap_or(procedures.len());
        for ((left, all), (_, counts_item)) in counts[row].iter_mut().zip(COLUMNS) {
            let count = |inventory: &Inventory| {
                inventory
                    .get(&span)
                    .map_or(0, |items| items.keys().filter(|&&item| counts_item(item)).count())
            };
            (*left, *all) = (*left + count(&after).min(count(&before)), *all + count(&before));
        }
    }
    let totals = std::array::from_fn(|column| {
        counts.iter().fold((0, 0), |sum, row| (sum.0 + row[column].0, sum.1 + row[column].1))
    });
    let line = |span| sources.locate(span).map_or(String::new(), |at| format!(" ({}:{})", at.file, at.line));
    let names = procedures
        .iter()
        .map(|&(span, name)| format!("{name}{}", line(span)))
        .chain(["top level".to_owned()]);
    let mut rows: Vec<_> = names.zip(counts).filter(|(_, row)| row.iter().any(|count| count.1 > 0)).collect();
    rows.push(("total".to_owned(), totals));

    let width =
        rows.iter().map(|row| row.0.chars().count()).max().unwrap_or(0).max("sites left, of all".len());
    let mut text = format!("{:width$}", "sites left, of all")
        + &COLUMNS.map(|column| format!("  {}", column.0)).concat()
        + "\n";
    for (name, row) in rows {
        text += &format!("{name:width$}");
        for ((left, all), (heading, _)) in row.into_iter().zip(COLUMNS) {
            text += &format!(
                "  {:>1$}",
                if all == 0 { "-".to_owned() } else { format!("{left}/{all}") },
                heading.len()
            );
        }
        text.push('\n');
    }
    text
}
