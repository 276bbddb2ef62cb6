//! `runs.csv`, `points.csv` and `sweep.json`. Only one point's runs are in memory at a time.

use std::fs;

use natal_runtime::checkpoint::replace;
use natal_runtime::statistics::{interval, mean_and_deviation, quantile};
use serde_json::json;

use super::journal::Ended;
use super::plan::{Columns, Plan, run_seed};
use crate::Error;
use crate::results::folder::Folder;
use crate::results::manifest::FORMAT;
use crate::results::table::{Cells, Table};

const MOST_TOLD: usize = 3;
/// Each table has this ending until it is whole.
const DRAFTS: [(&str, &str); 2] = [("runs.csv.partial", "runs.csv"), ("points.csv.partial", "points.csv")];

pub struct Tables<'a> {
    plan: &'a Plan,
    folder: &'a Folder,
    runs: Table,
    points: Table,
    /// The number and the values of the point in hand.
    label: Cells,
    /// For each outcome and then each measure, its values in those of the point's runs that have it.
    values: Vec<Vec<f64>>,
    /// How many of them failed, and the error of the first.
    failure: Option<(u64, String)>,
    failed: u64,
    failures: Vec<String>,
}

impl<'a> Tables<'a> {
    pub fn create(plan: &'a Plan, folder: &'a Folder) -> Result<Self, Error> {
        let (Columns { outcomes, measures }, clock) = (&plan.columns, plan.clock.as_str());
        let header = |own: &[&str], outcome: &dyn Fn(&String) -> Vec<String>, measure: &str| {
            let fixed = ["point"].into_iter().chain(plan.design.keys()).chain(own.iter().copied()).map(str::to_owned);
            let measures = measures.iter().map(|name| format!("{measure}_{name}"));
            fixed.chain(outcomes.iter().flat_map(outcome)).chain(measures).collect::<Vec<_>>()
        };
        let of_run = |name: &String| vec![format!("reached_{name}"), format!("{clock}_{name}")];
        let of_point = |name: &String| {
            vec![format!("p_{name}"), format!("p_{name}_low"), format!("p_{name}_high"), format!("median_{name}")]
        };
        let runs = header(&["replicate", "seed", "error", clock, "stopped_by"], &of_run, "final");
        Ok(Self {
            plan,
            folder,
            runs: Table::create_csv(folder.file(DRAFTS[0].0), &runs)?,
            points: Table::create_csv(folder.file(DRAFTS[1].0), &header(&["replicates", "error"], &of_point, "mean"))?,
            label: Cells::default(),
            values: vec![Vec::new(); outcomes.len() + measures.len()],
            failure: None,
            failed: 0,
            failures: Vec::new(),
        })
    }

    /// Adds the next run.
    pub fn add(&mut self, run: u64, result: Result<Ended, String>) -> Result<(), Error> {
        let Plan { design, replicates, columns, .. } = self.plan;
        let (point, replicate) = (run / replicates, run % replicates);
        if replicate == 0 {
            self.label = design.values(point).fold(Cells::of(point), Cells::and);
        }
        let seed = run_seed(self.plan.seed, point, replicate);
        let mut cells = Cells::of(replicate).and(seed);
        match result {
            Ok(Ended { time, stop, outcomes, measures }) => {
                cells.push("").push(time).push(stop.as_deref().unwrap_or_default());
                for &time in &outcomes {
                    match time {
                        f64::INFINITY => cells.push("false").push(""),
                        _ => cells.push(if time.is_nan() { "" } else { "true" }).push(time),
                    };
                }
                self.runs.row(&[&self.label, &cells], &measures)?;
                for (values, value) in self.values.iter_mut().zip(outcomes.into_iter().chain(measures)) {
                    values.extend((!value.is_nan()).then_some(value));
                }
            }
            Err(error) => {
                let blanks = vec![f64::NAN; 2 + 2 * columns.outcomes.len() + columns.measures.len()];
                self.runs.row(&[&self.label, cells.push(error.as_str())], &blanks)?;
                self.failure.get_or_insert_with(|| (0, format!("replicate {replicate}, seed {seed}: {error}"))).0 += 1;
            }
        }
        if replicate + 1 == *replicates { self.end_point(point) } else { Ok(()) }
    }

    fn end_point(&mut self, point: u64) -> Result<(), Error> {
        let (failed, error) = self.failure.take().unwrap_or_default();
        if failed > 0 {
            // The runs that did not fail are no fair sample.
            self.values.iter_mut().for_each(Vec::clear);
            self.failed += 1;
            if self.failures.len() < MOST_TOLD {
                self.failures.push(format!("{}, {error}", self.plan.design.describe(point)));
            }
        }
        let (outcomes, measures) = self.values.split_at_mut(self.plan.columns.outcomes.len());
        let chances = outcomes.iter_mut().flat_map(|times| {
            times.sort_unstable_by(f64::total_cmp);
            let (reached, all) = (times.partition_point(|time| time.is_finite()), times.len());
            let [low, high] = if all == 0 { [f64::NAN; 2] } else { interval(reached as u64, all as u64) };
            [reached as f64 / all as f64, low, high, quantile(&times[..reached], 0.5)]
        });
        let numbers: Vec<f64> = chances.chain(measures.iter().map(|values| mean_and_deviation(values)[0])).collect();
        self.values.iter_mut().for_each(Vec::clear);
        self.points.row(&[&self.label, &Cells::of(self.plan.replicates - failed).and(error.as_str())], &numbers)
    }

    /// Gives the files their names. It returns how many points failed, and the first few.
    pub fn close(mut self) -> Result<(u64, Vec<String>), Error> {
        self.runs.close().and_then(|()| self.points.close())?;
        for (draft, name) in DRAFTS.map(|(draft, name)| (self.folder.file(draft), self.folder.file(name))) {
            // The shards may be removed next, so the tables must be on the disk.
            let synced = fs::File::options().append(true).open(&draft).and_then(|file| file.sync_data());
            synced.and_then(|()| fs::rename(draft, &name)).map_err(|cause| Error::io("write", &name, cause))?;
        }
        let plan = self.plan;
        let mut manifest = json!({
            "format": FORMAT,
            "version": plan.origin.version,
            "engine": plan.engine,
            "seed": plan.seed,
            "fingerprint": format!("{:016x}", plan.origin.fingerprint),
            "keys": plan.design.keys().collect::<Vec<_>>(),
            "design": plan.design.kind,
            "points": plan.design.points(),
            "replicates": plan.replicates,
            "failed": self.failed,
            "scenario": plan.resolved,
        });
        if let Some(data) = &plan.data {
            manifest["data"] = data.clone();
        }
        replace(&self.folder.file("sweep.json"), &[format!("{manifest:#}\n").as_bytes()], true)?;
        Ok((self.failed, std::mem::take(&mut self.failures)))
    }
}

impl Drop for Tables<'_> {
    fn drop(&mut self) {
        DRAFTS.iter().for_each(|(draft, _)| _ = fs::remove_file(self.folder.file(draft)));
    }
}
