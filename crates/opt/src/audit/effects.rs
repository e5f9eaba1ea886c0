//! Asserts the effect analysis: that a call does not raise, allocate or capture a continuation and, in a
//! loop, that it does not write what the loop reads. A global counts each kind of effect, and the call must
//! leave the count as it was.

use rustc_hash::FxHashMap;
use tailwater_abi::audit::Relation;
use tailwater_flow::{Effects, place_written};
use tailwater_ir::cps::{Cont, Exit, ExitKind, Graph, Program};
use tailwater_ir::{
    Atom, Callee, Effect, FixnumOp, Func, Global, GlobalData, Op, Place, RoutineId, Site, Statement, Tables,
    Type,
};

use super::Auditor;
use crate::edit::proofs::claims;

/// A write of a place or, with none, a capture.
type Event = Option<Place>;

impl Auditor {
    pub(super) fn assert_effects(&mut self, program: &mut Program, effects: &Effects) {
        let captures = program.has_captures();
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
                block.statements.extend(count(global, 1, tables, block.exit.site));
            }
        }
        for (func, cont, next, watched) in calls {
            let body = &mut program.functions[func].body;
            let (site, mut statements) = (body[cont].exit.site, Vec::new());
            let before = sum(&watched, Atom::fixnum(0), tables, site, &mut body[cont].statements);
            let after = sum(&watched, Atom::fixnum(0), tables, site, &mut statements);
            statements.push(self.relation(tables, Relation::Same, [before, after], true, site));
            body[next].insert_first(statements);
        }
    }

    /// A global is set during each of these calls, and the functions that raise errors must find it clear.
    pub(crate) fn assert_never_raising(&mut self, program: &mut Program, calls: Vec<(Func, Cont, Cont)>) {
        let Some(&(func, cont, _)) = calls.first() else { return };
        let (tables, site) = (&mut program.tables, program.functions[func].body[cont].exit.site);
        let depth = counter(&mut FxHashMap::default(), None, tables, site);
        for (func, cont, next) in calls {
            let body = &mut program.functions[func].body;
            body[cont].statements.extend(count(depth, 1, tables, site));
            body[next].insert_first(count(depth, -1, tables, site));
        }
        for fault in program.faults {
            let mut statements = Vec::new();
            let found = sum(&[depth], Atom::fixnum(0), tables, site, &mut statements);
            statements.push(self.sameness(
                tables,
                "a call whose result is not used raises nothing",
                [found, Atom::fixnum(0)],
                true,
                site,
            ));
            program.functions[fault].body[Cont::ENTRY].insert_first(statements);
        }
    }

    /// Covers the calls that are no safepoints, and the routines that are declared not to allocate.
    pub(super) fn assert_no_allocation(&mut self, program: &mut Program) {
        for function in program.functions.values_mut().filter(|function| function.live) {
            let (tables, body) = (&mut program.tables, &mut function.body);
            for cont in body.keys() {
                for group in std::mem::take(&mut body[cont].statements).chunk_by(|_, next| next.is_proof()) {
                    let Statement { op, site, .. } = group[0];
                    let is_quiet = matches!(op, Op::Runtime(routine) if tables.routines[routine].id.is_some())
                        && !(op.may_collect(tables) || op.is_assertion(tables) || op.never_returns(tables));
                    let meter = RoutineId::tw_audit_allocated_by_routines;
                    let (before, after) =
                        is_quiet.then(|| self.allocates_nothing(tables, meter, site)).unzip();
                    let around =
                        before.into_iter().chain(group.iter().cloned()).chain(after.unwrap_or_default());
                    body[cont].statements.extend(around);
                }
                if let Exit { kind: ExitKind::Call(Callee::Direct(callee), Some(next)), site, .. } =
                    body[cont].exit
                    && tables.never_collecting.contains(&callee)
                {
                    let (before, after) = self.allocates_nothing(tables, RoutineId::tw_audit_allocated, site);
                    body[cont].statements.push(before);
                    body[next].insert_first(after);
                }
            }
        }
    }
}

fn is_capture(exit: &ExitKind) -> bool {
    matches!(exit, ExitKind::Call(Callee::Capture(_), _))
}

/// A global starts as the fixnum 0.
fn counter(counters: &mut FxHashMap<Event, Global>, event: Event, tables: &mut Tables, site: Site) -> Global {
    let name = tables.names.intern("effect-count");
    *counters.entry(event).or_insert_with(|| tables.globals.push(GlobalData::new(name, site.span)))
}

fn count(global: Global, step: i64, tables: &mut Tables, site: Site) -> Vec<Statement> {
    let mut statements = Vec::new();
    let args = smallvec::smallvec![sum(&[global], Atom::fixnum(step), tables, site, &mut statements)];
    statements.push(Statement { result: None, op: Op::GlobalSet(global), args, site });
    statements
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
        output.extend(claims(tables, &[result], site));
        Atom::Var(result)
    };
    globals.iter().fold(start, |total, &global| {
        let count = emit(Op::GlobalRef(global), &[]);
        emit(Op::Fixnum(FixnumOp::Add), &[total, count])
    })
}
