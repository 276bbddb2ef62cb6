//! `natal example`, `--help` and `natal completions`.

use std::fs;
use std::process::Command;

use crate::support::{NATAL, Outcome, execute, scenarios_in};

fn natal(arguments: &[&str]) -> Outcome {
    execute(Command::new(NATAL).args(arguments), "")
}

#[test]
fn every_example_is_listed_and_can_be_written_out_and_run() {
    let list = natal(&["example"]).succeeded().stdout;
    for path in
        ["", "drives", "reactions", "island_study"].iter().flat_map(|part| scenarios_in(&format!("examples/{part}")))
    {
        let name = path.file_stem().unwrap().to_str().unwrap();
        assert!(list.contains(&format!("  {name}  ")), "{name} is not listed");
        let written = natal(&["example", name]).succeeded();
        let file = written.stdout.split_whitespace().next_back().unwrap().to_owned();
        assert_eq!(fs::read(written.folder.path().join(&file)).unwrap(), fs::read(&path).unwrap());
        if name == "island_study" {
            written.then(&["run", &file, "--set", "run.ticks=0", "--set", "run.replicates=1"]).succeeded();
        }
    }
}

#[test]
fn an_example_replaces_nothing_and_a_near_name_is_suggested() {
    natal(&["example", "medea", "--out", "scenario.toml"]).refused("scenario.toml exists already");
    natal(&["example", "meda"]).refused("`medea`");
}

#[test]
fn each_command_shows_an_example_and_is_completed() {
    let (help, script) = (natal(&["--help"]).stdout, natal(&["completions", "bash"]).succeeded().stdout);
    let listed = help.split("Commands:\n").nth(1).unwrap().lines().take_while(|line| !line.is_empty());
    let listed = listed.filter(|line| !line.starts_with("   "));
for command in listed.filter_map(|line| line.split_whitespace().next()).filter(|&command| command != "help") {
        let own = natal(&[command, "--help"]).succeeded().stdout;
        assert!(own.split("Example").nth(1).is_some_and(|rest| rest.contains(&format!("natal {command}"))), "{own}");
        assert!(script.contains(&format!("{command})")), "{command} is not completed");
    }
}
