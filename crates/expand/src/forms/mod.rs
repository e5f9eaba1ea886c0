//! The syntax that is built in, and the expansion of one expression.

mod binding;
mod conditional;
mod foreign;
mod procedure;
mod quotation;
mod record;

use tailwater_core::{Expr, ExprKind};

pub(crate) use procedure::{Binder, Formals};
pub(crate) use record::RecordPart;

use crate::build;
use crate::expander::{Expanded, Expander, Reported};
use crate::scope::{Meaning, Resolution};
use crate::tree::{Kind, Name, Syntax};

macro_rules! forms {
    ($($variant:ident $name:literal $usage:literal,)*) => {
        /// What `(tailwater core)` exports.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Form { $($variant,)* }

        impl Form {
            pub const ALL: &[Form] = &[$(Form::$variant,)*];

            pub fn name(self) -> &'static str {
                match self { $(Form::$variant => $name,)* }
            }

            /// Its operands or, for an auxiliary keyword, where it belongs.
            fn usage(self) -> &'static str {
                match self { $(Form::$variant => $usage,)* }
            }
        }
    };
}

forms! {
    And "and" "TEST ...",
    Arrow "=>" "a clause of `cond` or `case`",
    Begin "begin" "FORM ...",
    Case "case" "KEY ((DATUM ...) EXPRESSION ...) ...",
    CaseLambda "case-lambda" "(PARAMETERS BODY ...) ...",
    CaseSpelling "%case-spelling" "DATUM ((WORD ...) EXPRESSION) ...",
    Cond "cond" "(TEST EXPRESSION ...) ...",
    CondExpand "cond-expand" "(REQUIREMENT FORM ...) ...",
    Define "define" "NAME EXPRESSION) or (define (NAME PARAMETER ...) BODY ...",
    DefineRecordType "define-record-type" "NAME (CONSTRUCTOR FIELD ...) PREDICATE (FIELD ACCESSOR [MODIFIER]) ...",
    DefineSyntax "define-syntax" "KEYWORD (syntax-rules ...)",
    DefineValues "define-values" "(NAME ...) EXPRESSION",
    Do "do" "((NAME INITIAL [STEP]) ...) (TEST RESULT ...) COMMAND ...",
    Ellipsis "..." "a pattern or a template of `syntax-rules`",
    Else "else" "the last clause of `cond` or `case`",
    EvaluationSetup "%evaluation-setup" "",
    EvaluationTable "%evaluation-table" "",
    Features "%features" "",
    Foreign "%foreign" "SIGNATURE OPERAND ...",
    If "if" "TEST CONSEQUENT [ALTERNATIVE]",
    Include "include" "\"FILE\" ...",
    IncludeCi "include-ci" "\"FILE\" ...",
    Lambda "lambda" "(PARAMETER ...) BODY ...",
    Let "let" "[NAME] ((NAME EXPRESSION) ...) BODY ...",
    LetStar "let*" "((NAME EXPRESSION) ...) BODY ...",
    LetStarValues "let*-values" "(((NAME ...) EXPRESSION) ...) BODY ...",
    LetSyntax "let-syntax" "((KEYWORD (syntax-rules ...)) ...) BODY ...",
    LetValues "let-values" "(((NAME ...) EXPRESSION) ...) BODY ...",
    Letrec "letrec" "((NAME EXPRESSION) ...) BODY ...",
    LetrecStar "letrec*" "((NAME EXPRESSION) ...) BODY ...",
    LetrecSyntax "letrec-syntax" "((KEYWORD (syntax-rules ...)) ...) BODY ...",
    Or "or" "TEST ...",
    Primitive "%primitive" "NAME",
    Quasiquote "quasiquote" "TEMPLATE",
    Quote "quote" "DATUM",
    Set "set!" "NAME EXPRESSION",
    SyntaxError "syntax-error" "\"MESSAGE\" FORM ...",
    SyntaxRules "syntax-rules" "[ELLIPSIS] (LITERAL ...) (PATTERN TEMPLATE) ...",
    Underscore "_" "a pattern of `syntax-rules`",
    Unless "unless" "TEST EXPRESSION ...",
    Unquote "unquote" "a quasiquotation",
    UnquoteSplicing "unquote-splicing" "a list or a vector in a quasiquotation",
    When "when" "TEST EXPRESSION ...",
}

impl Form {
    fn is_auxiliary(self) -> bool {
        use Form::*;
        matches!(self, Arrow | Ellipsis | Else | Underscore | Unquote | UnquoteSplicing)
    }
}

impl Expander<'_> {
    /// Expands an expression. After an error it gives a stand-in, so that one run finds many errors.
    pub fn expression(&mut self, syntax: Syntax) -> Expr {
        self.nested(syntax, |this| this.try_expression(syntax))
            .unwrap_or_else(|Reported| build::unspecified(self.tree.span(syntax)))
    }

    pub fn expressions(&mut self, items: &[Syntax]) -> Vec<Expr> {
        items.iter().map(|&item| self.expression(item)).collect()
    }

    pub fn sequence(&mut self, whole: Syntax, items: &[Syntax]) -> Expr {
        build::sequence(self.tree.span(whole), self.expressions(items))
    }

    /// What follows the keyword.
    pub fn operands(&mut self, form: Form, syntax: Syntax) -> Expanded<Vec<Syntax>> {
        self.spend(self.tree.shape(syntax).0, syntax)?;
        self.tree
            .pair(syntax)
            .and_then(|(_, rest)| self.tree.items(rest))
            .ok_or_else(|| self.malformed(form, syntax))
    }

    pub fn malformed(&mut self, form: Form, syntax: Syntax) -> Reported {
        let diagnostic = self.diagnostic("malformed", syntax, format!("malformed `{}`", form.name()), "");
        self.report(diagnostic.note(format!("the form is ({} {})", form.name(), form.usage())))
    }

    fn try_expression(&mut self, mut syntax: Syntax) -> Expanded<Expr> {
        self.count_expression(syntax)?;
        loop {
            return match self.tree.kind(syntax) {
                Kind::Name(name) => self.variable_reference(name, syntax),
                Kind::Constant(_) | Kind::Vector(_) => self.quotation(syntax, self.tree.span(syntax)),
                Kind::Cycle(_) => Err(self.error("malformed", syntax, "only quoted data may be circular")),
                Kind::Null => {
                    let diagnostic = self.diagnostic("malformed", syntax, "`()` is not an expression", "");
                    Err(self.report(diagnostic.help("the empty list is written '()")))
                }
                Kind::Pair { car, .. } => match self.head_meaning(syntax) {
                    Some(Meaning::Macro(index)) => {
                        syntax = self.expand_macro(index, syntax)?;
                        continue;
                    }
                    Some(Meaning::Form(form)) => self.in_form(syntax, |this| this.special_form(form, syntax)),
                    Some(Meaning::Broken) => Err(Reported),
                    _ => self.procedure_call(car, syntax),
                },
            };
        }
    }

    fn procedure_call(&mut self, operator: Syntax, syntax: Syntax) -> Expanded<Expr> {
        // An unbound operator may be a missing macro, whose operands would give only false errors.
        let operator = match self.tree.name(operator) {
            Some(name) if self.meaning(name).is_none() && !self.is_probably_procedure(name) => {
                self.variable_reference(name, operator)?
            }
            _ => self.expression(operator),
        };
        let items = self.expect_list(syntax, "a call, with no dot")?;
        self.note_environment_call(&operator, &items[1..]);
        Ok(build::call(self.tree.span(syntax), operator, self.expressions(&items[1..])))
    }

    fn variable_reference(&mut self, name: Name, syntax: Syntax) -> Expanded<Expr> {
        let variable = match self.meaning(name) {
            Some(Meaning::Variable(variable)) => variable,
            Some(Meaning::Standard(index)) => {
                self.capture_references +=
                    usize::from(self.standard_spelling(index) == "call-with-current-continuation");
                self.reach(index)
            }
            Some(Meaning::Form(form)) if form.is_auxiliary() => return Err(self.misplaced(form, syntax)),
            Some(Meaning::Form(_) | Meaning::Macro(_)) => return Err(self.not_a_variable(name, syntax)),
            Some(Meaning::Broken) => return Err(Reported),
            None => self.await_definition(name).ok_or_else(|| self.unbound_name(name, syntax))?,
        };
        Ok(build::reference(self.tree.span(syntax), variable))
    }

    fn not_a_variable(&mut self, name: Name, syntax: Syntax) -> Reported {
        self.error("misplaced", syntax, format!("`{}` is syntax, not a variable", self.tree.spelling(name)))
    }

    pub fn misplaced(&mut self, form: Form, syntax: Syntax) -> Reported {
        self.error("misplaced", syntax, format!("`{}` belongs only in {}", form.name(), form.usage()))
    }

    fn special_form(&mut self, form: Form, syntax: Syntax) -> Expanded<Expr> {
        if form.is_auxiliary() {
            return Err(self.misplaced(form, syntax));
        }
        let span = self.tree.span(syntax);
        let operands = self.operands(form, syntax)?;
        self.is_specific |= matches!(form, Form::EvaluationSetup | Form::EvaluationTable | Form::Features);
        match (form, &operands[..]) {
            (Form::Quote, &[datum]) => self.quotation(datum, span),
            (Form::Quasiquote, &[template]) => self.quasiquotation(template, span),
            (Form::If, &[test, consequent, ref alternative @ ..]) if alternative.len() <= 1 => {
                let (test, consequent) = (self.expression(test), self.expression(consequent));
                Ok(build::conditional(span, test, consequent, self.sequence(syntax, alternative)))
            }
            (Form::Set, &[target, value]) => self.set(target, value, syntax),
            (Form::Begin, items) => Ok(self.sequence(syntax, items)),
            (Form::Lambda, [formals, body @ ..]) => self.lambda(*formals, body, syntax),
            (Form::CaseLambda, clauses) => self.case_lambda(clauses, syntax),
            (Form::Let, [name, bindings, body @ ..]) if self.tree.name(*name).is_some() => {
                self.named_let(*name, *bindings, body, syntax)
            }
            (Form::Let, [bindings, body @ ..]) => self.parallel_let(*bindings, body, syntax),
            (Form::LetStar, [bindings, body @ ..]) => self.sequential_let(*bindings, body, syntax),
            (Form::Letrec | Form::LetrecStar, [bindings, body @ ..]) => {
                self.letrec(form, *bindings, body, syntax)
            }
            (Form::LetValues | Form::LetStarValues, [bindings, body @ ..]) => {
                self.let_values(form, *bindings, body, syntax)
            }
            (Form::LetSyntax | Form::LetrecSyntax, [bindings, body @ ..]) => {
                self.let_syntax(form, *bindings, body, syntax)
            }
            (Form::Do, [bindings, exit, commands @ ..]) => self.do_loop(*bindings, *exit, commands, syntax),
            (Form::And | Form::Or, tests) => self.connective(form, tests, syntax),
            (Form::When | Form::Unless, [test, body @ ..]) => Ok(self.guarded(form, *test, body, syntax)),
            (Form::Cond, clauses @ [_, ..]) => self.cond(clauses, syntax),
            (Form::Case, [key, clauses @ ..]) => self.case(*key, clauses, syntax),
            (Form::CondExpand | Form::Include | Form::IncludeCi, _) => {
                let items = self.spliced_forms(form, syntax)?;
                Ok(self.sequence(syntax, &items))
            }
            (Form::SyntaxError, [message, irritants @ ..]) => {
                Err(self.syntax_error(*message, irritants, syntax))
            }
            (Form::Primitive, &[name]) => {
                let name = self.expect_name(name)?;
                Ok(Expr { span, kind: ExprKind::Primitive(self.tree.spelling(name).clone()) })
            }
            (Form::Foreign, [signature, operands @ ..]) => self.foreign(*signature, operands, syntax),
            (Form::CaseSpelling, [datum, clauses @ ..]) => self.case_spelling(*datum, clauses),
            (Form::EvaluationSetup, []) => Ok(self.evaluation_setup(span)),
            (Form::EvaluationTable, []) => self.evaluation_table(span),
            (Form::Features, []) => Ok(self.feature_list(span)),
            (Form::Define | Form::DefineValues | Form::DefineRecordType | Form::DefineSyntax, _) => {
                let message = "a definition cannot stand where an expression is needed";
                let diagnostic = self.diagnostic("misplaced", syntax, message, "");
                Err(self.report(
                    diagnostic.help("definitions belong at the top level or in a body, as of `(let () ...)`"),
                ))
            }
            (Form::SyntaxRules, _) => Err(self.error(
                "misplaced",
                syntax,
                "`syntax-rules` belongs only in the definition of a macro",
            )),
            _ => Err(self.malformed(form, syntax)),
        }
    }

    fn set(&mut self, target: Syntax, value: Syntax, syntax: Syntax) -> Expanded<Expr> {
        let value = self.expression(value);
        let name = self.expect_name(target)?;
        let span = self.tree.span(syntax);
        let Some(Resolution { meaning, import }) = self.resolve(name, self.environment) else {
            let variable = self.await_definition(name).ok_or_else(|| self.unbound_name(name, target))?;
            return Ok(self.assignment(span, variable, value));
        };
        match (meaning, import) {
            (Meaning::Variable(variable), None) => Ok(self.assignment(span, variable, value)),
            (Meaning::Standard(index), None) => {
                let variable = self.reach(index);
                Ok(self.assignment(span, variable, value))
            }
            (Meaning::Standard(_), Some((module, name)))
                if module == self.environment.module && self.module().allows_assigned_imports() =>
            {
                // The program is expanded again, with a variable of its own for this name.
                self.assigned_imports.push(name);
                Ok(value)
            }
            (Meaning::Variable(_) | Meaning::Standard(_), Some(_)) => {
                let message = format!("`{}` is imported, so it cannot be assigned", self.tree.spelling(name));
                let diagnostic = self.diagnostic("assigned-import", target, message, "");
                Err(self
                    .report(diagnostic.help("use `define` to make a variable of your own with this name")))
            }
            (Meaning::Form(_) | Meaning::Macro(_), _) => Err(self.not_a_variable(name, target)),
            (Meaning::Broken, _) => Err(Reported),
        }
    }

    fn syntax_error(&mut self, message: Syntax, irritants: &[Syntax], syntax: Syntax) -> Reported {
        let Some(tailwater_core::Literal::String(text)) = self.tree.literal(message) else {
            return self.malformed(Form::SyntaxError, syntax);
        };
        let irritants = irritants.iter().map(|&irritant| format!(" {}", self.tree.excerpt(irritant)));
        let message = format!("{text}{}", irritants.collect::<String>());
        self.error("syntax-error", syntax, message)
    }
}
