//! Bad files are refused with their place and a fix, before anything is written.

use natal::ErrorKind;

use crate::*;

const VALID: &str = r#"
[run]
until = 1

[parameters]
k = 1
pulse = 0

[lattice]
rows = 4
cols = 5

[[species]]
name = "Prey"
initial = 3
diffusion = 1

[[species]]
name = "Fox"
initial = 1
tracked = true
max_individuals = 30
attribute = [{ name = "size", initial = 1 }]

[[place]]
species = "Prey"
count = 1
row = 0
col = 0

[[reaction]]
equation = "Prey ->"
rate = "k"

[[event]]
when = "t >= 0.5"
set = { pulse = 1 }
"#;

/// A change to the valid file, and how the message goes on after the key.
const CASES: &[(&str, &str)] = &[
    ("run.until=-1", "must be 0 or more"),
    ("run.until=1e50", "raise record.every"),
    ("run.replicates=0", "must be 1 or more"),
    ("run.max_step=0", "must be more than 0"),
    ("run.max_step=1e-30", "raise this cap"),
    ("run.max_population=5", "starts with 81 particles"),
    ("record.every=0", "must be more than 0"),
    ("record.by=['cell']", "always by species"),
    ("record.unwrap=true", "add `individuals = true`"),
    ("parameters.x=1", "a cell's place"),
    ("lattice.rows=0", "must be 1 or more"),
    ("lattice.rows=60000000", "past the limit"),
    ("lattice.spacing=0", "must be more than 0"),
    ("lattice.spacing=1e-9", "widen the spacing"),
    ("lattice.boundary=periodc", "did you mean `periodic`?"),
    ("lattice.origin=[1]", "expected two values"),
    ("species.0.name=k", "already names"),
    ("species.0.difusion=1", "did you mean `diffusion`?"),
    ("species.0.initial=2 - col", "is -1.0 in row 0, col 3"),
    ("species.0.initial=Fox", "cannot be read here"),
    ("species.0.diffusion=-1", "0 or more"),
    ("species.0.diffusion=1 / x", "is inf in row 0, col 0"),
    ("species.0.diffusion=pulse", "an event sets `pulse`"),
    ("species.0.drift=[0, 3]", "a lattice.spacing of 0.666 or less would do"),
    ("species.0.drift=['x', 0]", "a lattice.spacing of 0.5 or less would do"),
    ("species.1.drift=[1, 0]", "give it a diffusion of 0.5 or more"),
    ("species.0.max_individuals=5", "add `tracked = true`"),
    ("species.1.max_individuals=19", "at least 20 are needed"),
    ("species.1.attribute.0.name=born", "is taken"),
    ("species.1.attribute.0.initial=size", "has no value yet"),
    ("species.1.attribute.0.initial=normal(0, 1)", "mean + sd * normal"),
    ("species.1.attribute.0.inherit=sise", "did you mean `size`?"),
    ("place.0.species=prey", "did you mean `Prey`?"),
    ("place.0.row=4", "from 0 to 3"),
    ("reaction.0.equation=Prey => Fox", "one arrow"),
    ("reaction.0.equation=Prey <-> Fox", "two reactions"),
    ("reaction.0.equation=Prey -> 0", "leave the side empty"),
    ("reaction.0.equation=Prey + -> Fox", "expected a species"),
    ("reaction.0.equation=Prey -> 0.5 Fox", "whole number"),
    ("reaction.0.equation=Prey -> Prey", "changes nothing"),
    ("reaction.0.equation=99999999999 Prey ->", "from 1 to 20"),
    ("reaction.0.rate=-k", "0 or more"),
    ("reaction.0.rate=k * t", "let an [[event]] set a parameter"),
    ("reaction.0.where=x / x", "undefined in row 0, col 0"),
    ("event.0.when=t % 2 < 1", "must stand alone"),
    ("event.0.when=t == 2", "must stand alone"),
    ("event.0.set.Prey=-1", "a count must be from 0"),
    ("event.0.set.Pray=1", "did you mean `Prey`?"),
];

#[test]
fn each_mistake_is_refused_at_its_key_with_a_fix() {
    assert_eq!(finished(VALID).time(), 1.0);
    for (change, advice) in CASES {
        let mut scenario = seeded(VALID);
        scenario.document_mut().assign(change).unwrap();
        let error = Simulation::new(&scenario).err().unwrap_or_else(|| panic!("{change} was accepted"));
        let (key, message) = (change.split_once('=').unwrap().0, error.to_string());
        assert!(
            error.kind() == ErrorKind::Input && message.starts_with(key) && message.contains(advice),
            "{change}: {message}"
        );
    }
}

#[test]
fn the_command_line_underlines_the_mistake_and_writes_nothing() {
    let outcome = support::run(VALID.replace("\"Prey ->\"", "\"Prey -> 2 Pray\""), &[]);
    assert!(outcome.status == 2 && !outcome.folder.path().join("out").exists());
    assert!(
        outcome.stderr.contains("scenario.toml:32:21") && outcome.stderr.contains(" ^^^^^^\n"),
        "{}",
        outcome.stderr
    );
}

/// Whatever number stands anywhere, a run is refused, fails in words, or ends with whole counts.
#[test]
fn extreme_numbers_cause_no_panic_and_no_nan() {
    let keys = [
        "run.until",
        "run.max_step",
        "record.every",
        "parameters.k",
        "lattice.spacing",
        "species.0.initial",
        "species.0.diffusion",
        "species.1.initial",
        "species.1.attribute.0.initial",
        "place.0.count",
        "event.0.set.Fox",
    ];
    let file = VALID.replace("tracked = true", "tracked = true\ndiffusion = 'size'");
    for (key, value) in keys.into_iter().flat_map(|key| [0.0, 5e-324, 1e-100, -1e-9, 1e100].map(|value| (key, value))) {
        let outcome =
            Simulation::new(seeded(&file).set(key, value).unwrap()).and_then(|mut run| run.run().map(|()| run));
        match outcome {
            Ok(end) => {
                assert!(end.counts("Prey").unwrap().iter().all(|&n| n >= 0.0 && n.fract() == 0.0), "{key} = {value:e}")
            }
            Err(error) => assert!(error.to_string().contains("--> scenario"), "{key} = {value:e}: {error}"),
        }
    }
}
