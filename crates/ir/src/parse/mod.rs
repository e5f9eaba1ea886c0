//! Reads back the text of [`crate::cps::print_complete`]. `docs/ir.md` has the grammar.
//!
//! The parser resolves names, and leaves scope, arity and types to the verifier. Everything that it makes
//! has its position in the text as its span, moved into the standard library's range for standard code.

mod code;
mod constants;
mod declarations;
mod forms;
mod functions;

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;
use tailwater_core::LiteralId;
use tailwater_syntax::{Diagnostic, File, Span};

use self::forms::{Form, Items, Scanner, error};
use crate::cps::{Function, Program};
use crate::print::declarations::{FORMAT, VERSION};
use crate::print::{names, words};
use crate::{Fact, Func, Global, Name, Op, Record, Stage, Tables, Test, Var};

pub struct Parsed {
    pub program: Program,
    /// The stage that the header claims. The program has not been verified.
    pub stage: Stage,
}

impl Parsed {
    /// The place in the text of something with this span in the program.
    pub fn position(span: Span) -> Span {
        Span { start: span.start & !Span::LIBRARY_START, end: span.end & !Span::LIBRARY_START }
    }
}

type Parsing<T> = Result<T, Diagnostic>;

/// The file must be one of the user's.
pub fn parse(file: &File) -> Result<Parsed, Diagnostic> {
    let mut scanner = Scanner::new(file)?;
    let (stage, header) = header(&mut scanner, file)?;
    let forms = std::iter::from_fn(|| scanner.form().transpose()).collect::<Parsing<Vec<Form>>>()?;
    let mut parser = Parser {
        scanner,
        functions: PrimaryMap::new(),
        tables: Tables::default(),
        operations: words::built_in_operations().collect(),
        tests: words::built_in_tests().collect(),
        records: FxHashMap::default(),
        globals: FxHashMap::default(),
        function_words: FxHashMap::default(),
        function_forms: FxHashMap::default(),
        labels: FxHashMap::default(),
        variables: FxHashMap::default(),
    };
    let (main, faults) = parser.program(&forms, header)?;
    let blocks = parser.functions.values().flat_map(|function| function.body.values());
    let needs_doubles =
        |op| matches!(op, Op::FlonumVector | Op::MakeFlonumVector | Op::Known(Fact::Doubles | Fact::Tagged));
    parser.tables.has_flonum_vectors =
        blocks.flat_map(|block| &block.statements).any(|it| needs_doubles(it.op));
    let program = Program { functions: parser.functions, main, faults, tables: parser.tables };
    Ok(Parsed { program, stage })
}

/// The version is judged before anything else is read, since another may differ in any way.
fn header(scanner: &mut Scanner, file: &File) -> Parsing<(Stage, Span)> {
    let form = scanner.form()?;
    let Some(form) = form.as_ref().filter(|form| form.head() == Some(FORMAT)) else {
        let message = format!("expected the header `({FORMAT} {VERSION} STAGE)`");
        return Err(error(form.map_or(file.whole(), |form| form.span), message)
            .help("`tailwater dump --all` prints IR text for the stages cps, opt and closures"));
    };
    let mut items = form.arguments();
    let version: u32 = items.word_for("the version of the format", |word| word.parse().ok())?;
    if version != VERSION {
        let message =
            format!("this is IR text of version {version}, and this compiler reads only version {VERSION}");
        return Err(Diagnostic::error("ir-version", message)
            .primary(form.items[1].span, "")
            .help("dump the program again with this compiler"));
    }
    let stage = items.one_of(&words::STAGES)?;
    items.end().map(|()| (stage, form.span))
}

struct Parser<'a> {
    scanner: Scanner<'a>,
    functions: PrimaryMap<Func, Function>,
    tables: Tables,
    operations: FxHashMap<String, Op>,
    tests: FxHashMap<String, Test>,
    records: FxHashMap<&'a str, Record>,
    globals: FxHashMap<&'a str, Global>,
    function_words: FxHashMap<&'a str, Func>,
    /// The function of each `define` and `lambda`, by the form's span.
    function_forms: FxHashMap<Span, Func>,
    labels: FxHashMap<&'a str, LiteralId>,
    /// Those of the current top-level function, and of the functions nested in it.
    variables: FxHashMap<&'a str, Var>,
}

impl<'a> Parser<'a> {
    /// Gives `main` and the fault functions. Forms may come in any order, so each kind is taken in turn.
    fn program(&mut self, forms: &[Form<'a>], header: Span) -> Parsing<(Func, [Func; 3])> {
        const HEADS: [&str; 7] = ["define", "global", "record", "symbols", "main", "faults", "retired"];
        if let Some(stray) = forms.iter().find(|form| form.head().is_none_or(|head| !HEADS.contains(&head))) {
            return stray.expected(&format!("a list that starts with one of `{}`", HEADS.join("`, `")));
        }
        let all = |head| forms.iter().filter(move |form| form.head() == Some(head));
        all("symbols").try_for_each(|form| self.symbols(form))?;
        self.records(all("record"))?;
        all("global").try_for_each(|form| self.global_declaration(form))?;
        all("retired").try_for_each(|form| self.retired(form))?;
        let scopes = all("define").map(|form| self.declare_definition(form)).collect::<Parsing<Vec<_>>>()?;
        let roots = (self.main(only(all("main"))?, header)?, self.faults(only(all("faults"))?)?);
        for (form, variables) in all("define").zip(scopes) {
            self.variables = variables;
            self.function(form)?;
        }
        self.refuse_circular_clauses().map(|()| roots)
    }

    /// The name that a word stands for, without its number and escapes.
    fn name(&mut self, word: &str, span: Span) -> Parsing<Name> {
        match names::name_of(word) {
            _ if word.is_empty() || word == "." || word.starts_with('#') || names::is_number(word) => {
                Err(error(span, "expected a name"))
            }
            Some(name) => Ok(self.tables.names.intern(&name)),
            None => Err(error(span, "this name has a malformed escape")),
        }
    }

    /// Takes a word that declares something, and gives its name too.
    fn declared(&mut self, items: &mut Items<'_, 'a>) -> Parsing<(&'a str, Name, Span)> {
        let form = items.next("a name")?;
        let word = form.word().unwrap_or("");
        Ok((word, self.name(word, form.span)?, form.span))
    }
}

fn only<'f, 'a>(mut forms: impl Iterator<Item = &'f Form<'a>>) -> Parsing<Option<&'f Form<'a>>> {
    let first = forms.next();
    forms.next().map_or(Ok(first), |second| second.fail("this is declared twice"))
}

/// Enters a word in a table that must not have it yet.
fn declare<'a, T>(table: &mut FxHashMap<&'a str, T>, word: &'a str, meaning: T, span: Span) -> Parsing<()> {
    match table.insert(word, meaning) {
        None => Ok(()),
        Some(_) => Err(error(span, format!("`{word}` is declared twice"))),
    }
}

/// Takes a word that a table has.
fn look_up<T: Copy>(table: &FxHashMap<&str, T>, items: &mut Items, what: &str) -> Parsing<T> {
    let form = items.next(&format!("a {what}"))?;
    let Some(word) = form.word() else { return form.expected(&format!("a {what}")) };
    table.get(word).copied().map_or_else(|| form.fail(format!("there is no {what} `{word}`")), Ok)
}
