//! Asserts the effect analysis: that a call captures no continuation and, in a loop, that it does not
//! write what the loop reads. Each kind of effect is counted in a global, which the call must not move.

use rustc_hash::FxHashMap;
use tailwater_abi::audit::Relation;
use tailwater_flow::{Effects, place_written};
use tailwater_ir::cps::{ExitKind, Graph, Program};
use tailwater_ir::{
    Atom, Callee, Effect, FixnumOp, Global, GlobalData, Op, Place, Site, Statement, Tables, Type,
};

use super::Auditor;

/// A write of a place or, with none, a capture.
type Event = Option<Place>;

impl Auditor {
    pub(crate) fn assert_effects(&mut self, program: &mut Program) {
        let effects = Effects::analyse(program);
        let captures = program
            .live_functions()
            .flat_map(|(_, function)| function.body.values())
            .any(|block| is_capture(&block.exit.kind));
        let (tables, mut counters) = (&mut program.tables, FxHashMap::<Event, Global>::default());
        // The assertions come last, so that they are not counted as effects themselves.
        let mut calls = Vec::new();
        for (func, function) in program.functions.iter().filter(|(_, function)| function.live) {
            let depths = Graph::new(&function.body).loop_depths();
            let mut read = Vec::new();
            for statement in function
                .body
                .iter()
                .filter(|&(cont, _)| depths[cont] > 0)
                .flat_map(|(_, block)| &block.statements)
            {
                if let Effect::Reads(place) = statement.op.effect(tables)
                    && !read.contains(&place)
                {
                    read.push(place);
                }
            }
            for (cont, block) in &function.body {
                let ExitKind::Call(callee, Some(next)) = block.exit.kind else { continue };
                let unwritten =
                    read.iter().filter(|&&place| depths[cont] > 0 && !effects.may_write(callee, place));
                let absent = unwritten
                    .map(|&place| Some(place))
                    .chain((captures && !effects.may_capture(callee)).then_some(None));
                let watched: Vec<Global> =
                    absent.map(|event| counter(&mut counters, event, tables, block.exit.site)).collect();
                calls.extend((!watched.is_empty()).then_some((func, cont, next, watched)));
            }
        }

        for block in program.functions.values_mut().flat_map(|function| function.body.values_mut()) {
            let written = block.statements.iter().filter_map(|statement| place_written(tables, statement.op));
            let events: Vec<Event> =
                written.map(Some).chain(is_capture(&block.exit.kind).then_some(None)).collect();
            for &global in events.iter().filter_map(|event| counters.get(event)) {
                let site = block.exit.site;
                let count = sum(&[global], Atom::fixnum(1), tables, site, &mut block.statements);
                block.statements.push(Statement {
                    result: None,
                    op: Op::GlobalSet(global),
                    args: smallvec::smallvec![count],
                    site,
                });
            }
        }
        for (func, cont, next, watched) in calls {
            let body = &mut program.functions[func].body;
            let (site, mut statements) = (body[cont].exit.site, Vec::new());
            let before = sum(&watched, Atom::fixnum(0), tables, site, &mut body[cont].statements);
            let after = sum(&watched, Atom::fixnum(0), tables, site, &mut statements);
            statements.push(self.relation(tables, Relation::Same, [before, after], true, site));
            body[next].statements.splice(0..0, statements);
        }
    }
}

fn is_capture(exit: &ExitKind) -> bool {
    matches!(exit, ExitKind::Call(Callee::Capture(_), _))
}

/// A global starts as the fixnum 0.
fn counter(counters: &mut FxHashMap<Event, Global>, event: Event, tables: &mut Tables, site: Site) -> Global {
    let name = tables.names.intern("effect-count");
    *counters.entry(event).or_insert_with(|| tables.globals.push(GlobalData { name, span: site.span }))
}

fn sum(
    globals: &[Global],
    start: Atom,
    tables: &mut Tables,
    site: Site,
    output: &mut Vec<Statement>,
) -> Atom {
    let mut emit = |op, args: &[Atom]| {
        let result = tables.temporary(site.span, Type::FIXNUM);
        output.push(Statement { result: Some(result), op, args: args.into(), site });
        Atom::Var(result)
    };
    globals.iter().fold(start, |total, &global| {
        let count = emit(Op::GlobalRef(global), &[]);
        emit(Op::Fixnum(FixnumOp::Add), &[total, count])
    })
}
