//! Puts the page's own files and a program's data into one HTML file.

use base64::prelude::{BASE64_STANDARD, Engine};
use rayon::prelude::*;

macro_rules! files {
    ($($name:literal),* $(,)?) => { concat!($(include_str!(concat!("../../explorer/", $name))),*) };
}

const SKELETON: &str = files!("page.html");
const STYLE: &str = files!("theme.css", "layout.css", "code.css", "panels.css");
/// They share one scope, and each uses only those before it.
const SCRIPT: &str = files!(
    "dom.js",
    "parts.js",
    "syntax.js",
    "source.js",
    "facts.js",
    "book.js",
    "difference.js",
    "state.js",
    "rows.js",
    "origins.js",
    "heat.js",
    "source-pane.js",
    "arrows.js",
    "listing-pane.js",
    "passes.js",
    "chart.js",
    "origin-graph.js",
    "inspector.js",
    "views.js",
    "header.js",
    "keys.js",
    "main.js",
);

/// A smaller part stays as it is, so that the page of a small program is drawn before it has finished loading.
const SMALLEST_COMPRESSED: usize = 64 << 10;
const COMPRESSION_LEVEL: u8 = 5;

/// Each part is a name and its JSON. `parts.js` reads one when it is first needed.
pub(super) fn assemble(title: &str, parts: Vec<(String, String)>) -> String {
    let parts: String = parts.into_par_iter().map(|(name, json)| part(&name, &json)).collect();
    let title = title.replace('&', "&amp;").replace('<', "&lt;");
    // The skeleton is cut before anything is put in, so that no text of the user's is taken for a blank.
    let fillings = [&title[..], STYLE, &parts, SCRIPT, ""];
    SKELETON.split("{{}}").zip(fillings).flat_map(|(piece, filling)| [piece, filling]).collect()
}

fn part(name: &str, json: &str) -> String {
    let (kind, text) = if json.len() < SMALLEST_COMPRESSED {
        // Without `<`, nothing can end the element or start a comment in it.
        ("application/json", json.replace('<', "\\u003c"))
    } else {
        let bytes = miniz_oxide::deflate::compress_to_vec_zlib(json.as_bytes(), COMPRESSION_LEVEL);
        ("application/zlib", BASE64_STANDARD.encode(bytes))
    };
    format!("<script type=\"{kind}\" id=\"part-{name}\">{text}</script>\n")
}
