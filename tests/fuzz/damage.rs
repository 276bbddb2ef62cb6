//! Small changes to good input, which reach further into a parser than noise does.

use natal::rand::RngExt;

use crate::{Rng, pick};

/// Each is small or past every limit, since those between make runs that are valid and long.
pub const NUMBERS: [&str; 18] = [
    "0",
    "1",
    "2",
    "3",
    "-1",
    "-0.0",
    "0.5",
    "0.999999999999999999",
    "1.0000001",
    "90",
    "1e-300",
    "5e-324",
    "1e30",
    "1e100",
    "1e999",
    "9223372036854775807",
    "nan",
    "-inf",
];

const PIECES: [&str; 44] = [
    " ", "\t", "\n", "\r", "\0", "\"", "'", "\\", ",", ";", ":", "::", ".", "..", "|", "/", "*", "-", "+", "->", "=",
    "<", "%", "^", "(", ")", "[", "]", "{", "}", "#", "e", "é", "İ", "ß", "“", "−", "\u{a0}", "\u{301}", "\u{feff}",
    "蚊", "🦟", " not ", "NA",
];

/// Cuts, repeats, moves or replaces up to three short stretches.
fn edit<T: Clone>(rng: &mut Rng, mut units: Vec<T>, foreign: impl Fn(&mut Rng) -> Vec<T>) -> Vec<T> {
    for _ in 0..pick(rng, &[1, 1, 2, 3]) {
        let [here, there] = [(); 2].map(|()| {
            let start = rng.random_range(0..=units.len());
            start..units.len().min(start + pick(rng, &[0, 1, 1, 2, 4, 12]))
        });
        let new = match rng.random_range(0..20) {
            0 => return units[..here.start].to_vec(),
            1..5 => Vec::new(),
            5..9 => units[there].to_vec(),
            _ => foreign(rng),
        };
        units.splice(here, new);
    }
    units
}

pub fn text(rng: &mut Rng, text: &str) -> String {
    let foreign = |rng: &mut Rng| {
        let choices: &[&str] = if rng.random_bool(0.2) { &NUMBERS } else { &PIECES };
        pick(rng, choices).chars().collect()
    };
    edit(rng, text.chars().collect(), foreign).into_iter().collect()
}

/// Mostly in place, since what follows is found by its offset.
pub fn bytes(rng: &mut Rng, bytes: &[u8]) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    if bytes.is_empty() || rng.random_bool(0.2) {
        return edit(rng, bytes, |rng| vec![rng.random()]);
    }
    for _ in 0..rng.random_range(1..=3) {
        let (at, any) = (rng.random_range(0..bytes.len()), rng.random());
        let length = pick(rng, &[1, 1, 1, 4, 8]).min(bytes.len() - at);
        let byte = pick(rng, &[0, 1, 2, 3, 8, 0x7f, 0x80, 0xff, any, bytes[at] ^ 1 << (any % 8)]);
        bytes[at..at + length].fill(byte);
    }
    bytes
}
