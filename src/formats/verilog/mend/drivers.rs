//! Drivers and start values that a reader adds or leaves out.

use rustc_hash::{FxHashMap, FxHashSet};

use super::fields::{buffer, last_net, leaf, lines, port, set_text};
use crate::formats::netlist::REGISTER;
use crate::formats::netlist::json::{Bit, Cell, Entries, Module, Value, Values, Wire};
use crate::formats::verilog::rewrite::{FIRST_STEP, IMAGE_WINS, LAST_ITEM, TWO_STATE};

/// `read_slang` drives a variable that nothing assigns with `x`, which would pass for a value that the designer has
/// left open. It does so after all that the sources say, and numbers its cells, so those after the last item go.
/// It also passes over the attributes that make a variable free.
pub(super) fn mend_after_slang(module: &mut Module) {
    let last_item = module.netnames.0.iter().find(|(name, _)| name == LAST_ITEM).map(|(_, wire)| wire.bits.clone());
    let number = |name: &str| name.strip_prefix('$')?.parse::<u64>().ok();
    let is_last = |cell: &Cell| buffer(cell).is_some_and(|(_, outputs)| Some(outputs) == last_item.as_deref());
    let last = module.cells.0.iter().find(|(_, cell)| is_last(cell)).and_then(|(name, _)| number(name));
    let is_free = |wire: &&Wire| wire.attributes.is_set("anyconst") || wire.attributes.is_set("anyseq");
    let free_wires = module.netnames.0.iter().map(|(_, wire)| wire).filter(is_free);
    let free: FxHashSet<u32> = free_wires.flat_map(|wire| &wire.bits).filter_map(|bit| bit.net()).collect();
    module.cells.0.retain(|(name, cell)| {
        // One of a two-state type is driven with 0.
        let drives_free = buffer(cell)
            .is_some_and(|(_, outputs)| outputs.iter().any(|bit| bit.net().is_some_and(|net| free.contains(&net))));
        let drives_unknown = buffer(cell).is_some_and(|(inputs, _)| inputs.iter().all(|&bit| bit == Bit::Undefined));
        !(drives_unknown || drives_free) || last.zip(number(name)).is_some_and(|(last, own)| own < last)
    });

    for (name, wire) in &module.netnames.0 {
        let kind = match leaf(name) {
            FIRST_STEP => "$initstate",
            _ if wire.attributes.is_set("anyconst") => "$anyconst",
            _ if wire.attributes.is_set("anyseq") => "$anyseq",
            _ => continue,
        };
        let mut cell = new_cell(kind, vec![("Y", wire.bits.clone())]);
        cell.attributes
            .0
            .extend(wire.attributes.0.get_key_value("src").map(|(key, place)| (key.clone(), place.clone())));
        module.cells.0.push((format!("{kind}${name}"), cell));
    }
}

/// The variables of a function that is not automatic keep their values, so each block that calls it drives them. Where
/// there are several, what the last call has left is taken to be anything. Usually nothing reads it.
pub(super) fn free_shared_locals(module: &mut Module) {
    let locals = module.netnames.0.iter().filter(|(_, wire)| wire.attributes.is_set("nosync"));
    let mut drivers: FxHashMap<u32, usize> =
        locals.flat_map(|(_, wire)| &wire.bits).filter_map(|bit| Some((bit.net()?, 0))).collect();
    let driven = |cell: &Cell| -> Vec<u32> {
        buffer(cell).map_or(port(cell, "Q"), |(_, outputs)| outputs).iter().filter_map(|bit| bit.net()).collect()
    };
    if drivers.is_empty() {
        return;
    }
    for net in module.cells.0.iter().flat_map(|(_, cell)| driven(cell)) {
        drivers.entry(net).and_modify(|count| *count += 1);
    }
    // One cell may drive other variables too, so it stays, and gets nets that nothing reads.
    let mut last_net = last_net(module);
    for (_, cell) in &mut module.cells.0 {
        let output = if buffer(cell).is_some() { "Y" } else { "Q" };
        for bit in cell.connections.0.iter_mut().filter(|(name, _)| name == output).flat_map(|(_, bits)| bits) {
            if bit.net().and_then(|net| drivers.get(&net)).is_some_and(|&count| count > 1) {
                last_net += 1;
                *bit = Bit::Net(last_net);
            }
        }
    }
}

/// `read_verilog` lets any other start value win over an image, also one that the image is to overwrite.
pub(super) fn let_images_win(module: &mut Module, is_call: impl Fn(usize) -> bool) {
    let marked = module.memories.0.iter().filter(|(_, memory)| memory.attributes.is_set(IMAGE_WINS));
    let marked: FxHashSet<String> = marked.map(|(name, _)| format!("\\{name}")).collect();
    for (_, cell) in module.cells.0.iter_mut().filter(|(_, cell)| cell.kind.starts_with("$meminit")) {
        // Older versions give the cells of an image no line.
        let is_image = lines(&cell.attributes).is_none_or(|[line, _]| line == 0 || is_call(line));
        if is_image && cell.parameters.text("MEMID").is_some_and(|name| marked.contains(name)) {
            let priority = i64::from(cell.parameters.number("PRIORITY").unwrap_or(0)) + (1 << 30);
            cell.parameters.0.insert("PRIORITY".to_owned(), Value::Number(priority));
        }
    }
}

/// A buffer of `z` drives nothing, and of two alike one is enough.
pub(super) fn drop_idle_buffers(module: &mut Module) {
    let mut seen = FxHashSet::default();
    module.cells.0.retain(|(_, cell)| match buffer(cell) {
        Some((inputs, _)) if inputs.iter().all(|&bit| bit == Bit::Floating) => false,
        Some((&[Bit::Constant(value)], &[Bit::Net(net)])) => seen.insert((value, net)),
        _ => true,
    });
}

/// Starts at 0 what has a two-state type and no other start value.
pub(super) fn start_two_state_variables(module: &mut Module) {
    for (_, wire) in &mut module.netnames.0 {
        if wire.attributes.is_set(TWO_STATE) && wire.attributes.is_set(REGISTER) {
            let digit = |position| if wire.attributes.bit("init", position) == Some(true) { '1' } else { '0' };
            let digits = (0..wire.bits.len()).rev().map(digit).collect();
            set_text(&mut wire.attributes, "init", digits);
        }
    }
    for (name, memory) in module.memories.0.iter().filter(|(_, memory)| memory.attributes.is_set(TWO_STATE)) {
        let (width, size) = (memory.width as usize, memory.size as usize);
        let address = (0..32).map(|position| Bit::Constant(memory.start_offset >> position & 1 == 1)).collect();
        let (zeros, enables) = (vec![Bit::Constant(false); width * size], vec![Bit::Constant(true); width]);
        let mut cell = new_cell("$meminit_v2", vec![("ADDR", address), ("DATA", zeros), ("EN", enables)]);
        set_text(&mut cell.parameters, "MEMID", format!("\\{name}"));
        cell.parameters.0.insert("PRIORITY".to_owned(), Value::Number(-1));
        module.cells.0.push((format!("$meminit${name}"), cell));
    }
}

fn new_cell(kind: &str, ports: Vec<(&str, Vec<Bit>)>) -> Cell {
    let connections = Entries(ports.into_iter().map(|(name, bits)| (name.to_owned(), bits)).collect());
    Cell { kind: kind.to_owned(), parameters: Values::default(), attributes: Values::default(), connections }
}
