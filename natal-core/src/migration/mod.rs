//! The tables that say where migrants go. The moving is done in `natal-runtime`.

mod coast;
mod dispersal;
mod files;
mod kernel;
mod network;

use std::ops::Range;

pub use coast::Coast;
pub use kernel::{Clearance, Kernel, Offset};
pub use network::Network;

use crate::geography::{Geography, Grid, Space};
use crate::input::{Checked, Document, NumberOrText, OneOrMany, Problem, Under, required};
use crate::sampling::{Chance, Chances, Sampling};
use crate::scenario::{self, by_age};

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
    /// How uninhabitable cells cut the kernels short, if there are any.
    pub coast: Option<Coast>,
}

impl KernelBank {
    /// The position of a source's kernel.
    #[inline(always)]
    pub fn kernel_of(&self, deme: usize) -> usize {
        self.kernel_of.get(deme).map_or(0, |&id| id as usize)
    }
}

impl Migration {
    /// Checks `[migration]`, and adds what is odd but allowed to `warnings`.
    pub(crate) fn new(
        keys: &scenario::Migration,
        (geography, document): (&Geography, &Document),
        adults: Range<usize>,
        sampling: Sampling,
        warnings: &mut Vec<Problem>,
    ) -> Checked<Self> {
        if geography.space == Space::Panmictic {
            return Err(Problem::misplaced("", "one population has nowhere to migrate to; add a [space] table"));
        }
        let adults_only =
            |rate: f64| (0..adults.end).map(|age| if adults.contains(&age) { rate } else { 0.0 }).collect();
        let rates = keys.rate.try_each(|rate| match rate {
            None => Ok(adults_only(0.0)),
            Some(OneOrMany::One(rate)) => Ok(adults_only(rate.0)),
            Some(list) => by_age(list, adults.end),
        });
        let mut chances = Chances::new(sampling);
        let rates =
            rates.under("rate")?.map(|by_age: Vec<f64>| by_age.into_iter().map(|rate| chances.of(rate)).collect());
        Ok(Self { rates, routes: routes(keys, geography, document, warnings)? })
    }
}

fn routes(
    keys: &scenario::Migration,
    geography: &Geography,
    document: &Document,
    warnings: &mut Vec<Problem>,
) -> Checked<Routes> {
    const FORMS: &str =
        "give one of `kernel`, `kernel_bank` with `deme_kernel_ids`, `adjacency`, `edges` and `dispersal`";
    if keys.kernel_bank.is_none() && keys.deme_kernel_ids.is_some() {
        return Err(Problem::misplaced("deme_kernel_ids", "this picks from a `kernel_bank`, and there is none"));
    }
    if keys.both_ways && keys.edges.is_none() {
        return Err(Problem::misplaced("both_ways", "this concerns `edges`, and there are none"));
    }
    if keys.normalize && keys.edges.is_none() && keys.adjacency.is_none() {
        return Err(Problem::misplaced(
            "normalize",
            "this concerns `edges` and `adjacency`; other weights are always normalised",
        ));
    }
    let forms = [
        ("kernel", keys.kernel.is_some()),
        ("kernel_bank", keys.kernel_bank.is_some()),
        ("adjacency", keys.adjacency.is_some()),
        ("edges", keys.edges.is_some()),
        ("dispersal", keys.dispersal.is_some()),
    ];
    let form = match forms.into_iter().filter(|&(_, is_given)| is_given).map(|(key, _)| key).collect::<Vec<_>>()[..] {
        [] => return Err(Problem::new(format!("nothing says where migrants go; {FORMS}"))),
        [only] => only,
        [.., last] => {
            return Err(Problem::misplaced(last, format!("this is a second way to say where migrants go; {FORMS}")));
        }
    };
    let network = match (&keys.adjacency, &keys.edges, &keys.dispersal) {
        (Some(NumberOrText::Number(matrix)), ..) => {
            Network::from_matrix(matrix, geography.space.demes(), keys.normalize)
        }
        (Some(NumberOrText::Text(name)), ..) => {
            document.data(name).and_then(|file| files::matrix(&file, keys.normalize, geography))
        }
        (_, Some(name), _) => document.data(name).and_then(|file| files::edges(&file, keys, geography, warnings)),
        (.., Some(curve)) => match &geography.sites {
            Some(sites) => dispersal::network(curve, sites, keys.include_center, warnings),
            None => Err(Problem::misplaced("", "distances need `space.sites`; on a grid, use a `kernel`")),
        },
        _ => return kernels(keys, form, geography).map(Routes::Kernels),
    };
    let network = network.under(form)?;
    Ok(Routes::Network(if geography.habitable.is_some() {
        network.only_to(|deme| geography.is_habitable(deme))?
    } else {
        network
    }))
}

fn kernels(keys: &scenario::Migration, form: &str, geography: &Geography) -> Checked<KernelBank> {
    let Space::Grid(grid) = geography.space else {
        let other = if geography.sites.is_some() { "dispersal" } else { "adjacency" };
        let message = format!("a kernel needs a grid; give `space.grid`, `rows` and `cols`, or use `{other}`");
        return Err(Problem::misplaced(form, message));
    };
    Kernel::check_total(keys.kernel_bank.as_deref().unwrap_or(keys.kernel.as_slice())).under(form)?;
    let kernel = |written| Kernel::new(written, grid, keys.include_center);
    let (kernels, kernel_of) = match &keys.kernel_bank {
        Some(bank) => {
            let ids = required(
                keys.deme_kernel_ids.as_ref(),
                "deme_kernel_ids",
                "it picks each deme's kernel from the bank",
            )?;
            let ids = kernel_ids(ids, bank.len(), geography.space.demes()).under("deme_kernel_ids")?;
            (bank.iter().enumerate().map(|(id, written)| kernel(written).under(id)).collect::<Checked<_>>(), ids)
        }
        None => (keys.kernel.iter().map(kernel).collect(), Vec::new()),
    };
    let bank =
        KernelBank { grid, kernels: kernels.under(form)?, kernel_of, adjust_on_edge: keys.adjust_on_edge, coast: None };
    Ok(KernelBank { coast: geography.habitable.as_ref().map(|habitable| Coast::new(&bank, habitable)), ..bank })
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
