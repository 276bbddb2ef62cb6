//! Numbers as spreadsheets write them: with a decimal point or a decimal comma, in groups of three, or as percentages.

use crate::limits;

const MISSING: [&str; 6] = ["", "na", "n/a", "#n/a", "nan", "null"];
/// These can only set groups of digits apart.
const SPACERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// Which decimal marks some cells show beyond doubt.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Marks {
    point: bool,
    comma: bool,
}

impl Marks {
    pub fn of(cell: &str) -> Self {
        if !cell.contains(['.', ',']) {
            return Self::default();
        }
        let [point, comma] = readings(cell).map(|reading| reading.is_some());
        Self { point: point && !comma, comma: comma && !point }
    }

    pub fn and(self, other: Self) -> Self {
        Self { point: self.point || other.point, comma: self.comma || other.comma }
    }
}

pub(super) fn is_numeric(cell: &str) -> bool {
    is_missing(cell) || readings(cell) != [None; 2]
}

fn is_missing(cell: &str) -> bool {
    MISSING.iter().any(|word| word.eq_ignore_ascii_case(cell))
}

/// A cell such as `1,234` is read by the first of the `evidence` that shows one mark only. Failing that a point is a
/// decimal point, except between semicolons, which go with decimal commas.
pub(super) fn read(cell: &str, evidence: [Marks; 2], has_semicolons: bool) -> Result<Option<f64>, String> {
    let value = match readings(cell) {
        [None, None] if is_missing(cell) => return Ok(None),
        [None, None] => return Err(format!("expected a number, found `{}`", shortened(cell))),
        [Some(by_point), Some(by_comma)] if by_point != by_comma => {
            match evidence.iter().find(|marks| marks.point != marks.comma) {
                Some(marks) if marks.comma => by_comma,
                Some(_) => by_point,
                None if cell.contains('.') && !has_semicolons && !evidence[1].comma => by_point,
                None => {
                    return Err(format!(
                        "`{cell}` may be {by_point} or {by_comma}, and the other numbers do not show which; write it \
                         with no mark between thousands, or with a fourth decimal"
                    ));
                }
            }
        }
        [Some(value), _] | [_, Some(value)] => value,
    };
    if value.abs() <= limits::NUMBER {
        Ok(Some(value + 0.0))
    } else {
        Err(format!("`{}` is past the limit of {:e}", shortened(cell), limits::NUMBER))
    }
}

/// As much of a cell as a message can quote.
pub(crate) fn shortened(cell: &str) -> String {
    let mut kept: String = cell.chars().take(60).map(|c| if c.is_control() { ' ' } else { c }).collect();
    kept.extend(cell.chars().nth(60).map(|_| '…'));
    kept
}

/// The value if the decimal mark is a point, and if it is a comma.
fn readings(cell: &str) -> [Option<f64>; 2] {
    [reading(cell, '.', ','), reading(cell, ',', '.')]
}

fn reading(cell: &str, decimal: char, thousands: char) -> Option<f64> {
    let (cell, is_percentage) = cell.strip_suffix('%').map_or((cell, false), |rest| (rest.trim_end(), true));
    let (sign, cell) = match cell.strip_prefix(['-', '−']) {
        Some(rest) => (-1.0, rest),
        None => (1.0, cell.strip_prefix('+').unwrap_or(cell)),
    };
    let (digits, exponent) = cell.split_once(['e', 'E']).unwrap_or((cell, "0"));
    let (whole, fraction) = digits.split_once(decimal).unwrap_or((digits, ""));
    let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    if !is_digits(fraction) || whole.len() + fraction.len() == 0 {
        return None;
    }
    if is_digits(whole) && !is_percentage && (decimal == '.' || whole == digits) {
        return cell.parse::<f64>().ok().map(|value| sign * value);
    }
    let groups = || whole.split(|c| c == thousands || SPACERS.contains(&c));
    let is_group = |(position, group): (usize, &str)| {
        is_digits(group)
            && if position == 0 { (1..=3).contains(&group.len()) && !group.starts_with('0') } else { group.len() == 3 }
    };
    // No program writes groups before an exponent.
    if !(is_digits(whole) || (digits == cell && groups().enumerate().all(is_group))) {
        return None;
    }
    let exponent = i64::from(exponent.parse::<i32>().ok()?) - if is_percentage { 2 } else { 0 };
    format!("0{}.{fraction}e{exponent}", groups().collect::<String>()).parse::<f64>().ok().map(|value| sign * value)
}
