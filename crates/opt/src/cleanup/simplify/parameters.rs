//! Finds the parameters of continuations that always receive one atom, optimistically through loops.

use rustc_hash::FxHashMap;
use tailwater_ir::cps::{Body, ExitKind, Graph};
use tailwater_ir::{Atom, Var};

pub(super) fn find_redundant(body: &Body, graph: &Graph) -> Vec<(Var, Atom)> {
    let is_jump = |from| matches!(body[from].exit.kind, ExitKind::Jump(_));
    let mut joins = graph.order.clone();
    joins.retain(|&cont| !body[cont].params.is_empty() && is_jump(graph.predecessors[cont][0]));
    // A parameter has no value until one reaches it, and stands for itself once two different ones have.
    let mut values: FxHashMap<Var, Option<Atom>> =
        joins.iter().flat_map(|&cont| &body[cont].params).map(|&param| (param, None)).collect();
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for &cont in &joins {
            for (index, &param) in body[cont].params.iter().enumerate() {
                let itself = Some(Atom::Var(param));
                if values[&param] == itself {
                    continue;
                }
                let value_of =
                    |arg: Atom| arg.var().and_then(|var| values.get(&var).copied()).unwrap_or(Some(arg));
                let passed = graph.predecessors[cont].iter().map(|&from| body[from].exit.args[index]);
                let mut passed = passed.filter(|&arg| Some(arg) != itself).filter_map(value_of);
                let first = passed.next();
                let value = if passed.all(|other| Some(other) == first) { first } else { itself };
                changed |= values.insert(param, value) != Some(value);
            }
        }
    }
    values
        .into_iter()
        .filter_map(|(param, value)| Some((param, value.filter(|&value| value != param.into())?)))
        .collect()
}
