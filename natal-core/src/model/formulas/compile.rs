//! From the keys of a scenario to formulas and the data that they read.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::series::Series;
use super::settings::{List, Parameter, Setting};
use super::{Data, Formula, Input, Target};
use crate::expression::{Expression, check_name};
use crate::genetics::Fitness;
use crate::geography::Geography;
use crate::input::{Checked, Document, Problem, Under, suggest};
use crate::model::{Dimensions, ParameterNames, slot};
use crate::scenario::{Source, Varying};

/// What formulas are made from.
pub(crate) struct Compiler<'a> {
    pub document: &'a Document,
    pub geography: &'a Geography,
    pub names: &'a ParameterNames,
    pub fitness: &'a Fitness,
    pub dimensions: Dimensions,
    pub is_discrete: bool,
    /// The sites' columns that have been read as numbers.
    pub columns: BTreeMap<usize, Arc<[f64]>>,
    /// The sites' columns that have been read at all.
    pub used: BTreeSet<usize>,
    /// Whether every key has been compiled.
    pub is_complete: bool,
}

impl Compiler<'_> {
    /// None for a plain number.
    pub fn formula(&mut self, setting: &Setting) -> Checked<Option<Formula>> {
        let (target, mut inputs) = (self.target(setting), Vec::new());
        let expression = match &setting.value {
            Varying::Number(_) => return Ok(None),
            Varying::Expression(text) => Expression::parse(text, &mut |name| self.resolve(name, setting, &mut inputs)),
            Varying::Source(source) => self.input(source, &target).map(|input| {
                inputs.push(input);
                Expression::variable(super::FIRST_INPUT)
            }),
        };
        Ok(Some(Formula { key: setting.key.clone(), expression: expression.under(&setting.key)?, target, inputs }))
    }

    fn target(&self, setting: &Setting) -> Target {
        let Dimensions { ages, adult_age, .. } = self.dimensions;
        let list = match setting.parameter {
            Parameter::Slot(slot) => return Target::Slot(slot),
            Parameter::List(list) => list,
        };
        let end = match list {
            List::Weights => adult_age,
            List::Survival(_) if self.is_discrete => 1,
            _ => ages,
        };
        let ages = setting.age.map_or(0..end, |age| age.min(end)..end.min(age + 1));
        let highest = |factors: &[f64], applies: bool| factors.iter().copied().filter(|_| applies).fold(1.0, f64::max);
        let gain = match list {
            List::Survival(sex) => highest(&self.fitness.viability[sex], ages.contains(&(adult_age - 1)))
                .max(highest(&self.fitness.adult_survival[sex], ages.end > adult_age)),
            _ => 1.0,
        };
        Target::Ages { list, ages, gain }
    }

    /// A name is the tick, another parameter or a column. A parameter's own name can only be a column.
    fn resolve(&mut self, name: &str, setting: &Setting, inputs: &mut Vec<Input>) -> Result<usize, String> {
        let variable = self.names.variable(name);
        let sheet = self.geography.sites.as_ref().map(|sites| &sites.sheet);
        match (variable, sheet.and_then(|sheet| sheet.find(name))) {
            (Ok(slot), _) if name != setting.name || slot == slot::TICK => Ok(slot),
            (_, Some(column)) => {
                inputs.push(self.column(column, None).map_err(|problem| problem.message)?);
                Ok(super::FIRST_INPUT + inputs.len() - 1)
            }
            _ if name == setting.name => {
                Err(format!("`{name}` cannot be made from itself; give the base value a name in [parameters]"))
            }
            (variable, None) => {
                let headers = sheet.into_iter().flat_map(|sheet| sheet.headers()).map(String::as_str);
                let is_start =
                    |header: &&str| header.split([' ', '-']).next().is_some_and(|word| word.eq_ignore_ascii_case(name));
                let near = suggest::nearest(name, headers.clone()).or_else(|| headers.clone().find(is_start));
                match near.map(|header| (header, header.replace([' ', '-'], "_"))) {
                    Some((_, spelled)) if check_name(&spelled).is_ok() => {
                        Err(format!("unknown name `{name}`; did you mean `{spelled}`?"))
                    }
                    Some((header, _)) => Err(format!(
                        "unknown name `{name}`; for that column, write `{name} = {{ column = {header:?} }}` in [parameters]"
                    )),
                    None => variable,
                }
            }
        }
    }

    fn column(&mut self, column: usize, default: Option<f64>) -> Checked<Input> {
        let sheet = &self.geography.sites.as_ref().expect("a column is found among the sites'").sheet;
        if let Entry::Vacant(unread) = self.columns.entry(column) {
            let values = (0..sheet.rows()).map(|row| Ok(sheet.optional_number(row, column)?.unwrap_or(f64::NAN)));
            unread.insert(values.collect::<Checked<_>>()?);
        }
        self.used.insert(column);
        Ok(Input { data: Data::Column(column, Arc::clone(&self.columns[&column])), default })
    }

    fn input(&mut self, source: &Source, target: &Target) -> Checked<Input> {
        const FORMS: &str = "give one of `column`, `raster` and `series`";
        let default = source.default;
        default.map_or(Ok(()), |value| target.check(value)).map_err(|why| Problem::at("default", why))?;
        let of_series = [
            ("column_by", source.column_by.is_some()),
            ("repeat", source.repeat.is_some()),
            ("interpolate", source.interpolate.is_some()),
        ];
        if let Some((key, _)) = of_series.into_iter().find(|&(_, is_given)| is_given && source.series.is_none()) {
            return Err(Problem::misplaced(key, "this concerns a `series`, and there is none"));
        }
        match (&source.series, &source.raster, &source.column) {
            (None, None, None) => Err(Problem::new(format!("nothing says where the values are; {FORMS}"))),
            (Some(name), None, _) => {
                let file = self.document.data(name).under("series")?;
                let series = Series::read(&file, source, self.geography, &|value| target.check(value), &mut self.used)?;
                Ok(Input { data: Data::Series(file.path, series), default })
            }
            (None, Some(name), None) => Ok(Input { data: Data::Raster(self.geography.rasters[name].clone()), default }),
            (None, None, Some(name)) => {
                let no_sites = || Problem::new("this names a column of `space.sites`, and there are none");
                let column =
                    self.geography.sites.as_ref().ok_or_else(no_sites).and_then(|sites| sites.sheet.column(name));
                self.column(column.under("column")?, default)
            }
            _ => Err(Problem::misplaced("raster", format!("this is a second source of values; {FORMS}"))),
        }
    }
}
