//! `natal check`

use std::process::Command;

use crate::cross::assert_lines;
use crate::harness::example_text;
use crate::support::{NATAL, Outcome, execute, run, scenarios_in};

fn flags<'a>(changes: &[&'a str]) -> Vec<&'a str> {
    changes.iter().flat_map(|&change| ["--set", change]).collect()
}

pub fn check(scenario: impl AsRef<[u8]>, changes: &[&str]) -> Outcome {
    execute(Command::new(NATAL).args(["check", "scenario.toml"]).args(flags(changes)), scenario)
}

/// An example with K = 10,000, a growth rate of 6 and 40 eggs, changed.
fn changed(changes: &[&str]) -> Outcome {
    check(example_text("homing_replacement"), changes).succeeded()
}

#[track_caller]
fn assert_says(changes: &[&str], words: &str) {
    let output = changed(changes).stdout;
    assert!(output.contains(words), "{changes:?}: no `{words}` in:\n{output}");
}

#[track_caller]
fn assert_warns(changes: &[&str], key: &str, words: &str) {
    let Outcome { stdout, stderr, .. } = changed(changes);
    assert!(stderr.starts_with(&format!("warning: {key}: ")) && stderr.contains(words), "{changes:?}: {stderr}");
    assert!(stdout.ends_with("with 1 warning.\n"), "{stderr}");
}

#[test]
fn no_example_has_a_warning_and_nothing_is_written() {
    for path in scenarios_in("examples/drives") {
        let outcome = check(std::fs::read(&path).unwrap(), &[]).succeeded();
        assert_eq!(outcome.stderr, "", "{}", path.display());
        assert_lines(
            &outcome.stdout,
            &["adults 5,000 5,000 10,000", "It is stable.", "scenario.toml can be run, with no warnings."],
        );
        assert_eq!(std::fs::read_dir(outcome.folder.path()).unwrap().count(), 1);
    }
}

#[test]
fn it_lists_the_genotypes() {
    let output = check(example_text("x_shredder_y_linked"), &[]).succeeded().stdout;
    assert_lines(&output, &["3 genotypes", "X|X female, wild type", "X|Y male, wild type", "X|Shredder male"]);
}

#[test]
fn check_and_run_agree_on_every_file() {
    let text = example_text("y_linked_editor");
    let lines: Vec<&str> = text.lines().filter(|line| !line.is_empty() && !line.starts_with('#')).collect();
    let without = |gap: usize| ([&lines[..gap], &lines[gap + 1..]].concat().join("\n").into_bytes(), vec![]);
    let mut files: Vec<(Vec<u8>, Vec<&str>)> = (0..lines.len()).map(without).collect();
    files.extend([(Vec::new(), vec![]), (vec![0xff, 0xfe, 0], vec![])]);
    let changes: [&[&str]; 12] = [
        &["run.ticks=0"],
        &["run.replicates=0"],
        &["reproduction.eggs_per_female=0"],
        &["reproduction.eggs_per_female=1e-300"],
        &["competition.carrying_capacity=0"],
        &["competition.carrying_capacity=1e-300"],
        &["competition.carrying_capacity=1e100", "run.ticks=1"],
        &["initial.0.deme=1"],
        &["migration.rate=0.1"],
        &["nonsense"],
        // These two pass the model's checks: the founders' sum is too large, and so is the memory.
        &["run.sampling=stochastic", "initial.1.count=9e14", "initial.2.count=9e14", "initial.2.genotype=X|Y"],
        &["space.demes=100000000", "life={ generations = 'overlapping', ages = 2000, adult_age = 1 }"],
    ];
    files.extend(changes.map(|changes| (text.clone().into_bytes(), changes.to_vec())));
    let mut accepted = 0;
    for (file, changes) in &files {
        let (ran, checked) = (run(file, &flags(changes)), check(file, changes));
        assert_eq!(ran.status, checked.status, "{changes:?}\n{}\n{}", ran.stderr, checked.stderr);
        assert!(ran.status == 0 || (ran.status == 2 && ran.stderr == checked.stderr), "{}", ran.stderr);
        assert!(!checked.stdout.contains("NaN") && !checked.stdout.contains("inf"), "{}", checked.stdout);
        accepted += usize::from(ran.status == 0);
    }
    assert!((5..files.len() - 5).contains(&accepted));
}

#[test]
fn the_equilibrium_is_the_true_one_and_not_the_scale() {
    // If a share m mates, n = 6 m n / (1 + 5 m n) gives n = (6 m - 1) / (5 m). A late death v gives (6 v - 1) / 5.
    assert_lines(&changed(&["reproduction.female_mating=0.5"]).stdout, &["adults 4,000 4,000 8,000"]);
    assert_lines(
        &changed(&["fitness=[{ affects = 'viability', genotype = 'WT|WT', value = 0.5 }]"]).stdout,
        &["adults 2,000 2,000 4,000"],
    );
    assert_lines(
        &changed(&["inheritance.1={ kind = 'zygote_death', zygote = 'WT', rate = 0.5 }"]).stdout,
        &["adults 4,000 4,000 8,000"],
    );
    // Half of the virgins mate at each of two adult ages: 1/2 + 3/8 lay, of the 3/2 that the scale counts on; m = 7/12.
    let life = "life={ generations = 'overlapping', ages = 4, adult_age = 2, female_survival = [1, 1, 0.5] }";
    let output = changed(&[
        life,
        "reproduction.female_mating=0.5",
        "competition.weights=[1, 0]",
        "competition.carrying_capacity=7000",
    ])
    .stdout;
    assert_lines(&output, &["age 1 3,000 3,000 6,000", "adults 4,500 6,000 10,500", "It is stable."]);
}

#[test]
fn mutation_hooks_and_migration_are_left_out_of_the_equilibrium() {
    let changes = [
        "inheritance.1={ kind = 'mutation', from = 'WT', to = 'Dr', rate = 0.1 }",
        "fitness=[{ affects = 'zygote_viability', carrying = 'Dr', value = 0.1 }]",
        "hook=[{ event = 'late', op = 'kill', probability = 0.5 }]",
        "space.demes=2",
        "migration={ rate = 0.5, adjacency = [[0, 1], [0, 0]] }",
        "habitat=[{ deme = 1, competition.carrying_capacity = 300 }]",
        "run.sampling=stochastic",
    ];
    assert_lines(&changed(&changes).stdout, &["adults 5,000 5,000 10,000", "adults 150 150 300"]);
}

#[test]
fn it_says_where_the_equilibrium_is_unstable_or_missing() {
    // The slope at the fixed point is 1 - ln r for Ricker's law, and 2 - r for the logistic.
    assert_says(&["competition.law=ricker", "competition.growth_rate=7.2"], "It is stable");
    assert_says(
        &["competition.law=ricker", "competition.growth_rate=100"],
        "unstable: a disturbance grows by a factor of 3.605",
    );
    assert_says(&["competition.law=logistic", "competition.growth_rate=3"], "edge of stability");
    assert_lines(&changed(&["competition.law=logistic"]).stdout, &["adults 5,000 5,000 10,000"]);
    assert_says(&["competition.law=logistic"], "grows by a factor of 4.000");
    assert_says(&["competition={ law = 'none' }"], "grows without limit, by a factor of 20 a generation");
    assert_says(&["competition={ law = 'none' }", "reproduction.eggs_per_female=2"], "just replaces itself");
    assert_says(&["reproduction.female_mating=0.1"], "shrinks, by a factor of 0.6 a generation");
    assert_says(&["reproduction.sex_ratio=1"], "no young grow up to breed");
    // Breeding only at age 2, with 8 eggs, gives 4 daughters.
    let life = "life={ generations = 'overlapping', ages = 3, adult_age = 2 }";
    assert_says(
        &["competition={ law = 'none' }", life, "reproduction.eggs_per_female=8"],
        "by a factor of 4 a generation",
    );
}

#[test]
fn it_finds_an_equilibrium_that_delays_make_unstable() {
    // With no deaths but by age, the scale is the equilibrium: 5,000 of each sex at each of 46 adult ages.
    let life = "life={ generations = 'overlapping', ages = 60, adult_age = 14 }";
    let changes = [
        life,
        "competition.law=logistic",
        "competition.growth_rate=50",
        "competition.weights=[0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1]",
    ];
    assert_lines(&changed(&changes).stdout, &["age 1 5,000 5,000 10,000", "adults 230,000 230,000 460,000"]);
    assert_says(&changes, "It is unstable");
}

#[test]
fn it_warns_of_a_population_that_cannot_replace_itself() {
    assert_warns(&["reproduction.female_mating=0.16"], "reproduction", "cannot replace itself");
    assert_eq!(changed(&["reproduction.female_mating=0.17"]).stderr, "");
    assert_eq!(changed(&["space.demes=2", "habitat=[{ deme = 0, competition.carrying_capacity = 0 }]"]).stderr, "");
    assert_warns(&["initial=[]"], "initial", "nobody is ever there");
}

#[test]
fn it_warns_of_rules_that_can_never_act() {
    assert_warns(&["inheritance.0.conversion=0"], "inheritance.0", "nothing in any cross");
    assert_warns(
        &["inheritance.1={ kind = 'gamete_removal', parent = 'Dr|Dr', gamete = 'WT', rate = 1 }"],
        "inheritance.1",
        "nothing in any cross",
    );
    assert_warns(&["initial.1.count=0"], "inheritance.0", "no founder");
    // Released homozygotes home in no one if their young never grow up.
    assert_warns(
        &["initial.1.genotype=Dr|Dr", "fitness=[{ affects = 'viability', carrying = 'Dr', value = 0 }]"],
        "inheritance.0",
        "no founder",
    );
    let ways_in = [
        "hook=[{ event = 'first', op = 'add', age = 1, genotype = 'Dr|Dr', count = 1 }]",
        "hook=[{ event = 'late', op = 'convert', to = 'WT|Dr', probability = 0.1 }]",
        "inheritance.1={ kind = 'mutation', from = 'WT', to = 'Dr', rate = 1e-9 }",
        "initial.0.mate=Dr|Dr",
    ];
    ways_in.into_iter().for_each(|way_in| assert_eq!(changed(&["initial.1.count=0", way_in]).stderr, "", "{way_in}"));
}

#[test]
fn it_warns_of_hooks_that_can_never_fire() {
    let kill = "hook=[{ event = 'first', op = 'kill', probability = 0.1 }]";
    assert_warns(&[kill, "hook.0.when=tick == 20"], "hook.0.when", "false at every tick from 0 to 19");
    assert_warns(&[kill, "hook.0.when=tick % 7 == 7"], "hook.0.when", "never fire");
    assert_warns(&[kill, "hook.0.when=growth_rate > 6"], "hook.0.when", "never fire");
    assert_warns(&[kill, "hook.0.when=sqrt(3 - tick) > 5"], "hook.0.when", "tick 4 will fail");
    assert_warns(&[kill, "hook.0.age=0"], "hook.0.age", "always empty");
    assert_warns(
        &[kill, "hook.0.genotype=Dr|Dr", "inheritance=[]", "initial.1.count=0"],
        "hook.0.genotype",
        "never selects",
    );
    assert_warns(
        &["hook=[{ event = 'late', op = 'stop_if_below', threshold = 0 }]"],
        "hook.0.threshold",
        "stop_if_zero",
    );
    let add = "hook=[{ event = 'first', op = 'add', age = 0, genotype = 'Dr|Dr', count = 1 }]";
    assert_warns(&[add], "hook.0.age", "replaces age 0");
    assert_warns(&[add, "hook.0.age=1", "hook.0.event=late"], "hook.0.age", "last age");

    let raise = "hook.1={ event = 'late', op = 'set_param', param = 'growth_rate', value = 7 }";
    let habitat = "habitat=[{ deme = 1, competition.growth_rate = 7 }]";
    let can_fire: [&[&str]; 4] = [
        &[kill, "hook.0.when=tick == 19"],
        &[kill, "hook.0.when=growth_rate > 6", raise],
        &[kill, "hook.0.when=growth_rate > 6", "space.demes=2", habitat],
        &[kill, "hook.0.when=tick == 1e17", "run.ticks=1000000000000000000"],
    ];
    can_fire.into_iter().for_each(|changes| assert_eq!(changed(changes).stderr, "", "{changes:?}"));
}

#[test]
fn it_warns_of_keys_that_have_no_effect() {
    let rule = "inheritance.1={ kind = 'zygote_death', mother = 'Dr and WT', rate = 0.1, per_copy = true }";
    assert_warns(&[rule], "inheritance.1.per_copy", "no condition counts past 1");
    assert_warns(&["inheritance.0.functional_ratio=0.1"], "inheritance.0.functional_ratio", "no resistance arises");
    assert_warns(&["reproduction.sperm_displacement=0.1"], "reproduction.sperm_displacement", "no effect");
    let single = check(example_text("y_linked_editor"), &["chromosome.1.recombination=[]"]).succeeded();
    assert!(single.stderr.contains("no homologue"), "{}", single.stderr);
}

#[test]
fn the_size_that_it_expects_is_the_size_that_a_run_writes() {
    let changes =
        ["space.demes=30", "record={ every = 3, by = ['deme', 'sex', 'age', 'genotype'] }", "run.replicates=2"];
    let (output, counts) =
        (changed(&changes).stdout, run(example_text("homing_replacement"), &flags(&changes)).counts());
    let words: Vec<&str> =
        output.lines().find(|line| line.contains("counts.csv")).unwrap().split_whitespace().collect();
    assert_eq!(words[1].replace(',', "").parse(), Ok(counts.lines().count() - 1));
    assert_eq!([words[5], words[8]], ["kB", "kB,"]);
    let [least, most] = [words[4], words[7]].map(|size| 1000.0 * size.parse::<f64>().unwrap());
    assert!((least..most).contains(&(counts.len() as f64)) && most < 2.0 * least, "{} bytes; {output}", counts.len());
}
