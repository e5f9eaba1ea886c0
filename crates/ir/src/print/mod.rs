//! Prints ANF and CPS as S-expressions, with the source's names.
//!
//! Variables and continuations are numbered as they appear within one top-level function, so a change
//! to one function leaves the text of the others alone.
//!
//! A brief dump is for reading. A complete one, from [`print_complete`], adds all that the verifier and the
//! passes depend on, and [`crate::parse`] reads it back. `docs/ir.md` has the grammar.

mod anf;
mod cps;
pub(crate) mod declarations;
pub(crate) mod foreign;
pub(crate) mod literals;
pub(crate) mod names;
pub(crate) mod words;

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};
use tailwater_syntax::Span;

pub use anf::{list_anf, print_anf};
pub use cps::{list_cps, print_annotated, print_blocks, print_complete, print_cps};
pub use words::{constant as constant_text, type_parts};

use self::literals::LiteralWriter;
use self::names::{Declared, Numbering};
use crate::cps::Cont;
use crate::listing::{self, Section};
use crate::{
    Atom, Callee, Entry, Fact, Func, Name, Op, Program, Rep, RoutineData, Site, Statement, Type, Var,
    with_stack,
};

/// Marks a word as a function's, where it would otherwise be taken for a variable or a kind of call.
pub(crate) const FUNCTION_MARK: &str = "#'";

/// A brief dump shows a variable's type if it has no more parts than this.
const BRIEF_TYPE_PARTS: usize = 3;

/// Deeper lines are indented no further, so that the text stays linear in the program's size.
const MAX_DEPTH: usize = 60;

#[derive(Clone, Debug, Default)]
pub struct PrintOptions {
    /// Whether to show the standard library's functions too.
    pub all: bool,
    /// Shows only the functions of this name.
    pub function: Option<String>,
}

/// Comments to print beside the code.
pub trait Annotations {
    fn variable(&self, _var: Var) -> Option<String> {
        None
    }

    fn function(&self, _func: Func) -> Option<String> {
        None
    }

    /// For a statement of CPS. The exit has the position after the last one.
    fn statement(&self, _func: Func, _cont: Cont, _position: usize) -> Option<String> {
        None
    }

    /// The first operand is the closure.
    fn call(&self, _callee: Callee, _args: &[Atom], _site: Site) -> Option<String> {
        None
    }
}

impl Annotations for () {}

/// What the printer needs of a form of body.
trait Form: Sized {
    fn each_statement(&self, visit: &mut dyn FnMut(&Statement));
    fn print(&self, func: Func, printer: &mut Printer<'_, Self>);
}

struct Line {
    depth: usize,
    code: String,
    span: Span,
    comments: Vec<String>,
}

struct Printer<'a, Body> {
    program: &'a Program<Body>,
    annotations: &'a dyn Annotations,
    /// There is one exactly if the dump is complete.
    literals: Option<LiteralWriter<'a>>,
    /// Whether a closure with no operands is shown as a `lambda`.
    nests: bool,
    declared: Declared,
    function_numbering: Numbering<'a>,
    function_names: FxHashMap<Func, String>,
    /// The functions that are not live but that the text mentions, in order.
    retired: Vec<Func>,
    locals: Locals<'a>,
    printed: FxHashSet<Func>,
    lines: Vec<Line>,
    depth: usize,
}

/// The words in use in the current top-level function.
#[derive(Default)]
struct Locals<'a> {
    numbering: Numbering<'a>,
    variables: FxHashMap<Var, String>,
    /// What each word has meant as an operand. Its first meaning is its only one.
    operands: FxHashMap<String, Atom>,
}

/// Before closure conversion, a function is shown where its closure is made.
fn nested_function(statement: &Statement) -> Option<Func> {
    match statement.op {
        Op::Closure(func) if statement.args.is_empty() => Some(func),
        _ => None,
    }
}

/// The live functions in the order of a dump: the outermost by position and `main` last, each followed
/// by those nested in it.
fn listing_order<Body: Form>(program: &Program<Body>) -> Vec<Func> {
    let mut children = SecondaryMap::<Func, Vec<Func>>::new();
    for (parent, function) in program.live_functions() {
        function.body.each_statement(&mut |statement| {
            let clauses = nested_function(statement).into_iter().flat_map(|func| program.clauses(func));
            children[parent].extend(clauses.filter(|&clause| program.functions[clause].live));
        });
    }
    let nested: FxHashSet<Func> = children.values().flatten().copied().collect();
    let mut pending: Vec<Func> = program.live_functions().map(|(func, _)| func).collect();
    pending.sort_by_key(|&func| {
        (nested.contains(&func), func == program.main, program.functions[func].span.start)
    });
    pending.reverse();
    let (mut order, mut seen) = (Vec::new(), FxHashSet::default());
    while let Some(func) = pending.pop() {
        if seen.insert(func) {
            order.push(func);
            pending.extend(children[func].iter().rev());
        }
    }
    order
}

fn list<Body: Form>(
    program: &Program<Body>,
    options: &PrintOptions,
    notes: &dyn Annotations,
) -> Vec<Section> {
    Printer::new(program, notes).definitions(options)
}

impl<'a, Body: Form> Printer<'a, Body> {
    fn new(program: &'a Program<Body>, notes: &'a dyn Annotations) -> Self {
        // The user's functions get the names without numbers.
        let mut functions = listing_order(program);
        functions.sort_by_key(|&func| !program.functions[func].span.is_user());
        let mut function_numbering = Numbering::default();
        let name = |func: Func| {
            (func, function_numbering.next(&program.tables.names[program.functions[func].name], ""))
        };
        Printer {
            program,
            annotations: notes,
            literals: None,
            nests: true,
            declared: Declared::new(&program.tables),
            function_names: functions.into_iter().map(name).collect(),
            function_numbering,
            retired: Vec::new(),
            locals: Locals::default(),
            printed: FxHashSet::default(),
            lines: Vec::new(),
            depth: 0,
        }
    }

    fn is_complete(&self) -> bool {
        self.literals.is_some()
    }

    fn definitions(&mut self, options: &PrintOptions) -> Vec<Section> {
        let program = self.program;
        let mut definitions = Vec::new();
        for func in listing_order(program) {
            let function = &program.functions[func];
            let is_named = |wanted: &String| {
                program.tables.names[function.name] == **wanted || self.function_names[&func] == *wanted
            };
            if (options.all || function.span.is_user())
                && options.function.as_ref().is_none_or(is_named)
                && !self.printed.contains(&func)
            {
                self.locals = Locals::default();
                self.function(func, false);
                definitions.push(Section { key: func.as_u32(), lines: self.take_lines() });
            }
        }
        definitions
    }

    fn line(&mut self, code: String, span: Span) {
        self.lines.push(Line { depth: self.depth, code, span, comments: Vec::new() });
    }

    fn comment(&mut self, comment: Option<String>) {
        self.last_line().comments.extend(comment);
    }

    fn last_line(&mut self) -> &mut Line {
        self.lines.last_mut().expect("a function starts with a line")
    }

    /// Indents the lines that `inside` adds, and closes the form that the line before them opened.
    fn close_after(&mut self, inside: impl FnOnce(&mut Self)) {
        self.depth += 1;
        with_stack(|| inside(self));
        self.depth -= 1;
        self.last_line().code.push(')');
    }

    /// Like `close_after`, but a single short line joins the one before it.
    fn close_briefly_after(&mut self, inside: impl FnOnce(&mut Self)) {
        let before = self.lines.len();
        self.close_after(inside);
        if let [head, only] = &mut self.lines[before - 1..]
            && head.code.len() + only.code.len() < 80
        {
            head.code = format!("{} {}", head.code, only.code);
            head.span = only.span.user_or(head.span);
            head.comments.append(&mut only.comments);
            self.lines.pop();
        }
    }

    fn take_lines(&mut self) -> Vec<listing::Line> {
        let finish = |Line { depth, code, span, comments }| {
            let code = "  ".repeat(depth.min(MAX_DEPTH)) + &code;
            let text =
                if comments.is_empty() { code } else { format!("{code:<47} ; {}", comments.join("; ")) };
            listing::Line { text, span }
        };
        self.lines.drain(..).map(finish).collect()
    }

    fn variable(&mut self, var: Var) -> String {
        let (tables, Locals { numbering, variables, operands }) = (&self.program.tables, &mut self.locals);
        let name = tables.vars[var].name.map(|name| &tables.names[name]);
        let unused_word = || loop {
            let word = numbering.next_variable(name);
            if *operands.entry(word.clone()).or_insert(var.into()) == var.into() {
                break word;
            }
        };
        variables.entry(var).or_insert_with(unused_word).clone()
    }

    /// A variable where it is bound, with what is known of it.
    fn binder(&mut self, var: Var) -> String {
        let (name, data) = (self.variable(var), self.program.tables.vars[var]);
        let ty = match data.rep {
            _ if self.is_complete() => data.ty,
            Rep::Double | Rep::Word | Rep::Fixnum => data.rep.domain(),
            Rep::Tagged => {
                let parts = words::union_words(&self.declared, data.ty.observable());
                if parts.is_some_and(|parts| parts.len() <= BRIEF_TYPE_PARTS) {
                    data.ty.observable()
                } else {
                    Type::ANY
                }
            }
        };
        let typed = match (ty, data.rep) {
            (Type::ANY, Rep::Tagged) => name,
            _ => format!("{name}:{}", words::held_as(&self.declared, ty, data.rep)),
        };
        match data.closure_of.filter(|_| self.is_complete()) {
            Some(func) => format!("{typed}@{}", self.function_name(func)),
            None => typed,
        }
    }

    fn annotate(&mut self, vars: impl IntoIterator<Item = Var>) {
        for var in vars {
            let comment =
                self.annotations.variable(var).map(|note| format!("{}: {note}", self.variable(var)));
            self.comment(comment);
        }
    }

    fn function_name(&mut self, func: Func) -> String {
        let program = self.program;
        let name_retired = || {
            self.retired.push(func);
            self.function_numbering.next(&program.tables.names[program.functions[func].name], "")
        };
        self.function_names.entry(func).or_insert_with(name_retired).clone()
    }

    fn atom(&mut self, atom: Atom) -> String {
        match (atom, &mut self.literals) {
            (Atom::Var(var), _) => self.variable(var),
            (Atom::Closure(func), _) => {
                let word = self.function_name(func);
                let is_shadowed = *self.locals.operands.entry(word.clone()).or_insert(atom) != atom;
                if is_shadowed { format!("{FUNCTION_MARK}{word}") } else { word }
            }
            (_, Some(literals)) => literals.constant(atom),
            (_, None) => words::constant(&self.program.tables, atom),
        }
    }

    fn form(&mut self, head: &str, args: &[Atom]) -> String {
        let operands: String = args.iter().map(|&arg| format!(" {}", self.atom(arg))).collect();
        format!("({head}{operands})")
    }

    fn call(&mut self, callee: Callee, args: &[Atom]) -> String {
        let Some(func) = callee.known() else {
            return self.form(words::word_in(&words::CALLS, callee), args);
        };
        let name = self.function_name(func);
        let head = match callee {
            Callee::Capture(_) => format!("capture {name}"),
            _ if name == "capture" || words::meaning_in(&words::CALLS, &name).is_some() => {
                format!("{FUNCTION_MARK}{name}")
            }
            _ => name,
        };
        match args {
            [Atom::UNSPECIFIED, arguments @ ..] => self.form(&head, arguments),
            [closure, arguments @ ..] if closure.is_constant() && !self.is_complete() => {
                self.form(&head, arguments)
            }
            _ => self.form(&format!("{head} #:closure"), args),
        }
    }

    fn failure(&mut self, message: Name, args: &[Atom]) -> String {
        self.form(&format!("fail {}", words::string(&self.program.tables.names[message])), args)
    }

    /// Prints one clause: as a `lambda` if it is nested, and otherwise as a definition.
    fn function(&mut self, func: Func, is_nested: bool) {
        let (function, name) = (&self.program.functions[func], self.function_name(func));
        let mut params: Vec<String> = function.params.iter().map(|&param| self.binder(param)).collect();
        if function.rest {
            params.insert(function.required(), ".".to_owned());
        }
        let mut head = if is_nested {
            format!("(lambda ({}) #:name {name}", params.join(" "))
        } else {
            params.insert(0, name);
            format!("(define ({})", params.join(" "))
        };
        head += &self.attributes(func, is_nested);
        self.line(head, function.span);
        self.comment(self.annotations.function(func));
        self.annotate(function.params.iter().copied());
        // Only a broken program shows a function twice, and it may be one that holds itself.
        let is_new = self.printed.insert(func);
        self.close_after(|this| {
            if is_new { function.body.print(func, this) } else { this.line("...".to_owned(), Span::NONE) }
        });
    }

    /// The keywords after a function's parameters, each after a space.
    fn attributes(&mut self, func: Func, is_nested: bool) -> String {
        let (function, tables) = (&self.program.functions[func], &self.program.tables);
        let mut text = String::new();
        if let Some(closure) = function.closure {
            let word = if self.is_complete() { self.binder(closure) } else { self.variable(closure) };
            text += &format!(" #:closure {word}");
        }
        if function.results != [Rep::Tagged] {
            text += &reps_attribute("#:results", &function.results);
        }
        text += flag(" #:cold", function.cold);
        if !self.is_complete() {
            return text;
        }
        if function.entry != Entry::Generic {
            text += &format!(" #:entry {}", words::word_in(&words::ENTRIES, function.entry));
        }
        if let Some(next) = function.alternate.filter(|_| !is_nested) {
            text += &format!(" #:next-clause {}", self.function_name(next));
        }
        text.extend(tables.captured_reps.get(&func).map(|reps| reps_attribute("#:captures", reps)));
        text += flag(" #:never-collects", tables.never_collecting.contains(&func));
        text + flag(" #:standard", !function.span.is_user())
    }

    fn statement(&mut self, statement: &Statement) {
        let nested = nested_function(statement).filter(|_| self.nests);
        if let (Some(func), Some(result)) = (nested, statement.result) {
            let name = if self.is_complete() { self.binder(result) } else { self.variable(result) };
            self.line(format!("(let {name}"), statement.site.span);
            let program = self.program;
            return self
                .close_after(|this| program.clauses(func).for_each(|clause| this.function(clause, true)));
        }
        let code = self.flat_statement(statement);
        self.line(code, statement.site.span);
        self.annotate(statement.result);
    }

    fn flat_statement(&mut self, statement: &Statement) -> String {
        let head = self.operation(statement.op);
        let form = self.form(&head, &statement.args);
        let Some(result) = statement.result else { return form };
        let frame =
            flag(" #:frame", self.is_complete() && self.program.tables.frame_objects.contains(&result));
        format!("(let {} {form}{frame})", self.binder(result))
    }

    /// An operation's word, and the data that it holds.
    fn operation(&mut self, op: Op) -> String {
        let (word, tables) = (words::operation(&self.declared, op), &self.program.tables);
        let data = match op {
            Op::Check(ty) | Op::Known(Fact::Type(ty)) => self.type_word(ty),
            Op::GlobalRef(global) | Op::GlobalSet(global) => self.declared.globals[global].clone(),
            Op::Runtime(routine) => match &tables.routines[routine] {
                RoutineData { foreign: Some(foreign), .. } if self.is_complete() => foreign::text(foreign),
                routine => tables.names[routine.symbol].to_owned(),
            },
            Op::Closure(func) | Op::Known(Fact::Closure(func)) => self.function_name(func),
            Op::Captured(func, index) if self.is_complete() => {
                format!("{} {index}", self.function_name(func))
            }
            Op::Captured(_, index) | Op::ValuesRef(index) | Op::Known(Fact::Exact(index)) => {
                index.to_string()
            }
            _ => return word,
        };
        format!("{word} {data}")
    }

    fn type_word(&self, ty: Type) -> String {
        words::type_word(&self.declared, if self.is_complete() { ty } else { ty.observable() })
    }
}

fn flag(keyword: &str, is_set: bool) -> &str {
    if is_set { keyword } else { "" }
}

fn reps_attribute(keyword: &str, reps: &[Rep]) -> String {
    let reps: Vec<&str> = reps.iter().map(|&rep| words::word_in(&words::REPS, rep)).collect();
    format!(" {keyword} ({})", reps.join(" "))
}
