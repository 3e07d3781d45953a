//! The temporary folder in which Yosys runs. All that it reads has a plain name there.

use std::path::{Component, Path, PathBuf};
use std::{fs, io};

use super::text::folder_of;
use crate::process::Scratch;

/// One level of a folder that only keeps a path with `..` from leaving the workspace.
pub(super) const INNER: &str = "fraig_bmc_inner/";
/// How many `..` lead to what they do for the user.
pub(super) const MIRRORED_PARENTS: usize = 2;

pub(super) struct Workspace {
    pub scratch: Scratch,
    /// Where Yosys runs.
    pub current: PathBuf,
}

impl Workspace {
    pub fn new() -> io::Result<Workspace> {
        new_folder().map(|(scratch, current)| Workspace { scratch, current })
    }

    /// The way from Yosys's folder back to it, with a slash. YoWASP follows a link there only on such a path.
    pub fn route(&self) -> String {
        format!("{}/", by_way_of_root(&self.current, &self.current).display())
    }

    pub fn write(&self, name: &str, text: &str) -> io::Result<()> {
        fs::write(self.current.join(name), text)
    }

    /// Copies a file to a relative path.
    pub fn copy(&self, file: &Path, name: &Path) -> io::Result<()> {
        let copy = self.current.join(name);
        fs::create_dir_all(folder_of(&copy))?;
        fs::write(copy, fs::read(file)?)
    }

    pub fn read(&self, name: &str) -> io::Result<Vec<u8>> {
        fs::read(self.current.join(name))
    }

    /// Lets a relative path lead to what it does in a folder of the user's, unless it leads somewhere already.
    pub fn mirror(&self, folder: &Path) -> io::Result<()> {
        for (height, level) in self.current.ancestors().take(MIRRORED_PARENTS + 1).enumerate() {
            for entry in fs::read_dir(folder.join("../".repeat(height))).into_iter().flatten().flatten() {
                // Yosys must never write through a link.
                let is_reserved = entry.file_name().to_string_lossy().starts_with("fraig_bmc_");
                let at = level.join(entry.file_name());
                if let (false, Err(_), Ok(target)) = (is_reserved, at.symlink_metadata(), entry.path().canonicalize()) {
                    link(&target, &at)?;
                }
            }
        }
        Ok(())
    }
}

/// A temporary folder whose path can stand in a command, and a folder deep inside it.
pub(super) fn new_folder() -> io::Result<(Scratch, PathBuf)> {
    let is_plain = |path: &Path| {
        path.to_str().is_some_and(|text| text.chars().all(|c| c.is_ascii_alphanumeric() || "/._-".contains(c)))
    };
    let parent = std::env::temp_dir().canonicalize().ok().filter(|parent| is_plain(parent));
    let scratch = Scratch::new_in(&parent.unwrap_or_else(|| "/tmp".into()))?;
    let current = scratch.path().join(INNER.repeat(2 * MIRRORED_PARENTS + 2));
    fs::create_dir_all(&current)?;
    Ok((scratch, current))
}

/// The relative path between two absolute ones. YoWASP has a `/tmp` of its own and follows only relative links, but it
/// sees the whole disk by way of `..`.
pub(super) fn by_way_of_root(from: &Path, to: &Path) -> PathBuf {
    let is_name = |part: &Component<'_>| matches!(part, Component::Normal(_));
    from.components().filter(is_name).map(|_| Component::ParentDir).chain(to.components().filter(is_name)).collect()
}

#[cfg(unix)]
pub(super) fn link(target: &Path, at: &Path) -> io::Result<()> {
    std::os::unix::fs::symlink(by_way_of_root(folder_of(at), target), at)
}

#[cfg(not(unix))]
pub(super) fn link(_: &Path, _: &Path) -> io::Result<()> {
    Err(io::Error::new(io::ErrorKind::Unsupported, "Verilog is read only on Unix; give Yosys's JSON netlist instead"))
}
