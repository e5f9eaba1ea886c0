//! Initialized variables (Kamin's list): the reads of a global that its first value cannot reach,
//! because every path to them, through any calls, has assigned it since.
//!
//! That covers a variable that is defined as `#f` and set up later, and the flag that guards a
//! top-level definition against use before it is initialized.

use rustc_hash::FxHashMap;
use tailwater_ir::cps::{self, Block, Cont, ExitKind};
use tailwater_ir::{Callee, Func, Global, Op, Type, Var};

use super::Point;
use crate::Flow;
use crate::bits::{Bits, Must};
use crate::effects::Effects;
use crate::monotone::{Solver, all_continuations};

/// Any more are not followed, which keeps the cost linear in the size of the program.
const MAX_GLOBALS: usize = 512;

#[derive(Default)]
pub struct Initialized {
    /// The results of those reads, with the types that the later assignments store.
    pub reads: Vec<(Var, Type)>,
    /// The first assignments, in the top level, that reach no read at all, in order.
    pub unread: Vec<Point>,
}

/// A global whose first value is a constant of a type that it is not given again.
struct Candidate {
    definition: Point,
    later: Type,
}

/// Each is a set of candidates that have been assigned since their definition.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Cell {
    /// Whenever the function is entered.
    Entry(Func),
    /// Whenever an escaped procedure is called.
    Escaped,
    /// On the way from the function's entry to a continuation, or to its return.
    Start(Func, Cont),
    Return(Func),
}

/// The flow must be that of this program, but for renumbered continuations.
/// `on_cut` is called if there are too many to follow.
pub fn find_initialized(program: &cps::Program, flow: &Flow, on_cut: impl FnOnce()) -> Initialized {
    let (numbers, candidates) = find_candidates(program, on_cut);
    if candidates.is_empty() {
        return Initialized::default();
    }
    let conts = all_continuations(program);
    let mut analysis = Analysis { program, flow, numbers, candidates, solver: Solver::new(conts.clone()) };
    let nothing = Some(Bits::default());
    program.roots().into_iter().for_each(|root| analysis.solver.join(Cell::Entry(root), &nothing));
    program
        .live_functions()
        .for_each(|(func, _)| analysis.solver.join(Cell::Start(func, Cont::ENTRY), &nothing));
    while let Some((func, cont)) = analysis.solver.next_node() {
        if cont == Cont::ENTRY && flow.escapes(func) {
            let assigned = analysis.solver.read(Cell::Escaped).clone();
            analysis.solver.join(Cell::Entry(func), &assigned);
        }
        if let Some(assigned) = analysis.statements(func, cont, |_, _, _| {}) {
            analysis.exit(func, &program.functions[func].body[cont], assigned);
        }
    }

    let (mut reads, mut is_read_early) = (Vec::new(), Bits::default());
    for (func, cont) in conts {
        let Some(on_entry) = analysis.solver.read(Cell::Entry(func)).clone() else { continue };
        analysis.statements(func, cont, |result, number, is_assigned| {
            if is_assigned || on_entry.contains(number) {
                reads.push((result, number))
            } else {
                is_read_early.insert(number)
            }
        });
    }
    let candidates = &analysis.candidates;
    let unread = (0..candidates.len()).filter(|&number| !is_read_early.contains(number));
    Initialized {
        reads: reads.into_iter().map(|(result, number)| (result, candidates[number].later)).collect(),
        unread: unread.map(|number| candidates[number].definition).collect(),
    }
}

fn find_candidates(
    program: &cps::Program,
    on_cut: impl FnOnce(),
) -> (FxHashMap<Global, usize>, Vec<Candidate>) {
    let top_level = &program.functions[program.main].body;
    let mut first: Vec<(Global, Point, Type)> = Vec::new();
    let mut later = FxHashMap::<Global, Type>::default();
    let others = program.live_functions().filter(|&(func, _)| func != program.main);
    for (func, function) in [(program.main, &program.functions[program.main])].into_iter().chain(others) {
        for (cont, block) in &function.body {
            for (position, statement) in block.statements.iter().enumerate() {
                let Op::GlobalSet(global) = statement.op else { continue };
                let (value, is_first) = (statement.args[0], !later.contains_key(&global));
                let stored = later.entry(global).or_default();
                if is_first && func == program.main && value.is_constant() {
                    first.push((global, (cont, position), program.tables.type_of(value)));
                } else {
                    *stored |= program.tables.type_of(value);
                }
            }
        }
    }
    first.retain(|(global, _, ty)| !later[global].is_empty() && !ty.within(later[global]));
    if !first.is_empty() {
        // A definition that runs again could undo an assignment behind the back of a captured continuation.
        let repeats = Effects::analyse(program).may_run_again(top_level);
        first.retain(|&(_, (cont, _), _)| !repeats[cont]);
    }
    if first.len() > MAX_GLOBALS {
        first.truncate(MAX_GLOBALS);
        on_cut();
    }
    let candidates =
        first.iter().map(|&(global, definition, _)| Candidate { definition, later: later[&global] });
    (first.iter().map(|first| first.0).zip(0..).collect(), candidates.collect())
}

struct Analysis<'a> {
    program: &'a cps::Program,
    flow: &'a Flow,
    numbers: FxHashMap<Global, usize>,
    candidates: Vec<Candidate>,
    solver: Solver<Cell, Must, (Func, Cont)>,
}

impl Analysis<'_> {
    /// Gives what the function has assigned by the continuation's exit, and reports each read on the way.
    fn statements(&mut self, func: Func, cont: Cont, mut report: impl FnMut(Var, usize, bool)) -> Must {
        let mut assigned = self.solver.read(Cell::Start(func, cont)).clone()?;
        for (position, statement) in self.program.functions[func].body[cont].statements.iter().enumerate() {
            let (Op::GlobalRef(global) | Op::GlobalSet(global)) = statement.op else { continue };
            let Some(&number) = self.numbers.get(&global) else { continue };
            match statement.result {
                Some(result) => report(result, number, assigned.contains(number)),
                None if func == self.program.main
                    && (cont, position) == self.candidates[number].definition =>
                {
                    assigned.remove(number)
                }
                None => assigned.insert(number),
            }
        }
        Some(assigned)
    }

    fn exit(&mut self, func: Func, Block { exit, .. }: &Block, mut assigned: Bits) {
        if let ExitKind::Call(callee, _) = exit.kind {
            if callee == Callee::Resume {
                return;
            }
            if let Some(mut so_far) = self.solver.read(Cell::Entry(func)).clone() {
                so_far.add_all(&assigned);
                let so_far = Some(so_far);
                self.entered_by(callee, exit).into_iter().for_each(|cell| self.solver.join(cell, &so_far));
            }
            if let Callee::Direct(callee) = callee {
                let Some(by_callee) = self.solver.read(Cell::Return(callee)) else { return };
                assigned.add_all(by_callee);
            }
        }
        let assigned = Some(assigned);
        if matches!(exit.kind, ExitKind::Return | ExitKind::Call(_, None)) {
            self.solver.join(Cell::Return(func), &assigned);
        }
        exit.successors().into_iter().for_each(|next| self.solver.join(Cell::Start(func, next), &assigned));
    }

    fn entered_by(&self, callee: Callee, exit: &cps::Exit) -> Vec<Cell> {
        if let Some(func) = callee.known() {
            return vec![Cell::Entry(func)];
        }
        let Some(targets) = self.flow.procedures(exit.args[0]) else { return vec![Cell::Escaped] };
        targets.into_iter().flat_map(|first| self.program.clauses(first)).map(Cell::Entry).collect()
    }
}
