//! The manual's scenarios. Most are parts, which must run when laid over one of the whole ones in `bases/`.

use std::fs;
use std::process::Command;

use tempfile::TempDir;
use toml::{Table, Value};

use crate::pages;
use crate::support::{NATAL, copy_folder, execute_in, repository, scenarios_in};

fn overlay(base: &mut Table, part: Table) {
    for (key, value) in part {
        match (base.get_mut(&key), value) {
            (Some(Value::Table(base)), Value::Table(part)) => overlay(base, part),
            (_, value) => _ = base.insert(key, value),
        }
    }
}

fn run(scenario: &Table) -> Result<(), String> {
    let folder = TempDir::new().unwrap();
    copy_folder(&repository("tests/manual/bases"), folder.path());
    fs::write(folder.path().join("scenario.toml"), scenario.to_string()).unwrap();
    let shorter = if scenario.contains_key("species") { "run.until=0.5" } else { "run.ticks=20" };
    let outcome = execute_in(Command::new(NATAL).args(["run", "scenario.toml", "--set", shorter]), folder);
    if outcome.status == 0 { Ok(()) } else { Err(outcome.stderr) }
}

#[test]
fn every_scenario_runs() {
    let read = |path| fs::read_to_string(path).unwrap().parse::<Table>().unwrap();
    let bases: Vec<Table> = scenarios_in("tests/manual/bases").into_iter().map(read).chain([Table::new()]).collect();
    let mut count = 0;
    for page in pages() {
        for part in page.blocks("toml").filter(|part| !part.contains("[dependencies]")) {
            let on = |base: &Table| {
                let mut scenario = base.clone();
                overlay(&mut scenario, part.parse().unwrap());
                run(&scenario).err()
            };
            let refusals: Option<Vec<String>> = bases.iter().map(on).collect();
            assert!(refusals.is_none(), "{}\n{part}\n{}", page.path.display(), refusals.unwrap().join("\n"));
            count += 1;
        }
    }
    assert!(count > 10, "only {count} scenarios were found");
}
