//! Rules of inheritance as functions, and what they do to a cross. The scenario file's rules are made of the same parts.

use std::sync::Arc;

use super::genome::Fate;
use super::{Gamete, Individual, Names, Sex, gather};
use crate::input::{Checked, Problem};

type InGermline = dyn for<'a> Fn(&Individual<'a>, &Gamete<'a>) -> Vec<(Gamete<'a>, f64)> + Send + Sync;
type Deposit = dyn Fn(&Individual<'_>) -> f64 + Send + Sync;
type InEmbryo = dyn for<'a> Fn(f64, f64, &Individual<'a>) -> Vec<(Individual<'a>, f64)> + Send + Sync;

/// A rule of inheritance written in Rust. It is evaluated once, before the first tick, into the same tables as the rules
/// of a scenario file, so it costs nothing while the model runs.
///
/// A rule returns the changes that it can make, each with its probability. With the probability that is left, nothing
/// changes.
///
/// ```
/// # use natal_core::genetics::Rule;
/// // Homing that works better with a second copy of Cas9.
/// let homing = Rule::germline(|parent, gamete| {
///     let rate = [0.0, 0.7, 0.95][parent.copies("Cas9") as usize];
///     if parent.has("Dr") { vec![(gamete.converted("WT", "Dr"), rate)] } else { vec![] }
/// });
///
/// // Medea: a carrier mother's young die unless they carry it too.
/// let medea = Rule::embryo(
///     |parent| f64::from(parent.has("M")),
///     |from_mother, _from_father, zygote| if zygote.has("M") { vec![] } else { vec![(zygote.dead(), from_mother)] },
/// );
/// ```
#[derive(Clone, Default)]
pub struct Rule {
    germline: Option<Arc<InGermline>>,
    embryo: Option<(Arc<Deposit>, Arc<InEmbryo>)>,
}

impl Rule {
    /// A rule that acts on each gamete of each parent.
    pub fn germline(
        changes: impl for<'a> Fn(&Individual<'a>, &Gamete<'a>) -> Vec<(Gamete<'a>, f64)> + Send + Sync + 'static,
    ) -> Self {
        Self { germline: Some(Arc::new(changes)), embryo: None }
    }

    /// A rule that acts on each zygote. `deposit` sums up what matters of a parent as one number, such as its copies of
    /// Cas9; `changes` gets the mother's number, the father's, and the zygote.
    pub fn embryo(
        deposit: impl Fn(&Individual<'_>) -> f64 + Send + Sync + 'static,
        changes: impl for<'a> Fn(f64, f64, &Individual<'a>) -> Vec<(Individual<'a>, f64)> + Send + Sync + 'static,
    ) -> Self {
        Self { germline: None, embryo: Some((Arc::new(deposit), Arc::new(changes))) }
    }

    /// One rule that acts as this one in the germline and as `other` in the embryo.
    pub(super) fn and_in_embryo(self, other: Self) -> Self {
        Self { embryo: other.embryo, ..self }
    }
}

impl std::fmt::Debug for Rule {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Rule").finish_non_exhaustive()
    }
}

/// A species and its rules, in the order in which they act.
#[derive(Clone, Copy, Debug)]
pub struct Heredity<'a> {
    /// The species.
    pub names: &'a Names<'a>,
    /// Its rules.
    pub rules: &'a [Rule],
}

impl<'a> Heredity<'a> {
    /// A parent's gametes. Their probabilities sum to less than 1 where some are lost.
    pub fn gametes(self, parent: &Individual<'a>) -> Checked<Vec<(Gamete<'a>, f64)>> {
        self.gametes_noting(parent, &mut |_| ())
    }

    /// The same, giving `acted` the position of each rule that changes anything.
    pub(super) fn gametes_noting(
        self,
        parent: &Individual<'a>,
        acted: &mut dyn FnMut(usize),
    ) -> Checked<Vec<(Gamete<'a>, f64)>> {
        let gamete = |strand| Gamete { names: self.names, strand, parent_sex: parent.sex, fate: Fate::Viable };
        let mut strands = self.names.species.meiosis(parent.strands, parent.sex);
        for (position, rule) in self.rules.iter().enumerate() {
            let Some(rule) = &rule.germline else { continue };
            let (mut next, mut lost, mut replaced) = (Vec::new(), 0.0, 0.0);
            for &(strand, p) in &strands {
                let before = gamete(strand);
                for (after, q) in self.completed(before, rule(parent, &before))? {
                    if q > 0.0 && (after.strand, after.fate) != (strand, Fate::Viable) {
                        acted(position);
                    }
                    match after.fate {
                        Fate::Viable => next.push((after.strand, p * q)),
                        Fate::Lost => lost += p * q,
                        Fate::Replaced => replaced += p * q,
                    }
                }
            }
            gather(&mut next);
            let kept = lost + next.iter().map(|(_, p)| p).sum::<f64>();
            next.iter_mut().for_each(|(_, p)| *p += replaced * (*p / kept));
            strands = next;
        }
        Ok(strands.into_iter().map(|(strand, p)| (gamete(strand), p)).collect())
    }

    /// What a parent leaves in its gametes, for each rule that acts in the embryo.
    pub fn deposits(self, parent: &Individual<'a>) -> Vec<f64> {
        self.rules.iter().filter_map(|rule| rule.embryo.as_ref()).map(|(deposit, _)| deposit(parent)).collect()
    }

    /// What becomes of an egg and a sperm, the dead included. The zygote starts as `drawn_sex` unless its chromosomes
    /// decide.
    pub fn zygotes(
        self,
        gametes: [&Gamete<'a>; 2],
        deposits: [&[f64]; 2],
        drawn_sex: Sex,
    ) -> Checked<Vec<(Individual<'a>, f64)>> {
        self.zygotes_noting(gametes, deposits, drawn_sex, &mut |_| ())
    }

    /// The same, giving `acted` the position of each rule that changes anything.
    pub(super) fn zygotes_noting(
        self,
        gametes: [&Gamete<'a>; 2],
        deposits: [&[f64]; 2],
        drawn_sex: Sex,
        acted: &mut dyn FnMut(usize),
    ) -> Checked<Vec<(Individual<'a>, f64)>> {
        let (species, strands) = (self.names.species, gametes.map(|gamete| gamete.strand));
        let zygote = |(strands, sex, is_dead)| Individual { names: self.names, strands, sex, is_dead };
        let start =
            (strands, species.sex_of_strands(strands).unwrap_or(drawn_sex), species.genotype_of(strands).is_none());
        let mut states = vec![(start, 1.0)];
        let in_embryo =
            self.rules.iter().enumerate().filter_map(|(position, rule)| Some((position, rule.embryo.as_ref()?)));
        for (index, (position, (_, rule))) in in_embryo.enumerate() {
            let mut next = Vec::new();
            for &(state, p) in &states {
                let before = zygote(state);
                let changes =
                    if before.is_dead { Vec::new() } else { rule(deposits[0][index], deposits[1][index], &before) };
                for (after, q) in self.completed(before, changes)? {
                    let after = (after.strands, after.sex, after.is_dead);
                    if q > 0.0 && after != state {
                        acted(position);
                    }
                    next.push((after, p * q));
                }
            }
            gather(&mut next);
            states = next;
        }
        Ok(states.into_iter().map(|(state, p)| (zygote(state), p)).collect())
    }

    /// Checks what a rule returned, and adds the outcome in which nothing changes.
    fn completed<T: std::fmt::Display>(self, before: T, mut changes: Vec<(T, f64)>) -> Checked<Vec<(T, f64)>> {
        const ROUND_OFF: f64 = 1e-12;
        if let Some(mistake) = self.names.mistake.get() {
            return Err(Problem::new(format!("in a rule written in Rust: {mistake}")));
        }
        let rest = 1.0 - changes.iter().map(|(_, p)| p).sum::<f64>();
        if !(rest >= -ROUND_OFF && changes.iter().all(|&(_, p)| p >= 0.0)) {
            let found: Vec<f64> = changes.iter().map(|&(_, p)| p).collect();
            let rule = "they must be 0 or more and sum to at most 1";
            return Err(Problem::new(format!("a rule gave the probabilities {found:?} for `{before}`; {rule}")));
        }
        // Shares such as 0.1 + 0.2 + 0.7 must leave no trace of the original.
        if rest > changes.len() as f64 * f64::EPSILON {
            changes.push((before, rest));
        }
        Ok(changes)
    }
}
