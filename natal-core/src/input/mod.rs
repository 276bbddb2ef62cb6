//! Reads what users type, and points at their own text when it is wrong.
//!
//! A [`Document`] is a TOML table that remembers its source. Checks know nothing of lines: they report a [`Problem`] at
//! a dotted key, and the document turns that into an underlined excerpt.

mod data;
mod decode;
mod document;
mod indexes;
mod matrix;
mod numbers;
mod overrides;
mod problem;
mod raster;
mod rows;
mod sheet;
pub mod suggest;
mod syntax;
mod text;
mod unread;
mod values;

pub use data::DataFile;
pub use decode::decode;
pub use document::Document;
pub use indexes::{IndexSet, Indexes};
pub(crate) use matrix::Matrix;
pub(crate) use numbers::shortened;
pub use problem::{Checked, Problem, Under, required};
pub(crate) use raster::Raster;
pub use sheet::Sheet;
use text::read_text;
pub(crate) use unread::unread_parameters;
pub use values::{Amount, BySex, NumberOrText, OneOrMany, PerSex, Probability, TableOr};
