//! Chooses which variables hold bare doubles, and makes every conversion a statement.
//!
//! Needs:  closure conversion. Only a function whose entry is unused may change how it is called.
//! Leaves: the results of flonum operations bare. With `unbox`, so are the parameters, results,
//!         record fields and captured values that hold only flonums.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use tailwater_flow::calls::live_funcs;
use tailwater_flow::calls::{private_functions, result_types};
use tailwater_ir::cps::{Body, ExitKind, Program};
use tailwater_ir::{Atom, Callee, Fact, Func, Op, Record, Rep, Site, Statement, Tables, Type, Var, VarData};

use crate::edit::proofs::outcome_proofs;

pub(crate) fn choose_representations(program: &mut Program, unbox: bool) {
    if unbox {
        let private = private_functions(program);
        unbox_captured_values(program);
        unbox_fields(program);
        unbox_results(program, &private);
        unbox_parameters(program, &private);
    }
    for func in live_funcs(program) {
        let mut body = std::mem::take(&mut program.functions[func].body);
        mark_results(program, &body);
        insert_conversions(program, func, &mut body);
        program.functions[func].body = body;
    }
}

fn is_flonum(ty: Type) -> bool {
    !ty.is_empty() && ty.within(Type::FLONUM)
}

fn rep_of(ty: Type) -> Rep {
    if is_flonum(ty) { Rep::Double } else { Rep::Tagged }
}

fn unbox_fields(program: &mut Program) {
    let mut stored = SecondaryMap::<Record, Vec<Type>>::new();
    for statement in program
        .live_functions()
        .flat_map(|(_, function)| function.body.values())
        .flat_map(|block| &block.statements)
    {
        let (record, first, values) = match statement.op {
            Op::Record(record) => (record, 0, &statement.args[..]),
            Op::SetField(record, field) => (record, field as usize, &statement.args[1..]),
            _ => continue,
        };
        stored[record].resize(program.tables.records[record].fields.len(), Type::NONE);
        stored[record][first..]
            .iter_mut()
            .zip(values)
            .for_each(|(ty, &value)| *ty |= program.tables.type_of(value));
    }
    for (record, data) in &mut program.tables.records {
        data.fields.iter_mut().zip(&stored[record]).for_each(|(field, &ty)| field.1 = rep_of(ty));
    }
}

fn unbox_results(program: &mut Program, private: &[Func]) {
    for (&func, types) in private.iter().zip(result_types(program, private)) {
        program.functions[func].results = types.into_iter().map(rep_of).collect();
    }
}

/// A function has one layout for all its closures, wherever they are made.
fn unbox_captured_values(program: &mut Program) {
    let mut stored = FxHashMap::<Func, Vec<Type>>::default();
    let blocks = program.live_functions().flat_map(|(_, function)| function.body.values());
    for statement in blocks.flat_map(|block| &block.statements) {
        if let Op::Closure(func) = statement.op {
            let types = stored.entry(func).or_insert_with(|| vec![Type::NONE; statement.args.len()]);
            types
                .iter_mut()
                .zip(&statement.args)
                .for_each(|(ty, &value)| *ty |= program.tables.type_of(value));
        }
    }
    stored.retain(|_, types| types.iter().copied().any(is_flonum) && types.len() <= usize::from(u16::MAX));
    program.tables.captured_reps =
        stored.into_iter().map(|(func, types)| (func, types.into_iter().map(rep_of).collect())).collect();
}

fn unbox_parameters(program: &mut Program, private: &[Func]) {
    let of_functions = private.iter().flat_map(|&func| &program.functions[func].params);
    let bodies = program.functions.values().map(|function| &function.body);
    let of_joins = bodies.flat_map(|body| {
        let targets = body
            .values()
            .filter_map(|block| if let ExitKind::Jump(next) = block.exit.kind { Some(next) } else { None });
        targets.flat_map(|next| &body[next].params)
    });
    for &param in of_functions.chain(of_joins) {
        if is_flonum(program.tables.vars[param].ty) {
            program.tables.vars[param].rep = Rep::Double;
        }
    }
}

fn mark_results(program: &mut Program, body: &Body) {
    for block in body.values() {
        for statement in &block.statements {
            if let Some(result) = statement.result {
                program.tables.vars[result].rep = statement.op.result_rep(&program.tables);
            }
        }
        if let ExitKind::Call(Callee::Direct(callee), Some(next)) = block.exit.kind {
            for (&param, &rep) in body[next].params.iter().zip(&program.functions[callee].results) {
                program.tables.vars[param].rep = rep;
            }
        }
    }
}

fn insert_conversions(program: &mut Program, func: Func, body: &mut Body) {
    let Program { functions, tables, .. } = program;
    let mut tested = Vec::new();
    for cont in body.keys() {
        let mut output: Vec<Statement> = Vec::with_capacity(body[cont].statements.len());
        for mut statement in std::mem::take(&mut body[cont].statements) {
            if statement.is_proof() {
                output.push(statement);
                continue;
            }
            let mut conversions = Vec::new();
            // A check of a tagged copy says the same of the double.
            let unboxed = statement.args.iter().filter(|&&arg| is_double(tables, arg));
            let proved = statement.op.proves();
            let proofs: Vec<_> = unboxed
                .filter(|_| !Type::FLONUM.within(proved))
                .map(|&arg| Statement::proof(Fact::Type(proved), &[arg], statement.site))
                .collect();
            for (index, arg) in statement.args.iter_mut().enumerate() {
                conversions.extend(convert(
                    arg,
                    statement.op.operand_rep(tables, index),
                    statement.site,
                    tables,
                ));
            }
            // Nothing may come between the closures of a group.
            let is_closure = |statement: &Statement| matches!(statement.op, Op::Closure(_));
            let in_group =
                output.iter().rev().take_while(|earlier| is_closure(earlier) && is_closure(&statement));
            let position = output.len() - if conversions.is_empty() { 0 } else { in_group.count() };
            output.splice(position..position, conversions);
            output.push(statement);
            output.extend(proofs);
        }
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
        if matches!(body[cont].exit.kind, ExitKind::Branch(..))
            && body[cont].exit.args.iter().any(|&arg| is_double(tables, arg))
        {
            // Likewise a test.
            tested.extend(
                body[cont]
                    .exit
                    .successors()
                    .into_iter()
                    .map(|next| (next, outcome_proofs(tables, &body[cont].exit, next))),
            );
        }
        let exit = &mut body[cont].exit;
        let is_passed = matches!(exit.kind, ExitKind::Jump(_) | ExitKind::Call(..));
        for (index, arg) in exit.args.iter_mut().enumerate() {
            let wanted = reps.get(index).copied().unwrap_or_default();
            // The proof that a parameter is a flonum may stand at its binding, which now comes too late.
            if is_passed && wanted == Rep::Double && !tables.type_of(*arg).within(Type::FLONUM) {
                output.push(Statement::proof(Fact::Type(Type::FLONUM), &[*arg], exit.site));
            }
            output.extend(convert(arg, wanted, exit.site, tables));
        }
        body[cont].statements = output;
    }
    tested.into_iter().for_each(|(cont, proofs)| _ = body[cont].statements.splice(0..0, proofs));
}

fn is_double(tables: &Tables, atom: Atom) -> bool {
    atom.var().is_some_and(|var| tables.vars[var].rep == Rep::Double)
}

/// If `operand` is not held as `wanted`, replaces it by the result of the statement returned.
fn convert(operand: &mut Atom, wanted: Rep, site: Site, tables: &mut Tables) -> Option<Statement> {
    let held = match *operand {
        Atom::Flonum(_) => wanted,
        Atom::Var(var) => tables.vars[var].rep,
        _ => Rep::Tagged,
    };
    (held != wanted).then(|| {
        let name = operand.var().and_then(|var| tables.vars[var].name);
        let result = tables.vars.push(VarData { rep: wanted, ..VarData::new(name, site.span, Type::FLONUM) });
        let op = if wanted == Rep::Double { Op::UntagFlonum } else { Op::TagFlonum };
        let args = smallvec::smallvec![std::mem::replace(operand, result.into())];
        Statement { result: Some(result), op, args, site }
    })
}
