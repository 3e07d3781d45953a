//! Why a miter cannot be built.

use crate::aig;

/// A miter cannot be built. The message starts with the name of the file, if the design has one.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A design is not valid.
    #[error(transparent)]
    Circuit(#[from] aig::Error),
    /// The ports of two designs do not pair up.
    #[error("the ports do not match{}{}", only_in(.golden, .only_golden), only_in(.revised, .only_revised))]
    #[non_exhaustive]
    Ports {
        /// The file of the golden design, or words that stand for it.
        golden: String,
        /// The file of the revised design, or words that stand for it.
        revised: String,
        /// The ports that only the golden design has, such as `input reset`.
        only_golden: Vec<String>,
        /// The ports that only the revised design has.
        only_revised: Vec<String>,
    },
    /// An item in a list of names matches nothing.
    #[error("{}no {wanted} matches {name:?}{}", prefix(.file), hint(.suggestions, .elsewhere))]
    #[non_exhaustive]
    NoMatch {
        /// The file of the design.
        file: Option<String>,
        /// The kinds of signal that were searched.
        wanted: &'static str,
        /// The item.
        name: String,
        /// The nearest names of those kinds.
        suggestions: Vec<String>,
        /// Another kind of signal that the item does match.
        elsewhere: Option<&'static str>,
    },
    /// A name must stand for one output, but matches several.
    #[error("{}{name:?} must name one output, but matches {}", prefix(.file), list(.matches))]
    #[non_exhaustive]
    Ambiguous {
        /// The file of the design.
        file: Option<String>,
        /// The name.
        name: String,
        /// What it matches.
        matches: Vec<String>,
    },
    /// The design has no outputs, so that any check would pass.
    #[error("{}there are no outputs to compare", prefix(.file))]
    #[non_exhaustive]
    NoOutputs {
        /// The file of the design.
        file: Option<String>,
    },
}

fn prefix(file: &Option<String>) -> String {
    file.as_ref().map_or_else(String::new, |file| format!("{file}: "))
}

fn only_in(design: &str, ports: &[String]) -> String {
    if ports.is_empty() { String::new() } else { format!("; only in {design}: {}", list(ports)) }
}

fn hint(suggestions: &[String], elsewhere: &Option<&str>) -> String {
    match elsewhere {
        Some(kind) => format!("; that is {kind}"),
        None if suggestions.is_empty() => String::new(),
        None => format!("; did you mean {}?", list(suggestions)),
    }
}

fn list(names: &[String]) -> String {
    const SHOWN: usize = 40;
    let shown = names[..names.len().min(SHOWN)].join(", ").replace(char::is_control, " ");
    if names.len() > SHOWN { format!("{shown} and {} more", names.len() - SHOWN) } else { shown }
}
