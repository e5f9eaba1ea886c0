//! Finds the variables that each region of a body needs from the others.
//!
//! Where there are very many, those that one region binds and just the same regions need travel
//! together in a vector, a *bundle*. They are live together, so a bundle keeps nothing dead.

use std::collections::BTreeMap;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use tailwater_ir::cps::Body;
use tailwater_ir::{Atom, Rep, Tables, Type, Var};

use super::regions::{Region, Regions};

/// A region may be passed this many variables one by one.
const MAX_LOOSE: usize = 32;
/// A bundle must be small enough to be allocated in line.
const MAX_BUNDLED: usize = 1000;

#[derive(Default)]
pub(super) struct Inputs {
    /// What the region is passed after the arguments of its head: variables, and bundles.
    pub passed: SecondaryMap<Region, Vec<Var>>,
    /// Each variable that the region takes out of a bundle, with the bundle and the place in it.
    pub unpacked: SecondaryMap<Region, Vec<(Var, Var, usize)>>,
    /// The members of each bundle, which is named by a variable that nothing binds.
    pub bundles: FxHashMap<Var, Vec<Var>>,
}

/// The region that binds some variables, and the regions at whose heads they are live.
type Extent = (Region, Vec<Region>);

impl Inputs {
    pub fn find(tables: &mut Tables, body: &Body, regions: &Regions) -> Inputs {
        let users = foreign_users(body, regions);
        let mut groups = BTreeMap::<Extent, Vec<Var>>::new();
        let mut widths = SecondaryMap::<Region, usize>::new();
        let mut latest = SecondaryMap::<Region, Option<Var>>::new();
        for (&var, (home, users)) in &users {
            let (mut live, mut pending) = (Vec::new(), users.clone());
            while let Some(region) = pending.pop() {
                if region != *home && latest[region].replace(var) != Some(var) {
                    live.push(region);
                    widths[region] += 1;
                    pending.extend(&regions.predecessors[region]);
                }
            }
            live.sort_unstable();
            groups.entry((*home, live)).or_default().push(var);
        }

        let mut inputs = Inputs::default();
        for ((_, live), vars) in groups {
            let is_crowded = vars.len() > 1 && live.iter().any(|&region| widths[region] > MAX_LOOSE);
            let (bundled, mut passed): (Vec<Var>, Vec<Var>) =
                vars.iter().partition(|&&var| is_crowded && tables.vars[var].rep == Rep::Tagged);
            for members in bundled.chunks(MAX_BUNDLED) {
                let bundle = tables.temporary(tables.vars[members[0]].span, Type::VECTOR);
                for (index, member) in members.iter().enumerate() {
                    users[member]
                        .1
                        .iter()
                        .for_each(|&user| inputs.unpacked[user].push((*member, bundle, index)));
                }
                inputs.bundles.insert(bundle, members.to_vec());
                passed.push(bundle);
            }
            live.into_iter().for_each(|region| inputs.passed[region].extend(&passed));
        }
        inputs
    }
}

/// For each variable that is used outside the region that binds it, that region and the other users.
fn foreign_users(body: &Body, regions: &Regions) -> BTreeMap<Var, (Region, Vec<Region>)> {
    let mut homes = FxHashMap::default();
    let mut users = BTreeMap::<Var, (Region, Vec<Region>)>::new();
    // A region comes after those that dominate it, so every binding is seen before its uses.
    for (region, members) in &regions.members {
        for block in members.iter().map(|&cont| &body[cont]) {
            homes.extend(block.definitions().map(|var| (var, region)));
            for var in block.operands().filter_map(Atom::var) {
                // No continuation binds a parameter of the function.
                let home = homes.get(&var).copied().unwrap_or(Region::FIRST);
                if home != region
                    && let (_, found) = users.entry(var).or_insert((home, Vec::new()))
                    && found.last() != Some(&region)
                {
                    found.push(region);
                }
            }
        }
    }
    users
}
