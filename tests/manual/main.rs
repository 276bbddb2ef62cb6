//! The manual, followed as it is written, and the commands that help a newcomer.
#![cfg(unix)]

#[path = "../support/mod.rs"]
mod support;

mod commands;
mod first_steps;
mod references;
mod scenarios;

use std::fs;
use std::path::PathBuf;

use support::repository;

struct Page {
    path: PathBuf,
    text: String,
}

fn pages() -> Vec<Page> {
    let docs = fs::read_dir(repository("docs")).unwrap().map(|entry| entry.unwrap().path());
    let all = docs.chain(["README.md", "CONTRIBUTING.md"].map(repository));
    let pages = all.filter(|path| path.extension().is_some_and(|ending| ending == "md"));
    pages.map(|path| Page { text: fs::read_to_string(&path).unwrap(), path }).collect()
}

impl Page {
    /// The text of each fenced block of a language.
    fn blocks(&self, language: &str) -> impl Iterator<Item = &str> {
        let fenced = self.text.split("```").skip(1).step_by(2);
        fenced.filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
    }
}
