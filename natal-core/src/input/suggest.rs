//! The nearest valid name, for messages.

/// Lists longer than this are cut short in a message.
const MOST_LISTED: usize = 16;

/// The candidate that `name` is most likely a slip for, if any is near.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let name = name.to_lowercase();
    let length = name.chars().count();
    if length > 100 {
        return None;
    }
    let scored = candidates.into_iter().map(|candidate| {
        let lower = candidate.to_lowercase();
        let is_part = length >= 4 && lower.len() >= 4 && (lower.contains(&name) || name.contains(&lower));
        let distance = strsim::damerau_levenshtein(&name, &lower);
        (distance, is_part || (distance <= length.div_ceil(3) && distance < length), candidate)
    });
    scored.filter(|&(_, near, _)| near).min_by_key(|&(distance, ..)| distance).map(|(.., candidate)| candidate)
}

/// "unknown allele `Drr`; did you mean `Dr`?", or the valid names where none is near.
pub fn unknown<'a>(what: &str, name: &str, candidates: impl IntoIterator<Item = &'a str>) -> String {
    let candidates: Vec<&str> = candidates.into_iter().collect();
    let advice = match nearest(name, candidates.iter().copied()) {
        Some(candidate) => format!("did you mean `{candidate}`?"),
        None if candidates.is_empty() => "there are none here".to_owned(),
        None => format!("expected {}", one_of(&candidates)),
    };
    format!("unknown {what} `{name}`; {advice}")
}

/// "`a`, `b` or `c`".
pub fn one_of(names: &[&str]) -> String {
    let mut quoted: Vec<String> = names.iter().take(MOST_LISTED).map(|name| format!("`{name}`")).collect();
    if names.len() > MOST_LISTED {
        quoted.push(format!("one of {} more", names.len() - MOST_LISTED));
    }
    match quoted.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} or {last}", rest.join(", ")),
        _ => quoted.concat(),
    }
}

/// Whether two keywords differ only in case, or in hyphens and spaces for underscores.
pub fn same_keyword(a: &str, b: &str) -> bool {
    let plain = |c: char| if c == '-' || c == ' ' { '_' } else { c.to_ascii_lowercase() };
    a.trim().chars().map(plain).eq(b.trim().chars().map(plain))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn suggests_only_what_is_near() {
        let keys = ["carrying_capacity", "growth_rate", "law"];
        assert_eq!(nearest("growht_rate", keys), Some("growth_rate"));
        assert_eq!(nearest("capacity", keys), Some("carrying_capacity"));
        assert_eq!(nearest("dr", ["WT", "Dr"]), Some("Dr"));
        assert_eq!(unknown("key", "x", keys), "unknown key `x`; expected `carrying_capacity`, `growth_rate` or `law`");
    }
}
