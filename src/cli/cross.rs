//! `natal cross`

use clap::Args;
use natal_core::model::{Cross, Fates, Model};

use super::arguments::Input;
use super::terminal::{rounded, say, say_table};
use crate::Error;

/// A Punnett square that would be wider or longer than this is left out.
const SQUARE_WIDTH: usize = 120;
const SQUARE_ROWS: usize = 16;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// The mother's genotype, in quotes
    mother: String,
    /// The father's genotype, in quotes
    father: String,
}

pub(super) fn cross(arguments: &Arguments) -> Result<(), Error> {
    let model = Model::new(&arguments.input.load()?)?;
    let cross = model.cross(&arguments.mother, &arguments.father).map_err(|problem| {
        let text = if problem.key == "mother" { &arguments.mother } else { &arguments.father };
        let file = model.document.path().display();
        Error::input(format!("the {} `{text}` does not fit {file}: {}", problem.key, problem.message))
    })?;
    say(format_args!("Mother {}  x  father {}", cross.parents[0], cross.parents[1]));
    for (title, gametes) in ["Eggs", "Sperm"].into_iter().zip(&cross.gametes) {
        let lost = 1.0 - gametes.iter().map(|(_, share)| share).sum::<f64>();
        let lost = (lost > 1e-12).then(|| ("(lost)".to_owned(), lost));
        let rows: Vec<_> =
            gametes.iter().chain(&lost).map(|(name, share)| vec![name.clone(), percent(*share)]).collect();
        say(format_args!("\n{title}"));
        say_table(&rows, 1);
    }
    say_square(&cross);
    say_offspring(&cross);
    if cross.fecundity != 1.0 {
        say(format_args!("Fecundity multiplies this pair's number of eggs by {}.", rounded(cross.fecundity)));
    }
    if cross.attractiveness != 1.0 {
        say(format_args!("His attractiveness to her is {}.", rounded(cross.attractiveness)));
    }
    Ok(())
}

fn say_square(Cross { gametes: [eggs, sperm], square, .. }: &Cross) {
    let widest = square.iter().flatten().map(|zygote| zygote.chars().count() + 2).max();
    if widest.is_none_or(|width| width * (sperm.len() + 1) > SQUARE_WIDTH) || eggs.len() > SQUARE_ROWS {
        return;
    }
    let mut rows = vec![
        std::iter::once("egg \\ sperm").chain(sperm.iter().map(|(name, _)| name.as_str())).map(String::from).collect(),
    ];
    rows.extend(eggs.iter().zip(square).map(|((egg, _), zygotes)| [std::slice::from_ref(egg), zygotes].concat()));
    say("\nZygotes, before any rule acts in the embryo");
    say_table(&rows, usize::MAX);
}

fn say_offspring(cross: &Cross) {
    let shares = |fates: &Fates| [fates.conceived, fates.hatched, fates.adult].concat();
    let totals: Vec<f64> = (0..6).map(|at| cross.young.iter().map(|(_, fates)| shares(fates)[at]).sum()).collect();
    let adults = totals[4] + totals[5];
    let row = |name: &str, shares: &[f64]| {
        let of_adults = if adults > 0.0 { (shares[4] + shares[5]) / adults } else { 0.0 };
        std::iter::once(name.to_owned()).chain(shares.iter().copied().chain([of_adults]).map(percent)).collect()
    };
    let mut rows: Vec<Vec<String>> = [
        ["", "conceived", "", "hatched", "", "adult", "", "share of"],
        ["genotype", "female", "male", "female", "male", "female", "male", "adults"],
    ]
    .map(|titles| titles.map(String::from).to_vec())
    .to_vec();
    rows.extend(cross.young.iter().map(|(name, fates)| row(name, &shares(fates))));
    rows.push(row("all", &totals));
    say("\nOffspring, as shares of a full clutch");
    say_table(&rows, 1);
}

/// To four figures, since a rare class may be the one that matters.
fn percent(share: f64) -> String {
    match 100.0 * share {
        ..=0.0 => "-".to_owned(),
        percent @ ..1e-4 => format!("{percent:.3e}%"),
        percent => format!("{}%", format!("{percent:.3e}").parse().unwrap_or(percent)),
    }
}
