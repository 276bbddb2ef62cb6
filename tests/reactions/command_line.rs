//! `natal run` on reactions files.

use crate::support::{self, run};

fn example(name: &str) -> String {
    std::fs::read_to_string(support::repository(&format!("examples/reactions/{name}.toml"))).unwrap()
}

#[test]
fn the_tables_have_their_columns_and_exact_times() {
    let outcome = run(
        r#"
        run.until = 2.5
        record = { every = 0.7, individuals = true }
        lattice = { rows = 2, cols = 3 }
        event = [{ when = "t >= 2.1 and col == 2 and row == 0", set = { B = 1 } }]
        place = [{ species = "A", count = 1, row = 1, col = 0 }]
        species = [
            { name = "A", tracked = true, max_individuals = 1, attribute = [{ name = "size", initial = 1.5 }] },
            { name = "B", tracked = true, max_individuals = 1, attribute = [{ name = "hue", initial = "x" }] },
        ]
        "#,
        &["--seed", "3"],
    )
    .succeeded();
    let counts =
        ["0", "0.7", "1.4", "2.1", "2.5"].map(|time| format!("0,{time},A,1\n0,{time},B,{}\n", u8::from(time >= "2")));
    assert_eq!(outcome.file("counts.csv"), format!("replicate,time,species,count\n{}", counts.concat()));
    let individuals = outcome.file("individuals.csv");
    assert!(individuals.starts_with("replicate,time,species,id,row,col,born,size,hue\n0,0,A,0,1,0,0,1.5,\n"));
    assert!(individuals.ends_with("0,2.5,B,0,0,2,2.1,,2\n"), "{individuals}");
    let manifest = outcome.manifest();
    assert_eq!((manifest["seed"].as_u64(), manifest["status"].as_str()), (Some(3), Some("finished")));
}

#[test]
fn counts_by_cell_give_the_row_and_then_the_column() {
    let file = "run.until = 0\nrecord.by = ['species', 'cell']\nlattice = { rows = 2, cols = 2 }\n\
                species = [{ name = 'X', initial = '10 * row + col' }]";
    let expected = "replicate,time,row,col,species,count\n0,0,0,0,X,0\n0,0,0,1,X,1\n0,0,1,0,X,10\n0,0,1,1,X,11\n";
    assert_eq!(run(file, &[]).counts(), expected);
}

#[test]
fn a_seed_gives_the_same_bytes_at_any_number_of_threads() {
    // One large lattice is shared among the threads, and many small ones run side by side.
    for sets in [["lattice.rows=300", "run.replicates=1"], ["lattice.rows=17", "run.replicates=5"]] {
        let files = |seed: &str, threads: &str| {
            let mut arguments = vec!["--seed", seed, "--threads", threads];
            let shorter = ["run.until=2", "species.1.initial=1", "species.0.initial=5"];
            arguments.extend(sets.into_iter().chain(shorter).flat_map(|set| ["--set", set]));
            let outcome = run(example("predator_prey"), &arguments).succeeded();
            ["counts.csv", "individuals.csv", "run.json"].map(|name| outcome.file(name))
        };
        let alone = files("7", "1");
        assert!(alone == files("7", "2") && alone == files("7", "5"));
        assert!(alone[1] != files("8", "2")[1]);
    }
}

#[test]
fn every_example_runs_without_a_warning() {
    for path in support::scenarios_in("examples/reactions") {
        let outcome = run(std::fs::read(&path).unwrap(), &["--seed", "1", "--set", "run.until=2"]).succeeded();
        // The short run ends before some events, and says so.
        let mut headings = outcome.stderr.lines().filter(|line| line.starts_with(char::is_alphabetic));
        assert!(headings.all(|line| line.contains("this event never fires")), "{}", outcome.stderr);
        assert_eq!(outcome.then(&["check", "scenario.toml"]).succeeded().stderr, "", "{}", path.display());
    }
}

#[test]
fn dispersal_rises_at_the_invasion_front() {
    let end = crate::finished(&example("evolving_dispersal"));
    let mut toads: Vec<_> = end.individuals("Toad").unwrap().collect();
    toads.sort_by_key(|toad| toad.col);
    let dispersal = |some: &[natal::reactions::Tracked]| {
        crate::mean(&some.iter().map(|toad| toad.attributes[0]).collect::<Vec<_>>())
    };
    assert!(dispersal(&toads[toads.len() - 500..]) > 1.5 * dispersal(&toads[..500]));
}

#[test]
fn a_full_pool_names_its_key_and_keeps_the_results_so_far() {
    for lattice in ["", "lattice = { rows = 10, cols = 10 }"] {
        let outcome = run(
            format!(
                "run.until = 50\n{lattice}\nspecies = [{{ name = 'X', initial = 5, tracked = true, max_individuals = 5000 }}]\n\
                 reaction = [{{ equation = 'X -> 2 X', rate = 0.5 }}]"
            ),
            &["--seed", "1"],
        );
        assert_eq!((outcome.status, outcome.manifest()["status"].as_str()), (1, Some("failed")));
        for part in ["species.0.max_individuals: at time", "pool of `X` is full", "scenario.toml", "records so far"] {
            assert!(outcome.stderr.contains(part), "{}", outcome.stderr);
        }
        assert!(outcome.file("counts.csv").contains("\n0,3,X,"));
    }
}

#[test]
fn a_run_that_cannot_go_on_says_why() {
    let cases = [
        (
            "reaction = [{ equation = '-> X', propensity = '12.5 - X' }]",
            "with X = 13, the propensity of `-> X` is negative",
        ),
        ("reaction = [{ equation = 'X ->', propensity = '1 / (X - 5) ^ 2' }]", "is infinite"),
        ("reaction = [{ equation = 'X ->', propensity = 'sqrt(X - 4.5)' }]", "negative or undefined"),
        ("reaction = [{ equation = 'X ->', propensity = 3 }]", "multiply it by `(X >= 1)`"),
        ("reaction = [{ equation = '2 X -> 1000 X', rate = 1 }]", "run.max_population: at time"),
        ("lattice = { rows = 99, cols = 99 }\nreaction = [{ equation = 'X -> 1000 X', rate = 1 }]", "exploded"),
        ("reaction = [{ equation = 'X -> Y', rate = 1e30 }, { equation = 'Y -> X', rate = 1e30 }]", "lower its rate"),
        ("event = [{ when = 't > 1', set = { X = 'X - 11' } }]", "event.0.set.X: at time 1.0"),
        ("event = [{ when = 'X / Y - X / Y > 0', set = { X = 1 } }]", "undefined with X = 10, Y = 0"),
        ("event = [{ when = 'X == 10', set = { X = 9 } }, { when = 'X == 9', set = { X = 10 } }]", "without end"),
    ];
    for (keys, advice) in cases {
        let file = format!("run.until = 1000\nspecies = [{{ name = 'X', initial = 10 }}, {{ name = 'Y' }}]\n{keys}");
        let outcome = run(file, &["--seed", "1"]);
        assert!(outcome.status == 1 && outcome.stderr.contains(advice), "{keys}\n{}", outcome.stderr);
    }
}

#[test]
fn keys_that_can_have_no_effect_draw_a_warning() {
    let heir = "tracked = true, max_individuals = 1, attribute = [{ name = 'a', initial = 0, inherit = 1 }]";
    let cases = [
        ("diffusion = 1", "", "species.0.diffusion: nothing moves"),
        (
            "diffusion = 1, drift = [0, 1]",
            "lattice = { rows = 1, cols = 9 }",
            "species.0.drift.1: nothing moves along y",
        ),
        (
            "initial = 1",
            "reaction = [{ equation = '-> X', rate = 1, where = 'x > 1' }]",
            "where: this holds in no cell",
        ),
        ("initial = 1", "event = [{ when = 't > 1e3', set = { X = 0 } }]", "event.0.when: this event never fires"),
        (heir, "", "species.0.attribute.0.inherit: nobody has a parent"),
        (heir, "record = { individuals = true, unwrap = true }", "record.unwrap: there is nothing to unwrap"),
    ];
    for (keys, rest, warning) in cases {
        let said = run(format!("run.until = 1\nspecies = [{{ name = 'X', {keys} }}]\n{rest}"), &[]).succeeded().stderr;
        assert!(said.contains(warning), "{said}");
    }
}
