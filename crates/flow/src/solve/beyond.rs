//! Takes a diagnosis into code that the program as written never runs, so that one fault does not hide
//! the next. What is found there is no fact about any execution, and no optimization sees it.

use cranelift_entity::EntityRef;
use tailwater_ir::{Func, Type};
use tailwater_syntax::Span;

use super::{Instance, Solver};
use crate::constraints::{Class, Part};

impl Solver<'_> {
    /// Goes on from the first step of the top level, from this one on, that has not been reached.
    pub fn restart(&mut self, next: &mut usize) -> bool {
        let main = Instance::new(0);
        let restarts = &self.template(main).restarts;
        *next += restarts[*next..].iter().take_while(|&&label| self.is_entered(main, label)).count();
        let Some(&label) = restarts.get(*next) else { return false };
        self.goto(main, label);
        self.finish();
        true
    }

    /// Calls each of these closed functions with arguments that may be anything.
    pub fn call_with_anything(&mut self, funcs: &[Func]) {
        self.span = Span::NONE;
        let anything = self.add_node(Type::ANY);
        self.add_type(anything, Type::ANY);
        let (pair, vector) = (self.add_object(Class::PAIR), self.add_object(Class::VECTOR));
        self.add_type(self.content(vector.object, Part::VECTOR_LENGTH.field), Type::FIXNUM);
        for (source, part) in [(pair, Part::CAR), (pair, Part::CDR), (vector, Part::ELEMENT)] {
            self.insert_source(anything, source);
            self.add_edge(anything, self.content(source.object, part.field));
        }
        for &func in funcs {
            let instance = self.shared_instance(func, None);
            for &param in &self.template(instance).params {
                self.add_edge(anything, self.node(instance, param));
            }
        }
        self.finish();
    }
}
