use super::Known;
use crate::deme::{Deme, Outcome};
use crate::genetics::Sex;
use crate::model::Dimensions;

#[inline(always)]
pub(super) fn run(deme: &mut Deme, known: Known) -> Outcome {
    let dimensions @ Dimensions { ages, genotypes, .. } = known.dimensions;
    let (cells, live) = (&mut deme.cells[..dimensions.cells()], known.live(&deme.work.live));
    if dimensions.stores_sperm {
        age_sperm(cells, live, dimensions);
    }
    let mut any_gone = false;
    for &genotype in live {
        let mut total = 0.0;
        for sex in Sex::BOTH {
            let (mut cell, mut younger) = (dimensions.count_at(sex, 0, genotype), 0.0);
            for _ in 0..ages {
                total += younger;
                younger = std::mem::replace(&mut cells[cell], younger);
                cell += genotypes;
            }
        }
        let (word, bit) = (&mut deme.presence[genotype / 64], 1 << (genotype % 64));
        if total == 0.0
            && *word & bit != 0
            && !(dimensions.stores_sperm && has_sperm_of(genotype, cells, live, dimensions))
        {
            *word &= !bit;
            any_gone = true;
        }
    }
    if any_gone {
        deme.work.list_live(deme.presence);
    }
    Ok(())
}

#[inline(always)]
fn age_sperm(cells: &mut [f64], live: &[usize], dimensions: Dimensions) {
    let Dimensions { ages, genotypes, .. } = dimensions;
    let (sperm, per_age) = (&mut cells[dimensions.counts()..], genotypes * genotypes);
    if 3 * live.len() >= genotypes {
        sperm.copy_within(..(ages - 1) * per_age, per_age);
        return sperm[..per_age].fill(0.0);
    }
    for &mother in live {
        for &father in live {
            let column = sperm[mother * genotypes + father..].iter_mut().step_by(per_age);
            column.fold(0.0, |younger, cell| std::mem::replace(cell, younger));
        }
    }
}

fn has_sperm_of(father: usize, cells: &[f64], live: &[usize], dimensions: Dimensions) -> bool {
    (1..dimensions.ages)
        .any(|age| live.iter().any(|&mother| cells[dimensions.sperm_at(age, mother).start + father] > 0.0))
}
