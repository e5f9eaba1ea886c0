//! Makes a random, mostly well-typed program from a seed, by the rules of `grammar.txt`.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::tree::{HOLE, Node};
use super::types::{self, Bindings, VARIABLES};

const GRAMMAR: &str = include_str!("grammar.txt");
/// Helpers, and inputs that the compiler cannot see through: a definition a line.
const PRELUDE: &str = include_str!("prelude.scm");

/// The same seed always gives the same program.
pub fn generate(seed: u64) -> Node {
    let mut random = Rng::with_seed(seed);
    let mut rules: Vec<Rule> = GRAMMAR.lines().filter_map(Rule::parse).collect();
    // A program without some features lets the optimizer do what their mere presence would forbid.
    let mut features: BTreeSet<&str> = rules.iter().map(|rule| rule.feature).collect();
    features.retain(|&feature| matches!(feature, "leaf" | "core" | "define") || random.u8(..5) < 2);
    rules.retain(|rule| features.contains(rule.feature));
    let may_raise = features.contains("faults") || features.contains("exceptions");
    Generator { random, rules, scope: Vec::new(), names: 0 }.program(may_raise)
}

/// A template that prints all of a value: it opens records, and calls procedures.
fn observer(type_: &str, value: &str) -> String {
    let parts = types::parts(type_);
    let fields = |first, second| {
        let [first, second] = [(parts[0], first), (parts[1], second)].map(|(part, get)| observer(part, get));
        format!("(let ((x {value})) {first} {second})")
    };
    match &type_[..1] {
        "0" | "1" | "2" | "3" => {
            let (result, parameters) = parts.split_last().expect("a procedure has a result");
            let operands: String = parameters.iter().map(|part| format!(" {{{part}}}")).collect();
            observer(result, &format!("({value}{operands})"))
        }
        _ if !type_.contains(['0', '1', '2', '3', 'r', 'P']) => format!("(show {value})"),
        "l" => format!("(for-each (lambda (x) {}) {value})", observer(parts[0], "x")),
        "v" => format!("(vector-for-each (lambda (x) {}) {value})", observer(parts[0], "x")),
        "p" => fields("(car x)", "(cdr x)"),
        "r" => fields("(duo-first x)", "(duo-second x)"),
        _ => format!("(let ((x {value})) (show (list (point-x x) (point-y x) (point-n x))))"),
    }
}

#[derive(Clone, Copy)]
struct Rule {
    feature: &'static str,
    weight: u32,
    type_: &'static str,
    template: &'static str,
}

impl Rule {
    fn parse(line: &'static str) -> Option<Rule> {
        if line.is_empty() || line.starts_with('#') {
            return None;
        }
        let [feature, weight, type_, template] = line.splitn(4, ' ').collect::<Vec<_>>()[..] else {
            panic!("the rule `{line}` lacks a field");
        };
        Some(Rule { feature, weight: weight.parse().expect("a weight is a number"), type_, template })
    }
}

#[derive(Clone)]
struct Variable {
    name: String,
    type_: String,
    assignable: bool,
}

struct Generator {
    random: Rng,
    rules: Vec<Rule>,
    scope: Vec<Variable>,
    /// How many templates have been given fresh names.
    names: u32,
}

impl Generator {
    fn program(&mut self, may_raise: bool) -> Node {
        let mut forms: Vec<Node> =
            PRELUDE.lines().map(|line| Node::leaf(&self.resolve_choices(line))).collect();
        for _ in 0..self.random.usize(2..9) {
            forms.push(self.definition());
        }
        let mut statements = vec!["{E}".to_owned(); self.random.usize(..4)];
        for _ in 0..self.random.usize(2..7) {
            let type_ = self.random_type(2);
            statements.push(observer(&type_, &format!("{{{type_}}}")));
        }
        let definitions: Vec<_> =
            self.scope.iter().map(|known| observer(&known.type_, &known.name)).collect();
        statements.extend(definitions.iter().filter(|_| self.random.bool()).cloned());
        self.random.shuffle(&mut statements);
        statements.extend(definitions);
        for statement in statements {
            let template = if may_raise { format!("(try (lambda () {statement}))") } else { statement };
            let depth = self.random.u32(2..6);
            forms.extend(self.instantiate(&template, &mut Bindings::new(), depth));
        }
        forms.iter_mut().for_each(|form| form.simplest.clear());
        Node { text: format!("{HOLE}\n").repeat(forms.len()), children: forms, simplest: String::new() }
    }

    fn definition(&mut self) -> Node {
        let candidates = self.rules.iter().filter(|rule| rule.feature == "define");
        let (rule, mut bindings) = self.pick(candidates.map(|&rule| (rule, Bindings::new())).collect());
        let name = format!("top{}", self.scope.len());
        // An initializer runs outside any handler, and must not be re-entered, so it is kept plain.
        let depth = if rule.template.starts_with("(define $d") { 0 } else { self.random.u32(2..5) };
        let node = self.instantiate(&rule.template.replace("$d", &name), &mut bindings, depth);
        let type_ = self.substitute(rule.type_, &mut bindings);
        // Assigning a procedure can tie a loop that never ends, so it is rare.
        let assignable = !type_.contains(char::is_numeric) || self.random.u8(..6) == 0;
        self.scope.push(Variable { name, type_, assignable });
        node.expect("a definition needs no variable")
    }

    fn expression(&mut self, type_: &str, depth: u32) -> Node {
        let at_leaf = depth == 0 || self.random.u8(..8) == 0;
        let variable = if at_leaf && self.random.u8(..5) > 0 {
            self.instantiate(&format!("{{@{type_}}}"), &mut Bindings::new(), 0)
        } else {
            None
        };
        let node = variable.unwrap_or_else(|| {
            let rules = self.rules.iter().filter(|rule| rule.feature != "define");
            let candidates: Vec<_> = rules
                .filter(|rule| (rule.feature == "leaf") == at_leaf)
                .filter_map(|&rule| Some((rule, types::unify(rule.type_, type_, Bindings::new())?)))
                .collect();
            loop {
                let (rule, mut bindings) = self.pick(candidates.clone());
                let depth = if at_leaf { 0 } else { depth - 1 };
                if let Some(node) = self.instantiate(rule.template, &mut bindings, depth) {
                    break node;
                }
            }
        });
        Node { simplest: types::simplest(type_), ..node }
    }

    fn pick(&mut self, mut candidates: Vec<(Rule, Bindings)>) -> (Rule, Bindings) {
        let mut ticket = self.random.u32(..candidates.iter().map(|(rule, _)| rule.weight).sum::<u32>());
        let index = candidates.iter().position(|(rule, _)| match ticket.checked_sub(rule.weight) {
            Some(rest) => {
                ticket = rest;
                false
            }
            None => true,
        });
        candidates.swap_remove(index.expect("the ticket is below the total weight"))
    }

    /// Fills a template. Fails if it needs a variable and none in scope will do.
    fn instantiate(&mut self, template: &str, bindings: &mut Bindings, depth: u32) -> Option<Node> {
        let template = self.resolve_choices(template);
        // Texts and holes alternate.
        let pieces: Vec<&str> = template.split(['{', '}']).collect();
        let holes = || pieces.iter().skip(1).step_by(2);
        let variable = match holes().find(|hole| hole.starts_with(['@', '!'])) {
            Some(hole) => self.choose_variable(hole, bindings)?,
            None => String::new(),
        };
        self.names += 1;
        let prefix = format!("v{}", self.names);
        let mut node = Node::leaf("");
        for (index, piece) in pieces.iter().enumerate() {
            if index % 2 == 0 {
                node.text += &piece.replace('$', &prefix);
            } else if piece.starts_with(['@', '!']) {
                node.text += &variable;
            } else {
                node.text.push(HOLE);
                node.children.push(self.fill_hole(piece, &prefix, bindings, depth));
            }
        }
        Some(node)
    }

    fn fill_hole(&mut self, hole: &str, prefix: &str, bindings: &mut Bindings, depth: u32) -> Node {
        let mut words = hole.split(' ');
        let type_ = self.substitute(words.next().unwrap_or_default(), bindings);
        let outer = self.scope.len();
        for word in words {
            let (name, pattern) = word.split_once(':').expect("a binder is NAME:TYPE");
            let type_ = self.substitute(pattern, bindings);
            let assignable = name.ends_with('!');
            self.scope.push(Variable {
                name: format!("{prefix}{}", name.trim_end_matches('!')),
                type_,
                assignable,
            });
        }
        let node = self.expression(&type_, depth);
        self.scope.truncate(outer);
        node
    }

    /// Inner variables are preferred, so that values flow through the code around them.
    fn choose_variable(&mut self, hole: &str, bindings: &mut Bindings) -> Option<String> {
        let (marker, pattern) = hole.split_at(1);
        let usable = self.scope.iter().filter(|variable| variable.assignable || marker == "@");
        let mut matches: Vec<_> = usable
            .filter_map(|variable| {
                Some((variable, types::unify(pattern, &variable.type_, bindings.clone())?))
            })
            .collect();
        let last = matches.len().checked_sub(1)?;
        let (variable, extended) =
            matches.swap_remove(self.random.usize(..=last).max(self.random.usize(..=last)));
        *bindings = extended;
        Some(variable.name.clone())
    }

    /// Replaces each `[a|b]` by one of its texts, innermost first.
    fn resolve_choices(&mut self, template: &str) -> String {
        let mut text = template.to_owned();
        while let Some(start) = text.rfind('[') {
            let end = start + text[start..].find(']').expect("a choice is closed");
            let options: Vec<&str> = text[start + 1..end].split('|').collect();
            let chosen = options[self.random.usize(..options.len())].to_owned();
            text.replace_range(start..=end, &chosen);
        }
        text
    }

    /// The pattern with each variable replaced, by a random type if it has none yet.
    fn substitute(&mut self, pattern: &str, bindings: &mut Bindings) -> String {
        let mut type_ = String::new();
        for letter in pattern.chars() {
            if VARIABLES.contains(letter) {
                type_ += bindings.entry(letter).or_insert_with(|| self.random_type(2));
            } else {
                type_.push(letter);
            }
        }
        type_
    }

    fn random_type(&mut self, depth: u32) -> String {
        const LONGEST_REUSED: usize = 4;
        if !self.scope.is_empty() && self.random.u8(..4) == 0 {
            let known = &self.scope[self.random.usize(..self.scope.len())].type_;
            if known.len() <= LONGEST_REUSED {
                return known.clone();
            }
        }
        let letters = if depth > 0 && self.random.u8(..3) == 0 {
            "lllvvvpprr011112"
        } else {
            "IIIIIIIIIIIIIIFFFFFFNNNNNAAAABBKKYSCDPP"
        };
        let letter = char::from(letters.as_bytes()[self.random.usize(..letters.len())]);
        (0..types::arity(letter)).fold(letter.to_string(), |type_, _| type_ + &self.random_type(depth - 1))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn programs_are_repeatable_and_fully_expanded() {
        for seed in 0..50 {
            let text = generate(seed).to_string();
            assert_eq!(text, generate(seed).to_string());
            assert!(!text.contains(['{', '[', '$', HOLE]), "seed {seed}: {text}");
            assert_eq!(text.matches('(').count(), text.matches(')').count(), "seed {seed}: {text}");
        }
    }
}
