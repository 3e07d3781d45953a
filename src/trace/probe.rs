//! The bits that a waveform shows.

use std::collections::HashSet;
use std::mem::{Discriminant, discriminant};

use crate::aig::symbol::{Alias, is_made_up, split_index, stored_register};
use crate::aig::{Aig, Lit, Property, Signal};

/// One bit to show.
pub(crate) struct Probe {
    pub name: String,
    /// Bits of different kinds never form one bus.
    pub kind: Option<Discriminant<Signal>>,
    /// Where the value is at step 0.
    pub first: Lit,
    pub later: Lit,
}

impl Probe {
    pub fn new(name: String, lit: Lit) -> Probe {
        Probe { name, kind: None, first: lit, later: lit }
    }

    /// The same bit in a copy of its circuit, under a scope unless that is empty.
    pub fn moved(self, scope: &str, copy: impl Fn(Lit) -> Lit) -> Probe {
        let name = if scope.is_empty() { self.name } else { format!("{scope}.{}", self.name) };
        Probe { name, kind: self.kind, first: copy(self.first), later: copy(self.later) }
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
                name: shown_name(&alias),
                kind: Some(discriminant(&signal)),
                first: first ^ alias.inverted,
                later: lit ^ alias.inverted,
            }));
        }
        for (position, lits) in named.justice().iter().enumerate() {
            let property = Property::Justice(position);
            let name = named.name(property).map_or_else(|| property.to_string(), str::to_owned);
            let kind = Some(discriminant(&Signal::from(property)));
            let probe = |(at, &lit)| Probe { name: format!("{name}[{at}]"), kind, first: lit, later: lit };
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
