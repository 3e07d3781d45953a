//! File lists, as simulators take them with `-f`.

use std::path::{Path, PathBuf};

use super::script::Sources;
use crate::formats::netlist::Problem;
use crate::formats::text;

pub(super) const EXTENSIONS: &[&str] = &["f", "flist", "lst", "vf"];
/// More lists than this are taken for one that names itself.
const MOST_LISTS: usize = 200;

pub(super) fn add(list: &Path, sources: &mut Sources) -> Result<(), Problem> {
    add_nested(list, sources, &mut 0)
}

fn add_nested(list: &Path, sources: &mut Sources, count: &mut usize) -> Result<(), Problem> {
    let malformed = |cause: String| Problem::Malformed(format!("{}: {cause}", list.display()));
    *count += 1;
    if *count > MOST_LISTS {
        return Err(malformed("the file list includes itself".to_owned()));
    }
    let bytes = std::fs::read(list).map_err(|error| malformed(error.to_string()))?;
    let words = words(&text::string(&text::decode(&bytes)).replace('\r', "\n"))
        .iter()
        .map(|word| expand(word))
        .collect::<Result<Vec<_>, _>>();
    let mut words = words.map_err(malformed)?.into_iter();
    let path = |word: &str| {
        let beside_list = list.parent().unwrap_or(Path::new("")).join(word);
        if beside_list.exists() { beside_list } else { PathBuf::from(word) }
    };
    let setting = |word: &str| {
        word.split_once('=').map_or((word.to_owned(), "1".to_owned()), |(name, value)| (name.into(), value.into()))
    };
    while let Some(word) = words.next() {
        let (flag, attached) = word.split_at_checked(2).unwrap_or((&word, ""));
        let mut value = || match attached {
            "" => words.next().ok_or_else(|| malformed(format!("{flag} needs a value"))),
            _ => Ok(attached.to_owned()),
        };
        let plus_values = || word.split('+').skip(2).filter(|value| !value.is_empty());
        match flag {
            "-I" => sources.includes.push(path(&value()?)),
            "-D" => sources.defines.push(setting(&value()?)),
            "-G" => sources.parameters.push(setting(&value()?)),
            "-v" if attached.is_empty() => sources.files.push(path(&value()?)),
            "-f" | "-F" if attached.is_empty() => add_nested(&path(&value()?), sources, count)?,
            _ if word.starts_with("+incdir+") => sources.includes.extend(plus_values().map(path)),
            _ if word.starts_with("+define+") => sources.defines.extend(plus_values().map(setting)),
            _ if word == "-sv" || word == "-sverilog" || word.starts_with("+libext+") => {}
            _ if word.starts_with(['-', '+']) => {
                return Err(malformed(format!("{word} is not understood in a file list")));
            }
            _ => sources.files.push(path(&word)),
        }
    }
    Ok(())
}

/// The words outside comments. One that starts with a quote goes on to the next.
fn words(mut rest: &str) -> Vec<&str> {
    let mut words = Vec::new();
    loop {
        rest = rest.trim_start();
        let until = |text, end| str::split_once(text, end).unwrap_or((text, ""));
        if rest.is_empty() {
            return words;
        } else if rest.starts_with("//") || rest.starts_with('#') {
            rest = until(rest, "\n").1;
        } else if rest.starts_with("/*") {
            rest = until(rest, "*/").1;
        } else {
            let plain = || rest.split_once(char::is_whitespace).unwrap_or((rest, ""));
            let (word, after) = rest.strip_prefix('"').map_or_else(plain, |quoted| until(quoted, "\""));
            words.push(word);
            rest = after;
        }
    }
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
        expanded += &std::env::var(name).map_err(|_| format!("the environment has no ${name}"))?;
        expanded += rest;
    }
    Ok(expanded)
}
