//! What each operator computes. Functions come from `libm`, whose results do not depend on the platform.

/// An operator or function of one value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "each is named after its function")]
pub enum Unary {
    Negate,
    Not,
    Sin,
    Cos,
    Exp,
    Ln,
    Sqrt,
    Abs,
    Floor,
}

/// An operator or function of two values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "each is named after its function")]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    Min,
    Max,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
    And,
    Or,
}

#[derive(Clone, Copy)]
pub(super) enum Function {
    OfOne(Unary),
    OfMany(Binary),
}

pub(super) const FUNCTIONS: [(&str, Function); 9] = [
    ("sin", Function::OfOne(Unary::Sin)),
    ("cos", Function::OfOne(Unary::Cos)),
    ("exp", Function::OfOne(Unary::Exp)),
    ("ln", Function::OfOne(Unary::Ln)),
    ("sqrt", Function::OfOne(Unary::Sqrt)),
    ("abs", Function::OfOne(Unary::Abs)),
    ("floor", Function::OfOne(Unary::Floor)),
    ("min", Function::OfMany(Binary::Min)),
    ("max", Function::OfMany(Binary::Max)),
];

impl Unary {
    /// The result for `x`.
    #[inline(always)]
    pub fn apply(self, x: f64) -> f64 {
        match self {
            Self::Negate => -x,
            Self::Not if x.is_nan() => x,
            Self::Not => f64::from(x == 0.0),
            Self::Sin => libm::sin(x),
            Self::Cos => libm::cos(x),
            Self::Exp => libm::exp(x),
            Self::Ln => libm::log(x),
            Self::Sqrt => x.sqrt(),
            Self::Abs => x.abs(),
            Self::Floor => x.floor(),
        }
    }
}

impl Binary {
    /// The result for `a` on the left and `b` on the right.
    #[inline(always)]
    pub fn apply(self, a: f64, b: f64) -> f64 {
        let if_defined = |result: f64| if a.is_nan() || b.is_nan() { f64::NAN } else { result };
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
            Self::Remainder => remainder(a, b),
            Self::Power => if_defined(libm::pow(a, b)),
            Self::Min => if_defined(a.min(b)),
            Self::Max => if_defined(a.max(b)),
            Self::Less => if_defined(f64::from(a < b)),
            Self::LessOrEqual => if_defined(f64::from(a <= b)),
            Self::Greater => if_defined(f64::from(a > b)),
            Self::GreaterOrEqual => if_defined(f64::from(a >= b)),
            Self::Equal => if_defined(f64::from(a == b)),
            Self::NotEqual => if_defined(f64::from(a != b)),
            Self::And if a == 0.0 => 0.0,
            Self::Or if a != 0.0 && !a.is_nan() => 1.0,
            Self::And | Self::Or => if_defined(f64::from(b != 0.0)),
        }
    }
}

/// `a % b` with the sign of `b`, so that `(tick - 10) % 7` has one period on both sides of 10.
#[inline(always)]
pub(crate) fn remainder(a: f64, b: f64) -> f64 {
    let (whole_a, whole_b) = (a as u32, b as u32);
    if f64::from(whole_a) == a && f64::from(whole_b) == b && whole_b > 0 {
        return f64::from(whole_a % whole_b);
    }
    let rest = a % b;
    if rest != 0.0 && (rest < 0.0) != (b < 0.0) { rest + b } else { rest }
}
