//! What a design is read from.

use std::path::{Path, PathBuf};

#[derive(Clone, Debug, Default)]
pub(super) struct Sources {
    pub files: Vec<PathBuf>,
    /// The positions in `files` of those whose modules count only where they are instantiated, as with `-v`.
    pub library_positions: Vec<usize>,
    /// Where a missing module is sought in a file of its name, as with `-y`, and the endings of such files.
    pub library_folders: Vec<PathBuf>,
    pub library_endings: Vec<String>,
    pub includes: Vec<PathBuf>,
    pub liberties: Vec<PathBuf>,
    /// The file lists that all this came from.
    pub lists: Vec<PathBuf>,
    pub defines: Vec<(String, String)>,
    pub parameters: Vec<(String, String)>,
    /// The top module, if a list names one.
    pub top: Option<String>,
    pub is_formal: bool,
}

impl Sources {
    /// The file in a library folder that should have a module.
    pub fn find_in_libraries(&self, module: &str) -> Option<PathBuf> {
        let usual = [".v", ".sv", ""].map(str::to_owned);
        let endings = if self.library_endings.is_empty() { &usual[..] } else { &self.library_endings };
        let in_folder = |folder: &PathBuf| {
            endings.iter().map(|ending| folder.join(format!("{module}{ending}"))).find(|path| path.is_file())
        };
        self.library_folders.iter().filter(|_| !module.contains('/')).find_map(in_folder)
    }
}

/// The ending of a packed file does not count.
pub(super) fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    let ends_in = |path: &Path, extensions: &[&str]| {
        path.extension().is_some_and(|own| extensions.iter().any(|extension| own.eq_ignore_ascii_case(extension)))
    };
    ends_in(path, extensions) || (ends_in(path, &["gz", "xz"]) && ends_in(&path.with_extension(""), extensions))
}
