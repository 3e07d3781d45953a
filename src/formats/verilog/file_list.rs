//! File lists, as simulators take them with `-f`.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::sources::{Sources, has_extension};
use super::text::Files;
use crate::formats::ReadOptions;
use crate::formats::netlist::Problem;

pub(super) const EXTENSIONS: &[&str] = &["f", "flist", "lst", "vf"];
pub(super) const SOURCE_EXTENSIONS: &[&str] = &["v", "sv", "vg", "vh", "svh"];
/// Options of simulators that change nothing in a model without delays, and the starts of such options.
const IGNORED: &[&str] =
    &["-sv", "--sv", "-sverilog", "+v2k", "-full64", "+librescan", "+nospecify", "+notimingcheck", "+notimingchecks"];
const IGNORED_STARTS: &[&str] = &["-W", "-timescale=", "--timescale=", "+timescale+", "+lint="];
/// Lists nested deeper than this are taken for a mistake.
const DEEPEST: usize = 200;

/// The sources, with what each file list says in its place.
pub(super) fn expand_all(given: &Sources, limits: &ReadOptions) -> Result<Sources, Problem> {
    let mut sources = Sources { files: Vec::new(), defines: Vec::new(), parameters: Vec::new(), ..given.clone() };
    let mut reader = Reader { sources: &mut sources, limits, open: Vec::new(), seen: FxHashSet::default() };
    for path in &given.files {
        if has_extension(path, EXTENSIONS) {
            reader.add(path)?;
        } else {
            reader.sources.files.push(path.clone());
        }
    }
    // What the caller sets comes last, and so wins over a list.
    sources.defines.extend_from_slice(&given.defines);
    sources.parameters.extend_from_slice(&given.parameters);
    Ok(sources)
}

struct Reader<'a> {
    sources: &'a mut Sources,
    limits: &'a ReadOptions,
    /// The lists that are being read, and all so far.
    open: Vec<PathBuf>,
    seen: FxHashSet<PathBuf>,
}

impl Reader<'_> {
    fn add(&mut self, list: &Path) -> Result<(), Problem> {
        let malformed = |cause: String| Problem::Malformed(format!("{}: {cause}", list.display()));
        let identity = list.canonicalize().map_err(|error| malformed(error.to_string()))?;
        if self.open.contains(&identity) || self.open.len() > DEEPEST {
            return Err(malformed("the file list includes itself".to_owned()));
        } else if !self.seen.insert(identity.clone()) {
            return Ok(());
        }
        self.open.push(identity);
        self.sources.lists.push(list.to_owned());

        let (_, text) = Files::default().load(list, self.limits)?;
        let words: Result<Vec<String>, String> =
            words(&text).ok_or_else(|| malformed("a comment has no end".to_owned()))?.into_iter().map(expand).collect();
        let mut words = words.map_err(malformed)?.into_iter();
        let path = |word: &str| locate(list, word);
        while let Some(word) = words.next() {
            let mut next = || words.next().ok_or_else(|| malformed(format!("{word} needs a value")));
            let (flag, attached) = word.split_at_checked(2).unwrap_or((&word, ""));
            let mut value = || if attached.is_empty() { next() } else { Ok(attached.to_owned()) };
            let plus_values = || word.split('+').skip(2).filter(|value| !value.is_empty());
            match (flag, word.as_str()) {
                (_, "-v") => {
                    self.sources.library_positions.push(self.sources.files.len());
                    self.sources.files.push(path(&next()?));
                }
                (_, "-y") => self.sources.library_folders.push(path(&next()?)),
                (_, "-f" | "-F") => self.add(&path(&next()?))?,
                (_, "-incdir") => self.sources.includes.push(path(&next()?)),
                (_, "-define") => self.sources.defines.push(setting(&next()?)),
                (_, "-top" | "--top" | "--top-module") => self.sources.top = Some(next()?),
                (_, "-timescale" | "--timescale") => drop(next()?),
                ("-I", _) => self.sources.includes.push(path(&value()?)),
                ("-D", _) => self.sources.defines.push(setting(&value()?)),
                ("-G", _) => self.sources.parameters.push(setting(&value()?)),
                _ if word.starts_with("+incdir+") => self.sources.includes.extend(plus_values().map(path)),
                _ if word.starts_with("+define+") => self.sources.defines.extend(plus_values().map(setting)),
                _ if word.starts_with("+libext+") => self.sources.library_endings.extend(plus_values().map(Into::into)),
                _ if IGNORED.contains(&&*word) || IGNORED_STARTS.iter().any(|start| word.starts_with(start)) => {}
                _ if word.starts_with(['-', '+']) => {
                    return Err(malformed(format!("{word} is not understood in a file list")));
                }
                _ if has_extension(Path::new(&word), EXTENSIONS) => self.add(&path(&word))?,
                _ => self.sources.files.push(path(&word)),
            }
        }
        self.open.pop();
        Ok(())
    }
}

/// A path is relative to its list, or else to the current folder. It may be in quotes, or be written for Windows.
fn locate(list: &Path, word: &str) -> PathBuf {
    let (folder, unquoted) = (list.parent().unwrap_or(Path::new("")), word.replace('"', ""));
    let spellings = [unquoted.clone(), unquoted.replace('\\', "/"), unquoted.trim_matches('\'').to_owned()];
    let candidates = spellings.iter().flat_map(|spelling| [folder.join(spelling), spelling.into()]);
    candidates.into_iter().find(|path| path.exists()).unwrap_or_else(|| unquoted.into())
}

/// Quotes inside a value belong to it, as it may be a string.
fn setting(word: &str) -> (String, String) {
    let word = word.strip_prefix('"').and_then(|inside| inside.strip_suffix('"')).unwrap_or(word);
    let (name, value) = word.split_once('=').unwrap_or((word, "1"));
    (name.to_owned(), value.replace("\\\"", "\""))
}

/// The words outside comments, unless one of those has no end. Quotes hold a word together.
fn words(mut rest: &str) -> Option<Vec<&str>> {
    let mut words = Vec::new();
    loop {
        rest = rest.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
        let after = |end| rest.split_once(end).map_or("", |(_, after)| after);
        if rest.is_empty() {
            return Some(words);
        } else if rest.starts_with("//") || rest.starts_with('#') {
            rest = after("\n");
        } else if rest.starts_with("/*") {
            rest = rest[2..].split_once("*/")?.1;
        } else {
            let (word, after) = rest.split_at(word_length(rest));
            let is_quoted_option = word.len() > 2 && word.starts_with("\"") && word[1..].starts_with(['-', '+']);
            let word = if is_quoted_option { word[1..].strip_suffix('"').unwrap_or(word) } else { word };
            // A backslash alone only joins two lines.
            words.extend(Some(word).filter(|&word| word != "\\"));
            rest = after;
        }
    }
}

fn word_length(text: &str) -> usize {
    let mut is_quoted = false;
    for (at, c) in text.char_indices() {
        let rest = &text[at..];
        // Inside a word two slashes may be a slip in a path, as after a variable that ends in one.
        let is_comment = (rest.starts_with("//") || rest.starts_with("/*"))
            && (rest[2..].starts_with(char::is_whitespace)
                || text[..at].ends_with('"')
                || [SOURCE_EXTENSIONS, EXTENSIONS].iter().any(|known| has_extension(Path::new(&text[..at]), known)));
        if c == '\n' || (!is_quoted && at > 0 && (c.is_whitespace() || is_comment)) {
            return at;
        }
        is_quoted ^= c == '"';
    }
    text.len()
}

/// Replaces `$NAME`, `${NAME}` and `$(NAME)` from the environment.
fn expand(word: &str) -> Result<String, String> {
    let mut parts = word.split('$');
    let mut expanded = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let (name, rest) = match part.strip_prefix(['{', '(']) {
            Some(enclosed) => enclosed.split_once(['}', ')']).unwrap_or((enclosed, "")),
            None => part.split_at(part.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(part.len())),
        };
        let value = if name.is_empty() { None } else { std::env::var(name).ok() };
        expanded += &value.ok_or_else(|| format!("the environment has no ${name}"))?;
        expanded += rest;
    }
    Ok(expanded)
}
