//! `syntax-rules`: each macro is checked and compiled once, where it is defined.

mod pattern;
mod template;

use std::rc::Rc;

use tailwater_syntax::Span;

use crate::expander::{Expanded, Expander, Reported};
use crate::forms::Form;
use crate::scope::{Environment, Meaning, ModuleId};
use crate::tree::{Name, Syntax};
use pattern::{Matched, Pattern, PatternVariables};
use template::RuleTemplate;

pub(crate) struct Macro {
    environment: Environment,
    rules: Vec<Rule>,
}

impl Macro {
    /// The module that defines it.
    pub fn home(&self) -> ModuleId {
        self.environment.module
    }

    /// The names that its templates introduce.
    pub fn names(&self) -> impl Iterator<Item = Name> {
        self.rules.iter().flat_map(|rule| rule.template.names.iter().copied())
    }
}

struct Rule {
    /// The pattern as it is written, and its span.
    written: (Syntax, Span),
    /// What the operands must match.
    pattern: Pattern,
    variable_count: usize,
    template: RuleTemplate,
}

/// The names that are special in the rules of one macro.
struct Keywords {
    /// `None` stands for `...`.
    ellipsis: Option<Name>,
    literals: Vec<Name>,
}

/// How many patterns a message lists.
const MAX_LISTED_RULES: usize = 8;

impl Expander<'_> {
    /// What a keyword means if `syntax` is its transformer, which is closed in `environment`.
    pub fn transformer(&mut self, syntax: Syntax, environment: Environment) -> Meaning {
        self.try_transformer(syntax, environment).unwrap_or(Meaning::Broken)
    }

    fn try_transformer(&mut self, mut syntax: Syntax, environment: Environment) -> Expanded<Meaning> {
        loop {
            let alias = self.tree.name(syntax).and_then(|name| self.meaning(name));
            match (alias, self.head_meaning(syntax)) {
                (Some(keyword @ (Meaning::Macro(_) | Meaning::Form(_))), _) => return Ok(keyword),
                (_, Some(Meaning::Macro(index))) => syntax = self.expand_macro(index, syntax)?,
                (_, Some(Meaning::Form(Form::SyntaxRules))) => break,
                (_, None) if self.tree.head_word(syntax) == Some(Form::SyntaxRules.name()) => break,
                (_, Some(Meaning::Broken)) => return Err(Reported),
                _ => {
                    let diagnostic =
                        self.diagnostic("malformed", syntax, "expected `(syntax-rules ...)`", "");
                    return Err(self.report(diagnostic.note("R7RS-small has no other kind of macro")));
                }
            }
        }
        let operands = self.operands(Form::SyntaxRules, syntax)?;
        let ellipsis = operands.first().and_then(|&first| self.tree.name(first));
        let [literals, ref rules @ ..] = operands[usize::from(ellipsis.is_some())..] else {
            return Err(self.malformed(Form::SyntaxRules, syntax));
        };
        let literals = self.expect_list(literals, "a list of literals")?;
        let literals =
            literals.into_iter().map(|literal| self.expect_name(literal)).collect::<Expanded<_>>()?;
        let keywords = Keywords { ellipsis, literals };
        let rules = rules.iter().map(|&rule| self.compile_rule(rule, &keywords)).collect::<Expanded<_>>()?;
        self.macros.push(Rc::new(Macro { environment, rules }));
        Ok(Meaning::Macro(self.macros.len() as u32 - 1))
    }

    fn compile_rule(&mut self, rule: Syntax, keywords: &Keywords) -> Expanded<Rule> {
        let Some(&[written, template]) = self.tree.items(rule).as_deref() else {
            return Err(self.expected(rule, "a rule (PATTERN TEMPLATE)"));
        };
        let (_, operands) =
            self.tree.pair(written).ok_or_else(|| self.expected(written, "a pattern (_ ...)"))?;
        let mut variables = PatternVariables::default();
        let pattern = self.compile_pattern(operands, keywords, &mut variables)?;
        let template = self.compile_template(template, keywords, &variables)?;
        let written = (written, self.tree.span(written));
        Ok(Rule { written, pattern, variable_count: variables.list.len(), template })
    }

    fn is_ellipsis(&self, syntax: Syntax, keywords: &Keywords) -> bool {
        self.tree.name(syntax).is_some_and(|name| {
            keywords
                .ellipsis
                .map_or_else(|| self.is_keyword(syntax, Form::Ellipsis), |ellipsis| name == ellipsis)
                && !keywords.literals.contains(&name)
        })
    }

    /// Rewrites one use of a macro, once.
    pub fn expand_macro(&mut self, index: u32, form: Syntax) -> Expanded<Syntax> {
        self.count_macro_use(form)?;
        let definition = self.macros[index as usize].clone();
        self.staging.iter_mut().for_each(|staging| staging.note_macro_use(definition.home()));
        let (_, operands) = self.tree.pair(form).expect("a macro use is a pair");
        let mut matched = Vec::new();
        for rule in &definition.rules {
            matched.resize(rule.variable_count, Matched::One(form));
            if self.matches(&rule.pattern, operands, definition.environment, &mut matched)? {
                self.tree.record_expansion(form, rule.written.1);
                return self.transcribe(&rule.template, &matched, definition.environment, form);
            }
        }
        Err(self.no_matching_rule(&definition, form))
    }

    fn no_matching_rule(&mut self, definition: &Macro, form: Syntax) -> Reported {
        let keyword = self.tree.head_word(form).unwrap_or_default();
        let mut diagnostic =
            self.diagnostic("no-matching-rule", form, format!("no rule of `{keyword}` matches"), "");
        if self.tree.place(form).expansion != 0 {
            diagnostic = diagnostic.note(format!("the use is {}", self.tree.excerpt(form)));
        }
        for &Rule { written: (pattern, span), .. } in definition.rules.iter().take(MAX_LISTED_RULES) {
            diagnostic = if span.is_user() {
                diagnostic.secondary(span, "this pattern does not match")
            } else {
                diagnostic.note(format!("it accepts {}", self.tree.excerpt(pattern)))
            };
        }
        self.report(diagnostic)
    }
}
