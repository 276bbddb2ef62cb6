//! Ranges of numbers, and the values that they give: whole ones or short decimals.

/// The most values of one key.
pub const MOST_VALUES: u64 = 1_000_000;

/// `FROM:TO` and its options. It includes both ends, and may fall.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range {
    pub from: f64,
    pub to: f64,
    pub is_log: bool,
    pub spacing: Option<Spacing>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Spacing {
    Count(u64),
    Step(f64),
}

impl Range {
    /// `None` if `ends` is not numbers joined by a colon.
    pub fn parse(ends: &str, options: &[&str]) -> Result<Option<Self>, String> {
        let number = |text: &str| text.trim().parse::<f64>().ok().filter(|number| number.abs() <= 1e100);
        let (from, to) = match ends.split(':').map(number).collect::<Option<Vec<_>>>().as_deref() {
            Some(&[from, to]) => (from, to),
            Some([_, _, _]) => {
                return Err("a range has two numbers, and then its spacing, as in 0:1,step=0.1 or 0:1,n=11".into());
            }
            _ => return Ok(None),
        };
        let mut range = Self { from, to, is_log: false, spacing: None };
        for option in options {
            let (name, value) = option.split_once('=').unwrap_or((option, ""));
            let spacing = match (name.trim(), number(value)) {
                ("log", _) if value.is_empty() => {
                    range.is_log = true;
                    continue;
                }
                ("n", Some(count)) if count.fract() == 0.0 && (2.0..=MOST_VALUES as f64).contains(&count) => {
                    Spacing::Count(count as u64)
                }
                ("n", _) => return Err(format!("`{option}`: n is a whole number from 2 to {MOST_VALUES}")),
                ("step", Some(step)) if step != 0.0 => Spacing::Step(step.abs()),
                ("step", _) => return Err(format!("`{option}`: the step is a number other than 0")),
                _ => return Err(format!("after a range, expected `n=`, `step=` or `log`, found `{option}`")),
            };
            if range.spacing.replace(spacing).is_some() {
                return Err("give `n=` or `step=`, and only once".into());
            }
        }
        match range.spacing {
            _ if from == to => Err("the ends of the range are the same; for one value, use --set".into()),
            _ if range.is_log && range.low() <= 0.0 => Err("with `log`, both ends must be more than 0".into()),
            // The ratio of the ends must be a number too.
            _ if range.is_log && range.low() < 1e-100 => Err("with `log`, both ends must be 1e-100 or more".into()),
            Some(Spacing::Step(_)) if range.is_log => Err("with `log`, give `n=` in place of `step=`".into()),
            _ => Ok(Some(range)),
        }
    }

    pub fn low(&self) -> f64 {
        self.from.min(self.to)
    }

    pub fn high(&self) -> f64 {
        self.from.max(self.to)
    }

    /// The value that lies this share of the way.
    pub fn at(&self, share: f64) -> f64 {
        match self.is_log {
            true => self.from * libm::pow(self.to / self.from, share),
            false => self.from + (self.to - self.from) * share,
        }
    }

    /// Its evenly spaced values. Those of a whole key are rounded, and none comes twice.
    pub fn spaced(&self, is_whole: bool) -> Result<Vec<f64>, String> {
        let (span, size) = (self.high() - self.low(), self.from.abs().max(self.to.abs()));
        let mut values: Vec<f64> = match self.spacing.or((is_whole && !self.is_log).then_some(Spacing::Step(1.0))) {
            None => {
                return Err("say how to space the range, with `,n=11` or `,step=` after it; or use --hypercube".into());
            }
            Some(Spacing::Count(count)) => {
                let inner = (1..count - 1).map(|position| self.at(position as f64 / (count - 1) as f64));
                let quantum = |value: f64| 1e-11 * if self.is_log { value } else { size };
                let inner = inner.map(|value| if is_whole { value.round() } else { tidy(value, quantum(value)) });
                [self.from].into_iter().chain(inner).chain([self.to]).collect()
            }
            Some(Spacing::Step(step)) => {
                let steps = ((span + 1e-14 * size) / step).floor();
                if steps >= MOST_VALUES as f64 {
                    return Err(format!("this is more than the limit of {MOST_VALUES} values; take a larger step"));
                } else if steps == 0.0 {
                    return Err("the step is longer than the range; for a number of values, write `n=`".into());
                }
                let step = step.copysign(self.to - self.from);
                (0..=steps as u64).map(|position| tidy(self.from + position as f64 * step, 1e-13 * size)).collect()
            }
        };
        // Rounding must not carry a value past an end, which may be the end of what its key allows.
        values.iter_mut().for_each(|value| *value = value.clamp(self.low(), self.high()));
        values.dedup();
        Ok(values)
    }

    /// A value in one of `strata` equal parts of the range, where `within` is between 0 and 1.
    pub fn in_stratum(&self, [stratum, strata]: [u64; 2], within: f64, is_whole: bool) -> f64 {
        let share = |within: f64| (stratum as f64 + within) / strata as f64;
        if is_whole {
            // Each whole number owns the stretch up to the next, so that the ends are as likely as the others.
            let wider = Self { from: self.low(), to: self.high().floor() + 1.0, ..*self };
            let within = if wider.to - wider.from <= strata as f64 { 0.5 } else { within };
            return wider.at(share(within)).floor().clamp(self.low(), self.high().floor());
        }
        // The margin keeps the rounded value inside its part.
        let width = (self.at(share(1.0)) - self.at(share(0.0))).abs();
        let value = self.at(share(0.001 + 0.998 * within));
        tidy(value, 0.001 * if self.is_log { width.min(value) } else { width })
    }
}

/// Rounds to the largest power of ten that is no more than `quantum`.
pub fn tidy(value: f64, quantum: f64) -> f64 {
    let power = libm::log10(quantum.max(1e-300)).floor() as i32;
    let rounded = match usize::try_from(-power) {
        Ok(places) => format!("{value:.places$}"),
        Err(_) => format!("{:.0}e{power}", value / libm::exp10(power.into())),
    };
    rounded.parse().unwrap_or(value) + 0.0
}

/// The shortest text that TOML reads as this number.
pub fn number_text(number: f64) -> String {
    if number == 0.0 || (1e-5..1e15).contains(&number.abs()) {
        (number + 0.0).to_string()
    } else {
        format!("{number:e}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spaced(ends: &str, options: &[&str], is_whole: bool) -> String {
        let values = Range::parse(ends, options).unwrap().unwrap().spaced(is_whole).unwrap();
        values.into_iter().map(number_text).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn ranges_give_short_decimals_and_both_ends() {
        assert_eq!(spaced("0:0.7", &["step=0.1"], false), "0 0.1 0.2 0.3 0.4 0.5 0.6 0.7");
        assert_eq!(spaced("0.3:-0.1", &["n=5"], false), "0.3 0.2 0.1 0 -0.1");
        assert_eq!(spaced("1:0", &["step=0.3"], false), "1 0.7 0.4 0.1");
        assert_eq!(spaced("1e-7:100", &["n=4", "log"], false), "1e-7 0.0001 0.1 100");
        assert_eq!(spaced("1e20:3e20", &["n=3"], false), "1e20 2e20 3e20");
        assert_eq!(spaced("1e-20:3", &["step=2"], false), "1e-20 2");
    }

    #[test]
    fn a_log_range_whose_ratio_would_round_to_0_is_refused() {
        assert!(Range::parse("1e30:1e-300", &["log"]).unwrap_err().contains("1e-100 or more"));
        assert_eq!(spaced("1e100:1e-100", &["n=3", "log"], false), "1e100 1 1e-100");
    }

    #[test]
    fn whole_keys_get_each_whole_number_once() {
        assert_eq!(spaced("0:10", &["n=4"], true), "0 3 7 10");
        assert_eq!(spaced("1:3", &["n=9"], true), "1 2 3");
        assert_eq!(spaced("2:5", &[], true), "2 3 4 5");
    }
}
