//! The bits that a name in an expression stands for.

use std::collections::BTreeMap;
use std::mem::discriminant;

use super::syntax::Value;
use crate::aig::symbol::split_index;
use crate::aig::{Aig, Lit, Signal};
use crate::design::shape::Dimension;
use crate::design::{Design, Net, without_indices};
use crate::miter::Error;
use crate::miter::index::split_part;
use crate::miter::names::{is_inverted, select_symbols};

/// The value is in the literals of the design.
pub(in crate::miter) fn find(design: &Design, name: &str) -> Result<Value, Error> {
    // Each select as its left and its right index, from the last to the first.
    let (mut stem, mut selects) = (name, Vec::new());
    let mut net = design.net(name);
    while net.is_none()
        && let Some((bus, range)) = split_part(stem)
    {
        let starts_low = stem.ends_with(&format!(":{}]", range.end()));
        selects.push(if starts_low { (*range.start(), *range.end()) } else { (*range.end(), *range.start()) });
        (stem, net) = (bus, design.net(bus));
    }
    let array = without_indices(stem);
    if array != name && design.has_unknown_shape(array) {
        return Err(Error::UnknownShape { name: name.to_owned(), array: array.to_owned() });
    }
    let invalid = |cause| Error::Expression { text: name.to_owned(), cause };
    let Some(net) = net else {
        return match design.shape(array) {
            Some(shape) => Err(invalid(format!("name one element of {array}{}", declared(&shape.unpacked)))),
            None => Ok(Value { bits: among_symbols(design, name)?, ..Value::default() }),
        };
    };
    selects.reverse();
    let Some(bits) = select(net, &selects) else {
        return Err(invalid(format!("the design has {}{}", net.name(), declared(&net.dimensions()))));
    };
    let is_row = selects.len() < net.packed.len() && selects.iter().all(|(left, right)| left == right);
    let is_signed = match selects[..] {
        [] => net.is_signed,
        _ if is_row && net.may_have_signed_rows => None,
        _ => Some(false),
    };
    let doubt = is_signed.is_none().then(|| name.to_owned());
    Ok(Value { bits: bits.to_vec(), is_signed: is_signed == Some(true), doubt, is_undefined: Lit::FALSE })
}

/// The bits that some selects leave of a net. Only the last may be a range, and it must run as its dimension does.
fn select<'a>(net: &'a Net, selects: &[(i32, i32)]) -> Option<&'a [Lit]> {
    let (mut bits, mut dimensions) = (net.bits(), net.dimensions());
    if dimensions.is_empty() {
        dimensions.push(Dimension { left: 0, right: 0 });
    }
    for (at, &(left, right)) in selects.iter().enumerate() {
        let dimension = dimensions.get(at)?;
        let (high, low, width) = (dimension.position(left)?, dimension.position(right)?, bits.len() / dimension.len());
        if high < low || high > low && at + 1 < selects.len() {
            return None;
        }
        bits = &bits[low * width..(high + 1) * width];
    }
    Some(bits)
}

fn declared(dimensions: &[Dimension]) -> String {
    dimensions.iter().map(|Dimension { left, right }| format!("[{left}:{right}]")).collect()
}

/// A port goes before a register of the same name, which may lack bits or its asynchronous reset.
fn among_symbols(design: &Design, name: &str) -> Result<Vec<Lit>, Error> {
    let aig = with_nets_as_outputs(design);
    let is_wire = |signal| matches!(signal, Signal::Input(_) | Signal::Output(_) | Signal::Latch(_) | Signal::Bad(_));
    let found = select_symbols(&aig, design.top().is_none(), name, "signal", &is_wire)?.signals;
    let best = found.keys().min_by_key(|signal| matches!(signal, Signal::Latch(_) | Signal::Bad(_))).map(discriminant);

    let ambiguous = |cause: &str| Error::Expression { text: name.to_owned(), cause: cause.to_owned() };
    let mut bits = BTreeMap::new();
    for (&signal, own_name) in found.iter().filter(|(signal, _)| Some(discriminant(*signal)) == best) {
        let lit = aig.lit(signal).unwrap_or_default() ^ is_inverted(&aig, signal, own_name);
        if *bits.entry(split_index(own_name).map(|(_, index)| index)).or_insert(lit) != lit {
            return Err(ambiguous("it names several signals that are no one bus"));
        }
    }
    let indices: Vec<i32> = bits.keys().flatten().copied().collect();
    if indices.windows(2).any(|pair| pair[0] + 1 != pair[1]) || (bits.len() > indices.len() && bits.len() > 1) {
        return Err(ambiguous("the design has only some of its bits"));
    }
    Ok(bits.into_values().collect())
}

/// That way a bus that synthesis has split into wires is found, and an error suggests any net.
fn with_nets_as_outputs(design: &Design) -> Aig {
    let mut aig = design.aig().clone();
    for (name, lit) in design.nets().iter().flat_map(|net| net.named_bits()) {
        let output = aig.add_output(lit);
        aig.set_name(output, name);
    }
    aig
}
