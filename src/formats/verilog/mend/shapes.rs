//! The declared ranges of arrays, from the probes that the rewriter has put beside them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::fields::{buffer, set_text};
use crate::formats::netlist::json::{Bit, Module, Values};
use crate::formats::verilog::rewrite::{SHAPE, SHAPE_PROBE, SIGN_PROBE, SIGNED};

/// The attribute of a wire that `read_verilog` has made of one element of an array, with that element's number.
const ELEMENT: &str = "fraig_bmc_element";

struct Shape {
    unpacked: Vec<[i32; 2]>,
    packed: Vec<[i32; 2]>,
}

pub(super) fn attach(module: &mut Module) {
    let signs: Vec<_> = module.netnames.0.extract_if(.., |(name, _)| name.contains(SIGN_PROBE)).collect();
    let signed: FxHashSet<&str> = signs.iter().filter_map(|(name, _)| Some(name.rsplit_once(SIGN_PROBE)?.0)).collect();
    for (_, wire) in module.netnames.0.iter_mut().filter(|(name, _)| signed.contains(name.as_str())) {
        wire.signed = 1;
    }

    let probes: Vec<_> = module.netnames.0.extract_if(.., |(name, _)| name.ends_with(SHAPE_PROBE)).collect();
    if probes.is_empty() {
        return;
    }
    let mut constants = FxHashMap::default();
    for (inputs, outputs) in module.cells.0.iter().filter_map(|(_, cell)| buffer(cell)) {
        let pairs = inputs.iter().zip(outputs).filter(|(input, _)| input.net().is_none());
        constants.extend(pairs.filter_map(|(&input, output)| Some((output.net()?, input))));
    }
    let mut shapes = FxHashMap::default();
    for (name, probe) in &probes {
        let shape = Shape::decode(&probe.bits, &constants);
        shapes.insert(&name[..name.len() - SHAPE_PROBE.len()], (shape, probe.attributes.text(SIGNED)));
    }
    let describe = |attributes: &mut Values, (shape, sign): &(Option<Shape>, Option<&str>), bits, is_element| {
        let text = shape.as_ref().and_then(|shape| shape.text(bits, is_element));
        set_text(attributes, SHAPE, text.unwrap_or_else(|| "?".to_owned()));
        if let Some(sign) = sign {
            set_text(attributes, SIGNED, (*sign).to_owned());
        }
    };

    // A bus with one range needs no shape, only its lowest index and its direction.
    let plain_range = |name: &str, width: usize| match shapes.get(name)? {
        (Some(Shape { unpacked, packed }), None) if unpacked.is_empty() => match packed[..] {
            [[left, right]] if left.abs_diff(right) as usize + 1 == width => {
                Some((left.min(right), u8::from(left < right)))
            }
            _ => None,
        },
        _ => None,
    };
    for (name, port) in &mut module.ports.0 {
        if let Some(range) = plain_range(name, port.bits.len()) {
            (port.offset, port.upto) = range;
        }
    }
    for (name, wire) in &mut module.netnames.0 {
        let element = name.strip_suffix(']').and_then(|name| name.rsplit_once('['));
        if let Some(range) = plain_range(name, wire.bits.len()) {
            (wire.offset, wire.upto) = range;
        } else if let Some(shape) = shapes.get(name.as_str()) {
            describe(&mut wire.attributes, shape, wire.bits.len() as u64, false);
        } else if let Some((shape, number)) = element.and_then(|(array, number)| Some((shapes.get(array)?, number))) {
            describe(&mut wire.attributes, shape, wire.bits.len() as u64, true);
            set_text(&mut wire.attributes, ELEMENT, number.to_owned());
        }
    }
    for (name, memory) in &mut module.memories.0 {
        if let Some(shape) = shapes.get(name.as_str()) {
            describe(&mut memory.attributes, shape, u64::from(memory.width) * u64::from(memory.size), false);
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
