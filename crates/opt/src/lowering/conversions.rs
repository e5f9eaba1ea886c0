//! Makes each change of representation a statement, once the variables have their representations.

use tailwater_ir::cps::{Body, ExitKind, Program};
use tailwater_ir::{Atom, Callee, Fact, Func, Op, Rep, Site, Statement, Tables, Type, Var, VarData};

use crate::edit::proofs::{justified, outcome_proofs};

pub(super) fn insert_conversions(program: &mut Program, func: Func) {
    let mut body = std::mem::take(&mut program.functions[func].body);
    mark_results(program, &mut body);
    let mut tested = Vec::new();
    for cont in body.keys() {
        let mut output: Vec<Statement> = Vec::with_capacity(body[cont].statements.len());
        for statement in std::mem::take(&mut body[cont].statements) {
            convert_operands(&mut program.tables, statement, &mut output);
        }
        let Program { functions, tables, .. } = program;
        let reps_of = |vars: &[Var]| vars.iter().map(|&var| tables.vars[var].rep).collect::<Vec<_>>();
        let reps = match body[cont].exit.kind {
            ExitKind::Jump(next) => reps_of(&body[next].params),
            ExitKind::Branch(test, ..) => vec![test.operand_rep(); 2],
            ExitKind::Call(Callee::Direct(callee), _) => {
                [vec![Rep::Tagged], reps_of(&functions[callee].params)].concat()
            }
            ExitKind::Return => functions[func].results.clone(),
            _ => Vec::new(),
        };
        let exit = &mut body[cont].exit;
        let is_test = matches!(exit.kind, ExitKind::Branch(..) | ExitKind::Switch(..));
        // A test of a tagged copy says the same of the bare value.
        if is_test && exit.args.iter().any(|&arg| is_bare(tables, arg)) {
            tested
                .extend(exit.successors().into_iter().map(|next| (next, outcome_proofs(tables, exit, next))));
        }
        for (index, arg) in exit.args.iter_mut().enumerate() {
            let wanted = reps.get(index).copied().unwrap_or_default();
            output.extend(convert(tables, arg, wanted, is_test, exit.site));
        }
        body[cont].statements = output;
    }
    tested.into_iter().for_each(|(cont, proofs)| _ = body[cont].statements.splice(0..0, proofs));
    program.functions[func].body = body;
}

fn mark_results(program: &mut Program, body: &mut Body) {
    let tables = &mut program.tables;
    for cont in body.keys() {
        for mut statement in std::mem::take(&mut body[cont].statements) {
            let rep = statement.op.result_rep(tables);
            let mut tagging = Vec::new();
            match statement.result {
                // A fixnum may be an index, so it stays the tagged variable that the proofs are about.
                Some(result) if rep == Rep::Word && tables.vars[result].ty.within(Type::FIXNUM) => {
                    let word =
                        tables.vars.push(VarData { rep, ty: Type::EXACT_INTEGER, ..tables.vars[result] });
                    statement.result = Some(word);
                    let args = smallvec::smallvec![word.into()];
                    tagging = justified(
                        tables,
                        Statement { result: Some(result), op: Op::TagSmallWord, args, ..statement },
                    );
                }
                Some(result) => tables.vars[result].rep = rep,
                None => {}
            }
            body[cont].statements.extend([statement].into_iter().chain(tagging));
        }
        if let ExitKind::Call(Callee::Direct(callee), Some(next)) = body[cont].exit.kind {
            for (&param, &rep) in body[next].params.iter().zip(&program.functions[callee].results) {
                tables.vars[param].rep = rep;
            }
        }
    }
}

fn convert_operands(tables: &mut Tables, mut statement: Statement, output: &mut Vec<Statement>) {
    if statement.is_proof() {
        return output.push(statement);
    }
    let (original, op, site) = (statement.args.clone(), statement.op, statement.site);
    let mut conversions = Vec::new();
    for (index, arg) in statement.args.iter_mut().enumerate() {
        conversions.extend(convert(
            tables,
            arg,
            op.operand_rep(tables, index),
            matches!(op, Op::Word(_)),
            site,
        ));
    }
    if conversions.is_empty() {
        return output.push(statement);
    }
    // What was proved of an operand holds of its copy.
    statement.preconditions(tables, |fact, args| {
        if !matches!(fact, Fact::Type(_))
            && args.iter().any(|arg| !original.contains(arg) && !arg.is_constant())
        {
            conversions.push(Statement::proof(fact, args, site));
        }
    });
    // Nothing may come between the closures of a group.
    let in_group = output
        .iter()
        .rev()
        .take_while(|earlier| earlier.closure_made().and(statement.closure_made()).is_some());
    let position = output.len() - in_group.count();
    output.splice(position..position, conversions);
    let is_changed = |(new, old): (&Atom, &Atom)| (new != old).then_some(*old);
    let changed: Vec<Atom> = statement.args.iter().zip(&original).filter_map(is_changed).collect();
    output.push(statement);
    // And what is proved of the copy holds of the operand.
    match op.establishes() {
        Some(Fact::Type(ty)) => {
            output.extend(changed.into_iter().map(|arg| Statement::proof(Fact::Type(ty), &[arg], site)))
        }
        Some(fact) => output.push(Statement::proof(fact, &original, site)),
        None => {}
    }
}

fn is_bare(tables: &Tables, atom: Atom) -> bool {
    atom.var().is_some_and(|var| tables.vars[var].rep != Rep::Tagged)
}

/// If `operand` is not held as `wanted`, replaces it by the result of the statements returned. `takes_low_bits`
/// says that the user of a word ignores the other bits, and so that the operand need not fit one.
fn convert(
    tables: &mut Tables,
    operand: &mut Atom,
    wanted: Rep,
    takes_low_bits: bool,
    site: Site,
) -> Vec<Statement> {
    let held = match *operand {
        Atom::Var(var) => tables.vars[var].rep,
        _ if tables.type_of(*operand).within(wanted.domain()) => wanted,
        _ => Rep::Tagged,
    };
    let (op, ty) = match (held, wanted) {
        _ if held == wanted => return Vec::new(),
        (Rep::Double, _) => (Op::TagFlonum, Type::FLONUM),
        (Rep::Word, _) => (Op::TagWord, Type::EXACT_INTEGER),
        (_, Rep::Double) => (Op::UntagFlonum, Type::FLONUM),
        _ => (if takes_low_bits { Op::LowWord } else { Op::UntagWord }, Type::EXACT_INTEGER),
    };
    let name = operand.var().and_then(|var| tables.vars[var].name);
    let result =
        tables.vars.push(VarData { rep: op.result_rep(tables), ..VarData::new(name, site.span, ty) });
    let args = smallvec::smallvec![std::mem::replace(operand, result.into())];
    // The proof of a parameter's type may stand at its binding, which comes too late for the conversion.
    let mut statements = justified(tables, Statement { result: Some(result), op, args, site });
    // Only code that cannot run needs a double as a word, or a word as a double.
    statements.extend(convert(tables, operand, wanted, takes_low_bits, site));
    statements
}
