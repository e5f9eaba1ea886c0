//! Syntax: the data that the reader makes and macros rewrite, in one arena, and the names in it.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use tailwater_core::Literal;
use tailwater_number::{Number, Real};
use tailwater_syntax::{Builder, Extent, Span};

use crate::expander::MAX_SYNTAX_NODES;
use crate::scope::Environment;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Syntax(u32);

/// A symbol, or an alias that one use of a macro made for a name in its template.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Name(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Null,
    /// Knowing the count of pairs, and whether they end in `()`, lets a recursive macro pass on
    /// the rest of its operands in constant time.
    Pair {
        car: Syntax,
        cdr: Syntax,
        length: u32,
        proper: bool,
    },
    Name(Name),
    /// Holds its items as a list.
    Vector(Syntax),
    /// An index into [`Tree::constants`].
    Constant(u32),
    /// A datum label inside the datum that it labels. Only quoted data may hold one.
    Cycle(Syntax),
}

/// Where a piece of syntax is written, and the macro use that copied it from there, if any.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Place {
    pub span: Span,
    /// One more than an index into [`Tree::expansions`], or 0.
    pub expansion: u32,
}

impl Place {
    pub const NONE: Place = Place { span: Span::NONE, expansion: 0 };
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Expansion {
    pub form: Syntax,
    /// The use in the source that led to this one.
    pub outermost_form: Syntax,
    /// The pattern of the rule that matched.
    pub rule: Span,
}

#[derive(Clone, Copy)]
struct NameData {
    /// An index into `spellings`.
    spelling: u32,
    parent: Option<(Name, Environment)>,
}

#[derive(Default)]
pub(crate) struct Tree {
    nodes: Vec<(Kind, Place)>,
    pub constants: Vec<Literal>,
    pub expansions: Vec<Expansion>,
    names: Vec<NameData>,
    spellings: Vec<(Arc<str>, Name)>,
    symbols: FxHashMap<Arc<str>, Name>,
}

/// The sizes of a tree's tables at some moment.
#[derive(Clone, Copy)]
pub(crate) struct Mark([usize; 5]);

impl Tree {
    pub fn mark(&self) -> Mark {
        Mark([
            self.nodes.len(),
            self.constants.len(),
            self.expansions.len(),
            self.names.len(),
            self.spellings.len(),
        ])
    }

    /// Forgets all that was added since the mark.
    pub fn release(&mut self, Mark([nodes, constants, expansions, names, spellings]): Mark) {
        self.nodes.truncate(nodes);
        self.constants.truncate(constants);
        self.expansions.truncate(expansions);
        self.names.truncate(names);
        for (spelling, _) in self.spellings.drain(spellings..) {
            self.symbols.remove(&spelling);
        }
    }

    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    pub fn add(&mut self, kind: Kind, place: Place) -> Syntax {
        self.nodes.push((kind, place));
        Syntax(self.nodes.len() as u32 - 1)
    }

    pub fn record_expansion(&mut self, form: Syntax, rule: Span) {
        let outer = self.place(form).expansion.checked_sub(1).map(|index| self.expansions[index as usize]);
        self.expansions.push(Expansion {
            form,
            outermost_form: outer.map_or(form, |outer| outer.outermost_form),
            rule,
        });
    }

    pub fn constant(&mut self, literal: Literal, place: Place) -> Syntax {
        self.constants.push(literal);
        self.add(Kind::Constant(self.constants.len() as u32 - 1), place)
    }

    pub fn cons(&mut self, car: Syntax, cdr: Syntax, place: Place) -> Syntax {
        let (length, proper) = self.shape(cdr);
        self.add(Kind::Pair { car, cdr, length: length as u32 + 1, proper }, place)
    }

    pub fn list(&mut self, items: &[Syntax], tail: Option<Syntax>, place: Place) -> Syntax {
        let tail = tail.unwrap_or_else(|| self.add(Kind::Null, place));
        items.iter().rfold(tail, |cdr, &car| self.cons(car, cdr, place))
    }

    pub fn kind(&self, syntax: Syntax) -> Kind {
        self.nodes[syntax.0 as usize].0
    }

    pub fn set_kind(&mut self, syntax: Syntax, kind: Kind) {
        self.nodes[syntax.0 as usize].0 = kind;
    }

    pub fn place(&self, syntax: Syntax) -> Place {
        self.nodes[syntax.0 as usize].1
    }

    pub fn span(&self, syntax: Syntax) -> Span {
        self.place(syntax).span
    }

    /// The count of pairs, and whether they end in `()`.
    pub fn shape(&self, syntax: Syntax) -> (usize, bool) {
        match self.kind(syntax) {
            Kind::Pair { length, proper, .. } => (length as usize, proper),
            kind => (0, kind == Kind::Null),
        }
    }

    pub fn pair(&self, syntax: Syntax) -> Option<(Syntax, Syntax)> {
        match self.kind(syntax) {
            Kind::Pair { car, cdr, .. } => Some((car, cdr)),
            _ => None,
        }
    }

    pub fn name(&self, syntax: Syntax) -> Option<Name> {
        match self.kind(syntax) {
            Kind::Name(name) => Some(name),
            _ => None,
        }
    }

    pub fn literal(&self, syntax: Syntax) -> Option<&Literal> {
        match self.kind(syntax) {
            Kind::Constant(index) => Some(&self.constants[index as usize]),
            _ => None,
        }
    }

    /// The items of a list, and what its last pair leads to.
    pub fn items_and_tail(&self, mut syntax: Syntax) -> (Vec<Syntax>, Syntax) {
        let mut items = Vec::with_capacity(self.shape(syntax).0);
        while let Some((car, cdr)) = self.pair(syntax) {
            items.push(car);
            syntax = cdr;
        }
        (items, syntax)
    }

    /// The items of a proper list.
    pub fn items(&self, syntax: Syntax) -> Option<Vec<Syntax>> {
        self.shape(syntax).1.then(|| self.items_and_tail(syntax).0)
    }

    /// The spelling of a name, for keywords that are not bound, such as those of libraries.
    pub fn word(&self, syntax: Syntax) -> Option<&str> {
        self.name(syntax).map(|name| &**self.spelling(name))
    }

    pub fn head_word(&self, syntax: Syntax) -> Option<&str> {
        self.word(self.pair(syntax)?.0)
    }

    pub fn intern(&mut self, spelling: &str) -> Name {
        if let Some(&name) = self.symbols.get(spelling) {
            return name;
        }
        let name = Name(self.names.len() as u32);
        let spelling: Arc<str> = spelling.into();
        self.names.push(NameData { spelling: self.spellings.len() as u32, parent: None });
        self.spellings.push((spelling.clone(), name));
        self.symbols.insert(spelling, name);
        name
    }

    pub fn alias(&mut self, parent: Name, environment: Environment) -> Name {
        let spelling = self.names[parent.0 as usize].spelling;
        self.names.push(NameData { spelling, parent: Some((parent, environment)) });
        Name(self.names.len() as u32 - 1)
    }

    pub fn parent(&self, name: Name) -> Option<(Name, Environment)> {
        self.names[name.0 as usize].parent
    }

    pub fn spelling(&self, name: Name) -> &Arc<str> {
        &self.spellings[self.names[name.0 as usize].spelling as usize].0
    }

    /// The symbol that a name is an alias of, through any number of steps.
    pub fn symbol(&self, name: Name) -> Name {
        self.spellings[self.names[name.0 as usize].spelling as usize].1
    }

    /// The start of the written form, for a message.
    pub fn excerpt(&self, syntax: Syntax) -> String {
        let mut text = String::new();
        self.write_excerpt(syntax, &mut text);
        match text.char_indices().nth(EXCERPT_LENGTH) {
            Some((end, _)) => format!("{}...", &text[..end]),
            None => text,
        }
    }

    fn write_excerpt(&self, mut syntax: Syntax, text: &mut String) {
        let is_full = |text: &String| text.len() > 4 * EXCERPT_LENGTH;
        match self.kind(syntax) {
            _ if is_full(text) => {}
            Kind::Null => text.push_str("()"),
            Kind::Name(name) => text.push_str(self.spelling(name)),
            Kind::Constant(index) => text.push_str(&self.constants[index as usize].atom_text()),
            Kind::Cycle(_) => text.push_str("#0#"),
            Kind::Vector(items) => {
                text.push('#');
                self.write_excerpt(items, text);
            }
            Kind::Pair { .. } => {
                let mut separator = '(';
                while let Some((car, cdr)) = self.pair(syntax).filter(|_| !is_full(text)) {
                    text.push(separator);
                    self.write_excerpt(car, text);
                    (separator, syntax) = (' ', cdr);
                }
                if self.kind(syntax) != Kind::Null {
                    text.push_str(" . ");
                    self.write_excerpt(syntax, text);
                }
                text.push(')');
            }
        }
    }
}

const EXCERPT_LENGTH: usize = 80;

/// Reads into a tree from the file that starts at position `start`.
pub(crate) struct TreeBuilder<'a> {
    pub tree: &'a mut Tree,
    pub start: u32,
}

impl TreeBuilder<'_> {
    fn place(&self, extent: Extent) -> Place {
        let span = Span { start: self.start + extent.start as u32, end: self.start + extent.end as u32 };
        Place { span, expansion: 0 }
    }
}

impl Builder for TreeBuilder<'_> {
    type Datum = Syntax;

    fn boolean(&mut self, value: bool, extent: Extent) -> Syntax {
        self.tree.constant(Literal::Boolean(value), self.place(extent))
    }

    fn character(&mut self, value: char, extent: Extent) -> Syntax {
        self.tree.constant(Literal::Char(value), self.place(extent))
    }

    fn small_integer(&mut self, value: i64, extent: Extent) -> Syntax {
        self.number(Number::Real(Real::Integer(value.into())), extent)
    }

    fn number(&mut self, value: Number, extent: Extent) -> Syntax {
        self.tree.constant(Literal::Number(value), self.place(extent))
    }

    fn symbol(&mut self, name: &str, extent: Extent) -> Syntax {
        let name = self.tree.intern(name);
        self.tree.add(Kind::Name(name), self.place(extent))
    }

    fn string(&mut self, text: &str, extent: Extent) -> Syntax {
        self.tree.constant(Literal::String(text.into()), self.place(extent))
    }

    fn bytevector(&mut self, bytes: &[u8], extent: Extent) -> Syntax {
        self.tree.constant(Literal::Bytevector(bytes.to_vec()), self.place(extent))
    }

    fn list(&mut self, items: &[Syntax], tail: Option<Syntax>, extent: Extent) -> Syntax {
        // The expander will report that the limit is passed, so nothing more need be built.
        if self.tree.size() > MAX_SYNTAX_NODES {
            return self.tree.add(Kind::Null, self.place(extent));
        }
        self.tree.list(items, tail, self.place(extent))
    }

    fn vector(&mut self, items: &[Syntax], extent: Extent) -> Syntax {
        let items = self.list(items, None, extent);
        self.tree.add(Kind::Vector(items), self.place(extent))
    }

    fn placeholder(&mut self, extent: Extent) -> Syntax {
        self.tree.add(Kind::Cycle(Syntax(0)), self.place(extent))
    }

    fn resolve(&mut self, placeholder: Syntax, datum: Syntax) {
        self.tree.set_kind(placeholder, Kind::Cycle(datum));
    }
}
