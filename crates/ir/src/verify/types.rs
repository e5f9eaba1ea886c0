//! Reports the first place where a program breaks the rules of [`crate::typing`].

use super::{Fault, Stage};
use crate::cps::{ExitKind, Program};
use crate::typing::{Gap, Need, find_gaps};
use crate::{Atom, Fact, Op, Type, constant_text, type_parts};

/// The rest of the program's invariants must hold.
pub fn verify_types(program: &Program, stage: Stage) -> Result<(), Fault> {
    let Some(gap) = find_gaps(program, stage).into_iter().find(|gap| !gap.is_dead) else { return Ok(()) };
    let (func, cont) = (gap.point.func, gap.point.cont);
    let name = &program.tables.names[program.functions[func].name];
    let message = format!("in {name} ({func}): at {cont}: {}", describe(program, &gap));
    Err(Fault { message, func: Some(func), place: Some((cont, gap.point.position)) })
}

fn describe(program: &Program, Gap { point, need, fact, args, found, .. }: &Gap) -> String {
    let claim = claim(program, *fact, args);
    let block = &program.functions[point.func].body[point.cont];
    let problem = match (need, block.statements.get(point.position), &block.exit.kind) {
        (Need::RecordedType, ..) => format!("it is recorded that {claim}"),
        (Need::Parameter(param, _), ..) => {
            format!("the parameter {} needs a proof that {claim}", operand(program, Atom::Var(*param)))
        }
        (_, Some(statement), _) => format!("`{}` needs a proof that {claim}", statement.op.name()),
        (_, _, ExitKind::Attempt(arithmetic, ..)) => {
            format!("the attempt at `{}` needs a proof that {claim}", Op::Generic(*arithmetic).name())
        }
        (_, _, ExitKind::Call(..)) => format!("the call needs a proof that {claim}"),
        _ => format!("the test needs a proof that {claim}"),
    };
    match (need, fact) {
        (Need::RecordedType, _) => {
            format!("{problem}, but neither its binding nor a proof after it shows that")
        }
        (_, Fact::Type(_)) => format!("{problem}, but it may be {}", type_text(program, *found)),
        _ => problem,
    }
}

fn claim(program: &Program, fact: Fact, args: &[Atom]) -> String {
    let arg = |index: usize| operand(program, args[index]);
    match fact {
        Fact::Type(ty) => format!("{} is {}", arg(0), type_text(program, ty)),
        Fact::Index => format!("{} is an index into {}", arg(1), arg(0)),
        Fact::Below => format!("{} is an index below {}", arg(0), arg(1)),
        Fact::Slice => format!("{} to {} lies within {}", arg(1), arg(2), arg(0)),
        Fact::Room => format!("{} has room from {} on", arg(0), arg(1)),
        Fact::Byte => format!("{} is a byte", arg(0)),
        Fact::Scalar => format!("{} is a Unicode scalar value", arg(0)),
        Fact::Divisor => format!("{} is not zero", arg(0)),
        Fact::Word => format!("{} is an unsigned 64-bit integer", arg(0)),
        Fact::Tagged => format!("{} holds tagged values", arg(0)),
        Fact::Doubles => format!("{} holds bare doubles", arg(0)),
        Fact::Closure(func) => {
            format!("{} is a closure of {}", arg(0), operand(program, Atom::Closure(func)))
        }
        Fact::Exact(count) => format!("{} takes exactly {count} arguments, with no count", arg(0)),
    }
}

fn type_text(program: &Program, ty: Type) -> String {
    match ty {
        Type::ANY => "anything".to_owned(),
        _ => format!("{{{}}}", type_parts(&program.tables, ty).join(" ")),
    }
}

fn operand(program: &Program, atom: Atom) -> String {
    let tables = &program.tables;
    match atom {
        Atom::Var(var) => {
            tables.vars[var].name.map_or(var.to_string(), |name| format!("{} ({var})", &tables.names[name]))
        }
        Atom::Closure(func) => tables.names[program.functions[func].name].to_owned(),
        _ => constant_text(tables, atom),
    }
}
