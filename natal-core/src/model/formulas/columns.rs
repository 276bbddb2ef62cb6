//! Columns of the sites' table that are named after a parameter, and those that nothing reads.

use std::collections::BTreeSet;

use crate::geography::Sites;
use crate::input::{Amount, Checked, Document, OneOrMany, Probability, Problem, Sheet, Under, suggest};
use crate::scenario::{ByAge, Source, Spec, Varying};

/// Keys of the same tables whose values are not numbers, or that all demes share.
const NOT_BY_COLUMN: [&str; 6] =
    ["law", "recruitment", "fixed_egg_count", "adult_age", "migration_rate", "migration.rate"];

/// The sites' columns, while they are matched with the keys of a scenario.
pub(crate) struct Columns<'a> {
    sheet: &'a Sheet,
    ages: usize,
    /// Those of the names and the coordinates, and those that the scenario says to ignore.
    reserved: BTreeSet<usize>,
    /// The names that a column could have had.
    names: Vec<String>,
    /// The keys that a column has set.
    pub keys: Vec<String>,
    /// Those among them whose number no site takes, each with the column.
    hidden: Vec<(String, usize)>,
}

impl<'a> Columns<'a> {
    /// Makes each column that is named after a key the source of that key, unless the key is already more than numbers.
    /// The scenario's number is left as the default, for empty cells.
    pub fn apply(spec: &mut Spec, sites: &'a Sites, ages: usize) -> Checked<Self> {
        let ignored = spec.space.as_ref().and_then(|space| space.ignore_columns.as_ref());
        let ignored = ignored.map_or(Ok(Vec::new()), |names| names.try_map(|name| sites.sheet.column(name)));
        let reserved = ignored.under("space.ignore_columns")?.into_iter().chain(sites.own_columns.clone()).collect();
        let mut columns =
            Self { sheet: &sites.sheet, ages, reserved, names: Vec::new(), keys: Vec::new(), hidden: Vec::new() };
        let (life, reproduction, competition) =
            (&mut spec.life, &mut spec.reproduction, spec.competition.get_or_insert_default());
        macro_rules! keys {
            ($($form:ident($table:ident.$name:ident $(, $zero:ident)?);)*) => {
                $(columns.$form(stringify!($table), stringify!($name), &mut $table.$name $(, $zero(0.0))?)?;)*
            };
        }
        keys! {
            list(life.female_survival, Probability);
            list(life.male_survival, Probability);
            one(reproduction.eggs_per_female);
            one(reproduction.sex_ratio);
            one(reproduction.sperm_displacement);
            list(reproduction.female_mating, Probability);
            list(reproduction.male_mating, Amount);
            list(reproduction.laying, Probability);
            list(reproduction.fertility, Amount);
            one(competition.carrying_capacity);
            one(competition.growth_rate);
            list(competition.weights, Amount);
        }
        for (name, value) in &mut spec.parameters {
            let mut given = Some(value.clone());
            columns.one("parameters", name, &mut given)?;
            given.into_iter().for_each(|given| *value = given);
        }
        Ok(columns)
    }

    fn find(&self, table: &str, name: &str) -> Checked<Option<usize>> {
        let found = self.sheet.find_any(&[name, &format!("{table}.{name}")]).under("space.sites")?;
        // A parameter of one's own may well be called `latitude`.
        Ok(found.filter(|column| !self.reserved.contains(column) || table == "parameters"))
    }

    fn source<N>(&self, column: usize, default: Option<f64>) -> Varying<N> {
        Varying::Source(Box::new(Source {
            column: Some(self.sheet.headers()[column].clone()),
            default,
            ..Source::default()
        }))
    }

    fn one<N: Copy + Into<f64>>(&mut self, table: &str, name: &str, value: &mut Option<Varying<N>>) -> Checked<()> {
        self.names.push(name.to_owned());
        let default = value.as_ref().map(Varying::number);
        if let Some(column) = self.find(table, name)?.filter(|_| default != Some(None)) {
            *value = Some(self.source(column, default.flatten()));
            self.note_if_full(column, format!("{table}.{name}"));
            self.keys.push(format!("{table}.{name}"));
        }
        Ok(())
    }

    /// A column `name` is for every age, and one `name.2` or `name_2` for age 2.
    fn list<N: Copy + Into<f64>>(
        &mut self,
        table: &str,
        name: &str,
        value: &mut Option<ByAge<Varying<N>>>,
        zero: N,
    ) -> Checked<()> {
        self.names.push(name.to_owned());
        let Some(given) = value.as_ref().filter(|given| given.as_slice().len() <= self.ages) else { return Ok(()) };
        let mut by_age = match given {
            OneOrMany::One(all) => vec![all.clone(); self.ages],
            OneOrMany::Many(list) => list.clone(),
        };
        by_age.resize(self.ages, Varying::Number(zero));
        let for_all = self.find(table, name)?.filter(|_| by_age.iter().all(|value| value.number().is_some()));
        let mut is_changed = false;
        for (age, value) in by_age.iter_mut().enumerate() {
            let own = self.find(table, &format!("{name}.{age}"))?.or(self.find(table, &format!("{name}_{age}"))?);
            if let (Some(column), Some(default)) = (own.or(for_all), value.number()) {
                (*value, is_changed) = (self.source(column, Some(default)), true);
            }
        }
        for_all.into_iter().for_each(|column| self.note_if_full(column, format!("{table}.{name}")));
        if is_changed {
            *value = Some(OneOrMany::Many(by_age));
            self.keys.push(format!("{table}.{name}"));
        }
        Ok(())
    }

    fn note_if_full(&mut self, column: usize, key: String) {
        if (0..self.sheet.rows()).all(|row| matches!(self.sheet.optional_number(row, column), Ok(Some(_)))) {
            self.hidden.push((key, column));
        }
    }

    /// A warning for each number of the scenario that a column replaces at every site. A parameter of one's own may need a
    /// number only to be declared, so it draws one only if that number was changed.
    pub(crate) fn judge_hidden(&self, document: &Document) -> Vec<Problem> {
        let is_meant = |key: &str| match key.starts_with("parameters.") {
            true => document.change_within(key).is_some(),
            false => document.get(key).is_some(),
        };
        let warning = |(key, column): &(String, usize)| {
            let header = &self.sheet.headers()[*column];
            let why = format!("every site takes its own from the column `{header}`");
            Problem::at(
                key,
                format!("this has no effect: {why}; to scale them all, write an expression of that column"),
            )
        };
        self.hidden.iter().filter(|(key, _)| is_meant(key)).map(warning).collect()
    }

    /// A warning of the columns that are not `used`. One that looks meant for a parameter is an error.
    pub(crate) fn judge_unused(&self, used: &BTreeSet<usize>) -> Checked<Option<Problem>> {
        let headers = self.sheet.headers().iter().enumerate();
        let unused: Vec<&String> = headers
            .filter(|(column, _)| !used.contains(column) && !self.reserved.contains(column))
            .map(|(_, name)| name)
            .collect();
        let ignore = "list it in `space.ignore_columns`";
        for header in &unused {
            let key = header.to_lowercase().replace([' ', '-'], "_");
            let why = match suggest::nearest(&key, self.names.iter().map(String::as_str)) {
                _ if NOT_BY_COLUMN.contains(&key.as_str()) => format!("cannot differ by column; remove it or {ignore}"),
                Some(name) if name.eq_ignore_ascii_case(&key) => {
                    format!("is not used, since the scenario gives `{name}` another way; read it there, or {ignore}")
                }
                Some(name)
                    if key.strip_prefix(name).and_then(|end| end.strip_prefix(['_', '.'])?.parse().ok())
                        >= Some(self.ages) =>
                {
                    format!("is past the last age, which is {}; remove it or {ignore}", self.ages - 1)
                }
                Some(name)
                    if self.sheet.find(name).is_none()
                        || key.starts_with(name) && key.ends_with(|c: char| c.is_ascii_digit()) =>
                {
                    format!("is not used; did you mean `{name}`? If not, {ignore}")
                }
                _ => continue,
            };
            return Err(self.sheet.header_problem(format_args!("the column `{header}` {why}")).under("space.sites"));
        }
        let advice = format!("if that is meant, write `ignore_columns = {unused:?}` in [space]");
        let warning = self.sheet.problem(format_args!("nothing reads some of its columns; {advice}"));
        Ok((!unused.is_empty()).then(|| warning.under("space.sites")))
    }
}
