//! `map.csv`: the film of replicate 0 that the report shows.

use natal_runtime::job::Job;
use natal_runtime::replicates::MapPlan;

use super::folder::Folder;
use super::table::{Cells, Table};
use crate::Error;

pub struct Film {
    plan: MapPlan,
    frames: Vec<Frame>,
}

struct Frame {
    record: u64,
    time: f64,
    values: Vec<f64>,
}

impl Film {
    pub fn new(plan: MapPlan) -> Self {
        Self { plan, frames: Vec::new() }
    }

    /// Adds the latest frame, and drops those that a film of this length has no room for.
    pub fn add(&mut self, record: u64, time: f64, values: Vec<f64>) {
        self.frames.retain(|frame| self.plan.keeps(frame.record, record));
        self.frames.push(Frame { record, time, values });
    }

    pub fn write(&self, folder: &Folder, job: &Job) -> Result<(), Error> {
        let (plan, measures) = (&self.plan, &job.catalogue().measures);
        let layers: Vec<String> =
            plan.layers.iter().map(|&at| format!("{}:{}", measures[at].kind.name(), measures[at].name)).collect();
        let place: &[&str] = if plan.tiling.is_some() { &["row", "col"] } else { &["deme"] };
        let names =
            [job.words().clock].into_iter().chain(place.iter().copied()).chain(layers.iter().map(String::as_str));
        let columns: Vec<&str> = names.collect();
        let (mut table, mut numbers) = (Table::create_csv(folder.file("map.csv"), &columns)?, Vec::new());
        for frame in &self.frames {
            let time = Cells::of(frame.time);
            for (block, values) in frame.values.chunks(layers.len()).enumerate().filter(|(_, own)| !own[0].is_nan()) {
                numbers.clear();
                numbers.extend(plan.corner(block)[2 - place.len()..].iter().map(|&index| index as f64));
                numbers.extend(values.iter().copied().map(shortened));
                table.row(&[&time], &numbers)?;
            }
        }
        table.close()
    }
}

/// To four figures or to a whole number, whichever keeps more; and nothing past the twelfth decimal.
fn shortened(value: f64) -> f64 {
    let mut scale = 1.0;
    while value > 0.0 && value * scale < 1e3 && scale < 1e12 {
        scale *= 10.0;
    }
    (value * scale).round() / scale
}

#[cfg(test)]
mod tests {
    #[test]
    fn values_keep_four_figures() {
        let values = [0.0, 0.000_123_456, 0.999_96, 12.345_6, 123_456.7, 1e-20];
        assert_eq!(values.map(super::shortened), [0.0, 0.000_123_5, 1.0, 12.35, 123_457.0, 0.0]);
    }
}
