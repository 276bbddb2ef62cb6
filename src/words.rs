//! Numbers and lists as a sentence has them.

use indicatif::HumanCount;

/// "1 tick", "2,000 ticks".
pub fn counted(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", HumanCount(number), if number == 1 { "" } else { "s" })
}

/// Whole from 100 up, and to three figures below.
pub fn amount(number: f64) -> String {
    match number {
        0.0 => "0".to_owned(),
        ..0.0 => format!("−{}", amount(-number)),
        0.001..100.0 => figures(number, 3),
        100.0..1e15 => HumanCount(number.round() as u64).to_string(),
        _ => format!("{number:.2e}"),
    }
}

/// Only all and none are written as 100% and 0%.
pub fn percent(share: f64) -> String {
    match share {
        0.0 => "0%".to_owned(),
        1.0 => "100%".to_owned(),
        ..0.0001 => "under 0.01%".to_owned(),
        ..0.99 => format!("{}%", figures(100.0 * share, 2)),
        ..0.999 => format!("{}%", figures(100.0 * share, 3)),
        _ => "over 99.9%".to_owned(),
    }
}

fn figures(number: f64, figures: usize) -> String {
    let rounded = format!("{number:.*e}", figures - 1);
    rounded.parse::<f64>().map_or(rounded, |number| number.to_string())
}

/// "a", "a and b", "a, b and c". Parts that have commas of their own are set off more strongly.
pub fn listed(parts: &[String]) -> String {
    let has_commas = parts.iter().any(|part| part.contains(", ") || part.contains(" and "));
    match parts {
        [] => String::new(),
        [only] => only.clone(),
        [first, last] if has_commas => format!("{first}, and {last}"),
        [earlier @ .., last] if has_commas => format!("{}; and {last}", earlier.join("; ")),
        [earlier @ .., last] => format!("{} and {last}", earlier.join(", ")),
    }
}
