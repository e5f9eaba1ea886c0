//! Prints the bodies of CPS functions: the entry's code, then each continuation in turn.

use super::{Form, PrintOptions, Printer, words};
use crate::cps::{Block, Body, Cont, Exit, ExitKind, Program};
use crate::{Atom, Statement, Test};

pub fn print_cps(program: &Program, options: &PrintOptions) -> String {
    super::print(program, options, &())
}

impl Form for Body {
    fn each_statement(&self, visit: &mut dyn FnMut(&Statement)) {
        self.values().flat_map(|block| &block.statements).for_each(visit);
    }

    fn print(&self, printer: &mut Printer<'_, Body>) {
        for (cont, block) in self {
            if cont == Cont::ENTRY {
                printer.block(block);
                continue;
            }
            let params: String =
                block.params.iter().map(|&param| format!(" {}", printer.binder(param))).collect();
            printer.line(format!("(cont ({cont}{params}){}", if block.cold { " #:cold" } else { "" }));
            printer.close_briefly_after(|printer| printer.block(block));
        }
    }
}

impl Printer<'_, Body> {
    fn block(&mut self, block: &Block) {
        block.statements.iter().for_each(|statement| self.statement(statement));
        let code = self.exit(&block.exit);
        self.line(code);
    }

    fn exit(&mut self, Exit { kind, args, .. }: &Exit) -> String {
        let tables = &self.program.tables;
        match kind {
            ExitKind::Jump(next) => self.form(&next.to_string(), args),
            ExitKind::Branch(Test::TRUTHY, first, second) if args.len() == 1 => {
                format!("(if {} {first} {second})", self.atom(args[0]))
            }
            ExitKind::Branch(test, first, second) => {
                format!("(if {} {first} {second})", self.form(&words::test(tables, *test), args))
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
                format!("(attempt {} {first} {second})", self.form(words::arithmetic(*arithmetic), args))
            }
            ExitKind::Call(callee, Some(next)) => format!("({next} {})", self.call(*callee, args)),
            ExitKind::Call(callee, None) => format!("(tail {})", self.call(*callee, args)),
            ExitKind::Return => self.form("return", args),
            ExitKind::Fail(message) => self.form(&format!("fail {:?}", &tables.names[*message]), args),
            ExitKind::Unreachable => "(unreachable)".to_owned(),
        }
    }
}
