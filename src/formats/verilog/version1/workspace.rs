//! A temporary folder in which the user's files have plain names, so that no name of theirs is in a command.

use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::formats::verilog::text::folder_of;
use crate::formats::verilog::workspace::{INNER, MIRRORED_PARENTS, by_way_of_root, link, new_folder};
use crate::process::Scratch;

pub(super) struct Workspace {
    pub folder: Scratch,
    /// Where Yosys runs. It looks there first, so in the user's folder one design could get the headers of the other.
    pub current: PathBuf,
    /// The way from there to the folder.
    route: String,
    /// Each path as Yosys sees it, and as the user gave it.
    renamed: Vec<(String, String)>,
}

impl Workspace {
    pub fn new() -> io::Result<Workspace> {
        let (folder, current) = new_folder()?;
        let route = by_way_of_root(&current, folder.path()).display().to_string();
        Ok(Workspace { folder, current, route, renamed: Vec::new() })
    }

    /// What Yosys calls a file in the folder.
    pub fn route_to(&self, name: &str) -> String {
        format!("{}/{name}", self.route)
    }

    pub fn write(&self, name: &str, text: &str) -> io::Result<String> {
        fs::write(self.folder.path().join(name), text).map(|()| self.route_to(name))
    }

    pub fn read(&self, name: &str) -> io::Result<String> {
        Ok(String::from_utf8_lossy(&fs::read(self.folder.path().join(name))?).into_owned())
    }

    /// Links a folder or a file under a plain name.
    pub fn link(&mut self, path: &Path) -> io::Result<String> {
        let name = format!("fraig_bmc_link{}_", self.renamed.len());
        link(&path.canonicalize()?, &self.folder.path().join(&name))?;
        Ok(self.rename(&name, path))
    }

    /// Links a source beside links to its neighbours, and else to what is in `searched`. Yosys looks there first.
    pub fn link_among_neighbours(&mut self, path: &Path, searched: &[&Path]) -> io::Result<String> {
        let (file, given_folder) = (path.canonicalize()?, folder_of(path));
        if file.is_dir() {
            return Err(io::ErrorKind::IsADirectory.into());
        }
        let mirrors = |(seen, given): &&(String, String)| seen.ends_with("_mirror") && Path::new(given) == given_folder;
        let mirror = match self.renamed.iter().find(mirrors) {
            Some((seen, _)) => seen[self.route.len() + 1..].to_owned(),
            None => self.mirror(given_folder, searched)?,
        };
        let name = format!("{mirror}/fraig_bmc_source{}_", self.renamed.len());
        link(&file, &self.folder.path().join(&name))?;
        Ok(self.rename(&name, path))
    }

    fn mirror(&mut self, folder: &Path, searched: &[&Path]) -> io::Result<String> {
        let name =
            format!("fraig_bmc_folder{}/{}fraig_bmc_mirror", self.renamed.len(), INNER.repeat(2 * MIRRORED_PARENTS));
        let mirror = self.folder.path().join(&name);
        fs::create_dir_all(&mirror)?;
        for (height, level) in mirror.ancestors().take(MIRRORED_PARENTS + 1).enumerate() {
            let originals =
                [folder].into_iter().chain(searched.iter().copied()).map(|own| own.join("../".repeat(height)));
            for entry in originals.flat_map(fs::read_dir).flatten().flatten() {
                let at = level.join(entry.file_name());
                if let (Err(_), Ok(target)) = (at.symlink_metadata(), entry.path().canonicalize()) {
                    link(&target, &at)?;
                }
            }
        }
        self.rename(&name, folder);
        Ok(name)
    }

    fn rename(&mut self, name: &str, given: &Path) -> String {
        self.renamed.push((self.route_to(name), given.display().to_string()));
        self.route_to(name)
    }

    /// Puts the user's paths back into what Yosys wrote. `escape` fits a path to the format of the text.
    pub fn restore_paths(&self, text: &str, escape: impl Fn(&str) -> String) -> String {
        let mut parts = text.split(&self.route);
        let mut restored = parts.next().unwrap_or_default().to_owned();
        for part in parts {
            // A source comes after its mirror, whose name is the start of its own.
            let mut renamed = self.renamed.iter().rev();
            match renamed.find_map(|(seen, given)| Some((given, part.strip_prefix(&seen[self.route.len()..])?))) {
                Some((given, rest)) => restored.extend([&escape(given), rest]),
                None => restored += part.trim_start_matches('/'),
            }
        }
        restored
    }
}
