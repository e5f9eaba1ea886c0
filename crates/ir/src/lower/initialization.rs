//! Finds how the bindings of each `letrec*` depend on one another, and which uses of a variable may
//! run before it is initialized (initialized variables, in Kamin's list).
//!
//! Time is the index of the binding that is being evaluated. Code under a `lambda` cannot run until
//! some binding that calls a procedure is evaluated, and that can reach the code.

use rustc_hash::{FxHashMap, FxHashSet};
use tailwater_core::{Binding, Expr, ExprKind, Program, RecordOp, Variable};

use crate::with_stack;

#[derive(Default)]
pub(super) struct Initialization {
    early_uses: FxHashSet<*const Expr>,
    used_early: FxHashSet<Variable>,
    dependencies: FxHashMap<*const Binding, Vec<Vec<usize>>>,
}

impl Initialization {
    pub fn analyse(program: &Program, top_level: &[Binding]) -> Initialization {
        let mut scan = Scan {
            program,
            homes: FxHashMap::default(),
            open: Vec::new(),
            lambda_depth: 0,
            found: Initialization::default(),
        };
        scan.letrec(top_level);
        scan.found
    }

    /// Whether this reference or assignment needs a check.
    pub fn is_early(&self, expr: &Expr) -> bool {
        self.early_uses.contains(&std::ptr::from_ref(expr))
    }

    pub fn is_used_early(&self, variable: Variable) -> bool {
        self.used_early.contains(&variable)
    }

    /// For each binding, the others that it mentions.
    pub fn take_dependencies(&mut self, bindings: &[Binding]) -> Vec<Vec<usize>> {
        self.dependencies.remove(&bindings.as_ptr()).unwrap_or_default()
    }
}

struct Scan<'a> {
    program: &'a Program,
    /// For a variable of an open `letrec*`, its index in `open` and among the bindings.
    homes: FxHashMap<Variable, (usize, usize)>,
    open: Vec<OpenLetrec<'a>>,
    lambda_depth: usize,
    found: Initialization,
}

struct OpenLetrec<'a> {
    lambda_depth: usize,
    /// The uses in each binding so far.
    uses: Vec<Vec<Use<'a>>>,
}

struct Use<'a> {
    expr: &'a Expr,
    target: usize,
    under_lambda: bool,
}

impl<'a> Scan<'a> {
    fn expr(&mut self, expr: &'a Expr) {
        with_stack(|| match &expr.kind {
            ExprKind::Literal(_) | ExprKind::Unspecified | ExprKind::Primitive(_) => {}
            ExprKind::Ref(variable) => self.note_use(expr, *variable),
            ExprKind::Set(variable, value) => {
                self.note_use(expr, *variable);
                self.expr(value);
            }
            ExprKind::If(parts) => parts.iter().for_each(|part| self.expr(part)),
            ExprKind::Lambda(lambda) => {
                self.lambda_depth += 1;
                lambda.clauses.iter().for_each(|clause| self.expr(&clause.body));
                self.lambda_depth -= 1;
            }
            ExprKind::Call(operator, operands) => {
                self.expr(operator);
                operands.iter().for_each(|operand| self.expr(operand));
            }
            ExprKind::Record(_, _, operands) => operands.iter().for_each(|operand| self.expr(operand)),
            ExprKind::Let(bindings, body) => {
                bindings.iter().for_each(|binding| self.expr(&binding.value));
                self.expr(body);
            }
            ExprKind::Letrec(bindings, body) => {
                self.letrec(bindings);
                self.expr(body);
            }
        });
    }

    fn note_use(&mut self, expr: &'a Expr, variable: Variable) {
        if let Some(&(level, target)) = self.homes.get(&variable) {
            let letrec = &mut self.open[level];
            let under_lambda = self.lambda_depth > letrec.lambda_depth;
            letrec.uses.last_mut().expect("a binding is open").push(Use { expr, target, under_lambda });
        }
    }

    fn letrec(&mut self, bindings: &'a [Binding]) {
        let level = self.open.len();
        let variables =
            || bindings.iter().enumerate().filter_map(|(index, binding)| Some((index, binding.variable?)));
        self.homes.extend(variables().map(|(index, variable)| (variable, (level, index))));
        self.open.push(OpenLetrec { lambda_depth: self.lambda_depth, uses: Vec::new() });
        for binding in bindings {
            self.open[level].uses.push(Vec::new());
            self.expr(&binding.value);
        }
        variables().for_each(|(_, variable)| _ = self.homes.remove(&variable));
        let uses = self.open.pop().expect("it was pushed above").uses;

        let first_run = self.first_run_times(bindings, &uses);
        for (index, uses) in uses.iter().enumerate() {
            for found in uses {
                if (if found.under_lambda { first_run[index] } else { index }) <= found.target {
                    self.found.early_uses.insert(found.expr);
                    self.found.used_early.extend(bindings[found.target].variable);
                }
            }
        }
        let dependencies = uses.iter().map(|uses| uses.iter().map(|found| found.target).collect()).collect();
        self.found.dependencies.insert(bindings.as_ptr(), dependencies);
    }

    /// For each binding, the earliest time at which code under its `lambda`s may run.
    fn first_run_times(&self, bindings: &[Binding], uses: &[Vec<Use>]) -> Vec<usize> {
        let mut first_run = vec![usize::MAX; bindings.len()];
        let mut reachable = Vec::new();
        for (time, binding) in bindings.iter().enumerate() {
            if !matches!(binding.value.kind, ExprKind::Lambda(_)) {
                reachable.push(time);
            }
            if !self.calls_nothing(&binding.value, 0) {
                while let Some(index) = reachable.pop() {
                    if first_run[index] == usize::MAX {
                        first_run[index] = time;
                        reachable.extend(uses[index].iter().map(|found| found.target));
                    }
                }
            }
        }
        first_run
    }

    /// Whether evaluating this is sure to run no procedure that the `letrec*` can have made. Handlers
    /// for the errors of the constructors were installed before it began.
    fn calls_nothing(&self, expr: &Expr, depth: usize) -> bool {
        const CONSTRUCTORS: [&str; 7] =
            ["cons", "list", "vector", "make-vector", "make-string", "make-bytevector", "make-list"];
        let all = |operands: &[Expr]| {
            depth < 8 && operands.iter().all(|operand| self.calls_nothing(operand, depth + 1))
        };
        match &expr.kind {
            ExprKind::Literal(_) | ExprKind::Unspecified | ExprKind::Primitive(_) => true,
            ExprKind::Ref(_) | ExprKind::Lambda(_) => true,
            ExprKind::Record(_, RecordOp::Make, operands) => all(operands),
            ExprKind::Call(operator, operands) => {
                let ExprKind::Ref(variable) = operator.kind else { return false };
                let info = &self.program.variables[variable.0 as usize];
                info.standard && CONSTRUCTORS.contains(&&*info.name) && all(operands)
            }
            _ => false,
        }
    }
}
