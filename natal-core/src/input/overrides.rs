//! Changes to a document by dotted key, as `--set` makes them.

use toml::{Table, Value};

use super::syntax;

/// A key has no use for more parts than this.
const MOST_PARTS: usize = 16;

/// Splits `KEY=VALUE`. The value is TOML, or else a bare word, which is text.
pub(super) fn parse(assignment: &str) -> Result<(&str, Value), String> {
    let (key, text) = assignment.split_once('=').ok_or("expected KEY=VALUE, such as run.ticks=100")?;
    let text = text.trim();
    let value = match syntax::parse::<Value>(text) {
        Ok(Value::Datetime(_)) => text.into(),
        Ok(value) => value,
        Err(mistake) if text.starts_with(['[', '{', '"', '\'']) || text.starts_with(syntax::CURLY_QUOTES) => {
            return Err(mistake.message);
        }
        Err(_) if text.is_empty() => return Err("there is no value after `=`".to_owned()),
        Err(_) if text.contains(',') && text.bytes().all(|byte| byte.is_ascii_digit() || b",.-".contains(&byte)) => {
            return Err(format!("write a number with a decimal point and no comma, or a list as [{text}]"));
        }
        // TOML has no `.5` or `5.`, which people type.
        Err(_) => text.parse::<f64>().ok().filter(|n| n.abs() < 9e15).map_or_else(|| text.into(), Value::Float),
    };
    Ok((key.trim(), value))
}

/// Puts `value` at `key`, making the tables on the way. The position just past a list's end adds an entry.
pub(super) fn put(root: &mut Value, key: &str, value: Value) -> Result<(), String> {
    let parts: Vec<&str> = key.split('.').collect();
    if parts.len() > MOST_PARTS || parts.contains(&"") {
        return Err(format!(
            "`{key}` is not a key; join names and positions with dots, as in inheritance.0.conversion"
        ));
    }
    put_below(root, &parts, 0, value)
}

fn put_below(here: &mut Value, parts: &[&str], depth: usize, value: Value) -> Result<(), String> {
    let Some(&part) = parts.get(depth) else {
        *here = value;
        return Ok(());
    };
    let parent = parts[..depth].join(".");
    let existing = match here {
        Value::Table(table) => table.get_mut(part),
        Value::Array(items) => match part.parse::<usize>() {
            Ok(position) if position <= items.len() => items.get_mut(position),
            Ok(_) => return Err(format!("`{parent}` has {} entries, counted from 0", items.len())),
            Err(_) => return Err(format!("`{parent}` is a list; say which entry, as in {parent}.0.{part}")),
        },
        _ => return Err(format!("`{parent}` is a single value and has no part `{part}`; set `{parent}` as a whole")),
    };
    if let Some(child) = existing {
        return put_below(child, parts, depth + 1, value);
    }
    // A new branch is attached only once it is whole, so that a refusal changes nothing.
    let is_list = parts.get(depth + 1).is_some_and(|next| next.parse::<usize>().is_ok());
    let mut child = if is_list { Value::Array(Vec::new()) } else { Value::Table(Table::new()) };
    put_below(&mut child, parts, depth + 1, value)?;
    match here {
        Value::Table(table) => drop(table.insert(part.to_owned(), child)),
        Value::Array(items) => items.push(child),
        _ => {}
    }
    Ok(())
}
