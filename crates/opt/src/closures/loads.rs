//! Places the loads of a function's captured values, each as near its use as is safe for space.
//!
//! A closure that outlives a call keeps all its values alive through that call. So a load follows a
//! call only where the closure is live anyway, as in a recursive function that passes it on.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use tailwater_ir::cps::{Body, Cont, ExitKind, Graph, Liveness};
use tailwater_ir::{Atom, Statement, Tables, Var};

use crate::edit::proofs::claims;

/// A value that is needed in several places may be loaded in each. The simplifier drops a load that
/// another dominates.
pub(super) fn place_loads(body: &mut Body, tables: &mut Tables, closure: Var, loads: Vec<Statement>) {
    let loads: FxHashMap<Var, Statement> =
        loads.into_iter().filter_map(|load| Some((load.result?, load))).collect();
    let homes = find_homes(body, closure);
    let mut copies: FxHashMap<(Cont, Var), Var> = FxHashMap::default();
    let mut placed = SecondaryMap::<Cont, Vec<Statement>>::new();
    for (cont, block) in body.iter_mut() {
        for atom in block.operands_mut() {
            let Some((&var, load)) = atom.var().and_then(|var| loads.get_key_value(&var)) else { continue };
            let home = homes[cont].unwrap_or(Cont::ENTRY);
            *atom = Atom::Var(*copies.entry((home, var)).or_insert_with(|| {
                let copy = tables.duplicate(var);
                placed[home].push(Statement { result: Some(copy), ..load.clone() });
                placed[home].extend(claims(tables, &[copy], load.site));
                copy
            }));
        }
    }
    for (cont, block) in body.iter_mut() {
        block.insert_first(std::mem::take(&mut placed[cont]));
    }
}

/// For each continuation, the nearest one at or above it where a load may stand.
fn find_homes(body: &Body, closure: Var) -> SecondaryMap<Cont, Option<Cont>> {
    let graph = Graph::new(body);
    let liveness = Liveness::of(body, &graph, |var| var == closure);
    let is_call = |cont: Cont| matches!(body[cont].exit.kind, ExitKind::Call(_, Some(_)));
    let mut in_tight_loop = SecondaryMap::<Cont, bool>::new();
    for &header in graph.order.iter().filter(|&&cont| graph.is_loop_header(cont)) {
        let members = graph.loop_members(header);
        if !members.iter().any(|&member| is_call(member) && !body[member].cold) {
            members.into_iter().for_each(|member| in_tight_loop[member] = true);
        }
    }
    let mut is_late = SecondaryMap::<Cont, bool>::new();
    let mut homes = SecondaryMap::<Cont, Option<Cont>>::new();
    for &cont in &graph.order {
        let follows_call = graph.predecessors[cont].iter().any(|&from| is_late[from] || is_call(from));
        is_late[cont] = follows_call || graph.is_loop_header(cont);
        let is_allowed = !is_late[cont] || (liveness.is_live_in(cont, closure) && !in_tight_loop[cont]);
        homes[cont] = if is_allowed { Some(cont) } else { homes[graph.dominator(cont)] };
    }
    homes
}
