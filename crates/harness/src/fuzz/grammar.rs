//! The rules of `grammar.txt`, and the subset of them that one batch of programs uses.

use std::collections::{BTreeSet, HashMap};

use fastrand::Rng;

use super::pick;
use super::types::{self, Bindings};

const GRAMMAR: &str = include_str!("grammar.txt");

#[derive(Clone, Copy)]
pub struct Rule {
    feature: &'static str,
    weight: u32,
    pub type_: &'static str,
    pub template: &'static str,
}

impl Rule {
    fn parse(line: &'static str) -> Option<Rule> {
        if line.is_empty() || line.starts_with('#') {
            return None;
        }
        let [feature, weight, type_, template] = line.splitn(4, ' ').collect::<Vec<_>>()[..] else {
            panic!("the rule `{line}` lacks a field");
        };
        Some(Rule { feature, weight: weight.parse().expect("a weight is a number"), type_, template })
    }

    fn is_definition(&self) -> bool {
        self.template.contains("$self")
    }

    fn is_phrase(&self) -> bool {
        self.type_.starts_with('%')
    }
}

pub struct Grammar {
    rules: Vec<Rule>,
    /// The rules that fit each type, for a leaf or not, with what their type variables then stand for.
    fitting: HashMap<(String, bool), Vec<(Rule, Bindings)>>,
}

impl Grammar {
    pub fn choose(random: &mut Rng, excluded: &[&str]) -> Grammar {
        let mut rules: Vec<Rule> = GRAMMAR.lines().filter_map(Rule::parse).collect();
        let mut features: BTreeSet<&str> = rules.iter().map(|rule| rule.feature).collect();
        features.retain(|&feature| matches!(feature, "leaf" | "core") || random.u8(..5) < 2);
        rules.retain(|rule| features.contains(rule.feature) && !excluded.contains(&rule.feature));
        Grammar { rules, fitting: HashMap::new() }
    }

    pub fn has(&self, feature: &str) -> bool {
        self.rules.iter().any(|rule| rule.feature == feature)
    }

    pub fn pick_definition(&self, random: &mut Rng) -> Rule {
        let definitions: Vec<_> = self.rules.iter().filter(|rule| rule.is_definition()).collect();
        **pick(random, &definitions, |rule| rule.weight)
    }

    /// The template of one of the phrases of this name, which starts with `%`.
    pub fn pick_phrase(&self, random: &mut Rng, name: &str) -> &'static str {
        let phrases: Vec<_> = self.rules.iter().filter(|rule| rule.type_ == name).collect();
        pick(random, &phrases, |rule| rule.weight).template
    }

    pub fn pick_expression(&mut self, random: &mut Rng, type_: &str, is_leaf: bool) -> (Rule, Bindings) {
        let candidates = self.fitting.entry((type_.into(), is_leaf)).or_insert_with(|| {
            (self.rules.iter())
                .filter(|rule| {
                    !rule.is_definition() && !rule.is_phrase() && (rule.feature == "leaf") == is_leaf
                })
                .filter_map(|&rule| Some((rule, types::unify(rule.type_, type_, Bindings::new())?)))
                .collect()
        });
        pick(random, candidates, |(rule, _)| rule.weight).clone()
    }
}
