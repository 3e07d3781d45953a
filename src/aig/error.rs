//! What can be wrong with a circuit or its file.

use std::{fmt, io};

use super::Property;

/// A circuit cannot be read or used. It prints as `file: line 3: cause`.
#[derive(Debug, thiserror::Error)]
#[error("{}{}{kind}", prefix(.file), prefix(.position))]
pub struct Error {
    file: Option<String>,
    position: Option<Position>,
    kind: ErrorKind,
}

/// The cause of an [`Error`].
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The bytes could not be read.
    #[error("{0}")]
    Io(io::Error),
    /// The content is in some other format. The message says how to convert it.
    #[error("{0}")]
    WrongFormat(String),
    /// The content breaks a rule of its format.
    #[error("{0}")]
    Malformed(String),
    /// The circuit has more nodes than
    /// [`ReadOptions::with_max_nodes`](crate::formats::ReadOptions::with_max_nodes) allows.
    #[error("the circuit has {nodes} nodes, more than the limit of {limit}")]
    TooManyNodes {
        /// What the header announces.
        nodes: u64,
        /// The limit in force.
        limit: u64,
    },
    /// The file expands to more than
    /// [`ReadOptions::with_max_decompressed_bytes`](crate::formats::ReadOptions::with_max_decompressed_bytes)
    /// allows.
    #[error("the decompressed size is over the limit of {limit} bytes; decompress the file first, or raise the limit")]
    TooManyBytes {
        /// The limit in force.
        limit: u64,
    },
    /// The reset function of the latch at this position reads that latch, directly or through other resets.
    #[error("the reset functions form a cycle through latch {0}")]
    ResetCycle(usize),
    /// A method that builds the circuit got an argument that makes no sense for it.
    #[error("{0}")]
    Misuse(String),
    /// The circuit has no such property.
    #[error("there is no property {property}: the circuit has {safety} safety and {justice} justice properties")]
    UnknownProperty {
        /// What was asked for.
        property: Property,
        /// The number of safety properties.
        safety: usize,
        /// The number of justice properties.
        justice: usize,
    },
    /// A BTOR2 file is over a limit once its words and arrays are spelled out in bits. The message gives the size.
    #[error("{0}")]
    TooManyBits(String),
}

/// A place in a file, after any decompression.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Position {
    /// A line, counted from 1.
    Line(usize),
    /// A byte, counted from 0.
    Byte(usize),
}

impl Error {
    /// The name of the file, if there is one.
    pub fn file(&self) -> Option<&str> {
        self.file.as_deref()
    }

    /// Where in the file the trouble is, if in one place.
    pub fn position(&self) -> Option<Position> {
        self.position
    }

    /// The cause.
    pub fn kind(&self) -> &ErrorKind {
        &self.kind
    }

    pub(crate) fn malformed(position: Position, cause: impl Into<String>) -> Error {
        Error::from(ErrorKind::Malformed(cause.into())).at(position)
    }

    pub(crate) fn at(self, position: Position) -> Error {
        Error { position: Some(position), ..self }
    }

    pub(crate) fn in_file(self, file: Option<&str>) -> Error {
        Error { file: file.map(str::to_owned), ..self }
    }
}

impl From<ErrorKind> for Error {
    fn from(kind: ErrorKind) -> Error {
        Error { file: None, position: None, kind }
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Error {
        ErrorKind::Io(error).into()
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Position::Line(line) => write!(f, "line {line}"),
            Position::Byte(byte) => write!(f, "byte {byte}"),
        }
    }
}

fn prefix(part: &Option<impl fmt::Display>) -> String {
    part.as_ref().map_or_else(String::new, |part| format!("{part}: "))
}
