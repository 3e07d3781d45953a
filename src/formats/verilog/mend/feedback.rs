//! The way from a latch back to its own input.
//!
//! `if (enable) q = d;` becomes a multiplexer between `d` and `q`, with a latch behind it that is open while `d` is
//! selected. What the block reads further down comes from that multiplexer, so it must keep its `q`. The latch gets a
//! copy without it, as it would otherwise be on a loop.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::fields::{buffer, last_net, port};
use crate::formats::netlist::json::{Bit, Cell, Entries, Module, Value};
use crate::formats::verilog::latches::is_inferred;

pub(super) fn cut(module: &mut Module) {
    let cells = &module.cells.0;
    let latches: Vec<usize> = (0..cells.len()).filter(|&at| is_inferred(&cells[at].0, &cells[at].1)).collect();
    if latches.is_empty() {
        return;
    }
    let mut drivers = FxHashMap::default();
    for (at, (_, cell)) in cells.iter().enumerate() {
        if matches!(&*cell.kind, "$mux" | "$pmux") || buffer(cell).is_some() {
            let outputs = port(cell, "Y").iter().enumerate();
            drivers.extend(outputs.filter_map(|(position, bit)| Some((bit.net()?, (at, position)))));
        }
    }
    let mut cutter = Cutter { cells, drivers, copies: Vec::new(), last_net: last_net(module) };
    let mut inputs = Vec::new();
    for &latch in &latches {
        let pairs = port(&cells[latch].1, "D").iter().zip(port(&cells[latch].1, "Q"));
        inputs.push(pairs.map(|(&input, &output)| cutter.without(input, output)).collect::<Vec<Bit>>());
    }
    let copies = cutter.copies;
    for (latch, input) in latches.into_iter().zip(inputs) {
        if let Some((_, bits)) = module.cells.0[latch].1.connections.0.iter_mut().find(|(name, _)| name == "D") {
            *bits = input;
        }
    }
    module.cells.0.extend(copies);
}

struct Cutter<'a> {
    cells: &'a [(String, Cell)],
    /// For each net that a multiplexer or a buffer drives, that cell and the position in its output.
    drivers: FxHashMap<u32, (usize, usize)>,
    copies: Vec<(String, Cell)>,
    last_net: u32,
}

impl Cutter<'_> {
    /// A bit like `input`, but 0 where that would pass `output` on. The latch is closed then.
    fn without(&mut self, input: Bit, output: Bit) -> Bit {
        let (Some(root), Some(own)) = (input.net(), output.net()) else { return input };
        let mut replacements = FxHashMap::from_iter([(own, Bit::Constant(false))]);
        let mut waiting = vec![(root, false)];
        while let Some((net, has_arms)) = waiting.pop() {
            let Some(&(cell, position)) = self.drivers.get(&net) else { continue };
            let arms = self.arms(cell, position);
            if has_arms {
                let replace = |&bit: &Bit| bit.net().and_then(|net| replacements.get(&net).copied()).unwrap_or(bit);
                let others: Vec<Bit> = arms.iter().map(replace).collect();
                if others != arms {
                    replacements.insert(net, self.copy(cell, &others));
                }
            } else if let Entry::Vacant(entry) = replacements.entry(net) {
                entry.insert(Bit::Net(net));
                waiting.push((net, true));
                waiting.extend(arms.iter().filter_map(|bit| Some((bit.net()?, false))));
            }
        }
        replacements.get(&root).copied().unwrap_or(input)
    }

    /// The bits that one output of a cell chooses from, with the default first.
    fn arms(&self, cell: usize, position: usize) -> Vec<Bit> {
        let cell = &self.cells[cell].1;
        let items = port(cell, "B").iter().skip(position).step_by(port(cell, "Y").len());
        port(cell, "A").get(position).into_iter().chain(items).copied().collect()
    }

    /// One bit of a cell, with other arms.
    fn copy(&mut self, cell: usize, arms: &[Bit]) -> Bit {
        let (name, cell) = &self.cells[cell];
        if buffer(cell).is_some() {
            return arms[0];
        }
        self.last_net += 1;
        let output = Bit::Net(self.last_net);
        let ports = [("A", &arms[..1]), ("B", &arms[1..]), ("S", port(cell, "S")), ("Y", &[output])];
        let connections = Entries(ports.into_iter().map(|(name, bits)| (name.to_owned(), bits.to_vec())).collect());
        let (kind, mut parameters) = (cell.kind.clone(), cell.parameters.clone());
        parameters.0.insert("WIDTH".to_owned(), Value::Number(1));
        let copy = Cell { kind, parameters, attributes: cell.attributes.clone(), connections };
        self.copies.push((format!("{name}$copy${}", self.last_net), copy));
        output
    }
}
