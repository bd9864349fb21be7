//! The one error type. The command line maps its kind to an exit code, and the server to a status.

use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::{fmt, io};

/// What went wrong, with a message that names the place and the cause.
#[derive(Debug, Clone)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    source: Option<Arc<Cause>>,
}

/// Another library's error. The wrapper keeps [`Error`] safe to unwind past, as it is only read.
type Cause = AssertUnwindSafe<Box<dyn std::error::Error + Send + Sync>>;

/// The kinds of [`Error`] that a caller may want to tell apart.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A document, a query or an update cannot be read or cannot be carried out as written.
    Input,
    /// The arguments do not fit together, or this build lacks the feature.
    Usage,
    /// The input is larger or more deeply nested than a limit allows.
    Limit,
    /// The work went past its time limit, or its client left.
    Timeout,
    /// The request writes to a reserved graph, or asks for a remote resource.
    Forbidden,
    /// The graph, term or agent does not exist.
    NotFound,
    /// The write would add a violation of the shapes.
    Invalid,
    /// Whoever was reading the output has stopped.
    Closed,
    /// A file or the store failed.
    Io,
    /// The store cannot do this yet. The same request may succeed shortly.
    Busy,
}

/// The result of a Kindred operation.
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl fmt::Display) -> Self {
        Self { kind, message: message.to_string(), source: None }
    }

    pub(crate) fn input(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    pub(crate) fn usage(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Usage, message)
    }

    pub(crate) fn limit(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Limit, message)
    }

    pub(crate) fn io(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Io, message)
    }

    pub(crate) fn busy(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Busy, message)
    }

    /// Keeps the error behind this one as its `source()`.
    pub(crate) fn caused_by(self, cause: impl std::error::Error + Send + Sync + 'static) -> Self {
        Self { source: Some(Arc::new(AssertUnwindSafe(Box::new(cause)))), ..self }
    }

    /// RocksDB gives the cause only in words, and in several.
    pub(crate) fn is_full_disk(&self) -> bool {
        ["No space left", "quota exceeded"].iter().any(|words| self.message.contains(words))
    }

    /// The same error, with its place in front: `place: cause`.
    pub(crate) fn at(self, place: impl fmt::Display) -> Self {
        Self { message: format!("{place}: {}", self.message), ..self }
    }

    /// The kind of error.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(&*self.source.as_ref()?.0)
    }
}

/// An [`Error`] that went through a reader or a writer comes out as it went in.
impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        match error.downcast::<Self>() {
            Ok(ours) => ours,
            Err(error) => {
                let kind = match error.kind() {
                    io::ErrorKind::BrokenPipe => ErrorKind::Closed,
                    io::ErrorKind::InvalidData
                    | io::ErrorKind::InvalidInput
                    | io::ErrorKind::UnexpectedEof => ErrorKind::Input,
                    _ => ErrorKind::Io,
                };
                Self::new(kind, &error).caused_by(error)
            }
        }
    }
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        Self::other(error)
    }
}
