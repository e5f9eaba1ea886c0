//! Chooses how each class of vectors holds its elements: as bare doubles if all are flonums, or in a vector that
//! the collector does not read if none is a pointer.
//!
//! Needs:  closure-converted CPS with the flow analysis's types recorded, and `Flow` for its classes.
//! Leaves: the same values. If any vector holds doubles, every access to elements has a proof of how its vector
//!         holds them. The runtime tells by the header, for `write`, `equal?` and hashing.
//! Order:  after the last flow analysis, and after the passes that take small vectors apart.

use cranelift_entity::SecondaryMap;
use tailwater_core::Literal;
use tailwater_flow::calls::live_funcs;
use tailwater_flow::{Flow, VectorClass, VectorClasses};
use tailwater_ir::cps::{Program, Stage};
use tailwater_ir::typing::{Scope, Step, Walk};
use tailwater_ir::{Atom, Fact, Op, Statement, Tables, Type};

#[derive(Clone, Copy, Default, PartialEq)]
enum Layout {
    #[default]
    Tagged,
    Immediates,
    Doubles,
}

pub(crate) fn choose_vector_layouts(program: &mut Program, flow: &Flow) {
    let classes = VectorClasses::find(program, flow);
    let layouts = choose_layouts(program, &classes);
    if layouts.values().all(|&layout| layout == Layout::Tagged) {
        return;
    }
    program.tables.has_flonum_vectors |= layouts.values().any(|&layout| layout == Layout::Doubles);
    for func in live_funcs(program) {
        for block in program.functions[func].body.values_mut() {
            for statement in std::mem::take(&mut block.statements) {
                let layout = classes.used_by(&statement).map_or(Layout::Tagged, |(class, _)| layouts[class]);
                rewrite(&program.tables, statement, layout, &mut block.statements);
            }
        }
    }
}

fn choose_layouts(program: &Program, classes: &VectorClasses) -> SecondaryMap<VectorClass, Layout> {
    let (tables, mut stored) = (&program.tables, SecondaryMap::<VectorClass, Type>::new());
    Walk { program, stage: Stage::Closed, scope: &mut Scope::new(tables) }.program(&mut |scope, _, step| {
        if let Step::Statement(statement) = step
            && let Some((class, values)) = classes.used_by(statement)
        {
            values.iter().for_each(|&value| stored[class] |= scope.type_of(tables, value));
        }
    });
    let mut has_literal = SecondaryMap::<VectorClass, bool>::new();
    for &(class, literal) in classes.literals() {
        let Literal::Vector(elements) = &tables.literals[literal] else { continue };
        elements.iter().for_each(|&element| stored[class] |= tables.type_of(tables.literal_atom(element)));
        has_literal[class] = true;
    }
    let mut layouts = SecondaryMap::new();
    for (class, &ty) in stored.iter().filter(|&(class, ty)| !ty.is_empty() && !classes.is_open(class)) {
        if ty.within(Type::UNTRACED) {
            layouts[class] = Layout::Immediates;
        } else if ty.within(Type::FLONUM) && !has_literal[class] {
            layouts[class] = Layout::Doubles;
        }
    }
    layouts
}

fn rewrite(tables: &Tables, mut statement: Statement, layout: Layout, output: &mut Vec<Statement>) {
    if statement.op == Op::MakeBlankVector && layout != Layout::Tagged {
        statement.op = Op::MakeVector;
        statement.args.push(if layout == Layout::Doubles { Atom::flonum(0.0) } else { Atom::UNSPECIFIED });
    }
    statement.op = match (layout, statement.op) {
        (Layout::Immediates, Op::MakeVector) => Op::MakeImmediateVector,
        (Layout::Doubles, Op::MakeVector) => Op::MakeFlonumVector,
        (Layout::Doubles, Op::Vector) => Op::FlonumVector,
        (Layout::Doubles, Op::VectorRef) => Op::FlonumVectorRef,
        (Layout::Doubles, Op::VectorSet) => Op::FlonumVectorSet,
        (Layout::Doubles, Op::VectorMove) => Op::FlonumVectorMove,
        (Layout::Doubles, Op::VectorFill) => Op::FlonumVectorFill,
        (_, op) => op,
    };
    statement.preconditions(tables, |fact, args| {
        if fact == Fact::Doubles || (fact == Fact::Tagged && !args[0].is_constant()) {
            output.push(Statement::proof(fact, args, statement.site));
        }
    });
    output.push(statement);
}
