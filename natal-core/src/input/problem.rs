use std::fmt::Display;
use std::ops::Range;

/// Something wrong with the value at a dotted key, such as `hook.0.age`.
#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    /// Where it is, from the top of the document once every caller has added its part.
    pub key: String,
    /// What was found, and the rule or the fix.
    pub message: String,
    /// The bytes at fault, if the value is a string.
    pub part: Option<Range<usize>>,
    /// Whether the key itself is at fault and not its value.
    pub(crate) on_key: bool,
}

/// The result of a check.
pub type Checked<T> = Result<T, Problem>;

impl Problem {
    /// A problem with the value in hand.
    pub fn new(message: impl Into<String>) -> Self {
        Self::at("", message)
    }

    /// A problem with the value of `key`.
    pub fn at(key: impl Into<String>, message: impl Into<String>) -> Self {
        Self { key: key.into(), message: message.into(), part: None, on_key: false }
    }

    /// A key that has no place where it stands.
    pub(crate) fn misplaced(key: impl Into<String>, message: impl Into<String>) -> Self {
        Self { on_key: true, ..Self::at(key, message) }
    }

    /// A problem with some bytes of the string in hand.
    pub(crate) fn in_part(part: Range<usize>, message: impl Into<String>) -> Self {
        Self { part: Some(part), ..Self::new(message) }
    }

    /// Places the problem inside `parent`.
    pub fn under(mut self, parent: impl Display) -> Self {
        self.key = if self.key.is_empty() { parent.to_string() } else { format!("{parent}.{}", self.key) };
        self
    }
}

/// Places a failed check inside a key.
pub trait Under {
    /// See [`Problem::under`].
    fn under(self, parent: impl Display) -> Self;
}

impl<T> Under for Checked<T> {
    fn under(self, parent: impl Display) -> Self {
        self.map_err(|problem| problem.under(parent))
    }
}

/// The value of a key that has no default here; `why` says what needs it.
pub fn required<T>(value: Option<T>, key: &str, why: &str) -> Checked<T> {
    value.ok_or_else(|| Problem::new(format!("the key `{key}` is missing; {why}")))
}

impl Display for Problem {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if self.key.is_empty() { f.write_str(&self.message) } else { write!(f, "{}: {}", self.key, self.message) }
    }
}

impl std::error::Error for Problem {}
