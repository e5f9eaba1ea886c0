//! Binding-time analysis (Damian, ch. 2): which values depend on constants alone.
//!
//! A value is dynamic if it is a parameter, or comes of an allocation, an effect, an unknown call, a
//! dynamic operand or a dynamic choice. A call is static if its arguments are, and the callee has a way
//! to return that is free of the first three. Whether it takes that way, and within a budget, is found
//! by running it.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use tailwater_ir::cps::{self, Block, Body, Cont, Exit, ExitKind, Graph};
use tailwater_ir::{Atom, Callee, Effect, Func, Global, Op, Tables, Var};

use crate::monotone::{Solver, callees_first};

pub struct BindingTimes {
    can_run: FxHashMap<Func, bool>,
    is_dynamic: FxHashMap<Cell, bool>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Cell {
    Var(Var),
    Global(Global),
}

impl BindingTimes {
    pub fn analyse(program: &cps::Program) -> BindingTimes {
        let order = callees_first(program);
        let can_run = find_runnable(program, order.clone());
        // The top level goes first, since it defines the globals.
        let solver = Solver::new(order.into_iter().rev().collect());
        let mut division = Division { tables: &program.tables, can_run, solver };
        let mut is_assigned = SecondaryMap::<Global, bool>::new();
        for block in program.live_functions().flat_map(|(_, function)| function.body.values()) {
            for statement in &block.statements {
                if let Op::GlobalSet(global) = statement.op
                    && std::mem::replace(&mut is_assigned[global], true)
                {
                    division.solver.join(Cell::Global(global), &true);
                }
            }
        }
        while let Some(func) = division.solver.next_node() {
            division.function(&program.functions[func]);
        }
        BindingTimes { can_run: division.can_run, is_dynamic: division.solver.into_facts() }
    }

    pub fn is_static(&self, var: Var) -> bool {
        self.is_dynamic.get(&Cell::Var(var)) != Some(&true)
    }

    /// Whether a call of the function with static arguments is static.
    pub fn can_run(&self, func: Func) -> bool {
        self.can_run.get(&func) == Some(&true)
    }
}

fn can_compute(tables: &Tables, op: Op) -> bool {
    matches!(op.effect(tables), Effect::Pure | Effect::Checks | Effect::Proves | Effect::Reads(_))
}

fn find_runnable(program: &cps::Program, order: Vec<Func>) -> FxHashMap<Func, bool> {
    let mut solver = Solver::<Func, bool>::new(order);
    while let Some(func) = solver.next_node() {
        let body = &program.functions[func].body;
        let (mut seen, mut pending) = (SecondaryMap::<Cont, bool>::new(), vec![Cont::ENTRY]);
        while let Some(cont) = pending.pop() {
            let Block { statements, exit, .. } = &body[cont];
            let gets_through = !std::mem::replace(&mut seen[cont], true)
                && statements.iter().all(|statement| can_compute(&program.tables, statement.op))
                && match exit.kind {
                    ExitKind::Call(Callee::Direct(callee), _) => *solver.read(callee),
                    ExitKind::Call(..) => false,
                    _ => true,
                };
            if gets_through && matches!(exit.kind, ExitKind::Return | ExitKind::Call(_, None)) {
                solver.join(func, &true);
                break;
            }
            pending.extend(exit.successors().into_iter().filter(|_| gets_through));
        }
    }
    solver.into_facts()
}

struct Division<'a> {
    tables: &'a Tables,
    can_run: FxHashMap<Func, bool>,
    solver: Solver<Cell, bool>,
}

impl Division<'_> {
    fn is_dynamic(&mut self, atoms: &[Atom]) -> bool {
        atoms.iter().filter_map(|atom| atom.var()).any(|var| *self.solver.read(Cell::Var(var)))
    }

    fn bind(&mut self, var: Var, is_dynamic: bool) {
        if is_dynamic {
            self.solver.join(Cell::Var(var), &true);
        }
    }

    fn function(&mut self, function: &cps::Function) {
        let (body, graph) = (&function.body, Graph::new(&function.body));
        function.params.iter().chain(&function.closure).for_each(|&param| self.bind(param, true));
        for &cont in &graph.order {
            self.parameters(body, &graph, cont);
            for statement in &body[cont].statements {
                let is_dynamic = self.is_dynamic(&statement.args);
                match (statement.op, statement.result) {
                    (Op::GlobalSet(global), _) => self.solver.join(Cell::Global(global), &is_dynamic),
                    (Op::GlobalRef(global), Some(result)) => {
                        let is_dynamic = *self.solver.read(Cell::Global(global));
                        self.bind(result, is_dynamic);
                    }
                    (op, Some(result)) => self.bind(result, is_dynamic || !can_compute(self.tables, op)),
                    (_, None) => {}
                }
            }
        }
    }

    fn parameters(&mut self, body: &Body, graph: &Graph, cont: Cont) {
        let params = &body[cont].params;
        for &source in graph.predecessors[cont].iter().filter(|_| !params.is_empty()) {
            // The way here is chosen in the loop, or else below the dominator.
            let top = if graph.dominates(cont, source) { cont } else { graph.dominator(cont) };
            let mut way = std::iter::successors(Some(source), |&on| (on != top).then(|| graph.dominator(on)));
            if way.any(|on| self.decides_dynamically(&body[on].exit)) {
                return params.iter().for_each(|&param| self.bind(param, true));
            }
            if let Exit { kind: ExitKind::Jump(_), args, .. } = &body[source].exit {
                for (&param, &arg) in params.iter().zip(args) {
                    let is_dynamic = self.is_dynamic(&[arg]);
                    self.bind(param, is_dynamic);
                }
            }
        }
    }

    fn decides_dynamically(&mut self, exit: &Exit) -> bool {
        match exit.kind {
            ExitKind::Jump(_) => false,
            ExitKind::Call(Callee::Direct(callee), _) if self.can_run.get(&callee) == Some(&true) => {
                self.is_dynamic(&exit.args)
            }
            ExitKind::Call(..) => true,
            _ => self.is_dynamic(&exit.args),
        }
    }
}
