//! The files of a library, and places in them.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use crate::formats::netlist::Problem;
use crate::formats::text;

#[derive(Clone, Copy)]
pub(super) struct Place {
    /// A position among the sources.
    pub file: usize,
    pub offset: usize,
}

/// Why a cell cannot be modelled. It becomes an error only if a netlist uses the cell.
#[derive(Clone)]
pub(super) struct Flaw {
    pub place: Place,
    pub cause: String,
    /// Whether the cause is just the name of a pin that can be `z`.
    pub is_tri_state: bool,
}

impl Place {
    pub fn flaw(self, cause: impl Into<String>) -> Flaw {
        Flaw { place: self, cause: cause.into(), is_tri_state: false }
    }

    pub fn tri_state(self, pin: &str) -> Flaw {
        Flaw { is_tri_state: true, ..self.flaw(pin) }
    }
}

pub(super) struct Source {
    pub path: PathBuf,
    pub text: String,
    /// What each `include_file` in it has given, by the offset of that word.
    pub includes: HashMap<usize, Result<usize, String>>,
}

impl Source {
    /// `limit` is the most bytes that a packed file may hold.
    #[cfg_attr(not(feature = "compress"), expect(unused_variables))]
    pub fn read(path: &Path, limit: u64) -> Result<Source, Problem> {
        let about = |cause: &dyn std::fmt::Display| Problem::Malformed(format!("{}: {cause}", path.display()));
        let bytes = std::fs::read(path).map_err(|error| about(&error))?;
        #[cfg(feature = "compress")]
        let bytes = crate::formats::compress::unpack(&bytes, limit, |_| Ok(()))
            .map_err(|error| about(&error))?
            .unwrap_or(bytes);
        #[cfg(not(feature = "compress"))]
        if bytes.starts_with(b"\x1f\x8b") || bytes.starts_with(b"\xfd7zXZ\0") {
            return Err(about(&"the file is packed: unpack it, or build with the feature `compress`"));
        }
        let text = text::string(&text::decode(&bytes)).into_owned();
        Ok(Source { path: path.to_owned(), text, includes: HashMap::new() })
    }

    /// The file and the line of an offset.
    pub fn locate(&self, offset: usize) -> String {
        let mut lines = text::Lines::new(&self.text.as_bytes()[..(offset + 1).min(self.text.len())]);
        format!("{}:{}", self.path.display(), lines.by_ref().count().max(1))
    }
}
