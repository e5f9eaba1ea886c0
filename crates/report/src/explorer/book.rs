//! Packs a series of listings, of which each is much like the last. `book.js` unpacks them.
//!
//! A version of a section is a list of edits: runs of lines copied from its previous version, and runs of
//! new lines. A pass renumbers the temporaries and labels after any that it removes, so each such number
//! is kept as its difference from the one before, which leaves most lines alone and compresses well.

use std::fmt::Write;

use rustc_hash::FxHashMap;
use serde_json::json;
use tailwater_ir::listing::{Line, Section};

/// The last letters of `t1`, `k1`, `v1`, `block1` and `label1`.
const NUMBERED: &[u8] = b"tkvl";
/// Stands before a difference.
const MARK: char = '\u{1}';

#[derive(Default)]
pub(super) struct Book {
    /// The new lines of all versions in order, each with a newline after it.
    text: String,
    /// For each of them: how far its span starts after the last one's, and its length, or 0 if it has none.
    steps: Vec<i64>,
    lengths: Vec<u32>,
    last_start: u32,
    /// Each is its key, its previous version or -1, its first new line, and then the edits. An edit is a
    /// negated count of new lines, or a count of lines to copy and how far they start after the last copied.
    versions: Vec<Vec<i64>>,
    /// The versions that make up each listing.
    listings: Vec<Vec<usize>>,
    /// The sections of the last listing, by key.
    latest: FxHashMap<u32, Version>,
}

struct Version {
    index: usize,
    /// With numbers as differences.
    lines: Vec<Line>,
}

impl Book {
    pub fn of(listing: Vec<Section>) -> Book {
        let mut book = Book::default();
        book.add(listing);
        book.latest.clear();
        book
    }

    /// Returns whether the listing differs from the last.
    pub fn add(&mut self, listing: Vec<Section>) -> bool {
        let mut earlier = std::mem::take(&mut self.latest);
        let mut indices = Vec::new();
        for Section { key, mut lines } in listing {
            number_by_differences(&mut lines);
            let index = match earlier.remove(&key) {
                Some(previous) if previous.lines == lines => previous.index,
                previous => self.add_version(key, previous, &lines),
            };
            indices.push(index);
            self.latest.insert(key, Version { index, lines });
        }
        let is_changed = self.listings.last() != Some(&indices);
        self.listings.push(indices);
        is_changed
    }

    pub fn to_json(&self) -> String {
        let arrays = [&json!(self.steps), &json!(self.lengths), &json!(self.versions), &json!(self.listings)];
        let [steps, lengths, versions, listings] = arrays;
        let text = json!(self.text);
        format!(
            r#"{{"text":{text},"steps":{steps},"lengths":{lengths},"versions":{versions},"listings":{listings}}}"#
        )
    }

    fn add_version(&mut self, key: u32, previous: Option<Version>, lines: &[Line]) -> usize {
        let (base, old) = previous.map_or((-1, Vec::new()), |version| (version.index as i64, version.lines));
        let mut places: FxHashMap<&Line, Vec<usize>> = FxHashMap::default();
        old.iter().enumerate().for_each(|(place, line)| places.entry(line).or_default().push(place));
        let mut edits = vec![key.into(), base, self.steps.len() as i64];
        let (mut rest, mut copied_to) = (lines, 0);
        while let Some(first) = rest.first() {
            let count = if let Some(places) = places.get(first) {
                let from = places[places.partition_point(|&place| place < copied_to).min(places.len() - 1)];
                let count = old[from..].iter().zip(rest).take_while(|(old, new)| old == new).count();
                edits.extend([count as i64, from as i64 - copied_to as i64]);
                copied_to = from + count;
                count
            } else {
                let count = rest.iter().take_while(|line| !places.contains_key(line)).count();
                rest[..count].iter().for_each(|line| self.add_line(line));
                edits.push(-(count as i64));
                count
            };
            rest = &rest[count..];
        }
        self.versions.push(edits);
        self.versions.len() - 1
    }

    fn add_line(&mut self, Line { text, span }: &Line) {
        self.text.extend([text, "\n"]);
        let (start, length) =
            if span.is_user() { (span.start, span.end - span.start) } else { (self.last_start, 0) };
        self.steps.push(i64::from(start) - i64::from(self.last_start));
        self.lengths.push(length);
        self.last_start = start;
    }
}

/// It also replaces control characters, so that a mark or a newline can only be ours.
fn number_by_differences(lines: &mut [Line]) {
    let mut last_numbers = [0; NUMBERED.len()];
    let mut coded = String::new();
    for line in lines {
        if line.text.bytes().any(|byte| byte < b' ') {
            line.text = line.text.replace(|character| character < ' ', "\u{FFFD}");
        }
        let mut rest = &line.text[..];
        while let Some(start) = rest.bytes().position(|byte| byte.is_ascii_digit()) {
            let (before, after) = rest.split_at(start);
            let (digits, after) = after.split_at(after.bytes().take_while(u8::is_ascii_digit).count());
            let letter = NUMBERED.iter().position(|letter| before.as_bytes().last() == Some(letter));
            coded += before;
            match (letter, digits.parse::<i32>()) {
                (Some(letter), Ok(number)) if !digits.starts_with('0') => {
                    let difference = number - std::mem::replace(&mut last_numbers[letter], number);
                    write!(coded, "{MARK}{difference}").expect("a string takes every write");
                }
                _ => coded += digits,
            }
            rest = after;
        }
        coded += rest;
        std::mem::swap(&mut line.text, &mut coded);
        coded.clear();
    }
}

#[cfg(test)]
mod tests {
    use tailwater_syntax::Span;

    use super::*;

    fn listing(lines: &[&str]) -> Vec<Section> {
        let lines = lines.iter().map(|&text| Line { text: text.to_owned(), span: Span::NONE });
        vec![Section { key: 7, lines: lines.collect() }]
    }

    #[test]
    fn renumbered_lines_are_copied_and_equal_sections_are_shared() {
        let mut book = Book::default();
        assert!(book.add(listing(&["(let t1 a)", "(let t2 b)", "(let t3 (f t2 t01))"])));
        assert!(book.add(listing(&["(let t1 b)", "(let t2 (f t1 t01))", "(return)"])));
        assert!(!book.add(listing(&["(let t1 b)", "(let t2 (f t1 t01))", "(return)"])));
        assert_eq!(book.versions, [vec![7, -1, 0, -3], vec![7, 0, 3, 2, 1, -1]]);
        assert_eq!(book.listings, [[0], [1], [1]]);
    }
}
