//! Landscapes in the result tables and in checkpoints.

use std::process::Command;

use crate::support::{NATAL, execute_in, table};
use crate::{CAPPED, MODES, study};

#[test]
fn rows_carry_the_names_of_sites_and_groups_select_by_them() {
    let sites = study(&CAPPED).set(&["space.sites=sites.csv", "group=[{ name = 'north', deme = 'Kome' }]"]);
    let sites = sites.file("sites.csv", "name,lon,lat,carrying_capacity\nNsadzi,32.6,-0.5,30\nKome,32.75,1,8\n");
    let outcome = sites.command("run", &["--out", "out"]).succeeded();
    assert!(outcome.file("counts.csv").ends_with("0,1,0,Nsadzi,30\n0,1,1,Kome,8\n"));
    assert!(outcome.file("groups.csv").ends_with("0,1,north,8\n"));
    assert_eq!(outcome.file("demes.csv"), "deme,site,longitude,latitude\n0,Nsadzi,32.6,-0.5\n1,Kome,32.75,1\n");
}

#[test]
fn the_map_leaves_out_cells_with_no_data_and_keeps_those_that_are_only_empty() {
    let map = study(&CAPPED).set(&["space.grid=square", "competition.carrying_capacity.raster=map"]);
    let film = map.file("map", "5,NA\n0,7\n").command("run", &["--out", "out"]).succeeded().file("map.csv");
    let last = film.lines().filter(|row| row.starts_with("1,")).map(|row| row.rsplit_once(',').unwrap().0);
    assert_eq!(last.collect::<Vec<_>>(), ["1,0,0,5", "1,1,0,0", "1,1,1,7"]);
}

#[test]
fn an_extended_run_follows_its_seasons_releases_and_hooks_without_its_data_files() {
    let seasons = study(&CAPPED).set(&[
        MODES[1],
        "run.replicates=2",
        "space={ sites = 'sites.csv', unit = 'km' }",
        "migration={ rate = 0.2, dispersal = { kind = 'exponential', scale = 1, cutoff = 9, unit = 'km' } }",
        "parameters.rain={ series = 'rain.csv', repeat = 5, interpolate = true }",
        "competition.carrying_capacity='houses * rain + tick'",
        "life.male_survival='rain / 100'",
        "release=[{ genotype = 'Dr|Dr', ratio = 0.3, every = 3, deme = 'A' }]",
        "hook=[{ event = 'late', op = 'set_param', deme = 'B', when = 'tick == 1', param = 'rain', value = 70 }]",
    ]);
    let seasons = seasons
        .file("sites.csv", "name,x,y,houses\nA,0,0,3\nB,1,0,5\nC,0,2,2\n")
        .file("rain.csv", "tick,rain\n0,40\n2,90\n");
    let whole = seasons.set(&["run.ticks=11"]).command("run", &["--out", "out"]).counts();
    let part = seasons.set(&["run.ticks=4"]).command("run", &["--out", "out", "--checkpoint-every", "2"]).succeeded();
    std::fs::remove_dir_all(part.folder.path().join("study")).unwrap();
    assert_eq!(execute_in(Command::new(NATAL).args(["resume", "out", "--ticks", "11"]), part.folder).counts(), whole);
}

#[test]
fn resuming_from_another_directory_still_says_where_the_data_are() {
    let sites = study(&["space.sites=sites.csv"]).file("sites.csv", "name\nA\nB\n");
    let part = sites.command("run", &["--out", "out", "--checkpoint-every", "1"]).succeeded();
    let resumed = Command::new(NATAL).args(["resume", ".", "--ticks", "2"]).current_dir(part.out()).output().unwrap();
    assert!(resumed.status.success());
    let folder = part.folder.path().join("study").canonicalize().unwrap();
    assert_eq!(part.manifest()["data"]["folder"], folder.to_str().unwrap());
}

#[test]
fn an_allele_that_nobody_was_converted_to_is_not_lost() {
    let converted = |probability: &str| {
        let hook = format!("hook=[{{ event = 'first', op = 'convert', to = 'Dr|Dr', probability = {probability} }}]");
        let inviable = "fitness=[{ affects = 'viability', genotype = 'Dr|*', value = 0 }]";
        let outcome = study(&CAPPED[2..]).set(&[&hook, inviable]).command("run", &["--out", "out"]).succeeded();
        table(&outcome.out(), "outcomes.csv").iter().any(|row| row["outcome"] == "loss_Dr" && row["reached"] == "true")
    };
    assert_eq!([converted("0"), converted("0.5")], [false, true]);
}
