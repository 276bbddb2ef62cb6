//! Links from a list of edges or from a matrix.

use crate::{MODES, Study, assert_all_close, study};

/// A, B and C have 1,000, 100 and 0, and all leave who can.
fn three() -> Study {
    let start =
        "initial=[{ genotype = 'WT|WT', count = 500, deme = 'A' }, { genotype = 'WT|WT', count = 50, deme = 'B' }]";
    study(&["space.sites=sites.csv", "migration.rate=1", start]).file("sites.csv", "name\nA\nB\nC\n")
}

fn edges(table: &str) -> Study {
    three().set(&["migration.edges=links.csv"]).file("links.csv", table)
}

fn matrix(table: &str) -> Study {
    three().set(&["migration.adjacency=links.csv"]).file("links.csv", table)
}

#[test]
fn every_form_of_the_same_links_moves_the_same_numbers() {
    let forms = [
        edges("from,to,share\nB,A,0.5\nA,B,0.1\nA,C,0.3\n"),
        edges("Weight;Source;Target\n50%;B;A\n0,1;A;B\n0,3;A;C\n"),
        matrix("0,0.1,0.3\n0.5,0,0\n0,0,0\n"),
        matrix(",A,B,C\nA,,0.1,0.3\nB,0.5,,\nC,,,\n"),
        matrix("from,C,A,B\nB,0,0.5,0\nC,0,0,0\nA,0.3,0,0.1\n"),
        matrix("\"\",\"V1\",\"V2\",\"V3\"\n\"1\",0,0.1,0.3\n\"2\",0.5,0,0\n\"3\",0,0,0\n"),
        matrix("6,1,3\n1,1,0\n0,0,0\n").set(&["migration.normalize=true"]),
    ];
    forms.iter().for_each(|form| assert_all_close(&form.after_a_tick(), &[650.0, 150.0, 300.0], 1e-12));
}

#[test]
fn without_sites_the_numbers_of_demes_give_the_order_of_a_matrix() {
    let start = "initial=[{ genotype = 'WT|WT', count = 500, deme = 0 }, { genotype = 'WT|WT', count = 50, deme = 1 }]";
    for table in [",2,0,1\n2,0,0,0\n0,0.3,0,0.1\n1,0,0.5,0\n", ",V3,V1,V2\nV3,0,0,0\nV1,0.3,0,0.1\nV2,0,0.5,0\n"] {
        let form = matrix(table).set(&["space={ demes = 3 }", start]);
        assert_all_close(&form.after_a_tick(), &[650.0, 150.0, 300.0], 1e-12);
    }
}

#[test]
fn edges_can_lead_both_ways_with_equal_weights() {
    let star = edges("from,to\nA,B\nA,C\n").set(&["migration.both_ways=true", "migration.normalize=true"]);
    assert_eq!(star.after_a_tick(), [100.0, 500.0, 500.0]);
}

#[test]
fn nobody_moves_along_links_that_are_all_zero() {
    for (mode, normalize) in MODES.into_iter().flat_map(|mode| [(mode, false), (mode, true)]) {
        let still = three().set(&[mode, "migration.rate=0", "migration.adjacency=[[0,1,0],[1,0,0],[0,0,0]]"]);
        for zeros in [matrix("0,0,0\n0,0,0\n0,0,0\n"), edges("from,to,share\nA,B,0\n")] {
            assert_eq!(zeros.set(&[mode, &format!("migration.normalize={normalize}")]).history(2), still.history(2));
        }
    }
}

#[test]
fn mistakes_are_placed() {
    edges("from,to,share\nA,D,0.5\n").is_refused(&["links.csv, line 2, column `to`", "unknown site `D`"]);
    edges("from,to,share\nA,B,0.5\nA,B,0.1\n").is_refused(&["line 3", "line 2 also links"]);
    edges("from,to,share\nA,B,0.7\nA,C,0.7\n").is_refused(&["site `A`", "`normalize = true`"]);
    edges("from,to,share\nA,B,-1\n").is_refused(&["line 2", "0 or more"]);
    edges("from,to,km\nA,B,3\n").is_refused(&["no column `share`"]);
    matrix("0,1,0\n1,0,0\n").is_refused(&["2 rows", "3 demes"]);
    matrix("0,1,0\n1,0\n0,0,0\n").is_refused(&["line 2", "2 shares"]);
    matrix("0,1,0\n1,O,0\n0,0,0\n").is_refused(&["line 2, column 2", "`O`"]);
}
