//! The page that `explore` writes, as headless Chromium shows it.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use serde_json::{Value, json};
use tailwater_harness::browser::Browser;
use tailwater_harness::large::{Program, Shape};
use tailwater_harness::process::{self, Outcome};
use tailwater_harness::{Result, files};
use tempfile::TempDir;

const PROGRAM: &str = "\
(import (scheme base) (scheme read) (scheme write))
(define (lookup key) (assv key '((1 . 10) (2 . 20))))
(define (price key) (cdr (lookup key)))
(define (total keys)
  (if (pair? keys)
      (+ (price (car keys)) (total (cdr keys)))
      0))
(write (total (read)))
";

/// Starting one is slow, so the tests take turns. It ends with this process, when its pipe closes.
static BROWSER: Mutex<Option<Browser>> = Mutex::new(None);

struct Project(TempDir);

impl Project {
    fn new(files: &[(&str, &str)]) -> Result<Project> {
        let folder = files::scratch_folder()?;
        files.iter().try_for_each(|(name, text)| files::write(&folder.path().join(name), text))?;
        Ok(Project(folder))
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn run(&self, line: &str) -> Result<Outcome> {
        let mut command = process::limited(env!("CARGO_BIN_EXE_tailwater"));
        process::run(command.args(line.split(' ')).current_dir(self.0.path()), None)
    }

    /// Runs the command, and then the test on the page that it must write.
    fn explore(&self, line: &str, page: &str, test: impl FnOnce(&mut Page) -> Result<()>) -> Result<()> {
        self.run(line)?.expect(0, b"")?;
        visit(&self.path(page), test)
    }
}

/// The page must also throw nothing, log nothing, and ask for nothing but itself.
fn visit(path: &Path, test: impl FnOnce(&mut Page) -> Result<()>) -> Result<()> {
    let mut shared = BROWSER.lock().unwrap_or_else(PoisonError::into_inner);
    let browser = shared.take().map_or_else(Browser::start, Ok)?;
    let mut page = Page(shared.insert(browser));
    page.0.open(path)?;
    page.settle()?;
    test(&mut page)?;
    let count = |method: &str| page.0.events.iter().filter(|event| event["method"] == method).count();
    let counts = ["Runtime.exceptionThrown", "Log.entryAdded", "Network.requestWillBeSent"].map(count);
    assert_eq!(counts, [0, 0, 1], "{:#?}", page.0.events);
    Ok(())
}

struct Page<'a>(&'a mut Browser);

impl Page<'_> {
    /// Waits for the listings to be unpacked.
    fn settle(&mut self) -> Result<()> {
        let wait = "new Promise(function check(done) {
            if (document.getElementById('output').ariaBusy === 'false') done(); else setTimeout(check, 10, done);
        })";
        self.0.evaluate(wait).map(drop)
    }

    fn press(&mut self, keys: &[&str]) -> Result<()> {
        keys.iter().try_for_each(|key| self.0.press(key).and_then(|()| self.settle()))
    }

    /// Clicks the first element that the selector finds with this text in it.
    fn click(&mut self, selector: &str, text: &str) -> Result<()> {
        self.0.click(&format!(
            "{}.find(node => node.textContent.includes({}))",
            all(selector),
            json!(text)
        ))?;
        self.settle()
    }

    fn texts(&mut self, selector: &str) -> Result<Vec<String>> {
        let texts = self.0.evaluate(&format!("{}.map(node => node.textContent)", all(selector)))?;
        serde_json::from_value(texts).map_err(|error| error.to_string())
    }

    #[track_caller]
    fn assert_shows(&mut self, selector: &str, part: &str) {
        let texts = self.texts(selector).unwrap();
        assert!(texts.iter().any(|text| text.contains(part)), "no {selector} has {part:?}: {texts:#?}");
    }

    /// The whole of a stage, and not just the rows in sight.
    fn listing(&mut self, stage: &str, level: usize) -> Result<Value> {
        self.0.evaluate(&format!(
            "listingOf('{stage}', {level}).then(rows => Array.from(rows.starts, (_, row) => rows.text(row)).join('\\n'))"
        ))
    }
}

fn all(selector: &str) -> String {
    format!("[...document.querySelectorAll({})]", json!(selector))
}

#[test]
fn every_stage_is_its_dump_and_is_linked_to_the_source() -> Result<()> {
    let project = Project::new(&[("shop.scm", PROGRAM)])?;
    project.explore("explore shop.scm", "shop.html", |page| {
        page.click("#source .row:nth-child(3) .check", "cdr")?;
        for stage in ["core", "anf", "flow", "cps", "opt", "closures", "clif", "asm"] {
            for (level, flag) in
                ["-O0", "-O2"].into_iter().enumerate().filter(|&(level, _)| level == 1 || stage != "flow")
            {
                let dump = project.run(&format!("dump shop.scm --stage {stage} {flag}"))?.stdout_text();
                assert_eq!(page.listing(stage, level)?, dump, "{stage} at {flag}");
            }
            page.click("#stages button", stage)?;
            let lines = page.texts("#optimized .row.selected .gutter")?;
            assert!(!lines.is_empty() && lines.iter().all(|line| line == "3"), "{stage}: {lines:?}");
        }
        page.press(&["Escape", "2"])?;
        assert_eq!(page.texts("#listings h2")?, ["-O0", "-O2"]);
        page.click("#source .row:nth-child(3) .check", "cdr")?;
        // The test of the tag and its branch are the only code of a check.
        page.assert_shows("#baseline .row.selected", " label");
        page.press(&["Escape"])?;
        page.click("#baseline .row.cursor, #baseline .row.banded", "")?;
        assert!(!page.texts("#source .selected")?.is_empty());
        Ok(())
    })
}

#[test]
fn a_check_has_a_fate_and_a_reason_and_a_value_has_origins() -> Result<()> {
    Project::new(&[("shop.scm", PROGRAM)])?.explore("explore shop.scm -o page.html", "page.html", |page| {
        page.click("#source .row .check.kept", "cdr")?;
        page.assert_shows("#details dd", "check for a pair: cdr needs a pair, but may get #f");
        page.assert_shows("#details li", "line 2: the value comes from here");
        assert!(!page.texts("#source .arrow.blame")?.is_empty());

        page.click("#source .row:nth-child(4) .text span", "keys")?;
        page.assert_shows("#details dd", "datum");
        page.assert_shows("#origins .made", "(read)");
        assert!(!page.texts("#source .arrow")?.is_empty());
        page.click("#origins .made", "(read)")?;
        assert_eq!(page.texts("#source .selected")?.concat(), "(read)");

        page.click("#source .row:nth-child(5) .text span", "pair?")?;
        page.assert_shows("#details dd", "boolean");

        page.click("#source .row .check.removed", "car")?;
        page.assert_shows("#details dd", "check for a pair: the type is known");
        page.click("#details .link", "simplify")?;
        page.assert_shows("#optimized .row.deleted.selected", "(check pair keys)");
        assert!(page.texts("#optimized .row.deleted")?.iter().all(|row| !row.contains("(car keys)")));

        page.press(&["4"])?;
        page.assert_shows("#chart", "was not run");
        Ok(())
    })
}

#[test]
fn a_run_gives_a_heat_map_and_the_figures_of_compare() -> Result<()> {
    let project = Project::new(&[("shop.scm", PROGRAM), ("keys", "(1 2 2 1 2)")])?;
    let figures = project.run("compare shop.scm --input keys --format json")?.stdout;
    let figures: Value = serde_json::from_slice(&figures).unwrap();
    project.explore("explore shop.scm --input keys", "shop.html", |page| {
        assert_eq!(page.texts("#source .count")?, ["", "5", "5", "", "6", "5", "1", "1", ""]);
        page.press(&["4"])?;
        page.assert_shows("#chart", "The outputs agree.");
        let checks = [0, 1].map(|build| figures["builds"][build]["dynamic"]["type_checks"].to_string());
        assert_eq!(page.texts("#chart .figures:nth-of-type(2) .measure")?[..2], checks);
        Ok(())
    })
}

#[test]
fn the_keys_reach_everything_and_the_theme_follows_the_system_until_it_is_chosen() -> Result<()> {
    Project::new(&[("shop.scm", PROGRAM)])?.explore("explore shop.scm", "shop.html", |page| {
        for (keys, selected) in [
            (&["Escape", "c"][..], "(cdr (lookup key))"),
            (&["ArrowRight"], "(lookup key)"),
            (&["u", "ArrowDown", "ArrowDown", "ArrowDown"], "(+ (price (car keys)) (total (cdr keys)))"),
            (&["/", "8", "Enter"], "(write (total (read)))"),
        ] {
            page.press(keys)?;
            assert_eq!(page.texts("#details h2 code")?, [selected], "{keys:?}");
        }
        page.press(&["]", "]"])?;
        assert_eq!(page.texts("#stages [aria-pressed=true]")?, ["asm"]);
        page.press(&["3", "]"])?;
        assert_eq!(page.0.evaluate("byId('pass').value > 1")?, true);

        let is_dark = "getComputedStyle(document.body).backgroundColor !== 'rgb(255, 255, 255)'";
        for scheme in ["light", "dark"] {
            let media = json!({"features": [{"name": "prefers-color-scheme", "value": scheme}]});
            page.0.send("Emulation.setEmulatedMedia", media)?;
            assert_eq!(page.0.evaluate(is_dark)?, scheme == "dark");
        }
        page.press(&["t", "?"])?;
        assert_eq!(page.0.evaluate(is_dark)?, false);
        page.assert_shows("dialog[open]", "Light or dark");
        Ok(())
    })
}

#[test]
fn libraries_are_linked_to_their_source_whatever_the_cache_holds() -> Result<()> {
    let library = |name: &str, import: &str, body: &str| {
        format!(
            "(define-library ({name}) (export {name}) (import (scheme base) {import})\n\
             (include \"twice.inc\") (begin\n(define ({name} x) {body})))\n"
        )
    };
    let project = Project::new(&[
        ("main.scm", "(import (scheme base) (scheme read) (scheme write) (outer))\n(include \"last.inc\")\n"),
        ("outer.sld", &library("outer", "(inner)", "(car (inner x))")),
        ("inner.sld", &library("inner", "", "(cdr x)")),
        ("twice.inc", "(define spare 1)\n"),
        ("last.inc", "(define (size x) (string-length x))\n(write (size (outer (read))))\n"),
        ("input", "(1 \"one\")"),
    ])?;
    project.run("build main.scm")?.expect_status(0)?;
    project.explore("explore main.scm --input input", "main.html", |page| {
        assert_eq!(page.texts("#source .heading")?.len(), 5);
        for text in ["car", "cdr", "string-length"] {
            page.click("#source .row .check", text)?;
            assert!(page.texts("#source .selected")?.concat().starts_with(&format!("({text} ")), "{text}");
            for stage in ["core", "anf", "opt", "asm"] {
                page.click("#stages button", stage)?;
                assert!(!page.texts("#optimized .row.selected")?.is_empty(), "{text} in {stage}");
            }
            page.press(&["Escape"])?;
        }
        Ok(())
    })
}

#[test]
fn source_text_stays_text() -> Result<()> {
    let markup = "</script><script>window.ran = 1</script><!--<img src=x onerror='window.ran = 1'>&amp;{{}}";
    let main =
        format!("; {markup}\n(include \"more.inc\")\n(write (|{markup}| (read) \"λ𝄞\u{2028}{markup}\"))\n");
    let more = format!("(define (|{markup}| é text)\n\t(cons (car é) text))\n");
    let name = "<img&lt;src=x>{{}}.scm";
    let project = Project::new(&[(name, &main), ("more.inc", &more)])?;
    project.explore(&format!("explore {name} -o page.html"), "page.html", |page| {
        let lines: Vec<&str> = main.split('\n').chain(more.split('\n')).collect();
        assert_eq!(page.texts("#source .text")?, lines);
        assert_eq!(page.texts("#source .heading")?, [name, "more.inc"]);
        assert_eq!(page.0.evaluate("document.title")?, format!("{name} · Tailwater"));
        // Positions count bytes, and the text before this has characters of two, three and four.
        page.click("#source .row .check", "car")?;
        assert_eq!(page.texts("#source .selected")?.concat(), "(car é)");
        page.click("#stages button", "core")?;
        page.assert_shows("#optimized .row", markup);
        for key in ["u", "u", "2", "]", "]", "]", "]", "]", "]", "]", "3", "4"] {
            page.press(&[key])?;
            assert_eq!(page.0.evaluate("document.images.length + (window.ran ?? 0)")?, 0);
        }
        Ok(())
    })
}

#[test]
fn a_large_program_has_elements_only_for_what_is_in_sight() -> Result<()> {
    let project = Project::new(&[])?;
    Program::generate(Shape::TopLevel, 10_000).write(project.0.path())?;
    project.explore("explore main.scm", "main.html", |page| {
        assert!(files::read(&project.path("main.html"))?.len() < 16 << 20);
        let dump = project.run("dump main.scm --stage closures")?.stdout_text();
        assert!(page.listing("closures", 1)? == dump, "the last of the passes is unpacked wrongly");
        for keys in [&["End"][..], &["2", "]", "]"], &["3", "]"]] {
            page.press(keys)?;
            assert!(!page.texts("#source .selected")?.is_empty());
            assert!(page.0.evaluate("document.querySelectorAll('*').length < 5000")? == true);
        }
        Ok(())
    })
}

#[test]
fn an_error_writes_no_page_and_no_input_is_overwritten() -> Result<()> {
    let project = Project::new(&[("bad.scm", "(car"), ("shop.scm", PROGRAM), ("keys", "()")])?;
    project.run("explore bad.scm")?.expect_status(1)?;
    project.run("explore shop.scm --input missing")?.expect_status(1)?;
    assert!(!project.path("bad.html").exists() && !project.path("shop.html").exists());
    project.run("explore shop.scm -o shop.scm")?.expect_status(2)?;
    project.run("explore shop.scm --input keys -o keys")?.expect_status(2)
}
