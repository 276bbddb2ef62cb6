//! The values of one key, as `--vary` gives them. Each is kept as the text that `--set` would take.

use toml::Value;

use super::range::{Range, number_text};

/// What stands after the `=` of `--vary`.
#[derive(Clone, Debug, PartialEq)]
pub enum Values {
    List(Vec<String>),
    Range(Range),
}

impl Values {
    pub fn parse(text: &str) -> Result<Self, String> {
        let items = split(text);
        if let Some(range) = Range::parse(items[0], &items[1..])? {
            return Ok(Self::Range(range));
        }
        let mut list = Vec::new();
        for item in items {
            if item.is_empty() {
                return Err("a value is missing; write a list such as 0.5,0.7,0.9 or a range such as 0:1,n=11".into());
            } else if ["n=", "step="].iter().any(|option| item.starts_with(option)) {
                return Err(format!("`{item}` goes with a range, which is written with a colon, as in 0:1,{item}"));
            }
            if item.len() > 1 && item.starts_with('0') && item.bytes().all(|byte| byte.is_ascii_digit()) {
                return Err(format!(
                    "`{item}` looks like part of a number; a comma goes only between values, as in 0.05,1000"
                ));
            }
            let value = plain(item);
            if list.contains(&value) {
                return Err(format!("`{item}` is in the list twice; for more runs of a point, use --replicates"));
            }
            list.push(value);
        }
        Ok(Self::List(list))
    }

    /// One value that the key will have.
    pub fn first(&self) -> String {
        match self {
            Self::List(list) => list[0].clone(),
            Self::Range(range) => number_text(range.from),
        }
    }
}

/// Splits at the commas that are outside quotes and brackets. It gives at least one part.
fn split(text: &str) -> Vec<&str> {
    let (mut parts, mut start, mut depth, mut quote, mut is_escaped) = (Vec::new(), 0, 0_usize, None, false);
    for (at, letter) in text.char_indices() {
        match (quote, letter) {
            _ if std::mem::take(&mut is_escaped) => {}
            (Some('"'), '\\') => is_escaped = true,
            (Some(open), _) => quote = quote.filter(|_| letter != open),
            // Within a bare word, as in the allele R', it opens nothing.
            (None, '"' | '\'') if depth > 0 || text[start..at].trim().is_empty() => quote = Some(letter),
            (None, '[' | '{' | '(') => depth += 1,
            (None, ']' | '}' | ')') => depth = depth.saturating_sub(1),
            (None, ',') if depth == 0 => parts.push(text[std::mem::replace(&mut start, at + 1)..at].trim()),
            _ => {}
        }
    }
    parts.push(text[start..].trim());
    parts
}

/// A value as a table should show it, which `--set` reads as the same: `1e3` is 1000, and text needs no quotes.
pub fn plain(text: &str) -> String {
    let is_bare = |word: &str| {
        let is_other = word.parse::<Value>().is_ok() || word.parse::<f64>().is_ok();
        !is_other && !word.is_empty() && word.trim() == word && !word.starts_with(['[', '{', '"', '\''])
    };
    match text.parse::<Value>() {
        Ok(Value::String(word)) if is_bare(&word) => word,
        Ok(Value::Integer(number)) => number.to_string(),
        Ok(Value::Float(number)) if number.is_finite() => number_text(number),
        _ => text.parse().ok().filter(|number: &f64| number.abs() < 9e15).map_or_else(|| text.to_owned(), number_text),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_hold_numbers_texts_arrays_and_tables() {
        let text = r#".5, 1e3,1_024,WT|Dr,R',"a, \"b\"",'7',[1, [2,3]],{ female = 1, male = "]" },max(a, b),2..5"#;
        let expected = [
            "0.5",
            "1000",
            "1024",
            "WT|Dr",
            "R'",
            r#"a, "b""#,
            "'7'",
            "[1, [2,3]]",
            r#"{ female = 1, male = "]" }"#,
            "max(a, b)",
            "2..5",
        ];
        assert_eq!(Values::parse(text), Ok(Values::List(expected.map(String::from).into())));
    }
}
