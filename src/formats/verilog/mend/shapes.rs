//! The declared ranges of arrays, from the probes that the rewriter has put beside them.

use rustc_hash::FxHashMap;

use super::drivers::buffer;
use super::set_text;
use crate::formats::netlist::json::{Bit, Module};
use crate::formats::verilog::rewrite::{SHAPE, SHAPE_PROBE};

/// The attribute of a wire that `read_verilog` has made of one element of an array, with that element's number.
const ELEMENT: &str = "fraig_bmc_element";

struct Shape {
    unpacked: Vec<[i32; 2]>,
    packed: Vec<[i32; 2]>,
}

pub(super) fn attach(module: &mut Module) {
    let probes: Vec<_> = module.netnames.0.extract_if(.., |(name, _)| name.ends_with(SHAPE_PROBE)).collect();
    if probes.is_empty() {
        return;
    }
    let mut constants = FxHashMap::default();
    for (inputs, outputs) in module.cells.0.iter().filter_map(|(_, cell)| buffer(cell)) {
        let pairs = inputs.iter().zip(outputs).filter(|(input, _)| input.net().is_none());
        constants.extend(pairs.filter_map(|(&input, output)| Some((output.net()?, input))));
    }
    let shapes: FxHashMap<&str, Option<Shape>> = probes
        .iter()
        .map(|(name, wire)| (&name[..name.len() - SHAPE_PROBE.len()], Shape::decode(&wire.bits, &constants)))
        .collect();
    let text = |shape: &Option<Shape>, bits, is_element| {
        shape.as_ref().and_then(|shape| shape.text(bits, is_element)).unwrap_or_else(|| "?".to_owned())
    };

    for (name, wire) in &mut module.netnames.0 {
        let element = name.strip_suffix(']').and_then(|name| name.rsplit_once('['));
        if let Some(shape) = shapes.get(name.as_str()) {
            set_text(&mut wire.attributes, SHAPE, text(shape, wire.bits.len() as u64, false));
        } else if let Some((shape, number)) = element.and_then(|(array, number)| Some((shapes.get(array)?, number))) {
            set_text(&mut wire.attributes, SHAPE, text(shape, wire.bits.len() as u64, true));
            set_text(&mut wire.attributes, ELEMENT, number.to_owned());
        }
    }
    for (name, memory) in &mut module.memories.0 {
        if let Some(shape) = shapes.get(name.as_str()) {
            let bits = u64::from(memory.width) * u64::from(memory.size);
            set_text(&mut memory.attributes, SHAPE, text(shape, bits, false));
        }
    }
}

impl Shape {
    fn decode(bits: &[Bit], constants: &FxHashMap<u32, Bit>) -> Option<Shape> {
        let mut numbers = Vec::new();
        for word in bits.chunks_exact(32).rev() {
            let mut number = 0;
            for bit in word.iter().rev() {
                let Bit::Constant(value) = *bit.net().and_then(|net| constants.get(&net)).unwrap_or(bit) else {
                    return None;
                };
                number = number << 1 | i32::from(value);
            }
            numbers.push(number);
        }
        let ([all, unpacked], ends) = numbers.split_first_chunk()?;
        let ranges = ends.as_chunks().0.get(..usize::try_from(*all).ok()?)?;
        let (unpacked, packed) = ranges.split_at_checked(usize::try_from(*unpacked).ok()?)?;
        Some(Shape { unpacked: unpacked.to_vec(), packed: packed.to_vec() })
    }

    /// `bits` are those of the whole array, or of one element. What the ranges leave over is one more packed range.
    fn text(&self, bits: u64, is_element: bool) -> Option<String> {
        let mut rest = bits;
        for [left, right] in self.unpacked.iter().filter(|_| !is_element).chain(&self.packed) {
            let length = u64::from(left.abs_diff(*right)) + 1;
            rest = rest.is_multiple_of(length).then(|| rest / length)?;
        }
        let list =
            |ranges: &[[i32; 2]]| ranges.iter().map(|[left, right]| format!("[{left}:{right}]")).collect::<String>();
        let last = if rest > 1 { format!("[{}:0]", rest - 1) } else { String::new() };
        Some(format!("{};{}{last}", list(&self.unpacked), list(&self.packed)))
    }
}
