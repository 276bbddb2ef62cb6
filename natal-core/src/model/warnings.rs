//! Keys that are valid but have no effect in their scenario. They are never passed over in silence.

use super::Model;
use crate::input::{OneOrMany, Problem};
use crate::migration::Routes;
use crate::scenario::{ChromosomeKind, Component, Generations, Inheritance, Law, OpKind};

impl Model {
    /// The keys that change nothing, each with the reason.
    pub fn idle_keys(&self) -> Vec<Problem> {
        let spec = &self.spec;
        let mut idle = Vec::new();
        let mut note = |applies: bool, key: &str, why: &str| {
            if applies && self.document.get(key).is_some() {
                idle.push(Problem::at(key, format!("this has no effect: {why}")));
            }
        };
        let is_discrete = spec.life.generations == Some(Generations::Discrete);
        let Some(competition) = &spec.competition else { return Vec::new() };
        let laws = || spec.habitat.iter().filter_map(|habitat| habitat.competition.law).chain(competition.law);
        let expressions_may_read = !spec.hook.is_empty();
        let (no_law, no_scale) =
            (laws().all(|law| law == Law::None), laws().all(|law| matches!(law, Law::None | Law::Fixed)));
        note(no_law && !expressions_may_read, "competition.carrying_capacity", "the law is \"none\"");
        note(no_law, "competition.recruitment", "the law is \"none\"");
        note(no_scale && !expressions_may_read, "competition.growth_rate", "this law does not use it");
        note(no_scale, "competition.weights", "this law does not use it");
        let weights = competition.weights.as_ref().map_or(&[][..], OneOrMany::as_slice);
        note(
            weights.iter().skip(self.dimensions.adult_age).any(|weight| weight.0 > 0.0),
            "competition.weights",
            "adults do not compete",
        );
        let ratio = spec.reproduction.sex_ratio.unwrap_or_default().0;
        note(
            self.species.chromosomal_sex(0).is_some() && ratio != 0.5,
            "reproduction.sex_ratio",
            "the sex chromosomes decide",
        );
        let displaces = spec.reproduction.sperm_displacement.is_some_and(|rate| rate.0 > 0.0);
        note(
            displaces && !self.dimensions.stores_sperm,
            "reproduction.sperm_displacement",
            "in discrete generations females mate once",
        );
        for (key, survival) in
            [("life.female_survival", &spec.life.female_survival), ("life.male_survival", &spec.life.male_survival)]
        {
            let adults = survival.as_ref().and_then(|list| list.as_slice().get(1)).map_or(0.0, |rate| rate.0);
            note(
                is_discrete && adults.fract() != 0.0,
                &format!("{key}.1"),
                "in discrete generations adults stay until their young replace them",
            );
        }
        for (position, entry) in spec.chromosome.iter().enumerate() {
            let is_single = matches!(entry.kind, ChromosomeKind::Y | ChromosomeKind::W | ChromosomeKind::Cytoplasm);
            note(
                is_single,
                &format!("chromosome.{position}.recombination"),
                "this chromosome has no homologue to recombine with",
            );
        }
        for (position, entry) in spec.inheritance.iter().enumerate() {
            let counts = |condition| {
                self.species.doses(condition).is_ok_and(|doses| doses.iter().any(|&dose| dose != 0.0 && dose != 1.0))
            };
            note(
                entry.counted_conditions().is_some_and(|conditions| !conditions.into_iter().any(counts)),
                &format!("inheritance.{position}.per_copy"),
                "no condition counts past 1; an allele's name counts its copies, as in \"Cas9\" or \"Cas9 * (Guide > 0)\"",
            );
            if let Inheritance::Homing(keys) = entry {
                let never = [&keys.germline_resistance, &keys.embryo_resistance]
                    .into_iter()
                    .flatten()
                    .all(|rate| rate.rates() == [0.0; 2]);
                note(
                    never && keys.functional_ratio.0 > 0.0,
                    &format!("inheritance.{position}.functional_ratio"),
                    "no resistance arises without `germline_resistance` or `embryo_resistance`",
                );
            }
        }
        for (position, entry) in spec.fitness.iter().enumerate() {
            let why = "in discrete generations adults breed once; use \"viability\"";
            note(is_discrete && entry.affects == Component::AdultSurvival, &format!("fitness.{position}.affects"), why);
        }
        for (position, hook) in spec.hook.iter().enumerate() {
            let is_idle = hook.op == OpKind::ClearSperm && !self.dimensions.stores_sperm;
            note(is_idle, &format!("hook.{position}.op"), "in discrete generations no sperm is stored");
        }
        if let (Some(keys), Some(migration)) = (&spec.migration, &self.migration) {
            match &migration.routes {
                Routes::Network(_) => {
                    note(keys.include_center, "migration.include_center", "it concerns kernels only");
                    note(keys.adjust_on_edge, "migration.adjust_on_edge", "it concerns kernels only");
                }
                Routes::Kernels(bank) => {
                    let leads_nowhere =
                        self.space.demes() > 1 && bank.kernels.iter().all(|kernel| kernel.offsets.is_empty());
                    note(leads_nowhere, "migration.kernel", "none of its weights leads to another deme");
                }
            }
        }
        idle
    }
}
