//! What a run of either engine finds out: numbers that it measures at each record, and outcomes that a replicate may reach.

use crate::input::{Amount, Checked, Problem};

/// The names of a model's measures and outcomes, in the order in which their values come.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Catalogue {
    /// What each number of a record is.
    pub measures: Vec<Measure>,
    /// The built-in outcomes, then one for each criterion.
    pub outcomes: Vec<String>,
    /// What the user's own outcomes ask.
    pub criteria: Vec<Criterion>,
}

/// One number about a whole population.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Measure {
    /// What is taken.
    pub kind: Kind,
    /// Of which group, species or allele.
    pub name: String,
}

/// A kind of measure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A number of individuals.
    Count,
    /// An allele's share of the copies of its locus. It is NaN where there are none.
    Frequency,
    /// The share of individuals who have an allele. It is NaN where there are none.
    Carriers,
}

impl Kind {
    /// Its word in the results.
    pub fn name(self) -> &'static str {
        match self {
            Self::Count => "count",
            Self::Frequency => "frequency",
            Self::Carriers => "carriers",
        }
    }
}

/// A measure, and the open range in which an outcome holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Criterion {
    measure: usize,
    above: f64,
    below: f64,
}

impl Criterion {
    /// Whether it holds, unless its measure is undefined.
    pub fn holds(&self, measures: &[f64]) -> Option<bool> {
        let value = measures[self.measure];
        (!value.is_nan()).then_some(self.above < value && value < self.below)
    }
}

impl Catalogue {
    /// Adds an `[[outcome]]` on the measure at this position.
    pub(crate) fn add_outcome(
        &mut self,
        name: &str,
        measure: usize,
        [above, below]: [Option<Amount>; 2],
    ) -> Checked<()> {
        check_name(name, "outcome", self.outcomes.iter().map(String::as_str))?;
        if above.is_none() && below.is_none() {
            return Err(Problem::new("nothing says when this outcome holds; give `above`, `below` or both"));
        }
        let is_share = self.measures[measure].kind != Kind::Count;
        for (key, bound) in [("above", above), ("below", below)] {
            if let Some(Amount(bound)) = bound.filter(|_| is_share) {
                crate::input::Probability::try_from(bound).map_err(|why| Problem::at(key, why))?;
            }
        }
        let (above, below) = (above.map_or(-1.0, f64::from), below.map_or(f64::INFINITY, f64::from));
        if below <= above.max(0.0) {
            return Err(Problem::at("below", format!("this can never hold; it must be more than {}", above.max(0.0))));
        } else if is_share && above == 1.0 {
            return Err(Problem::at(
                "above",
                "no frequency is above 1; the outcome `fixation_` and the allele is built in",
            ));
        }
        self.outcomes.push(name.to_owned());
        self.criteria.push(Criterion { measure, above, below });
        Ok(())
    }
}

/// Checks the `name` of a group or an outcome.
pub(crate) fn check_name<'a>(name: &str, what: &str, mut taken: impl Iterator<Item = &'a str>) -> Checked<()> {
    if name.trim().is_empty() {
        Err(Problem::at("name", "this is empty; give a name to show in the results"))
    } else if taken.any(|other| other == name) {
        Err(Problem::at("name", format!("there is already one {what} called `{name}`; choose another name")))
    } else {
        Ok(())
    }
}
