use std::fmt;
use std::path::Path;

/// Whatever can go wrong in natal. Its text says what was found, where, and how to mend it.
#[derive(Clone, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// The broad cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A scenario, a flag or an argument was refused. The command line exits with 2.
    Input,
    /// A run could not go on: a hook failed, or a count outgrew its limit.
    Run,
    /// A file could not be written, or a thread could not be started.
    Io,
    /// The user asked the run to stop, as with Ctrl-C. The command line exits with 130.
    Interrupted,
}

impl Error {
    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    #[doc(hidden)]
    pub fn input(message: impl Into<String>) -> Self {
        Self { kind: ErrorKind::Input, message: message.into() }
    }

    #[doc(hidden)]
    pub fn run(message: impl Into<String>) -> Self {
        Self { kind: ErrorKind::Run, message: message.into() }
    }

    #[doc(hidden)]
    pub fn interrupted(message: impl Into<String>) -> Self {
        Self { kind: ErrorKind::Interrupted, message: message.into() }
    }

    #[doc(hidden)]
    pub fn system(message: impl Into<String>) -> Self {
        Self { kind: ErrorKind::Io, message: message.into() }
    }

    #[doc(hidden)]
    pub fn io(action: &str, path: &Path, cause: impl fmt::Display) -> Self {
        Self::system(format!("cannot {action} {}: {cause}", path.display()))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

// `fn main() -> Result` and `unwrap` print the debug form, which should be as readable as the other.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
