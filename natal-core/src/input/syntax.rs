//! TOML text into values, with advice for what people type that TOML does not have.

use std::ops::Range;
use std::str::FromStr;

use crate::{limits, memory};

/// Why some text is not read, and the bytes at fault.
pub(super) struct Mistake {
    pub message: String,
    pub span: Option<Range<usize>>,
}

pub(super) const CURLY_QUOTES: [char; 7] = ['“', '”', '‘', '’', '„', '«', '»'];

/// Parses a file as a table, or the text of a `--set` as a value.
pub(super) fn parse<T: FromStr<Err = toml::de::Error>>(text: &str) -> Result<T, Mistake> {
    let outline = Outline::of(text);
    if let Some(at) = outline.too_deep_at {
        let message = format!("tables and lists are nested past the limit of {} levels", limits::DEPTH);
        return Err(Mistake { message, span: Some(at..at + 1) });
    }
    // The parser sets room aside for a token at each byte, and holds each value in three forms.
    let bytes = 32.0 * text.len() as f64 + 256.0 * outline.values as f64 + 1024.0 * outline.tables as f64;
    memory::afford("reading this", bytes, "put long lists into data files")
        .map_err(|problem| Mistake { message: problem.message, span: None })?;
    text.parse().map_err(|error| explain(text, &error))
}

/// What the punctuation alone shows. The parser limits brackets and the dots of each key, but not the two together, which
/// can overflow its stack.
#[derive(Default)]
struct Outline {
    values: usize,
    tables: usize,
    too_deep_at: Option<usize>,
}

impl Outline {
    fn of(text: &str) -> Self {
        use toml_parser::lexer::TokenKind::*;
        // For each open bracket, the depth outside it and at its entries.
        let (mut outline, mut open, mut depth) = (Self::default(), Vec::<[usize; 2]>::new(), 0);
        let mut dots = 0;
        for token in toml_parser::Source::new(text).lex() {
            match token.kind() {
                Dot => dots += 1,
                Equals => {
                    (outline.values, outline.tables) = (outline.values + 1, outline.tables + dots);
                    depth += std::mem::take(&mut dots);
                }
                LeftSquareBracket | LeftCurlyBracket => {
                    outline.tables += 1;
                    open.push([depth, depth + 1]);
                    depth += 1;
                }
                RightSquareBracket | RightCurlyBracket => {
                    (depth, dots) = (open.pop().map_or(0, |[outside, _]| outside), 0)
                }
                Comma => {
                    (outline.values, depth, dots) =
                        (outline.values + 1, open.last().map_or(0, |[_, inside]| *inside), 0)
                }
                Newline if open.is_empty() => (depth, dots) = (0, 0),
                _ => {}
            }
            if depth + dots > limits::DEPTH {
                return Self { too_deep_at: Some(token.span().start()), ..outline };
            }
        }
        outline
    }
}

fn explain(text: &str, error: &toml::de::Error) -> Mistake {
    let at = error.span().map_or(0, |span| text.floor_char_boundary(span.start));
    let start = text[..at].rfind('\n').map_or(0, |newline| newline + 1);
    let line = text[start..].lines().next().unwrap_or_default();
    let code =
        &line[..line.match_indices('#').map(|(hash, _)| hash).find(|&hash| start + hash > at).unwrap_or(line.len())];
    let word = text[at..].split(|c: char| c.is_whitespace() || ",]}#".contains(c)).next().unwrap_or_default();
    let percentage = word.strip_suffix('%').and_then(|digits| format!("{digits}e-2").parse::<f64>().ok());
    let advice = match (word.parse::<f64>(), percentage) {
        _ if code.contains(CURLY_QUOTES) => "this line has curly quotes; type straight ones (\") instead".to_owned(),
        _ if code.contains('\u{a0}') => "this line has a no-break space; type an ordinary one instead".to_owned(),
        _ if code.contains(['−', '–']) && word.starts_with(['−', '–']) => {
            "this is a dash; type a hyphen (-) for minus".to_owned()
        }
        (Ok(number), _) if !number.is_finite() => format!("expected a finite number, found {word}"),
        (_, Some(share)) => format!("for {word} write {share}"),
        _ => error.message().to_owned(),
    };
    let message = match key_at(text, start + code.len().min(at - start)) {
        Some(key) => format!("{key}: not valid TOML: {advice}"),
        None => format!("not valid TOML: {advice}"),
    };
    Mistake { message, span: error.span() }
}

/// The key of the line at a position, or of the list that the line continues, under its table's header.
fn key_at(text: &str, at: usize) -> Option<String> {
    let is_key =
        |key: &&str| (1..60).contains(&key.len()) && key.chars().all(|c| c.is_alphanumeric() || "._-".contains(c));
    let header = |line| str::split_once(line, ']').and_then(|(name, _)| name.trim_start().strip_prefix('['));
    let header = |line| {
        header(line)
            .map(|name| name.trim_start_matches('[').trim())
            .filter(is_key)
            .filter(|name| name.starts_with(char::is_alphabetic))
    };
    let end = text[at..].find('\n').map_or(text.len(), |length| at + length);
    let mut lines = text[..end].rsplit('\n');
    let key = (lines.by_ref().take_while(|line| header(line).is_none()))
        .find_map(|line| line.split_once('=').map(|(key, _)| key.trim()).filter(is_key))?;
    Some(lines.find_map(header).map_or(key.to_owned(), |table| format!("{table}.{key}")))
}
