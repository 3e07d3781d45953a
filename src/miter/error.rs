//! Why a miter cannot be built.

use super::listing::{list, ranges};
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
    #[error("{}no {wanted} matches {name:?}{}", prefix(.file), hint(.suggestions, .elsewhere, .available))]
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
        /// What the file has of those kinds: the bits of the bus that the item names, or else all signals.
        available: Box<[String]>,
    },
    /// A range names bits that its bus lacks.
    #[error(
        "{}{name:?} names bits that are no {wanted}; the file has {} (Yosys may have counted the bus from 0)",
        prefix(.file),
        list(.available)
    )]
    #[non_exhaustive]
    MissingBits {
        /// The file of the design.
        file: Option<String>,
        /// The kinds of signal that were searched.
        wanted: &'static str,
        /// The item.
        name: String,
        /// The bits that the bus has among those kinds, such as `key[3:0]`.
        available: Box<[String]>,
    },
    /// Only some bits of a net, or of the nets that a glob matches, are of the kinds that were searched.
    #[error("{name:?} has bits that are no {wanted}: {}; name the others, or what drives these", list(&ranges(.others)))]
    #[non_exhaustive]
    PartialNet {
        /// The item.
        name: String,
        /// The kinds of signal that were searched.
        wanted: &'static str,
        /// The bits that are something else.
        others: Vec<String>,
    },
    /// A name has an index into an array whose declared dimensions the netlist does not tell.
    #[error(
        "{name:?} has an index, but the dimensions of {array} are not known; name all of it, or use a Yosys with read_slang"
    )]
    #[non_exhaustive]
    UnknownShape {
        /// The item.
        name: String,
        /// The array.
        array: String,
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
    /// The design has no real outputs, so that any check would pass.
    #[error("{}there are no outputs to compare{}", prefix(.file), stand_in_hint(.stand_in))]
    #[non_exhaustive]
    NoOutputs {
        /// The file of the design.
        file: Option<String>,
        /// The nameless constant that stands in for an output.
        stand_in: Option<aig::Signal>,
    },
    /// A design has no assertion, or all of its outputs are ignored, so that any check would pass.
    #[error("{}there is nothing to check: no assertion, and no output that is compared", prefix(.file))]
    #[non_exhaustive]
    NothingToCheck {
        /// The file of the design.
        file: Option<String>,
    },
    /// An expression, or a name in it, has no meaning.
    #[error("in {text:?}: {cause}")]
    #[non_exhaustive]
    Expression {
        /// The expression or the name.
        text: String,
        /// What is wrong with it.
        cause: String,
    },
    /// The clocks of two designs are inputs that do not pair.
    #[error(
        "the golden design is on the clock {golden} and the revised one on {revised}, and a second clock is not modelled"
    )]
    #[non_exhaustive]
    Clocks {
        /// The clock of the golden design.
        golden: String,
        /// The clock of the revised design.
        revised: String,
    },
    /// The options do not fit the question, for this reason.
    #[error("{0}")]
    Options(String),
}

fn prefix(file: &Option<String>) -> String {
    file.as_ref().map_or_else(String::new, |file| format!("{file}: "))
}

fn only_in(design: &str, ports: &[String]) -> String {
    if ports.is_empty() { String::new() } else { format!("; only in {design}: {}", list(ports)) }
}

fn hint(suggestions: &[String], elsewhere: &Option<&str>, available: &[String]) -> String {
    match elsewhere {
        Some(kind) => format!("; that is {kind}"),
        None if !suggestions.is_empty() => format!("; did you mean {}?", list(suggestions)),
        None if !available.is_empty() => format!("; the file has {}", list(available)),
        None => "; the file has none".to_owned(),
    }
}

fn stand_in_hint(stand_in: &Option<aig::Signal>) -> String {
    let explain = |signal| format!("; {signal} is no real output, but a nameless constant as Yosys adds with -O or -B");
    stand_in.map(explain).unwrap_or_default()
}
