//! Derives figures from the costs, and prints them in columns.

use crate::measure::Costs;
use crate::system::System;

const NAME_WIDTH: usize = 16;

pub struct Row {
    pub name: String,
    pub costs: Costs,
}

#[derive(Clone, Copy)]
pub enum Column {
    Seconds(System),
    Megabytes(System),
    /// The first system's time over the second's.
    TimeRatio(System, System),
    MemoryRatio(System, System),
}

impl Column {
    /// There is none if a system did not run the program.
    pub fn figure(self, row: &Row) -> Option<f64> {
        let cost = |system| row.costs.get(&system);
        Some(match self {
            Self::Seconds(system) => cost(system)?.seconds,
            Self::Megabytes(system) => cost(system)?.megabytes,
            Self::TimeRatio(system, peer) => cost(system)?.seconds / cost(peer)?.seconds,
            Self::MemoryRatio(system, peer) => cost(system)?.megabytes / cost(peer)?.megabytes,
        })
    }

    /// The geometric mean of the figures that the rows have.
    pub fn mean(self, rows: &[Row]) -> Option<f64> {
        let logarithms: Vec<f64> = rows.iter().filter_map(|row| self.figure(row).map(f64::ln)).collect();
        (!logarithms.is_empty()).then(|| (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp())
    }

    /// The greatest figure, and the name of its program.
    fn worst(self, rows: &[Row]) -> Option<(f64, &str)> {
        let figures = rows.iter().filter_map(|row| Some((self.figure(row)?, row.name.as_str())));
        figures.max_by(|a, b| a.0.total_cmp(&b.0))
    }

    fn heading(self) -> String {
        match self {
            Self::Seconds(system) => system.name().into(),
            Self::Megabytes(system) => format!("{} MB", system.name()),
            Self::TimeRatio(system, peer) => format!("{}/{}", system.name(), peer.name()),
            Self::MemoryRatio(..) => "memory".into(),
        }
    }

    fn format(self, figure: Option<f64>) -> String {
        let digits = match self {
            Self::Seconds(_) => 3,
            Self::Megabytes(_) => 0,
            Self::TimeRatio(..) | Self::MemoryRatio(..) => 2,
        };
        figure.map_or("-".into(), |figure| format!("{figure:.digits$}"))
    }
}

pub fn print_headings(columns: &[Column]) {
    print_line("program", columns, Column::heading);
}

pub fn print_row(columns: &[Column], row: &Row) {
    print_line(&row.name, columns, |column| column.format(column.figure(row)));
}

pub fn print_failure(name: &str, failure: &str) {
    println!("{name:<NAME_WIDTH$}FAILED: {failure}");
}

/// Prints the geometric means, and Tailwater's worst ratio to each peer.
pub fn print_summary(columns: &[Column], rows: &[Row]) {
    if rows.is_empty() {
        return;
    }
    print_line("geometric mean", columns, |column| column.format(column.mean(rows)));
    let ratios = columns.iter().filter(|column| matches!(column, Column::TimeRatio(System::Tailwater, _)));
    for column in ratios {
        if let Some((figure, name)) = column.worst(rows) {
            println!("The worst {} is {figure:.2}, on {name}.", column.heading());
        }
    }
}

fn print_line(name: &str, columns: &[Column], cell: impl Fn(Column) -> String) {
    print!("{name:<NAME_WIDTH$}");
    for &column in columns {
        print!("  {:>1$}", cell(column), column.heading().len().max(7));
    }
    println!();
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::measure::Cost;

    #[test]
    fn summaries_skip_a_program_that_the_peer_did_not_run() {
        let row = |name: &str, times: &[(System, f64)]| Row {
            name: name.into(),
            costs: times
                .iter()
                .map(|&(system, seconds)| (system, Cost { seconds, megabytes: 1.0 }))
                .collect(),
        };
        let rows = [
            row("near", &[(System::Tailwater, 2.0), (System::C, 1.0)]),
            row("far", &[(System::Tailwater, 4.0), (System::C, 0.5)]),
            row("alone", &[(System::Tailwater, 100.0)]),
        ];
        let ratio = Column::TimeRatio(System::Tailwater, System::C);
        assert_eq!(ratio.format(ratio.mean(&rows)), "4.00");
        assert_eq!(ratio.worst(&rows), Some((8.0, "far")));
        assert_eq!(Column::Seconds(System::OCaml).mean(&rows), None);
    }
}
