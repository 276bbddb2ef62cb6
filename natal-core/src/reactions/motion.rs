//! Diffusion and drift, as probabilities of hopping to the next cell.

use super::grid::{Grid, one_or_pair, pair};
use super::names::{Names, Scope};
use super::spec;
use crate::expression::Expression;
use crate::input::{Checked, Problem, Under};
use crate::{limits, memory};

/// How fast one particle moves, along x and along y.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Mobility {
    /// The diffusion coefficients.
    pub diffusion: [f64; 2],
    /// The velocity.
    pub drift: [f64; 2],
}

impl Mobility {
    /// From the two diffusion coefficients and then the two velocities.
    #[inline]
    pub fn of([along_x, along_y, drift_x, drift_y]: [f64; 4]) -> Self {
        Self { diffusion: [along_x, along_y], drift: [drift_x, drift_y] }
    }

    /// The larger diffusion coefficient.
    #[inline]
    pub fn top_diffusion(&self) -> f64 {
        self.diffusion[0].max(self.diffusion[1])
    }

    /// The longest step for a diffusion coefficient. Diffusion then moves half of a cell's particles along an axis, and
    /// the strongest drift that is allowed a quarter more.
    pub fn longest_step(diffusion: f64, spacing: f64) -> f64 {
        if diffusion > 0.0 { spacing * spacing / (4.0 * diffusion) } else { f64::INFINITY }
    }

    /// The probabilities of a hop back and of a hop forward that give the mean `v·τ` and the variance `2·D·τ`.
    #[inline]
    pub fn hops(&self, axis: usize, step: f64, spacing: f64) -> [f64; 2] {
        let mean = self.drift[axis] * (step / spacing);
        let square = self.diffusion[axis] * (2.0 * step / (spacing * spacing)) + mean * mean;
        [0.5 * (square - mean), 0.5 * (square + mean)]
    }

    /// The largest spacing at which no probability is negative, however short the step.
    fn widest_spacing(&self, axis: usize) -> f64 {
        if self.drift[axis] == 0.0 { f64::INFINITY } else { 2.0 * self.diffusion[axis] / self.drift[axis].abs() }
    }

    fn check_range(&self, whose: &dyn Fn() -> String) -> Checked<()> {
        if let Some(bad) = self.diffusion.iter().find(|value| !(0.0..=limits::NUMBER).contains(*value)) {
            return Err(Problem::at("diffusion", format!("must be a number, 0 or more, but is {bad:?}{}", whose())));
        }
        match self.drift.iter().find(|value| !(0.0..=limits::NUMBER).contains(&value.abs())) {
            Some(bad) => Err(Problem::at("drift", format!("must be a finite number, but is {bad:?}{}", whose()))),
            None => Ok(()),
        }
    }

    pub(super) fn check(&self, spacing: f64, whose: &dyn Fn() -> String) -> Checked<()> {
        self.check_range(whose)?;
        let axis = usize::from(self.widest_spacing(1) < self.widest_spacing(0));
        let widest = self.widest_spacing(axis) * (1.0 + 1e-9);
        if spacing <= widest {
            return Ok(());
        }
        let (name, drift, diffusion) = (["x", "y"][axis], self.drift[axis], self.diffusion[axis]);
        let remedy = if widest > 1.0 / limits::NUMBER {
            let unit = 10f64.powi(widest.log10().floor() as i32 - 2);
            let enough: f64 = format!("{:.2e}", (widest / unit).floor() * unit).parse().unwrap_or(widest);
            format!("a lattice.spacing of {enough:?} or less would do")
        } else {
            format!("no spacing would do, so give it a diffusion of {:?} or more", 0.5 * drift.abs() * spacing)
        };
        let message = format!(
            "a drift of {drift:?} along {name}{} is too strong for a diffusion of {diffusion:?} at a spacing of \
             {spacing:?}; {remedy}",
            whose()
        );
        Err(Problem::at("drift", message))
    }
}

/// How a species moves.
#[derive(Clone, Debug)]
pub enum Motion {
    /// It does not.
    Still,
    /// In the same way everywhere.
    Uniform(Mobility),
    /// As the cell that it leaves says.
    ByCell(Vec<Mobility>),
    /// As each individual's attributes say. The expressions are in the order of [`Mobility::of`].
    Own(Box<[Expression; 4]>),
}

impl Motion {
    pub(super) fn new(species: &spec::Species, names: &Names, attributes: &[String], grid: &Grid) -> Checked<Self> {
        let diffusion = species.diffusion.as_ref().map(one_or_pair).transpose().under("diffusion")?;
        let drift = species.drift.as_deref().map(pair).transpose().under("drift")?;
        let mut laws: [Expression; 4] = std::array::from_fn(|_| Expression::constant(0.0));
        let mut resolve = |name: &str| match attributes.iter().position(|known| known == name) {
            Some(position) => Ok(names.names.len() + position),
            None => names.resolve(name, Scope::Fixed, attributes),
        };
        for (first, key, formulas) in [(0, "diffusion", diffusion), (2, "drift", drift)] {
            let is_list = first > 0 || species.diffusion.as_ref().is_some_and(|given| given.as_slice().len() > 1);
            for (axis, formula) in formulas.into_iter().flatten().enumerate() {
                let law = names.formula_with(formula, &mut resolve);
                let law = if is_list { law.under(axis) } else { law }.under(key)?;
                if let Some(value) = law.as_constant() {
                    let mut alone = [0.0; 4];
                    alone[first] = value;
                    Mobility::of(alone).check_range(&String::new)?;
                }
                // An axis of one cell is no dimension at all.
                if grid.size[axis] > 1 {
                    laws[first + axis] = law;
                }
            }
        }
        if laws.iter().flat_map(Expression::variables).any(|slot| slot >= names.names.len()) {
            return Ok(Self::Own(Box::new(laws)));
        }
        let in_cell = |cell| {
            let place = grid.place(cell);
            Mobility::of(laws.each_ref().map(|law| law.evaluate(|slot| place[slot - names.slots.place()])))
        };
        if laws.iter().all(|law| law.as_constant().is_some()) {
            let mobility = in_cell(0);
            mobility.check(grid.spacing, &String::new)?;
            return Ok(if mobility == Mobility::default() { Self::Still } else { Self::Uniform(mobility) });
        }
        let bytes = (grid.cells() * size_of::<Mobility>()) as f64;
        memory::afford("motion that varies over this lattice", bytes, "use fewer cells")?;
        let table: Vec<Mobility> = (0..grid.cells()).map(in_cell).collect();
        table.iter().enumerate().try_for_each(|(cell, mobility)| mobility.check_range(&|| grid.mention(cell)))?;
        // The spacing that is named must do for every cell, so it is the worst one's.
        let widest = |cell: &usize| table[*cell].widest_spacing(0).min(table[*cell].widest_spacing(1));
        let worst = (0..table.len()).min_by(|a, b| widest(a).total_cmp(&widest(b))).unwrap_or(0);
        table[worst].check(grid.spacing, &|| grid.mention(worst))?;
        Ok(Self::ByCell(table))
    }

    /// The mobility in a cell, unless each individual has its own.
    #[inline]
    pub fn in_cell(&self, cell: usize) -> Option<&Mobility> {
        match self {
            Self::Uniform(mobility) => Some(mobility),
            Self::ByCell(table) => Some(&table[cell]),
            Self::Still | Self::Own(_) => None,
        }
    }

    /// The largest diffusion coefficient that is known before the run.
    pub(super) fn top_diffusion(&self) -> f64 {
        match self {
            Self::Uniform(mobility) => mobility.top_diffusion(),
            Self::ByCell(table) => table.iter().map(Mobility::top_diffusion).fold(0.0, f64::max),
            Self::Still | Self::Own(_) => 0.0,
        }
    }
}
