use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::{Checked, DataFile, Problem};
use crate::{Error, limits, memory};

/// How to make a data file need less memory.
pub(super) const SMALLER: &str = "crop it, or make it coarser";

/// The characters of Windows-1252 from 0x80 to 0x9f. All its others have their Unicode numbers.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// Reads a text file of at most `most_bytes`, in UTF-8 or UTF-16, with or without a byte-order mark.
pub(crate) fn read_text(path: &Path, most_bytes: u64) -> Result<String, Error> {
    let text = decode_text(read_bytes(path, most_bytes)?)
        .map_err(|why| Error::input(format!("cannot read {}: {why}", path.display())))?;
    Ok(text.strip_prefix('\u{feff}').map(str::to_owned).unwrap_or(text))
}

pub(super) fn read_bytes(path: &Path, most_bytes: u64) -> Result<Vec<u8>, Error> {
    let refuse = |why: &dyn std::fmt::Display| Error::input(format!("cannot read {}: {why}", path.display()));
    let file = File::open(path).map_err(|cause| refuse(&cause))?;
    // A pipe or a device does not say how long it is, and may never end.
    let length = file.metadata().ok().filter(|about| about.is_file()).map(|about| about.len());
    let most_bytes = if length.is_some() { most_bytes } else { most_bytes.min(limits::FILE_BYTES) };
    let kind = if length.is_some() { "" } else { " for a pipe or a device" };
    let too_large = || refuse(&format_args!("it is larger than the limit of {} MB{kind}", most_bytes >> 20));
    let length = length.unwrap_or(0);
    if length > most_bytes {
        return Err(too_large());
    }
    memory::afford("it", length as f64, SMALLER).map_err(|why| refuse(&why))?;
    let mut bytes = Vec::with_capacity(length as usize);
    file.take(most_bytes + 1).read_to_end(&mut bytes).map_err(|cause| refuse(&cause))?;
    if bytes.len() as u64 > most_bytes {
        return Err(too_large());
    }
    Ok(bytes)
}

/// The text of a data file, with Unix line endings. What is neither UTF-8 nor UTF-16 is taken for Windows-1252.
pub(super) fn decode_table(file: &DataFile) -> Checked<String> {
    let refuse = |why: &str| Problem::new(format!("cannot read {}: {why}", file.path.display()));
    let bytes = &file.bytes[..];
    if [&b"PK\x03\x04"[..], b"\xd0\xcf\x11\xe0", b"\x1f\x8b"].iter().any(|start| bytes.starts_with(start)) {
        return Err(refuse("it is a workbook or an archive; save the table as CSV"));
    }
    // The text is copied as its line endings are mended, and each cell and row has a place in an index that grows by doubling.
    let cost = |byte: &u8| match byte {
        b'\n' | b'\r' => 4 + 64,
        b',' | b';' | b'\t' | b'|' | b' ' => 4 + 24,
        _ => 4_u64,
    };
    memory::afford("it", bytes.iter().map(cost).sum::<u64>() as f64, SMALLER).map_err(|why| refuse(&why.message))?;
    let is_marked = [&b"\xef\xbb\xbf"[..], b"\xff\xfe", b"\xfe\xff"].iter().any(|mark| bytes.starts_with(mark));
    let legacy = |&byte: &u8| match byte {
        0x80..0xa0 => WINDOWS_1252.chars().nth(usize::from(byte - 0x80)).unwrap_or(char::REPLACEMENT_CHARACTER),
        _ => char::from(byte),
    };
    let text = match decode_text(bytes.to_vec()) {
        Ok(text) => text,
        Err(why) if is_marked => return Err(refuse(&why)),
        Err(_) => bytes.iter().map(legacy).collect(),
    };
    if text.contains('\0') {
        return Err(refuse("it is not text in UTF-8, UTF-16 or Windows-1252; save the table as CSV in UTF-8"));
    }
    // DOS ends a file with Ctrl-Z.
    Ok(text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}').replace("\r\n", "\n").replace('\r', "\n"))
}

fn decode_text(bytes: Vec<u8>) -> Result<String, String> {
    // Without a mark, UTF-16 shows in the zero byte beside its first ASCII character.
    let unit: fn([u8; 2]) -> u16 = match bytes[..] {
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => u16::from_be_bytes,
        _ => {
            return String::from_utf8(bytes).map_err(|error| {
                let valid = &error.as_bytes()[..error.utf8_error().valid_up_to()];
                let line = valid.iter().filter(|&&byte| byte == b'\n').count() + 1;
                format!("line {line} is not UTF-8; save the file as UTF-8")
            });
        }
    };
    let (pairs, rest) = bytes.as_chunks::<2>();
    let text = char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<String, _>>();
    text.ok().filter(|_| rest.is_empty()).ok_or_else(|| "it is damaged UTF-16; save the file as UTF-8".to_owned())
}
