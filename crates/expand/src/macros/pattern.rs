//! The patterns of `syntax-rules`: compiling and matching them.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use tailwater_core::Literal;

use super::Keywords;
use crate::expander::{Expanded, Expander};
use crate::forms::Form;
use crate::scope::Environment;
use crate::tree::{Kind, Name, Syntax};

pub(super) enum Pattern {
    Any,
    /// An index into the rule's variables.
    Variable(usize),
    Keyword(Name),
    Constant(Syntax),
    List(Box<ListPattern>),
    Vector(Box<Pattern>),
}

#[derive(Default)]
pub(super) struct ListPattern {
    before: Vec<Pattern>,
    /// The pattern that an ellipsis follows, and the variables in it.
    repeated: Option<(Pattern, Range<usize>)>,
    after: Vec<Pattern>,
    tail: Option<Pattern>,
}

#[derive(Default)]
pub(super) struct PatternVariables {
    pub indices: FxHashMap<Name, usize>,
    pub list: Vec<PatternVariable>,
    /// The ellipses around the pattern being compiled, outermost first.
    enclosing: Vec<Syntax>,
}

#[derive(Clone, Copy)]
pub(super) struct PatternVariable {
    /// How many ellipses follow it.
    pub depth: usize,
    pub outermost_ellipsis: Option<Syntax>,
}

/// What a pattern variable stands for.
#[derive(Clone)]
pub(super) enum Matched {
    One(Syntax),
    /// Each item of a proper list. Keeping the list lets a template share it.
    Items(Syntax),
    Many(Rc<[Matched]>),
}

impl Expander<'_> {
    pub(super) fn compile_pattern(
        &mut self,
        syntax: Syntax,
        keywords: &Keywords,
        variables: &mut PatternVariables,
    ) -> Expanded<Pattern> {
        self.count_expression(syntax)?;
        self.nested(syntax, |this| match this.tree.kind(syntax) {
            Kind::Name(name) if keywords.literals.contains(&name) => Ok(Pattern::Keyword(name)),
            Kind::Name(_) if this.is_ellipsis(syntax, keywords) => {
                Err(this.error("malformed", syntax, "an ellipsis must follow a pattern, once in a list"))
            }
            Kind::Name(_) if this.is_keyword(syntax, Form::Underscore) => Ok(Pattern::Any),
            Kind::Name(name) => {
                let index = variables.list.len();
                if variables.indices.insert(name, index).is_some() {
                    let message =
                        format!("the pattern variable `{}` appears twice", this.tree.spelling(name));
                    return Err(this.error("duplicate-name", syntax, message));
                }
                let (depth, outermost_ellipsis) =
                    (variables.enclosing.len(), variables.enclosing.first().copied());
                variables.list.push(PatternVariable { depth, outermost_ellipsis });
                Ok(Pattern::Variable(index))
            }
            Kind::Null | Kind::Pair { .. } => this.compile_list_pattern(syntax, keywords, variables),
            Kind::Vector(items) => {
                Ok(Pattern::Vector(Box::new(this.compile_pattern(items, keywords, variables)?)))
            }
            Kind::Constant(_) => Ok(Pattern::Constant(syntax)),
            Kind::Cycle(_) => Err(this.error("malformed", syntax, "a pattern cannot be circular")),
        })
    }

    fn compile_list_pattern(
        &mut self,
        syntax: Syntax,
        keywords: &Keywords,
        variables: &mut PatternVariables,
    ) -> Expanded<Pattern> {
        let (items, tail) = self.tree.items_and_tail(syntax);
        let mut list = ListPattern::default();
        let mut items = items.into_iter().peekable();
        while let Some(item) = items.next() {
            if list.repeated.is_some() {
                list.after.push(self.compile_pattern(item, keywords, variables)?);
            } else if let Some(ellipsis) = items.next_if(|&next| self.is_ellipsis(next, keywords)) {
                let first = variables.list.len();
                variables.enclosing.push(ellipsis);
                let pattern = self.compile_pattern(item, keywords, variables)?;
                variables.enclosing.pop();
                list.repeated = Some((pattern, first..variables.list.len()));
            } else {
                list.before.push(self.compile_pattern(item, keywords, variables)?);
            }
        }
        if self.tree.kind(tail) != Kind::Null {
            list.tail = Some(self.compile_pattern(tail, keywords, variables)?);
        }
        Ok(Pattern::List(Box::new(list)))
    }

    /// Matches `syntax` against a pattern of a macro that was defined in `environment`.
    pub(super) fn matches(
        &mut self,
        pattern: &Pattern,
        syntax: Syntax,
        environment: Environment,
        matched: &mut [Matched],
    ) -> Expanded<bool> {
        Ok(match *pattern {
            Pattern::Any => true,
            Pattern::Variable(index) => {
                matched[index] = Matched::One(syntax);
                true
            }
            Pattern::Keyword(keyword) => {
                self.tree.name(syntax).is_some_and(|name| self.means_the_same(name, keyword, environment))
            }
            Pattern::Constant(constant) => match (self.tree.literal(constant), self.tree.literal(syntax)) {
                (Some(Literal::Number(expected)), Some(Literal::Number(found))) => expected.is_eqv(found),
                (expected, found) => expected == found,
            },
            Pattern::Vector(ref pattern) => match self.tree.kind(syntax) {
                Kind::Vector(items) => self.matches(pattern, items, environment, matched)?,
                _ => false,
            },
            Pattern::List(ref list) => {
                self.nested(syntax, |this| this.matches_list(list, syntax, environment, matched))?
            }
        })
    }

    fn matches_list(
        &mut self,
        list: &ListPattern,
        mut rest: Syntax,
        environment: Environment,
        matched: &mut [Matched],
    ) -> Expanded<bool> {
        let (length, proper) = self.tree.shape(rest);
        let fixed = list.before.len() + list.after.len();
        let Some(spare) = length.checked_sub(fixed) else {
            return Ok(false);
        };
        if list.tail.is_none() && (!proper || (spare > 0 && list.repeated.is_none())) {
            return Ok(false);
        }
        self.spend(fixed, rest)?;
        if !self.matches_each(&list.before, &mut rest, environment, matched)? {
            return Ok(false);
        }
        match &list.repeated {
            None => {}
            Some((Pattern::Variable(index), _)) if list.after.is_empty() && list.tail.is_none() => {
                matched[*index] = Matched::Items(rest);
            }
            Some((pattern, variables)) => {
                let mut columns = vec![Vec::new(); variables.len()];
                for _ in 0..spare {
                    self.spend(1 + variables.len(), rest)?;
                    if !self.matches_each(std::slice::from_ref(pattern), &mut rest, environment, matched)? {
                        return Ok(false);
                    }
                    for (column, value) in columns.iter_mut().zip(&matched[variables.clone()]) {
                        column.push(value.clone());
                    }
                }
                for (column, value) in columns.into_iter().zip(&mut matched[variables.clone()]) {
                    *value = Matched::Many(column.into());
                }
            }
        }
        if !self.matches_each(&list.after, &mut rest, environment, matched)? {
            return Ok(false);
        }
        list.tail.as_ref().map_or(Ok(true), |tail| self.matches(tail, rest, environment, matched))
    }

    /// Matches the next items of `rest`, which has enough of them, and moves past them.
    fn matches_each(
        &mut self,
        patterns: &[Pattern],
        rest: &mut Syntax,
        environment: Environment,
        matched: &mut [Matched],
    ) -> Expanded<bool> {
        for pattern in patterns {
            let (item, next) = self.tree.pair(*rest).expect("the length of the list was checked");
            if !self.matches(pattern, item, environment, matched)? {
                return Ok(false);
            }
            *rest = next;
        }
        Ok(true)
    }
}
