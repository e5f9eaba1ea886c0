//! Prints the bodies of CPS functions: the entry's code, then each continuation in turn.

use tailwater_syntax::Span;

use super::literals::LiteralWriter;
use super::{Annotations, Form, Locals, PrintOptions, Printer, words};
use crate::cps::{Block, Body, Cont, Exit, ExitKind, Program, Stage};
use crate::listing::{self, Section};
use crate::{Atom, Func, Op, Statement, Test};

pub fn print_cps(program: &Program, options: &PrintOptions) -> String {
    print_annotated(program, options, &())
}

/// The whole program, as text that [`crate::cps::parse`] reads back.
pub fn print_complete(program: &Program, stage: Stage) -> String {
    let literals = Some(LiteralWriter::new(program));
    let mut printer = Printer { literals, nests: stage == Stage::Open, ..Printer::new(program, &()) };
    let definitions = printer.definitions(&PrintOptions { all: true, function: None });
    printer.declarations(stage) + "\n" + &listing::to_text(&definitions)
}

pub fn print_annotated(program: &Program, options: &PrintOptions, notes: &dyn Annotations) -> String {
    listing::to_text(&super::list(program, options, notes))
}

pub fn list_cps(program: &Program, options: &PrintOptions) -> Vec<Section> {
    super::list(program, options, &())
}

/// The name that dumps give each of these functions, and the lines of each of its continuations.
pub fn print_blocks(program: &Program, funcs: &[Func]) -> Vec<(String, Vec<Vec<String>>)> {
    let mut printer = Printer::new(program, &());
    let mut print = |func: Func| {
        printer.locals = Locals::default();
        let function = &program.functions[func];
        let blocks = function.body.iter().map(|(cont, block)| {
            let params = if cont == Cont::ENTRY { &function.params } else { &block.params };
            let params: String = params.iter().map(|&param| format!(" {}", printer.binder(param))).collect();
            let mut lines = vec![format!("({cont}{params})")];
            lines.extend(block.statements.iter().map(|statement| printer.flat_statement(statement)));
            lines.push(printer.exit(&block.exit));
            lines
        });
        let blocks = blocks.collect();
        (super::names::unescape(&printer.function_name(func)).expect("the printer has escaped it"), blocks)
    };
    funcs.iter().map(|&func| print(func)).collect()
}

impl Form for Body {
    fn each_statement(&self, visit: &mut dyn FnMut(&Statement)) {
        self.values().flat_map(|block| &block.statements).for_each(visit);
    }

    fn print(&self, func: Func, printer: &mut Printer<'_, Body>) {
        for (cont, block) in self {
            if cont == Cont::ENTRY {
                if block.cold && printer.is_complete() {
                    printer.last_line().code += " #:cold-entry";
                }
                printer.block(func, cont, block);
                continue;
            }
            let params: String =
                block.params.iter().map(|&param| format!(" {}", printer.binder(param))).collect();
            let head = format!("(cont ({cont}{params}){}", if block.cold { " #:cold" } else { "" });
            printer.line(head, Span::NONE);
            printer.annotate(block.params.iter().copied());
            printer.close_briefly_after(|printer| printer.block(func, cont, block));
        }
    }
}

impl Printer<'_, Body> {
    fn block(&mut self, func: Func, cont: Cont, block: &Block) {
        for (position, statement) in block.statements.iter().enumerate() {
            self.statement(statement);
            self.comment(self.annotations.statement(func, cont, position));
        }
        let mut code = self.exit(&block.exit);
        // Passes ask who wrote a call, which inlining may have moved into another author's function.
        let is_user = block.exit.site.span.is_user();
        if self.is_complete()
            && matches!(block.exit.kind, ExitKind::Call(..))
            && is_user != self.program.functions[func].span.is_user()
        {
            code.insert_str(code.len() - 1, if is_user { " #:user" } else { " #:standard" });
        }
        self.line(code, block.exit.site.span);
        self.comment(self.annotations.statement(func, cont, block.statements.len()));
    }

    fn exit(&mut self, Exit { kind, args, .. }: &Exit) -> String {
        let tables = &self.program.tables;
        match kind {
            ExitKind::Jump(next) => self.form(&next.to_string(), args),
            ExitKind::Branch(Test::TRUTHY, first, second) if args.len() == 1 => {
                format!("(if {} {first} {second})", self.atom(args[0]))
            }
            ExitKind::Branch(test, first, second) => {
                format!("(if {} {first} {second})", self.form(&words::test(&self.declared, *test), args))
            }
            ExitKind::Switch(cases, default) => {
                let case = |&(word, next): &(u64, Cont)| {
                    format!(" ({} {next})", words::constant(tables, Atom::Word(word)))
                };
                let head = self.form("switch", args);
                format!(
                    "{}{} {default})",
                    &head[..head.len() - 1],
                    cases.iter().map(case).collect::<String>()
                )
            }
            ExitKind::Attempt(arithmetic, first, second) => {
                format!("(attempt {} {first} {second})", self.form(Op::Generic(*arithmetic).name(), args))
            }
            ExitKind::Call(callee, Some(next)) => format!("({next} {})", self.call(*callee, args)),
            ExitKind::Call(callee, None) => format!("(tail {})", self.call(*callee, args)),
            ExitKind::Return => self.form("return", args),
            ExitKind::Fail(message) => self.failure(*message, args),
            ExitKind::Unreachable => "(unreachable)".to_owned(),
        }
    }
}
