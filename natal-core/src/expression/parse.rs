//! Recursive descent, from the loosest operator to the tightest, straight to postfix.

use super::operators::{FUNCTIONS, Function};
use super::tokens::{self, Token};
use super::{Binary, Step, Unary};
use crate::input::{Checked, Problem, suggest};
use crate::limits;

const COMPARISONS: [(&str, Binary); 6] = [
    ("<", Binary::Less),
    ("<=", Binary::LessOrEqual),
    (">", Binary::Greater),
    (">=", Binary::GreaterOrEqual),
    ("==", Binary::Equal),
    ("!=", Binary::NotEqual),
];

pub(super) fn postfix(text: &str, resolve: &mut dyn FnMut(&str) -> Result<usize, String>) -> Checked<Vec<Step>> {
    let tokens = tokens::split(text)?;
    let mut parser = Parser { tokens: &tokens, next: 0, nesting: 0, steps: Vec::new(), resolve };
    parser.disjunction()?;
    match tokens.get(parser.next) {
        Some(extra) => Err(expected_operator(extra)),
        None => Ok(parser.steps),
    }
}

const DECIMAL_COMMA: &str = "write a number with a decimal point, and with no mark between thousands";

fn expected_operator(found: &Token) -> Problem {
    if found.text == "," {
        return Problem::in_part(
            found.span.clone(),
            format!("a comma goes only between a function's values; {DECIMAL_COMMA}"),
        );
    }
    Problem::in_part(found.span.clone(), format!("expected an operator such as `*` or `and`, found `{}`", found.text))
}

struct Parser<'a> {
    tokens: &'a [Token<'a>],
    next: usize,
    nesting: usize,
    steps: Vec<Step>,
    resolve: &'a mut dyn FnMut(&str) -> Result<usize, String>,
}

type Rule<'a> = fn(&mut Parser<'a>) -> Checked<()>;

impl<'a> Parser<'a> {
    fn eat(&mut self, text: &str) -> bool {
        let found = self.tokens.get(self.next).is_some_and(|token| token.text.eq_ignore_ascii_case(text));
        self.next += usize::from(found);
        found
    }

    fn eat_operator(&mut self, operators: &[(&str, Binary)]) -> Option<Binary> {
        operators.iter().find(|(text, _)| self.eat(text)).map(|&(_, operator)| operator)
    }

    fn nested(&mut self, rule: Rule<'a>) -> Checked<()> {
        self.nesting += 1;
        if self.nesting > limits::NESTING {
            return Err(Problem::new(format!(
                "this expression is nested past the limit of {} levels",
                limits::NESTING
            )));
        }
        rule(self)?;
        self.nesting -= 1;
        Ok(())
    }

    fn left_to_right(&mut self, operators: &[(&str, Binary)], operand: Rule<'a>) -> Checked<()> {
        operand(self)?;
        while let Some(operator) = self.eat_operator(operators) {
            operand(self)?;
            self.steps.push(Step::Binary(operator));
        }
        Ok(())
    }

    fn disjunction(&mut self) -> Checked<()> {
        self.left_to_right(&[("or", Binary::Or)], Self::conjunction)
    }

    fn conjunction(&mut self) -> Checked<()> {
        self.left_to_right(&[("and", Binary::And)], Self::negation)
    }

    fn negation(&mut self) -> Checked<()> {
        if !self.eat("not") {
            return self.comparison();
        }
        self.nested(Self::negation)?;
        self.steps.push(Step::Unary(Unary::Not));
        Ok(())
    }

    /// `a < b < c` means `a < b and b < c`.
    fn comparison(&mut self) -> Checked<()> {
        self.sum()?;
        let mut shared: Option<std::ops::Range<usize>> = None;
        while let Some(operator) = self.eat_operator(&COMPARISONS) {
            if let Some(operand) = shared.clone() {
                self.steps.extend_from_within(operand);
            }
            if self.steps.len() > limits::EXPRESSION_TERMS {
                return Err(tokens::too_long());
            }
            let start = self.steps.len();
            self.sum()?;
            let is_chained = shared.replace(start..self.steps.len()).is_some();
            self.steps.push(Step::Binary(operator));
            self.steps.extend(is_chained.then_some(Step::Binary(Binary::And)));
        }
        Ok(())
    }

    fn sum(&mut self) -> Checked<()> {
        self.left_to_right(&[("+", Binary::Add), ("-", Binary::Subtract)], Self::product)
    }

    fn product(&mut self) -> Checked<()> {
        self.left_to_right(&[("*", Binary::Multiply), ("/", Binary::Divide), ("%", Binary::Remainder)], Self::signed)
    }

    fn signed(&mut self) -> Checked<()> {
        if self.eat("+") {
            return self.nested(Self::signed);
        }
        if self.eat("-") {
            self.nested(Self::signed)?;
            self.steps.push(Step::Unary(Unary::Negate));
            return Ok(());
        }
        self.atom()?;
        if self.eat("^") {
            self.nested(Self::signed)?;
            self.steps.push(Step::Binary(Binary::Power));
        }
        Ok(())
    }

    fn atom(&mut self) -> Checked<()> {
        let Some(token) = self.tokens.get(self.next) else {
            return Err(match self.tokens.last() {
                Some(last) => Problem::in_part(last.span.clone(), format!("the expression ends after `{}`", last.text)),
                None => Problem::new("the expression is empty"),
            });
        };
        self.next += 1;
        let refuse = |message: String| Problem::in_part(token.span.clone(), message);
        let step = match token.text {
            "(" => {
                self.nested(Self::disjunction)?;
                return self.close(token);
            }
            "pi" => Step::Number(std::f64::consts::PI),
            name if tokens::is_name(name) && self.eat("(") => return self.call(token),
            name if tokens::is_name(name) => Step::Variable((self.resolve)(name).map_err(refuse)?),
            text => match text.parse::<f64>() {
                Ok(number) if number <= limits::NUMBER => Step::Number(number),
                Ok(_) => return Err(refuse(format!("{text} is past the limit of {:e}", limits::NUMBER))),
                Err(_) => return Err(refuse(format!("expected a number or a name, found `{text}`"))),
            },
        };
        self.steps.push(step);
        Ok(())
    }

    fn call(&mut self, name: &Token) -> Checked<()> {
        let refuse = |message: String| Problem::in_part(name.span.clone(), message);
        let Some(&(_, function)) = FUNCTIONS.iter().find(|(known, _)| *known == name.text) else {
            return Err(refuse(suggest::unknown("function", name.text, FUNCTIONS.map(|(known, _)| known))));
        };
        let open = &self.tokens[self.next - 1];
        self.nested(Self::disjunction)?;
        let has_more = self.tokens.get(self.next).is_some_and(|token| token.text == ",");
        match function {
            Function::OfOne(_) if has_more => return Err(refuse(format!("`{}` takes one value", name.text))),
            Function::OfMany(_) if !has_more => {
                return Err(refuse(format!("`{}` takes two or more values", name.text)));
            }
            Function::OfOne(operator) => self.steps.push(Step::Unary(operator)),
            Function::OfMany(operator) => {
                let mut commas = Vec::new();
                while self.eat(",") {
                    let comma = self.next - 1;
                    self.nested(Self::disjunction)?;
                    self.steps.push(Step::Binary(operator));
                    commas.push(&self.tokens[comma - 1..=comma + 1]);
                }
                check_commas(&commas)?;
            }
        }
        self.close(open)
    }

    fn close(&mut self, open: &Token) -> Checked<()> {
        if self.eat(")") {
            return Ok(());
        }
        Err(match self.tokens.get(self.next) {
            Some(found) => expected_operator(found),
            None => Problem::in_part(open.span.clone(), "this parenthesis is never closed"),
        })
    }
}

/// Each comma of a call comes with the tokens beside it. Where others have a space, one among digits is a decimal comma.
fn check_commas(commas: &[&[Token]]) -> Checked<()> {
    let is_tight = |three: &[Token]| three[1].span.end == three[2].span.start;
    let is_digits = |token: &Token| token.text.bytes().all(|byte| byte.is_ascii_digit());
    match commas.iter().find(|three| is_tight(three) && is_digits(&three[0]) && is_digits(&three[2])) {
        Some(three) if !commas.iter().all(|three| is_tight(three)) => Err(Problem::in_part(
            three[0].span.start..three[2].span.end,
            format!("this may be one number or two; {DECIMAL_COMMA}, or put a space after the comma"),
        )),
        _ => Ok(()),
    }
}
