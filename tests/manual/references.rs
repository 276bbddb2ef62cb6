//! The manual has every key, and its links lead somewhere.

use std::collections::BTreeSet;
use std::fs;
use std::process::Command;

use serde_json::Value;

use crate::pages;
use crate::support::{NATAL, execute};

/// Each key anywhere in a schema, with its own schema.
fn keys(schema: &Value) -> Vec<(&String, &Value)> {
    let own = schema["properties"].as_object().into_iter().flatten();
    let within =
        schema.as_object().into_iter().flat_map(|all| all.values()).chain(schema.as_array().into_iter().flatten());
    own.chain(within.flat_map(keys)).collect()
}

#[test]
fn every_key_is_explained_in_the_schema_and_named_in_the_manual() {
    for (kind, names) in [("population", &["scenario", "genetics", "landscapes"][..]), ("reactions", &["reactions"])] {
        let printed = execute(Command::new(NATAL).args(["schema", kind]), "").succeeded().stdout;
        assert!(!printed.contains("null"), "TOML has no null");
        let schema: Value = serde_json::from_str(&printed).unwrap();
        let pages =
            pages().into_iter().filter(|page| names.iter().any(|name| page.path.ends_with(format!("{name}.md"))));
        let text: String = pages.map(|page| page.text).collect();
        let code = text.split('`').skip(1).step_by(2);
        let words: BTreeSet<&str> =
            code.flat_map(|code| code.split(|c: char| !c.is_alphanumeric() && c != '_')).collect();
        let keys = keys(&schema);
        assert!(keys.len() > 40);
        for (key, own) in keys {
            assert!(words.contains(key.as_str()), "the manual lacks `{key}` of {kind}");
            assert!(own["description"].is_string() || own["const"].is_string(), "nothing explains `{key}`");
        }
    }
}

fn anchor(heading: &str) -> String {
    let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
    words.chars().filter(|c| c.is_alphanumeric() || "-_".contains(*c)).collect()
}

#[test]
fn every_link_leads_somewhere() {
    for page in pages() {
        let links = page.text.split("](").skip(1).map(|rest| rest.split(')').next().unwrap());
        for link in links.filter(|link| !link.contains("://")) {
            let (file, part) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.path.clone() } else { page.path.with_file_name(file) };
            let has_part = || {
                fs::read_to_string(&target).unwrap().lines().any(|line| line.starts_with('#') && anchor(line) == part)
            };
            assert!(target.exists() && (part.is_empty() || has_part()), "{}: {link}", page.path.display());
        }
    }
}
