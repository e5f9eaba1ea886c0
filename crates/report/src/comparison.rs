//! The result of `compare`, as a table and as JSON.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use serde_json::{Map, Value, json};
use tailwater_abi::image::{COUNTERS, PLACE_COUNTERS, PlaceCounter};
use tailwater_syntax::{Sources, Span};

/// How many lines are listed as the hottest.
const HOTTEST: usize = 5;

/// One program, built twice and run on the same input.
pub struct Comparison {
    pub baseline: Build,
    pub optimized: Build,
}

pub struct Build {
    pub level: String,
    pub stdout: Vec<u8>,
    pub status: u8,
    pub seconds: f64,
    pub allocated_bytes: u64,
    pub code_bytes: u64,
    /// Sites in the code, in the order of [`COUNTERS`].
    pub static_counts: Vec<u64>,
    /// Executions, in the same order.
    pub dynamic_counts: Vec<u64>,
    pub places: Vec<PlaceCounts>,
}

/// What one expression did during a run.
pub struct PlaceCounts {
    pub span: Span,
    /// Its `FILE:LINE`.
    line: String,
    /// Indexed by [`PlaceCounter`].
    pub counts: [u64; PLACE_COUNTERS],
}

impl PlaceCounts {
    /// A place where nothing has been counted yet.
    pub fn new(span: Span, sources: &Sources) -> PlaceCounts {
        let location = sources.locate(span).filter(|_| span.is_user());
        let line =
            location.map_or("the standard library".to_owned(), |at| format!("{}:{}", at.file, at.line));
        PlaceCounts { span, line, counts: Default::default() }
    }
}

impl Comparison {
    /// Whether the standard output and the exit status agree.
    pub fn same_output(&self) -> bool {
        self.baseline.stdout == self.optimized.stdout && self.baseline.status == self.optimized.status
    }

    pub fn to_json(&self) -> String {
        format!("{}\n", self.to_value())
    }

    pub(crate) fn to_value(&self) -> Value {
        let builds = [&self.baseline, &self.optimized].map(Build::to_json);
        json!({ "same_output": self.same_output(), "builds": builds })
    }

    pub fn to_table(&self) -> String {
        let Comparison { baseline, optimized } = self;
        let row = |label: &str, before: &str, after: &str, ratio: &str| {
            format!("{label:<22}{before:>16}{after:>16}{ratio:>8}\n")
        };
        let count_row = |label: &str, before: u64, after: u64| {
            row(label, &grouped(before), &grouped(after), &ratio(before as f64, after as f64))
        };
        let mut table = format!("{}\n\n", self.verdict());
        table += &row("", &format!("-{}", baseline.level), &format!("-{}", optimized.level), "ratio");
        let [before, after] = [baseline.seconds, optimized.seconds];
        table += &row("seconds", &format!("{before:.3}"), &format!("{after:.3}"), &ratio(before, after));
        table += &count_row("bytes allocated", baseline.allocated_bytes, optimized.allocated_bytes);
        table += &count_row("bytes of code", baseline.code_bytes, optimized.code_bytes);
        for (heading, before, after) in [
            ("sites in the code", &baseline.static_counts, &optimized.static_counts),
            ("executions", &baseline.dynamic_counts, &optimized.dynamic_counts),
        ] {
            table += &format!("\n{heading}\n");
            for (index, name) in COUNTERS.iter().enumerate() {
                table += &count_row(&format!("  {}", name.replace('_', " ")), before[index], after[index]);
            }
        }
        for (what, counter) in [("checks", PlaceCounter::Checks), ("allocations", PlaceCounter::Allocations)]
        {
            let lines = optimized.hottest_lines(counter);
            if !lines.is_empty() {
                table += &format!("\nthe hottest {what} that remain\n");
                table.extend(
                    lines.into_iter().map(|(line, count)| format!("{:>16}  {line}\n", grouped(count))),
                );
            }
        }
        table
    }

    fn verdict(&self) -> String {
        let Comparison { baseline, optimized } = self;
        if self.same_output() {
            format!("The outputs agree, and both builds exit with status {}.", baseline.status)
        } else if baseline.stdout == optimized.stdout {
            format!("The exit statuses DIFFER: {} and {}.", baseline.status, optimized.status)
        } else {
            let common = baseline.stdout.iter().zip(&optimized.stdout).take_while(|(a, b)| a == b);
            let line = 1 + common.filter(|&(&byte, _)| byte == b'\n').count();
            format!("The outputs DIFFER, first on line {line}.")
        }
    }
}

impl Build {
    fn to_json(&self) -> Value {
        let named = |counts: &[u64]| -> Map<String, Value> {
            COUNTERS.iter().zip(counts).map(|(&name, &count)| (name.into(), count.into())).collect()
        };
        let listed = |counter| -> Vec<Value> {
            self.hottest_lines(counter)
                .into_iter()
                .map(|(line, count)| json!({ "line": line, "count": count }))
                .collect()
        };
        json!({
            "level": self.level,
            "seconds": self.seconds,
            "allocated_bytes": self.allocated_bytes,
            "code_bytes": self.code_bytes,
            "static": named(&self.static_counts),
            "dynamic": named(&self.dynamic_counts),
            "hottest_checks": listed(PlaceCounter::Checks),
            "hottest_allocations": listed(PlaceCounter::Allocations),
        })
    }

    fn hottest_lines(&self, counter: PlaceCounter) -> Vec<(&str, u64)> {
        let mut totals: BTreeMap<&str, u64> = BTreeMap::new();
        for place in &self.places {
            *totals.entry(&place.line).or_default() += place.counts[counter as usize];
        }
        let mut lines: Vec<_> = totals.into_iter().filter(|&(_, count)| count > 0).collect();
        lines.sort_by_key(|&(_, count)| Reverse(count));
        lines.truncate(HOTTEST);
        lines
    }
}

fn ratio(before: f64, after: f64) -> String {
    if before == 0.0 { "-".into() } else { format!("{:.2}", after / before) }
}

/// The number with commas between its thousands.
fn grouped(number: u64) -> String {
    if number < 1000 {
        number.to_string()
    } else {
        format!("{},{:03}", grouped(number / 1000), number % 1000)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn build(level: &str, stdout: &str, status: u8, count: u64) -> Build {
        Build {
            level: level.into(),
            stdout: stdout.into(),
            status,
            seconds: 0.5,
            allocated_bytes: count,
            code_bytes: 10,
            static_counts: vec![0; COUNTERS.len()],
            dynamic_counts: vec![count; COUNTERS.len()],
            places: Vec::new(),
        }
    }

    #[test]
    fn the_table_groups_digits_and_gives_ratios() {
        let table = Comparison {
            baseline: build("O0", "a", 0, 4_000_020),
            optimized: build("O2", "a", 0, 1_000_005),
        }
        .to_table();
        assert!(table.starts_with("The outputs agree"), "{table}");
        assert!(
            table.contains("bytes allocated              4,000,020       1,000,005    0.25\n"),
            "{table}"
        );
    }

    #[test]
    fn a_difference_in_text_or_status_is_reported() {
        let against = |optimized| Comparison { baseline: build("O0", "a\nb\n", 0, 1), optimized };
        assert_eq!(against(build("O2", "a\nc\n", 0, 1)).verdict(), "The outputs DIFFER, first on line 2.");
        let status_only = against(build("O2", "a\nb\n", 70, 1));
        assert_eq!(status_only.verdict(), "The exit statuses DIFFER: 0 and 70.");
        assert!(status_only.to_json().starts_with(r#"{"same_output":false,"#));
    }
}
