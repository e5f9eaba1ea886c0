//! How each function is made, called and otherwise used, and small walks that many passes need.

use cranelift_entity::SecondaryMap;
use tailwater_ir::cps::{Block, Body, Cont, Exit, ExitKind, Function, Program};
use tailwater_ir::{Atom, Callee, Func, Op, Statement, Var, strongly_connected_components};

pub struct Census {
    /// Its direct calls.
    pub calls: SecondaryMap<Func, Vec<(Func, Cont)>>,
    /// Whether it can be entered other than by those: it is a root or gets a continuation, or its
    /// closure, or that of an earlier clause, is used as a value.
    pub escapes: SecondaryMap<Func, bool>,
    /// The function of each variable that a `Closure` statement binds.
    pub function_of: SecondaryMap<Var, Option<Func>>,
    /// Whether some `Closure` statement makes it, or an earlier clause.
    pub is_nested: SecondaryMap<Func, bool>,
}

impl Census {
    pub fn take(program: &Program) -> Census {
        let mut census = Census {
            calls: SecondaryMap::new(),
            escapes: SecondaryMap::new(),
            function_of: SecondaryMap::new(),
            is_nested: SecondaryMap::new(),
        };
        for (func, var) in program.live_functions().flat_map(|(_, function)| closures_made(&function.body)) {
            census.function_of[var] = Some(func);
            program.clauses(func).for_each(|clause| census.is_nested[clause] = true);
        }
        program.roots().into_iter().for_each(|root| census.escapes[root] = true);
        for (caller, function) in program.live_functions() {
            for (cont, block) in &function.body {
                match block.exit.kind {
                    ExitKind::Call(Callee::Direct(func), _) => census.calls[func].push((caller, cont)),
                    ExitKind::Call(Callee::Capture(func), _) => census.escapes[func] = true,
                    _ => {}
                }
                value_operands(block).for_each(|atom| {
                    if let Some(first) = census.closure_of(atom) {
                        program.clauses(first).for_each(|clause| census.escapes[clause] = true);
                    }
                });
            }
        }
        census.follow_own_closures(program);
        census
    }

    /// After closure conversion a function may use the closure that it is called with as a value, and
    /// then whatever its callers pass in that place escapes.
    fn follow_own_closures(&mut self, program: &Program) {
        let gives_away = |function: &Function, closure: Atom| {
            function.body.values().any(|block| {
                let is_load = |statement: &&Statement| matches!(statement.op, Op::Captured(..));
                let loads = block.statements.iter().filter(is_load).filter(|load| load.args[0] == closure);
                value_operands(block).filter(|&atom| atom == closure).count() > loads.count()
            })
        };
        let mut pending: Vec<Func> = program
            .live_functions()
            .filter(|(_, function)| function.closure.is_some_and(|var| gives_away(function, var.into())))
            .map(|(func, _)| func)
            .collect();
        let mut seen = SecondaryMap::<Func, bool>::new();
        while let Some(func) = pending.pop() {
            if std::mem::replace(&mut seen[func], true) {
                continue;
            }
            for &(caller, cont) in &self.calls[func] {
                let closure = program.functions[caller].body[cont].exit.args[0];
                match self.closure_of(closure) {
                    Some(first) => program.clauses(first).for_each(|clause| self.escapes[clause] = true),
                    None if closure.var() == program.functions[caller].closure => pending.push(caller),
                    None => {}
                }
            }
        }
    }

    pub fn closure_of(&self, atom: Atom) -> Option<Func> {
        match atom {
            Atom::Closure(func) => Some(func),
            Atom::Var(var) => self.function_of[var],
            _ => None,
        }
    }
}

/// The function that an exit calls by name.
pub fn known_callee(exit: &Exit) -> Option<Func> {
    if let ExitKind::Call(callee, _) = exit.kind { callee.known() } else { None }
}

/// Its operands, but for the closure of a call that names its function.
pub fn value_operands(block: &Block) -> impl Iterator<Item = Atom> {
    let skipped = usize::from(known_callee(&block.exit).is_some());
    block.statements.iter().flat_map(Statement::uses).chain(&block.exit.args[skipped..]).copied()
}

pub fn closures_in(block: &Block) -> impl Iterator<Item = (Func, Var)> {
    block.statements.iter().filter_map(|statement| match statement.op {
        Op::Closure(func) => Some((func, statement.result?)),
        _ => None,
    })
}

pub fn closures_made(body: &Body) -> impl Iterator<Item = (Func, Var)> {
    body.values().flat_map(closures_in)
}

pub fn live_funcs(program: &Program) -> Vec<Func> {
    program.live_functions().map(|(func, _)| func).collect()
}

/// The cycles of the graph of direct calls and of making closures, callees first.
pub fn call_components(program: &Program) -> Vec<Vec<Func>> {
    let edges = program.functions.values().map(|function| {
        let called = function.body.values().filter_map(|block| known_callee(&block.exit));
        let made = closures_made(&function.body).flat_map(|(func, _)| program.clauses(func));
        called.chain(made).map(|func| func.as_u32() as usize).collect()
    });
    let components = strongly_connected_components(&edges.collect::<Vec<_>>()).into_iter();
    let components = components
        .map(|members| members.into_iter().map(|index| Func::from_u32(index as u32)).collect::<Vec<_>>());
    components.filter(|members| program.functions[members[0]].live).collect()
}

/// Roughly the machine instructions of its paths that are not cold, in pairs.
pub fn size(body: &Body) -> usize {
    let of_block = |block: &Block| {
        let statements = block.code().map(|statement| match statement.op {
            Op::Cons
            | Op::Record(_)
            | Op::Vector
            | Op::Values
            | Op::Closure(_)
            | Op::Generic(_)
            | Op::Runtime(_) => 2,
            _ => 1,
        });
        let exit = match block.exit.kind {
            ExitKind::Call(..) => 3,
            ExitKind::Jump(_) | ExitKind::Return | ExitKind::Unreachable => 0,
            _ => 1,
        };
        let size = statements.sum::<usize>() + exit;
        if block.cold { size.div_ceil(3) } else { size }
    };
    body.values().map(of_block).sum()
}
