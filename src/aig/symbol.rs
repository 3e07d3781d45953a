//! What a symbol says beyond a plain name, in the conventions of Yosys.
//!
//! A register with several names has them all in one symbol, sorted and separated by spaces. `!r` is stored inverted.
//! An input `init:r` holds the value that `r` has at step 0, in place of the latch, and `!init:r` its complement.
//! A latch `r$stored_Q` is the flip-flop of `r`, whose value an asynchronous reset overrides within the step.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt;

use super::{Aig, Lit, Node, Signal};

pub(crate) const INITIAL: &str = "init:";
/// The suffix that the manual's Yosys recipe gives the flip-flop of a register with an asynchronous reset.
pub(crate) const STORED: &str = "$stored_Q";

/// One of the names in a symbol.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Alias<'a> {
    pub name: Cow<'a, str>,
    /// The signal holds the complement of what the name stands for.
    pub inverted: bool,
    /// The input holds the first value of the latch of this name.
    pub initial: bool,
}

impl<'a> Alias<'a> {
    pub fn plain(name: impl Into<Cow<'a, str>>) -> Alias<'a> {
        Alias { name: name.into(), inverted: false, initial: false }
    }

    fn parse(signal: Signal, word: &'a str) -> Alias<'a> {
        let strip = |word: &'a str, prefix| word.strip_prefix(prefix).filter(|name| !name.is_empty());
        let (rest, inverted) = strip(word, "!").map_or((word, false), |rest| (rest, true));
        match (signal, strip(rest, INITIAL)) {
            (Signal::Latch(_), _) => Alias { inverted, ..Alias::plain(rest) },
            (Signal::Input(_), Some(name)) => Alias { inverted, initial: true, ..Alias::plain(name) },
            _ => Alias::plain(word),
        }
    }

    /// The name as the Verilog has it.
    pub fn declared(&self) -> &str {
        stored_register(&self.name).unwrap_or(&self.name)
    }
}

impl fmt::Display for Alias<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}{}", if self.inverted { "!" } else { "" }, if self.initial { INITIAL } else { "" }, self.name)
    }
}

/// The symbol that holds these names.
pub(crate) fn join<'a>(aliases: impl IntoIterator<Item = Alias<'a>>) -> String {
    let mut words: Vec<String> = aliases.into_iter().map(|alias| alias.to_string().replace(' ', "_")).collect();
    words.sort_unstable();
    words.dedup();
    words.join(" ")
}

/// Whether the name is one of Yosys's own, and not from the Verilog.
pub(crate) fn is_made_up(name: &str) -> bool {
    name.starts_with('$')
}

/// The register `r`, for the name of its flip-flop `r$stored_Q`.
pub(crate) fn stored_register(name: &str) -> Option<&str> {
    name.strip_suffix(STORED).filter(|register| !register.is_empty())
}

/// Splits `data[3]` into the bus and the index.
pub(crate) fn split_index(name: &str) -> Option<(&str, i32)> {
    let (bus, index) = name.strip_suffix(']')?.rsplit_once('[')?;
    Some((bus.trim_end(), index.parse().ok()?)).filter(|(bus, _)| !bus.is_empty())
}

/// The bus of a bit and its index, or else the name itself.
pub(crate) fn bus_and_index(name: &str) -> (&str, Option<i32>) {
    split_index(name).map_or((name, None), |(bus, index)| (bus, Some(index)))
}

impl Aig {
    /// The position of the input that a literal is of, if it is of one.
    pub(crate) fn input_position(&self, lit: Lit) -> Option<usize> {
        if let Node::Input(position) = self.node(lit.node())? { Some(position as usize) } else { None }
    }

    /// The names in a signal's symbol. A signal without one goes by its position, as in `l3`.
    pub(crate) fn aliases(&self, signal: Signal) -> std::vec::IntoIter<Alias<'_>> {
        let Some(symbol) = self.name(signal) else { return vec![Alias::plain(signal.to_string())].into_iter() };
        let words = symbol.split(' ').filter(|word| !word.is_empty());
        let is_list = match signal {
            Signal::Latch(_) => words.clone().is_sorted(),
            _ => words.clone().all(|word| Alias::parse(signal, word).initial),
        };
        let words = if is_list { words.collect() } else { vec![symbol] };
        words.into_iter().map(|word| Alias::parse(signal, word)).collect::<Vec<_>>().into_iter()
    }

    /// Whether this is an input that holds the first value of a latch.
    pub(crate) fn is_initial_value(&self, signal: Signal) -> bool {
        self.name(signal).is_some() && self.aliases(signal).any(|alias| alias.initial)
    }

    /// For each latch, the input that holds its first value.
    pub(crate) fn initial_values(&self) -> Vec<Option<Lit>> {
        let mut by_name = HashMap::new();
        for (position, &lit) in self.inputs.iter().enumerate() {
            let initial = self.aliases(Signal::Input(position)).filter(|alias| alias.initial);
            by_name.extend(initial.map(|alias| (alias.name, lit ^ alias.inverted)));
        }
        let find = |position| {
            // `init:l2` is for a register called `l2`, and not for the latch at that position.
            self.name(Signal::Latch(position))?;
            self.aliases(Signal::Latch(position)).find_map(|alias| Some(*by_name.get(&alias.name)? ^ alias.inverted))
        };
        (0..self.latches.len()).map(find).collect()
    }

    /// The inputs, latches, outputs, bad states, constraints and fairness constraints.
    pub(crate) fn signals(&self) -> impl Iterator<Item = Signal> + use<> {
        let all = |len: usize, kind: fn(usize) -> Signal| (0..len).map(kind);
        all(self.inputs.len(), Signal::Input)
            .chain(all(self.latches.len(), Signal::Latch))
            .chain(all(self.outputs.len(), Signal::Output))
            .chain(all(self.bads.len(), Signal::Bad))
            .chain(all(self.constraints.len(), Signal::Constraint))
            .chain(all(self.fairness.len(), Signal::Fairness))
    }
}
