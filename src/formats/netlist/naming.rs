//! The names of the stored bits.

use rustc_hash::FxHashMap;

use super::registers::Storage;
use crate::aig::Lit;
use crate::aig::symbol::Alias;
use crate::design::Net;

/// How well a name fits a stored bit, from the best down.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Declared,
    Connected,
    /// Behind an inverter, as a register that synthesis stores inverted.
    Inverted,
    /// Such as `_042_`, or that of a wire that the reader has made up, which says nothing about another netlist.
    Numbered,
}

/// The names of each stored bit, the best first. Each net comes with whether it is declared as a register.
pub(super) fn of_storage(storage: &[Storage], nets: &[(Net, bool)]) -> Vec<Vec<Alias<'static>>> {
    let places: FxHashMap<u32, usize> = (0..).zip(storage).map(|(at, bit)| (bit.value.node(), at)).collect();
    let mut names: Vec<Vec<(Fit, String, bool)>> = vec![Vec::new(); storage.len()];
    for (net, is_declared) in nets {
        for (position, lit) in net.bits().iter().enumerate() {
            let Some(&place) = places.get(&lit.node()) else { continue };
            let fit = match is_declared {
                _ if net.is_helper || is_numbered(net.name()) => Fit::Numbered,
                _ if lit.is_negated() => Fit::Inverted,
                true => Fit::Declared,
                false => Fit::Connected,
            };
            names[place].push((fit, net.bit_name(position), lit.is_negated()));
        }
    }
    let best_first = |mut names: Vec<(Fit, String, bool)>| {
        names.sort_unstable_by(|a, b| (a.0, a.1.len(), &a.1).cmp(&(b.0, b.1.len(), &b.1)));
        let worst = names.first().map_or(Fit::Connected, |best| best.0.max(Fit::Connected));
        let fitting = names.into_iter().filter(|name| name.0 <= worst);
        fitting.map(|(_, name, inverted)| Alias { inverted, ..Alias::plain(name) }).collect()
    };
    names.into_iter().map(best_first).collect()
}

/// What a message calls the stored bit with this value.
pub(super) fn title(storage: &[Storage], nets: &[(Net, bool)], value: Lit) -> String {
    let place = storage.iter().position(|bit| bit.value.node() == value.node());
    let name = place.and_then(|place| of_storage(storage, nets).swap_remove(place).into_iter().next());
    name.map_or_else(|| "a register without a name".to_owned(), |alias| format!("the register {}", alias.name))
}

fn is_numbered(name: &str) -> bool {
    let digits = name.rsplit('.').next().and_then(|last| last.strip_prefix('_')?.strip_suffix('_'));
    digits.is_some_and(|digits| !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()))
}
