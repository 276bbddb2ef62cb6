//! Puts the page together and writes it. Users' text reaches it only through [`Text`] and as JSON.

use std::fmt::{self, Display};
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use serde::Serialize;

use crate::Error;

macro_rules! joined {
    ($($file:literal),+) => { concat!($(include_str!($file), "\n"),+) };
}

const STYLES: &str = joined!("vendor/uPlot.min.css", "page/page.css", "page/figure.css");
const SHARED_SCRIPTS: &str = joined!(
    "page/prelude.js",
    "vendor/uPlot.iife.min.js",
    "page/elements.js",
    "page/numbers.js",
    "page/scales.js",
    "page/colours.js",
    "page/legend.js",
    "page/picture.js",
    "page/figure.js",
    "page/plot.js",
    "page/lines.js"
);
pub const RUN_SCRIPTS: &str = joined!(
    "page/run/charts.js",
    "page/run/outcomes.js",
    "page/run/grid.js",
    "page/run/sites.js",
    "page/run/player.js",
    "page/run/map.js",
    "page/run/main.js"
);
pub const SWEEP_SCRIPTS: &str = joined!(
    "page/sweep/points.js",
    "page/sweep/curves.js",
    "page/sweep/heat.js",
    "page/sweep/scatter.js",
    "page/sweep/main.js"
);

pub struct Page<F> {
    pub title: String,
    pub sentence: String,
    pub facts: Vec<(&'static str, String)>,
    /// What a reader must know first. Code is in backticks.
    pub notes: Vec<String>,
    pub error: Option<String>,
    pub scenario: String,
    pub origin: Origin,
    pub scripts: &'static str,
    pub figures: F,
}

/// What it takes, beside the scenario, to get the same results again.
pub struct Origin {
    pub seed: u64,
    pub version: String,
    pub fingerprint: String,
}

impl<F: Serialize> Page<F> {
    /// An earlier report stays whole until this one is.
    pub fn write(&self, folder: &Path) -> Result<(), Error> {
        let (path, partial) = (folder.join(super::FILE), folder.join("report.html.partial"));
        let written = File::create(&partial).and_then(|file| self.write_to(BufWriter::new(file)));
        written.and_then(|()| fs::rename(&partial, &path)).map_err(|cause| {
            _ = fs::remove_file(&partial);
            Error::io("write", &path, cause)
        })
    }

    fn write_to(&self, mut file: impl Write) -> io::Result<()> {
        let Origin { seed, version, fingerprint } = &self.origin;
        let facts =
            self.facts.iter().map(|(label, value)| format!("<div><dt>{label}</dt><dd>{}</dd></div>", Text(value)));
        let notes = self.notes.iter().map(|note| format!("<p>{}</p>", with_code(note)));
        let error = self.error.iter().map(|error| format!("<pre>{}</pre>", Text(error)));
        write!(
            file,
            include_str!("page/page.html"),
            title = Text(&self.title),
            sentence = Text(&self.sentence),
            facts = facts.collect::<String>(),
            notes = notes.chain(error).collect::<String>(),
            scenario = Text(&self.scenario),
            seed = seed,
            version = Text(version),
            fingerprint = Text(fingerprint),
            licence = Text(include_str!("vendor/uPlot.LICENSE")),
            // Without `<`, nothing in the JSON can end its element.
            figures = serde_json::to_string(&self.figures)?.replace('<', "\\u003c"),
            styles = STYLES,
            shared_scripts = SHARED_SCRIPTS,
            scripts = self.scripts,
        )?;
        file.flush()
    }
}

fn with_code(note: &str) -> String {
    let part = |(at, part)| if at % 2 == 1 { format!("<code>{}</code>", Text(part)) } else { Text(part).to_string() };
    note.split('`').enumerate().map(part).collect()
}

/// Text that stays text inside an element.
struct Text<'a>(&'a str);

impl Display for Text<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.0.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;"))
    }
}
