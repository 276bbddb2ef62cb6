//! Conditions on genotypes and gametes, in which an allele's name stands for its number of copies.

use super::{Sex, Species};
use crate::expression::Expression;
use crate::input::{Checked, Problem};
use crate::scenario::Condition;

impl Species {
    /// The condition's value for each genotype: 0 where it fails, and otherwise the number that it counts.
    pub fn doses(&self, condition: &Condition) -> Checked<Vec<f64>> {
        let mut most = vec![0.0; self.genotypes().len()];
        condition.try_map(|text| {
            self.doses_of_one(text).map(|own| most.iter_mut().zip(own).for_each(|(most, own)| *most = own.max(*most)))
        })?;
        let doses = Some(most).filter(|doses| doses.iter().any(|&dose| dose > 0.0));
        doses.ok_or_else(|| Problem::new("this condition holds for no genotype"))
    }

    fn doses_of_one(&self, text: &str) -> Checked<Vec<f64>> {
        if is_pattern(text) {
            return Ok(self.matching_one(text)?.into_iter().map(f64::from).collect());
        }
        let expression = self.allele_expression(text)?;
        let dose = |(genotype, name)| match expression.evaluate(|allele| self.copies(genotype, allele).into()) {
            dose if dose >= 0.0 && dose.is_finite() => Ok(dose),
            dose => Err(Problem::new(format!(
                "this gives {dose} for `{name}`; a condition is true, false or a number of copies"
            ))),
        };
        self.genotypes().iter().enumerate().map(dose).collect()
    }

    /// Whether the condition holds, for each strand as an egg and as a sperm.
    pub(super) fn gamete_condition(&self, text: &str) -> Checked<[Vec<bool>; 2]> {
        let expression = self.allele_expression(text)?;
        let strands = self.groups.iter().map(|group| group.haplotypes).product();
        let holds = |strand, sex| match expression.evaluate(|allele| self.strand_has(strand, sex, allele).into()) {
            value if value >= 0.0 && value.is_finite() => Ok(value > 0.0),
            value => {
                let name = self.write_strand(strand, sex);
                Err(Problem::new(format!("this gives {value} for the gamete `{name}`; a condition is true or false")))
            }
        };
        let [eggs, sperm] = Sex::BOTH.map(|sex| (0..strands).map(|strand| holds(strand, sex)).collect::<Checked<_>>());
        Ok([eggs?, sperm?])
    }

    /// An expression whose slots are alleles.
    fn allele_expression(&self, text: &str) -> Checked<Expression> {
        let mut resolve = |name: &str| self.allele(name).map_err(|problem| problem.message);
        // On its own, an allele may have a name such as `+` or `R-2` that an expression would misread.
        match self.allele(text) {
            Ok(allele) => Ok(Expression::variable(allele)),
            Err(_) if is_pattern(text) => {
                Err(Problem::new("a gamete has one set of alleles; name them, as in \"A and not B\""))
            }
            Err(_) => Expression::parse(text, &mut resolve),
        }
    }
}

fn is_pattern(text: &str) -> bool {
    text.trim() == "*" || text.contains(';') || text.contains("::") || (text.contains('|') && !text.contains("||"))
}
