//! What one individual of a tracked species carries, and how that is set at its birth and after a hop.
//!
//! Its *traits* are a row of numbers: the time of birth, the attributes, and its mobility if it has its own.

use super::compiled::Hook;
use super::names::{Names, PLACE, Scope, check_name};
use super::{Grid, Mobility, Motion, spec};
use crate::expression::Expression;
use crate::input::{Checked, Problem, Under, required, suggest};
use crate::limits;
use crate::sampling::Stream;
use crate::scenario::from_one_to;

/// The columns of `individuals.csv` that [`check_name`] does not refuse already.
const COLUMNS: [&str; 5] = ["replicate", "time", "species", "id", "born"];
const MOST_DRAWS: usize = 8;

/// The checked keys of a tracked species.
#[derive(Clone, Debug)]
pub struct Tracking {
    /// The size of its pool.
    pub capacity: usize,
    /// The names of its attributes.
    pub attributes: Vec<String>,
    /// For each attribute, `initial` and `inherit`.
    laws: Vec<(Law, Option<Law>)>,
    own_motion: Option<Box<[Expression; 4]>>,
    motion_reads_place: bool,
    first_place: usize,
    first_attribute: usize,
    pub(super) on_birth: Option<Hook>,
    pub(super) on_move: Option<Hook>,
}

/// An expression in which each `normal` or `uniform` has a slot of its own, after those of the attributes.
#[derive(Clone, Debug)]
struct Law {
    expression: Expression,
    is_normal: Vec<bool>,
}

/// When and where an individual is born or lands.
#[derive(Debug)]
pub struct Occasion<'a> {
    /// The lattice.
    pub grid: &'a Grid,
    /// The cell.
    pub cell: usize,
    /// The time.
    pub time: f64,
    /// The cell's random stream.
    pub stream: &'a mut Stream,
}

impl Tracking {
    pub(super) fn new(species: &spec::Species, names: &Names) -> Checked<Self> {
        let capacity = required(species.max_individuals, "max_individuals", "it sizes the pool of a tracked species")?;
        if species.attribute.len() > limits::NETWORK {
            return Err(Problem::at("attribute", format!("there are more than the limit of {}", limits::NETWORK)));
        }
        let attributes: Vec<String> = species.attribute.iter().map(|attribute| attribute.name.clone()).collect();
        let check = |position: usize, attribute: &spec::Attribute| {
            let name = &attribute.name;
            check_name(name).under("name")?;
            if names.find(name).is_some() || attributes[..position].contains(name) || COLUMNS.contains(&name.as_str()) {
                let message = format!("`{name}` is taken by a species, parameter, attribute or column; choose another");
                return Err(Problem::at("name", message));
            }
            let inherit = attribute.inherit.as_ref().map(|law| Law::new(law, names, &attributes, attributes.len()));
            let initial = Law::new(&attribute.initial, names, &attributes, position).under("initial")?;
            Ok((initial, inherit.transpose().under("inherit")?))
        };
        let laws = species.attribute.iter().enumerate().map(|(at, one)| check(at, one).under(at).under("attribute"));
        Ok(Self {
            capacity: from_one_to(limits::INDIVIDUALS, capacity, "max_individuals")?,
            laws: laws.collect::<Checked<_>>()?,
            attributes,
            own_motion: None,
            motion_reads_place: false,
            first_place: names.slots.place(),
            first_attribute: names.names.len(),
            on_birth: None,
            on_move: None,
        })
    }

    pub(super) fn adopt(&mut self, motion: &Motion) {
        if let Motion::Own(laws) = motion {
            self.motion_reads_place =
                laws.iter().flat_map(Expression::variables).any(|slot| slot < self.first_attribute);
            self.own_motion = Some(laws.clone());
        }
    }

    /// How many traits an individual has.
    pub fn width(&self) -> usize {
        1 + self.attributes.len() + if self.own_motion.is_some() { 4 } else { 0 }
    }

    /// Where its mobility starts among the traits, if it has its own.
    pub fn mobility_at(&self) -> Option<usize> {
        self.own_motion.as_ref().map(|_| 1 + self.attributes.len())
    }

    /// Whether a hop can change the traits.
    pub fn hops_matter(&self) -> bool {
        self.on_move.is_some() || self.motion_reads_place
    }

    /// Fills in the traits of a newborn. A problem's key is within the species' table.
    pub fn bear(&self, traits: &mut [f64], parent: Option<&[f64]>, occasion: Occasion) -> Checked<()> {
        traits[0] = occasion.time;
        let place = occasion.grid.place(occasion.cell);
        for (position, (initial, inherit)) in self.laws.iter().enumerate() {
            let (key, law, source) = match inherit.as_ref().zip(parent) {
                Some((inherit, parent)) => ("inherit", inherit, parent),
                None => ("initial", initial, &*traits),
            };
            let mut draws = [0.0; MOST_DRAWS];
            for (draw, &is_normal) in draws.iter_mut().zip(&law.is_normal) {
                *draw = if is_normal { occasion.stream.normal() } else { occasion.stream.uniform() };
            }
            let value = self.evaluate(&law.expression, &place, source, &draws);
            if !value.is_finite() {
                let message = format!("`{}` must be a finite number, but is {value}", self.attributes[position]);
                return Err(Problem::at(format!("attribute.{position}.{key}"), message));
            }
            traits[1 + position] = value;
        }
        self.finish(self.on_birth, traits, parent, occasion)
    }

    /// Brings the traits up to date after a hop into a cell.
    pub fn land(&self, traits: &mut [f64], occasion: Occasion) -> Checked<()> {
        self.finish(self.on_move, traits, None, occasion)
    }

    fn finish(&self, hook: Option<Hook>, traits: &mut [f64], parent: Option<&[f64]>, at: Occasion) -> Checked<()> {
        let (grid, cell) = (at.grid, at.cell);
        if let Some(hook) = hook {
            let mistake = std::cell::OnceCell::new();
            hook(&mut Individual { names: &self.attributes, traits, parent, occasion: at, mistake: &mistake });
            mistake.into_inner().map_or(Ok(()), |message| Err(Problem::new(message)))?;
        }
        if let Some(laws) = &self.own_motion {
            let place = grid.place(cell);
            let values = laws.each_ref().map(|law| self.evaluate(law, &place, traits, &[]));
            Mobility::of(values).check(grid.spacing, &|| " for one individual".to_owned())?;
            traits[1 + self.attributes.len()..].copy_from_slice(&values);
        }
        Ok(())
    }

    fn evaluate(&self, law: &Expression, place: &[f64; PLACE.len()], traits: &[f64], draws: &[f64]) -> f64 {
        law.evaluate(|slot| match slot.checked_sub(self.first_attribute) {
            None => place[slot - self.first_place],
            Some(position) if position < self.attributes.len() => traits[1 + position],
            Some(position) => draws[position - self.attributes.len()],
        })
    }
}

impl Law {
    /// Only the first `readable` attributes have values.
    fn new(formula: &spec::Formula, names: &Names, attributes: &[String], readable: usize) -> Checked<Self> {
        let mut is_normal = Vec::new();
        let expression = names.formula_with(formula, &mut |name| match attributes.iter().position(|a| a == name) {
            Some(position) if position < readable => Ok(names.names.len() + position),
            Some(_) => Err(format!("`{name}` has no value yet; `initial` can read only the attributes before it")),
            None if name != "normal" && name != "uniform" => names.resolve(name, Scope::Fixed, attributes),
            None if is_normal.len() == MOST_DRAWS => Err(format!("an expression makes at most {MOST_DRAWS} draws")),
            None => {
                is_normal.push(name == "normal");
                Ok(names.names.len() + attributes.len() + is_normal.len() - 1)
            }
        });
        let expression = expression.map_err(|mut problem| {
            if ["`normal`", "`uniform`"].iter().any(|draw| problem.message.contains(&format!("function {draw}"))) {
                problem.message = "a draw takes no arguments; write `mean + sd * normal` or `width * uniform`".into();
            }
            problem
        })?;
        match expression.as_constant() {
            Some(value) if !value.is_finite() => Err(Problem::new(format!("must be a finite number, but is {value}"))),
            _ => Ok(Self { expression, is_normal }),
        }
    }
}

/// An individual that has just been born or has just moved, as the functions named in `reactions!` see it.
///
/// Naming an attribute that the species lacks, or setting one to NaN or infinity, ends the run with an error.
#[derive(Debug)]
pub struct Individual<'a> {
    names: &'a [String],
    traits: &'a mut [f64],
    parent: Option<&'a [f64]>,
    occasion: Occasion<'a>,
    mistake: &'a std::cell::OnceCell<String>,
}

impl Individual<'_> {
    fn position_of(&self, attribute: &str) -> Option<usize> {
        let position = self.names.iter().position(|name| name == attribute);
        if position.is_none() {
            let unknown = suggest::unknown("attribute", attribute, self.names.iter().map(String::as_str));
            _ = self.mistake.set(format!("a compiled function asked for an {unknown}"));
        }
        position.map(|position| 1 + position)
    }

    /// The value of an attribute.
    pub fn get(&self, attribute: &str) -> f64 {
        self.position_of(attribute).map_or(0.0, |position| self.traits[position])
    }

    /// Changes an attribute, and with it any diffusion or drift that reads it.
    pub fn set(&mut self, attribute: &str, value: f64) {
        match self.position_of(attribute) {
            Some(position) if value.is_finite() => self.traits[position] = value,
            _ => _ = self.mistake.set(format!("a compiled function set `{attribute}` to {value}; it must be finite")),
        }
    }

    /// The parent's value of an attribute. There is one only at a birth by a reaction that has this species on its left.
    pub fn parent(&self, attribute: &str) -> Option<f64> {
        let position = self.position_of(attribute)?;
        self.parent.map(|parent| parent[position])
    }

    /// When it was born.
    pub fn born(&self) -> f64 {
        self.traits[0]
    }

    /// The time now.
    pub fn time(&self) -> f64 {
        self.occasion.time
    }

    /// `[x, y]` of the centre of its cell.
    pub fn position(&self) -> [f64; 2] {
        let [x, y, ..] = self.occasion.grid.place(self.occasion.cell);
        [x, y]
    }

    /// The random stream to draw from, so that a seed repeats the run.
    pub fn rng(&mut self) -> &mut Stream {
        self.occasion.stream
    }
}
