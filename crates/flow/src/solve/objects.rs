//! Creation sites and their fields.

use cranelift_entity::entity_impl;
use cranelift_entity::packed_option::PackedOption;
use tailwater_ir::{Func, Type};

use super::{Instance, Node, Solver};
use crate::constraints::{Class, Part};

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ObjectId(u32);
entity_impl!(ObjectId, "object");

/// A creation site as a node holds it. Those of one class sort together.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Source {
    pub class: Class,
    pub object: ObjectId,
}

/// Everything that one place makes in one context, or a pool of such sites.
pub struct Object {
    pub is_pool: bool,
    /// For a closure, its first clause and the instance whose variables it sees.
    pub closure: Option<(Func, Option<Instance>)>,
    first_field: u32,
    /// Most sites are in one pool at most, which this shows without a search.
    pub(super) first_pool: PackedOption<ObjectId>,
    pub(super) has_more_pools: bool,
}

impl Object {
    pub(super) fn new(first_field: u32) -> Object {
        Object { is_pool: false, closure: None, first_field, first_pool: None.into(), has_more_pools: false }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Field {
    /// All that it may hold.
    pub content: Node,
    /// Where stores put their values, once there is any.
    input: PackedOption<Node>,
    /// All that has been stored in it. Only for a pool is that more than `input`.
    stored: PackedOption<Node>,
}

impl Solver<'_> {
    pub(super) fn add_object(&mut self, class: Class) -> Source {
        let first_field = self.fields.len() as u32;
        for _ in 0..class.field_count(self.tables) {
            let content = self.add_node(Type::ANY);
            self.fields.push(Field { content, input: None.into(), stored: None.into() });
        }
        Source { class, object: self.objects.push(Object::new(first_field)) }
    }

    fn field_index(&self, object: ObjectId, field: u32) -> usize {
        (self.objects[object].first_field + field) as usize
    }

    pub fn content(&self, object: ObjectId, field: u32) -> Node {
        self.fields[self.field_index(object, field)].content
    }

    /// The nodes for what is stored through this site, and for what is stored in its objects by any way.
    pub(super) fn store_nodes(&mut self, object: ObjectId, field: u32) -> (Node, Node) {
        let index = self.field_index(object, field);
        let Field { content, input, stored } = self.fields[index];
        if let (Some(input), Some(stored)) = (input.expand(), stored.expand()) {
            return (input, stored);
        }
        let input = self.add_node(Type::ANY);
        let stored = if self.objects[object].is_pool { self.add_node(Type::ANY) } else { input };
        (self.nodes[input].depth, self.nodes[stored].depth) =
            (self.nodes[content].depth, self.nodes[content].depth);
        if input == stored {
            self.add_edge(input, content);
        }
        self.fields[index] = Field { content, input: input.into(), stored: stored.into() };
        (input, stored)
    }

    /// Puts a new object in a node, whatever the dial says.
    pub(super) fn place(&mut self, node: Node, source: Source) {
        self.add_type(node, source.class.ty());
        self.insert_source(node, source);
    }

    pub(super) fn load(&mut self, source: Source, part: Part, to: Node) {
        if let Some(source) = self.site_of_class(source, part.class) {
            self.add_edge(self.content(source.object, part.field), to);
        }
    }

    /// Makes a node hold every tree of data whose root has this type.
    pub(super) fn add_datum(&mut self, node: Node, ty: Type) {
        let (pair, vector) = (self.add_object(Class::PAIR), self.add_object(Class::VECTOR));
        self.add_type(self.content(vector.object, Part::VECTOR_LENGTH.field), Type::FIXNUM);
        let parts = [(pair, Part::CAR), (pair, Part::CDR), (vector, Part::ELEMENT)];
        let parts = parts.map(|(source, part)| (self.content(source.object, part.field), Type::DATUM));
        for (node, ty) in parts.into_iter().chain([(node, ty)]) {
            self.add_type(node, ty);
            for source in [pair, vector].into_iter().filter(|source| source.class.ty().meets(ty)) {
                self.insert_source(node, source);
            }
        }
    }
}
