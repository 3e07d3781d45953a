//! The finished design: what ports, nets and checks read of a cycle, with its names.

use std::collections::BTreeSet;

use super::checks::Flavour;
use super::clock::Clocking;
use super::cycle::Cycle;
use super::logic::Logic;
use super::prune::prune;
use super::{branches, naming};
use crate::aig::symbol::{self, Alias};
use crate::aig::{Lit, Signal};
use crate::design::{Design, Details, Net, Note, Register};

pub(super) fn design(top: String, logic: &Logic, clocking: &Clocking, mut cycle: Cycle) -> Design {
    let ports = logic.inputs.iter().chain(&logic.outputs).map(|&(_, lit)| lit);
    let named = ports.chain(logic.nets.iter().flat_map(|(net, _)| net.bits().iter().copied()));
    let mut roots: Vec<Lit> = named.map(|lit| cycle.show(lit)).collect();
    roots.extend(&cycle.fires);
    roots.extend(&cycle.aig.inputs()[..logic.inputs.len()]);
    let is_read = cycle.aig.cone(roots.iter().copied());
    for (bit, at) in logic.storage.iter().zip(0..) {
        if is_read[cycle.latches[at].index()] {
            roots.extend([cycle.latches[at], cycle.show(bit.value)]);
        }
    }
    let undefined: Vec<Lit> = logic.undefined.iter().map(|&input| cycle.show(input)).collect();
    let (mut aig, copies) = prune(&cycle.aig, &roots, &undefined);
    let find = |lit| copies.get(lit);
    let (latches, fires) = (std::mem::take(&mut cycle.latches), std::mem::take(&mut cycle.fires));
    let mut details = Details { top, notes: [&logic.notes[..], &cycle.notes].concat(), ..Details::default() };
    details.arrays = logic.arrays.clone();
    details.libraries = logic.libraries.clone();
    details.supplies = logic.supplies.clone();
    let mut shown = |lit| find(cycle.show(lit)).unwrap_or_default();

    for (position, (name, input)) in logic.inputs.iter().enumerate() {
        aig.set_name(Signal::Input(position), name);
        if clocking.clock.as_ref().is_some_and(|(clock, _)| clock == input) {
            details.clock = Some(aig.inputs()[position]);
            details.notes.extend(clocking.is_guessed.then(|| Note::GuessedClock { name: name.clone() }));
        }
    }
    for (name, lit) in &logic.outputs {
        let output = aig.add_output(shown(*lit));
        aig.set_name(output, name);
    }
    for ((bit, latch), names) in logic.storage.iter().zip(latches).zip(naming::of_storage(&logic.storage, &logic.nets))
    {
        let Some(latch) = find(latch).filter(|latch| !latch.is_const()) else { continue };
        let name = names.first().filter(|name| !name.inverted).map(|name| name.name.to_string());
        let register = Register { name, value: shown(bit.value) };
        let suffix = if register.value == latch { "" } else { symbol::STORED };
        let aliases = names.into_iter().map(|alias| Alias { name: format!("{}{suffix}", alias.name).into(), ..alias });
        aig.set_name(Signal::Latch(details.registers.len()), symbol::join(aliases));
        details.registers.push(register);
    }
    let mut initial_checks = BTreeSet::new();
    for (check, fires) in logic.checks.iter().zip(fires) {
        let fires = find(fires).unwrap_or_default();
        let signal = match check.flavour {
            Flavour::Assert => aig.add_bad(fires).into(),
            Flavour::Assume => aig.add_constraint(!fires),
            Flavour::Cover => {
                details.covers.push((check.name.clone(), fires));
                continue;
            }
        };
        aig.set_name(signal, &check.name);
        initial_checks.extend(check.is_initial.then_some(signal));
        details.locations.extend(check.location.clone().map(|location| (signal, location)));
    }
    let mut nets = Vec::new();
    for (net, _) in &logic.nets {
        nets.push(Net { bits: net.bits().iter().map(|&lit| shown(lit)).collect(), ..net.clone() });
    }
    nets.sort_by(|a, b| a.name().cmp(b.name()));
    for (&input, origin) in undefined.iter().zip(&logic.origins) {
        if let Some(input) = find(input).filter(|lit| !lit.is_const()) {
            details.undefined.push(input);
            details.origins.push(origin.clone());
        }
    }
    let clock = details.clock.and_then(|clock| aig.input_position(clock)).map(|position| cycle.aig.inputs()[position]);
    let in_cycle = branches::in_cycle(&logic.branches, &mut cycle, clock);
    details.branches = branches::on_undefined(in_cycle, &aig, &copies, &details);
    Design { aig, nets, initial_checks, details: Some(details) }
}
