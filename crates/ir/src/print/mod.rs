//! Prints ANF and CPS as S-expressions, with the source's names.
//!
//! Variables and continuations are numbered as they appear within one top-level function, so a change
//! to one function leaves the text of the others alone.

mod anf;
mod cps;
mod words;

use rustc_hash::{FxHashMap, FxHashSet};
use tailwater_syntax::Span;

pub use anf::{list_anf, print_anf};
pub use cps::{list_cps, print_annotated, print_blocks, print_cps};
pub use words::{constant as constant_text, type_parts};

use crate::cps::Cont;
use crate::listing::{self, Section};
use crate::{Atom, Callee, Fact, Func, Op, Program, Rep, Site, Statement, Type, Var, with_stack};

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
    function_names: FxHashMap<Func, String>,
    variable_names: FxHashMap<Var, String>,
    /// How many variables of the current top-level function have each name.
    name_counts: FxHashMap<&'a str, usize>,
    printed: FxHashSet<Func>,
    lines: Vec<Line>,
    depth: usize,
}

/// Before closure conversion, a function is shown where its closure is made.
fn nested_function(statement: &Statement) -> Option<Func> {
    match statement.op {
        Op::Closure(func) if statement.args.is_empty() => Some(func),
        _ => None,
    }
}

fn numbered(name: &str, count: &mut usize) -> String {
    *count += 1;
    match (name, *count) {
        ("", count) => format!("t{count}"),
        (_, 1) => name.to_owned(),
        (_, count) => format!("{name}.{count}"),
    }
}

/// A distinct name for each live function. The user's get the plain ones.
fn function_names<Body>(program: &Program<Body>) -> FxHashMap<Func, String> {
    let mut functions: Vec<_> = program.live_functions().collect();
    functions.sort_by_key(|(func, function)| (function.span.start, *func));
    let mut counts = FxHashMap::default();
    let named = functions.into_iter().map(|(func, function)| {
        (func, numbered(&program.tables.names[function.name], counts.entry(function.name).or_default()))
    });
    named.collect()
}

fn list<Body: Form>(
    program: &Program<Body>,
    options: &PrintOptions,
    notes: &dyn Annotations,
) -> Vec<Section> {
    let mut printer = Printer::new(program, notes);
    let mut parents = FxHashMap::default();
    for (parent, function) in program.live_functions() {
        function.body.each_statement(&mut |statement| {
            let clauses = nested_function(statement).into_iter().flat_map(|func| program.clauses(func));
            parents.extend(clauses.map(|clause| (clause, parent)));
        });
    }
    let is_chosen = |func: Func| {
        let function = &program.functions[func];
        let is_named = |wanted: &String| {
            program.tables.names[function.name] == **wanted || printer.function_names[&func] == *wanted
        };
        (options.all || function.span.is_user()) && options.function.as_ref().is_none_or(is_named)
    };
    let mut chosen: Vec<Func> =
        program.live_functions().map(|(func, _)| func).filter(|&func| is_chosen(func)).collect();
    // Outer functions come first, so that those inside them are shown in place.
    chosen.sort_by_key(|&func| {
        (parents.contains_key(&func), func == program.main, program.functions[func].span.start)
    });
    let mut definitions = Vec::new();
    for func in chosen {
        if !printer.printed.contains(&func) {
            printer.variable_names.clear();
            printer.name_counts.clear();
            printer.function(func, "define");
            definitions.push(Section { key: func.as_u32(), lines: printer.take_lines() });
        }
    }
    definitions
}

impl<'a, Body: Form> Printer<'a, Body> {
    fn new(program: &'a Program<Body>, notes: &'a dyn Annotations) -> Self {
        Printer {
            program,
            annotations: notes,
            function_names: function_names(program),
            variable_names: FxHashMap::default(),
            name_counts: FxHashMap::default(),
            printed: FxHashSet::default(),
            lines: Vec::new(),
            depth: 0,
        }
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
        let tables = &self.program.tables;
        let name = tables.vars[var].name.map_or("", |name| &tables.names[name]);
        let count = self.name_counts.entry(name).or_default();
        self.variable_names.entry(var).or_insert_with(|| numbered(name, count)).clone()
    }

    /// A variable where it is bound, with what is known of it if that is brief.
    fn binder(&mut self, var: Var) -> String {
        let data = self.program.tables.vars[var];
        let (name, parts) = (self.variable(var), words::type_parts(&self.program.tables, data.ty));
        match data.rep {
            Rep::Double => format!("{name}:double"),
            _ if data.ty == Type::NONE => format!("{name}:none"),
            _ if parts.len() <= 3 => format!("{name}:{}", parts.join("|")),
            _ => name,
        }
    }

    fn annotate(&mut self, vars: impl IntoIterator<Item = Var>) {
        for var in vars {
            let comment =
                self.annotations.variable(var).map(|note| format!("{}: {note}", self.variable(var)));
            self.comment(comment);
        }
    }

    fn function_name(&self, func: Func) -> String {
        self.function_names.get(&func).cloned().unwrap_or_else(|| format!("dead-{func}"))
    }

    fn atom(&mut self, atom: Atom) -> String {
        match atom {
            Atom::Var(var) => self.variable(var),
            Atom::Closure(func) => self.function_name(func),
            _ => words::constant(&self.program.tables, atom),
        }
    }

    fn form(&mut self, head: &str, args: &[Atom]) -> String {
        let operands: String = args.iter().map(|&arg| format!(" {}", self.atom(arg))).collect();
        format!("({head}{operands})")
    }

    fn call(&mut self, callee: Callee, args: &[Atom]) -> String {
        let head = match callee {
            Callee::Generic => "call".to_owned(),
            Callee::Exact => "call-exact".to_owned(),
            Callee::Apply => "apply".to_owned(),
            Callee::Resume => "resume".to_owned(),
            Callee::Direct(func) => self.function_name(func),
            Callee::Capture(func) => format!("capture {}", self.function_name(func)),
        };
        match (callee.known(), args) {
            (Some(_), [Atom::Var(_), ..]) => self.form(&format!("{head} #:closure"), args),
            (Some(_), [_, arguments @ ..]) => self.form(&head, arguments),
            _ => self.form(&head, args),
        }
    }

    /// Prints one clause, after `define` and its name or after `lambda`.
    fn function(&mut self, func: Func, keyword: &str) {
        let function = &self.program.functions[func];
        let mut words: Vec<String> = function.params.iter().map(|&param| self.binder(param)).collect();
        if function.rest {
            words.insert(function.required(), ".".to_owned());
        }
        if keyword == "define" {
            words.insert(0, self.function_name(func));
        }
        let mut head = format!("({keyword} ({})", words.join(" "));
        if let Some(closure) = function.closure {
            head += &format!(" #:closure {}", self.variable(closure));
        }
        if function.results != [Rep::Tagged] {
            let word = |&rep| if rep == Rep::Double { "double" } else { "value" };
            head +=
                &format!(" #:results ({})", function.results.iter().map(word).collect::<Vec<_>>().join(" "));
        }
        if function.cold {
            head += " #:cold";
        }
        self.line(head, function.span);
        if keyword != "define" {
            self.comment(Some(self.function_name(func)));
        }
        self.comment(self.annotations.function(func));
        self.annotate(function.params.iter().copied());
        // Only a broken program shows a function twice, and it may be one that holds itself.
        let is_new = self.printed.insert(func);
        self.close_after(|this| {
            if is_new { function.body.print(func, this) } else { this.line("...".to_owned(), Span::NONE) }
        });
    }

    fn statement(&mut self, statement: &Statement) {
        if let (Some(func), Some(result)) = (nested_function(statement), statement.result) {
            let name = self.variable(result);
            self.line(format!("(let {name}"), statement.site.span);
            let program = self.program;
            return self.close_after(|this| {
                program.clauses(func).for_each(|clause| this.function(clause, "lambda"))
            });
        }
        let code = self.flat_statement(statement);
        self.line(code, statement.site.span);
        self.annotate(statement.result);
    }

    fn flat_statement(&mut self, statement: &Statement) -> String {
        let head = match statement.op {
            Op::Closure(func) => format!("make-closure {}", self.function_name(func)),
            Op::Known(Fact::Closure(func)) => format!("known-closure {}", self.function_name(func)),
            op => words::operation(&self.program.tables, op),
        };
        let form = self.form(&head, &statement.args);
        match statement.result {
            Some(result) => format!("(let {} {form})", self.binder(result)),
            None => form,
        }
    }
}
