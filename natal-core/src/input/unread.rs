//! Parameters of either engine that were set from outside the file and are never read, as after a misspelt `--set`.

use std::collections::HashSet;

use toml::Value;

use super::{Document, Problem, suggest};

/// A problem for each changed parameter whose name is in no text of the document. Those that are only in the file may be there
/// for another program's hooks.
pub fn unread_parameters(document: &Document) -> Vec<Problem> {
    let Some(parameters) = document.get("parameters").and_then(Value::as_table) else { return Vec::new() };
    let mut words = HashSet::new();
    collect_words(document.root(), &mut words);
    let (read, unread): (Vec<&str>, Vec<&str>) =
        parameters.keys().map(String::as_str).partition(|name| words.contains(name));
    let problem = |name: &str| {
        let key = format!("parameters.{name}");
        document.change_within(&key)?;
        let near = suggest::nearest(name, read.iter().copied());
        let advice = near.map_or("check its name".to_owned(), |near| format!("did you mean `{near}`?"));
        Some(Problem::misplaced(key, format!("this has no effect: nothing reads it; {advice}")))
    };
    unread.into_iter().filter_map(problem).collect()
}

fn collect_words<'a>(value: &'a Value, words: &mut HashSet<&'a str>) {
    match value {
        Value::String(text) => words.extend(text.split(|c: char| !c.is_alphanumeric() && c != '_')),
        Value::Array(items) => items.iter().for_each(|item| collect_words(item, words)),
        Value::Table(table) => table.values().for_each(|item| collect_words(item, words)),
        _ => {}
    }
}
