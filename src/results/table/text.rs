//! CSV. The `csv` crate would look for quotes in every field of every row; here a label is looked at once.

use std::fs::File;
use std::io::{self, Write};

use super::{Cells, Column};

const BUFFER_BYTES: usize = 1 << 18;

/// Only whole rows reach the disk.
pub struct Writer {
    file: File,
    buffer: Vec<u8>,
}

impl Writer {
    pub fn new(file: File, columns: &[Column]) -> io::Result<Self> {
        let mut writer = Self { file, buffer: Vec::new() };
        writer.row(&[&columns.iter().fold(Cells::default(), |header, (name, _)| header.and(*name))], &[])?;
        writer.flush().map(|()| writer)
    }

    #[inline]
    pub fn row(&mut self, parts: &[&Cells], numbers: &[f64]) -> io::Result<()> {
        parts.iter().for_each(|part| self.buffer.extend_from_slice(&part.fields));
        // The statistics of one replicate are all the same number, whose digits need finding only once.
        let mut previous = (f64::NAN, 0..0);
        for &number in numbers {
            let start = self.buffer.len();
            if number == previous.0 {
                self.buffer.extend_from_within(previous.1.clone());
            } else {
                push_number(&mut self.buffer, number);
                previous = (number, start..self.buffer.len());
            }
        }
        self.buffer.pop();
        self.buffer.push(b'\n');
        if self.buffer.len() >= BUFFER_BYTES { self.flush() } else { Ok(()) }
    }

    pub fn flush(&mut self) -> io::Result<()> {
        let written = self.file.write_all(&self.buffer);
        self.buffer.clear();
        written
    }
}

/// Appends a whole number and a comma.
#[inline]
pub fn push_whole(bytes: &mut Vec<u8>, number: u64) {
    bytes.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
    bytes.push(b',');
}

/// Appends the shortest digits that read back as `number`, or none for NaN, and a comma.
#[inline]
pub fn push_number(bytes: &mut Vec<u8>, number: f64) {
    if number.abs() < 1e16 && number as i64 as f64 == number {
        bytes.extend_from_slice(itoa::Buffer::new().format(number as i64).as_bytes());
    } else if !number.is_nan() {
        bytes.extend_from_slice(zmij::Buffer::new().format(number).as_bytes());
    }
    bytes.push(b',');
}

/// Appends a text, quoted if it must be, and a comma.
pub fn push_text(bytes: &mut Vec<u8>, text: &[u8]) {
    let quote = text.iter().any(|byte| b",\"\r\n".contains(byte)).then_some(b'"');
    bytes.extend(quote.into_iter().chain(is_formula(text).then_some(b'\'')));
    for &byte in text {
        bytes.extend((byte == b'"').then_some(byte).into_iter().chain([byte]));
    }
    bytes.extend(quote.into_iter().chain([b',']));
}

/// Whether a spreadsheet would run it. `+` is a usual name for a wild type, so a sign alone is not enough.
fn is_formula(text: &[u8]) -> bool {
    match text.trim_ascii_start() {
        [b'=', ..] => true,
        [b'+' | b'-' | b'@', rest @ ..] => rest.iter().any(|byte| b"(!".contains(byte)),
        _ => false,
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
    fn labels_are_quoted_and_guarded_only_where_they_must_be() {
        let field = |text| String::from_utf8(Cells::of(text).fields).unwrap();
        assert_eq!(["A|a; B|b", "so, \"then\"", "+|Dr"].map(field), ["A|a; B|b,", "\"so, \"\"then\"\"\",", "+|Dr,"]);
        assert_eq!(["=1+1", "@SUM(1,2)"].map(field), ["'=1+1,", "\"'@SUM(1,2)\","]);
    }
}
