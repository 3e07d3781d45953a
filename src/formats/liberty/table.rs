//! State tables, turned into flip-flops and latches.
//!
//! A row of a table gives the next value of each internal node, for some values or edges of the inputs and some current
//! values of the nodes. The first row that matches counts, and without one the next value is unknown.
//!
//! Rows do not say which input is a clock and which is a reset, so we work that out from the truth table. While no
//! input has an edge, a node either holds its value or is forced to one: that is its latch, or its asynchronous reset.
//! An edge is its clock if the edge changes the node where it would otherwise hold. A node that fits no such register,
//! for example because it has two clocks, is refused.

use super::group::Group;
use super::source::{Flaw, Place};
use crate::aig::{Aig, Lit};

/// The most inputs and nodes together. The truth table has a row for each of their values.
const MOST_COLUMNS: usize = 14;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Edge {
    pub input: usize,
    pub is_rising: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Next {
    Value(bool),
    Same,
    Unknown,
}

/// An assignment has a bit for each column: first the inputs, and then the current values of the nodes.
#[derive(Clone, Default)]
struct Row {
    /// The columns that must have a level, and those levels.
    mask: usize,
    levels: usize,
    /// Each with whether it must happen, or must not.
    edges: Vec<(Edge, bool)>,
    next: Vec<Next>,
}

pub(super) struct Table<'a> {
    pub inputs: Vec<&'a str>,
    pub nodes: Vec<&'a str>,
    pub place: Place,
    rows: Vec<Row>,
}

/// What becomes of a node, whichever value it has now.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Effect {
    Holds,
    Takes(bool),
    Toggles,
    Unknown,
    /// It is unknown from one value only.
    PartlyUnknown,
}

/// A function of the columns, with an entry for each assignment. It has none where its value does not matter.
pub(super) type Truth = Vec<Option<bool>>;

/// A node as a register.
pub(super) struct Behaviour {
    /// Its effect in each assignment while no input has an edge.
    pub at_rest: Vec<Effect>,
    /// Its clock, with the effects of that edge.
    pub clock: Option<(Edge, Vec<Effect>)>,
}

impl<'a> Table<'a> {
    pub fn parse(group: &Group<'a>) -> Result<Table<'a>, Flaw> {
        let (&[inputs, nodes], Some(rows)) = (&group.names[..], group.get("table")) else {
            return Err(group.place.flaw("a `statetable` needs a list of inputs, a list of nodes and a `table`"));
        };
        let (inputs, nodes) = (words(inputs).collect(), words(nodes).collect());
        let mut table = Table { inputs, nodes, place: group.place, rows: Vec::new() };
        if table.columns() > MOST_COLUMNS {
            return Err(group.place.flaw(format!("the state table has more than {MOST_COLUMNS} inputs and nodes")));
        }
        for text in rows.value().split(',').filter(|text| words(text).next().is_some()) {
            // `L/H` and `H/L` abbreviate two rows: one with all the first letters, and one with all the second.
            for is_second in [false, true].into_iter().take(if text.contains('/') { 2 } else { 1 }) {
                let shown = || words(text).collect::<Vec<_>>().join(" ");
                let row = table.row(text, is_second);
                table.rows.push(row.ok_or_else(|| rows.place.flaw(format!("the row \"{}\" is malformed", shown())))?);
            }
        }
        Ok(table)
    }

    pub fn columns(&self) -> usize {
        self.inputs.len() + self.nodes.len()
    }

    fn row(&self, text: &str, is_second: bool) -> Option<Row> {
        let fields: Vec<Vec<&str>> = text.split(':').map(|field| words(field).collect()).collect();
        let [inputs, current, next] = &fields[..] else { return None };
        if [inputs.len(), current.len(), next.len()] != [self.inputs.len(), self.nodes.len(), self.nodes.len()] {
            return None;
        }
        let level = |word: &str| match word {
            "L" | "H" => Some(word == "H"),
            "L/H" | "H/L" => Some((word == "L/H") == is_second),
            _ => None,
        };
        let mut row = Row::default();
        for (column, &word) in inputs.iter().chain(current).enumerate() {
            match word {
                "-" => {}
                "R" | "F" | "~R" | "~F" if column < inputs.len() => {
                    row.edges.push((Edge { input: column, is_rising: word.ends_with('R') }, !word.starts_with('~')));
                }
                _ => {
                    (row.mask, row.levels) = (row.mask | 1 << column, row.levels | usize::from(level(word)?) << column)
                }
            }
        }
        for &word in next {
            row.next.push(match word {
                "N" => Next::Same,
                "X" | "-" => Next::Unknown,
                _ => Next::Value(level(word)?),
            });
        }
        Some(row)
    }

    /// The next value of a node, if it is known.
    fn next(&self, node: usize, assignment: usize, edge: Option<Edge>) -> Option<bool> {
        let matches = |row: &&Row| {
            assignment & row.mask == row.levels
                && row.edges.iter().all(|&(own, happens)| (edge == Some(own)) == happens)
        };
        match self.rows.iter().find(matches)?.next[node] {
            Next::Value(value) => Some(value),
            Next::Same => Some(assignment >> (self.inputs.len() + node) & 1 == 1),
            Next::Unknown => None,
        }
    }

    /// `opposite` is a node that is taken to have the opposite value of `node`.
    fn effects(&self, node: usize, opposite: Option<usize>, edge: Option<Edge>) -> Vec<Effect> {
        let set =
            |assignment: usize, column: usize, value: bool| assignment & !(1 << column) | usize::from(value) << column;
        let effect = |assignment| {
            let assignment = edge.map_or(assignment, |edge| set(assignment, edge.input, edge.is_rising));
            let from = |value: bool| {
                let own = set(assignment, self.inputs.len() + node, value);
                self.next(node, opposite.map_or(own, |other| set(own, self.inputs.len() + other, !value)), edge)
            };
            match (from(false), from(true)) {
                (Some(false), Some(true)) => Effect::Holds,
                (Some(true), Some(false)) => Effect::Toggles,
                (Some(value), Some(_)) => Effect::Takes(value),
                (None, None) => Effect::Unknown,
                _ => Effect::PartlyUnknown,
            }
        };
        (0..1 << self.columns()).map(effect).collect()
    }

    pub fn behaviour(&self, node: usize, opposite: Option<usize>) -> Result<Behaviour, Flaw> {
        let refuse = |cause: &str| Err(self.place.flaw(format!("the node {} {cause}", self.nodes[node])));
        let at_rest = self.effects(node, opposite, None);
        if at_rest.iter().any(|effect| matches!(effect, Effect::Toggles | Effect::PartlyUnknown)) {
            return refuse("does not settle while its inputs are steady");
        }
        let mut edges: Vec<Edge> = self.rows.iter().flat_map(|row| &row.edges).map(|&(edge, _)| edge).collect();
        edges.sort_by_key(|edge| (edge.input, edge.is_rising));
        edges.dedup();
        let mut clock = None;
        for edge in edges {
            let effects = self.effects(node, opposite, Some(edge));
            let after = |at: usize| at_rest[at & !(1 << edge.input) | usize::from(edge.is_rising) << edge.input];
            let differ: Vec<usize> = (0..effects.len()).filter(|&at| effects[at] != after(at)).collect();
            if differ.iter().any(|&at| after(at) == Effect::Unknown && effects[at] != Effect::Holds) {
                return refuse("takes a value at an edge, but no row says that it keeps the value");
            }
            if differ.iter().all(|&at| after(at) != Effect::Holds) {
                continue;
            }
            if (0..at_rest.len()).any(|at| at_rest[at] != after(at)) {
                return refuse("depends on both the level and the edge of its clock");
            }
            if effects.contains(&Effect::PartlyUnknown) {
                return refuse("becomes unknown from only one of its values");
            }
            if clock.replace((edge, effects)).is_some() {
                return refuse("changes on more than one edge");
            }
        }
        Ok(Behaviour { at_rest, clock })
    }

    /// Whether two nodes are the two outputs of one register.
    ///
    /// They must be opposite whenever they hold. They may be forced to one value, as by a clear and a preset together,
    /// if no change of a single input leads from there to holding.
    pub fn are_opposite(&self, first: usize, second: usize) -> bool {
        let (Ok(a), Ok(b)) = (self.behaviour(first, Some(second)), self.behaviour(second, Some(first))) else {
            return false;
        };
        let mirror = |effect| if let Effect::Takes(value) = effect { Effect::Takes(!value) } else { effect };
        let fits_at_rest = |at: usize| {
            let is_next_to_holding = (0..self.columns()).any(|column| a.at_rest[at ^ 1 << column] == Effect::Holds);
            let are_forced = a.at_rest[at] != Effect::Holds && b.at_rest[at] != Effect::Holds;
            a.at_rest[at] == mirror(b.at_rest[at]) || are_forced && !is_next_to_holding
        };
        let mut all = 0..a.at_rest.len();
        let fit_at_edges = match (&a.clock, &b.clock) {
            (None, None) => true,
            (Some((edge, of_a)), Some((other, of_b))) if edge == other => {
                all.clone().all(|at| a.at_rest[at] != Effect::Holds || of_a[at] == mirror(of_b[at]))
            }
            _ => false,
        };
        // Two nodes that only ever hold or toggle would pass the other tests, although nothing relates their values.
        let takes = |effect: &Effect| matches!(effect, Effect::Takes(_));
        let is_ever_set = a.at_rest.iter().chain(a.clock.iter().flat_map(|(_, effects)| effects)).any(takes);
        fit_at_edges && is_ever_set && a.at_rest.contains(&Effect::Holds) && all.all(fits_at_rest)
    }
}

pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| c.is_whitespace() || c == '\\').filter(|word| !word.is_empty())
}

/// Fills in entries that do not matter so that a function reads few columns, and returns those that it still reads.
pub(super) fn support(truth: &mut Truth) -> Vec<usize> {
    let mut columns = Vec::new();
    for column in 0..truth.len().ilog2() as usize {
        let pairs = (0..truth.len()).map(|at| (at, at ^ 1 << column));
        if pairs.clone().any(|(at, other)| truth[at].is_some() && truth[other] == truth[at].map(|value| !value)) {
            columns.push(column);
            continue;
        }
        for (at, other) in pairs {
            truth[at] = truth[at].or(truth[other]);
        }
    }
    columns
}

/// The gates for a function, given a literal for each column of its [`support`].
pub(super) fn build(aig: &mut Aig, truth: &Truth, columns: &[(usize, Lit)], assignment: usize) -> Lit {
    let Some((&(column, select), rest)) = columns.split_first() else {
        return Lit::from(truth[assignment] == Some(true));
    };
    let (low, high) = (build(aig, truth, rest, assignment), build(aig, truth, rest, assignment | 1 << column));
    aig.mux(select, high, low)
}
