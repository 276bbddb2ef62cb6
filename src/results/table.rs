//! CSV files that are written as results come. Labels are quoted once, ahead of the rows that repeat them.

use std::fs::File;
use std::io::Write;
use std::path::PathBuf;

use crate::Error;

const BUFFER_BYTES: usize = 1 << 18;

/// A CSV file. Only whole rows reach the disk.
#[derive(Debug)]
pub struct Table {
    path: PathBuf,
    file: File,
    buffer: Vec<u8>,
}

/// Text as CSV fields, each followed by a comma.
pub fn fields<'a>(texts: impl IntoIterator<Item = &'a str>) -> Vec<u8> {
    let mut writer =
        csv::WriterBuilder::new().buffer_capacity(128).terminator(csv::Terminator::Any(b'\n')).from_writer(Vec::new());
    // A last field that is never quoted stands for the rest of the row.
    let written = writer.write_record(texts.into_iter().chain(["0"])).ok().and_then(|()| writer.into_inner().ok());
    let mut bytes = written.expect("writing to memory cannot fail");
    bytes.truncate(bytes.len() - "0\n".len());
    bytes
}

/// Appends a whole number and a comma.
#[inline]
pub fn push_whole(bytes: &mut Vec<u8>, number: u64) {
    bytes.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
    bytes.push(b',');
}

/// Appends the shortest digits that read back as `number`, and a comma.
#[inline]
pub fn push_number(bytes: &mut Vec<u8>, number: f64) {
    if number.abs() < 1e16 && number as i64 as f64 == number {
        bytes.extend_from_slice(itoa::Buffer::new().format(number as i64).as_bytes());
    } else {
        bytes.extend_from_slice(zmij::Buffer::new().format(number).as_bytes());
    }
    bytes.push(b',');
}

impl Table {
    pub fn create(path: PathBuf, columns: &[&str]) -> Result<Self, Error> {
        let file = File::create(&path).map_err(|cause| Error::io("write", &path, cause))?;
        let mut table = Self { path, file, buffer: Vec::new() };
        table.row(|row| row.extend(fields(columns.iter().copied())))?;
        table.flush()?;
        Ok(table)
    }

    /// Adds a row, whose fields `fill` appends with a comma after each.
    #[inline]
    pub fn row(&mut self, fill: impl FnOnce(&mut Vec<u8>)) -> Result<(), Error> {
        fill(&mut self.buffer);
        self.buffer.pop();
        self.buffer.push(b'\n');
        if self.buffer.len() >= BUFFER_BYTES { self.flush() } else { Ok(()) }
    }

    pub fn flush(&mut self) -> Result<(), Error> {
        let written = self.file.write_all(&self.buffer);
        self.buffer.clear();
        written.map_err(|cause| Error::io("write", &self.path, cause))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_read_back_to_the_same_value() {
        for number in [0.0, 7.0, -3.0, 0.1 + 0.2, 1e-320, 1e16, 123_456_789.125, 1e100] {
            let mut bytes = Vec::new();
            push_number(&mut bytes, number);
            assert_eq!(String::from_utf8(bytes).unwrap().trim_end_matches(',').parse(), Ok(number));
        }
    }

    #[test]
    fn labels_are_quoted_only_where_they_must_be() {
        assert_eq!(fields(["A|a; B|b", "so, \"then\""]), b"A|a; B|b,\"so, \"\"then\"\"\",");
        assert_eq!(fields([]), b"");
    }
}
