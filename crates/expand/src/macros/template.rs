//! The templates of `syntax-rules`: compiling them and filling them in.
//!
//! A variable may stand under more ellipses than follow it in the pattern. The innermost ones then
//! step through it, as in R6RS. But beside a deeper variable from the same part of the pattern it
//! keeps step with that one, so `((a b ...) ...)` may become `(((a b) ...) ...)`, as in SRFI 149.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use tailwater_syntax::Span;

use super::Keywords;
use super::pattern::{Matched, PatternVariables};
use crate::expander::{Expanded, Expander};
use crate::scope::Environment;
use crate::tree::{Kind, Name, Place, Syntax};

pub(super) struct RuleTemplate {
    root: Template,
    /// The pattern variable of each occurrence of one.
    occurrences: Vec<usize>,
    /// For each ellipsis, the occurrences that it steps through.
    stepped: Vec<Vec<usize>>,
    /// The names that the template introduces.
    pub names: Vec<Name>,
}

enum Template {
    Occurrence(usize),
    Name(usize, Span),
    Constant(Syntax),
    List {
        items: Vec<Template>,
        tail: Option<Box<Template>>,
        span: Span,
    },
    Vector(Box<Template>, Span),
    /// An item of a list, and the index of the ellipsis after it.
    Repeated(Box<Template>, usize),
}

struct Compilation<'a> {
    keywords: &'a Keywords,
    variables: &'a PatternVariables,
    /// The variable of each occurrence, and the ellipses around it, outermost first.
    occurrences: Vec<(usize, Vec<usize>)>,
    ellipses: Vec<Syntax>,
    enclosing: Vec<usize>,
    names: Vec<Name>,
    name_indices: FxHashMap<Name, usize>,
}

struct Transcription<'a> {
    template: &'a RuleTemplate,
    /// What each occurrence stands for at this step of the ellipses around it.
    values: Vec<Matched>,
    aliases: Vec<Name>,
    form: Syntax,
    expansion: u32,
}

/// Bounds the recursion over the ellipses after one item, and the size of each occurrence's list of them.
const MAX_ELLIPSIS_DEPTH: usize = 100;

impl Expander<'_> {
    pub(super) fn compile_template(
        &mut self,
        syntax: Syntax,
        keywords: &Keywords,
        variables: &PatternVariables,
    ) -> Expanded<RuleTemplate> {
        let mut compilation = Compilation {
            keywords,
            variables,
            occurrences: Vec::new(),
            ellipses: Vec::new(),
            enclosing: Vec::new(),
            names: Vec::new(),
            name_indices: FxHashMap::default(),
        };
        let root = self.compile_part(syntax, false, &mut compilation)?;
        let Compilation { occurrences, ellipses, names, .. } = compilation;
        let mut stepped = vec![Vec::new(); ellipses.len()];
        let excess =
            |(index, enclosing): &(usize, Vec<usize>)| enclosing.len() - variables.list[*index].depth;
        for (number, occurrence @ (index, enclosing)) in occurrences.iter().enumerate() {
            let variable = variables.list[*index];
            let mut first = excess(occurrence);
            if variable.depth > 0 && first > 0 {
                self.spend(occurrences.len(), syntax)?;
                let companions = occurrences.iter().filter(|(other, around)| {
                    variables.list[*other].outermost_ellipsis == variable.outermost_ellipsis
                        && around.starts_with(enclosing)
                });
                first = companions.map(excess).fold(first, usize::min);
            }
            for &ellipsis in &enclosing[first..first + variable.depth] {
                stepped[ellipsis].push(number);
            }
        }
        if let Some(idle) = stepped.iter().position(Vec::is_empty) {
            let message = "no pattern variable before this ellipsis is followed by as many in the pattern";
            return Err(self.error("malformed", ellipses[idle], message));
        }
        Ok(RuleTemplate {
            root,
            occurrences: occurrences.iter().map(|&(index, _)| index).collect(),
            stepped,
            names,
        })
    }

    /// Inside `(... TEMPLATE)`, which `is_escaped` tells, an ellipsis is an ordinary name.
    fn compile_part(
        &mut self,
        syntax: Syntax,
        is_escaped: bool,
        compilation: &mut Compilation,
    ) -> Expanded<Template> {
        let keywords = compilation.keywords;
        let is_ellipsis = |this: &Self, syntax| !is_escaped && this.is_ellipsis(syntax, keywords);
        self.count_expression(syntax)?;
        self.nested(syntax, |this| match this.tree.kind(syntax) {
            Kind::Name(_) if is_ellipsis(this, syntax) => {
                Err(this.error("malformed", syntax, "an ellipsis must follow a template"))
            }
            Kind::Name(name) => this.compile_name(name, syntax, compilation),
            Kind::Pair { car, cdr, length: 2, proper: true } if is_ellipsis(this, car) => {
                this.compile_part(this.tree.items_and_tail(cdr).0[0], true, compilation)
            }
            Kind::Null | Kind::Pair { .. } => this.compile_list(syntax, is_escaped, compilation),
            Kind::Vector(items) => Ok(Template::Vector(
                Box::new(this.compile_list(items, is_escaped, compilation)?),
                this.tree.span(syntax),
            )),
            Kind::Constant(_) | Kind::Cycle(_) => Ok(Template::Constant(syntax)),
        })
    }

    fn compile_name(
        &mut self,
        name: Name,
        syntax: Syntax,
        compilation: &mut Compilation,
    ) -> Expanded<Template> {
        let Some(&index) = compilation.variables.indices.get(&name) else {
            let index = *compilation.name_indices.entry(name).or_insert_with(|| {
                compilation.names.push(name);
                compilation.names.len() - 1
            });
            return Ok(Template::Name(index, self.tree.span(syntax)));
        };
        let (depth, found) = (compilation.variables.list[index].depth, compilation.enclosing.len());
        if found < depth {
            let message = format!("`{}` is followed by too few ellipses", self.tree.spelling(name));
            let label = format!("{found} here, but {depth} in the pattern");
            return Err(self.report(self.diagnostic("malformed", syntax, message, &label)));
        }
        compilation.occurrences.push((index, compilation.enclosing.clone()));
        Ok(Template::Occurrence(compilation.occurrences.len() - 1))
    }

    fn compile_list(
        &mut self,
        syntax: Syntax,
        is_escaped: bool,
        compilation: &mut Compilation,
    ) -> Expanded<Template> {
        let (written, tail) = self.tree.items_and_tail(syntax);
        let mut written = written.into_iter().peekable();
        let mut items = Vec::new();
        while let Some(item) = written.next() {
            let first = compilation.ellipses.len();
            while let Some(next) =
                written.next_if(|&next| !is_escaped && self.is_ellipsis(next, compilation.keywords))
            {
                compilation.ellipses.push(next);
            }
            let (ellipses, outer) = (first..compilation.ellipses.len(), compilation.enclosing.len());
            compilation.enclosing.extend(ellipses.clone().rev());
            if compilation.enclosing.len() > MAX_ELLIPSIS_DEPTH {
                return Err(self.error(
                    "limit",
                    item,
                    format!("ellipses nest more than {MAX_ELLIPSIS_DEPTH} deep"),
                ));
            }
            let template = self.compile_part(item, is_escaped, compilation)?;
            compilation.enclosing.truncate(outer);
            items.push(
                ellipses.fold(template, |inner, ellipsis| Template::Repeated(Box::new(inner), ellipsis)),
            );
        }
        let tail = match self.tree.kind(tail) {
            Kind::Null => None,
            _ => Some(Box::new(self.compile_part(tail, is_escaped, compilation)?)),
        };
        Ok(Template::List { items, tail, span: self.tree.span(syntax) })
    }

    /// Fills in a template for the use `form`, which is the latest of the tree's expansions.
    pub(super) fn transcribe(
        &mut self,
        template: &RuleTemplate,
        matched: &[Matched],
        environment: Environment,
        form: Syntax,
    ) -> Expanded<Syntax> {
        self.spend(template.names.len() + template.occurrences.len(), form)?;
        let mut transcription = Transcription {
            template,
            values: template.occurrences.iter().map(|&index| matched[index].clone()).collect(),
            aliases: template.names.iter().map(|&name| self.tree.alias(name, environment)).collect(),
            form,
            expansion: self.tree.expansions.len() as u32,
        };
        self.fill(&template.root, &mut transcription)
    }

    /// What a standard macro writes is placed at its use, where the user can see it.
    fn introduced_place(&self, span: Span, transcription: &Transcription) -> Place {
        Place { span: span.user_or(self.tree.span(transcription.form)), expansion: transcription.expansion }
    }

    fn fill(&mut self, template: &Template, transcription: &mut Transcription) -> Expanded<Syntax> {
        match *template {
            Template::Occurrence(number) => match transcription.values[number] {
                Matched::One(syntax) => Ok(syntax),
                _ => unreachable!("as many ellipses step through a variable as it has"),
            },
            Template::Name(index, span) => Ok(self
                .tree
                .add(Kind::Name(transcription.aliases[index]), self.introduced_place(span, transcription))),
            Template::Constant(syntax) => Ok(syntax),
            Template::Vector(ref list, span) => {
                let items = self.fill(list, transcription)?;
                Ok(self.tree.add(Kind::Vector(items), self.introduced_place(span, transcription)))
            }
            Template::List { ref items, ref tail, span } => self.nested(transcription.form, |this| {
                let shared = if tail.is_none() { shared_tail(items, transcription) } else { None };
                let mut filled = Vec::with_capacity(items.len());
                for item in &items[..items.len() - usize::from(shared.is_some())] {
                    this.fill_item(item, transcription, &mut filled)?;
                }
                let tail = tail.as_ref().map(|tail| this.fill(tail, transcription)).transpose()?;
                let place = this.introduced_place(span, transcription);
                Ok(match shared {
                    Some(list) if filled.is_empty() => this.tree.add(this.tree.kind(list), place),
                    _ => this.tree.list(&filled, shared.or(tail), place),
                })
            }),
            Template::Repeated(..) => unreachable!("an ellipsis follows only an item of a list"),
        }
    }

    fn fill_item(
        &mut self,
        item: &Template,
        transcription: &mut Transcription,
        filled: &mut Vec<Syntax>,
    ) -> Expanded<()> {
        self.check_size(filled.len(), transcription.form)?;
        let Template::Repeated(inner, ellipsis) = item else {
            filled.push(self.fill(item, transcription)?);
            return Ok(());
        };
        let stepped = &transcription.template.stepped[*ellipsis];
        let columns: Vec<Rc<[Matched]>> =
            stepped.iter().map(|&number| self.steps(&transcription.values[number])).collect();
        let count = columns[0].len();
        if let Some(other) = columns.iter().find(|column| column.len() != count) {
            let message =
                format!("one ellipsis repeats sequences of different lengths, {count} and {}", other.len());
            let diagnostic = self.diagnostic("malformed", transcription.form, message, "");
            let rule = self.tree.expansions[transcription.expansion as usize - 1].rule;
            return Err(self.report(diagnostic.secondary(rule, "in this rule")));
        }
        self.spend(count * columns.len(), transcription.form)?;
        for step in 0..count {
            for (&number, column) in stepped.iter().zip(&columns) {
                transcription.values[number] = column[step].clone();
            }
            self.fill_item(inner, transcription, filled)?;
        }
        for (&number, column) in stepped.iter().zip(columns) {
            transcription.values[number] = Matched::Many(column);
        }
        Ok(())
    }

    fn steps(&self, value: &Matched) -> Rc<[Matched]> {
        match value {
            Matched::Many(steps) => steps.clone(),
            Matched::Items(list) => self.tree.items_and_tail(*list).0.into_iter().map(Matched::One).collect(),
            Matched::One(_) => unreachable!("no more ellipses step through a variable than it has"),
        }
    }
}

/// The list that a final `variable ...` would copy, which can be shared instead.
fn shared_tail(items: &[Template], transcription: &Transcription) -> Option<Syntax> {
    let Template::Repeated(inner, _) = items.last()? else { return None };
    let Template::Occurrence(number) = **inner else { return None };
    let Matched::Items(list) = transcription.values[number] else { return None };
    Some(list)
}
