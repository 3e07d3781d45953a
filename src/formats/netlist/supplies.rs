//! The ports of the top module that carry no signal, as the supplies of a placed netlist do.
//!
//! Power pins are not connected when a library cell is dissolved, so no cell of the flat design has such a port's net.
//! Only buffers may, which the readers put where the net has another name.

use rustc_hash::{FxHashMap, FxHashSet};

use super::hierarchy::Flat;
use super::json::{Bit, Direction};

struct Unused {
    /// The nets that the buffers make of each net.
    copies: FxHashMap<u32, Vec<u32>>,
    /// How often each net is on a port, on a buffer's output, or anywhere on another cell.
    uses: Vec<u32>,
}

impl Unused {
    fn new(flat: &Flat<'_>) -> Unused {
        let (mut copies, mut uses) = (FxHashMap::<u32, Vec<u32>>::default(), vec![0; flat.nets]);
        let mut count = |bits: &[Bit]| {
            for net in bits.iter().filter_map(|bit| bit.net()) {
                uses[net as usize] += 1;
            }
        };
        for (_, _, bits) in &flat.ports {
            count(bits);
        }
        for cell in flat.cells.iter().filter(|cell| cell.kind() != "$input_port") {
            if let ("$buf" | "$_BUF_", Ok(inputs), Ok(outputs)) = (cell.kind(), cell.port("A"), cell.port("Y"))
                && inputs.len() == outputs.len()
                && outputs.iter().all(|bit| bit.net().is_some())
            {
                count(outputs);
                for (input, output) in inputs.iter().zip(outputs).filter_map(|(a, y)| a.net().zip(y.net())) {
                    copies.entry(input).or_default().push(output);
                }
            } else {
                for (_, bits) in &cell.ports {
                    count(bits);
                }
            }
        }
        Unused { copies, uses }
    }

    /// The nets of a port and their copies, if nothing else drives or reads any of them.
    fn nets(&self, port: &[Bit]) -> Option<Vec<u32>> {
        let (mut waiting, mut nets) = (port.iter().map(|bit| bit.net()).collect::<Option<Vec<u32>>>()?, Vec::new());
        while let Some(net) = waiting.pop() {
            // The one use is the port or the buffer that it was reached by, so no net is reached twice.
            if self.uses[net as usize] != 1 {
                return None;
            }
            nets.push(net);
            waiting.extend(self.copies.get(&net).into_iter().flatten());
        }
        Some(nets)
    }
}

/// Drops each `inout` port that nothing uses, with its wires. Notes the inputs that feed power pins alone.
pub(super) fn set_aside(flat: &mut Flat<'_>) {
    if flat.on_power_pins.is_empty() && flat.ports.iter().all(|(_, port, _)| port.direction != Direction::Inout) {
        return;
    }
    let (unused, mut dropped) = (Unused::new(flat), FxHashSet::default());
    flat.ports.retain(|(name, port, bits)| match (port.direction, unused.nets(bits)) {
        (Direction::Inout, Some(nets)) => {
            dropped.extend(nets);
            false
        }
        // An input stays, since stored witnesses count it.
        (Direction::Input, Some(nets)) if nets.iter().any(|net| flat.on_power_pins.contains(net)) => {
            flat.supplies.insert(*name);
            true
        }
        _ => true,
    });
    let is_dropped = |bit: &Bit| bit.net().is_some_and(|net| dropped.contains(&net));
    flat.wires.retain(|wire| wire.bits.is_empty() || !wire.bits.iter().all(is_dropped));
}
