//! The files that `$readmemh` and `$readmemb` read.

use std::path::{Path, PathBuf};

use super::edits::Edits;
use crate::formats::ReadOptions;
use crate::formats::netlist::Problem;
use crate::formats::verilog::hierarchy::Hierarchy;
use crate::formats::verilog::sources::Sources;
use crate::formats::verilog::text::{Files, Kind, folder_of};
use crate::formats::verilog::workspace::Workspace;

#[derive(Default)]
pub(in crate::formats::verilog) struct Images {
    /// The position of each name that is written out in its call, and the text of that file.
    copies: Vec<(usize, String)>,
    /// Where a name that only elaboration knows is sought.
    folders: Vec<PathBuf>,
    /// The files that are read, or may be.
    pub files: Vec<PathBuf>,
}

impl Images {
    /// A file is sought beside the source of its call, in the include folders, and in the current folder.
    pub fn find(hierarchy: &Hierarchy<'_>, sources: &Sources, limits: &ReadOptions) -> Result<Images, Problem> {
        let (tokens, mut images) = (hierarchy.tokens, Images::default());
        let elsewhere = || sources.includes.iter().map(PathBuf::as_path).chain([Path::new(".")]);
        let positions = || hierarchy.used.iter().flat_map(|unit| unit.span.clone());
        let mut computed = None;
        for at in positions().filter(|&at| matches!(tokens.word(at), "$readmemh" | "$readmemb")) {
            let beside = folder_of(tokens.files.path(tokens.place(at)));
            if tokens.kind(at + 2) == Some(Kind::String) && tokens.word(at + 3) == "," {
                let name = tokens.word(at + 2).trim_matches('"');
                // A call in a branch that is not taken needs no file.
                let mut paths = [beside].into_iter().chain(elsewhere()).map(|folder| folder.join(name));
                if let Some(path) = paths.find(|path| path.is_file()) {
                    images.copies.push((at + 2, Files::default().load(&path, limits)?.1));
                    images.files.push(path);
                }
            } else if !images.folders.iter().any(|folder| folder == beside) {
                images.folders.push(beside.to_owned());
                computed = Some(at);
            }
        }
        let Some(call) = computed else { return Ok(images) };

        let callers = images.folders.len();
        images.folders.extend(elsewhere().map(Path::to_owned));
        let strings = positions().filter(|&at| tokens.kind(at) == Some(Kind::String)).map(|at| tokens.word(at));
        let strings = strings.chain(sources.parameters.iter().map(|(_, value)| value.as_str()));
        let mut strings: Vec<&str> =
            strings.map(|text| text.trim_matches('"')).filter(|text| !text.is_empty()).collect();
        strings.sort_unstable();
        strings.dedup();
        for name in &strings {
            let in_folders = |folders: &[PathBuf]| -> Vec<PathBuf> {
                folders
                    .iter()
                    .filter_map(|folder| folder.join(name).canonicalize().ok())
                    .filter(|path| path.is_file())
                    .collect()
            };
            if in_folders(&images.folders[..callers]).windows(2).any(|pair| pair[0] != pair[1]) {
                let complaint = format!("{name} is beside several sources that read memory images; give its path");
                return Err(tokens.unsupported(call, complaint));
            }
            images.files.extend(in_folders(&images.folders));
        }
        images.add_files_with_joined_names(&strings);
        Ok(images)
    }

    /// A name may be put together from strings, as in `{FOLDER, "/rom", DIGIT, ".hex"}`.
    fn add_files_with_joined_names(&mut self, strings: &[&str]) {
        let endings: Vec<&str> = strings.iter().filter_map(|text| text.rfind('.').map(|dot| &text[dot..])).collect();
        let below = self.folders.iter().flat_map(|folder| strings.iter().map(|name| folder.join(name)));
        for folder in self.folders.iter().cloned().chain(below) {
            for entry in std::fs::read_dir(folder).into_iter().flatten().flatten() {
                let name = entry.file_name().to_string_lossy().into_owned();
                if endings.iter().any(|ending| ending.len() > 1 && name.ends_with(ending)) {
                    self.files.push(entry.path());
                }
            }
        }
    }

    pub(super) fn rename(&self, edits: &mut Edits<'_>) {
        for (at, _) in &self.copies {
            edits.respell(*at, &format!("\"{}\"", name_of_copy(*at)));
        }
    }

    pub fn stage(&self, workspace: &Workspace) -> std::io::Result<()> {
        for (at, text) in &self.copies {
            workspace.write(&name_of_copy(*at), text)?;
        }
        for folder in &self.folders {
            workspace.mirror(folder)?;
        }
        Ok(())
    }
}

fn name_of_copy(position: usize) -> String {
    format!("fraig_bmc_image_{position}")
}
