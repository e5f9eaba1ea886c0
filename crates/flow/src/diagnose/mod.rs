//! Soft typing for the programmer: what must or may fail, why, and what types definitions have.

mod accessors;
mod faults;
mod findings;
mod origins;
mod paths;
mod shapes;

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;
use tailwater_ir::{Func, Type, anf};
use tailwater_syntax::Span;

pub use origins::Origin;

use crate::solve::{Solver, solve};
use crate::{Options, generate};

/// The faults of this many stretches of the top level are looked for one by one, and the rest at once.
const MAX_ROUNDS: usize = 8;

#[derive(Clone, Copy, Debug, Default)]
pub struct Questions {
    /// Also find the checks that may fail.
    pub possible: bool,
    pub signatures: bool,
    /// Say where the values of every expression come from.
    pub origins: bool,
    /// Describe the variables and calls that start within this range.
    pub focus: Option<Span>,
}

#[derive(Debug, Default)]
pub struct Diagnosis {
    /// The likeliest first, and then in the order of the text.
    pub findings: Vec<Finding>,
    pub signatures: Vec<Signature>,
    pub observations: Vec<Observation>,
    pub origins: BTreeMap<Span, Vec<Origin>>,
}

#[derive(Clone, Debug)]
pub struct Finding {
    pub likelihood: Likelihood,
    /// The expression in the user's code.
    pub span: Span,
    /// The operation that fails, and where it is if that is inside a procedure that `span` calls.
    pub operation: String,
    pub inside: Option<Span>,
    pub fault: Fault,
    /// How the offending value gets there, from its origin on.
    pub path: Vec<Step>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Likelihood {
    /// It fails whenever it runs.
    Always,
    /// It fails whenever one of its callers runs it.
    ForSomeCaller,
    /// The value is one that stands for "none", such as the `#f` from `assq`.
    MissingValue,
    /// The value has one of a few wrong kinds.
    FewKinds,
    /// Little is known of the value.
    Unknown,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Fault {
    WrongType {
        expected: Type,
        found: String,
    },
    /// `accepted` has the required count of each clause, and whether it takes more.
    WrongCount {
        procedure: String,
        definition: Span,
        accepted: Vec<(usize, bool)>,
        given: usize,
    },
    OutOfRange {
        index: i64,
        length: Option<i64>,
    },
    DivisionByZero,
    /// The message that the error has at run time, and what its irritants are.
    Other {
        message: String,
        irritants: Vec<String>,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub struct Step {
    pub span: Span,
    /// The variable that the value is given to here. With none, it is made or stored here.
    pub name: Option<String>,
}

/// The type of a top-level definition. A `case-lambda` has one for each clause.
#[derive(Clone, Debug)]
pub struct Signature {
    pub name: String,
    pub span: Span,
    /// There is none if it is never called or never initialized.
    pub ty: Option<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Observation {
    /// What a variable is bound to, or an expression gives.
    Value {
        span: Span,
        ty: String,
    },
    /// What a variable may be where an operation uses it.
    Operand {
        span: Span,
        name: String,
        ty: String,
    },
    Call {
        span: Span,
        targets: Vec<(String, Span)>,
        has_escaped_targets: bool,
    },
}

pub fn diagnose(program: &anf::Program, options: &Options, questions: Questions) -> Diagnosis {
    let program = &accessors::expand_accessors(program);
    let constraints = generate::generate(program, true);
    let mut solver = solve(program, &constraints, options, true);
    let mut findings = findings::find(&solver, questions.possible);
    let observations = questions.focus.map(|focus| shapes::observations(&solver, focus)).unwrap_or_default();
    let origins = if questions.origins { origins::origins(&solver) } else { BTreeMap::new() };

    let is_stopped = findings.iter().any(|finding| finding.likelihood == Likelihood::Always);
    let (mut next, mut rounds, mut is_stale) = (0, 0, false);
    while is_stopped && solver.restart(&mut next) {
        rounds += 1;
        is_stale = rounds > MAX_ROUNDS;
        if !is_stale {
            findings.extend(findings::find(&solver, questions.possible));
        }
    }
    if is_stale {
        findings.extend(findings::find(&solver, questions.possible));
    }
    let signatures = if questions.signatures { shapes::signatures(&solver) } else { Vec::new() };

    let uncalled = uncalled_procedures(&solver);
    if !uncalled.is_empty() {
        solver.call_with_anything(&uncalled);
        findings.extend(findings::find(&solver, false));
    }
    findings.sort_by_key(|finding| (finding.likelihood, finding.span));
    let mut seen = FxHashSet::default();
    findings.retain(|finding| seen.insert(finding.span));
    Diagnosis { findings, signatures, observations, origins }
}

/// The user's top-level procedures that are never entered.
fn uncalled_procedures(solver: &Solver) -> Vec<Func> {
    let entered: FxHashSet<Func> = solver.instances.values().map(|instance| instance.func).collect();
    let funcs = solver.functions.iter().filter(|(func, function)| {
        function.span.is_user() && !solver.constraints.templates[*func].is_nested && !entered.contains(func)
    });
    funcs.map(|(func, _)| func).collect()
}
