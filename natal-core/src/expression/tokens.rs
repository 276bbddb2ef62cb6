use std::ops::Range;

use crate::input::{Checked, Problem};
use crate::limits;

#[derive(Clone, Debug)]
pub(super) struct Token<'a> {
    pub text: &'a str,
    pub span: Range<usize>,
}

/// Longer symbols come first.
const SYMBOLS: [&str; 15] = ["<=", ">=", "==", "!=", "<", ">", "+", "-", "*", "/", "%", "^", "(", ")", ","];

/// What other languages write, and what to write here.
const FOREIGN: [(&str, &str); 9] = [
    ("&&", "and"),
    ("||", "or"),
    ("**", "^"),
    ("=>", ">="),
    ("=<", "<="),
    ("&", "and"),
    ("|", "or"),
    ("!", "not"),
    ("=", "=="),
];

fn continues_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

pub(super) fn is_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_alphabetic() || c == '_') && text.chars().all(continues_name)
}

pub(super) fn too_long() -> Problem {
    Problem::new(format!("this expression is past the limit of {} terms", limits::EXPRESSION_TERMS))
}

pub(super) fn split(text: &str) -> Checked<Vec<Token<'_>>> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let start = text.len() - rest.len();
        let symbol = SYMBOLS.iter().find(|symbol| rest.starts_with(**symbol)).map_or(0, |symbol| symbol.len());
        let length = match FOREIGN.iter().find(|(foreign, _)| rest.starts_with(foreign) && foreign.len() > symbol) {
            Some((foreign, ours)) => {
                return Err(Problem::in_part(start..start + foreign.len(), format!("write `{ours}` for `{foreign}`")));
            }
            None if symbol > 0 => symbol,
            None if first.is_ascii_digit() || first == '.' => number_length(rest),
            None if continues_name(first) => rest.find(|c| !continues_name(c)).unwrap_or(rest.len()),
            None => {
                let span = start..start + first.len_utf8();
                return Err(Problem::in_part(span, format!("`{first}` has no meaning in an expression")));
            }
        };
        if tokens.len() == limits::EXPRESSION_TERMS {
            return Err(too_long());
        }
        tokens.push(Token { text: &rest[..length], span: start..start + length });
        rest = rest[length..].trim_start();
    }
    Ok(tokens)
}

fn number_length(text: &str) -> usize {
    let digits =
        |from: usize| text[from..].find(|c: char| !c.is_ascii_digit() && c != '.').map_or(text.len(), |n| from + n);
    let mantissa = digits(0);
    match text.as_bytes()[mantissa..] {
        [b'e' | b'E', b'0'..=b'9', ..] => digits(mantissa + 1),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => digits(mantissa + 2),
        _ => mantissa,
    }
}
