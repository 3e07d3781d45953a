//! Wires and memories as the source declares them.
//!
//! Yosys keeps neither the dimensions of an array nor the difference between a scope and a dot in an escaped name. The
//! reader of Verilog notes the dimensions in an attribute, and the same array then comes in one of four forms:
//!
//! | form | from |
//! |---|---|
//! | one flat wire, in which the left index of each range is the most significant | `read_slang`, and packed arrays from both |
//! | a memory with a word for each index of the first dimension | `read_slang`, and one dimension from both |
//! | a memory with a word for each element, [numbered](Numbering) from 0 | `read_verilog` |
//! | a wire `name[k]` for each word of such a memory | `read_verilog`, where it makes registers of it |
//!
//! All of them become one net for each element, under its declared indices.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::error::Problem;
use super::hierarchy::{Flat, Wire};
use super::json::{self, Values};
use super::memory::Memory;
use crate::aig::Lit;
use crate::design::shape::{self, Array, Numbering, Shape};
use crate::design::{Net, without_indices};

/// The attribute with the declared ranges of an array, as [`Shape::parse`] takes them, or `?` if they are not known.
const SHAPE: &str = "fraig_bmc_shape";
/// The attribute that says what is signed: a bus or each `element` of an array, a `part` of one, or `unknown`.
const SIGNED: &str = "fraig_bmc_signed";
/// The attribute with the `k` of a wire `name[k]` that stands for a word of a memory.
const ELEMENT: &str = "fraig_bmc_element";

/// Makes the nets of a design, and gathers its arrays.
pub(super) struct Declarations {
    pub arrays: BTreeMap<String, Array>,
    numbering: Option<Numbering>,
    escaped_scopes: FxHashMap<Rc<str>, Vec<String>>,
}

impl Declarations {
    pub fn new(flat: &Flat<'_>) -> Declarations {
        // The order changed somewhere between the two versions that are tested.
        let numbering = match flat.minor_version {
            Some(..=23) => Some(Numbering::FromLowest),
            Some(24..69) => None,
            _ => Some(Numbering::FromLeft),
        };
        Declarations { arrays: BTreeMap::new(), numbering, escaped_scopes: flat.escaped_scopes.clone() }
    }

    /// The name of each bit of a port, from the least significant up. `wire` is the one of its name.
    pub fn port(
        &mut self,
        name: &str,
        port: &json::Port,
        wire: Option<&Wire<'_>>,
        bits: Vec<Lit>,
    ) -> Result<Vec<(String, Lit)>, Problem> {
        let mut nets = vec![bus(name.to_owned(), bits, port.offset, port.upto)?];
        if let Some(wire) = wire {
            nets = self.split(nets.remove(0), &wire.json.attributes);
        }
        Ok(nets.iter().flat_map(Net::named_bits).collect())
    }

    pub fn wire(&mut self, wire: &Wire<'_>, bits: Vec<Lit>) -> Result<Vec<Net>, Problem> {
        let (attributes, name) = (&wire.json.attributes, format!("{}{}", wire.scope, wire.name));
        let number = attributes.text(ELEMENT).and_then(|text| text.trim().parse::<i64>().ok());
        let stem = number.and_then(|number| wire.name.strip_suffix(&format!("[{number}]")));
        let path = path(self.scopes(&wire.scope), stem.unwrap_or(wire.name), attributes);
        let net = Net {
            is_signed: Some(wire.json.signed != 0),
            is_helper: attributes.is_set("nosync")
                || path.iter().any(|part| part.starts_with('$')) && !is_escaped_dollar(wire),
            path: Some(path),
            ..bus(name, bits, wire.json.offset, wire.json.upto)?
        };
        let net = with_sign(net, attributes);
        Ok(match (number, stem) {
            (Some(number), Some(stem)) => vec![self.word(net, format!("{}{stem}", wire.scope), number, attributes)],
            _ => self.split(net, attributes),
        })
    }

    pub fn memory(&mut self, memory: &Memory<'_>, contents: &[Lit]) -> Vec<Net> {
        let path = path(self.scopes(memory.scope), &memory.name[memory.scope.len()..], memory.attributes);
        let is_helper = path.iter().any(|part| part.starts_with('$'));
        let words = (memory.offset..).zip(contents.chunks(memory.width)).map(|(address, bits)| {
            let word = Net::new(format!("{}[{address}]", memory.name), bits.to_vec());
            let word = Net { path: Some(Arc::clone(&path)), is_helper, is_signed: None, ..word };
            (address, with_sign(word, memory.attributes))
        });
        let Some(text) = memory.attributes.text(SHAPE) else { return words.map(|(_, word)| word).collect() };

        let has_rows = |shape: &Shape| {
            let Some((&first, rest)) = shape.unpacked.split_first() else { return false };
            let is_row = shape::volume(rest).saturating_mul(shape.width()) == memory.width;
            let is_numbered = !rest.is_empty() && shape.elements() == memory.size;
            is_row && !is_numbered && first.len() == memory.size && i64::from(first.lowest()) == memory.offset
        };
        let has_numbers = |shape: &Shape| {
            (shape.elements(), shape.width()) == (memory.size, memory.width) && self.numbering_of(shape).is_some()
        };
        let shape =
            Shape::parse(text).filter(|shape| has_rows(shape) || shape.unpacked.len() > 1 && has_numbers(shape));
        let mut nets = Vec::new();
        for (at, (address, word)) in words.enumerate() {
            let Some(shape) = &shape else {
                nets.push(word);
                continue;
            };
            let first = match self.numbering_of(shape).filter(|_| !has_rows(shape)) {
                Some(numbering) => shape.numbered(at, numbering),
                None => shape.unpacked[0].position(address as i32).unwrap_or(0) * (memory.width / shape.width()),
            };
            nets.extend(elements(&word, &memory.name, shape, first));
        }
        self.add_array(memory.name.clone(), shape, true);
        nets
    }

    fn scopes<'a>(&'a self, scope: &'a str) -> Vec<&'a str> {
        match self.escaped_scopes.get(scope) {
            Some(parts) => parts.iter().map(String::as_str).collect(),
            None => scope.split_terminator('.').collect(),
        }
    }

    /// The elements of a flat wire, from the least significant up.
    fn split(&mut self, net: Net, attributes: &Values) -> Vec<Net> {
        let Some(text) = attributes.text(SHAPE) else { return vec![net] };
        let shape = Shape::parse(text).filter(|shape| shape.elements().saturating_mul(shape.width()) == net.bits.len());
        self.add_array(net.name.clone(), shape.clone(), false);
        match shape {
            Some(shape) => elements(&net, &net.name, &shape, 0).collect(),
            None => vec![net],
        }
    }

    /// A wire that stands for the word of an array that has this number.
    fn word(&mut self, net: Net, array: String, number: i64, attributes: &Values) -> Net {
        let Some(text) = attributes.text(SHAPE) else { return net };
        let fits = |shape: &Shape| {
            shape.width() == net.bits.len() && (shape.unpacked.len() == 1 || self.numbering_of(shape).is_some())
        };
        let shape = Shape::parse(text).filter(fits);
        self.add_array(array.clone(), shape.clone(), false);
        let Some(shape) = shape else { return net };
        let position = match shape.unpacked[..] {
            [only] => i32::try_from(number).ok().and_then(|index| only.position(index)),
            _ => usize::try_from(number)
                .ok()
                .filter(|&number| number < shape.elements())
                .and_then(|number| Some(shape.numbered(number, self.numbering_of(&shape)?))),
        };
        // Yosys makes wires from 0 up, also below the declared range.
        let element = position.and_then(|position| elements(&net, &array, &shape, position).next());
        element.unwrap_or(Net { is_helper: true, ..net })
    }

    /// Both ways to count agree where all ranges ascend.
    fn numbering_of(&self, shape: &Shape) -> Option<Numbering> {
        let is_plain = shape.unpacked.iter().all(|dimension| dimension.left <= dimension.right);
        self.numbering.or(is_plain.then_some(Numbering::FromLeft))
    }

    fn add_array(&mut self, name: String, shape: Option<Shape>, is_memory: bool) {
        self.arrays.insert(name, Array { shape, is_memory, numbering: self.numbering });
    }
}

/// Cuts some bits of an array into its elements, of which the first is at a position.
fn elements<'a>(part: &'a Net, array: &'a str, shape: &'a Shape, first: usize) -> impl Iterator<Item = Net> + 'a {
    (first..).zip(part.bits.chunks(shape.width())).map(move |(position, bits)| {
        let name = format!("{array}{}", shape::indices(&shape.unpacked, position));
        let net = Net::new(name, bits.to_vec());
        let Net { is_signed, may_have_signed_rows, is_helper, .. } = *part;
        let net = Net { is_signed, may_have_signed_rows, is_helper, path: part.path.clone(), ..net };
        match shape.packed[..] {
            [only] => Net { offset: only.lowest(), is_ascending: only.is_ascending(), ..net },
            _ => Net { packed: shape.packed.clone(), ..net },
        }
    })
}

/// Yosys keeps no sign for an array, so the reader of Verilog notes it beside the shape.
fn with_sign(net: Net, attributes: &Values) -> Net {
    match attributes.text(SIGNED).map(str::trim) {
        Some("element") => Net { is_signed: Some(true), ..net },
        Some("part") => Net { is_signed: net.is_signed.or(Some(false)), may_have_signed_rows: true, ..net },
        Some(_) => Net { is_signed: None, may_have_signed_rows: true, ..net },
        None if attributes.text(SHAPE).is_some() => Net { is_signed: net.is_signed.or(Some(false)), ..net },
        None => net,
    }
}

fn bus(name: String, bits: Vec<Lit>, offset: i32, upto: u8) -> Result<Net, Problem> {
    if i32::try_from(bits.len()).ok().and_then(|width| offset.checked_add(width)).is_none() {
        return Err(Problem::Malformed(format!("the indices of {name} are too large")));
    }
    Ok(Net { offset, is_ascending: upto != 0, ..Net::new(name, bits) })
}

/// Adds the blocks and the identifier of a wire or a memory to the `path` of its instance. Joined by dots they are its
/// name, but for an element's indices.
fn path<'a>(mut path: Vec<&'a str>, name: &'a str, attributes: &'a Values) -> Arc<[String]> {
    let listed: Vec<&str> = attributes.text("hdlname").unwrap_or_default().split_whitespace().collect();
    let listed = listed.split_last().filter(|_| listed.join(".") == name.trim_start_matches('\\'));
    // An escaped identifier is one character longer in the source. The name may have the scopes of blocks before it.
    let escaped = identifier_length(attributes).and_then(|length| name.get(name.len().checked_sub(length - 1)?..));
    let escaped = escaped.filter(|last| {
        let blocks = &name[..name.len() - last.len()];
        !last.starts_with('.') && (blocks.is_empty() || blocks == "\\" || blocks.ends_with('.'))
    });

    match (listed, escaped) {
        (Some((_, scopes)), _) if scopes.is_empty() || !name.starts_with('\\') => {
            let last = &name[scopes.iter().map(|part| part.len() + 1).sum()..];
            // Only `read_verilog`, which gives lengths, makes wires for the elements of an array.
            let is_element = identifier_length(attributes).is_some() && escaped.is_none();
            path.extend(scopes);
            path.push(if is_element { without_indices(last) } else { last });
        }
        (_, Some(last)) => match name[..name.len() - last.len()].strip_suffix('.') {
            Some(blocks) => path.extend(blocks.split('.').chain([last])),
            None => path.push(name),
        },
        _ => path.extend(without_indices(name).split('.')),
    }
    path.into_iter().map(str::to_owned).collect()
}

/// Whether a name that starts with `$` is the designer's. A current Yosys writes it as it does those of its own.
pub(super) fn is_escaped_dollar(wire: &Wire<'_>) -> bool {
    let attributes = &wire.json.attributes;
    let is_declared =
        identifier_length(attributes) == Some(wire.name.len() + 1) || attributes.text("hdlname") == Some(wire.name);
    wire.name.starts_with('$') && !wire.name[1..].contains(['$', '\\']) && is_declared
}

/// How many characters the identifier has in the source, where `read_verilog` has noted its first and last column.
pub(in crate::formats) fn identifier_length(attributes: &Values) -> Option<usize> {
    let (_, span) = attributes.text("src")?.rsplit('|').next()?.rsplit_once(':')?;
    let (start, end) = span.split_once('-')?;
    let ((line, first), (last_line, last)) = (start.split_once('.')?, end.split_once('.')?);
    last.parse::<usize>().ok()?.checked_sub(first.parse().ok()?).filter(|&length| line == last_line && length > 0)
}

/// The file and line that declare a wire.
pub(super) fn location(wire: &Wire<'_>) -> Option<String> {
    let (file, span) = wire.json.attributes.text("src")?.rsplit('|').next()?.rsplit_once(':')?;
    let line: u32 = span.split(['.', '-']).next()?.parse().ok()?;
    (line > 0).then(|| format!("{file}:{line}"))
}
