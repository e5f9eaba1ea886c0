//! `import` and its sets.

use rustc_hash::{FxHashMap, FxHashSet};

use super::LibraryName;
use crate::expander::{Expanded, Expander};
use crate::scope::Meaning;
use crate::suggest::nearest;
use crate::tree::{Name, Syntax};

type ImportSet = Vec<(Name, Meaning)>;

impl Expander<'_> {
    /// Imports into the current module. Every set is tried, so that every fault is reported.
    pub fn import_all(&mut self, sets: &[Syntax]) -> Expanded<()> {
        let results: Vec<Expanded<()>> = sets.iter().map(|&set| self.import(set)).collect();
        results.into_iter().collect()
    }

    fn import(&mut self, set: Syntax) -> Expanded<()> {
        let names = self.import_set(set)?;
        if !self.is_evaluating {
            self.module().import_sets.push((set, names.iter().map(|&(name, _)| name).collect()));
        }
        self.module().imports.reserve(names.len());
        for (name, meaning) in names {
            let earlier = self.module().imports.get(&name).copied();
            let wider = earlier.and_then(|earlier| self.wider_standard_meaning(earlier, meaning));
            let module = self.module();
            module.imports.insert(name, wider.unwrap_or(meaning));
            if module.is_interactive {
                module.definitions.remove(&name);
            }
            if earlier.is_some_and(|earlier| earlier != meaning)
                && wider.is_none()
                && !module.allows_assigned_imports()
            {
                let message =
                    format!("`{}` is imported twice, with different meanings", self.tree.spelling(name));
                let diagnostic =
                    self.diagnostic("import-conflict", set, message, "the second comes from here");
                self.report(
                    diagnostic
                        .help("leave one out with `except`, or change its name with `rename` or `prefix`"),
                );
            }
        }
        Ok(())
    }

    /// A set that gives no names is there for its library's effects.
    pub fn note_unused_imports(&mut self) {
        for module in &self.modules {
            let used = module.used_imports.borrow();
            for (set, names) in module.import_sets.iter().filter(|(_, names)| !names.is_empty()) {
                let mut unused = vec![*set];
                if names.iter().any(|name| used.contains(name)) {
                    let listed = self.tree.items(*set).filter(|_| self.tree.head_word(*set) == Some("only"));
                    unused = listed.iter().flat_map(|items| items.iter().skip(2)).copied().collect();
                    unused.retain(|&item| {
                        self.tree
                            .name(item)
                            .is_some_and(|name| names.contains(&name) && !used.contains(&name))
                    });
                }
                let spans = unused.into_iter().map(|syntax| self.tree.span(syntax));
                self.program.unused_imports.extend(spans.filter(|span| span.is_user()));
            }
        }
    }

    /// The library at the heart of an import set, if that is well formed.
    pub fn library_of_import_set(&self, mut set: Syntax) -> Option<LibraryName> {
        loop {
            match self.tree.items(set)?.get(1) {
                Some(&inner) if self.tree.pair(inner).is_some() => set = inner,
                _ => return self.try_library_name(set),
            }
        }
    }

    fn import_set(&mut self, syntax: Syntax) -> Expanded<ImportSet> {
        let items = self.expect_list(syntax, "a library name such as (scheme base)")?;
        let (keyword, inner, operands) = match (self.tree.head_word(syntax), &items[..]) {
            (Some(keyword @ ("only" | "except" | "prefix" | "rename")), [_, inner, operands @ ..])
                if self.tree.pair(*inner).is_some() =>
            {
                (keyword.to_owned(), *inner, operands)
            }
            // An R6RS import may have a version or a phase, which a library name here may not.
            (Some("rnrs"), _) => {
                let name = LibraryName(
                    items.iter().filter_map(|&item| self.tree.word(item)).map(str::to_owned).collect(),
                );
                return Ok(self.library_exports(&name, syntax)?.to_vec());
            }
            _ => {
                let name = self.library_name(syntax)?;
                return Ok(self.library_exports(&name, syntax)?.to_vec());
            }
        };
        let mut set = self.nested(syntax, |this| this.import_set(inner))?;
        self.spend(set.len(), syntax)?;
        let available: FxHashSet<Name> = set.iter().map(|&(name, _)| name).collect();
        match (&*keyword, operands) {
            ("prefix", &[prefix]) => {
                let prefix = self.expect_name(prefix)?;
                for (name, _) in &mut set {
                    let spelling = format!("{}{}", self.tree.spelling(prefix), self.tree.spelling(*name));
                    self.spend(spelling.len(), syntax)?;
                    *name = self.tree.intern(&spelling);
                }
            }
            ("prefix", _) => return Err(self.expected(syntax, "(prefix IMPORT-SET PREFIX)")),
            ("rename", _) => {
                let mut renamings: FxHashMap<Name, Vec<Name>> = FxHashMap::default();
                for &renaming in operands {
                    let Some(&[old, new]) = self.tree.items(renaming).as_deref() else {
                        return Err(self.expected(renaming, "a renaming (OLD NEW)"));
                    };
                    let (old, new) = (self.member(old, &available, inner)?, self.expect_name(new)?);
                    renamings.entry(old).or_default().push(new);
                }
                let renamed = |(name, meaning)| {
                    renamings
                        .remove(&name)
                        .unwrap_or_else(|| vec![name])
                        .into_iter()
                        .map(move |new| (new, meaning))
                };
                set = set.into_iter().flat_map(renamed).collect();
            }
            _ => {
                let listed = operands.iter().map(|&operand| self.member(operand, &available, inner));
                let listed: Vec<Expanded<Name>> = listed.collect();
                let listed = listed.into_iter().collect::<Expanded<FxHashSet<Name>>>()?;
                set.retain(|(name, _)| listed.contains(name) == (keyword == "only"));
            }
        }
        Ok(set)
    }

    /// A name that the import set `inner` must have.
    fn member(&mut self, syntax: Syntax, available: &FxHashSet<Name>, inner: Syntax) -> Expanded<Name> {
        let name = self.expect_name(syntax)?;
        let name = self.tree.symbol(name);
        if available.contains(&name) {
            return Ok(name);
        }
        let spelling = self.tree.spelling(name);
        let message = format!("{} does not export `{spelling}`", self.tree.excerpt(inner));
        let mut diagnostic = self.diagnostic("missing-export", syntax, message, "");
        if let Some(library) = self.standard.library_exporting(name) {
            diagnostic = diagnostic.help(format!("it is in {library}"));
        } else if let Some(near) =
            nearest(spelling, available.iter().map(|&name| &**self.tree.spelling(name)), 3)
        {
            diagnostic = diagnostic.help(format!("did you mean `{near}`?"));
        }
        Err(self.report(diagnostic))
    }
}
