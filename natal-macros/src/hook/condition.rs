//! A `when` expression as Rust.

use natal_core::expression::{Binary, Expression, Step, Unary};
use natal_core::model::slot;
use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::Ident;

/// The Rust for a condition.
pub(super) enum Condition {
    /// A `bool`: no part of the expression can be undefined.
    Plain(TokenStream),
    /// An `f64` that is NaN where the expression is undefined, just as in a scenario.
    Partial(TokenStream),
}

struct Term {
    tokens: TokenStream,
    is_bool: bool,
}

impl Term {
    fn number(self) -> TokenStream {
        let tokens = self.tokens;
        if self.is_bool { quote!(f64::from(#tokens)) } else { tokens }
    }

    fn truth(self) -> TokenStream {
        let tokens = self.tokens;
        if self.is_bool { tokens } else { quote!((#tokens != 0.0)) }
    }
}

/// `place` is the deme or the landscape, and `bound` has the parameters' slots.
pub(super) fn translate(expression: &Expression, place: &Ident, bound: &Ident) -> Condition {
    let is_plain = is_always_defined(expression.steps());
    let mut stack: Vec<Term> = Vec::new();
    for step in expression.steps() {
        let mut pop = || stack.pop().expect("a parsed expression is balanced");
        let number = |tokens| Term { tokens, is_bool: false };
        let term = match *step {
            Step::Number(value) => number(Literal::f64_suffixed(value).into_token_stream()),
            Step::Variable(slot::TICK) => number(quote!((#place.tick() as f64))),
            Step::Variable(position) => {
                let position = Literal::usize_unsuffixed(position);
                number(quote!(#place.variable(#bound.slots[#position])))
            }
            Step::Unary(operator) => unary(operator, pop(), is_plain),
            Step::Binary(operator) => {
                let right = pop();
                binary(operator, pop(), right, is_plain)
            }
        };
        stack.push(term);
    }
    let whole = stack.pop().expect("a parsed expression is not empty");
    if is_plain { Condition::Plain(whole.truth()) } else { Condition::Partial(whole.number()) }
}

fn is_always_defined(steps: &[Step]) -> bool {
    steps.windows(2).all(|pair| match pair {
        [Step::Number(divisor), Step::Binary(Binary::Divide | Binary::Remainder)] => *divisor != 0.0,
        [
            _,
            Step::Binary(Binary::Divide | Binary::Remainder | Binary::Power)
            | Step::Unary(Unary::Ln | Unary::Sqrt | Unary::Exp),
        ] => false,
        _ => true,
    })
}

fn unary(operator: Unary, operand: Term, is_plain: bool) -> Term {
    if is_plain && operator == Unary::Not {
        let operand = operand.truth();
        return Term { tokens: quote!(!#operand), is_bool: true };
    }
    let (name, operand) = (format_ident!("{operator:?}"), operand.number());
    Term { tokens: quote!(::natal::__private::Unary::#name.apply(#operand)), is_bool: false }
}

fn binary(operator: Binary, left: Term, right: Term, is_plain: bool) -> Term {
    let (symbol, is_bool) = match operator {
        Binary::Add => (quote!(+), false),
        Binary::Subtract => (quote!(-), false),
        Binary::Multiply => (quote!(*), false),
        Binary::Divide => (quote!(/), false),
        Binary::Less if is_plain => (quote!(<), true),
        Binary::LessOrEqual if is_plain => (quote!(<=), true),
        Binary::Greater if is_plain => (quote!(>), true),
        Binary::GreaterOrEqual if is_plain => (quote!(>=), true),
        Binary::Equal if is_plain => (quote!(==), true),
        Binary::NotEqual if is_plain => (quote!(!=), true),
        Binary::And | Binary::Or if is_plain => {
            let (symbol, left, right) =
                (if operator == Binary::And { quote!(&&) } else { quote!(||) }, left.truth(), right.truth());
            return Term { tokens: quote!((#left #symbol #right)), is_bool: true };
        }
        _ => {
            let (name, left, right) = (format_ident!("{operator:?}"), left.number(), right.number());
            return Term { tokens: quote!(::natal::__private::Binary::#name.apply(#left, #right)), is_bool: false };
        }
    };
    let (left, right) = (left.number(), right.number());
    Term { tokens: quote!((#left #symbol #right)), is_bool }
}
