//! A cell of the flat design.

use std::borrow::Cow;
use std::rc::Rc;

use super::Problem;
use super::json::{self, Bit, Values};

pub(super) struct Cell<'a> {
    /// The instances above it, each with a dot.
    pub scope: Rc<str>,
    pub name: &'a str,
    /// The cell in the file. One that was lowered to others stands for each of them, whose kinds then differ from its own.
    pub json: &'a json::Cell,
    pub kind: &'a str,
    pub parameters: Cow<'a, Values>,
    pub ports: Vec<(&'a str, Vec<Bit>)>,
}

impl Cell<'_> {
    pub fn kind(&self) -> &str {
        self.kind
    }

    pub fn parameters(&self) -> &Values {
        &self.parameters
    }

    pub fn port(&self, name: &str) -> Result<&[Bit], Problem> {
        let found = self.ports.iter().find(|(port, _)| *port == name);
        found.map(|(_, bits)| bits.as_slice()).ok_or_else(|| self.malformed(&format!("has no port {name}")))
    }

    pub fn bit(&self, port: &str, position: usize) -> Result<Bit, Problem> {
        self.port(port)?.get(position).copied().ok_or_else(|| self.malformed(&format!("has too few bits on {port}")))
    }

    /// The part of a port for one of `count` equal users.
    pub fn share(&self, port: &str, index: usize, count: usize) -> Result<&[Bit], Problem> {
        let bits = self.port(port)?;
        if !bits.len().is_multiple_of(count) {
            return Err(self.malformed(&format!("has the wrong number of bits on {port}")));
        }
        Ok(&bits[bits.len() / count * index..][..bits.len() / count])
    }

    pub fn count(&self, parameter: &str) -> Result<usize, Problem> {
        let count = self.parameters().number(parameter).and_then(|number| usize::try_from(number).ok());
        count.ok_or_else(|| self.malformed(&format!("has no valid parameter {parameter}")))
    }

    /// The file and line in the source.
    pub fn location(&self) -> Option<String> {
        // Flattening lists the instances too, and there is no telling which place is the cell's own.
        let (file, span) = self.json.attributes.text("src")?.rsplit('|').next()?.rsplit_once(':')?;
        let mut lines = span.split('-').filter_map(|end| end.split('.').next()?.parse::<u32>().ok());
        // The older cells for assertions begin where the statement before them ends.
        let is_older_check = matches!(self.kind(), "$assert" | "$assume" | "$cover");
        let line = if is_older_check { lines.next_back() } else { lines.next() };
        line.filter(|&line| line > 0).map(|line| format!("{file}:{line}"))
    }

    /// What a message calls it.
    pub fn title(&self) -> String {
        match self.location() {
            Some(location) => format!("the {} at {location}", self.json.kind),
            None => format!("the {} {}{}", self.json.kind, self.scope, self.name),
        }
    }

    pub fn malformed(&self, complaint: &str) -> Problem {
        Problem::Malformed(format!("{} {complaint}", self.title()))
    }

    pub fn unsupported(&self, reason: &str) -> Problem {
        Problem::Unsupported(format!("{} is not modelled: {reason}", self.title()))
    }
}
