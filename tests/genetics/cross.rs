//! `natal cross`

use std::process::Command;

use crate::harness::example_text;
use crate::support::{NATAL, Outcome, execute};

fn cross(example: &str, arguments: &[&str]) -> Outcome {
    execute(Command::new(NATAL).args(["cross", "scenario.toml"]).args(arguments), example_text(example))
}

/// Checks for lines, whatever the width of the gaps in them.
#[track_caller]
pub fn assert_lines(output: &str, expected: &[&str]) {
    for line in expected {
        assert!(
            output.lines().any(|own| own.split_whitespace().eq(line.split_whitespace())),
            "no `{line}` in:\n{output}"
        );
    }
}

#[test]
fn the_manual_shows_what_it_prints() {
    let output = cross("medea", &["WT|M", "M|WT"]).succeeded().stdout;
    // A quarter lack M and die as eggs; then one copy leaves 90% and two 81%, which is 65.25% in all.
    let rows =
        ["WT|WT 12.5% 12.5% - - - - -", "WT|M 25% 25% 25% 25% 22.5% 22.5% 68.97%", "egg \\ sperm WT M", "M WT|M M|M"];
    assert_lines(&output, &rows);
    assert!(include_str!("../../docs/genetics.md").contains(&output), "{output}");
}

#[test]
fn it_shows_lost_gametes_and_takes_changes() {
    let changes = ["--set", "inheritance.0.rate.male=0.8", "--set", "inheritance.0.reduces_fertility=true"];
    let output = cross("x_shredder_y_linked", &[&["X|X", "X|Shredder"], &changes[..]].concat()).succeeded().stdout;
    assert_lines(
        &output,
        &["X 10%", "Shredder 50%", "(lost) 40%", "X|X 10% - 10% - 10% - 16.67%", "all 10% 50% 10% 50% 10% 50% 100%"],
    );
}

#[test]
fn it_shows_fecundity_rare_classes_and_barren_crosses() {
    let output = cross("wolbachia_replacement", &["*; Wol", "*; Wol"]).succeeded().stdout;
    assert_lines(&output, &["WT; None 5%", "Fecundity multiplies this pair's number of eggs by 0.9."]);
    assert_lines(&cross("homing_resistance", &["WT|Dr", "WT|WT"]).succeeded().stdout, &["R1 0.00125%"]);
    assert_lines(&cross("sterile_males", &["WT|WT", "Sterile|Sterile"]).succeeded().stdout, &["all 50% 50% - - - - -"]);
    let no_sperm = cross(
        "meiotic_drive",
        &["WT|WT", "WT|t", "--set", "inheritance.0.gamete=WT or t", "--set", "inheritance.0.rate=1"],
    );
    assert_lines(&no_sperm.succeeded().stdout, &["(lost) 100%", "all - - - - - - -"]);
}

#[test]
fn it_refuses_parents_that_cannot_be() {
    let cases = [
        (["X|Y", "X|X"], "the mother `X|Y`", "name the mother first"),
        (["X|X", "X|Shreder"], "the father `X|Shreder`", "did you mean `Shredder`"),
        (["X|X", "X|*"], "the father `X|*`", "name just one"),
        (["", "X|Y"], "the mother ``", "missing"),
    ];
    for (parents, place, advice) in cases {
        let Outcome { status, stdout, stderr, .. } = cross("x_shredder_y_linked", &parents);
        assert_eq!((status, stdout.as_str()), (2, ""));
        assert!([place, advice, "scenario.toml"].iter().all(|part| stderr.contains(part)), "{stderr}");
    }
}
