//! The bits that a name in an expression stands for.

use std::collections::BTreeMap;
use std::mem::discriminant;

use super::syntax::Value;
use crate::aig::symbol::split_index;
use crate::aig::{Aig, Lit, Signal};
use crate::design::Design;
use crate::miter::Error;
use crate::miter::index::split_part;
use crate::miter::names::{is_inverted, select_symbols};

/// The value is in the literals of the design.
pub(in crate::miter) fn find(design: &Design, name: &str) -> Result<Value, Error> {
    if let Some(net) = design.net(name) {
        return Ok(Value { bits: net.bits().to_vec(), is_signed: net.is_signed, is_undefined: Lit::FALSE });
    }

    let Some((net, range)) = split_part(name).and_then(|(bus, range)| Some((design.net(bus)?, range))) else {
        return Ok(Value { bits: among_symbols(design, name)?, ..Value::default() });
    };
    let is_selected = |&position: &usize| range.contains(&net.index(position).unwrap_or(0));
    let bits: Vec<Lit> = (0..net.bits().len()).filter(is_selected).map(|position| net.bits()[position]).collect();
    let starts_low = name.ends_with(&format!(":{}]", range.end()));
    let is_reversed = bits.len() > 1 && starts_low != net.is_ascending;
    if is_reversed || bits.len() as u64 != u64::from(range.end().abs_diff(*range.start())) + 1 {
        let declared = net.range().map(|(left, right)| format!("[{left}:{right}]")).unwrap_or_default();
        return Err(Error::Expression {
            text: name.to_owned(),
            cause: format!("the design has {}{declared}", net.name()),
        });
    }
    Ok(Value { bits, ..Value::default() })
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
