//! What each analysis of CPS finds, in words, for `dump --analysis` and `explain`.
//!
//! An analysis is run again here, on the program that its pass is about to get.

mod dataflow;
mod effects;
mod escapes;
mod values;

use rustc_hash::FxHashMap;
use tailwater_flow::Options;
use tailwater_flow::dataflow::Point;
use tailwater_ir::cps::{self, Cont, Function, Program};
use tailwater_ir::{Annotations, Func, PrintOptions, Var};
use tailwater_syntax::Span;

/// An analysis, and a pass that acts on it.
pub struct Analysis {
    pub name: &'static str,
    pub pass: &'static str,
    find: fn(&mut Facts),
}

pub const ANALYSES: &[Analysis] = &[
    Analysis { name: "available", pass: "available", find: dataflow::available },
    Analysis { name: "binding-times", pass: "binding-time", find: values::binding_times },
    Analysis { name: "busy", pass: "busy", find: dataflow::very_busy },
    Analysis { name: "constants", pass: "constants", find: values::constants },
    Analysis { name: "effects", pass: "dead-calls", find: effects::of_removable_calls },
    Analysis { name: "effects", pass: "safepoints", find: effects::of_functions_and_calls },
    Analysis { name: "escapes", pass: "boxes", find: escapes::in_registers },
    Analysis { name: "escapes", pass: "frames", find: escapes::in_frames },
    Analysis { name: "initialized", pass: "initialized", find: dataflow::initialized },
    Analysis { name: "intervals", pass: "ranges", find: values::intervals },
    Analysis { name: "invariants", pass: "hoist", find: dataflow::invariants },
    Analysis { name: "live", pass: "dead-stores", find: dataflow::live },
    Analysis { name: "reaching", pass: "boxes", find: dataflow::reaching },
];

/// What an analysis says of the expression at a place in the source.
pub struct Remark {
    pub span: Span,
    pub words: String,
}

impl Analysis {
    /// The program, with the facts as comments.
    pub fn dump(&self, program: &Program, options: &Options, shown: &PrintOptions) -> String {
        let facts = self.facts(program, options, &|function| shown.all || function.span.is_user());
        cps::print_annotated(program, shown, &facts)
    }

    /// The facts about the code that starts in `focus`.
    pub fn remarks(&self, program: &Program, options: &Options, focus: Span) -> Vec<Remark> {
        let is_in_focus = |span: Span| (focus.start..focus.end).contains(&span.start);
        let has_code_in_focus = |function: &Function| {
            let sites = function.body.values().flat_map(|block| {
                block.statements.iter().map(|statement| statement.site).chain([block.exit.site])
            });
            let vars = function.body.values().flat_map(|block| &block.params).chain(&function.params);
            let spans = sites.map(|site| site.span).chain(vars.map(|&var| program.tables.vars[var].span));
            spans.chain([function.span]).any(is_in_focus)
        };
        let found = self.facts(program, options, &has_code_in_focus).found;
        let remarks = found.into_iter().flat_map(|(subject, lines)| {
            let span = subject.span(program);
            lines.into_iter().map(move |words| Remark { span, words: format!("{}: {words}", self.name) })
        });
        let mut remarks: Vec<Remark> = remarks.filter(|remark| is_in_focus(remark.span)).collect();
        remarks.sort_by(|left, right| left.words.cmp(&right.words));
        remarks
    }

    fn facts<'a>(
        &self,
        program: &'a Program,
        options: &'a Options,
        wants: &dyn Fn(&Function) -> bool,
    ) -> Facts<'a> {
        let functions = program.live_functions().filter(|(_, function)| wants(function)).collect();
        let mut facts = Facts { program, options, functions, found: FxHashMap::default() };
        if !facts.functions.is_empty() {
            (self.find)(&mut facts);
        }
        facts
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Subject {
    Function(Func),
    Variable(Var),
    Code(Func, Point),
}

impl Subject {
    fn span(self, program: &Program) -> Span {
        match self {
            Subject::Function(func) => program.functions[func].span,
            Subject::Variable(var) => program.tables.vars[var].span,
            Subject::Code(func, (cont, position)) => {
                let block = &program.functions[func].body[cont];
                block.statements.get(position).map_or(block.exit.site, |statement| statement.site).span
            }
        }
    }
}

struct Facts<'a> {
    program: &'a Program,
    options: &'a Options,
    /// Those that were asked about.
    functions: Vec<(Func, &'a Function)>,
    found: FxHashMap<Subject, Vec<String>>,
}

impl<'a> Facts<'a> {
    fn functions(&self) -> Vec<(Func, &'a Function)> {
        self.functions.clone()
    }

    /// Every statement of the functions that were asked about.
    fn statements(&self) -> Vec<(Subject, &'a tailwater_ir::Statement)> {
        let blocks = self
            .functions
            .iter()
            .flat_map(|&(func, function)| function.body.iter().map(move |(cont, block)| (func, cont, block)));
        let statements = blocks.flat_map(|(func, cont, block)| {
            block.statements.iter().enumerate().map(move |(at, it)| (Subject::Code(func, (cont, at)), it))
        });
        statements.collect()
    }

    fn add(&mut self, subject: Subject, words: impl Into<String>) {
        self.found.entry(subject).or_default().push(words.into());
    }

    fn about(&self, subject: Subject) -> Option<String> {
        self.found.get(&subject).map(|lines| lines.join("; "))
    }
}

impl Annotations for Facts<'_> {
    fn variable(&self, var: Var) -> Option<String> {
        self.about(Subject::Variable(var))
    }

    fn function(&self, func: Func) -> Option<String> {
        self.about(Subject::Function(func))
    }

    fn statement(&self, func: Func, cont: Cont, position: usize) -> Option<String> {
        self.about(Subject::Code(func, (cont, position)))
    }
}
