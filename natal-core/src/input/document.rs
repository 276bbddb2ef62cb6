use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize, Serializer};
use toml::de::{DeTable, DeValue};
use toml::{Table, Value};

use super::data::DataFiles;
use super::{Checked, DataFile, Problem, decode, overrides, read_text, syntax};
use crate::{Error, limits};

/// A TOML table, the text that it came from, and the changes made to it since.
///
/// Serialised, it carries the data files that it has read, and needs no file system to be used again. Checkpoints store
/// that form, so its fields may only be added to.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Document {
    root: Value,
    source: Arc<Source>,
    /// Each changed key, with the words that changed it.
    changes: Vec<(String, String)>,
}

#[derive(Debug, Deserialize, Serialize)]
struct Source {
    #[serde(serialize_with = "lossy")]
    path: PathBuf,
    text: String,
    files: DataFiles,
}

/// A path need not be Unicode, and a stored document opens without it.
fn lossy<S: Serializer>(path: &Path, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(&path.display())
}

impl Document {
    /// Reads a file.
    pub fn load(path: &Path) -> Result<Self, Error> {
        Self::parse(read_text(path, limits::FILE_BYTES)?, path)
    }

    /// Parses `text`, which messages say is at `path`.
    pub fn parse(text: String, path: &Path) -> Result<Self, Error> {
        let source = Source { path: path.to_owned(), text, files: DataFiles::default() };
        match syntax::parse::<Table>(&source.text) {
            Ok(table) => Ok(Self { root: table.into(), source: Arc::new(source), changes: Vec::new() }),
            Err(mistake) => Err(Error::input(source.excerpt(&mistake.message, mistake.span))),
        }
    }

    /// The file that this came from.
    pub fn path(&self) -> &Path {
        &self.source.path
    }

    /// A copy whose path holds in any working directory.
    pub fn anchored(&self) -> Self {
        let Source { path, text, files } = &*self.source;
        let path = std::path::absolute(path).unwrap_or_else(|_| path.clone());
        Self { source: Arc::new(Source { path, text: text.clone(), files: files.copy() }), ..self.clone() }
    }

    /// The text as it was read, without the changes made since.
    pub fn text(&self) -> &str {
        &self.source.text
    }

    /// A data file, by a path that is relative to this document's folder.
    pub fn data(&self, name: &str) -> Checked<DataFile> {
        self.source.files.read(self.path(), name)
    }

    /// The data files that this document or a copy of it has read, in the order of their names as written.
    pub fn data_read(&self) -> Vec<(String, DataFile)> {
        let names: Vec<String> = self.source.files.all().keys().cloned().collect();
        names.into_iter().filter_map(|name| self.data(&name).ok().map(|file| (name, file))).collect()
    }

    /// Where those files are.
    pub fn data_paths(&self) -> Vec<PathBuf> {
        self.data_read().into_iter().map(|(_, file)| file.path).collect()
    }

    pub(super) fn root(&self) -> &Value {
        &self.root
    }

    /// The value at a dotted key.
    pub fn get(&self, key: &str) -> Option<&Value> {
        key.split('.').try_fold(&self.root, |here, part| match here {
            Value::Array(items) => items.get(part.parse::<usize>().ok()?),
            _ => here.get(part),
        })
    }

    /// Applies `KEY=VALUE`, as given to `--set`.
    pub fn assign(&mut self, assignment: &str) -> Result<(), Error> {
        let origin = format!("--set {assignment}");
        let (key, value) = overrides::parse(assignment).map_err(|why| Error::input(format!("{origin}: {why}")))?;
        self.change(key, value, origin)
    }

    /// Sets the value at a dotted key.
    pub fn set(&mut self, key: &str, value: Value) -> Result<(), Error> {
        let origin = format!("{key} = {value}");
        self.change(key, value, origin)
    }

    fn change(&mut self, key: &str, value: Value, origin: String) -> Result<(), Error> {
        overrides::put(&mut self.root, key, value).map_err(|why| Error::input(format!("{origin}: {why}")))?;
        self.changes.push((key.to_owned(), origin));
        Ok(())
    }

    /// The words of the first change that a new value at `key` would undo.
    pub fn change_within(&self, key: &str) -> Option<&str> {
        self.changes.iter().find(|(changed, _)| contains(key, changed)).map(|(_, origin)| origin.as_str())
    }

    /// Reads the whole document as a `T`.
    pub fn decode<T: DeserializeOwned>(&self) -> Result<T, Error> {
        decode(&self.root).map_err(|problem| self.refuse(&problem))
    }

    /// The error for a problem in this document.
    pub fn refuse(&self, problem: &Problem) -> Error {
        Error::input(self.explain(problem))
    }

    /// A problem's message, with the line or the change that caused it.
    pub fn explain(&self, problem: &Problem) -> String {
        let (span, is_exact) = self.source.locate(problem);
        let caused_it = |key: &str| contains(key, &problem.key) || (!is_exact && contains(&problem.key, key));
        match self.changes.iter().rfind(|(key, _)| caused_it(key)) {
            Some((_, origin)) => {
                let (message, origin) = (abridged(&problem.to_string()), abridged(origin));
                format!("{message}\n --> {}, changed by {origin}", self.source.path.display())
            }
            None => self.source.excerpt(&problem.to_string(), span),
        }
    }
}

fn contains(outer_key: &str, inner_key: &str) -> bool {
    inner_key.strip_prefix(outer_key).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}

/// A message may quote a value of any length. Its start names the key, and its end gives the fix.
fn abridged(message: &str) -> String {
    const KEPT: usize = 600;
    if message.len() <= 2 * KEPT {
        return message.to_owned();
    }
    let (start, end) = (message.floor_char_boundary(KEPT), message.ceil_char_boundary(message.len() - KEPT));
    format!("{} … {}", &message[..start], &message[end..])
}

impl Source {
    /// The bytes at fault, or those of the nearest enclosing value; and whether the key itself was found.
    fn locate(&self, problem: &Problem) -> (Option<Range<usize>>, bool) {
        let Ok(root) = DeTable::parse(&self.text) else { return (None, false) };
        let root = DeValue::Table(root.into_inner());
        let (mut here, mut span) = (&root, None);
        for part in problem.key.split('.').filter(|part| !part.is_empty()) {
            let (key, value) = match here {
                DeValue::Table(table) => table.get_key_value(part).unzip(),
                _ => (None, part.parse::<usize>().ok().and_then(|position| here.get(position))),
            };
            let Some(value) = value else { return (span, false) };
            span = Some(key.filter(|_| problem.on_key).map_or(value.span(), toml::Spanned::span));
            here = value.get_ref();
        }
        if let (Some(part), Some(whole), Some(text)) = (&problem.part, &span, here.as_str()) {
            // An escape in the string would shift the part; the whole value is marked then.
            if let Some(quote) = self.text[whole.clone()].find(text).filter(|_| !part.is_empty()) {
                span = Some(whole.start + quote + part.start..whole.start + quote + part.end);
            }
        }
        (span, true)
    }

    fn excerpt(&self, message: &str, span: Option<Range<usize>>) -> String {
        let (path, message) = (self.path.display().to_string(), &abridged(message));
        let Some(span) = span else { return format!("{message}\n --> {path}") };
        let span = self.text.floor_char_boundary(span.start)..self.text.ceil_char_boundary(span.end);
        let snippet = Snippet::source(&self.text).path(&path).annotation(AnnotationKind::Primary.span(span));
        Renderer::plain().render(&[Level::ERROR.no_name().primary_title(message).element(snippet)])
    }
}
