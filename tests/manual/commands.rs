//! The `natal` commands of each page, in order, in a folder that has the examples.

use std::process::Command;

use tempfile::TempDir;

use crate::pages;
use crate::support::{NATAL, copy_folder, execute_in, repository};

/// Runs are cut short, since tests use an unoptimised build.
const SHORTENED: &str = r#"SLURM_ARRAY_TASK_ID=1 SLURM_CPUS_PER_TASK=2
natal() {
    case "$1" in
        run) "$NATAL" "$@" --set run.ticks=4 --set run.replicates=2 ;;
        sweep) "$NATAL" "$@" --set run.ticks=4 ;;
        *) "$NATAL" "$@" ;;
    esac
}"#;

fn command(line: &str) -> Option<&str> {
    let line = line.trim_start().trim_start_matches("$ ");
    let is_other = line.contains("SCENARIO") || line.contains("[--") || line.starts_with("natal =");
    (line.starts_with("natal ") && !is_other).then_some(line)
}

/// What a page says that a command prints: the lines of its block after `$ natal`.
fn shown<'a>(line: &str, rest: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let is_shown = line.trim_start().starts_with("$ ");
    rest.take_while(|line| is_shown && !line.is_empty() && !line.starts_with("```")).map(str::trim).collect()
}

#[test]
fn every_command_works_and_prints_what_is_shown() {
    let mut count = 0;
    for page in pages() {
        let (text, mut is_fenced) = (page.text.replace("\\\n", ""), false);
        let mut folder = TempDir::new().unwrap();
        copy_folder(&repository("examples"), &folder.path().join("examples"));
        let mut lines = text.lines();
        while let Some(line) = lines.next() {
            let shown = shown(line, lines.clone());
            is_fenced ^= line.starts_with("```");
            let Some(line) = command(line).filter(|_| is_fenced || line.starts_with("    ")) else { continue };
            let script = format!("{SHORTENED}\n{line}");
            let outcome = execute_in(Command::new("sh").args(["-c", &script]).env("NATAL", NATAL), folder);
            assert_eq!(outcome.status, 0, "{}: {line}\n{}", page.path.display(), outcome.stderr);
            for expected in shown {
                assert!(outcome.stdout.contains(expected), "{line}\n{}\nlacks: {expected}", outcome.stdout);
            }
            (folder, count) = (outcome.folder, count + 1);
        }
    }
    assert!(count > 15, "only {count} commands were found");
}
