//! Chooses which variables hold bare doubles or bare words, and makes every conversion a statement.
//!
//! Needs:  closure conversion. Only a function whose entry is unused may change how it is called.
//! Leaves: the results of operations on flonums and on words bare. With `unbox`, so are the parameters, results,
//!         record fields and captured values that hold only flonums, and those and the globals that hold only
//!         unsigned 64-bit integers.

use std::ops::BitOr;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use tailwater_flow::VectorClasses;
use tailwater_flow::calls::{Census, live_funcs, private_functions, summarize_results};
use tailwater_flow::words::{Width, Widths};
use tailwater_ir::cps::{Block, ExitKind, Program};
use tailwater_ir::{Atom, Func, Global, Op, Record, Rep, Statement, Tables, Type};

use super::conversions::insert_conversions;

pub(crate) fn choose_representations(program: &mut Program, unbox: bool) {
    if unbox {
        let has_words = statements(program).any(|statement| matches!(statement.op, Op::Word(_)));
        let widths =
            has_words.then(|| Widths::find(program, &Census::take(program), &VectorClasses::default()));
        let (widths, private) = (widths.unwrap_or_default(), private_functions(program));
        unbox_stored_values(program, &widths);
        let describe = |value| Contents::of(&program.tables, &widths, value);
        let results =
            summarize_results(program, &private, describe, Contents { ty: Type::ANY, width: Width::ANY });
        for (&func, results) in private.iter().zip(results) {
            program.functions[func].results = results.into_iter().map(Contents::rep).collect();
        }
        unbox_parameters(program, &widths, &private);
    }
    live_funcs(program).into_iter().for_each(|func| insert_conversions(program, func));
}

/// All that a place may hold.
#[derive(Clone, Copy, Default)]
struct Contents {
    ty: Type,
    width: Width,
}

impl Contents {
    fn of(tables: &Tables, widths: &Widths, value: Atom) -> Contents {
        Contents { ty: tables.type_of(value), width: widths.of(tables, value) }
    }

    fn rep(self) -> Rep {
        match self.ty {
            Type::NONE => Rep::Tagged,
            ty if ty.within(Type::FLONUM) => Rep::Double,
            ty if ty.within(Type::EXACT_INTEGER) && self.width.needs_word() => Rep::Word,
            _ => Rep::Tagged,
        }
    }
}

impl BitOr for Contents {
    type Output = Contents;

    fn bitor(self, other: Contents) -> Contents {
        Contents { ty: self.ty | other.ty, width: self.width.max(other.width) }
    }
}

fn statements(program: &Program) -> impl Iterator<Item = &Statement> {
    program.live_functions().flat_map(|(_, function)| function.body.values()).flat_map(Block::code)
}

/// A record type has one layout, and so has a function for all its closures, wherever they are made.
fn unbox_stored_values(program: &mut Program, widths: &Widths) {
    let mut fields = SecondaryMap::<Record, Vec<Contents>>::new();
    let mut captured = FxHashMap::<Func, Vec<Contents>>::default();
    let mut globals = SecondaryMap::<Global, Vec<Contents>>::new();
    for Statement { op, args, .. } in statements(program) {
        let (places, first, values) = match *op {
            Op::Record(record) => (&mut fields[record], 0, &args[..]),
            Op::SetField(record, field) => (&mut fields[record], field as usize, &args[1..]),
            Op::Closure(func) => (captured.entry(func).or_default(), 0, &args[..]),
            Op::GlobalSet(global) => (&mut globals[global], 0, &args[..]),
            _ => continue,
        };
        places.resize(places.len().max(first + values.len()), Contents::default());
        for (place, &value) in places[first..].iter_mut().zip(values) {
            *place = *place | Contents::of(&program.tables, widths, value);
        }
    }
    let tables = &mut program.tables;
    for (record, data) in &mut tables.records {
        data.fields.iter_mut().zip(&fields[record]).for_each(|(field, contents)| field.1 = contents.rep());
    }
    // A self-tagged flonum in a global costs little, but a word there would be a bignum.
    for (global, data) in tables.globals.iter_mut() {
        data.rep = globals[global]
            .first()
            .map(|contents| contents.rep())
            .filter(|&rep| rep == Rep::Word)
            .unwrap_or_default();
    }
    tables.captured_reps = captured
        .into_iter()
        .map(|(func, places)| (func, places.into_iter().map(Contents::rep).collect()))
        .collect();
    tables
        .captured_reps
        .retain(|_, reps| reps.iter().any(|&rep| rep != Rep::Tagged) && reps.len() < usize::from(u16::MAX));
}

fn unbox_parameters(program: &mut Program, widths: &Widths, private: &[Func]) {
    let of_functions = private.iter().flat_map(|&func| &program.functions[func].params);
    let bodies = program.functions.values().map(|function| &function.body);
    let of_joins = bodies.flat_map(|body| {
        let targets = body
            .values()
            .filter_map(|block| if let ExitKind::Jump(next) = block.exit.kind { Some(next) } else { None });
        targets.flat_map(|next| &body[next].params)
    });
    for &param in of_functions.chain(of_joins) {
        program.tables.vars[param].rep = Contents::of(&program.tables, widths, param.into()).rep();
    }
}
