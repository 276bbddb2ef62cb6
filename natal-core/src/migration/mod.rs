//! Where demes are, and the tables that say where their migrants go. The moving is done in `natal-runtime`.

mod kernel;
mod network;
mod space;

pub use kernel::{Clearance, Kernel, Offset};
pub use network::Network;
pub use space::{Grid, Space};

use crate::input::{Checked, OneOrMany, Problem, Under, required};
use crate::model::{Dimensions, by_age};
use crate::sampling::{Chance, Chances, Sampling};
use crate::scenario;

/// Who moves, and where to.
#[derive(Clone, Debug)]
pub struct Migration {
    /// The chance to leave, by sex and age.
    pub rates: [Vec<Chance>; 2],
    /// Where to.
    pub routes: Routes,
}

/// The destinations of each deme.
#[derive(Clone, Debug)]
pub enum Routes {
    /// Offsets on a grid.
    Kernels(KernelBank),
    /// Links between pairs of demes.
    Network(Network),
}

/// One kernel for the whole grid, or a choice of kernel for each source.
#[derive(Clone, Debug)]
pub struct KernelBank {
    /// The grid.
    pub grid: Grid,
    /// The kernels.
    pub kernels: Vec<Kernel>,
    /// Empty where there is one kernel.
    kernel_of: Vec<u32>,
    /// Whether an edge deme shares all its migrants among the destinations that exist.
    pub adjust_on_edge: bool,
}

impl KernelBank {
    /// The position of a source's kernel.
    #[inline(always)]
    pub fn kernel_of(&self, deme: usize) -> usize {
        self.kernel_of.get(deme).map_or(0, |&id| id as usize)
    }
}

impl Migration {
    /// Checks `[migration]`.
    pub fn new(keys: &scenario::Migration, space: Space, dimensions: Dimensions, sampling: Sampling) -> Checked<Self> {
        if space == Space::Panmictic {
            return Err(Problem::misplaced("", "one population has nowhere to migrate to; add a [space] table"));
        }
        let adults_only =
            |rate: f64| (0..dimensions.ages).map(|age| if age < dimensions.adult_age { 0.0 } else { rate }).collect();
        let rates = keys.rate.try_each(|rate| match rate {
            None => Ok(adults_only(0.0)),
            Some(OneOrMany::One(rate)) => Ok(adults_only(rate.0)),
            Some(list) => by_age(list, dimensions.ages),
        });
        let mut chances = Chances::new(sampling);
        let rates =
            rates.under("rate")?.map(|by_age: Vec<f64>| by_age.into_iter().map(|rate| chances.of(rate)).collect());
        Ok(Self { rates, routes: routes(keys, space)? })
    }
}

fn routes(keys: &scenario::Migration, space: Space) -> Checked<Routes> {
    const FORMS: &str = "give one of `kernel`, `kernel_bank` with `deme_kernel_ids`, and `adjacency`";
    if keys.kernel_bank.is_none() && keys.deme_kernel_ids.is_some() {
        return Err(Problem::misplaced("deme_kernel_ids", "this picks from a `kernel_bank`, and there is none"));
    }
    let grid = |key: &str| match space {
        Space::Grid(grid) => Ok(grid),
        _ => Err(Problem::misplaced(
            key,
            "a kernel needs a grid; give `space.grid`, `rows` and `cols`, or use `adjacency`",
        )),
    };
    let (grid, kernels, kernel_of) = match (&keys.kernel, &keys.kernel_bank, &keys.adjacency) {
        (None, None, None) => return Err(Problem::new(format!("nothing says where migrants go; {FORMS}"))),
        (None, None, Some(matrix)) => {
            return Network::from_matrix(matrix, space.demes()).under("adjacency").map(Routes::Network);
        }
        (Some(kernel), None, None) => {
            let grid = grid("kernel")?;
            (grid, vec![Kernel::new(kernel, grid, keys.include_center).under("kernel")?], Vec::new())
        }
        (None, Some(bank), None) => {
            let grid = grid("kernel_bank")?;
            let kernels =
                bank.iter().enumerate().map(|(id, kernel)| Kernel::new(kernel, grid, keys.include_center).under(id));
            let ids = required(
                keys.deme_kernel_ids.as_ref(),
                "deme_kernel_ids",
                "it picks each deme's kernel from the bank",
            )?;
            let ids = kernel_ids(ids, bank.len(), space.demes()).under("deme_kernel_ids")?;
            (grid, kernels.collect::<Checked<_>>().under("kernel_bank")?, ids)
        }
        (.., adjacency) => {
            let second = if adjacency.is_some() { "adjacency" } else { "kernel_bank" };
            return Err(Problem::misplaced(second, format!("this is a second way to say where migrants go; {FORMS}")));
        }
    };
    Ok(Routes::Kernels(KernelBank { grid, kernels, kernel_of, adjust_on_edge: keys.adjust_on_edge }))
}

fn kernel_ids(ids: &[u64], kernels: usize, demes: usize) -> Checked<Vec<u32>> {
    if ids.len() != demes {
        return Err(Problem::new(format!("found {} ids for {demes} demes; give one for each", ids.len())));
    }
    let check = |(deme, &id): (usize, &u64)| match id < kernels as u64 {
        true => Ok(id as u32),
        false => {
            Err(Problem::new(format!("there is no kernel {id}; the bank has {kernels}, counted from 0")).under(deme))
        }
    };
    ids.iter().enumerate().map(check).collect()
}
