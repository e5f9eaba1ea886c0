//! The state of an expansion, how it reports errors, and the limits that make it end.

use std::cell::Cell;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use tailwater_core::{LiteralId, Program};
use tailwater_syntax::{Diagnostic, Sources};

use crate::evaluation::Linking;
use crate::libraries::{Files, Libraries, Standard};
use crate::macros::Macro;
use crate::scope::{Environment, Locals, Module, ModuleId};
use crate::staging::Staging;
use crate::tree::{Name, Syntax, Tree};
use crate::{Host, Options};

const MAX_NESTING: usize = 200_000;
const MAX_MACRO_USES: usize = 2_000_000;
pub(crate) const MAX_SYNTAX_NODES: usize = 20_000_000;
const MAX_EXPRESSIONS: usize = 8_000_000;
/// Bounds the time spent on what the other limits do not see, such as matching patterns.
const MAX_WORK: usize = 100_000_000;
const MAX_ERRORS: usize = 50;

/// Proof that a diagnostic has been recorded.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reported;

pub(crate) type Expanded<T> = Result<T, Reported>;

pub(crate) struct Expander<'a> {
    pub sources: Sources,
    pub host: &'a mut dyn Host,
    pub options: Options,
    pub tree: Tree,
    pub program: Program,
    pub diagnostics: Vec<Diagnostic>,

    pub environment: Environment,
    pub modules: Vec<Module>,
    pub locals: Locals,
    pub macros: Vec<Rc<Macro>>,
    /// How many `lambda`s enclose the form being expanded.
    pub procedure_depth: u32,
    /// How many `do` loops enclose it.
    pub loop_depth: u32,
    /// The macro use that wrote the special form being taken apart, as in [`crate::tree::Place`].
    pub form_expansion: u32,
    /// How many references to `call/cc` have been expanded.
    pub capture_references: usize,

    pub files: Files,
    pub libraries: Libraries,
    pub standard: Standard,
    /// The standard procedures that a program with no imports assigns.
    pub assigned_imports: Vec<Name>,
    /// Each unbound name is reported once.
    pub unbound: FxHashSet<Name>,
    pub budget: Budget,

    /// There is none if the program is expanded as a whole.
    pub staging: Option<Staging<'a>>,
    /// Set by each form whose expansion depends on the target or on the rest of the program.
    pub is_specific: bool,

    pub linking: Linking,
    /// Whether this is the expander of a running program.
    pub is_evaluating: bool,
    /// The syntax that stands for objects of the running program, which quoting must not copy.
    pub foreign: FxHashSet<Syntax>,
    pub foreign_literals: FxHashMap<LiteralId, Syntax>,
    /// Counts the changes that later forms can see. A use of `eval` that makes none leaves nothing behind.
    pub lasting_changes: usize,
}

/// What has been used of each limit.
#[derive(Default)]
pub(crate) struct Budget {
    nesting: usize,
    macro_uses: usize,
    expressions: usize,
    pub data_read: usize,
    /// Look-ups add to this too, as an alias may have a long line of parents.
    pub work: Cell<usize>,
    /// Set when a limit is passed, after which everything fails at once and in silence.
    exhausted: bool,
}

impl<'a> Expander<'a> {
    pub fn new(
        sources: Sources,
        host: &'a mut dyn Host,
        options: Options,
        standard_files: &'static [(&'static str, &'static [u8])],
    ) -> Self {
        Expander {
            sources,
            host,
            options,
            tree: Tree::default(),
            program: Program::default(),
            diagnostics: Vec::new(),
            environment: Environment { module: ModuleId::STANDARD, depth: 0 },
            modules: vec![Module::default()],
            locals: Locals::default(),
            macros: Vec::new(),
            procedure_depth: 0,
            loop_depth: 0,
            form_expansion: 0,
            capture_references: 0,
            files: Files::new(standard_files),
            libraries: Libraries::default(),
            standard: Standard::default(),
            assigned_imports: Vec::new(),
            unbound: FxHashSet::default(),
            budget: Budget::default(),
            staging: None,
            is_specific: false,
            linking: Linking::default(),
            is_evaluating: false,
            foreign: FxHashSet::default(),
            foreign_literals: FxHashMap::default(),
            lasting_changes: 0,
        }
    }

    /// An error at `at`, with the use and the rule of the macro that put it there, if one did.
    pub fn diagnostic(
        &self,
        code: &'static str,
        at: Syntax,
        message: impl Into<String>,
        label: &str,
    ) -> Diagnostic {
        let place = self.tree.place(at);
        let mut diagnostic = Diagnostic::error(code, message).primary(place.span, label);
        let expansion = |index: u32| index.checked_sub(1).map(|index| self.tree.expansions[index as usize]);
        // An operand of a macro may be wrong only for the place that the macro puts it in.
        let context = if code == "malformed" { self.form_expansion } else { 0 };
        let Some(innermost) = expansion(place.expansion).or_else(|| expansion(context)) else {
            return diagnostic;
        };
        let keyword = |form| self.tree.head_word(form).unwrap_or_default();
        if innermost.rule.is_user() {
            diagnostic = diagnostic
                .secondary(innermost.rule, format!("in this rule of `{}`", keyword(innermost.form)));
        }
        let use_span = self.tree.span(innermost.outermost_form);
        if use_span == place.span {
            diagnostic.note(format!("in the expansion of `{}`", keyword(innermost.outermost_form)))
        } else {
            diagnostic.secondary(use_span, format!("in this use of `{}`", keyword(innermost.outermost_form)))
        }
    }

    /// Runs `work`, which takes the special form `syntax` apart.
    pub fn in_form<T>(&mut self, syntax: Syntax, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.form_expansion, self.tree.place(syntax).expansion);
        let result = work(self);
        self.form_expansion = outer;
        result
    }

    pub fn report(&mut self, diagnostic: Diagnostic) -> Reported {
        // A macro may repeat one error without end.
        self.budget.work.update(|done| done + MAX_WORK / 100_000);
        if !self.budget.exhausted && !self.diagnostics.contains(&diagnostic) {
            self.diagnostics.push(diagnostic);
            if self.diagnostics.len() == MAX_ERRORS {
                self.diagnostics
                    .push(Diagnostic::error("limit", format!("stopping after {MAX_ERRORS} errors")));
                self.budget.exhausted = true;
            }
        }
        Reported
    }

    pub fn error(&mut self, code: &'static str, at: Syntax, message: impl Into<String>) -> Reported {
        if self.budget.exhausted {
            return Reported;
        }
        self.report(self.diagnostic(code, at, message, ""))
    }

    pub fn expect_name(&mut self, syntax: Syntax) -> Expanded<Name> {
        self.tree.name(syntax).ok_or_else(|| {
            let message = format!("expected a name, found `{}`", self.tree.excerpt(syntax));
            self.error("malformed", syntax, message)
        })
    }

    /// The items of a proper list. `what` says what was expected, if it is not one.
    pub fn expect_list(&mut self, syntax: Syntax, what: &str) -> Expanded<Vec<Syntax>> {
        self.spend(self.tree.shape(syntax).0, syntax)?;
        self.tree.items(syntax).ok_or_else(|| self.expected(syntax, what))
    }

    pub fn expected(&mut self, syntax: Syntax, what: &str) -> Reported {
        self.error("malformed", syntax, format!("expected {what}, found `{}`", self.tree.excerpt(syntax)))
    }

    /// Runs one level of a recursion over `syntax`.
    pub fn nested<T>(&mut self, syntax: Syntax, work: impl FnOnce(&mut Self) -> Expanded<T>) -> Expanded<T> {
        // A running program's stack is not the thread's, and grows by itself.
        if self.is_evaluating {
            return self.chained(1, syntax, work);
        }
        self.chained(1, syntax, |this| stacker::maybe_grow(128 << 10, 16 << 20, || work(this)))
    }

    /// Runs `work`, whose result nests `length` deep, as the clauses of a `cond` do.
    pub fn chained<T>(
        &mut self,
        length: usize,
        syntax: Syntax,
        work: impl FnOnce(&mut Self) -> Expanded<T>,
    ) -> Expanded<T> {
        self.spend(1, syntax)?;
        if self.budget.nesting + length > MAX_NESTING {
            return Err(self.exhaust(syntax, format!("the code nests more than {MAX_NESTING} deep")));
        }
        self.budget.nesting += length;
        let result = work(self);
        self.budget.nesting -= length;
        result
    }

    pub fn spend(&mut self, work: usize, at: Syntax) -> Expanded<()> {
        self.budget.work.update(|done| done + work);
        if self.budget.exhausted {
            Err(Reported)
        } else if self.budget.work.get() > MAX_WORK {
            Err(self.exhaust(at, format!("expansion takes more than {MAX_WORK} steps")))
        } else {
            self.check_size(0, at)
        }
    }

    /// Checks that there is room for `more` pairs.
    pub fn check_size(&mut self, more: usize, at: Syntax) -> Expanded<()> {
        if self.tree.size() + more > MAX_SYNTAX_NODES {
            return Err(
                self.exhaust(at, format!("the program grows past {MAX_SYNTAX_NODES} pairs and atoms"))
            );
        }
        Ok(())
    }

    pub fn count_macro_use(&mut self, at: Syntax) -> Expanded<()> {
        self.budget.macro_uses += 1;
        if self.budget.macro_uses > MAX_MACRO_USES {
            return Err(self.exhaust(at, format!("macros are expanded more than {MAX_MACRO_USES} times")));
        }
        self.spend(1, at)
    }

    /// Counts expressions and the parts of literals.
    pub fn count_expression(&mut self, at: Syntax) -> Expanded<()> {
        self.budget.expressions += 1;
        if self.budget.expressions > MAX_EXPRESSIONS {
            let message = format!("the program has more than {MAX_EXPRESSIONS} expressions and constants");
            return Err(self.exhaust(at, message));
        }
        self.spend(1, at)
    }

    /// Makes everything fail from here on, with no message.
    pub fn abandon(&mut self) {
        self.budget.exhausted = true;
    }

    pub fn is_exhausted(&self) -> bool {
        self.budget.exhausted
    }

    pub fn exhaust(&mut self, at: Syntax, message: String) -> Reported {
        if !self.budget.exhausted {
            let mut diagnostic = self.diagnostic("limit", at, message, "the limit is reached here");
            if self.tree.place(at).expansion != 0 {
                diagnostic = diagnostic.help("a macro may be expanding for ever");
            }
            self.report(diagnostic);
            self.budget.exhausted = true;
        }
        Reported
    }
}
