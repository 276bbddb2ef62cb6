//! How values are laid out in a checkpoint: CBOR for structures, and little-endian words for long runs of numbers.

use std::io::{self, Read, Write};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

const WORDS_AT_ONCE: usize = 512;

/// Writes a value as CBOR.
pub fn write<T: Serialize + ?Sized>(sink: &mut dyn Write, value: &T) -> io::Result<()> {
    ciborium::into_writer(value, sink).map_err(|error| match error {
        ciborium::ser::Error::Io(cause) => cause,
        ciborium::ser::Error::Value(why) => invalid(why),
    })
}

/// Reads what [`write()`] wrote, and no further.
pub fn read<T: DeserializeOwned>(source: &mut dyn Read) -> io::Result<T> {
    ciborium::from_reader(source).map_err(|error| match error {
        ciborium::de::Error::Io(cause) => cause,
        ciborium::de::Error::Semantic(_, why) => invalid(why),
        _ => invalid("its structure is broken"),
    })
}

pub(crate) fn write_words(sink: &mut dyn Write, words: impl IntoIterator<Item = u64>) -> io::Result<()> {
    let (mut buffer, mut filled) = ([[0; 8]; WORDS_AT_ONCE], 0);
    for word in words {
        (buffer[filled], filled) = (word.to_le_bytes(), filled + 1);
        if filled == WORDS_AT_ONCE {
            sink.write_all(buffer[..std::mem::take(&mut filled)].as_flattened())?;
        }
    }
    sink.write_all(buffer[..filled].as_flattened())
}

/// Hands `count` words to `take`, each with its position.
pub(crate) fn read_words(source: &mut dyn Read, count: usize, mut take: impl FnMut(usize, u64)) -> io::Result<()> {
    let mut buffer = [[0; 8]; WORDS_AT_ONCE];
    for first in (0..count).step_by(WORDS_AT_ONCE) {
        let words = &mut buffer[..WORDS_AT_ONCE.min(count - first)];
        source.read_exact(words.as_flattened_mut())?;
        words.iter().zip(first..).for_each(|(word, position)| take(position, u64::from_le_bytes(*word)));
    }
    Ok(())
}

pub(crate) fn write_numbers(sink: &mut dyn Write, numbers: &[f64]) -> io::Result<()> {
    write_words(sink, numbers.iter().map(|number| number.to_bits()))
}

/// Fills `numbers`, leaving alone the memory that is right already: a page of zeros is free until it is written.
pub(crate) fn read_numbers(source: &mut dyn Read, numbers: &mut [f64]) -> io::Result<()> {
    read_words(source, numbers.len(), |position, word| {
        if numbers[position].to_bits() != word {
            numbers[position] = f64::from_bits(word);
        }
    })
}

pub(crate) fn invalid(why: impl Into<String>) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, why.into())
}

pub(crate) fn ensure(holds: bool, why: &str) -> io::Result<()> {
    if holds { Ok(()) } else { Err(invalid(why)) }
}

/// For `#[serde(with)]`: numbers as one string of bytes, which is many times faster than a list.
pub(crate) mod packed {
    use super::{Deserialize, Deserializer, Serializer};

    pub fn serialize<S: Serializer>(numbers: &[f64], serializer: S) -> Result<S::Ok, S::Error> {
        let words: Vec<[u8; 8]> = numbers.iter().map(|number| number.to_le_bytes()).collect();
        serializer.serialize_bytes(words.as_flattened())
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<f64>, D::Error> {
        let bytes = serde_bytes::ByteBuf::deserialize(deserializer)?;
        Ok(bytes.as_chunks().0.iter().copied().map(f64::from_le_bytes).collect())
    }
}
