//! New expressions made from parsed ones.

use super::{Binary, Expression, Step};

impl Expression {
    /// `self operator right`.
    pub(crate) fn joined(mut self, operator: Binary, right: &Self) -> Self {
        self.steps.extend(right.steps.iter().copied().chain([Step::Binary(operator)]));
        Self::from_steps(self.steps)
    }

    /// The same expression with the `known` slots filled in, and whatever is then constant worked out.
    pub(crate) fn folded(&self, known: impl Fn(usize) -> Option<f64>) -> Self {
        let mut steps = Vec::new();
        for &step in &self.steps {
            let (operands, step) = match (step, &steps[..]) {
                (Step::Variable(slot), _) => (0, known(slot).map_or(step, Step::Number)),
                (Step::Unary(operator), &[.., Step::Number(x)]) => (1, Step::Number(operator.apply(x))),
                (Step::Binary(operator), &[.., Step::Number(a), Step::Number(b)]) => {
                    (2, Step::Number(operator.apply(a, b)))
                }
                _ => (0, step),
            };
            steps.truncate(steps.len() - operands);
            steps.push(step);
        }
        Self::from_steps(steps)
    }

    /// The value, if it is a plain number.
    pub(crate) fn as_constant(&self) -> Option<f64> {
        if let [Step::Number(value)] = self.steps[..] { Some(value) } else { None }
    }

    /// Everything that `slot` is compared with by `<`, `<=`, `>` or `>=`. `None` if it is used in any other way.
    pub(crate) fn bounds_of(&self, slot: usize) -> Option<Vec<Self>> {
        let variable = Step::Variable(slot);
        let (mut starts, mut bounds) = (Vec::new(), Vec::new());
        for (end, step) in self.steps.iter().enumerate() {
            match step {
                Step::Number(_) | Step::Variable(_) => starts.push(end),
                Step::Unary(_) => {}
                Step::Binary(operator) => {
                    let middle = starts.pop()?;
                    let (left, right) = (&self.steps[*starts.last()?..middle], &self.steps[middle..end]);
                    if matches!(operator, Binary::Less | Binary::LessOrEqual | Binary::Greater | Binary::GreaterOrEqual)
                    {
                        let sides = [(left, right), (right, left)].into_iter();
                        let found = sides.filter(|(one, other)| **one == [variable] && !other.contains(&variable));
                        bounds.extend(found.map(|(_, other)| Self::from_steps(other.to_vec())));
                    }
                }
            }
        }
        (bounds.len() == self.variables().filter(|&read| read == slot).count()).then_some(bounds)
    }
}
