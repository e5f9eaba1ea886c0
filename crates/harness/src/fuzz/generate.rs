//! Makes random, mostly well-typed programs by the rules of a [`Grammar`].

use fastrand::Rng;

use super::grammar::Grammar;
use super::tree::{HOLE, Node};
use super::types::{self, Bindings, VARIABLES};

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
        _ if !types::holds_procedure(type_) && !type_.contains(['r', 'P']) => format!("(show {value})"),
        "l" => format!("(for-each (lambda (x) {}) {value})", observer(parts[0], "x")),
        "v" => format!("(vector-for-each (lambda (x) {}) {value})", observer(parts[0], "x")),
        "p" => fields("(car x)", "(cdr x)"),
        "r" => fields("(duo-first x)", "(duo-second x)"),
        _ => format!("(let ((x {value})) (show (list (point-x x) (point-y x) (point-n x))))"),
    }
}

#[derive(Clone)]
struct Variable {
    name: String,
    type_: String,
    assignable: bool,
}

pub struct Generator {
    random: Rng,
    grammar: Grammar,
    scope: Vec<Variable>,
    /// How many templates have been given fresh names.
    names: u32,
}

impl Generator {
    pub fn new(random: Rng, grammar: Grammar) -> Generator {
        Generator { random, grammar, scope: Vec::new(), names: 0 }
    }

    /// The definitions of a new program, and the statements that use them and print the results.
    pub fn program(&mut self, depth: u32) -> (Vec<Node>, Vec<Node>) {
        self.scope.clear();
        self.names = 0;
        let definitions = (0..self.random.u32(1..=depth)).map(|_| self.definition(depth)).collect();
        let mut statements = vec!["{E}".to_owned(); self.random.usize(..2)];
        for _ in 0..self.random.u32(1..depth) {
            let type_ = self.random_type(2);
            statements.push(observer(&type_, &format!("{{{type_}}}")));
        }
        // A procedure with a second call is not simply moved into its caller.
        let uses: Vec<_> = self.scope.iter().map(|known| observer(&known.type_, &known.name)).collect();
        statements.extend(uses.iter().filter(|_| self.random.bool()).cloned());
        self.random.shuffle(&mut statements);
        let own_count = statements.len();
        let statements = statements.into_iter().chain(uses).enumerate().filter_map(|(index, statement)| {
            let depth =
                if index < own_count { self.random.u32(1..=depth) } else { self.random.u32(..depth - 1) };
            self.instantiate(&statement, &mut Bindings::new(), depth)
        });
        (definitions, statements.collect())
    }

    fn definition(&mut self, depth: u32) -> Node {
        let (rule, mut bindings) = (self.grammar.pick_definition(&mut self.random), Bindings::new());
        let name = format!("top{}", self.scope.len());
        let template = rule.template.replace("$self", &name);
        let node = if rule.template.starts_with("(define $self") {
            // An initializer runs whichever program is chosen, so it is kept plain and calls nothing.
            let outer = self.scope.clone();
            self.scope.retain(|variable| !types::holds_procedure(&variable.type_));
            let node = self.instantiate(&template, &mut bindings, 0);
            self.scope = outer;
            node
        } else {
            let depth = self.random.u32(1..=depth);
            self.instantiate(&template, &mut bindings, depth)
        };
        let type_ = self.substitute(rule.type_, &mut bindings);
        // Assigning a procedure can tie a loop that never ends, so it is rare.
        let assignable = !types::holds_procedure(&type_) || self.random.u8(..6) == 0;
        self.scope.push(Variable { name, type_, assignable });
        node.expect("a definition needs no variable")
    }

    fn expression(&mut self, type_: &str, depth: u32) -> Node {
        let at_leaf = depth == 0 || types::is_operator(type_) || self.random.u8(..8) == 0;
        let variable = if at_leaf && self.random.u8(..5) > 0 {
            self.instantiate(&format!("{{@{type_}}}"), &mut Bindings::new(), 0)
        } else {
            None
        };
        let node = variable.unwrap_or_else(|| {
            loop {
                let (rule, mut bindings) = self.grammar.pick_expression(&mut self.random, type_, at_leaf);
                let depth = if at_leaf { 0 } else { depth - 1 };
                if let Some(node) = self.instantiate(rule.template, &mut bindings, depth) {
                    break node;
                }
            }
        });
        Node { simplest: types::simplest(type_), ..node }
    }

    /// Fills a template. Fails if it needs a variable and none in scope will do.
    fn instantiate(&mut self, template: &str, bindings: &mut Bindings, depth: u32) -> Option<Node> {
        let template = self.expand_phrases(template);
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
            } else if let Some((letter, pattern)) = piece.split_once('=') {
                let type_ = self.substitute(pattern, bindings);
                bindings.entry(letter.parse().expect("a type variable is one letter")).or_insert(type_);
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

    /// Resolves the choices, and replaces each `%name` by a phrase of that name, until none is left.
    fn expand_phrases(&mut self, template: &str) -> String {
        let mut text = self.resolve_choices(template);
        while let Some(start) = text.find('%') {
            let length =
                text[start + 1..].chars().take_while(|&it| it.is_ascii_lowercase() || it == '-').count();
            let phrase = self.grammar.pick_phrase(&mut self.random, &text[start..=start + length]);
            text.replace_range(start..=start + length, &self.resolve_choices(phrase));
        }
        text
    }

    /// Replaces each `[a|b]` by one of its texts, innermost first.
    pub fn resolve_choices(&mut self, template: &str) -> String {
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
