//! The ways in which a backend fails.

use std::any::Any;
use std::fmt::Display;
use std::path::PathBuf;

/// Why a solver could not be made, or gave no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The solver reported a failure. A backend makes this with [`Error::failed`].
    #[error("the SAT solver {solver} failed: {reason}")]
    #[non_exhaustive]
    Failed {
        /// The backend's name.
        solver: String,
        /// What went wrong.
        reason: String,
    },
    /// The solver panicked.
    #[error("the SAT solver {solver} panicked: {reason}")]
    #[non_exhaustive]
    Panicked {
        /// The backend's name.
        solver: String,
        /// The message of the panic.
        reason: String,
    },
    /// No backend has this name.
    #[error("unknown backend `{name}`: expected cadical, varisat, splr, ipasir:PATH or exec:PATH")]
    #[non_exhaustive]
    UnknownBackend {
        /// The name that was asked for.
        name: String,
    },
    /// The backend exists, but its feature is off.
    #[error("the backend `{feature}` is not compiled in: build fraig-bmc with `--features {feature}`")]
    #[non_exhaustive]
    NotCompiledIn {
        /// The Cargo feature that adds it.
        feature: &'static str,
    },
    /// A shared library is missing, or is not an IPASIR library.
    #[error("cannot load the IPASIR library {}: {reason}", path.display())]
    #[non_exhaustive]
    Library {
        /// The file that was asked for.
        path: PathBuf,
        /// What went wrong.
        reason: String,
    },
}

impl Error {
    /// A failure of the backend named `solver`.
    pub fn failed(solver: &str, reason: impl Display) -> Self {
        Error::Failed { solver: solver.to_owned(), reason: reason.to_string() }
    }

    pub(super) fn panicked(solver: &str, payload: &(dyn Any + Send)) -> Self {
        let text = payload.downcast_ref::<&str>().copied().or(payload.downcast_ref::<String>().map(String::as_str));
        Error::Panicked { solver: solver.to_owned(), reason: text.unwrap_or("no message").to_owned() }
    }
}
