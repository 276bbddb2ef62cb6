//! Whole scenarios whose results come from elsewhere; `cases/README.md` says from where.

use std::collections::BTreeMap;
use std::fs::read_to_string;

use crate::moments;
use crate::support::{assert_close, by_label, run, scenarios_in};

#[test]
fn deterministic_cases_agree_to_eight_digits() {
    for path in scenarios_in("tests/engine/cases") {
        let found = by_label(&run(read_to_string(&path).unwrap(), &[]).counts());
        let expected = by_label(&read_to_string(path.with_extension("csv")).unwrap());
        assert!(expected.keys().all(|label| found.contains_key(label)), "{path:?} lacks rows");
        found.iter().for_each(|(label, &count)| assert_close(count, *expected.get(label).unwrap_or(&0.0), 1e-8));
    }
}

#[test]
fn stochastic_cases_have_the_peers_means_and_variances() {
    const REPLICATES: usize = 4000;
    for path in scenarios_in("tests/engine/cases/random") {
        let counts =
            run(read_to_string(&path).unwrap(), &["--seed", "1", "--set", &format!("run.replicates={REPLICATES}")])
                .counts();
        let mut samples = BTreeMap::<String, Vec<f64>>::new();
        for (label, count) in by_label(&counts) {
            samples.entry(label.split_once(',').unwrap().1.to_owned()).or_default().push(count);
        }
        for row in read_to_string(path.with_extension("csv")).unwrap().lines().skip(1) {
            let [peer_replicates, sd, mean, label] = row.rsplitn(4, ',').collect::<Vec<_>>()[..] else {
                panic!("{row}")
            };
            let [peer_replicates, sd, mean] = [peer_replicates, sd, mean].map(|number| number.parse::<f64>().unwrap());
            // A rare class is too far from normal for standard errors.
            for ((found, error), expected) in
                moments(&samples[label]).into_iter().zip([mean, sd * sd]).filter(|_| mean >= 0.5)
            {
                let limit = 4.5 * error * (1.0 + REPLICATES as f64 / peer_replicates).sqrt();
                assert!((found - expected).abs() <= limit, "{label}: {found} for {expected}");
            }
        }
    }
}
