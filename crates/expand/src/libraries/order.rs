//! Orders the standard library's definitions so that each is initialized before it is used.
//!
//! Strongly connected components (Tarjan) come after those that they refer to. Nearly everything
//! can reach the error handlers, which makes large components; inside one, what runs no code comes
//! first, and the rest follows the direct references of the initializers.

use rustc_hash::FxHashMap;
use tailwater_core::{Binding, Expr, ExprKind, Variable};

use crate::build::runs_code;

pub(super) fn initialization_order(bindings: Vec<Binding>) -> Vec<Binding> {
    let indices: FxHashMap<Variable, usize> =
        bindings.iter().enumerate().filter_map(|(index, binding)| Some((binding.variable?, index))).collect();
    let edges = |enter_procedures| -> Vec<Vec<usize>> {
        bindings.iter().map(|binding| references(&binding.value, &indices, enter_procedures)).collect()
    };
    let (component, direct) = (components(&edges(true)), edges(false));
    let direct_rank = components(&direct);
    let mut keyed: Vec<_> = bindings.into_iter().enumerate().collect();
    keyed.sort_by_key(|(index, binding)| (component[*index], runs_code(&binding.value), direct_rank[*index]));
    keyed.into_iter().map(|(_, binding)| binding).collect()
}

fn references(value: &Expr, indices: &FxHashMap<Variable, usize>, enter_procedures: bool) -> Vec<usize> {
    let (mut found, mut pending) = (Vec::new(), vec![value]);
    while let Some(expression) = pending.pop() {
        match &expression.kind {
            ExprKind::Ref(variable) | ExprKind::Set(variable, _) => found.extend(indices.get(variable)),
            ExprKind::Lambda(_) if !enter_procedures => continue,
            _ => {}
        }
        expression.for_each_child(|child| pending.push(child));
    }
    found
}

/// Numbers each node's component, so that no edge leads to a higher number.
fn components(edges: &[Vec<usize>]) -> Vec<usize> {
    const NONE: usize = usize::MAX;
    let (mut visit, mut lowest, mut component) =
        (vec![NONE; edges.len()], vec![NONE; edges.len()], vec![NONE; edges.len()]);
    let (mut visits, mut count, mut open) = (0, 0, Vec::new());
    for root in 0..edges.len() {
        let mut path = if visit[root] == NONE { vec![(root, 0)] } else { continue };
        while let Some((node, edge)) = path.pop() {
            if edge == 0 {
                (visit[node], lowest[node]) = (visits, visits);
                visits += 1;
                open.push(node);
            } else if let previous = edges[node][edge - 1]
                && component[previous] == NONE
            {
                lowest[node] = lowest[node].min(lowest[previous]);
            }
            if let Some(&next) = edges[node].get(edge) {
                path.push((node, edge + 1));
                if visit[next] == NONE {
                    path.push((next, 0));
                }
            } else if lowest[node] == visit[node] {
                while let Some(member) = open.pop_if(|member| visit[*member] >= visit[node]) {
                    component[member] = count;
                }
                count += 1;
            }
        }
    }
    component
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_cycle_is_one_component_after_what_it_refers_to() {
        let edges = [vec![1], vec![2, 3], vec![1], vec![], vec![0, 4]];
        assert_eq!(super::components(&edges), [2, 1, 1, 0, 3]);
    }
}
