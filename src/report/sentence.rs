//! The outcome of a finished run, in one sentence.

use indicatif::HumanCount;

use super::manifest::{Engine, Run};
use super::outcomes::Outcome;
use super::series::Series;
use super::words::{amount, counted, listed, percent};

/// The most things that the sentence tells.
const MOST_CLAUSES: usize = 3;
/// The most alleles among them.
const MOST_ALLELES: usize = 2;
/// A count that keeps within this factor has stayed level.
const LEVEL: f64 = 1.05;
/// A count that goes this factor beyond both its ends has a peak or a low that is worth telling.
const EXCURSION: f64 = 1.5;

pub struct Story<'a> {
    pub run: &'a Run,
    pub replicates: u64,
    pub series: &'a [Series],
    pub outcomes: &'a [Outcome],
}

impl Story<'_> {
    pub fn sentence(&self) -> String {
        let Some(end) = self.series.first().and_then(|one| one.points().next_back()).map(|last| last.time) else {
            return "The run finished, but its folder has no records to show.".to_owned();
        };
        let own = self.outcomes.iter().filter(|outcome| self.run.scenario.defines_outcome(&outcome.name));
        let mut clauses: Vec<String> = own.take(MOST_CLAUSES - 1).map(|outcome| self.own(outcome)).collect();
        match self.run.engine() {
            Engine::Population => clauses.extend(self.population()),
            Engine::Reactions => clauses.extend(self.species()),
        }
        clauses.truncate(MOST_CLAUSES);
        if clauses.is_empty() {
            clauses.push("no individuals were counted".to_owned());
        }
        format!("{}, {}{}.", self.opening(end), listed(&clauses), self.stops())
    }

    fn opening(&self, end: f64) -> String {
        let is_deterministic = self.run.scenario.sampling() == Some("deterministic");
        let ticks = match &self.run.endings.first_stop {
            Some((_, ticks)) if self.replicates == 1 => *ticks,
            _ => self.run.scenario.ticks().unwrap_or(end as u64),
        };
        let limit = if self.replicates > 1 && self.run.endings.stopped > 0 { "up to " } else { "" };
        let length = match self.run.engine() {
            Engine::Population => format!("of {limit}{}", counted(ticks, "tick")),
            Engine::Reactions => format!("to time {}", amount(end)),
        };
        match (self.replicates, is_deterministic) {
            (1, true) => format!("In a deterministic run {length}"),
            (1, false) => format!("In one run {length}"),
            (many, true) => format!("Across {} {length}", counted(many, "deterministic replicate")),
            (many, false) => format!("Across {} {length}", counted(many, "replicate")),
        }
    }

    fn stops(&self) -> String {
        let endings = &self.run.endings;
        let Some((hook, _)) = &endings.first_stop else { return String::new() };
        let others = if endings.has_several_stoppers { " and others" } else { "" };
        match self.replicates {
            1 => format!("; then {hook} stopped the run"),
            _ => format!("; {hook}{others} stopped {} of them", self.how_many(endings.stopped)),
        }
    }

    fn how_many(&self, some: u64) -> String {
        if some == self.replicates { "all".to_owned() } else { HumanCount(some).to_string() }
    }

    fn reached(&self, name: &str) -> Option<&Outcome> {
        self.outcomes.iter().find(|outcome| outcome.name == name && outcome.reached > 0)
    }

    /// "at tick 12", or "in 87 (87%, typically at tick 12)".
    fn when(&self, outcome: &Outcome) -> String {
        let clock = self.run.engine().clock();
        let time = outcome.median.map_or("an unknown time".to_owned(), |time| format!("{clock} {}", amount(time)));
        match outcome.reached {
            _ if self.replicates == 1 => format!("at {time}"),
            1 => format!("in 1 of them (at {time})"),
            some => format!("in {} of them (typically at {time})", self.how_many(some)),
        }
    }

    fn own(&self, outcome: &Outcome) -> String {
        match outcome.reached {
            0 => format!("{} was never reached", outcome.label),
            _ => format!("{} was reached {}", outcome.label, self.when(outcome)),
        }
    }

    fn of(&self, measure: &str) -> impl Iterator<Item = &Series> {
        self.series.iter().filter(move |one| one.measure == measure && one.extent().is_some())
    }

    fn population(&self) -> Vec<String> {
        let Some(everyone) = self.of("count").find(|one| one.name == "all") else { return Vec::new() };
        if everyone.means().all(|mean| mean == 0.0) {
            return vec!["the population was empty throughout".to_owned()];
        }
        let alleles =
            most(self.of("frequency").filter(|one| !one.is_wild && one.swing() > 0.0), MOST_ALLELES, Series::swing);
        let fate = match self.reached("elimination") {
            Some(elimination) => format!("the population was eliminated {}", self.when(elimination)),
            None if self.replicates == 1 => format!("the population {}", course(everyone, amount)),
            None => format!("the mean population {}", course(everyone, amount)),
        };
        [fate].into_iter().chain(alleles.into_iter().map(|allele| self.allele(allele))).collect()
    }

    fn allele(&self, allele: &Series) -> String {
        let (name, last) = (&allele.name, allele.means().next_back());
        // An allele that was fixed or lost can come back by a release, and then its course says more.
        let fates = [("fixation", "fixed", 1.0), ("loss", "lost", 0.0)].into_iter().filter_map(|(kind, verb, end)| {
            let outcome = self.reached(&format!("{kind}_{name}"))?;
            let has_lasted = outcome.reached < self.replicates || last.is_some_and(|last| (last - end).abs() < 0.01);
            has_lasted.then_some((outcome, verb))
        });
        match fates.max_by_key(|(outcome, _)| outcome.reached) {
            Some((outcome, verb)) if 2 * outcome.reached >= self.replicates => {
                format!("{name} was {verb} {}", self.when(outcome))
            }
            _ if self.replicates == 1 => format!("the frequency of {name} {}", course(allele, percent)),
            _ => format!("the mean frequency of {name} {}", course(allele, percent)),
        }
    }

    fn species(&self) -> Vec<String> {
        let present = || self.of("count").filter(|one| one.means().any(|mean| mean > 0.0));
        let loss = |one: &Series| {
            let has_lasted = |loss: &&Outcome| loss.reached < self.replicates || one.means().next_back() == Some(0.0);
            self.reached(&format!("loss_{}", one.name)).filter(has_lasted)
        };
        let interest = |one: &Series| {
            let change = one.extent().map_or(0.0, |(low, high)| (high - low) / high);
            loss(one).map_or(0.0, |loss| loss.probability) + change
        };
        let clause = |one: &Series| match loss(one) {
            Some(loss) => format!("{} died out {}", one.name, self.when(loss)),
            None if self.replicates == 1 => format!("{} {}", one.name, course(one, amount)),
            None => format!("the mean of {} {}", one.name, course(one, amount)),
        };
        most(present(), MOST_CLAUSES, interest).into_iter().map(clause).collect()
    }
}

/// The `count` series that score highest, in their own order.
fn most<'a>(all: impl Iterator<Item = &'a Series>, count: usize, score: impl Fn(&Series) -> f64) -> Vec<&'a Series> {
    let mut ranked: Vec<_> = all.enumerate().map(|(at, one)| (score(one), at, one)).collect();
    ranked.sort_by(|one, other| other.0.total_cmp(&one.0));
    ranked.truncate(count);
    ranked.sort_by_key(|&(_, at, _)| at);
    ranked.into_iter().map(|(_, _, one)| one).collect()
}

/// "rose from 10 to 500", "stayed near 1,000" and the like.
fn course(series: &Series, show: fn(f64) -> String) -> String {
    let (low, high) = series.extent().unwrap_or_default();
    let (first, last) = (series.means().next().unwrap_or(low), series.means().next_back().unwrap_or(low));
    let (from, to) = (show(first), show(last));
    if series.records == 1 {
        format!("was {to}")
    } else if show(low) == show(high) {
        format!("stayed at {to}")
    } else if high <= low * LEVEL {
        format!("stayed between {} and {}", show(low), show(high))
    } else if low * EXCURSION < first.min(last) {
        format!("went from {from} to {to} by way of a low of {}", show(low))
    } else if high > first.max(last) * EXCURSION {
        format!("went from {from} to {to} by way of a peak of {}", show(high))
    } else if from == to {
        format!("varied between {} and {}", show(low), show(high))
    } else {
        format!("{} from {from} to {to}", if last > first { "rose" } else { "fell" })
    }
}
