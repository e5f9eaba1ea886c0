//! Chooses the expressions of the user's code to warn of.
//!
//! An expression always fails if it does in every context that reaches it. A fault in the standard
//! library, or one that only some callers cause, is laid to the innermost call that is sure to meet it.

use std::collections::BTreeMap;

use cranelift_entity::EntityRef;
use rustc_hash::FxHashSet;
use tailwater_ir::{Func, Type};

use super::faults::{Faults, describe_fault, offender};
use super::paths::Paths;
use super::{Finding, Likelihood};
use crate::constraints::{Constraint, Label};
use crate::solve::{Point, Solver};

/// A constraint of a template.
type Operation = (Func, u32);

pub fn find(solver: &Solver, with_possible: bool) -> Vec<Finding> {
    let mut operations: BTreeMap<Operation, Vec<Point>> = BTreeMap::new();
    for point in solver.instances.keys().flat_map(|instance| solver.installed(instance)) {
        use Constraint::{Call, Compute, Fail, Index, Require};
        if let Require { .. } | Fail(..) | Index(_) | Compute { .. } | Call(_) = solver.constraint(point)
            && (with_possible || is_users(solver, point))
        {
            operations.entry(operation(solver, point)).or_default().push(point);
        }
    }
    let (mut faults, mut paths) = (Faults::new(solver), Paths::new(solver));
    let mut certain = FxHashSet::default();
    for (&key, points) in operations.iter().filter(|(_, points)| is_users(solver, points[0])) {
        if points.iter().all(|&point| faults.cause(point).is_some()) && !is_avoidable(solver, points[0]) {
            certain.insert(key);
        }
    }
    let (mut findings, mut explained) = (Vec::new(), FxHashSet::default());
    for (key, points) in &operations {
        if certain.contains(key) {
            let chain: Vec<Point> = std::iter::successors(Some(points[0]), |&point| {
                faults.cause(point).filter(|&next| next != point)
            })
            .collect();
            explained.extend(chain.iter().copied());
            if !chain[1..].iter().any(|&point| certain.contains(&operation(solver, point))) {
                findings.push(finding(
                    solver,
                    &mut paths,
                    Likelihood::Always,
                    points[0],
                    chain[chain.len() - 1],
                ));
            }
        }
    }
    if with_possible {
        for (_, points) in operations.iter().filter(|(key, _)| !certain.contains(key)) {
            let mut candidates: Vec<_> = points
                .iter()
                .filter(|point| !explained.contains(point))
                .filter_map(|&point| {
                    Some((blamed(solver, point)?, likelihood(solver, &faults, point)?, point))
                })
                .collect();
            candidates.sort_by_key(|&(blamed, likelihood, _)| (solver.site(blamed).span, likelihood));
            candidates.dedup_by_key(|candidate| solver.site(candidate.0).span);
            let found = candidates.into_iter();
            findings.extend(
                found.map(|(blamed, likelihood, point)| {
                    finding(solver, &mut paths, likelihood, blamed, point)
                }),
            );
        }
    }
    findings
}

fn operation(solver: &Solver, point: Point) -> Operation {
    (solver.instances[point.instance].func, point.index)
}

fn is_users(solver: &Solver, point: Point) -> bool {
    solver.site(point).span.is_user()
}

/// A `Fail` in the user's code is the second arm of a test, which the first may get past.
fn is_avoidable(solver: &Solver, point: Point) -> bool {
    let Constraint::Fail(..) = solver.constraint(point) else { return false };
    let (func, template) = (solver.instances[point.instance].func, solver.template(point.instance));
    let arm =
        template.labels.iter().filter(|&(_, &start)| start <= point.index).max_by_key(|&(_, &start)| start);
    let Some(other) = arm.and_then(|(label, _)| label.index().checked_sub(1)).map(Label::new) else {
        return false;
    };
    template.code[template.labels[other] as usize..]
        .iter()
        .find_map(
            |constraint| if let Constraint::Reach(cont) = constraint { Some(cont.index()) } else { None },
        )
        .is_some_and(|cont| solver.reached[func].get(cont) == Some(&true))
}

/// The point itself if it is the user's, else the user's call that it runs for.
fn blamed(solver: &Solver, point: Point) -> Option<Point> {
    std::iter::successors(Some(point), |point| solver.instances[point.instance].caller)
        .find(|&point| is_users(solver, point))
}

fn likelihood(solver: &Solver, faults: &Faults, point: Point) -> Option<Likelihood> {
    let wrong = offender(solver, point).map_or(Type::NONE, |(_, ty)| ty);
    match solver.constraint(point) {
        // The library also fails on numbers that are out of range, of which the analysis knows nothing.
        Constraint::Fail(_, irritants)
            if irritants.len() != 1 || wrong.is_empty() || wrong.meets(Type::NUMBER) =>
        {
            return None;
        }
        Constraint::Fail(message, _) if !solver.tables.type_errors.contains(message) => {
            return None;
        }
        Constraint::Fail(..) => {}
        _ if faults.fails_itself(point) => return Some(Likelihood::ForSomeCaller),
        Constraint::Index(_) | Constraint::Compute { .. } => return None,
        // Any sum may be a bignum as far as kinds can tell.
        _ if wrong.within(Type::BIGNUM) => return None,
        _ => {}
    }
    Some(if wrong.meets(Type::EOF) && wrong.meets(Type::BYTEVECTOR | Type::CHAR) {
        Likelihood::Unknown
    } else if (wrong - Type::BIGNUM).within(Type::FALSE | Type::UNSPECIFIED | Type::EOF) {
        Likelihood::MissingValue
    } else if wrong.names().len() <= 2 {
        Likelihood::FewKinds
    } else {
        Likelihood::Unknown
    })
}

fn finding(
    solver: &Solver,
    paths: &mut Paths,
    likelihood: Likelihood,
    blamed: Point,
    failing: Point,
) -> Finding {
    let site = solver.site(failing);
    // An internal procedure of the library goes by the name of the one that the user calls.
    let mut callers = std::iter::successors(Some(failing), |point| solver.instances[point.instance].caller);
    let public = callers.find(|&point| !solver.tables.names[solver.site(point).who].starts_with('%'));
    Finding {
        likelihood,
        span: solver.site(blamed).span,
        operation: solver.tables.names[solver.site(public.unwrap_or(blamed)).who].to_owned(),
        inside: (blamed != failing).then_some(site.span),
        fault: describe_fault(solver, failing),
        path: offender(solver, failing).map(|offender| paths.to(offender)).unwrap_or_default(),
    }
}
