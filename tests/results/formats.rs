//! Parquet has what CSV has.

use std::fs::File;

use parquet::file::reader::SerializedFileReader;
use parquet::record::Field;

use crate::support::{number, run, table};
use crate::{DRIVE, TOADS};

#[test]
fn each_large_table_has_the_same_rows_in_parquet() {
    for (scenario, names) in [(DRIVE, &["counts", "frequencies", "groups"][..]), (TOADS, &["counts", "individuals"])] {
        let (text, columns) = (run(scenario, &[]).succeeded(), run(scenario, &["--format", "parquet"]).succeeded());
        assert_eq!(text.file("summary.csv"), columns.file("summary.csv"));
        for name in names {
            assert!(!columns.out().join(format!("{name}.csv")).exists());
            let file = File::open(columns.out().join(format!("{name}.parquet"))).unwrap();
            let found: Vec<_> = SerializedFileReader::new(file).unwrap().into_iter().map(Result::unwrap).collect();
            let expected = table(&text.out(), &format!("{name}.csv"));
            assert_eq!((found.len(), found[0].len()), (expected.len(), expected[0].len()));
            for (found, row) in found.iter().zip(&expected) {
                found.get_column_iter().for_each(|(column, field)| match *field {
                    Field::Str(ref words) => assert_eq!(words, row[column].trim_start_matches('\'')),
                    Field::Long(whole) => assert_eq!(Some(whole as f64), number(row, column)),
                    Field::Double(value) => assert_eq!(Some(value), number(row, column)),
                    _ => assert_eq!((field, &*row[column]), (&Field::Null, "")),
                });
            }
        }
    }
}
