//! The chain of calls that led to an uncaught error, with recursion folded.
//!
//! It is read from the return addresses on the stack, so it costs nothing until it is wanted. A tail
//! call leaves no frame, and so no line.

use std::fmt::Write;

use crate::position;
use crate::stack::frames::FrameRecord;

/// The longest cycle of calls that is folded.
const LONGEST_CYCLE: usize = 8;
/// A longer trace keeps this many folds from each end.
const FOLDS_AT_EACH_END: usize = 12;
const CALLS_SEARCHED_FOR_RECURSION: usize = 1000;

/// A cycle of positions that occurs `times` in a row.
#[derive(Debug, PartialEq)]
struct Fold<'a> {
    cycle: &'a [u32],
    times: usize,
}

/// A line for the place of the error, then one for each call in progress; each starts with a newline.
///
/// # Safety
/// `innermost` must be the record of a call from generated code that has not returned.
pub unsafe fn describe(error_position: Option<u32>, innermost: *mut FrameRecord) -> String {
    let firsts = position::first_indices();
    let error_position = error_position.map(|index| firsts[index as usize]);
    // SAFETY: The caller vouches for the record.
    let calls: Vec<u32> =
        unsafe { position::positions_of_calls(innermost) }.map(|index| firsts[index as usize]).collect();
    // Calls newer than the error's own are those of handlers that passed it on. If its own is not
    // there, the error was kept and raised again from somewhere else.
    let own_call = calls.iter().position(|&call| Some(call) == error_position);
    let mut text = String::new();
    if let Some(index) = error_position {
        add_line(&mut text, "at", index);
        add_source_line(&mut text, index);
    }
    let mut folds = fold(&calls[own_call.map_or(0, |index| index + 1)..]);
    folds.by_ref().take(FOLDS_AT_EACH_END).for_each(|fold| add_fold(&mut text, &fold));
    let mut oldest = std::collections::VecDeque::new();
    let mut omitted = 0;
    for fold in folds {
        oldest.push_back(fold);
        if oldest.len() > FOLDS_AT_EACH_END {
            omitted += oldest.pop_front().map_or(0, |fold| fold.cycle.len() * fold.times);
        }
    }
    if omitted > 0 {
        let _ = write!(text, "\n  ... {omitted} more calls");
    }
    oldest.iter().for_each(|fold| add_fold(&mut text, fold));
    text
}

/// A line for each call of the recursion that has filled the stack, if the newest calls show one.
///
/// # Safety
/// As for [`describe`].
pub unsafe fn describe_recursion(innermost: *mut FrameRecord) -> String {
    let firsts = position::first_indices();
    // SAFETY: The caller vouches for the record.
    let calls = unsafe { position::positions_of_calls(innermost) }.take(CALLS_SEARCHED_FOR_RECURSION);
    let calls: Vec<u32> = calls.map(|index| firsts[index as usize]).collect();
    let mut text = String::new();
    if let Some(fold) = fold(&calls).max_by_key(|fold| fold.times) {
        fold.cycle.iter().for_each(|&index| add_line(&mut text, "at", index));
    }
    text
}

fn add_fold(text: &mut String, fold: &Fold<'_>) {
    fold.cycle.iter().for_each(|&index| add_line(text, "called from", index));
    let _ = match (fold.cycle.len(), fold.times) {
        (_, 1) => Ok(()),
        (1, times) => write!(text, " ({times} times)"),
        (length, times) => write!(text, "\n  (the last {length} calls, {times} times)"),
    };
}

fn add_line(text: &mut String, relation: &str, index: u32) {
    if let Some(place) = position::position(index) {
        let _ = write!(text, "\n  {relation} {}:{}:{}", place.file, place.line, place.column);
        if !place.procedure.is_empty() {
            let _ = write!(text, ", in {}", place.procedure);
        }
    }
}

fn add_source_line(text: &mut String, index: u32) {
    let Some(place) = position::position(index).filter(|place| !place.source_line.is_empty()) else { return };
    let before = place.source_line.chars().take(place.column as usize - 1);
    let padding: String = before.map(|character| if character == '\t' { '\t' } else { ' ' }).collect();
    let number = place.line.to_string();
    let _ = write!(text, "\n    {number} | {}\n    {:2$} | {padding}^", place.source_line, "", number.len());
}

/// At each point, takes the shortest of the repeating cycles that cover the most calls.
fn fold(mut calls: &[u32]) -> impl Iterator<Item = Fold<'_>> {
    std::iter::from_fn(move || {
        let mut best = Fold { cycle: calls.get(..1)?, times: 1 };
        for cycle in (1..=LONGEST_CYCLE).filter_map(|length| calls.get(..length)) {
            let times = calls.chunks(cycle.len()).take_while(|&chunk| chunk == cycle).count();
            if times > 1 && times * cycle.len() > best.times * best.cycle.len() {
                best = Fold { cycle, times };
            }
        }
        calls = &calls[best.times * best.cycle.len()..];
        Some(best)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn direct_and_mutual_recursion_fold() {
        let folds: Vec<_> =
            fold(&[9, 1, 1, 1, 1, 2, 3, 2, 3, 2, 3, 2]).map(|fold| (fold.cycle, fold.times)).collect();
        assert_eq!(folds, [(&[9][..], 1), (&[1], 4), (&[2, 3], 3), (&[2], 1)]);
    }
}
