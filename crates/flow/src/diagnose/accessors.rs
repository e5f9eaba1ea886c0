//! Writes out the calls of `cadr` and its like and of record accessors, as the optimizer's inlining
//! does, so that a test on a part of a structure is seen to cover a later use of that part.

use rustc_hash::FxHashMap;
use tailwater_ir::anf::{Body, Expression, ExpressionKind, Program, Step};
use tailwater_ir::{Atom, Callee, Func, Op, Site, Statement, Tables, Type, with_stack};

/// Each step applies to the result of the last load, or else to the argument.
struct Accessor {
    steps: Vec<(Op, Site)>,
    /// The user's own are still called, so that they get a type.
    is_users: bool,
}

pub fn expand_accessors(program: &Program) -> Program {
    let accessors = program.live_functions().filter_map(|(func, function)| {
        let [param] = function.params[..] else { return None };
        let mut subject = Atom::Var(param);
        let steps = function.body.steps.iter().map(|step| match step {
            Step::Do(Statement {
                op: op @ (Op::Check(_) | Op::Car | Op::Cdr | Op::Field(..)),
                args,
                site,
                result,
            }) if args[0] == subject && !site.span.is_user() => {
                subject = result.map_or(subject, Atom::Var);
                Some((*op, *site))
            }
            _ => None,
        });
        let steps = steps.collect::<Option<Vec<_>>>()?;
        let returns_subject =
            matches!(function.body.last.kind, ExpressionKind::Value) && function.body.last.args[0] == subject;
        let is_plain = !function.rest && function.alternate.is_none() && !steps.is_empty();
        (returns_subject && is_plain).then(|| (func, Accessor { steps, is_users: function.span.is_user() }))
    });
    let accessors = accessors.collect();
    let mut expanded = program.clone();
    for function in expanded.functions.values_mut() {
        expand_body(&accessors, &mut expanded.tables, &mut function.body);
    }
    expanded
}

fn expand_body(accessors: &FxHashMap<Func, Accessor>, tables: &mut Tables, body: &mut Body) {
    for mut step in std::mem::take(&mut body.steps) {
        if let Step::Let(var, expression) = &mut step
            && let Some(load) = expand(accessors, tables, expression, &mut body.steps)
        {
            // The variable takes the place of the load's own, so that what is learned of it is kept.
            step = Step::Do(Statement { result: Some(*var), ..load });
        }
        body.steps.push(step);
    }
    if let Some(load) = expand(accessors, tables, &mut body.last, &mut body.steps) {
        body.last = Expression::value(load.result.expect("a load has a result").into(), load.site);
        body.steps.push(Step::Do(load));
    }
}

/// If the expression calls an accessor, adds all the steps but its last load, and gives that.
fn expand(
    accessors: &FxHashMap<Func, Accessor>,
    tables: &mut Tables,
    expression: &mut Expression,
    steps: &mut Vec<Step>,
) -> Option<Statement> {
    let span = expression.site.span;
    let (accessor, mut subject) = match (&mut expression.kind, &expression.args[..]) {
        (ExpressionKind::Call(Callee::Generic), &[Atom::Closure(func), argument]) if span.is_user() => {
            (accessors.get(&func)?, argument)
        }
        (ExpressionKind::If(_, arms), _) => {
            arms.iter_mut().for_each(|arm| with_stack(|| expand_body(accessors, tables, arm)));
            return None;
        }
        _ => return None,
    };
    accessor.steps.last().filter(|last| !last.0.is_check())?;
    let mut statements = Vec::new();
    for &(op, mut site) in &accessor.steps {
        site.span = span;
        let result = (!op.is_check()).then(|| tables.temporary(span, Type::ANY));
        statements.push(Statement { result, op, args: [subject].into_iter().collect(), site });
        subject = result.map_or(subject, Atom::Var);
    }
    let last = statements.pop();
    steps.extend(statements.into_iter().map(Step::Do));
    if accessor.is_users {
        steps.push(Step::Let(tables.temporary(span, Type::ANY), expression.clone()));
    }
    last
}
