//! What a lifecycle works out while it is compiled. A macro sees only its own input, so whatever needs both a hook and
//! the lifecycle that lists it is done here, in constant evaluation.

use super::HookInfo;

/// What the scenario of a lifecycle has.
pub trait Facts {
    /// Its file, as the declaration names it.
    const FILE: &'static str;
    /// Its alleles.
    const ALLELES: &'static [&'static str];
    /// Its parameters.
    const PARAMETERS: &'static [&'static str];
    /// Its number of demes.
    const DEMES: usize;
    /// Its sites' names, unless there are too many to check before the run starts.
    const SITES: Option<&'static [&'static str]>;
    /// Its number of ages.
    const AGES: usize;
}

/// The positions of the first `N` hooks, lowest priority first and otherwise as declared.
pub const fn in_order_of_priority<const N: usize>(hooks: &[HookInfo]) -> [usize; N] {
    let mut order = [0; N];
    let mut hook = 0;
    while hook < N {
        let mut place = hook;
        while place > 0 && hooks[order[place - 1]].priority > hooks[hook].priority {
            order[place] = order[place - 1];
            place -= 1;
        }
        order[place] = hook;
        hook += 1;
    }
    order
}

/// Folds each hook's fingerprint into that of the declaration.
pub const fn combine_fingerprints(mut hash: u64, mut hooks: &[HookInfo]) -> u64 {
    while let [hook, rest @ ..] = hooks {
        hash = (hash.rotate_left(27) ^ hook.fingerprint).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        hooks = rest;
    }
    hash
}

/// The text of a compile error, put together in a constant.
#[derive(Debug)]
pub struct Complaint {
    bytes: [u8; 1024],
    length: usize,
}

impl Complaint {
    /// The complaint if `name` is not among the `known` ones of its kind (`what`).
    pub const fn unless_known(what: &str, name: &str, known: &[&str], file: &str) -> Option<Self> {
        let (mut nearest, mut least, mut position) = ("", usize::MAX, 0);
        while position < known.len() {
            let distance = edit_distance(name.as_bytes(), known[position].as_bytes());
            if distance == 0 {
                return None;
            }
            if distance < least {
                (nearest, least) = (known[position], distance);
            }
            position += 1;
        }
        Some(Self::about(file, what).and(" `").and(name).and("`; the nearest is `").and(nearest).and("`"))
    }

    /// The complaint if `name` is not among the `sites`, where they are known.
    pub const fn unless_site(name: &str, sites: Option<&[&str]>, file: &str) -> Option<Self> {
        match sites {
            Some([]) => Some(Self::about(file, "sites, so `").and(name).and("` names no deme; write a number")),
            Some(sites) if !is_among(name.trim_ascii(), sites) => Self::unless_known("site", name, sites, file),
            _ => None,
        }
    }

    /// The same for a `number` in quotes, which is a deme's where there are no sites.
    pub const fn unless_site_or_deme<F: Facts>(name: &str, number: usize) -> Option<Self> {
        match F::SITES {
            Some([]) => Self::unless_below("deme", number, F::DEMES, F::FILE),
            sites => Self::unless_site(name, sites, F::FILE),
        }
    }

    /// The complaint if `index` is not below `count`.
    pub const fn unless_below(what: &str, index: usize, count: usize, file: &str) -> Option<Self> {
        if index < count {
            return None;
        }
        let valid = if count == 1 { "; the only one is " } else { "; they go from 0 to " };
        Some(Self::about(file, what).and(" ").and_number(index).and(valid).and_number(count - 1))
    }

    /// The text.
    pub const fn text(&self) -> &str {
        match std::str::from_utf8(self.bytes.split_at(self.length).0) {
            Ok(text) => text,
            Err(_) => "the scenario has nothing of this name",
        }
    }

    const fn about(file: &str, what: &str) -> Self {
        Self { bytes: [0; 1024], length: 0 }.and(file).and(" has no ").and(what)
    }

    const fn and(mut self, text: &str) -> Self {
        let mut rest = text.as_bytes();
        while let [byte, later @ ..] = rest {
            self = self.and_byte(*byte);
            rest = later;
        }
        self
    }

    const fn and_number(self, number: usize) -> Self {
        if number < 10 { self } else { self.and_number(number / 10) }.and_byte(b'0' + (number % 10) as u8)
    }

    const fn and_byte(mut self, byte: u8) -> Self {
        if self.length < self.bytes.len() {
            self.bytes[self.length] = byte;
            self.length += 1;
        }
        self
    }
}

/// Far quicker than the search for the nearest, which matters because the compiler limits a constant's steps.
const fn is_among(name: &str, mut known: &[&str]) -> bool {
    while let [first, rest @ ..] = known {
        let (mut own, mut other) = (name.as_bytes(), first.as_bytes());
        while let ([a, later @ ..], [b, others @ ..]) = (own, other)
            && *a == *b
        {
            (own, other) = (later, others);
        }
        if own.is_empty() && other.is_empty() {
            return true;
        }
        known = rest;
    }
    false
}

/// Levenshtein's distance, in which a change of case costs 1 and any other edit 3.
const fn edit_distance(a: &[u8], b: &[u8]) -> usize {
    const EDIT: usize = 3;
    const fn min(a: usize, b: usize) -> usize {
        if a < b { a } else { b }
    }
    let mut row = [0; 256];
    let width = min(b.len(), row.len() - 1);
    let mut i = 0;
    while i <= a.len() {
        let (mut diagonal, mut j) = (row[0], 1);
        row[0] = i * EDIT;
        while j <= width {
            let above = row[j];
            row[j] = row[j - 1] + EDIT;
            if i > 0 {
                let change =
                    if a[i - 1].eq_ignore_ascii_case(&b[j - 1]) { (a[i - 1] != b[j - 1]) as usize } else { EDIT };
                row[j] = min(row[j], min(above + EDIT, diagonal + change));
            }
            diagonal = above;
            j += 1;
        }
        i += 1;
    }
    row[width]
}
