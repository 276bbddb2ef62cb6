//! Links between demes from a file: a list of edges, or a matrix.

use super::Network;
use crate::geography::Geography;
use crate::input::{Amount, Checked, DataFile, Matrix, Problem, Sheet};
use crate::scenario::Migration;
use crate::{limits, memory};

const FROM: [&str; 3] = ["from", "source", "origin"];
const TO: [&str; 3] = ["to", "target", "destination"];
const SHARE: [&str; 3] = ["share", "weight", "probability"];

pub(super) fn edges(
    file: &DataFile,
    keys: &Migration,
    geography: &Geography,
    warnings: &mut Vec<Problem>,
) -> Checked<Network> {
    let sheet = Sheet::with_any_of(file, &TO)?;
    let missing = |name| sheet.header_problem(format_args!("there is no column `{name}`; begin with `from,to,share`"));
    let end = |names: &[&'static str]| sheet.find_any(names)?.ok_or_else(|| missing(names[0]));
    let (ends, share) = ([end(&FROM)?, end(&TO)?], sheet.find_any(&SHARE)?);
    let mut others = (0..sheet.headers().len()).filter(|&column| !ends.contains(&column) && Some(column) != share);
    if share.is_none() && (!keys.normalize || others.next().is_some()) {
        let advice =
            "give one that name, or for equal shares keep only `from` and `to`, with `migration.normalize = true`";
        return Err(sheet.header_problem(format_args!("there is no column `share`; {advice}")));
    }
    let unused = |column: usize| sheet.problem(format_args!("the column `{}` is not used", sheet.headers()[column]));
    warnings.extend(others.map(|column| unused(column).under("migration.edges")));
    if sheet.rows() > limits::LINKS / if keys.both_ways { 2 } else { 1 } {
        return Err(sheet.problem(format_args!("it is past the limit of {} links", limits::LINKS)));
    }
    let most = sheet.rows() * if keys.both_ways { 2 } else { 1 };
    memory::afford("sorting its links", 44.0 * most as f64, "use fewer").map_err(|why| sheet.problem(why))?;
    let mut links = Vec::with_capacity(most);
    for row in 0..sheet.rows() {
        let [from, to] =
            ends.map(|end| geography.labelled(sheet.text(row, end)).map_err(|why| sheet.cell_problem(row, end, why)));
        let checked =
            |column| Amount::try_from(sheet.number(row, column)?).map_err(|why| sheet.cell_problem(row, column, why));
        let (from, to, weight) = (from?, to?, share.map_or(Ok(Amount(1.0)), checked)?.0);
        links.push((from, to, row, weight));
        links.extend((keys.both_ways && from != to).then_some((to, from, row, weight)));
    }
    links.sort_unstable_by_key(|&(from, to, row, _)| (from, to, row));
    if let Some(&[(from, to, first, _), (.., again, _)]) = links.array_windows().find(|[a, b]| (a.0, a.1) == (b.0, b.1))
    {
        let (from, to, line) = (geography.describe(from), geography.describe(to), sheet.line(first));
        let advice = if keys.both_ways { "with `both_ways`, list each pair once" } else { "keep one" };
        return Err(sheet.row_problem(again, format_args!("line {line} also links {from} to {to}; {advice}")));
    }
    let (mut network, mut rest) = (Network::with_capacity(links.len())?, &links[..]);
    for source in 0..geography.space.demes() {
        let (own, later) = rest.split_at(rest.iter().take_while(|link| link.0 == source).count());
        network.push_weights(own.iter().map(|&(_, to, _, weight)| (to, weight)), keys.normalize).map_err(
            |problem| {
                let first = own.iter().map(|link| link.2).min().unwrap_or(0);
                sheet.row_problem(first, format_args!("from {}: {}", geography.describe(source), problem.message))
            },
        )?;
        rest = later;
    }
    Ok(network)
}

pub(super) fn matrix(file: &DataFile, normalize: bool, geography: &Geography) -> Checked<Network> {
    let demes = geography.space.demes();
    let matrix = Matrix::read(file, Some(demes), Some(demes))?;
    if matrix.height() != demes {
        return Err(
            matrix.problem(&format!("found {} rows of numbers for {demes} demes; give one for each", matrix.height()))
        );
    }
    let labels = [matrix.row_labels(), matrix.column_labels(demes)];
    let order = |labels: &Vec<&str>| {
        order(labels, geography)
            .map_err(|why| matrix.problem(&format!("in the names along its top or its left side: {why}")))
    };
    let [down, across] = labels.each_ref().map(|labels| labels.as_ref().map(order).transpose());
    let (down, across) = (down?.flatten(), across?.flatten());
    if let ([Some(rows), Some(columns)], None) = (&labels, &geography.sites)
        && rows.iter().zip(columns).any(|(row, column)| row != column && columns.contains(row))
    {
        return Err(matrix.problem("its rows and its columns are in different orders; sort them alike"));
    }
    // Names on one side give the order of both.
    let (sources, destinations) = (down.as_ref().or(across.as_ref()), across.as_ref().or(down.as_ref()));
    let mut rows: Vec<usize> = (0..demes).collect();
    rows.sort_by_key(|&row| sources.map_or(row, |order| order[row]));
    let (mut network, mut links) = (Network::new(), Vec::new());
    for row in rows {
        let (filled, written) = (matrix.filled_width(row), matrix.written_width(row));
        if filled > demes || written < demes {
            let message =
                format!("found {} shares for {demes} demes; give one for each", filled.max(written.min(demes)));
            return Err(matrix.line_problem(matrix.line(row), &message));
        }
        links.clear();
        for column in 0..filled {
            let share = Amount::try_from(matrix.number(row, column)?.unwrap_or(0.0));
            let share = share.map_err(|why| matrix.cell_problem(row, column, &why))?;
            links.push((destinations.map_or(column, |order| order[column]), share.0));
        }
        links.sort_by_key(|&(destination, _)| destination);
        let pushed = network.push_weights(links.iter().copied(), normalize);
        pushed.map_err(|problem| matrix.line_problem(matrix.line(row), &problem.message))?;
    }
    Ok(network)
}

/// The deme of each label. None where the labels only count, or there are no sites for them to name.
fn order(labels: &[&str], geography: &Geography) -> Result<Option<Vec<usize>>, String> {
    let numbered = numbered(labels);
    let counts = numbered.as_ref().is_some_and(|demes| demes.is_sorted());
    let Some(sites) = &geography.sites else { return Ok(numbered.filter(|_| !counts)) };
    let demes = match labels.iter().map(|label| sites.deme(label)).collect::<Result<Vec<_>, _>>() {
        Err(_) if counts => return Ok(None),
        found => found?,
    };
    let mut is_seen = vec![false; demes.len()];
    match demes.iter().find(|&&deme| std::mem::replace(&mut is_seen[deme], true)) {
        Some(&deme) => Err(format!("{} labels two rows or two columns; give each site one", geography.describe(deme))),
        None => Ok(Some(demes)),
    }
}

/// The demes, if the labels number them all in some order, from 0 or from 1, as `0`, `1` or `V1`, `V2` do.
fn numbered(labels: &[&str]) -> Option<Vec<usize>> {
    let numbers: Vec<usize> =
        labels.iter().map(|label| label.trim_start_matches(['V', 'X']).parse().ok()).collect::<Option<_>>()?;
    let mut sorted = numbers.clone();
    sorted.sort_unstable();
    let first = *sorted.first().filter(|&&first| first <= 1)?;
    sorted.into_iter().eq(first..first + labels.len()).then(|| numbers.iter().map(|number| number - first).collect())
}
