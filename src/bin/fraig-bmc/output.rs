//! Files that are replaced only when the new content is complete.

use std::collections::{HashMap, HashSet};
use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use fraig_bmc::Aig;
use fraig_bmc::watchdog::{self, Guard};
use tempfile::NamedTempFile;

use crate::protected::Identity;

const CLASH: &str = "this command already reads or writes that file";

/// Writes to standard output. A closed pipe is an error.
pub fn print(text: impl AsRef<[u8]>) -> Result<()> {
    let mut out = io::stdout().lock();
    out.write_all(text.as_ref()).and_then(|()| out.flush()).context("cannot write to standard output")
}

/// Writes a line to standard error, if that can be done.
pub fn note(text: impl std::fmt::Display) {
    let _ = writeln!(io::stderr(), "{text}");
}

/// A path that has been found writable.
#[derive(Debug)]
pub struct Output {
    shown: PathBuf,
    target: Target,
}

#[derive(Debug)]
enum Target {
    Stdout,
    /// A device or a pipe, which cannot be replaced.
    Stream,
    File(PathBuf),
}

/// Hands out outputs that clash neither with the inputs nor with each other.
#[derive(Debug)]
pub struct Outputs {
    inputs: HashSet<Identity>,
    /// Each output, with the name that the user gave it.
    claimed: HashMap<Identity, PathBuf>,
}

impl Outputs {
    /// `inputs` are the files that the command line names.
    pub fn beside(inputs: &[PathBuf]) -> Outputs {
        let program = std::env::current_exe().ok();
        let inputs = inputs.iter().chain(&program).filter_map(|path| Identity::of_input(path)).collect();
        Outputs { inputs, claimed: HashMap::new() }
    }

    /// Refuses an output that is one of the files which reading has led to. This must come before any is written.
    pub fn protect(&mut self, files: &[PathBuf]) -> Result<()> {
        for (file, identity) in files.iter().filter_map(|file| Some((file, Identity::of(file)?))) {
            if let Some(output) = self.claimed.get(&identity) {
                bail!("cannot write {}: {CLASH}, as the design includes {}", output.display(), file.display());
            }
            self.inputs.insert(identity);
        }
        Ok(())
    }

    pub fn optional(&mut self, path: Option<&PathBuf>) -> Result<Option<Output>> {
        path.map(|path| self.claim(path)).transpose()
    }

    pub fn claim(&mut self, path: &Path) -> Result<Output> {
        let target = self.target(path).with_context(|| format!("cannot write {}", path.display()))?;
        Ok(Output { shown: path.to_owned(), target })
    }

    fn target(&mut self, path: &Path) -> Result<Target> {
        if path == Path::new("-") || path == Path::new("/dev/stdout") {
            return Ok(Target::Stdout);
        }
        let file = match fs::metadata(path) {
            Ok(found) if found.is_file() => {
                fs::OpenOptions::new().append(true).open(path).and_then(|_| path.canonicalize())?
            }
            Ok(found) => {
                ensure!(!found.is_dir(), "it is a folder");
                return Ok(Target::Stream);
            }
            Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error.into()),
            Err(_) => {
                let name =
                    path.file_name().filter(|_| !path.to_string_lossy().ends_with('/')).context("it names no file")?;
                folder(path).canonicalize()?.join(name)
            }
        };
        let identity = Identity::of(&file).unwrap_or_else(|| Identity::Path(file.clone()));
        ensure!(!self.inputs.contains(&identity) && !self.claimed.contains_key(&identity), CLASH);
        scratch(&file)?;
        self.claimed.insert(identity, path.to_owned());
        Ok(Target::File(file))
    }
}

impl Output {
    pub fn is_stdout(&self) -> bool {
        matches!(self.target, Target::Stdout)
    }

    pub fn has_extension(&self, extension: &str) -> bool {
        self.shown.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
    }

    /// Whether it would replace a file that has some content, and does not start with `head`.
    pub fn replaces_other_than(&self, head: &str) -> bool {
        let Target::File(path) = &self.target else { return false };
        let mut old = Vec::new();
        let read = File::open(path).and_then(|file| file.take(head.len() as u64).read_to_end(&mut old));
        read.is_ok_and(|bytes| bytes > 0) && old != head.as_bytes()
    }

    pub fn path(&self) -> &Path {
        &self.shown
    }

    pub fn write(&self, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        let fill = |sink: &mut dyn Write| {
            let mut buffer = BufWriter::new(sink);
            content(&mut buffer).and_then(|()| buffer.flush())
        };
        let written = match &self.target {
            Target::Stdout => fill(&mut io::stdout().lock()),
            Target::Stream => {
                fs::OpenOptions::new().write(true).open(&self.shown).and_then(|mut stream| fill(&mut stream))
            }
            Target::File(path) => scratch(path).and_then(|mut scratch| {
                let (file, _) = scratch.as_file_mut();
                fill(file)?;
                if let Ok(old) = fs::metadata(path) {
                    file.set_permissions(old.permissions())?;
                }
                file.sync_all()?;
                scratch.persist(path).map(drop).map_err(|error| error.error)
            }),
        };
        written.with_context(|| format!("cannot write {}", self.shown.display()))
    }

    /// Writes ASCII AIGER to a name that ends in `.aag`, and binary AIGER to any other.
    pub fn write_aig(&self, aig: &Aig) -> Result<()> {
        self.write(|out| if self.has_extension("aag") { aig.write_ascii(out) } else { aig.write_binary(out) })
    }
}

fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A new file beside `path`, with the permissions that any new file gets.
fn scratch(path: &Path) -> io::Result<NamedTempFile<(File, Guard)>> {
    tempfile::Builder::new().prefix(".fraig-bmc").make_in(folder(path), |path| {
        let guard = watchdog::guard_path(path)?;
        Ok((File::create_new(path)?, guard))
    })
}
