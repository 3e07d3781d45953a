//! Lists of names, buses and globs.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::mem::discriminant;
use std::ops::RangeInclusive;

use wildmatch::WildMatch;

use super::index::{Entry, Index, split_part, split_range};
use super::listing::{first_name, ranges};
use super::{Error, Warning, outputs};
use crate::aig::symbol::split_index;
use crate::aig::{Aig, Signal};
use crate::design::Design;

/// The signals that a [list of names](super#names) stands for, in order and each once.
///
/// # Errors
/// An item matches nothing, or a range lacks bits. The error suggests near names, or shows what the design has.
pub fn select(design: &Aig, names: &str) -> Result<Vec<Signal>, Error> {
    Ok(select_symbols(design, true, names, "signal", &|_| true)?.signals.into_keys().collect())
}

/// What a list of names stands for.
#[derive(Default)]
pub(super) struct Selection {
    /// Each signal with the name by which it was found.
    pub signals: BTreeMap<Signal, String>,
    pub warnings: Vec<Warning>,
}

/// `wanted` says in words which signals `accepts` takes. In a netlist, `l1` is a name of the user's and never a position.
pub(super) fn select_among(
    design: &Design,
    names: &str,
    wanted: &'static str,
    accepts: &dyn Fn(Signal) -> bool,
) -> Result<Selection, Error> {
    Search::among(design, wanted, accepts).select(names)
}

pub(super) fn select_symbols(
    design: &Aig,
    has_positions: bool,
    names: &str,
    wanted: &'static str,
    accepts: &dyn Fn(Signal) -> bool,
) -> Result<Selection, Error> {
    Search { design, has_positions, index: Index::new(design), wanted, accepts, shapeless: Vec::new() }.select(names)
}

/// The items of a list of names.
pub(super) fn items(names: &str) -> Vec<&str> {
    let items: Vec<&str> = names.split(',').map(str::trim).filter(|item| !item.is_empty()).collect();
    // An empty list, as from an unset shell variable, would give a miter that always passes.
    if items.is_empty() { vec![names] } else { items }
}

pub(super) fn is_glob(item: &str) -> bool {
    item.contains(['*', '?'])
}

/// Whether a signal holds the complement of what one of its names stands for.
pub(super) fn is_inverted(design: &Aig, signal: Signal, name: &str) -> bool {
    design.aliases(signal).any(|alias| alias.declared() == name && alias.inverted)
}

/// A search among the signals of some kinds. To set one up takes time in their number, so keep it for many lists.
pub(super) struct Search<'a> {
    design: &'a Aig,
    has_positions: bool,
    index: Index,
    wanted: &'static str,
    accepts: &'a dyn Fn(Signal) -> bool,
    /// The arrays whose dimensions are not known.
    shapeless: Vec<&'a str>,
}

impl<'a> Search<'a> {
    /// As for [`select_among`].
    pub fn among(source: &'a Design, wanted: &'static str, accepts: &'a dyn Fn(Signal) -> bool) -> Search<'a> {
        let (design, has_positions) = (source.aig(), source.top().is_none());
        let shapeless = source.arrays().filter(|(_, array)| array.shape.is_none()).map(|(name, _)| name).collect();
        Search { design, has_positions, index: Index::new(design), wanted, accepts, shapeless }
    }

    pub fn select(&self, names: &str) -> Result<Selection, Error> {
        let (mut items, mut selection) = (items(names), Selection::default());
        if items != [names] && !self.index.exact(names).is_empty() {
            if items.len() > 1 && items.iter().all(|item| self.find(item, &mut Vec::new()).is_ok()) {
                selection.warnings.push(Warning::NameHidesPattern { name: names.to_owned() });
            }
            items = vec![names];
        }
        for item in &items {
            self.require_known_shape(item)?;
            for (signal, name) in self.find(item, &mut selection.warnings)? {
                selection.signals.entry(signal).or_insert(name);
            }
        }
        let indexed = items.iter().filter(|item| self.design.is_from_btor2() && split_part(item).is_some());
        selection.warnings.extend(indexed.map(|&item| Warning::CountedFromZero { name: item.to_owned() }));
        selection.warnings.extend(repeated_names(self.design, &selection.signals));
        if items.iter().any(|item| is_glob(item)) {
            selection.warnings.extend(self.beyond_globs(&selection.signals));
        }
        Ok(selection)
    }

    /// Refuses an index into an array whose dimensions are not known. It would name a bit where an element is meant.
    pub fn require_known_shape(&self, item: &str) -> Result<(), Error> {
        // An index that a dot follows is that of a scope.
        let last = item.rfind('.').unwrap_or(0);
        for (at, _) in item.match_indices('[').filter(|&(at, _)| at > last && !self.shapeless.is_empty()) {
            let glob = WildMatch::new(&item[..at]);
            if let Some(&array) = self.shapeless.iter().find(|array| glob.matches(array)) {
                return Err(Error::UnknownShape { name: item.to_owned(), array: array.to_owned() });
            }
        }
        Ok(())
    }

    /// The signals for one item, each with its name. A name that is there wins over any other reading of the item.
    fn find(&self, item: &str, warnings: &mut Vec<Warning>) -> Result<Vec<(Signal, String)>, Error> {
        let exact = self.index.exact(item);
        let at_position = item.parse().ok().filter(|&signal| self.has_positions && self.design.lit(signal).is_some());
        let entries = if !exact.is_empty() {
            warnings.extend(self.shadowed(exact, at_position));
            warnings.extend(self.hidden_glob(item));
            warnings.extend(self.partial_bus(exact));
            exact.iter().collect()
        } else if let Some(signal) = at_position {
            if !(self.accepts)(signal) {
                return Err(self.no_match(item, Some(signal)));
            }
            return Ok(vec![(signal, first_name(self.design, signal))]);
        } else if let Some((bus, range)) = split_range(item) {
            self.slice(item, bus, range)?
        } else {
            self.index.matching(item)
        };

        let found: Vec<_> = self.accepted(&entries).map(|entry| (entry.signal, entry.name.clone())).collect();
        if found.is_empty() {
            return Err(self.no_match(item, entries.first().map(|entry| entry.signal)));
        }
        Ok(found)
    }

    fn accepted<'e>(&self, entries: &[&'e Entry]) -> impl Iterator<Item = &'e Entry> {
        entries.iter().copied().filter(|entry| (self.accepts)(entry.signal))
    }

    /// The bits in `range` of each bus that matches `pattern`. If there are any, each bus must have them all.
    fn slice(&self, item: &str, pattern: &str, range: RangeInclusive<i32>) -> Result<Vec<&Entry>, Error> {
        let index_in_range = |entry: &Entry| index_in_bus(entry).filter(|index| range.contains(index));
        let mut bits = self.index.matching(pattern);
        bits.retain(|entry| index_in_bus(entry).is_some());

        let candidates: Vec<&Entry> = self.accepted(&bits).collect();
        if candidates.iter().any(|entry| index_in_range(entry).is_some()) {
            let width = u64::from(range.end().abs_diff(*range.start())) + 1;
            for bus in candidates.chunk_by(|a, b| a.key == b.key) {
                let present: BTreeSet<i32> = bus.iter().filter_map(|entry| index_in_range(entry)).collect();
                if (present.len() as u64) < width {
                    return Err(Error::MissingBits {
                        file: self.design.source().map(str::to_owned),
                        wanted: self.wanted,
                        name: item.to_owned(),
                        available: ranges(bus.iter().map(|entry| &entry.name)).into(),
                    });
                }
            }
        }
        bits.retain(|entry| index_in_range(entry).is_some());
        Ok(bits)
    }

    /// A name such as `l1` hides the signal at that position.
    fn shadowed(&self, named: &[Entry], at_position: Option<Signal>) -> Option<Warning> {
        let position = at_position.filter(|&signal| (self.accepts)(signal))?;
        named.iter().all(|entry| entry.signal != position).then_some(Warning::NameHidesPosition { position })
    }

    /// A name such as `k*` hides the others that it would match as a glob.
    fn hidden_glob(&self, item: &str) -> Option<Warning> {
        let is_other = |entry: &Entry| self.index.exact(item).iter().all(|named| named.signal != entry.signal);
        let hides = is_glob(item) && self.accepted(&self.index.matching(item)).any(is_other);
        hides.then(|| Warning::NameHidesPattern { name: item.to_owned() })
    }

    /// Synthesis may drop a bit of a register, or keep it under another name.
    fn partial_bus(&self, bus: &[Entry]) -> Option<Warning> {
        let found: Vec<&Entry> = bus.iter().filter(|entry| (self.accepts)(entry.signal)).collect();
        let indices: BTreeSet<i32> = found.iter().filter_map(|entry| index_in_bus(entry)).collect();
        let has_gap = indices.last()?.abs_diff(*indices.first()?) as usize >= indices.len();
        let has_more = bus.iter().filter_map(index_in_bus).any(|index| !indices.contains(&index));
        let bits = found.iter().map(|entry| entry.name.clone()).collect();
        (has_gap || has_more).then(|| Warning::PartialBus { bus: bus[0].key.clone(), bits })
    }

    /// The signals that a glob may have been meant to take, had they a name.
    fn beyond_globs(&self, selected: &BTreeMap<Signal, String>) -> Option<Warning> {
        let named: BTreeSet<Signal> = self.index.matching("*").iter().map(|entry| entry.signal).collect();
        let is_nameless = |signal| !named.contains(&signal) && !self.design.is_initial_value(signal);
        let mut signals: Vec<Signal> = self.candidates().filter(|&signal| is_nameless(signal)).collect();
        signals.retain(|&signal| !selected.contains_key(&signal) && !outputs::is_stand_in(self.design, signal));
        (!signals.is_empty()).then_some(Warning::BeyondGlobs { signals })
    }

    fn candidates(&self) -> impl Iterator<Item = Signal> {
        self.design.signals().filter(|&signal| (self.accepts)(signal))
    }

    fn no_match(&self, item: &str, elsewhere: Option<Signal>) -> Error {
        let bus = split_range(item).map(|(bus, _)| bus).or(split_index(item).map(|(bus, _)| bus));
        let bits = bus.map(|bus| self.index.matching(bus)).unwrap_or_default();
        let mut available = ranges(self.accepted(&bits).map(|entry| &entry.name));
        let mut suggestions = Vec::new();
        // A near bit of the same bus would be the wrong one.
        if available.is_empty() {
            let ports = self.candidates().filter(|&signal| !self.design.is_initial_value(signal));
            available = ranges(ports.map(|signal| first_name(self.design, signal)));
            suggestions = self.nearest(item);
        }
        Error::NoMatch {
            file: self.design.source().map(str::to_owned),
            wanted: self.wanted,
            name: item.to_owned(),
            suggestions,
            elsewhere: elsewhere.map(kind),
            available: available.into(),
        }
    }

    /// Up to three names. A name also counts as near if its last part is, as people leave out scopes.
    fn nearest(&self, item: &str) -> Vec<String> {
        let wanted = item.to_lowercase().replace(['*', '?'], "");
        let similarity = |name: &str| {
            let name = name.to_lowercase();
            let last = name.rsplit('.').next().unwrap_or_default();
            strsim::jaro_winkler(&wanted, &name).max(strsim::jaro_winkler(&wanted, last))
        };
        let all = self.index.matching("*");
        let names = self.accepted(&all).map(|entry| entry.key.as_str());
        let names: BTreeSet<&str> = names.filter(|name| item.contains('[') || split_index(name).is_none()).collect();
        let mut scored: Vec<(f64, &str)> = names.into_iter().map(|name| (similarity(name), name)).collect();
        scored.sort_by(|a, b| b.0.total_cmp(&a.0));
        let floor = scored.first().map_or(0.0, |best| (best.0 - 0.1).max(0.5));
        scored.into_iter().take(3).filter(|near| near.0 >= floor).map(|(_, name)| name.to_owned()).collect()
    }
}

/// The names that selected different signals of one kind. A register and its port share a name as a matter of course.
fn repeated_names(design: &Aig, selected: &BTreeMap<Signal, String>) -> Option<Warning> {
    let mut first = HashMap::new();
    let mut names = BTreeSet::new();
    for (signal, name) in selected {
        let lit = design.lit(*signal);
        if *first.entry((discriminant(signal), name)).or_insert(lit) != lit {
            names.insert(name.clone());
        }
    }
    (!names.is_empty()).then(|| Warning::RepeatedNames { names: names.into_iter().collect() })
}

/// The index that follows the entry's key in its name: 1 for `mem[1][7]` under the key `mem`.
fn index_in_bus(entry: &Entry) -> Option<i32> {
    let mut splits = std::iter::successors(split_index(&entry.name), |(bus, _)| split_index(bus));
    splits.find(|(bus, _)| *bus == entry.key).map(|(_, index)| index)
}

fn kind(signal: Signal) -> &'static str {
    match signal {
        Signal::Input(_) => "an input",
        Signal::Latch(_) => "a latch",
        Signal::Output(_) => "an output",
        Signal::Bad(_) | Signal::Justice(_) => "a property",
        Signal::Constraint(_) | Signal::Fairness(_) => "a constraint",
    }
}
