//! A program, as a tree of text, and how to shrink it.

use std::fmt;

/// Marks the places of the children in [`Node::text`]. It is a noncharacter, so no source holds it.
pub const HOLE: char = '\u{FDD0}';

#[derive(Clone)]
pub struct Node {
    pub text: String,
    pub children: Vec<Node>,
    /// The plainest text that may stand in this node's place.
    pub simplest: String,
}

impl Node {
    pub fn leaf(text: &str) -> Node {
        Node { text: text.into(), children: Vec::new(), simplest: text.into() }
    }

    /// A node that shrinking may leave out.
    pub fn removable(text: String, children: Vec<Node>) -> Node {
        Node { text, children, simplest: String::new() }
    }

    /// Makes the tree smaller, a subtree at a time, for as long as its text `still_fails`.
    pub fn shrink(&mut self, still_fails: &mut dyn FnMut(&str) -> bool) {
        loop {
            let before = self.to_string().len();
            self.shrink_at(&mut Vec::new(), still_fails);
            if self.to_string().len() == before {
                return;
            }
        }
    }

    /// Drops every child but those `kept` in a single step, if the text `still_fails` then.
    pub fn try_keeping_only(&mut self, kept: &[usize], still_fails: &mut dyn FnMut(&str) -> bool) {
        let mut alone = self.clone();
        for (_, child) in alone.children.iter_mut().enumerate().filter(|(index, _)| !kept.contains(index)) {
            *child = Node::leaf(&child.simplest);
        }
        if still_fails(&alone.to_string()) {
            *self = alone;
        }
    }

    /// The descendant that these indices of children lead to.
    pub fn at(&mut self, path: &[usize]) -> &mut Node {
        path.iter().fold(self, |node, &index| &mut node.children[index])
    }

    fn shrink_at(&mut self, path: &mut Vec<usize>, still_fails: &mut dyn FnMut(&str) -> bool) {
        while !path.is_empty() && self.replace_at(path, still_fails) {}
        // Later forms go first, since they are what keeps earlier definitions in use.
        for index in (0..self.at(path).children.len()).rev() {
            path.push(index);
            self.shrink_at(path, still_fails);
            path.pop();
        }
    }

    /// Tries the simplest text and then each child in the node's place. Returns whether one stayed.
    fn replace_at(&mut self, path: &[usize], still_fails: &mut dyn FnMut(&str) -> bool) -> bool {
        let original = self.at(path).clone();
        let length = original.to_string().len();
        for candidate in [Node::leaf(&original.simplest)].into_iter().chain(original.children.clone()) {
            if candidate.to_string().len() < length {
                *self.at(path) = candidate;
                if still_fails(&self.to_string()) {
                    return true;
                }
            }
        }
        *self.at(path) = original;
        false
    }
}

impl fmt::Display for Node {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut children = self.children.iter();
        self.text.split(HOLE).try_for_each(|piece| {
            formatter.write_str(piece)?;
            children.next().map_or(Ok(()), |child| child.fmt(formatter))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shrinking_keeps_only_what_the_failure_needs() {
        let node = |text: &str, children| Node {
            text: text.replace('~', &HOLE.to_string()),
            children,
            simplest: "0".into(),
        };
        let culprit = node("(bad ~)", vec![node("(+ 1 2)", vec![])]);
        let branch = node("(if ~ ~ ~)", vec![Node::leaf("a"), culprit, Node::leaf("b")]);
        let mut program = node("~ ~", vec![node("(f x)", vec![]), branch]);
        program.shrink(&mut |text| text.contains("bad"));
        assert_eq!(program.to_string(), "0 (bad 0)");
    }
}
