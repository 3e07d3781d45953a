//! The files of a design, and places in them.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use crate::formats::netlist::Problem;
use crate::formats::{ReadOptions, text};

/// A line of a file. What a macro expands to has the place where the macro is used.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::formats::verilog) struct Place {
    pub file: u32,
    pub line: u32,
}

/// Every file that has been read, under the path by which it was found.
#[derive(Default)]
pub(in crate::formats::verilog) struct Files {
    pub paths: Vec<PathBuf>,
    numbers: FxHashMap<PathBuf, u32>,
}

impl Files {
    /// The number of a file, and its text with `\n` at the end of each line.
    pub fn load(&mut self, path: &Path, limits: &ReadOptions) -> Result<(u32, String), Problem> {
        let about = |cause: &dyn Display| Problem::Malformed(format!("{}: {cause}", path.display()));
        let bytes = std::fs::read(path).map_err(|error| about(&error))?;
        let bytes = unpacked(bytes, limits).map_err(|cause| about(&cause))?;
        let mut text = text::string(&text::decode(&bytes)).into_owned();
        if text.contains('\r') {
            text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
        }
        Ok((self.number(path), text))
    }

    pub fn number(&mut self, path: &Path) -> u32 {
        *self.numbers.entry(path.to_owned()).or_insert_with(|| {
            self.paths.push(path.to_owned());
            self.paths.len() as u32 - 1
        })
    }

    pub fn path(&self, place: Place) -> &Path {
        &self.paths[place.file as usize]
    }

    /// As in `fifo.sv:12`.
    pub fn describe(&self, place: Place) -> String {
        format!("{}:{}", self.path(place).display(), place.line)
    }

    pub fn malformed(&self, place: Place, complaint: impl Display) -> Problem {
        Problem::Malformed(format!("{}: {complaint}", self.describe(place)))
    }

    pub fn unsupported(&self, place: Place, complaint: impl Display) -> Problem {
        Problem::Unsupported(format!("{}: {complaint}", self.describe(place)))
    }
}

pub(in crate::formats::verilog) fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

#[cfg(feature = "compress")]
fn unpacked(bytes: Vec<u8>, limits: &ReadOptions) -> Result<Vec<u8>, String> {
    let content = crate::formats::compress::unpack(&bytes, limits.max_decompressed_bytes, |_| Ok(()));
    Ok(content.map_err(|error| error.to_string())?.unwrap_or(bytes))
}

#[cfg(not(feature = "compress"))]
fn unpacked(bytes: Vec<u8>, _: &ReadOptions) -> Result<Vec<u8>, String> {
    if bytes.starts_with(b"\x1f\x8b") || bytes.starts_with(b"\xfd7zXZ\0") {
        return Err("the file is packed; unpack it, or enable the feature `compress`".to_owned());
    }
    Ok(bytes)
}
