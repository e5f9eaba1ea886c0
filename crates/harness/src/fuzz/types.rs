//! The types of generated expressions, as strings in the prefix notation that `grammar.txt` explains.

use std::collections::BTreeMap;

pub const VARIABLES: &str = "TUVW";
const EFFECT: &str = "E";

/// What each type variable stands for.
pub type Bindings = BTreeMap<char, String>;

/// How many types follow this letter as its parts.
pub fn arity(letter: char) -> usize {
    match letter {
        'l' | 'v' | '0' => 1,
        'p' | 'r' | 'o' | '1' => 2,
        '2' => 3,
        '3' => 4,
        _ => 0,
    }
}

/// Whether the type is that of an operator for the values of another type, such as their predicate.
pub fn is_operator(type_: &str) -> bool {
    type_.starts_with('o')
}

pub fn holds_procedure(type_: &str) -> bool {
    type_.contains(char::is_numeric)
}

/// Splits one whole type from the front of the text.
fn split_first(text: &str) -> (&str, &str) {
    let mut wanted = 1;
    let last = text.find(|letter| {
        wanted = wanted + arity(letter) - 1;
        wanted == 0
    });
    text.split_at(1 + last.unwrap_or_else(|| panic!("the type `{text}` is incomplete")))
}

/// The types after the first letter.
pub fn parts(type_: &str) -> Vec<&str> {
    let (mut parts, mut rest) = (Vec::new(), &type_[1..]);
    while !rest.is_empty() {
        let (part, after) = split_first(rest);
        parts.push(part);
        rest = after;
    }
    parts
}

/// Extends the bindings so that `pattern` is `actual`, if that can be done.
pub fn unify(pattern: &str, mut actual: &str, mut bindings: Bindings) -> Option<Bindings> {
    for letter in pattern.chars() {
        if VARIABLES.contains(letter) {
            let (part, rest) = split_first(actual);
            if part == EFFECT
                || is_operator(part)
                || bindings.entry(letter).or_insert_with(|| part.into()) != part
            {
                return None;
            }
            actual = rest;
        } else {
            actual = actual.strip_prefix(letter)?;
        }
    }
    Some(bindings)
}

/// The plainest expression of a type.
pub fn simplest(type_: &str) -> String {
    if is_operator(type_) {
        return "list".into();
    }
    let mut parts: Vec<String> = parts(type_).into_iter().map(simplest).collect();
    match &type_[..1] {
        "I" | "K" | "N" | "A" | "E" => "0".into(),
        "F" | "Z" => "1.0".into(),
        "B" => "#f".into(),
        "X" => "(exit 0)".into(),
        "S" => "\"a\"".into(),
        "C" => "#\\a".into(),
        "Y" => "'a".into(),
        "D" => "(bytevector 0 0 0)".into(),
        "P" => "(make-point 1.0 1.0 0)".into(),
        "l" => "'()".into(),
        "v" => format!("(vector {})", parts[0]),
        "p" => format!("(cons {})", parts.join(" ")),
        "r" => format!("(make-duo {})", parts.join(" ")),
        _ => {
            let result = parts.pop().unwrap_or_else(|| panic!("`{type_}` is no type"));
            format!("(lambda ({}) {result})", ["x", "y", "z"][..parts.len()].join(" "))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_variable_stands_for_one_whole_type() {
        let bindings = unify("2TUT", "2lIpFBlI", Bindings::new());
        assert_eq!(bindings, Some([('T', "lI".into()), ('U', "pFB".into())].into()));
        assert_eq!(unify("pTT", "pIF", Bindings::new()), None);
        assert_eq!(unify("T", EFFECT, Bindings::new()), None);
        assert_eq!(simplest("1IvF"), "(lambda (x) (vector 1.0))");
    }
}
