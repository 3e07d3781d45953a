//! The defaults of cases that list every value.
//!
//! Yosys drops such a default and puts `x` in its place. That value is never seen, but `sec` would follow it through the
//! whole design, and name it as one that the designer has left open.

use rustc_hash::FxHashMap;

use super::fields::port;
use crate::formats::netlist::json::{Bit, Cell, Module};

/// The widest selector whose values are counted.
const MOST_BITS: usize = 16;

/// Some nets, each with a value.
type Pattern = Vec<(u32, bool)>;

/// Lets the first item stand for a default that cannot be reached.
pub(super) fn drop_unreachable(module: &mut Module) {
    let cells = &module.cells.0;
    let is_candidate = |cell: &Cell| cell.kind == "$pmux" && port(cell, "A").contains(&Bit::Undefined);
    if !cells.iter().any(|(_, cell)| is_candidate(cell)) {
        return;
    }
    let tests = cells.iter().filter(|(_, cell)| matches!(&*cell.kind, "$eq" | "$not" | "$logic_not" | "$reduce_or"));
    let tests: FxHashMap<u32, &Cell> =
        tests.filter_map(|(_, cell)| Some((port(cell, "Y").first()?.net()?, cell))).collect();
    let is_full = |&at: &usize| is_candidate(&cells[at].1) && one_always_holds(port(&cells[at].1, "S"), &tests);
    let full: Vec<usize> = (0..cells.len()).filter(is_full).collect();
    for at in full {
        let cell = &mut module.cells.0[at].1;
        let items = port(cell, "B").to_vec();
        for (_, default) in cell.connections.0.iter_mut().filter(|(name, _)| name == "A") {
            for (bit, &item) in default.iter_mut().zip(&items) {
                *bit = item;
            }
        }
    }
}

fn one_always_holds(selects: &[Bit], tests: &FxHashMap<u32, &Cell>) -> bool {
    let alternatives = selects.iter().flat_map(|select| {
        let any_of = select.net().and_then(|net| tests.get(&net)).filter(|cell| cell.kind == "$reduce_or");
        any_of.map_or(std::slice::from_ref(select), |cell| port(cell, "A"))
    });
    let patterns: Vec<Pattern> = alternatives.filter_map(|&bit| pattern(bit, tests)).collect();
    let mut nets: Vec<u32> = patterns.iter().flatten().map(|&(net, _)| net).collect();
    nets.sort_unstable();
    nets.dedup();
    if nets.len() > MOST_BITS
        || patterns.iter().map(|own| 1usize << nets.len().saturating_sub(own.len())).sum::<usize>() < 1 << nets.len()
    {
        return false;
    }
    let mut is_covered = vec![false; 1 << nets.len()];
    for pattern in &patterns {
        let mask = |wanted: bool| {
            let with_value = pattern.iter().filter(|&&(_, value)| value == wanted);
            with_value.filter_map(|(net, _)| nets.binary_search(net).ok()).fold(0usize, |mask, at| mask | 1 << at)
        };
        let (ones, zeros) = (mask(true), mask(false));
        if ones & zeros != 0 {
            continue;
        }
        // This runs through the subsets of the bits that the pattern leaves free.
        let free = (is_covered.len() - 1) & !(ones | zeros);
        for subset in std::iter::successors(Some(free), |&subset| Some(subset.checked_sub(1)? & free)) {
            is_covered[ones | subset] = true;
        }
    }
    is_covered.into_iter().all(|is_covered| is_covered)
}

/// Values of nets under which a bit certainly holds.
fn pattern(bit: Bit, tests: &FxHashMap<u32, &Cell>) -> Option<Pattern> {
    let net = bit.net()?;
    let Some(cell) = tests.get(&net).filter(|cell| cell.kind != "$reduce_or" && port(cell, "Y").len() == 1) else {
        return Some(vec![(net, true)]);
    };
    let (left, zero) = (port(cell, "A"), vec![Bit::Constant(false); port(cell, "A").len()]);
    let right = if cell.kind == "$eq" { port(cell, "B") } else { &zero };
    let mut pattern = Vec::new();
    for pair in left.iter().zip(right) {
        match pair {
            (&Bit::Net(net), &Bit::Constant(value)) | (&Bit::Constant(value), &Bit::Net(net)) => {
                pattern.push((net, value))
            }
            (Bit::Constant(a), Bit::Constant(b)) if a == b => {}
            _ => return None,
        }
    }
    pattern.sort_unstable();
    pattern.dedup();
    (left.len() == right.len()).then_some(pattern)
}
