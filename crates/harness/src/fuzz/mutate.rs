//! Makes programs by small random changes to the tests and examples, which are written as people write.

use std::fs;
use std::path::Path;

use fastrand::Rng;

use super::datum::{self, atom, list};
use super::tree::{HOLE, Node};
use super::{Run, Subject};
use crate::{Result, files};

const FOLDERS: [&str; 4] = ["tests/cases", "tests/programs", "tests/passes", "examples"];
/// A program that mentions one of these is left alone. It may be unsafe, touch files or the clock, need
/// a file beside it, or take seconds to compile.
const UNSUITABLE: [&str; 9] = [
    "(tailwater ffi)",
    "(scheme file)",
    "(scheme time)",
    "(scheme eval)",
    "(scheme load)",
    "(scheme repl)",
    "(scheme r5rs)",
    "(srfi 64)",
    "(include",
];
/// The lines of standard input of a test in `tests/passes` start with this.
const INPUT_DIRECTIVE: &str = ";; stdin: ";
/// About this many top-level expressions are kept. Most mutants stop at their first error, so more
/// would be compiled and never run.
const KEPT_EXPRESSIONS: usize = 8;
/// Programs up to this size are chosen equally often, and larger ones less often, as they cost more.
const TYPICAL_BYTES: usize = 1500;

/// Forms that hold no expressions to mutate.
const DECLARATIONS: [&str; 5] = ["import", "export", "define-record-type", "syntax-rules", "quote"];
const LET_FORMS: [&str; 5] = ["let", "let*", "letrec", "letrec*", "do"];
const ODD_VALUES: [&str; 12] =
    ["#f", "#t", "'()", "'x", "\"s\"", "#\\a", "0", "1.5", "1/2", "(cons 1 2)", "(vector 0)", "(lambda x 0)"];
const EDGE_NUMBERS: [&str; 9] =
    ["0", "-1", "1", "2", "0.5", "-0.0", "4294967296", "1152921504606846975", "-1152921504606846976"];
/// Each name may replace another of its line.
const RELATED_NAMES: [&str; 12] = [
    "+ - * max min",
    "quotient remainder modulo /",
    "< <= = > >=",
    "zero? positive? negative? even? odd?",
    "car cdr cadr",
    "set-car! set-cdr!",
    "pair? null? vector? number? symbol? string? procedure? not",
    "cons list vector values",
    "length vector-length string-length",
    "vector-ref list-ref string-ref",
    "and or begin when unless",
    "let let* letrec*",
];

/// A program to make mutants of.
pub struct Original {
    name: String,
    forms: Vec<Node>,
    input: Vec<u8>,
    weight: usize,
}

/// The suitable tests and examples of the repository.
pub fn originals() -> Result<Vec<Original>> {
    let mut originals = Vec::new();
    for folder in FOLDERS {
        for source in files::scheme_files(&files::root().join(folder))? {
            originals.extend(Original::read(&source)?);
        }
    }
    Ok(originals)
}

impl Original {
    fn read(source: &Path) -> Result<Option<Original>> {
        let text = String::from_utf8_lossy(&files::read(source)?).into_owned();
        let forms = datum::read_all(&text).filter(|_| !UNSUITABLE.iter().any(|sign| text.contains(sign)));
        let input = fs::read(source.with_extension("in")).unwrap_or_else(|_| {
            let lines = text.lines().filter_map(|line| line.strip_prefix(INPUT_DIRECTIVE));
            lines.flat_map(|line| format!("{line}\n").into_bytes()).collect()
        });
        let weight = 1 + 100 * TYPICAL_BYTES / text.len().max(TYPICAL_BYTES);
        Ok(forms.map(|forms| Original { name: files::test_name(source), forms, input, weight }))
    }
}

/// The same seed and originals always give the same mutant.
pub fn mutant(originals: &[Original], seed: u64) -> Subject {
    let random = &mut Rng::with_seed(seed);
    let original = super::pick(random, originals, |original| original.weight as u32);
    let mut forms = slice(&original.forms, random);
    let before: Vec<_> = forms.iter().map(Node::to_string).collect();
    let mut left = [1, 1, 2, 3][random.usize(..4)];
    let paths = |forms: &[Node]| -> Vec<Vec<usize>> {
        let mut paths = Vec::new();
        forms.iter().enumerate().for_each(|(index, form)| find_expressions(form, vec![index], &mut paths));
        paths
    };
    for _ in 0..100 {
        let Some(path) = random.choice(paths(&forms)).filter(|_| left > 0) else { break };
        let node = forms[path[0]].at(&path[1..]);
        if let Some(changed) = mutate(node, path.len() == 1, random) {
            *node = changed;
            left -= usize::from(forms[path[0]].to_string() != before[path[0]]);
        }
    }
    let name = &original.name;
    let text = format!("; A mutant of {name}\n{}", format!("{HOLE}\n").repeat(forms.len()));
    Subject {
        tree: Node::removable(text, forms),
        runs: vec![Run { program: 0, turn: 0 }],
        input: original.input.clone(),
    }
}

/// Keeps a run of the top-level expressions, and the definitions but those of unused procedures.
fn slice(forms: &[Node], random: &mut Rng) -> Vec<Node> {
    let is_expression = |form: &Node| !form.head().starts_with("define") && form.head() != "import";
    let count = forms.iter().filter(|form| is_expression(form)).count();
    let first = random.usize(..=count.saturating_sub(KEPT_EXPRESSIONS));
    let (mut kept, mut seen) = (forms.to_vec(), 0);
    kept.retain(|form| {
        seen += usize::from(is_expression(form));
        !is_expression(form) || (first < seen && seen <= first + KEPT_EXPRESSIONS)
    });
    for index in (0..kept.len()).rev() {
        let name = kept[index].children.get(1).map_or("", Node::head);
        let is_used = kept.iter().enumerate().any(|(other, form)| other != index && mentions(form, name));
        if kept[index].head() == "define" && !name.is_empty() && !is_used {
            kept.remove(index);
        }
    }
    kept
}

fn mentions(node: &Node, name: &str) -> bool {
    node.text == name || node.children.iter().any(|child| mentions(child, name))
}

/// Adds the paths of the lists in `node` that look like expressions, clauses or definitions.
fn find_expressions(node: &Node, path: Vec<usize>, paths: &mut Vec<Vec<usize>>) {
    if !node.is_list() || node.children.is_empty() || DECLARATIONS.contains(&node.head()) {
        return;
    }
    let extended = |indices: &[usize]| [&path, indices].concat();
    if let Some(at) = bindings_position(node) {
        for (index, binding) in node.children[at].children.iter().enumerate() {
            for (part, value) in binding.children.iter().enumerate().skip(1) {
                find_expressions(value, extended(&[at, index, part]), paths);
            }
        }
    }
    let first = if node.children[0].is_list() { 0 } else { first_operand(node) };
    for (index, child) in node.children.iter().enumerate().skip(first) {
        find_expressions(child, extended(&[index]), paths);
    }
    paths.push(path);
}

fn bindings_position(node: &Node) -> Option<usize> {
    let position = node.children.iter().position(Node::is_list)?;
    (LET_FORMS.contains(&node.head()) || node.head().ends_with("-values") && node.head().starts_with("let"))
        .then_some(position)
}

/// The position of the first element after the operator and any names that the form binds.
fn first_operand(node: &Node) -> usize {
    let binds = node.head().starts_with("define") || ["lambda", "set!", "guard"].contains(&node.head());
    bindings_position(node).unwrap_or(usize::from(binds)) + 1
}

/// One random change to the list, if the change that is drawn applies to it.
fn mutate(node: &Node, is_top_level: bool, random: &mut Rng) -> Option<Node> {
    let mut items = node.children.clone();
    let operands = first_operand(node)..items.len();
    let (one, other) = (random.choice(operands.clone())?, random.choice(operands.clone())?);
    let is_clause = |item: &Node| ["cond", "case", "case-lambda"].contains(&node.head()) && item.is_list();
    let is_expression = !is_clause(&items[one]) && !items[one].head().starts_with("define");
    match random.u8(..12) {
        0 | 1 if one != other => items.swap(one, other),
        2 if is_expression => items[one] = atom(random.choice(ODD_VALUES)?),
        3 if is_expression => items[one] = sometimes_wrong(items[one].clone(), random)?,
        4 | 5 => items[one] = changed_constant(&items[one], random)?,
        6 => items[0] = related_name(node.head(), random)?,
        7 if is_expression => items[one] = atom(random.choice(variables(node))?),
        8 if operands.len() > 1 => _ = items.remove(one),
        9 if !is_top_level => return without_test(node, random),
        10 => return with_moved_binding(node, random),
        11 if is_expression && !is_top_level && items[one].is_list() && node.head() != "define" => {
            // The operand is now evaluated first, and outside any test that guarded it.
            let value = std::mem::replace(&mut items[one], atom("early"));
            return Some(list(vec![atom("let"), list(vec![list(vec![atom("early"), value])]), list(items)]));
        }
        _ => return None,
    }
    Some(list(items))
}

/// The same expression, but for an odd value on a condition that depends on its own value.
fn sometimes_wrong(expression: Node, random: &mut Rng) -> Option<Node> {
    let test = random.choice(["(eqv? it 0)", "(eqv? it 1)", "(eqv? it 3)", "(null? it)", "(symbol? it)"])?;
    let text = format!("(let ((it {expression})) (if {test} {} it))", random.choice(ODD_VALUES)?);
    datum::read_all(&text)?.pop()
}

fn changed_constant(constant: &Node, random: &mut Rng) -> Option<Node> {
    Some(match (&*constant.text, constant.text.parse::<i32>()) {
        ("#t", _) => atom("#f"),
        ("#f", _) => atom("#t"),
        (_, Ok(number)) if random.bool() => {
            let number = i64::from(number);
            atom(&random.choice([number + 1, number - 1, -number])?.to_string())
        }
        (text, _) => text.parse::<f64>().ok().and(random.choice(EDGE_NUMBERS)).map(atom)?,
    })
}

fn related_name(name: &str, random: &mut Rng) -> Option<Node> {
    let line = RELATED_NAMES.into_iter().find(|line| line.split(' ').any(|word| word == name))?;
    random.choice(line.split(' ').filter(|&word| word != name).collect::<Vec<_>>()).map(atom)
}

/// The identifiers that are operands in the list, or in the calls within it. They are likely in scope.
fn variables(node: &Node) -> Vec<&str> {
    if !node.is_list() {
        return Vec::from_iter(node.text.starts_with(char::is_alphabetic).then_some(&*node.text));
    }
    let is_opaque = first_operand(node) > 1 || DECLARATIONS.contains(&node.head());
    node.children.iter().skip(1).filter(|_| !is_opaque).flat_map(variables).collect()
}

/// One arm of a conditional, in its place.
fn without_test(node: &Node, random: &mut Rng) -> Option<Node> {
    let arms = node.children.get(2..)?;
    match node.head() {
        "if" => random.choice(arms).cloned(),
        "when" | "unless" | "and" | "or" => {
            Some(list([atom("begin")].into_iter().chain(arms.iter().cloned()).collect()))
        }
        _ => None,
    }
}

/// The form with one of its bindings moved among the others, or out to a `let` around it.
fn with_moved_binding(node: &Node, random: &mut Rng) -> Option<Node> {
    let at = bindings_position(node)?;
    let mut items = node.children.clone();
    let mut bindings = items[at].children.clone();
    let moved = bindings.remove(random.choice(0..bindings.len())?);
    if bindings.is_empty() || random.u8(..4) == 0 {
        items[at] = list(bindings);
        let is_plain = at == 1 && ["let", "let*"].contains(&node.head());
        return is_plain.then(|| list(vec![atom("let"), list(vec![moved]), list(items)]));
    }
    bindings.insert(random.usize(..=bindings.len()), moved);
    items[at] = list(bindings);
    Some(list(items))
}

/// The text with `eqv?` wherever it has `eq?`, whose result on numbers may depend on the level.
pub fn without_eq(text: &str) -> String {
    [("eq?", "eqv?"), ("memq", "memv"), ("assq", "assv")].iter().fold(text.to_owned(), |text, (old, new)| {
        text.replace(&format!("({old} "), &format!("({new} ")).replace(&format!(" {old}"), &format!(" {new}"))
    })
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    fn mutants(text: &str) -> BTreeSet<String> {
        let forms = datum::read_all(text).unwrap();
        let originals = [Original { name: String::new(), forms, input: Vec::new(), weight: 1 }];
        let last_line = |seed| mutant(&originals, seed).tree.to_string().lines().last().unwrap().to_owned();
        (0..3000).map(last_line).collect()
    }

    #[test]
    fn each_kind_of_change_is_made() {
        let made = mutants("(f (let* ((a 5) (b c)) (if (pair? b) (- a b) a)))");
        for expected in [
            "(f (let* ((a 5) (b c)) (if (pair? b) (- b a) a)))",
            "(f (let* ((b c) (a 5)) (if (pair? b) (- a b) a)))",
            "(f (let* ((a 5) (b c)) (- a b)))",
            "(f (let* ((a 5) (b c)) (if (pair? b) (+ a b) a)))",
            "(f (let* ((a 5) (b c)) (let ((early (- a b))) (if (pair? b) early a))))",
        ] {
            assert!(made.contains(expected), "{expected}");
        }
        assert!(made.iter().any(|text| text.contains("\"s\"")));
        assert!(mutants("(f 5)").contains("(f 6)"));
    }

    #[test]
    fn a_slice_drops_only_the_procedures_that_nothing_uses() {
        let forms =
            datum::read_all("(define (f) 1) (define (g) (f)) (define (h) 2) (define x 3) (h)").unwrap();
        let kept: Vec<_> = slice(&forms, &mut Rng::with_seed(0)).iter().map(Node::to_string).collect();
        assert_eq!(kept, ["(define (h) 2)", "(define x 3)", "(h)"]);
    }
}
