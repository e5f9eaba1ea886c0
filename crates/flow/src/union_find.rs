//! Disjoint sets of entities.

use cranelift_entity::{EntityRef, SecondaryMap};

pub struct UnionFind<Key: EntityRef> {
    parents: SecondaryMap<Key, Option<Key>>,
}

impl<Key: EntityRef> Default for UnionFind<Key> {
    fn default() -> Self {
        UnionFind { parents: SecondaryMap::new() }
    }
}

impl<Key: EntityRef> UnionFind<Key> {
    pub fn find(&mut self, mut key: Key) -> Key {
        while let Some(parent) = self.parents[key] {
            let above = self.parents[parent].unwrap_or(parent);
            self.parents[key] = Some(above);
            key = above;
        }
        key
    }

    pub fn unite(&mut self, left: Key, right: Key) {
        let (left, right) = (self.find(left), self.find(right));
        if left != right {
            self.parents[right] = Some(left);
        }
    }
}
