//! Draws Tailwater's time over each peer's as an SVG bar chart.
//!
//! The scale is logarithmic and bars start at 1, so a bar points left where Tailwater is faster. The chart
//! has no background, and its colours are middle tones that show on both white and near-black pages.

use crate::system::System;
use crate::table::{Column, Row};

const WIDTH: f64 = 640.0;
/// The plot lies between these, which leaves room for the names and for the figures beside the bars.
const LEFT: f64 = 150.0;
const RIGHT: f64 = WIDTH - 40.0;
const TOP: f64 = 52.0;
const BAR_HEIGHT: f64 = 10.0;
const GROUP_GAP: f64 = 7.0;
const INK: &str = "#768390";
const COLOURS: [&str; System::TWINS.len()] = ["#3b82d6", "#d1782a"];

/// Draws a group of bars for each row, by increasing ratio to the first peer, and one for the means.
pub fn draw(peers: &[System], rows: &[Row]) -> String {
    let columns: Vec<_> = peers.iter().map(|&peer| Column::TimeRatio(System::Tailwater, peer)).collect();
    let ratios = |row| columns.iter().map(|column| column.figure(row)).collect::<Vec<_>>();
    let mut groups: Vec<_> = rows.iter().map(|row| (row.name.as_str(), ratios(row))).collect();
    groups.sort_by(|a, b| a.1[0].unwrap_or(f64::INFINITY).total_cmp(&b.1[0].unwrap_or(f64::INFINITY)));
    groups.push(("geometric mean", columns.iter().map(|column| column.mean(rows)).collect()));

    let scale = Scale::covering(groups.iter().flat_map(|group| &group.1).flatten().copied());
    let bars_height = BAR_HEIGHT * peers.len() as f64;
    let bottom = TOP + (bars_height + GROUP_GAP) * groups.len() as f64 + 2.0 * GROUP_GAP;
    let mut elements = heading(peers);
    elements.extend(scale.grid(bottom));
    for (index, (name, ratios)) in groups.iter().enumerate() {
        let is_mean = index == rows.len();
        let top =
            TOP + (bars_height + GROUP_GAP) * index as f64 + GROUP_GAP * if is_mean { 2.0 } else { 1.0 };
        let style =
            if is_mean { r#" text-anchor="end" font-weight="bold""# } else { r#" text-anchor="end""# };
        elements.push(text(LEFT - 34.0, top + bars_height / 2.0 + 4.0, style, name));
        for (place, (ratio, colour)) in ratios.iter().zip(COLOURS).enumerate() {
            elements.extend(ratio.map(|ratio| scale.bar(ratio, top + BAR_HEIGHT * place as f64, colour)));
        }
    }
    let height = bottom + 24.0;
    let size = format!(r#"width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}""#);
    let style = format!(r#"font-family="sans-serif" font-size="12" fill="{INK}""#);
    format!("<svg xmlns=\"http://www.w3.org/2000/svg\" {size} {style}>\n{}\n</svg>\n", elements.join("\n"))
}

/// The title and the legend.
fn heading(peers: &[System]) -> Vec<String> {
    let title = "Tailwater's CPU time as a multiple of each peer's (left is faster)";
    let mut elements = vec![text(LEFT, 18.0, r#" font-weight="bold""#, title)];
    for (index, (peer, colour)) in peers.iter().zip(COLOURS).enumerate() {
        let x = LEFT + 60.0 * index as f64;
        elements.push(rectangle(x, 30.0, BAR_HEIGHT, colour));
        elements.push(text(x + BAR_HEIGHT + 5.0, 39.0, "", peer.name()));
    }
    elements
}

/// An axis from one power of two to another, which are given by their exponents.
struct Scale {
    low: i32,
    high: i32,
}

impl Scale {
    fn covering(ratios: impl Iterator<Item = f64>) -> Self {
        ratios.map(f64::log2).fold(Self { low: 0, high: 1 }, |scale, exponent| Self {
            low: scale.low.min(exponent.floor() as i32),
            high: scale.high.max(exponent.ceil() as i32),
        })
    }

    fn x(&self, ratio: f64) -> f64 {
        LEFT + (RIGHT - LEFT) * (ratio.log2() - f64::from(self.low)) / f64::from(self.high - self.low)
    }

    /// A labelled line at each power of two. The one at 1 stands out.
    fn grid(&self, bottom: f64) -> impl Iterator<Item = String> {
        (self.low..=self.high).flat_map(move |exponent| {
            let (x, opacity) = (self.x(2_f64.powi(exponent)), if exponent == 0 { 1.0 } else { 0.2 });
            let label = format!("{}{}", if exponent < 0 { "1/" } else { "" }, 1_u64 << exponent.abs());
            [
                format!(r#"<path d="M{x:.1} {TOP}V{bottom}" stroke="{INK}" opacity="{opacity}"/>"#),
                text(x, bottom + 15.0, r#" text-anchor="middle""#, &label),
            ]
        })
    }

    /// A bar from 1 to the ratio, with the figure at its end.
    fn bar(&self, ratio: f64, top: f64, colour: &str) -> String {
        let (start, end) = (self.x(1.0), self.x(ratio));
        let (x, anchor) = if ratio < 1.0 { (end - 4.0, "end") } else { (end + 4.0, "start") };
        let style = format!(r#" font-size="9" text-anchor="{anchor}""#);
        let figure = if ratio < 10.0 { format!("{ratio:.2}") } else { format!("{ratio:.0}") };
        rectangle(start.min(end), top, (end - start).abs(), colour) + &text(x, top + 8.0, &style, &figure)
    }
}

fn rectangle(x: f64, y: f64, width: f64, colour: &str) -> String {
    let height = BAR_HEIGHT - 1.0;
    format!(r#"<rect x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height}" fill="{colour}"/>"#)
}

fn text(x: f64, y: f64, attributes: &str, content: &str) -> String {
    let content = content.replace('&', "&amp;").replace('<', "&lt;");
    format!(r#"<text x="{x:.1}" y="{y:.1}"{attributes}>{content}</text>"#)
}
