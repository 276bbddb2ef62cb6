//! Each mistake is refused with status 2 before anything is written, in words that the snapshots pin.

use std::fmt::Write;

use crate::PLAIN;
use crate::support::run;

fn refusal(scenario: impl AsRef<[u8]>, arguments: &[&str]) -> String {
    let outcome = run(scenario, arguments);
    assert_eq!(outcome.status, 2, "{}", outcome.stderr);
    assert!(!outcome.folder.path().join("out").exists());
    outcome.stderr
}

fn refusals(scenarios: impl IntoIterator<Item = String>) -> String {
    scenarios.into_iter().map(|scenario| refusal(scenario, &[]) + "\n").collect()
}

#[test]
fn wrong_values() {
    let edits = [
        ("ticks = 1", "tick = 1"),
        ("ticks = 1", "ticks = 1.5"),
        ("ticks = 1", "ticks = \"10\""),
        ("ticks = 1", "ticks = 1\nreplicates = 0"),
        ("\"deterministic\"", "\"determinstic\""),
        ("\"deterministic\"", "deterministic"),
        ("\"deterministic\"", "“deterministic”"),
        ("[run]", "format = 2\n[run]"),
        ("[[chromosome]]", "[chromosome]"),
        ("[life]", "[[life]]"),
        ("\"Dr\"]", "\"WT\"]"),
        ("\"Dr\"]", "\"D|r\"]"),
        ("\"Dr\"] }", "\"Dr\"] }, { name = \"second\", alleles = [\"B\"] }"),
        ("name = \"chr1\"", "name = \"chr1\"\nkind = \"X\""),
        ("\"discrete\"", "\"overlapping\"\nages = 3\nadult_age = 3"),
        ("\"discrete\"", "\"discrete\"\nmale_survival = [1, 1, 1]"),
        ("eggs_per_female = 2", ""),
        ("eggs_per_female = 2", "eggs_per_female = nan"),
        ("eggs_per_female = 2", "eggs_per_female = -2"),
        ("eggs_per_female = 2", "eggs_per_female = 2\nlaying = [0, 90]"),
    ];
    insta::assert_snapshot!(refusals(edits.map(|(old, new)| PLAIN.replace(old, new))));
}

#[test]
fn wrong_tables() {
    const GRID: &str = "[space]\ngrid = 'square'\nrows = 2\ncols = 2\n[migration]\nrate = 0.1\n";
    const HOOK: &str = "[[hook]]\nevent = 'early'\n";
    let tables = [
        "[competition]\nlaw = 'ricker'\ncarrying_capacity = 10".to_owned(),
        "[competition]\nlaw = 'ricker'\ncarrying_capacity = 10\ngrowth_rate = 0.5".to_owned(),
        "[[inheritance]]\nkind = 'homing'\ndrive = 'dr'\ntarget = 'WT'\nconversion = 0.9".to_owned(),
        "[[inheritance]]\nkind = 'homing'\ndrive = 'Dr'\ntarget = 'WT'\nconversion = { femal = 0.9 }".to_owned(),
        "[[inheritance]]\nkind = 'homing'\ndrive = 'Dr'\ntarget = 'WT'\nconversion = 0.9\nembryo_resistance = 0.1"
            .to_owned(),
        "[[fitness]]\naffects = 'viability'\ngenotype = 'Dr|*'\nvalue = 1.2".to_owned(),
        "[[initial]]\ngenotype = 'WT|Drr'\ncount = 5".to_owned(),
        "[[initial]]\ngenotype = 'WT'\ncount = 5".to_owned(),
        "[[initial]]\ngenotype = 'WT|WT; N|N'\ncount = 5".to_owned(),
        "[[initial]]\ngenotype = 'WT|WT'\ncount = 5\ndeme = [0, 1]".to_owned(),
        "[[initial]]\ngenotype = 'WT|WT'\ncount = 5\nmate = 'Dr|*'".to_owned(),
        "[[habitat]]\ndeme = 0\nlife.ages = 5".to_owned(),
        "[parameters]\ntick = 5".to_owned(),
        "[space]\ngrid = 'hex'\nrows = 1000000\ncols = 1000000".to_owned(),
        format!("{GRID}kernel = [[0, 1], [1, 0]]"),
        format!("{GRID}kernel = [[0, 1, 0], [1, 0], [0, 1, 0]]"),
        format!("{GRID}kernel = {{ size = 100001, sigma = 1 }}"),
        format!("{GRID}kernel_bank = [[[1]]]\ndeme_kernel_ids = [0, 0, 1, 0]"),
        format!("{GRID}adjacency = [[0, 1, 1, 0], [], [], []]"),
        format!("{HOOK}op = 'kill'\ncount = 5"),
        format!("{HOOK}op = 'add'\ncount = 5\ngenotype = '*'"),
        format!("{HOOK}op = 'kill'\nprobability = 0.5\nage = 2"),
        format!("{HOOK}op = 'stop_if_zero'\nwhen = 'tick > 3 and tik < 9'"),
        format!("{HOOK}op = 'set_param'\nparam = 'sex_ratio'\nvalue = '1 + 1 / 2'"),
        format!("{HOOK}op = 'set_param'\nparam = 'carrying_capacity'\nvalue = 5"),
    ];
    insta::assert_snapshot!(refusals(tables.map(|table| format!("{PLAIN}{table}\n"))));
}

#[test]
fn wrong_changes() {
    let mut messages = String::new();
    for change in [
        "run.tiks=5",
        "run.ticks=-1",
        "run.ticks",
        "runs.ticks=5",
        "chromosome.name=a",
        "chromosome.3.name=a",
        "run.ticks.x=1",
        "record.by=[sex",
    ] {
        writeln!(messages, "{}", refusal(PLAIN, &["--set", change])).unwrap();
    }
    insta::assert_snapshot!(messages);
}

#[test]
fn a_run_that_cannot_fit_says_so() {
    let alleles =
        format!("chromosome.0.loci.0.alleles={:?}", (0..20).map(|number| format!("A{number}")).collect::<Vec<_>>());
    let changes = ["space.demes=1e8", "life={ generations = 'overlapping', ages = 50, adult_age = 1 }", &alleles];
    let message = refusal(PLAIN, &changes.map(|change| ["--set", change]).concat());
    assert!(message.contains("TB of memory") && message.contains("fewer demes"), "{message}");
}

#[test]
fn files_as_people_save_and_type_them_give_the_clean_result() {
    let clean = format!(
        "{PLAIN}[competition]\nlaw = 'beverton_holt'\ncarrying_capacity = 1000\ngrowth_rate = 6\n[[initial]]\nsex = 'male'\ngenotype = 'WT|Dr'\ncount = 8"
    );
    let utf16 =
        |bytes: fn(u16) -> [u8; 2]| format!("\u{feff}{clean}").encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let typed = clean
        .replace("ticks = 1", "ticks = 1.0")
        .replace("beverton_holt", "Beverton-Holt")
        .replace("'male'", "'Male'")
        .replace("WT|Dr", " Dr :: WT ");
    let expected = run(&clean, &[]).counts();
    for variant in [
        format!("\u{feff}{clean}").into_bytes(),
        clean.replace('\n', "\r\n").into_bytes(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        typed.into_bytes(),
    ] {
        assert_eq!(run(variant, &[]).counts(), expected);
    }
    assert!(refusal([b"name = 'a'\n# \xe9\n", PLAIN.as_bytes()].concat(), &[]).contains("line 2 is not UTF-8"));
}

#[test]
fn habits_from_elsewhere_are_refused_with_what_to_write() {
    for (change, fix) in [
        ("reproduction.eggs_per_female=0,5", "decimal point"),
        ("reproduction.eggs_per_female=2 * (0,5 + tick)", "decimal point"),
        ("reproduction.eggs_per_female=max(0,5, tick)", "one number or two"),
        ("initial=[{ genotype = 'Dr/WT', count = 1 }]", "`Dr|WT`"),
    ] {
        let message = refusal(PLAIN, &["--set", change]);
        assert!(message.contains(fix), "{message}");
    }
    run(PLAIN, &["--set", "reproduction.eggs_per_female=max(0,5,tick)"]).succeeded();
}
