//! Turns each `[[inheritance]]` entry into a [`Rule`].

use super::{Gamete, Individual, Rule, Sex, Species};
use crate::input::{BySex, Checked, Probability, Problem, TableOr, Under, required};
use crate::scenario::{Condition, Homing, Inheritance, Products, ToxinAntidote};

/// The rules of a scenario, one for each entry.
pub(crate) fn rules_of(entries: &[Inheritance], species: &Species) -> Checked<Vec<Rule>> {
    entries.iter().enumerate().map(|(position, entry)| rule_of(entry, species).under(position)).collect()
}

fn rule_of(entry: &Inheritance, species: &Species) -> Checked<Rule> {
    // The three kinds of embryo rule are separate types with the same keys for their conditions.
    macro_rules! embryo_trigger {
        ($keys:expr) => {
            EmbryoTrigger {
                parents: [
                    Doses::new(species, $keys.mother.as_ref(), $keys.per_copy).under("mother")?,
                    Doses::new(species, $keys.father.as_ref(), $keys.per_copy).under("father")?,
                ],
                zygote: Doses::new(species, $keys.zygote.as_ref(), $keys.per_copy).under("zygote")?,
                rates: $keys.rate.rates(),
            }
        };
    }
    Ok(match entry {
        Inheritance::Homing(keys) => homing(keys, species)?,
        Inheritance::ToxinAntidote(keys) => toxin_antidote(keys, species)?,
        Inheritance::Mutation(keys) => {
            let change = Change::new(species, &keys.from, &TableOr::Other(keys.to.clone()))?;
            let rates = keys.rate.rates();
            Rule::germline(move |parent, gamete| change.in_gamete(gamete, rates[parent.sex as usize]))
        }
        Inheritance::GermlineConversion(keys) => {
            let change = Change::new(species, &keys.from, &keys.to)?;
            let chance =
                germline_chance(species, keys.parent.as_ref(), keys.gamete.as_deref(), &keys.rate, keys.per_copy)?;
            Rule::germline(move |parent, gamete| change.in_gamete(gamete, chance(parent, gamete)))
        }
        Inheritance::GameteRemoval(keys) => {
            let chance = germline_chance(species, keys.parent.as_ref(), Some(&keys.gamete), &keys.rate, keys.per_copy)?;
            let is_lost = keys.reduces_fertility;
            Rule::germline(move |parent, gamete| {
                vec![(if is_lost { gamete.lost() } else { gamete.replaced() }, chance(parent, gamete))]
            })
        }
        Inheritance::EmbryoConversion(keys) => {
            let change = Change::new(species, &keys.from, &keys.to)?;
            embryo_trigger!(keys).rule(move |zygote, chance| change.in_zygote(zygote, chance))
        }
        Inheritance::ZygoteDeath(keys) => embryo_trigger!(keys).rule(|zygote, chance| vec![(zygote.dead(), chance)]),
        Inheritance::SexConversion(keys) => {
            let to = keys.to;
            embryo_trigger!(keys).rule(move |zygote, chance| vec![(zygote.developed_as(to), chance)])
        }
    })
}

/// One allele turning into others of its locus, in fixed shares.
#[derive(Clone)]
struct Change {
    from: usize,
    to: Vec<(usize, f64)>,
}

impl Change {
    fn new(species: &Species, from: &str, to: &Products) -> Checked<Self> {
        let from = species.allele(from).under("from")?;
        let to = match to {
            TableOr::Other(name) => vec![(product(species, from, name).under("to")?, 1.0)],
            TableOr::Table(shares) => {
                let total: f64 = shares.values().map(|share| share.0).sum();
                if (total - 1.0).abs() > 1e-9 {
                    return Err(Problem::at(
                        "to",
                        format!("the shares must sum to 1, found {total}; `rate` says how many change"),
                    ));
                }
                let share = |(name, share): (&String, &Probability)| {
                    Ok((product(species, from, name).under(name)?, share.0 / total))
                };
                shares.iter().map(share).collect::<Checked<_>>().under("to")?
            }
        };
        Ok(Self { from, to })
    }

    fn in_gamete<'a>(&self, gamete: &Gamete<'a>, chance: f64) -> Vec<(Gamete<'a>, f64)> {
        if chance == 0.0 || !gamete.holds(self.from) {
            return Vec::new();
        }
        self.to.iter().map(|&(to, share)| (gamete.swapped(self.from, to), chance * share)).collect()
    }

    /// Each copy changes on its own.
    fn in_zygote<'a>(&self, zygote: &Individual<'a>, chance: f64) -> Vec<(Individual<'a>, f64)> {
        let sides = Sex::BOTH.into_iter().filter(|&side| chance > 0.0 && zygote.side(side).holds(self.from));
        sides.fold(vec![(*zygote, 1.0)], |states, side| {
            let outcomes = self.to.iter().map(|&(to, share)| (to, chance * share)).chain([(self.from, 1.0 - chance)]);
            let branch = |&(state, p): &(Individual<'a>, f64)| {
                outcomes.clone().map(move |(to, q)| (state.swapped(side, self.from, to), p * q))
            };
            states.iter().flat_map(branch).collect()
        })
    }
}

/// An allele that `from` can turn into.
fn product(species: &Species, from: usize, name: &str) -> Checked<usize> {
    let (to, (locus, alleles)) = (species.allele(name)?, species.locus_of(from));
    let old = &species.alleles[from].name;
    if to == from {
        Err(Problem::new(format!("`{name}` is the allele that changes; name another allele of locus `{locus}`")))
    } else if alleles.contains(&to) {
        Ok(to)
    } else {
        Err(Problem::new(format!("`{old}` cannot become `{name}`, which is not an allele of its locus, `{locus}`")))
    }
}

/// How many times a rule acts on account of each genotype.
#[derive(Clone)]
struct Doses(Vec<f64>);

impl Doses {
    fn new(species: &Species, condition: Option<&Condition>, per_copy: bool) -> Checked<Self> {
        let doses = condition.map_or(Ok(vec![1.0; species.genotypes().len()]), |condition| species.doses(condition))?;
        Ok(Self(doses.into_iter().map(|dose| if per_copy { dose } else { f64::from(dose > 0.0) }).collect()))
    }

    /// 1 for those who have the drive and, if one is named, the Cas9 allele.
    fn of_carriers(species: &Species, drive: &str, cas9: Option<&str>) -> Checked<Self> {
        let drive = species.allele(drive).under("drive")?;
        let cas9 = cas9.map_or(Ok(drive), |name| species.allele(name)).under("cas9")?;
        let carries = |genotype| species.copies(genotype, drive) > 0 && species.copies(genotype, cas9) > 0;
        Ok(Self((0..species.genotypes().len()).map(carries).map(f64::from).collect()))
    }

    fn of(&self, individual: &Individual) -> f64 {
        individual.genotype().map_or(0.0, |genotype| self.0[genotype])
    }
}

/// The chance that at least one of `dose` tries succeeds.
fn with_dose(rate: f64, dose: f64) -> f64 {
    if dose == 0.0 || dose == 1.0 { rate * dose } else { 1.0 - libm::pow(1.0 - rate, dose) }
}

fn germline_chance(
    species: &Species,
    parent: Option<&Condition>,
    gamete: Option<&str>,
    rate: &BySex<Probability>,
    per_copy: bool,
) -> Checked<impl Fn(&Individual, &Gamete) -> f64 + use<>> {
    let doses = Doses::new(species, parent, per_copy).under("parent")?;
    let at_risk = gamete.map(|text| species.gamete_condition(text)).transpose().under("gamete")?;
    let rates = rate.rates();
    Ok(move |parent: &Individual, gamete: &Gamete| {
        let applies = at_risk.as_ref().is_none_or(|by_sex| by_sex[parent.sex as usize][gamete.strand]);
        f64::from(applies) * with_dose(rates[parent.sex as usize], doses.of(parent))
    })
}

struct EmbryoTrigger {
    parents: [Doses; 2],
    zygote: Doses,
    rates: [f64; 2],
}

impl EmbryoTrigger {
    fn rule(
        self,
        effect: impl for<'a> Fn(&Individual<'a>, f64) -> Vec<(Individual<'a>, f64)> + Send + Sync + 'static,
    ) -> Rule {
        let Self { parents, zygote: own, rates } = self;
        Rule::embryo(
            move |parent| parents[parent.sex as usize].of(parent),
            move |mother, father, zygote| {
                effect(zygote, with_dose(rates[zygote.sex as usize], mother * father * own.of(zygote)))
            },
        )
    }
}

fn germline_rates(rate: Option<&BySex<Probability>>) -> [f64; 2] {
    rate.map_or([0.0; 2], BySex::rates)
}

/// Given as one number, it is the mother's alone.
fn deposit_rates(rate: Option<&BySex<Probability>>) -> [f64; 2] {
    if let Some(TableOr::Other(mother)) = rate { [mother.0, 0.0] } else { germline_rates(rate) }
}

/// A carrier mother's deposit cuts each copy, and a carrier father's those that are still intact.
fn cut_in_embryo(carriers: Doses, rates: [f64; 2], change: Change) -> Rule {
    if rates == [0.0; 2] {
        return Rule::default();
    }
    Rule::embryo(
        move |parent| carriers.of(parent) * rates[parent.sex as usize],
        move |mother, father, zygote| change.in_zygote(zygote, (mother + (1.0 - mother) * father).min(1.0)),
    )
}

fn homing(keys: &Homing, species: &Species) -> Checked<Rule> {
    let carriers = Doses::of_carriers(species, &keys.drive, keys.cas9.as_deref())?;
    let target = species.allele(&keys.target).under("target")?;
    let copying = Change { from: target, to: vec![(product(species, target, &keys.drive).under("drive")?, 1.0)] };
    let (conversion, failing) = (keys.conversion.rates(), germline_rates(keys.germline_resistance.as_ref()));
    let deposit = deposit_rates(keys.embryo_resistance.as_ref());
    let mut resistance = Change { from: target, to: Vec::new() };
    let ratio = keys.functional_ratio.0;
    for (key, name, share) in [("resistant", &keys.resistant, 1.0 - ratio), ("functional", &keys.functional, ratio)] {
        if name.is_some() || (share > 0.0 && [failing, deposit] != [[0.0; 2]; 2]) {
            let name = required(name.as_ref(), key, "it names an allele that resistance at these rates gives")?;
            resistance.to.push((product(species, target, name).under(key)?, share));
        }
    }
    let in_embryo = cut_in_embryo(carriers.clone(), deposit, resistance.clone());
    let in_germline = Rule::germline(move |parent, gamete| {
        let (carries, sex) = (carriers.of(parent), parent.sex as usize);
        let mut changes = copying.in_gamete(gamete, carries * conversion[sex]);
        changes.extend(resistance.in_gamete(gamete, carries * (1.0 - conversion[sex]) * failing[sex]));
        changes
    });
    Ok(in_germline.and_in_embryo(in_embryo))
}

fn toxin_antidote(keys: &ToxinAntidote, species: &Species) -> Checked<Rule> {
    let carriers = Doses::of_carriers(species, &keys.drive, keys.cas9.as_deref())?;
    let target = species.allele(&keys.target).under("target")?;
    let cut = Change { from: target, to: vec![(product(species, target, &keys.disrupted).under("disrupted")?, 1.0)] };
    let rates = germline_rates(keys.germline_cut.as_ref());
    let in_embryo = cut_in_embryo(carriers.clone(), deposit_rates(keys.embryo_cut.as_ref()), cut.clone());
    let in_germline =
        Rule::germline(move |parent, gamete| cut.in_gamete(gamete, carriers.of(parent) * rates[parent.sex as usize]));
    Ok(in_germline.and_in_embryo(in_embryo))
}
