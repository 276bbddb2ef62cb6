//! Arithmetic and conditions, as in `when = "tick >= 10 and tick % 7 == 0"`.
//!
//! Truth is a number: 0 is false, anything else true. An undefined result (NaN) spreads through comparisons too, so
//! that callers can report it instead of taking it for false.

mod operators;
mod parse;
mod rewrite;
mod tokens;

pub use operators::{Binary, Unary};

use crate::input::{Checked, Problem};

/// One step of a postfix program.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Step {
    /// Pushes a constant.
    Number(f64),
    /// Pushes the variable in a slot.
    Variable(usize),
    /// Replaces the top value.
    Unary(Unary),
    /// Replaces the top two values.
    Binary(Binary),
}

/// A parsed expression whose names are resolved to slots.
#[derive(Clone, Debug, PartialEq)]
pub struct Expression {
    steps: Vec<Step>,
    depth: usize,
}

/// Words that cannot name a variable.
pub(crate) fn is_reserved(name: &str) -> bool {
    ["and", "or", "not", "pi"].contains(&name) || operators::FUNCTIONS.iter().any(|(function, _)| *function == name)
}

/// Checks that `name` can stand in an expression as a variable.
pub fn check_name(name: &str) -> Checked<()> {
    if !tokens::is_name(name) {
        Err(Problem::new(format!("`{name}` cannot be a name; use letters, digits and `_`, starting with a letter")))
    } else if is_reserved(name) {
        Err(Problem::new(format!("`{name}` has a meaning in expressions; choose another name")))
    } else {
        Ok(())
    }
}

impl Expression {
    /// Parses `text`. `resolve` gives the slot of a name, or says why it has none.
    pub fn parse(text: &str, resolve: &mut dyn FnMut(&str) -> Result<usize, String>) -> Checked<Self> {
        parse::postfix(text, resolve).map(Self::from_steps)
    }

    /// An expression that is always `value`.
    pub fn constant(value: f64) -> Self {
        Self::from_steps(vec![Step::Number(value)])
    }

    /// An expression that is the value of one slot.
    pub fn variable(slot: usize) -> Self {
        Self::from_steps(vec![Step::Variable(slot)])
    }

    fn from_steps(steps: Vec<Step>) -> Self {
        let heights = steps.iter().scan(0, |height, step| {
            match step {
                Step::Number(_) | Step::Variable(_) => *height += 1,
                Step::Binary(_) => *height -= 1,
                Step::Unary(_) => {}
            }
            Some(*height)
        });
        Self { depth: heights.max().unwrap_or(0), steps }
    }

    /// The postfix program.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// The slots that the expression reads, with repeats.
    pub fn variables(&self) -> impl Iterator<Item = usize> {
        self.steps.iter().filter_map(|step| if let Step::Variable(slot) = step { Some(*slot) } else { None })
    }

    /// The value, given that of each slot. It allocates nothing.
    #[inline]
    pub fn evaluate(&self, variable: impl Fn(usize) -> f64) -> f64 {
        // Each level of nesting leaves at most one value waiting for each level of precedence.
        const DEEPEST: usize = 8 * (crate::limits::NESTING + 1);
        if self.depth <= 8 { self.run(&mut [0.0; 8], variable) } else { self.run(&mut [0.0; DEEPEST], variable) }
    }

    #[inline]
    fn run(&self, waiting: &mut [f64], variable: impl Fn(usize) -> f64) -> f64 {
        let (mut top, mut height) = (0.0, 0);
        for step in &self.steps {
            top = match *step {
                Step::Unary(operator) => operator.apply(top),
                Step::Binary(operator) => {
                    height -= 1;
                    operator.apply(waiting[height], top)
                }
                Step::Number(value) => {
                    waiting[height] = top;
                    height += 1;
                    value
                }
                Step::Variable(slot) => {
                    waiting[height] = top;
                    height += 1;
                    variable(slot)
                }
            };
        }
        top
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> Checked<Expression> {
        Expression::parse(text, &mut |name| if name == "tick" { Ok(0) } else { Err(format!("no {name}")) })
    }

    fn at_tick_7(text: &str) -> f64 {
        parse(text).unwrap().evaluate(|_| 7.0)
    }

    #[test]
    fn follows_the_usual_precedence() {
        let cases = [
            ("1 + 2 * 3", 7.0),
            ("10 - 4 - 3", 3.0),
            ("7 / 2", 3.5),
            ("2 ^ 3 ^ 2", 512.0),
            ("-2 ^ 2", -4.0),
            ("2 ^ -1", 0.5),
            ("(tick - 10) % 7", 4.0),
            ("5.5 % 2", 1.5),
            ("1e2 + .5", 100.5),
            ("not tick == 3", 1.0),
            ("1 or 0 and 0", 1.0),
            ("5 < tick <= 7", 1.0),
            ("1 < tick < 5", 0.0),
            ("tick != 7 or tick >= 8", 0.0),
            ("min(tick, 9, 3) + max(1, 2)", 5.0),
            ("floor(-0.5) + abs(-3) + sqrt(16)", 6.0),
            ("cos(pi) + sin(0) + exp(0) + ln(1)", 0.0),
        ];
        for (text, expected) in cases {
            assert_eq!(at_tick_7(text), expected, "{text}");
        }
    }

    #[test]
    fn an_undefined_value_is_not_taken_for_false_unless_it_is_guarded() {
        for text in ["0 / 0 > 1", "not sqrt(-1)", "min(ln(-1), 1)", "tick % 0 == 0", "1 and 0 / 0", "(0 / 0) ^ 0"] {
            assert!(at_tick_7(text).is_nan(), "{text}");
        }
        assert_eq!(at_tick_7("tick < 0 and 0 / 0 > 1"), 0.0);
        assert_eq!(at_tick_7("tick > 0 or 0 / 0 > 1"), 1.0);
    }

    #[test]
    fn mistakes_are_marked() {
        let cases = [
            ("tick = 3", "=", "`==`"),
            ("tick > 1 && tick < 3", "&&", "`and`"),
            ("2 ** tick", "**", "`^`"),
            ("tik + 1", "tik", "no tik"),
            ("sine(1)", "sine", "`sin`"),
            ("min(1)", "min", "two or more"),
            ("(1 + 2", "(", "never closed"),
            ("1 2", "2", "operator"),
            ("1 +", "+", "ends"),
            ("1e999", "1e999", "limit"),
        ];
        for (text, marked, advice) in cases {
            let problem = parse(text).unwrap_err();
            assert_eq!(&text[problem.part.unwrap()], marked);
            assert!(problem.message.contains(advice), "{text}: {}", problem.message);
        }
    }

    #[test]
    fn nesting_is_limited() {
        let nested = |levels| format!("{}1{}", "0 or 1 and 0 < 1 + 0 * (".repeat(levels), ")".repeat(levels));
        assert_eq!(at_tick_7(&nested(60)), 1.0);
        for text in [nested(70), "-".repeat(100_000), "1^".repeat(900) + "1", "1+".repeat(100_000) + "1"] {
            assert!(parse(&text).unwrap_err().message.contains("limit"));
        }
        let doubling = (0..40).fold("1".to_owned(), |inner, _| format!("(0 < {inner} < 2)"));
        assert!(parse(&doubling).unwrap_err().message.contains("limit"));
    }
}
