//! Removes what nothing needs: operations, parameters, closures, functions and global variables.
//!
//! It marks from the effects of the roots, so dead cycles go too. A proof keeps nothing alive, and goes with
//! the variable that it is about.

use cranelift_entity::SecondaryMap;
use tailwater_flow::calls::Census;
use tailwater_flow::carried_by_endless_loops;
use tailwater_ir::cps::{Block, Cont, ExitKind, Program, Stage};
use tailwater_ir::{Atom, Callee, Func, Global, Op, Statement, Tables, Var};

use crate::edit::retiring::retire_unless;

/// For each argument, whether it stays.
type Kept = smallvec::SmallVec<[bool; 16]>;

pub(crate) fn remove_dead_code(program: &mut Program, stage: Stage, census: &Census) {
    let mut marker = Marker {
        program,
        census,
        stage,
        needed: SecondaryMap::new(),
        reached: SecondaryMap::new(),
        read: SecondaryMap::new(),
        last_waiting: SecondaryMap::with_capacity(program.tables.vars.len()),
        waiting: Vec::new(),
        waiting_for_read: SecondaryMap::new(),
        pending: program.roots().map(Item::Function).to_vec(),
    };
    let carried = carried_by_endless_loops(program);
    marker.pending.extend(carried.parameters.into_iter().map(|var| Item::Atom(var.into())));
    marker.pending.extend(carried.globals.into_iter().map(Item::Global));
    marker.run();
    let Marker { needed, reached, read, .. } = marker;

    retire_unless(program, |func| reached[func]);
    let kept = |params: &[Var]| params.iter().map(|&param| needed[param]).collect::<Kept>();
    let mut kept_arguments = SecondaryMap::<Func, Kept>::new();
    for (func, function) in
        program.functions.iter_mut().filter(|(func, function)| function.live && !census.escapes[*func])
    {
        kept_arguments[func] = [true].into_iter().chain(kept(&function.params)).collect();
        function.params.retain(|&param| needed[param]);
        function.rest = false;
    }
    for function in program.functions.values_mut() {
        function.closure = function.closure.filter(|&closure| needed[closure]);
    }
    let ignores_closure: Vec<bool> =
        program.functions.values().map(|function| function.closure.is_none()).collect();
    let mut unproved = Vec::new();
    for function in program.functions.values_mut() {
        let body = &mut function.body;
        let mut joins = Vec::new();
        for cont in body.keys() {
            body[cont].statements.retain(|statement| match statement.op {
                Op::GlobalSet(global) => read[global],
                Op::Known(_) => statement.args.iter().all(|&arg| match arg {
                    Atom::Var(var) if !needed[var] => {
                        unproved.push(var);
                        false
                    }
                    Atom::Closure(func) => reached[func],
                    _ => true,
                }),
                _ => {
                    !is_removable(statement, &program.tables)
                        || statement.result.is_some_and(|result| needed[result])
                }
            });
            let keep = match body[cont].exit.kind {
                ExitKind::Jump(next) => {
                    let keep = kept(&body[next].params);
                    joins.extend(keep.contains(&false).then_some(next));
                    keep
                }
                ExitKind::Call(Callee::Direct(callee), _) => {
                    let closure = &mut body[cont].exit.args[0];
                    if ignores_closure[callee.as_u32() as usize]
                        && closure.var().is_none_or(|var| !needed[var])
                    {
                        *closure = Atom::UNSPECIFIED;
                    }
                    kept_arguments[callee].clone()
                }
                _ => continue,
            };
            if keep.contains(&false) {
                let mut keep = keep.into_iter();
                body[cont].exit.args.retain(|_| keep.next().unwrap_or(true));
            }
        }
        joins.into_iter().for_each(|join| body[join].params.retain(|&param| needed[param]));
    }
    unproved.into_iter().for_each(|var| program.tables.vars[var].forget_type());
}

fn is_removable(statement: &Statement, tables: &Tables) -> bool {
    (statement.op.effect(tables).is_removable() || matches!(statement.op, Op::Generic(_)))
        && !statement.may_fail(tables)
}

#[derive(Clone, Copy)]
enum Item {
    Atom(Atom),
    Function(Func),
    Global(Global),
}

struct Marker<'a> {
    program: &'a Program,
    census: &'a Census,
    stage: Stage,
    needed: SecondaryMap<Var, bool>,
    reached: SecondaryMap<Func, bool>,
    read: SecondaryMap<Global, bool>,
    /// What is needed as soon as a variable is, as linked lists. A link is an index plus one.
    last_waiting: SecondaryMap<Var, u32>,
    waiting: Vec<(Item, u32)>,
    waiting_for_read: SecondaryMap<Global, Vec<Item>>,
    pending: Vec<Item>,
}

impl Marker<'_> {
    fn run(&mut self) {
        while let Some(item) = self.pending.pop() {
            match item {
                Item::Atom(Atom::Var(var)) => {
                    self.needed[var] = true;
                    let mut link = std::mem::take(&mut self.last_waiting[var]);
                    while let Some(index) = link.checked_sub(1) {
                        let (item, earlier) = self.waiting[index as usize];
                        self.pending.push(item);
                        link = earlier;
                    }
                }
                Item::Atom(Atom::Closure(func)) => {
                    self.pending.extend(self.program.clauses(func).map(Item::Function))
                }
                Item::Atom(_) => {}
                Item::Global(global) => {
                    self.read[global] = true;
                    self.pending.append(&mut self.waiting_for_read[global]);
                }
                Item::Function(func) => {
                    if !std::mem::replace(&mut self.reached[func], true) {
                        let body = &self.program.functions[func].body;
                        body.values().for_each(|block| self.block(block, |cont| &body[cont].params));
                    }
                }
            }
        }
    }

    fn need_with(&mut self, var: Var, item: Item) {
        if self.needed[var] {
            return self.pending.push(item);
        }
        self.waiting.push((item, self.last_waiting[var]));
        self.last_waiting[var] = self.waiting.len() as u32;
    }

    fn block<'b>(&mut self, block: &Block, params_of: impl Fn(Cont) -> &'b [Var]) {
        for statement in block.code() {
            let extra = match statement.op {
                Op::Closure(func) => Some(Item::Atom(Atom::Closure(func))),
                Op::GlobalRef(global) => Some(Item::Global(global)),
                _ => None,
            };
            let items = statement.args.iter().map(|&arg| Item::Atom(arg)).chain(extra);
            match (statement.op, statement.result) {
                (Op::GlobalSet(global), _) if !self.read[global] => {
                    self.waiting_for_read[global].extend(items)
                }
                (_, Some(result)) if is_removable(statement, &self.program.tables) => {
                    items.for_each(|item| self.need_with(result, item))
                }
                (_, None) if is_removable(statement, &self.program.tables) => {}
                _ => self.pending.extend(items),
            }
        }
        let args = &block.exit.args;
        let (params, passed) = match block.exit.kind {
            ExitKind::Jump(next) => (params_of(next), &args[..]),
            ExitKind::Call(Callee::Direct(callee), _) => {
                let function = &self.program.functions[callee];
                self.pending.push(Item::Function(callee));
                match function.closure {
                    Some(closure) => self.need_with(closure, Item::Atom(args[0])),
                    // Before closure conversion, this operand is what keeps the function's scope.
                    None if self.stage == Stage::Open => self.pending.push(Item::Atom(args[0])),
                    None => {}
                }
                (if self.census.escapes[callee] { &[] } else { &function.params[..] }, &args[1..])
            }
            ExitKind::Call(Callee::Capture(callee), _) => {
                self.pending.push(Item::Function(callee));
                (&[][..], &args[..])
            }
            _ => (&[][..], &args[..]),
        };
        for (index, &arg) in passed.iter().enumerate() {
            match params.get(index) {
                Some(&param) => self.need_with(param, Item::Atom(arg)),
                None => self.pending.push(Item::Atom(arg)),
            }
        }
    }
}
