//! The bits that a waveform shows.

use std::collections::HashSet;
use std::mem::{Discriminant, discriminant};

use crate::aig::symbol::{Alias, bus_and_index, is_made_up, split_index, stored_register};
use crate::aig::{Aig, Lit, Property, Signal};
use crate::design::Net;

/// One bit to show.
pub(crate) struct Probe {
    pub name: String,
    /// Bits of different kinds never form one bus.
    pub kind: Option<Discriminant<Signal>>,
    /// Where the value is at step 0.
    pub first: Lit,
    pub later: Lit,
    /// The scopes and the name of its bus as they are declared, where a netlist tells. Otherwise dots make scopes.
    pub path: Option<Vec<String>>,
    /// Whether its bus has the lowest index on the most significant bit.
    pub is_ascending: bool,
}

impl Probe {
    pub fn new(name: String, lit: Lit) -> Probe {
        Probe { name, kind: None, first: lit, later: lit, path: None, is_ascending: false }
    }

    /// The bits of a net. One of several packed dimensions is a bus for each of its rows.
    pub fn of_net(net: &Net) -> impl Iterator<Item = Probe> {
        let (path, indices) = net.path();
        let stem = net.name().len() - indices.len();
        let is_ascending = net.dimensions().last().is_some_and(|dimension| dimension.is_ascending());
        net.named_bits().map(move |(name, lit)| {
            let mut path: Vec<String> = path.iter().map(|&part| part.to_owned()).collect();
            if let Some(last) = path.last_mut() {
                // A wire that synthesis has split off has its index in its escaped name, and joins its bus again.
                *last += &name[stem..];
                last.truncate(bus_and_index(last).0.len());
            }
            Probe { path: Some(path), is_ascending, ..Probe::new(name, lit) }
        })
    }

    /// The same bit in a copy of its circuit, under a scope unless that is empty.
    pub fn moved(mut self, scope: &str, copy: impl Fn(Lit) -> Lit) -> Probe {
        if !scope.is_empty() {
            self.name = format!("{scope}.{}", self.name);
            if let Some(path) = &mut self.path {
                path.insert(0, scope.to_owned());
            }
        }
        Probe { first: copy(self.first), later: copy(self.later), ..self }
    }

    /// Every signal of a circuit.
    pub fn all(named: &Aig) -> Vec<Probe> {
        let initial = named.initial_values();
        let shown_as_latch: HashSet<u32> = initial.iter().flatten().map(|lit| lit.node()).collect();
        let mut probes = Vec::new();
        for signal in named.signals() {
            let Some(lit) = named.lit(signal) else { continue };
            let first = if let Signal::Latch(position) = signal { initial[position].unwrap_or(lit) } else { lit };
            let mut aliases: Vec<_> = named.aliases(signal).collect();
            aliases.retain(|alias| !(alias.initial && shown_as_latch.contains(&lit.node())));
            if aliases.iter().any(|alias| !is_made_up(&alias.name)) {
                aliases.retain(|alias| !is_made_up(&alias.name));
            }
            probes.extend(aliases.into_iter().map(|alias| Probe {
                kind: Some(discriminant(&signal)),
                first: first ^ alias.inverted,
                ..Probe::new(shown_name(&alias), lit ^ alias.inverted)
            }));
        }
        for (position, lits) in named.justice().iter().enumerate() {
            let property = Property::Justice(position);
            let name = named.name(property).map_or_else(|| property.to_string(), str::to_owned);
            let kind = Some(discriminant(&Signal::from(property)));
            let probe = |(at, &lit)| Probe { kind, ..Probe::new(format!("{name}[{at}]"), lit) };
            probes.extend(lits.iter().enumerate().map(probe));
        }
        probes
    }
}

/// A signal that does not hold its register's value at every step must not pass for that register.
fn shown_name(alias: &Alias<'_>) -> String {
    let prefix = if alias.initial { "init." } else { "" };
    match stored_register(&alias.name).map(|register| (register, split_index(register))) {
        Some((_, Some((bus, index)))) => format!("{prefix}{bus}_stored[{index}]"),
        Some((register, None)) => format!("{prefix}{register}_stored"),
        None => format!("{prefix}{}", alias.name),
    }
}
