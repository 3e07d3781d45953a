//! Rewriting the ports of memories, so that each is one word wide and reads at once.
//!
//! A wide port reaches 2ⁿ words that differ only in the low n bits of their addresses, and becomes that many ports. A
//! read port with a clock becomes one without, followed by a register. If it is transparent to a write port, then the
//! data that is written in the same cycle bypasses the memory on its way to that register.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use super::cell::Cell;
use super::error::{Limit, Problem};
use super::hierarchy::Flat;
use super::json::{Bit, Value};
use super::registers::START;
use super::rewriter::{ONE, Rewriter, ZERO, resize, rewrite};

/// The width of each memory whose ports are separate cells.
pub(super) fn widths(flat: &Flat<'_>) -> HashMap<String, usize> {
    flat.memories.iter().map(|(scope, name, json)| (format!("{scope}{name}"), json.width as usize)).collect()
}

fn memory_of(cell: &Cell<'_>) -> String {
    format!("{}{}", cell.scope, cell.parameters().text("MEMID").unwrap_or(cell.name).trim_start_matches('\\'))
}

fn is_read(cell: &Cell<'_>) -> bool {
    matches!(cell.kind(), "$memrd" | "$memrd_v2")
}

fn is_write(cell: &Cell<'_>) -> bool {
    matches!(cell.kind(), "$memwr" | "$memwr_v2")
}

/// Gives every address of a memory with negative addresses the 32 bits of an integer.
///
/// Yosys forgets whether an index was signed, so `2'b11` may mean the word 3 or the word -1. Its own `memory_map` takes
/// it in one way for a read and in the other for a write. An address whose meaning rests on that is refused.
pub(super) fn widen_addresses(flat: &mut Flat<'_>) -> Result<(), Problem> {
    let negative = flat.memories.iter().filter(|(.., json)| json.start_offset < 0);
    let negative: HashSet<String> = negative.map(|(scope, name, _)| format!("{scope}{name}")).collect();
    for cell in flat.cells.iter_mut().filter(|cell| cell.kind().starts_with("$mem")) {
        let name = memory_of(cell);
        if !negative.contains(&name) && cell.parameters().number("OFFSET").is_none_or(|offset| offset >= 0) {
            continue;
        }
        for at in 0..cell.ports.len() {
            let (port, ref bits) = cell.ports[at];
            let count = match port {
                "ADDR" => 1,
                "RD_ADDR" if !bits.is_empty() => cell.count("RD_PORTS")?,
                "WR_ADDR" if !bits.is_empty() => cell.count("WR_PORTS")?,
                _ => continue,
            };
            let mut widened = Vec::new();
            for index in 0..count {
                let address = cell.share(port, index, count)?;
                if address.len() < 32 && address.last() != Some(&ZERO) {
                    return Err(Problem::Unsupported(format!(
                        "the memory {name} has negative addresses, and Yosys does not say whether its index is signed: \
                         make the index an integer"
                    )));
                }
                widened.extend(resize(address, address.len().max(32), false));
            }
            cell.ports[at].1 = widened;
        }
    }
    Ok(())
}

/// Splits a wide port. Returns whether the cell is one.
pub(super) fn narrow<'a>(
    new: &mut Rewriter<'a, '_>,
    cell: &Cell<'a>,
    widths: &HashMap<String, usize>,
) -> Result<bool, Problem> {
    if !is_read(cell) && !is_write(cell) {
        return Ok(false);
    }
    let Some(&width) = widths.get(&memory_of(cell)).filter(|&&width| width > 0) else { return Ok(false) };
    let (bits, address) = (cell.port("DATA")?.len(), cell.port("ADDR")?);
    let count = bits / width;
    if count < 2 || !count.is_power_of_two() || !bits.is_multiple_of(width) {
        return Ok(false);
    }
    let (low, high) = address.split_at(address.len().min(count.ilog2() as usize));
    if low.iter().any(|&bit| bit != ZERO) {
        return Err(cell.unsupported("it is wider than its memory, and its address is not aligned"));
    }
    let high = new.pin_down(high);
    for index in 0..count {
        let mut ports = Vec::new();
        for &(port, ref bits) in &cell.ports {
            let own = match port {
                "ADDR" => {
                    (0..count.ilog2()).map(|at| Bit::Constant(index >> at & 1 == 1)).chain(high.clone()).collect()
                }
                "DATA" => cell.share(port, index, count)?.to_vec(),
                "EN" if is_write(cell) => cell.share(port, index, count)?.to_vec(),
                _ => bits.clone(),
            };
            ports.push((port, own));
        }
        let values = ["INIT_VALUE", "ARST_VALUE", "SRST_VALUE"];
        let mut parameters = cell.parameters().without(&values);
        for name in values {
            parameters.0.insert(name.to_owned(), Value::Text(cell.parameters().digits(name, index * width, width)));
        }
        new.add_with(cell.kind, Cow::Owned(parameters), ports);
    }
    Ok(true)
}

/// What a read port needs to know of a write port.
struct Write {
    /// Its position in the masks of the read port.
    number: usize,
    clock: (Bit, bool),
    enables: Vec<Bit>,
    address: Vec<Bit>,
    data: Vec<Bit>,
}

/// A port of a memory: a cell of its own, or one of the `count` ports of its kind in a cell for the whole memory.
#[derive(Clone, Copy)]
struct Port<'a> {
    cell: &'a Cell<'a>,
    prefix: &'static str,
    index: usize,
    count: usize,
}

impl<'a> Port<'a> {
    fn alone(cell: &'a Cell<'a>) -> Port<'a> {
        Port { cell, prefix: "", index: 0, count: 1 }
    }

    fn bits(self, port: &str) -> Result<&'a [Bit], Problem> {
        self.cell.share(&format!("{}{port}", self.prefix), self.index, self.count)
    }

    fn bit(self, port: &str) -> Result<Bit, Problem> {
        self.cell.bit(&format!("{}{port}", self.prefix), self.index)
    }

    /// A bit of a parameter that has `width` bits for each port.
    fn flag_among(self, name: &str, position: usize, width: usize) -> bool {
        self.cell.parameters().bit(&format!("{}{name}", self.prefix), self.index * width + position) == Some(true)
    }

    fn flag(self, name: &str) -> bool {
        self.flag_among(name, 0, 1)
    }

    fn value(self, name: &str, width: usize) -> String {
        self.cell.parameters().digits(&format!("{}{name}", self.prefix), self.index * width, width)
    }

    fn clock(self) -> Result<(Bit, bool), Problem> {
        Ok((self.bit("CLK")?, self.flag("CLK_POLARITY")))
    }

    fn as_write(self) -> Result<Write, Problem> {
        Ok(Write {
            number: self.cell.count("PORTID").or_else(|_| self.cell.count("PRIORITY")).unwrap_or(self.index),
            clock: self.clock()?,
            enables: self.bits("EN")?.to_vec(),
            address: self.bits("ADDR")?.to_vec(),
            data: self.bits("DATA")?.to_vec(),
        })
    }
}

pub(super) fn take_out_registers(flat: &mut Flat<'_>, limit: Limit<'_>) -> Result<(), Problem> {
    let mut writes: HashMap<String, Vec<Write>> = HashMap::new();
    for cell in flat.cells.iter().filter(|cell| is_write(cell)) {
        writes.entry(memory_of(cell)).or_default().push(Port::alone(cell).as_write()?);
    }
    for ports in writes.values_mut() {
        ports.sort_by_key(|port| port.number);
    }
    rewrite(flat, limit, |new, cell| {
        let is_whole = matches!(cell.kind(), "$mem" | "$mem_v2");
        let (has_clock, data) = if is_whole { ("RD_CLK_ENABLE", "RD_DATA") } else { ("CLK_ENABLE", "DATA") };
        if !(is_whole || is_read(cell)) || !cell.parameters().is_set(has_clock) {
            return Ok(false);
        }
        let mut words = Vec::new();
        if is_whole {
            let (reads, count) = (cell.count("RD_PORTS")?, cell.count("WR_PORTS")?);
            let writes = (0..count).map(|index| Port { cell, prefix: "WR_", index, count }.as_write());
            let writes = writes.collect::<Result<Vec<_>, _>>()?;
            for index in 0..reads {
                words.extend(add_register(new, Port { cell, prefix: "RD_", index, count: reads }, &writes)?);
            }
        } else {
            words = add_register(new, Port::alone(cell), writes.get(&memory_of(cell)).map_or(&[], Vec::as_slice))?;
        }
        let connect = |&(port, ref bits): &(_, Vec<Bit>)| (port, if port == data { &words } else { bits }.clone());
        let parameters = Cow::Owned(cell.parameters().without(&[has_clock]));
        new.add_with(cell.kind, parameters, cell.ports.iter().map(connect).collect());
        Ok(true)
    })?;
    Ok(())
}

/// Returns the nets that the port drives once it has no clock.
fn add_register(new: &mut Rewriter<'_, '_>, port: Port<'_>, writes: &[Write]) -> Result<Vec<Bit>, Problem> {
    let (output, clock) = (port.bits("DATA")?, port.clock()?);
    if !port.flag("CLK_ENABLE") {
        return Ok(output.to_vec());
    }
    let (width, is_older) = (output.len(), !port.cell.kind().ends_with("_v2"));
    let word = new.nets(width);
    let mut next = word.clone();
    for write in writes.iter().filter(|write| write.clock == clock) {
        new.check_size()?;
        let is_transparent =
            port.flag("TRANSPARENT") || port.flag_among("TRANSPARENCY_MASK", write.number, writes.len());
        let collides = port.flag_among("COLLISION_X_MASK", write.number, writes.len());
        if is_transparent || collides {
            let same_address = new.binary("$eq", port.bits("ADDR")?, &write.address, 1);
            let is_written = new.bitwise("$and", &same_address.repeat(width), &write.enables);
            let data = if collides { vec![Bit::Undefined; width] } else { write.data.clone() };
            next = new.select_each(&is_written, &data, &next);
        }
    }
    let (mut enable, reset) = (port.bit("EN")?, if is_older { ZERO } else { port.bit("SRST")? });
    if enable == Bit::Undefined && is_older {
        enable = ONE;
    }
    let reset = if port.flag("CE_OVER_SRST") { new.bitwise("$and", &[reset], &[enable])[0] } else { reset };
    let digit = |digit| if digit == 'x' { Bit::Undefined } else { Bit::Constant(digit == '1') };
    let reset_value: Vec<Bit> = port.value("SRST_VALUE", width).chars().rev().map(digit).collect();
    next = new.select(enable, &next, output);
    next = new.select(reset, &reset_value, &next);

    let (start, forced) = (port.value("INIT_VALUE", width), port.value("ARST_VALUE", width));
    let polarity = if clock.1 { "1" } else { "0" };
    let parameters = [("CLK_POLARITY", polarity), ("ARST_POLARITY", "1"), ("ARST_VALUE", &forced), (START, &start)];
    let is_forced = if is_older { ZERO } else { port.bit("ARST")? };
    let ports = vec![("CLK", vec![clock.0]), ("ARST", vec![is_forced]), ("D", next), ("Q", output.to_vec())];
    new.add(if is_forced == ZERO { "$dff" } else { "$adff" }, &parameters, ports);
    Ok(word)
}
