//! The files that `$readmemh` and `$readmemb` read.

use std::path::{Component, Path, PathBuf};

use super::edits::Edits;
use super::rewriter::Rewriter;
use crate::formats::ReadOptions;
use crate::formats::netlist::Problem;
use crate::formats::verilog::hierarchy::Hierarchy;
use crate::formats::verilog::outline::Assignment;
use crate::formats::verilog::sources::Sources;
use crate::formats::verilog::text::{Files, Kind, folder_of};
use crate::formats::verilog::workspace::{MIRRORED_PARENTS, Workspace};

/// The attribute of a memory whose image is loaded after its other start values.
pub(in crate::formats::verilog) const IMAGE_WINS: &str = "fraig_bmc_image_wins";

#[derive(Default)]
pub(in crate::formats::verilog) struct Images {
    /// The position of each name that is written out in its call, and the text of that file.
    copies: Vec<(usize, String)>,
    /// Where a name that only elaboration knows is sought.
    folders: Vec<PathBuf>,
    /// The files that such a name may well mean, each with that name.
    likely: Vec<(PathBuf, PathBuf)>,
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
                    let (_, text) = Files::default().load(&path, limits)?;
                    let image = without_comments(&text).map_err(|word| {
                        Problem::Malformed(format!("{}: {word:?} is no word of a memory image", path.display()))
                    })?;
                    images.copies.push((at + 2, image));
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
            let found = in_folders(&images.folders);
            let depth = Path::new(name).components().filter(|part| *part == Component::ParentDir).count();
            if Path::new(name).is_relative() && depth <= MIRRORED_PARENTS {
                images.likely.extend(found.first().map(|path| (name.into(), path.clone())));
            }
            images.files.extend(found);
        }
        images.add_files_with_joined_names(&strings);
        Ok(images)
    }

    /// A name may be put together from strings, as in `{FOLDER, "/rom", DIGIT, ".hex"}`.
    fn add_files_with_joined_names(&mut self, strings: &[&str]) {
        let is_piece = |name: &str, text: &&str| {
            let last = text.rsplit('/').next().unwrap_or_default();
            let (start, end) =
                (last.split('%').next().unwrap_or_default(), last.rfind('.').map_or(last, |dot| &last[dot..]));
            (!start.is_empty() && name.starts_with(start)) || (end.len() > 1 && name.ends_with(end))
        };
        let below = self.folders.iter().flat_map(|folder| {
            strings.iter().flat_map(|name| [folder.join(name), folder.join(folder_of(Path::new(name)))])
        });
        for folder in self.folders.iter().cloned().chain(below) {
            for entry in std::fs::read_dir(folder).into_iter().flatten().flatten() {
                let name = entry.file_name().to_string_lossy().into_owned();
                if strings.iter().any(|text| is_piece(&name, text)) {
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

    /// Whether some are found through links, as their names are not known before elaboration.
    pub fn are_linked(&self) -> bool {
        !self.folders.is_empty()
    }

    pub fn stage(&self, workspace: &Workspace) -> std::io::Result<()> {
        for (at, text) in &self.copies {
            workspace.write(&name_of_copy(*at), text)?;
        }
        // Under YoWASP, `read_slang` follows no link. These come first, so that nothing is ever written through one.
        for (name, path) in &self.likely {
            workspace.copy(path, name)?;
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

/// The readers join the words around a comment, and take a word that is no number for one. The error is such a word.
fn without_comments(mut rest: &str) -> Result<String, String> {
    let mut image = String::new();
    while let Some(start) = rest.find('/') {
        let end = if rest[start..].starts_with("/*") { "*/" } else { "\n" };
        image.extend([&rest[..start], "\n"]);
        rest = rest[start + 1..].get(1..).and_then(|inside| inside.split_once(end)).map_or("", |(_, after)| after);
    }
    image += rest;
    let is_number =
        |word: &str| word.trim_start_matches('@').chars().all(|c| c.is_ascii_hexdigit() || "xXzZ?_".contains(c));
    match image.split_whitespace().find(|word| !is_number(word)) {
        Some(word) => Err(word.chars().take(40).collect()),
        None => Ok(image + "\n"),
    }
}

impl Rewriter<'_, '_> {
    pub(super) fn prepare_images(&mut self) -> Result<(), Problem> {
        let (tokens, body) = (self.tokens, &self.unit.body);
        for (call, procedure) in
            body.system_calls.iter().filter(|(call, _)| tokens.word(call.start).starts_with("$readmem"))
        {
            let refuse = |complaint: &str| Err(tokens.unsupported(call.start, complaint));
            let arguments = tokens.split(tokens.inside(call.start + 1), &[","]);
            let Some(memory) = arguments.get(1).and_then(|argument| self.declaration(argument.start)) else { continue };
            let is_to_memory =
                |own: &&Assignment| self.declaration(own.target.start).is_some_and(|own| own.name == memory.name);
            let is_in = |keyword: &str, procedure: usize| tokens.word(body.procedures[procedure].span.start) == keyword;
            let is_initial = |own: &&Assignment| own.procedure.is_some_and(|procedure| is_in("initial", procedure));
            let (starts, writes): (Vec<_>, Vec<_>) = body.assignments.iter().filter(is_to_memory).partition(is_initial);
            if memory.unpacked.len() > 1 {
                return refuse("an image for an array of several dimensions is not modelled");
            } else if starts.iter().any(|own| own.target.start < call.start && tokens.word(own.target.end) == "<=") {
                return refuse(
                    "a start value that is given with `<=` would overwrite this image, which is not modelled",
                );
            } else if self.is_for_slang() {
                continue;
            }
            let is_set_in_task =
                writes.iter().any(|own| own.procedure.is_some_and(|procedure| is_in("task", procedure)));
            let branchings = body.procedures[*procedure].branchings.iter().filter(|own| own.span.contains(&call.start));
            if branchings.flat_map(|own| &own.arms).any(|(keyword, _)| self.reads_signal(tokens.inside(keyword + 1))) {
                return refuse("read_verilog would load this image whatever the condition is");
            }
            // If Yosys makes registers of the memory, other start values win over the image.
            let is_on_clock = |own: &&Assignment| {
                let event = own.procedure.and_then(|at| body.procedures[at].event.clone()).unwrap_or_default();
                tokens.word(own.target.end) == "<="
                    && event.filter(|&at| tokens.word(at).ends_with("edge")).count() == 1
            };
            let is_read_back = |own: &&Assignment| {
                let value =
                    own.target.end..tokens.find(own.target.end..self.unit.span.end, &[";"]).unwrap_or(own.target.end);
                self.uses(memory, value).next().is_some()
            };
            let earlier = starts.iter().filter(|own| own.target.start < call.start).count();
            let has_others = body
                .system_calls
                .iter()
                .any(|(other, _)| other != call && self.uses(memory, other.clone()).next().is_some());
            let is_declared_alone =
                body.declarations.iter().all(|own| own.head != memory.head || own.name == memory.name);
            if starts.is_empty() && !is_set_in_task {
                continue;
            } else if !writes.iter().all(is_on_clock)
                || starts.iter().any(is_read_back)
                || has_others
                || !is_declared_alone
                || is_in("task", *procedure)
                || !(earlier == 0 || earlier == starts.len())
            {
                return refuse("read_verilog may lose this image, as the memory has other start values too");
            }
            let order = if earlier > 0 { format!(", {IMAGE_WINS}") } else { String::new() };
            self.edits.prepend(memory.head.start, &format!("(* nomem2reg{order} *)"));
            self.edits.isolate(call.clone());
        }
        Ok(())
    }
}
