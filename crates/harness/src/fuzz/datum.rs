//! Reads Scheme source into a tree of text, for mutation. Atoms keep their spelling, and comments go.

use super::tree::{HOLE, Node};

/// What may stand before a datum, longest first.
const PREFIXES: [&str; 4] = [",@", "'", "`", ","];
const OPENERS: [&str; 3] = ["(", "#(", "#u8("];

/// The top-level forms, or nothing if the text is not well formed.
pub fn read_all(mut text: &str) -> Option<Vec<Node>> {
    let forms = read_sequence(&mut text)?;
    text.is_empty().then_some(forms)
}

pub fn atom(text: &str) -> Node {
    Node::removable(text.into(), Vec::new())
}

pub fn list(items: Vec<Node>) -> Node {
    sequence("(", items)
}

fn sequence(opener: &str, items: Vec<Node>) -> Node {
    Node::removable(format!("{opener}{})", vec![HOLE.to_string(); items.len()].join(" ")), items)
}

impl Node {
    pub fn is_list(&self) -> bool {
        self.text.starts_with('(')
    }

    /// The text of a list's first element.
    pub fn head(&self) -> &str {
        self.children.first().filter(|_| self.is_list()).map_or("", |head| &head.text)
    }
}

/// Reads up to a closing parenthesis or the end of the text.
fn read_sequence(text: &mut &str) -> Option<Vec<Node>> {
    let mut items = Vec::new();
    loop {
        skip_comments(text)?;
        if text.is_empty() || text.starts_with(')') {
            return Some(items);
        }
        items.push(read(text)?);
    }
}

fn read(text: &mut &str) -> Option<Node> {
    skip_comments(text)?;
    if let Some(opener) = OPENERS.into_iter().find(|opener| text.starts_with(opener)) {
        *text = &text[opener.len()..];
        let items = read_sequence(text)?;
        *text = text.strip_prefix(')')?;
        return Some(sequence(opener, items));
    }
    if let Some(prefix) = PREFIXES.into_iter().find(|prefix| text.starts_with(prefix)) {
        *text = &text[prefix.len()..];
        return Some(Node::removable(format!("{prefix}{HOLE}"), vec![read(text)?]));
    }
    let token;
    (token, *text) = text.split_at(atom_length(text).filter(|&length| length > 0)?);
    Some(atom(token))
}

fn atom_length(text: &str) -> Option<usize> {
    let mut characters = text.char_indices();
    // The quotation mark or the bar that must still be closed.
    let mut open = None;
    while let Some((index, character)) = characters.next() {
        match (open, character) {
            (_, '\\') => _ = characters.next(),
            (Some('"'), '"') => return Some(index + 1),
            (Some('|'), '|') => open = None,
            (Some(_), _) => {}
            (None, '"') if index == 0 => open = Some('"'),
            (None, '|') => open = Some('|'),
            (None, _) if character.is_whitespace() || "()\";".contains(character) => return Some(index),
            (None, _) => {}
        }
    }
    open.is_none().then_some(text.len())
}

fn skip_comments(text: &mut &str) -> Option<()> {
    loop {
        *text = text.trim_start();
        if text.starts_with(';') {
            *text = text.split_once('\n').map_or("", |(_, rest)| rest);
        } else if let Some(rest) = text.strip_prefix("#;") {
            *text = rest;
            read(text)?;
        } else if let Some(rest) = text.strip_prefix("#|") {
            *text = rest;
            skip_block_comment(text)?;
        } else {
            return Some(());
        }
    }
}

fn skip_block_comment(text: &mut &str) -> Option<()> {
    loop {
        let end = text.find("|#")?;
        let nested = text[..end].find("#|");
        *text = &text[nested.unwrap_or(end) + 2..];
        match nested {
            Some(_) => skip_block_comment(text)?,
            None => return Some(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn forms(text: &str) -> Option<Vec<String>> {
        read_all(text).map(|forms| forms.iter().map(Node::to_string).collect())
    }

    #[test]
    fn atoms_keep_their_spelling_and_comments_go() {
        let text = r#"(a  #\( "~)\"" |b c| ; d
            #;(e) #| f #| g |# |# `(,@h . #u8(1))) 'i"#;
        assert_eq!(forms(text).unwrap(), [r#"(a #\( "~)\"" |b c| `(,@h . #u8(1)))"#, "'i"]);
    }

    #[test]
    fn unbalanced_text_is_refused() {
        for text in ["(a", "a)", "\"a", "#| a", "(')"] {
            assert_eq!(forms(text), None, "{text}");
        }
    }
}
