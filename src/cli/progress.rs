use indicatif::{ProgressBar, ProgressStyle};

/// A bar with the time left, drawn on standard error if that is a terminal.
pub fn bar(steps: u64, unit: &str) -> ProgressBar {
    let template = format!("{{wide_bar}} {{human_pos}}/{{human_len}} {unit}, {{eta}} left");
    ProgressBar::new(steps)
        .with_style(ProgressStyle::with_template(&template).unwrap_or_else(|_| ProgressStyle::default_bar()))
}
