//! One-pass conversion from ANF to CPS. It keeps every variable and function, and adds none.

use crate::anf::{self, Expression, ExpressionKind, Step};
use crate::cps::{self, Block, Cont, Exit, ExitKind};
use crate::{Program, Site, Var, with_stack};

pub fn convert_to_cps(program: anf::Program) -> cps::Program {
    let functions = program.functions.into_iter().map(|(_, function)| {
        let mut converted = function.with_body(cps::Body::new());
        let entry = add_cont(&mut converted.body, None, function.body.last.site);
        convert_body(&mut converted.body, entry, function.body, None);
        cps::renumber(&mut converted.body);
        converted
    });
    Program {
        functions: functions.collect(),
        main: program.main,
        faults: program.faults,
        tables: program.tables,
    }
}

fn add_cont(output: &mut cps::Body, param: Option<Var>, site: Site) -> Cont {
    output.push(Block::new(param.into_iter().collect(), Exit::unreachable(site)))
}

/// Where the value of a body goes, if it is not returned.
#[derive(Clone, Copy)]
struct Destination {
    cont: Cont,
    /// Whether other paths may go there too, so that only a jump may.
    shared: bool,
}

fn convert_body(
    output: &mut cps::Body,
    mut current: Cont,
    body: anf::Body,
    destination: Option<Destination>,
) {
    for step in body.steps {
        match step {
            Step::Do(statement) => output[current].statements.push(statement),
            Step::Let(var, expression) => {
                let cont = add_cont(output, Some(var), expression.site);
                convert_expression(output, current, expression, Some(Destination { cont, shared: false }));
                current = cont;
            }
        }
    }
    convert_expression(output, current, body.last, destination);
}

fn convert_expression(
    output: &mut cps::Body,
    current: Cont,
    expression: Expression,
    to: Option<Destination>,
) {
    let Expression { kind, args, site } = expression;
    let kind = match kind {
        ExpressionKind::Value => to.map_or(ExitKind::Return, |to| ExitKind::Jump(to.cont)),
        ExpressionKind::Call(callee) => {
            assert!(
                !to.is_some_and(|to| to.shared),
                "lowering names the result of a call in a bound conditional"
            );
            ExitKind::Call(callee, to.map(|to| to.cont))
        }
        ExpressionKind::Fail(message) => ExitKind::Fail(message),
        ExpressionKind::If(test, arms) => {
            let to = to.map(|to| Destination { shared: true, ..to });
            let [first, second] = arms.map(|arm| {
                let cont = add_cont(output, None, site);
                with_stack(|| convert_body(output, cont, arm, to));
                cont
            });
            ExitKind::Branch(test, first, second)
        }
    };
    output[current].exit = Exit { kind, args, site };
}
