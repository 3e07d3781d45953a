//! Loops that a constant cuts.
//!
//! A parameter often turns a path off, as in `empty = is_clear & ~(FALL_THROUGH & push)`. The wires may then form a
//! loop that the logic does not have. Like `lower::split`, this runs only once a loop has been found.

use super::cell::Cell;
use super::gates::Gate;
use super::hierarchy::Flat;
use super::json::Bit;
use super::operators::OUTPUTS;
use crate::aig::{Aig, Lit};

/// Lets each cell read the constants that its operands come down to, and no operand that a constant select shuts out.
pub(super) fn propagate(flat: &mut Flat<'_>) {
    let is_output = |port: &str| OUTPUTS.contains(&port);
    let mut readers: Vec<Vec<usize>> = vec![Vec::new(); flat.nets];
    // Only the cells without a state are changed. Their outputs have the same names in all of them.
    let mut waiting: Vec<usize> = (0..flat.cells.len()).filter(|&at| flat.cells[at].port("Y").is_ok()).collect();
    for &at in &waiting {
        let inputs = flat.cells[at].ports.iter().filter(|(port, _)| !is_output(port));
        for net in inputs.flat_map(|(_, bits)| bits).filter_map(|bit| bit.net()) {
            readers[net as usize].push(at);
        }
    }
    let (mut values, mut is_waiting) = (vec![None; flat.nets], vec![true; flat.cells.len()]);
    while let Some(at) = waiting.pop() {
        is_waiting[at] = false;
        let cell = &mut flat.cells[at];
        for bit in cell.ports.iter_mut().filter(|(port, _)| !is_output(port)).flat_map(|(_, bits)| bits) {
            if let Some(value) = bit.net().and_then(|net| values[net as usize]) {
                *bit = Bit::Constant(value);
            }
        }
        shut_out_other_choice(cell);
        for (position, output) in cell.port("Y").unwrap_or_default().iter().enumerate() {
            if let Some(net) = output.net().filter(|&net| values[net as usize].is_none())
                && let Some(value) = constant_output(cell, position)
            {
                values[net as usize] = Some(value);
                let readers = readers[net as usize].iter().copied();
                waiting.extend(readers.filter(|&reader| !std::mem::replace(&mut is_waiting[reader], true)));
            }
        }
    }
}

fn shut_out_other_choice(cell: &mut Cell<'_>) {
    if let ("$mux" | "$_MUX_", Ok(&[Bit::Constant(select)])) = (cell.kind(), cell.port("S")) {
        let unused = if select { "A" } else { "B" };
        for (_, bits) in cell.ports.iter_mut().filter(|(port, _)| *port == unused) {
            bits.fill(Bit::Constant(false));
        }
    }
}

fn constant_output(cell: &Cell<'_>, position: usize) -> Option<bool> {
    if let Some(gate) = Gate::of(cell.kind()) {
        let mut aig = Aig::new();
        let mut literal = |bit| if let Bit::Constant(value) = bit { Lit::from(value) } else { aig.input() };
        let operands: Vec<Lit> = gate.operands(cell, position).ok()?.into_iter().map(&mut literal).collect();
        let output = gate.apply(&mut aig, &operands);
        return output.is_const().then_some(output == Lit::TRUE);
    }
    // Whether a word is not 0, if its constant bits tell.
    let holds = |port| {
        let bits = cell.port(port).ok()?;
        let has_one = bits.contains(&Bit::Constant(true));
        (has_one || bits.iter().all(|&bit| bit == Bit::Constant(false))).then_some(has_one)
    };
    let either = |value: bool| match (holds("A"), holds("B")) {
        (a, b) if a == Some(value) || b == Some(value) => Some(value),
        (a, b) => a.and(b),
    };
    let value = match cell.kind() {
        "$logic_and" => either(false),
        "$logic_or" => either(true),
        "$logic_not" => holds("A").map(|value| !value),
        "$reduce_or" | "$reduce_bool" => holds("A"),
        _ => return None,
    };
    if position > 0 { Some(false) } else { value }
}
