//! From finished shards to the tables and the report.

use std::collections::BTreeMap;
use std::fs::File;
use std::path::{Path, PathBuf};

use super::Shard;
use super::journal::{self, Head};
use super::plan::Plan;
use super::store::{ShardFile, Store};
use super::tables::Tables;
use crate::results::folder::Folder;
use crate::{Error, report};

/// The most stretches of shards that a message names.
const MOST_NAMED: usize = 50;

/// What a sweep came to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Summary {
    /// Where its tables are.
    pub folder: PathBuf,
    /// How many points it has.
    pub points: u64,
    /// How many runs each has.
    pub replicates: u64,
    /// The seed from which those of its runs follow.
    pub seed: u64,
    /// How many points have a run that failed.
    pub failed: u64,
    /// The first few of those, each with its error.
    pub failures: Vec<String>,
}

/// Writes the tables of the shards in these folders, into `out` or else into the first. They are left as they are.
pub fn merge(folders: &[PathBuf], out: Option<&Path>, overwrite: bool, has_report: bool) -> Result<Summary, Error> {
    let first = folders.first().ok_or_else(|| Error::input("name the folders that have the shards"))?;
    let plan = Store::of(&Folder::of_earlier_run(first)).plan()?;
    let (identity, mut files) = (plan.identity(), Vec::new());
    for (position, folder) in folders.iter().enumerate() {
        let store = Store::of(&Folder::of_earlier_run(folder));
        if position > 0 {
            check_plan(&store.plan()?, &plan, folder, first)?;
        }
        files.extend(store.shards()?);
    }
    let files = in_order(files, first)?;
    let replay = |take: &mut dyn FnMut(journal::Entry) -> Result<(), Error>| {
        files.iter().try_for_each(|(shard, file)| {
            journal::replay(&file.path, Head::new(identity, *shard), shard.runs(plan.runs()), &mut *take)
        })
    };
    let is_same = |path: &Path, folder: &Path| {
        path.canonicalize().is_ok_and(|path| folder.canonicalize().is_ok_and(|other| path == other))
    };
    let folder = match out.filter(|out| !folders.iter().any(|folder| is_same(out, folder))) {
        // A damaged shard must not cost the earlier results of another sweep.
        Some(out) => {
            replay(&mut |_| Ok(())).and_then(|()| Folder::for_sweep(out, overwrite, &plan.document.data_paths()))?
        }
        None => Folder::of_earlier_run(out.unwrap_or(first)),
    };
    // Each task of a job array may end with a merge. A file system without locks must not prevent one.
    let _turn = File::open(folder.shards().join("plan")).inspect(|plan| _ = plan.lock());
    let mut tables = Tables::create(&plan, &folder)?;
    replay(&mut |(run, result)| tables.add(run, result))?;
    let (failed, failures) = tables.close()?;
    if has_report {
        report::write_sweep(folder.path())?;
    }
    let Plan { replicates, seed, .. } = plan;
    Ok(Summary { folder: folder.path().to_owned(), points: plan.design.points(), replicates, seed, failed, failures })
}

fn check_plan(plan: &Plan, wanted: &Plan, folder: &Path, first: &Path) -> Result<(), Error> {
    let what = match () {
        () if plan.identity() == wanted.identity() => return Ok(()),
        () if plan.seed != wanted.seed => "seeds",
        () if plan.replicates != wanted.replicates => "replicates",
        () if plan.design != wanted.design => "points",
        () if plan.origin.version != wanted.origin.version => "versions of natal",
        () if plan.origin.fingerprint != wanted.origin.fingerprint => "compiled hooks or reactions",
        () => "scenarios or data files",
    };
    Err(Error::input(format!(
        "{} is from another sweep than {}: their {what} differ; merge only the shards of one command",
        folder.display(),
        first.display()
    )))
}

/// Checks that each shard is there once, and has finished.
fn in_order(files: Vec<ShardFile>, first: &Path) -> Result<BTreeMap<Shard, ShardFile>, Error> {
    let Some((count, example)) = files.first().map(|file| (file.shard.count(), file.path.clone())) else {
        return Err(Error::input(format!(
            "{} has no shards yet; run them with `natal sweep --shard`",
            first.display()
        )));
    };
    let mut known = BTreeMap::new();
    for file in files {
        let (shard, path) = (file.shard, file.path.clone());
        if shard.count() != count {
            return Err(Error::input(format!(
                "{} is one of {count} shards, and {} one of {}; merge shards that split the sweep in the same way",
                example.display(),
                path.display(),
                shard.count()
            )));
        } else if let Some(other) = known.insert(shard, file) {
            return Err(Error::input(format!(
                "shard {shard} is given twice, as {} and as {}; leave one out",
                other.path.display(),
                path.display()
            )));
        }
    }
    let lacking = [("missing", None), ("unfinished", Some(false))].into_iter().filter_map(|(word, state)| {
        let shards = Shard::all(count).filter(|shard| known.get(shard).map(|file| file.is_finished) == state);
        stretches(shards.map(Shard::number)).map(|numbers| format!("{word}: {numbers}"))
    });
    match lacking.collect::<Vec<_>>().join("; ") {
        lacking if lacking.is_empty() => Ok(known),
        lacking => Err(Error::input(format!(
            "not every shard of {count} is there ({lacking}); run the same `natal sweep` with --shard I/{count} for each \
             of those, and merge again"
        ))),
    }
}

/// "2,5-7", as schedulers take it. `None` if there are no numbers.
fn stretches(numbers: impl Iterator<Item = u64>) -> Option<String> {
    let numbers: Vec<u64> = numbers.collect();
    let mut all = numbers.chunk_by(|a, b| a + 1 == *b).map(|stretch| match stretch {
        [first, .., last] => format!("{first}-{last}"),
        _ => stretch[0].to_string(),
    });
    let named = all.by_ref().take(MOST_NAMED).collect::<Vec<_>>().join(",");
    (!named.is_empty()).then(|| named + all.next().map_or("", |_| " and more"))
}
