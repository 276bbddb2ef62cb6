//! Input past a limit, or too large for memory, is refused within a second of processor time and 300 MB of address space.
#![cfg(target_os = "linux")]

use std::fs;
use std::process::Command;

use tempfile::TempDir;

use crate::PLAIN;
use crate::support::{NATAL, Outcome, execute_in};

const REACTIONS: &str = "run.until = 1\n[[species]]\nname = 'A'\ninitial = 1\n";
const GRID: &str = "[space]\ngrid = 'square'\nrows = 2\ncols = 2\n[migration]\nrate = 0.1\n";
const RASTER: &str = "[space]\ngrid = 'square'\n[competition]\nlaw = 'fixed'\ncarrying_capacity.raster = 'data'\n";

/// Runs a scenario under both caps, after `prepare` has had the folder.
fn capped(scenario: &str, prepare: impl FnOnce(&TempDir)) -> Outcome {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("scenario.toml"), scenario).unwrap();
    prepare(&folder);
    let script = "ulimit -t 1 && ulimit -v 300000 && exec \"$0\" run scenario.toml --out out --threads 1";
    execute_in(Command::new("sh").args(["-c", script, NATAL]), folder)
}

#[track_caller]
fn assert_refused_with(scenario: &str, data: &str, words: &str) {
    let outcome = capped(scenario, |folder| fs::write(folder.path().join("data"), data).unwrap());
    let outcome = outcome.refused(words).refused("scenario.toml");
    assert!(!outcome.out().exists() && outcome.stderr.len() < 4000);
}

#[track_caller]
fn assert_refused(scenario: &str, words: &str) {
    assert_refused_with(scenario, "", words);
}

fn repeated(times: usize, each: impl Fn(usize) -> String) -> String {
    (0..times).map(each).collect()
}

/// `PLAIN` with more chromosomes, each of one locus.
fn with_loci(loci: usize, alleles: usize) -> String {
    let chromosome = |locus| {
        let alleles = repeated(alleles, |allele| format!("'L{locus}A{allele}',"));
        format!("[[chromosome]]\nname = 'c{locus}'\nloci = [{{ name = 'l{locus}', alleles = [{alleles}] }}]\n")
    };
    PLAIN.to_owned() + &repeated(loci, chromosome)
}

#[test]
fn the_caps_leave_room_for_a_small_run() {
    capped(PLAIN, |_| {}).succeeded();
    capped(REACTIONS, |_| {}).succeeded();
}

#[test]
fn spaces_and_kernels() {
    assert_refused(&format!("{PLAIN}[space]\ndemes = 100_000_001"), "100000000");
    assert_refused(&format!("{PLAIN}[space]\ngrid = 'hex'\nrows = 1e8\ncols = 1e8"), "limit of 100000000 demes");
    assert_refused(&format!("{PLAIN}{GRID}kernel = {{ size = 503, sigma = 1 }}"), "limit of 501");
    let bank = "{ size = 501, sigma = 1 },".repeat(40);
    let kernels = format!("{PLAIN}{GRID}kernel_bank = [{bank}]\ndeme_kernel_ids = [0, 0, 0, 0]");
    assert_refused(&kernels, "limit of 10000000");
    let header = "ncols 99999\nnrows 99999\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 2 3\n";
    assert_refused_with(&format!("{PLAIN}{RASTER}"), header, "limit of 100000000 demes");
}

#[test]
fn links() {
    let sites = repeated(7_100, |site| format!("s{site},{},{}\n", site % 100, site / 100));
    let keys = "[space]\nsites = 'data'\nunit = 'm'\n[migration]\nrate = 0.1\n\
                dispersal = { kind = 'exponential', scale = 1, cutoff = 9, unit = 'km' }";
    assert_refused_with(&format!("{PLAIN}{keys}"), &format!("name,x,y\n{sites}"), "limit of 50000000 links");
}

#[test]
fn genotypes_and_ages() {
    assert_refused(&with_loci(150, 9), "past the limit of 20000");
    assert_refused(&with_loci(1, 5_000), "past the limit of 20000");
    assert_refused(&with_loci(200, 1), "limit of 200 loci");
    assert_refused(&PLAIN.replace("\"discrete\"", "'overlapping'\nages = 2001\nadult_age = 1"), "2000");
}

#[test]
fn crosses() {
    let rule = |kind: &str, more: &str| {
        repeated(7, |locus| {
            format!("[[inheritance]]\nkind = '{kind}'\nfrom = 'L{locus}A0'\nto = 'L{locus}A1'\nrate = 0.1\n{more}\n")
        })
    };
    assert_refused(&(with_loci(7, 2) + &rule("embryo_conversion", "").repeat(10)), "past the limit of");
}

#[test]
fn counts_and_numbers() {
    let founders = |count| format!("{PLAIN}[[initial]]\ngenotype = 'WT|WT'\ncount = {count}");
    assert_refused(&founders("1e101"), "1e100");
    assert_refused(&founders("1e16").replace("deterministic", "stochastic"), "1e15");
    let groups = repeated(1_001, |group| format!("[[group]]\nname = 'g{group}'\n"));
    assert_refused(&format!("{PLAIN}{groups}"), "limit of 1000");
}

#[test]
fn nesting() {
    let when = |text: String| format!("{PLAIN}[[hook]]\nevent = 'late'\nop = 'clear_sperm'\nwhen = '{text}'");
    for opening in ["(", "-", "not ", "abs(", "2^"] {
        assert_refused(&when(opening.repeat(500) + "1"), "limit of 64 levels");
    }
    assert_refused(&when("1+".repeat(100_000) + "1"), "limit of 2000 terms");
    for opening in ["[", "{a=", "{a.b.c.d.e.f="] {
        assert_refused(&format!("{PLAIN}x = {}", opening.repeat(100_000)), "limit of 64 levels");
    }
}

#[test]
fn files() {
    let lengthen = |name: &'static str, bytes: u64| {
        move |folder: &TempDir| fs::File::create(folder.path().join(name)).unwrap().set_len(bytes + 1).unwrap()
    };
    capped("", lengthen("scenario.toml", 16 << 20)).refused("limit of 16 MB");
    capped(&format!("{PLAIN}{RASTER}"), lengthen("data", 1 << 30)).refused("limit of 1024 MB");
}

#[test]
fn reactions() {
    assert_refused(&format!("{REACTIONS}[lattice]\nrows = 9000\ncols = 9000"), "limit of 67108864");
    assert_refused(&format!("{REACTIONS}tracked = true\nmax_individuals = 3e9"), "2000000000");
    assert_refused(&format!("{REACTIONS}[[reaction]]\nequation = '21 A ->'\nrate = 1"), "20");
    assert_refused(&format!("{REACTIONS}[record]\nevery = 1e-11"), "1e10 records");
    assert_refused(&(REACTIONS.to_owned() + &repeated(5_000, |n| format!("[[species]]\nname = 'S{n}'\n"))), "5000");
}

#[test]
fn what_is_within_the_limits_and_cannot_fit() {
    let cases = [
        format!("{PLAIN}[space]\ndemes = 1e8"),
        format!("{PLAIN}[space]\ngrid = 'hex'\nrows = 1e4\ncols = 1e4\n[migration]\nrate = 0.1\nkernel = [[1, 0, 1]]"),
        format!("{PLAIN}[space]\ndemes = 1e8\n[competition]\nlaw = 'fixed'\ncarrying_capacity = 'deme + 1'"),
        with_loci(4, 2).replace("\"discrete\"", "'overlapping'\nages = 2000\nadult_age = 1"),
        PLAIN.replace("ticks = 1", "ticks = 1\nreplicates = 1e9"),
        format!("{REACTIONS}[lattice]\nrows = 8000\ncols = 8000"),
        format!("{REACTIONS}diffusion = 'row + 1'\n[lattice]\nrows = 8000\ncols = 8000"),
        format!("{REACTIONS}tracked = true\nmax_individuals = 1e9"),
    ];
    for case in cases {
        assert!(!capped(&case, |_| {}).refused("of memory").out().exists(), "{case}");
    }
}
