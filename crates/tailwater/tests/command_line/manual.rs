//! The commands that the manual shows run, and print what it says that they do.

use std::os::unix::fs::symlink;

use tailwater_harness::{files, transcript};

use crate::Project;

fn check(page: &str) {
    let (page, project) = (files::root().join(page), Project::new(""));
    for folder in ["docs", "examples"] {
        symlink(files::root().join(folder), project.path(folder)).unwrap();
    }
    let commands = transcript::check(&page, &project.path(""), env!("CARGO_BIN_EXE_tailwater").as_ref());
    let commands = commands.unwrap_or_else(|failure| panic!("{failure}"));
    assert!(commands > 0 && commands == files::read_text(&page).unwrap().matches("\n$ ").count());
}

/// `scripts/test-install` runs its `make` commands.
#[test]
fn the_readme_is_true() {
    check("README.md");
}

#[test]
fn the_tutorial_is_true() {
    check("docs/tutorial.md");
}

#[test]
fn the_page_on_debugging_is_true() {
    check("docs/debugging.md");
}

#[test]
fn the_page_on_the_irs_is_true() {
    check("docs/ir.md");
}

#[test]
fn the_page_on_foreign_calls_is_true() {
    check("docs/ffi.md");
}

#[test]
fn every_page_is_in_the_readme_and_every_link_leads_somewhere() {
    let readme = files::read_text(&files::root().join("README.md")).unwrap();
    let docs = std::fs::read_dir(files::root().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let mut pages: Vec<_> = docs.filter(|path| path.extension().is_some_and(|end| end == "md")).collect();
    for page in &pages {
        let link = format!("(docs/{})", page.file_name().unwrap().display());
        assert!(readme.contains(&link), "the README's table lacks {link}");
    }
    pages.push(files::root().join("README.md"));
    for page in pages {
        let text = files::read_text(&page).unwrap();
        let prose: String = text.split('`').step_by(2).collect();
        for link in prose.split("](").skip(1).filter_map(|rest| Some(rest.split_once(')')?.0)) {
            let (file, section) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name("").join(file) };
            let is_found = || match section {
                "" => target.exists(),
                _ => files::read_text(&target).is_ok_and(|text| anchors(&text).any(|name| name == section)),
            };
            assert!(link.contains("://") || is_found(), "{} has a broken link, {link}", page.display());
        }
    }
}

fn anchors(page: &str) -> impl Iterator<Item = String> {
    page.lines().filter(|line| line.starts_with('#')).map(|line| {
        let title = line.trim_start_matches(['#', ' ']).to_lowercase().replace(' ', "-");
        title.chars().filter(|&c| c.is_alphanumeric() || c == '-' || c == '_').collect()
    })
}
