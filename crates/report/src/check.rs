//! The words of `check`: warnings of what fails, and the types of definitions.

use serde_json::{Value, json};
use tailwater_flow::{Diagnosis, Fault, Finding, Likelihood, Signature, Step};
use tailwater_ir::{Tables, Type};
use tailwater_syntax::{Diagnostic, Severity, Sources, Span};

/// A longer path is shown by its two ends.
const MAX_STEPS: usize = 6;

pub fn failure_warnings(diagnosis: &Diagnosis, tables: &Tables) -> Vec<Diagnostic> {
    diagnosis.findings.iter().map(|finding| warning(finding, tables)).collect()
}

fn warning(finding: &Finding, tables: &Tables) -> Diagnostic {
    let (code, label) = match finding.likelihood {
        Likelihood::Always => ("always-fails", "this fails whenever it runs"),
        Likelihood::ForSomeCaller => ("may-fail", "this fails for one of its callers"),
        _ => ("may-fail", "this may fail"),
    };
    let mut diagnostic = Diagnostic::warning(code, complaint(finding, tables)).primary(finding.span, label);
    if let Some(inside) = finding.inside.filter(|span| span.is_user()) {
        diagnostic = diagnostic.secondary(inside, "the error is raised here");
    }
    if let Fault::WrongCount { definition, .. } = finding.fault
        && definition.is_user()
    {
        diagnostic = diagnostic.secondary(definition, "the procedure is defined here");
    }
    for (span, words) in path_words(&finding.path) {
        if diagnostic.labels.iter().all(|label| label.span != span) {
            diagnostic = diagnostic.secondary(span, words);
        }
    }
    diagnostic
}

/// What to say at each step of a value's path.
pub(crate) fn path_words(path: &[Step]) -> impl Iterator<Item = (Span, String)> {
    let is_shown =
        |&(index, _): &(usize, &Step)| index < MAX_STEPS / 2 || index + MAX_STEPS / 2 >= path.len();
    path.iter().enumerate().filter(is_shown).map(|(index, step)| {
        let words = match (index, &step.name) {
            (0, None) => "the value comes from here".to_owned(),
            (0, Some(name)) => format!("the value comes from here, as `{name}`"),
            (_, None) => "then it is stored here".to_owned(),
            (_, Some(name)) => format!("then it becomes `{name}` here"),
        };
        (step.span, words)
    })
}

/// One sentence that says what goes wrong.
pub(crate) fn complaint(finding: &Finding, tables: &Tables) -> String {
    let operation = &finding.operation;
    let (gets, is) =
        if finding.likelihood == Likelihood::Always { ("gets", "is") } else { ("may get", "may be") };
    match &finding.fault {
        Fault::WrongType { expected: Type::PROCEDURE, found }
            if finding.inside.is_none() && operation != "apply" =>
        {
            let operator =
                if operation == "call" { "the operator".to_owned() } else { format!("`{operation}`") };
            format!("{operator} is called, but {is} {found} and not a procedure")
        }
        Fault::WrongType { expected, found } => {
            let is_integer = *expected == Type::EXACT_INTEGER | Type::FLONUM;
            let expected =
                if is_integer { "an integer".to_owned() } else { tables.describe_expected(*expected) };
            format!("`{operation}` needs {expected}, but {gets} {found}")
        }
        Fault::WrongCount { procedure, accepted, given, .. } => {
            let counts = accepted
                .iter()
                .map(|&(count, more)| format!("{}{count}", if more { "at least " } else { "" }));
            let noun = if let [(1, _)] = accepted[..] { "argument" } else { "arguments" };
            let procedure =
                if procedure == "lambda" { "the procedure".to_owned() } else { format!("`{procedure}`") };
            format!(
                "{procedure} takes {} {noun}, but {gets} {given}",
                counts.collect::<Vec<_>>().join(" or ")
            )
        }
        Fault::OutOfRange { index, length: Some(length) } => {
            format!("`{operation}` {gets} the index {index}, but the length is {length}")
        }
        Fault::OutOfRange { index, length: None } => {
            format!("`{operation}` {gets} the negative index {index}")
        }
        Fault::DivisionByZero => format!("`{operation}` {gets} the divisor 0"),
        Fault::Other { message, irritants } => {
            format!("`{operation}`: {message} {}", irritants.join(", ")).trim_end().to_owned()
        }
    }
}

fn type_text(signature: &Signature) -> &str {
    signature.ty.as_deref().unwrap_or("never reached")
}

pub fn signature_lines(signatures: &[Signature]) -> String {
    signatures.iter().map(|signature| format!("{} : {}\n", signature.name, type_text(signature))).collect()
}

/// One object a line.
pub fn json_lines(diagnostics: &[Diagnostic], signatures: &[Signature], sources: &Sources) -> String {
    let located = |mut object: Value, span| {
        let location = sources.locate(span);
        object["file"] = json!(location.as_ref().map(|location| location.file));
        object["line"] = json!(location.as_ref().map(|location| location.line));
        object["column"] = json!(location.as_ref().map(|location| location.column));
        object
    };
    let diagnostics = diagnostics.iter().map(|diagnostic| {
        let severity = if diagnostic.severity == Severity::Error { "error" } else { "warning" };
        let head = json!({"severity": severity, "code": diagnostic.code, "message": diagnostic.message});
        let related = diagnostic.labels.iter().filter(|label| !label.primary);
        let mut object = located(head, diagnostic.span());
        object["related"] =
            related.map(|label| located(json!({"message": label.message}), label.span)).collect();
        object
    });
    let signatures = signatures.iter().map(|signature| {
        let message = format!("{} : {}", signature.name, type_text(signature));
        located(json!({"severity": "note", "code": "type", "message": message}), signature.span)
    });
    diagnostics.chain(signatures).map(|object| format!("{object}\n")).collect()
}
