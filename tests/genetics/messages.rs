//! Mistakes in the keys of genetics: each is refused with its file, its key and a way to mend it.

use crate::check::check;
use crate::harness::genetics_text;
use crate::support::run;

const SPECIES: &str = r#"chromosome = [
    { name = "c", loci = [{ name = "l", alleles = ["WT", "Dr", "R"] }] },
    { name = "cell", kind = "cytoplasm", loci = [{ name = "infection", alleles = ["None", "Wol"] }] },
]
"#;

#[track_caller]
fn assert_refused(genetics: &str, key: &str, advice: &str) {
    let text = genetics_text(genetics);
    let (ran, checked) = (run(&text, &[]), check(&text, &[]));
    assert_eq!((ran.status, checked.status), (2, 2), "{genetics}\n{}", ran.stderr);
    assert_eq!(ran.stderr, checked.stderr);
    for part in ["scenario.toml:", key, advice] {
        assert!(ran.stderr.contains(part), "no `{part}` in: {}", ran.stderr);
    }
}

#[test]
fn in_rules() {
    let cases = [
        (r#"kind = "zygote_deth", rate = 1"#, "kind", "`zygote_death`"),
        (r#"kind = "zygote_death""#, "", "`rate`"),
        (r#"kind = "zygote_death", rate = 90"#, "rate", "write 0.9"),
        (r#"kind = "zygote_death", rate = { mother = 1 }"#, "rate", "`female`"),
        (r#"kind = "zygote_death", mothr = "Dr", rate = 1"#, "", "`mother`"),
        (r#"kind = "zygote_death", mother = "Dx", rate = 1"#, "mother", "did you mean `Dr`"),
        (r#"kind = "zygote_death", mother = "Dr && R", rate = 1"#, "mother", "`and`"),
        (r#"kind = "zygote_death", mother = "Dr|*", rate = 1"#, "mother", "2 part(s)"),
        (r#"kind = "zygote_death", father = "Dr > 2", rate = 1"#, "father", "no genotype"),
        (r#"kind = "zygote_death", father = [], rate = 1"#, "father", "no genotype"),
        (r#"kind = "zygote_death", zygote = "Dr - R", rate = 1"#, "zygote", "number of copies"),
        (r#"kind = "zygote_death", zygote = "Dr / R", rate = 1"#, "zygote", "number of copies"),
        (r#"kind = "zygote_death", zygote = "*; Wol|Wol", rate = 1"#, "zygote", "without `|`"),
        (r#"kind = "gamete_removal", gamete = "WT|Dr", rate = 1"#, "gamete", "one set of alleles"),
        (r#"kind = "gamete_removal", gamete = "Dr / R", rate = 1"#, "gamete", "true or false"),
        (r#"kind = "germline_conversion", from = "WT", to = "Wol", rate = 1"#, "to", "not an allele of its locus"),
        (r#"kind = "germline_conversion", from = "WT", to = "WT", rate = 1"#, "to", "another allele"),
        (r#"kind = "embryo_conversion", from = "WT", to = { Dr = 0.5, R = 0.4 }, rate = 1"#, "to", "sum to 1"),
        (r#"kind = "sex_conversion", to = "males", rate = 1"#, "to", "`male`"),
        (r#"kind = "homing", drive = "Dr", target = "WT", conversion = 1, embryo_resistance = 0.1"#, "", "`resistant`"),
    ];
    for (keys, key, advice) in cases {
        let place = format!("inheritance.0.{key}");
        assert_refused(&format!("{SPECIES}inheritance = [{{ {keys} }}]"), place.trim_end_matches('.'), advice);
    }
}

#[test]
fn in_fitness() {
    let cases = [
        (r#"affects = "viability", carrying = "Dr""#, "fitness.0", "`value`"),
        (
            r#"affects = "viability", carrying = "Dr", genotype = "*", value = 0"#,
            "fitness.0.carrying",
            "does not go with",
        ),
        (r#"affects = "viability", carrying = "Dr and", value = 0"#, "fitness.0.carrying", "ends"),
        (r#"affects = "adult_survival", carrying = "Dr", value = 1.5"#, "fitness.0.value", "cannot pass 1"),
        (
            r#"affects = "fecundity", carrying = "Dr", value = 0, chooser = "R""#,
            "fitness.0.chooser",
            "only attractiveness",
        ),
    ];
    for (keys, key, advice) in cases {
        assert_refused(&format!("{SPECIES}fitness = [{{ {keys} }}]"), key, advice);
    }
}

#[test]
fn in_chromosomes() {
    let loci = r#"loci = [{ name = "1", alleles = ["A", "a"] }, { name = "2", alleles = ["B", "b"] }]"#;
    let cases = [
        ("kind = \"autosome\"", "chromosome.0", "`recombination`"),
        ("recombination = { female = [0.1, 0.1] }", "chromosome.0.recombination", "need 1"),
        ("recombination = [{ male = 0.6 }]", "chromosome.0.recombination", "cannot pass 0.5"),
        ("kind = \"cytoplasm\"", "chromosome", "needs an autosome"),
        ("kind = \"Y\"", "chromosome.0.kind", "one pair"),
    ];
    for (keys, key, advice) in cases {
        assert_refused(&format!("chromosome = [{{ name = \"c\", {loci}, {keys} }}]"), key, advice);
    }
}

#[test]
fn rules_that_would_take_days_to_tabulate_are_refused() {
    let mut text = String::new();
    for n in 0..9 {
        text += &format!("[[chromosome]]\nname = 'c{n}'\nloci = [{{ name = 'l', alleles = ['A{n}', 'B{n}'] }}]\n");
        text += &format!("[[inheritance]]\nkind = 'embryo_conversion'\nfrom = 'A{n}'\nto = 'B{n}'\nrate = 0.5\n");
    }
    let ran = run(genetics_text(&text), &[]);
    assert!(ran.status == 2 && ran.stderr.contains("use fewer alleles or rules"), "{}", ran.stderr);
}
