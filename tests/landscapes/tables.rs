//! Tables as people save them.

use crate::{CAPPED, Study, assert_all_close, study};

const CLEAN: &str = "name,carrying_capacity\nSão Brás,1200.5\nCœur,30.25\n";

/// One more is released in each site by its name, so that a misread name shows too.
fn saved_as(table: impl AsRef<[u8]>) -> Study {
    let release = "release=[{ genotype = 'WT|WT', sex = 'male', count = 1, deme = ['São Brás', 'Cœur'] }]";
    study(&CAPPED).set(&["space.sites=sites.csv", release]).file("sites.csv", table)
}

#[test]
fn each_gives_the_result_of_the_clean_file() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let texts = [
        CLEAN,
        &CLEAN.replace(',', ";"),
        &CLEAN.replace(',', "\t"),
        &CLEAN.replace(',', ";").replace('.', ","),
        &CLEAN.replace(',', " , "),
        &CLEAN.replace('\n', "\r\n"),
        &CLEAN.replace('\n', "\r"),
        &CLEAN.replace('\n', ",,\n,,,\n\n"),
        &format!("\u{feff}{CLEAN}"),
        &format!("Survey of villages, 2024\n\n{CLEAN}"),
        &format!("sep=;\n{}", CLEAN.replace(',', ";")),
        "NAME,Carrying Capacity\nSão Brás,\"1,200.5\"\nCœur,30.25",
        "name,carrying_capacity\nSão Brás,\"1200,5\"\nCœur,\"30,25\"\n",
        "Name;carrying-capacity\nSão Brás;1.200,5\nCœur;3,025E+01\n",
        "\"\",\"carrying_capacity\",\"name\"\n\"1\",1200.5,\"São Brás\"\n\"2\",30.25,\"Cœur\"\n",
    ];
    let encoded = [
        utf16(&format!("\u{feff}{}", CLEAN.replace(',', "\t")), u16::to_le_bytes),
        utf16(&format!("\u{feff}{CLEAN}"), u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        b"name,carrying_capacity\nS\xe3o Br\xe1s,1200.5\nC\x9cur,30.25\n".to_vec(),
    ];
    for table in texts.map(Vec::from).into_iter().chain(encoded) {
        assert_all_close(&saved_as(table).after_a_tick(), &[1200.5, 30.25], 1e-12);
    }
}

#[test]
fn a_mark_that_could_be_either_is_read_by_its_neighbours_or_refused() {
    let with =
        |first: &str, second: &str| saved_as(format!("name;carrying_capacity\nSão Brás;{first}\nCœur;{second}\n"));
    assert_all_close(&with("1,200", "0,5").after_a_tick(), &[1.2, 0.5], 1e-12);
    assert_all_close(&with("1,200", "0.5").after_a_tick(), &[1200.0, 0.5], 1e-12);
    with("1,200", "5").is_refused(&["sites.csv, line 2", "may be 1200 or 1.2"]);
    with("1.200", "5").is_refused(&["sites.csv, line 2", "may be 1.2 or 1200"]);
}

#[test]
fn what_cannot_be_read_is_refused_with_its_cause() {
    saved_as(format!("{CLEAN}Total,1230.75\n")).is_refused(&["line 4", "row of totals"]);
    saved_as("").is_refused(&["sites.csv", "empty"]);
    saved_as("name,carrying_capacity\n").is_refused(&["no rows"]);
    saved_as(b"PK\x03\x04\x14\x00").is_refused(&["workbook", "CSV"]);
    saved_as(CLEAN.replace("30.25", "30,25")).is_refused(&["line 3", "under no header"]);
    saved_as(CLEAN.replace("São", "\"São")).is_refused(&["line 2", "never closed"]);
    saved_as(CLEAN.replace("name,", "name,Name,")).is_refused(&["both"]);
    saved_as(CLEAN.replace("30.25", "1e999")).is_refused(&["line 3", "limit"]);
}

#[test]
fn a_name_is_found_however_its_accents_are_stored_and_in_any_case_that_leaves_no_doubt() {
    for table in [CLEAN.replace('ã', "a\u{303}"), CLEAN.to_uppercase()] {
        assert_all_close(&saved_as(table).after_a_tick(), &[1200.5, 30.25], 1e-12);
    }
    assert_eq!(saved_as(format!("{CLEAN}CŒUR,1\n")).after_a_tick().len(), 3);
    saved_as(format!("{}cœur,1\n", CLEAN.to_uppercase())).is_refused(&["unknown site `Cœur`"]);
    saved_as(format!("{CLEAN}Sa\u{303}o Brás,1\n")).is_refused(&["also the name on line 2"]);
}
