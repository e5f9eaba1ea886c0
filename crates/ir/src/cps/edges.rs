//! A list of continuations for each continuation, all in one array.

use std::ops::Index;

use cranelift_entity::EntityRef;

use super::{Body, Cont};

/// A continuation that was added to the body later has an empty list.
#[derive(Default)]
pub struct Edges {
    /// Where each list starts, and then where the last ends.
    starts: Vec<u32>,
    targets: Vec<Cont>,
}

impl Edges {
    /// It reads the body once and in order, which in a huge one is much quicker than following its edges.
    pub(super) fn successors(body: &Body) -> Edges {
        let mut edges =
            Edges { starts: Vec::with_capacity(body.len() + 1), targets: Vec::with_capacity(2 * body.len()) };
        edges.starts.push(0);
        for block in body.values() {
            block.exit.successors().iter().for_each(|&next| edges.targets.push(next));
            edges.starts.push(edges.targets.len() as u32);
        }
        edges
    }

    /// Puts the second of each pair in the list of the first, in the order given.
    pub(super) fn group(conts: usize, pairs: impl DoubleEndedIterator<Item = (Cont, Cont)> + Clone) -> Edges {
        let (mut starts, mut total) = (vec![0; conts + 1], 0);
        pairs.clone().for_each(|(owner, _)| starts[owner.index()] += 1);
        for end in &mut starts {
            total += *end;
            *end = total;
        }
        let mut targets = vec![Cont::ENTRY; total as usize];
        pairs.rev().for_each(|(owner, target)| {
            starts[owner.index()] -= 1;
            targets[starts[owner.index()] as usize] = target;
        });
        Edges { starts, targets }
    }

    /// The continuations that can be reached, if these are the successors.
    pub(super) fn reverse_postorder(&self) -> Vec<Cont> {
        let conts = self.starts.len() - 1;
        let (mut order, mut seen) = (Vec::with_capacity(conts), vec![false; conts]);
        // A continuation stands on the stack once to be entered, and then once to be left.
        let mut stack = Vec::with_capacity(2 * conts);
        stack.push((Cont::ENTRY, false));
        while let Some((cont, is_left)) = stack.pop() {
            if is_left {
                order.push(cont);
            } else if !std::mem::replace(&mut seen[cont.index()], true) {
                stack.push((cont, true));
                self[cont].iter().for_each(|&next| stack.push((next, false)));
            }
        }
        order.reverse();
        order
    }
}

impl Index<Cont> for Edges {
    type Output = [Cont];

    #[inline]
    fn index(&self, cont: Cont) -> &[Cont] {
        match self.starts.get(cont.index()..cont.index() + 2) {
            Some(&[start, end]) => &self.targets[start as usize..end as usize],
            _ => &[],
        }
    }
}
