//! The `natal` commands of each page, in order, in a folder that has the examples.

use std::process::Command;

use tempfile::TempDir;

use crate::pages;
use crate::support::{NATAL, copy_folder, execute_in, repository};

/// Runs are cut short, since tests use an unoptimised build.
const SHORTENED: &str = r#"natal() {
    case "$1" in
        run) "$NATAL" "$@" --set run.ticks=4 --set run.replicates=2 ;;
        *) "$NATAL" "$@" ;;
    esac
}"#;

fn command(line: &str) -> Option<&str> {
    let line = line.trim_start().trim_start_matches("$ ");
    let is_other = line.contains("SCENARIO") || line.contains("[--") || line.starts_with("natal =");
    (line.starts_with("natal ") && !is_other).then_some(line)
}

#[test]
fn every_command_works() {
    let mut count = 0;
    for page in pages() {
        let (text, mut is_fenced) = (page.text.replace("\\\n", ""), false);
        let mut folder = TempDir::new().unwrap();
        copy_folder(&repository("examples"), &folder.path().join("examples"));
        for line in text.lines() {
            is_fenced ^= line.starts_with("```");
            let Some(line) = command(line).filter(|_| is_fenced || line.starts_with("    ")) else { continue };
            let script = format!("{SHORTENED}\n{line}");
            let outcome = execute_in(Command::new("sh").args(["-c", &script]).env("NATAL", NATAL), folder);
            assert_eq!(outcome.status, 0, "{}: {line}\n{}", page.path.display(), outcome.stderr);
            (folder, count) = (outcome.folder, count + 1);
        }
    }
    assert!(count > 15, "only {count} commands were found");
}
