//! Reading and setting the fields of a netlist.

use crate::formats::netlist::json::{Bit, Cell, Module, Value, Values};
use crate::formats::verilog::latches::MAPS;
use crate::formats::verilog::script::DESIGN;

/// The first and the last line of the file for Yosys that something was made from.
pub(super) fn lines(attributes: &Values) -> Option<[usize; 2]> {
    let span = attributes
        .text("src")?
        .rsplit('|')
        .find(|place| !place.starts_with(MAPS))?
        .rsplit_once(DESIGN)?
        .1
        .strip_prefix(':')?;
    let mut ends = span.split('-').filter_map(|end| end.split('.').next()?.parse().ok());
    let first = ends.next()?;
    Some([first, ends.next().unwrap_or(first)])
}

/// A name without its scopes.
pub(super) fn leaf(name: &str) -> &str {
    name.rsplit('.').next().unwrap_or(name)
}

pub(super) fn set_text(attributes: &mut Values, name: &str, text: String) {
    attributes.0.insert(name.to_owned(), Value::Text(text));
}

pub(super) fn port<'a>(cell: &'a Cell, name: &str) -> &'a [Bit] {
    cell.connections.0.iter().find(|(own, _)| own == name).map_or(&[], |(_, bits)| bits)
}

/// The inputs and the outputs, if a cell is a buffer.
pub(super) fn buffer(cell: &Cell) -> Option<(&[Bit], &[Bit])> {
    matches!(&*cell.kind, "$buf" | "$_BUF_").then(|| (port(cell, "A"), port(cell, "Y")))
}

/// The highest number that a net has.
pub(super) fn last_net(module: &Module) -> u32 {
    let of_cells = module.cells.0.iter().flat_map(|(_, cell)| &cell.connections.0).flat_map(|(_, bits)| bits);
    let all = of_cells.chain(module.netnames.0.iter().flat_map(|(_, wire)| &wire.bits));
    all.filter_map(|bit| bit.net()).max().unwrap_or(0)
}
