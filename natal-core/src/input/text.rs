use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::Error;

/// Reads a text file of at most `most_bytes`, in UTF-8 or UTF-16, with or without a byte-order mark.
pub fn read_text(path: &Path, most_bytes: u64) -> Result<String, Error> {
    let text = decode_text(read_bytes(path, most_bytes)?)
        .map_err(|why| Error::input(format!("cannot read {}: {why}", path.display())))?;
    Ok(text.strip_prefix('\u{feff}').map(str::to_owned).unwrap_or(text))
}

pub(super) fn read_bytes(path: &Path, most_bytes: u64) -> Result<Vec<u8>, Error> {
    let refuse = |why: &dyn std::fmt::Display| Error::input(format!("cannot read {}: {why}", path.display()));
    let too_large = || refuse(&format_args!("it is larger than the limit of {} MB", most_bytes >> 20));
    let file = File::open(path).map_err(|cause| refuse(&cause))?;
    if file.metadata().is_ok_and(|about| about.len() > most_bytes) {
        return Err(too_large());
    }
    let mut bytes = Vec::new();
    file.take(most_bytes + 1).read_to_end(&mut bytes).map_err(|cause| refuse(&cause))?;
    if bytes.len() as u64 > most_bytes {
        return Err(too_large());
    }
    Ok(bytes)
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
